"""Decides what stands at each position of a line: a literal, or a hole of some type."""

import re
from collections.abc import Iterator
from typing import Any

from typedifact import EdifactError
from typedifact.tooling import NUMERALS, Value

from .model import Hole, Line, value_at
from .samples import Occurrence, Position
from .variants import can_be_literal

# These only say how to read the value beside them: its list, agency, kind or format.
_MODIFIERS = frozenset({"1131", "3055", "7143", "6343", "2379"})
_COUNTS = frozenset({"1082", "1496", "1490", "7224"})
LINE_COUNT = ("CNT", "2")
_FREE_TEXT, _DATE, _DATE_FORMAT = "4440", "2380", "2379"
_MOMENTS = {
    **dict.fromkeys(("2", "3", "4", "101", "102"), "date"),
    **dict.fromkeys(("201", "202", "203", "204", "205", "303", "304"), "datetime"),
    **dict.fromkeys(("401", "402"), "time"),
}
_NUMBER = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?")
_WHOLE = re.compile("0|[1-9][0-9]*")


def fill_slots(line: Line, codes: dict[Position, tuple[str, ...]]) -> None:
    """`codes` are those that tell the line from its siblings."""
    used = {at for o in line.occurrences for at in o.cells}
    if not used and line.repeats and not line.children:
        # A list needs something to hold, and that must not blur its siblings' codes.
        firsts = ((n, 1) for n, _ in enumerate(line.layouts[0].members, 1))
        used = {next((at for at in firsts if at not in codes), (1, 1))}
    used |= set(mandatory(line, used))
    for at in sorted(used):
        line.slots[at] = _slot(line, at, codes.get(at, ()))
    for element in {element for element, _ in used}:
        _keep_literals_alive(line, element, codes)
    if line.repeats and not line.holes and not line.children:
        _open(line, min(used))
    for at, hole in line.holes.items():
        if at in line.slots and not hole.codes:
            hole.type = _span(line, at, hole) or _type(line, at, hole.value)


def mandatory(line: Line, used: set[Position]) -> Iterator[Position]:
    """A guide must name these, even where a faulty sample leaves them out."""
    for layout in line.layouts:
        for n, member in enumerate(layout.members, 1):
            is_used = any(element == n for element, _ in used)
            needed = [c for c, v in enumerate(member.values, 1) if v.required]
            if is_used or member.required:
                yield from ((n, c) for c in needed or ([] if is_used else [1]))


def _values(line: Line, at: Position) -> list[Value]:
    return [value for layout in line.layouts if (value := value_at(layout, at))]


def _texts(line: Line, at: Position) -> set[str]:
    return {o.cells[at] for o in line.occurrences if at in o.cells}


def _hole(line: Line, at: Position, codes: tuple[str, ...] = ()) -> Hole:
    is_always = line.occurrences and all(at in o.cells for o in line.occurrences)
    return Hole(_values(line, at)[0], not is_always, codes=codes)


def _having(line: Line, element: int) -> list[Occurrence]:
    return [o for o in line.occurrences if any(n == element for n, _ in o.cells)]


def _slot(line: Line, at: Position, codes: tuple[str, ...]) -> str | Hole:
    if any(codes):
        return codes[0] if len(codes) == 1 else _hole(line, at, (*filter(None, codes),))
    texts = _texts(line, at)
    if (
        _values(line, at)[0].id in _MODIFIERS
        and len(texts) == 1
        and can_be_literal(min(texts), at, line.layouts)
        and all(at in o.cells for o in _having(line, at[0]))
    ):
        return min(texts)
    return _hole(line, at)


def _keep_literals_alive(
    line: Line, element: int, codes: dict[Position, tuple[str, ...]]
) -> None:
    """A composite's literals are written only if a hole is set, or if it has no holes."""
    holes = {at: hole for at, hole in line.holes.items() if at[0] == element}
    literals = [at for at in line.slots if at[0] == element and at not in holes]
    if not literals or not all(hole.optional for hole in holes.values()):
        return
    having = _having(line, element)
    members = [
        m for layout in line.layouts for m in layout.members[element - 1 : element]
    ]
    if all(m.required for m in members) and len(having) == len(line.occurrences):
        return  # a mandatory composite keeps its literals
    qualifiers = [at for at in literals if at in codes]
    if holes:
        is_lost = qualifiers or any(holes.keys().isdisjoint(o.cells) for o in having)
    else:
        is_lost = len(having) < len(line.occurrences)
    if is_lost:
        _open(line, (qualifiers or literals)[0])


def _open(line: Line, at: Position) -> None:
    line.slots[at] = _hole(line, at, tuple(_texts(line, at)))


def _span(line: Line, at: Position, hole: Hole) -> str:
    """`text` or `lines`, if the hole can take its repeats with it; their own holes then go."""
    span = [at]
    while [v.id for v in _values(line, (at[0], span[-1][1] + 1))] == [
        hole.value.id
    ] * len(line.layouts):
        span.append((at[0], span[-1][1] + 1))
    before = value_at(line.layouts[0], (at[0], at[1] - 1)) if at[1] > 1 else None
    if len(span) == 1 or (before and before.id == hole.value.id):
        return ""
    shapes = {tuple(p in o.cells for p in span) for o in line.occurrences}
    if any(list(shape) != sorted(shape, reverse=True) for shape in shapes):
        return ""  # a gap
    if not any(shape[1] for shape in shapes):
        return "text" if hole.value.id == _FREE_TEXT and _fits(line, at) else ""
    for position in span[1:]:
        line.slots.pop(position, None)
    return "lines"


def _fits(line: Line, at: Position) -> bool:
    room = min(value.length for value in _values(line, at))
    return all(len(text) <= room for text in _texts(line, at))


def _type(line: Line, at: Position, value: Value) -> str:
    texts, values = _texts(line, at), _values(line, at)
    if not texts:
        return ""
    if value.id == _DATE:
        return _moment(line, at)
    is_count = value.id in _COUNTS or (line.tag, line.slots.get((1, 1))) == LINE_COUNT
    if is_count and all(map(_WHOLE.fullmatch, texts)):
        return "int"
    is_numeric = any(v.is_decimal for v in values)
    if not all(map(_NUMBER.fullmatch, texts)):
        return "str" if is_numeric else ""
    if is_numeric or value.id in NUMERALS:
        return "" if all(v.is_decimal for v in values) else "decimal"
    return ""


def _moment(line: Line, at: Position) -> str:
    beside = (at[0], at[1] + 1)
    code = line.slots.get(beside)
    if line.tag != "DTM" or not isinstance(code, str) or code not in _MOMENTS:
        return ""
    if _values(line, beside)[0].id != _DATE_FORMAT:
        return ""
    samples = {o.cells[at]: o.segment for o in line.occurrences if at in o.cells}
    is_exact = all(_comes_back(s, text, code) for text, s in samples.items())
    return _MOMENTS[code] if is_exact else ""


def _comes_back(dtm: Any, text: str, code: str) -> bool:
    """`Any`, since each release has a DTM class of its own."""
    try:
        moment = dtm.as_time() if _MOMENTS[code] == "time" else dtm.as_datetime()
        written = dtm.of("137", moment, code)
    except (EdifactError, AttributeError):  # a table of one's own may redefine DTM
        return False
    composite = written._layout.fields_of(written)[0]
    return bool(composite._layout.fields_of(composite)[1] == text)
