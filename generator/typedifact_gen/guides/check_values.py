"""Checks the values of a guide's lines against one release's segments."""

from collections import defaultdict
from collections.abc import Iterator

from typedifact.tooling import DATE_FORMATS, Dialect, Value, check_value
from typedifact.tooling.guides import (
    IMPLIED_IN_UNH,
    Position,
    ambiguous_variants,
)

from ..model.errors import GuideError, suggestion
from .check_rows import misplaced
from .checked import PlacedMessage, value_of
from .tree import (
    MOMENTS,
    NEEDS_FORMAT_2,
    TYPES,
    AnySlot,
    GuideLine,
    HoleSlot,
    IgnoredSlot,
    LiteralSlot,
    MessageGuide,
    TotalSlot,
    all_lines,
)

_EXAMPLE_FORMATS = {"datetime": "203", "time": "401", "past date": "101"}
_WIDTHS = {"Y": 4, "z": 5} | dict.fromkeys("ymdHMS", 2)


def check_values(
    message: MessageGuide, placed: PlacedMessage, version: int
) -> Iterator[GuideError]:
    """Yields the mistakes in the values of all lines but those that are misplaced themselves."""
    known = placed.release.segments_for(placed.table)
    for astray in misplaced(message.lines, placed.rows):
        for line in all_lines(astray.children):
            if line.tag in known:
                yield from _check_line(placed, line, version)
    levels = [message.lines, *(line.children for line in all_lines(message.lines))]
    for siblings in levels:
        by_row: dict[int, list[GuideLine]] = defaultdict(list)
        for line in (line for line in siblings if line in placed.rows):
            errors = list(_check_line(placed, line, version))
            yield from errors
            if not (errors or line.is_faulty):
                by_row[placed.rows[line][1]].append(line)
                if not message.is_open:
                    yield from _left_out(placed, line)
        for variants in by_row.values():
            yield from _ambiguous(placed, variants)


def _check_line(
    placed: PlacedMessage, line: GuideLine, version: int
) -> Iterator[GuideError]:
    """Yields a mistake for each faulty slot of a line."""
    for slot in line.slots:
        why = _position_fault(placed, line, slot) or _value_fault(placed, line, slot)
        if why and version < 2 and _has_brackets(line, slot.element):
            why += f". An optional literal {NEEDS_FORMAT_2}"
        if why:
            yield line.mistake(why, slot.column)


def _has_brackets(line: GuideLine, element: int) -> bool:
    """Says whether an element has a literal that format 2 would read as optional."""
    own = [slot for slot in line.slots if slot.element == element]
    listed = [s.codes[""] for s in own if isinstance(s, LiteralSlot) and "" in s.codes]
    return any(codes[0][0] == "[" or codes[-1][-1] == "]" for codes in listed)


def _ambiguous(
    placed: PlacedMessage, variants: list[GuideLine]
) -> Iterator[GuideError]:
    for first, *others in ambiguous_variants(list(map(placed.pattern, variants))):
        for line in (variants[n] for n in others):
            cause = f"one {line.tag} could fit both this line and line {variants[first].origin.line}; give them different codes at one position"
            yield line.mistake(cause)


def _position_fault(
    placed: PlacedMessage, line: GuideLine, slot: AnySlot
) -> str | None:
    """Says why a slot cannot stand where it does in one release; None if it can."""
    release = placed.release
    name = release.name
    members = placed.segment(line.tag).elements
    if slot.element > len(members):
        return f"this is past the last element: {line.tag} has {len(members)} in {name}"
    member = members[slot.element - 1]
    if slot.component > (size := len(placed.components(line.tag, slot.element))):
        return f"this is past the last component: {member.id} has {size} in {name}"
    if line.tag == "UNH" and slot.element in IMPLIED_IN_UNH and not line.is_faulty:
        return "the reference and the identifier are implied; leave them empty, as in UNH+++{access_reference}'"
    if slot.element not in line.optional_elements:
        return None
    if isinstance(slot, TotalSlot):
        return "a total is always written, so it cannot stand in brackets"
    is_first = slot.at == min(s.at for s in line.slots if s.element == slot.element)
    if member.required and is_first:
        return f"{member.id} {release.name_of(member)} is mandatory in {name}, so it cannot stand in brackets"
    return None


def _value_fault(placed: PlacedMessage, line: GuideLine, slot: AnySlot) -> str | None:
    """Says what is wrong with the codes or the type of a slot in one release; None if nothing is."""
    if isinstance(slot, TotalSlot | IgnoredSlot):
        return None
    if why := _code_fault(placed, line, slot):
        return why
    if isinstance(slot, LiteralSlot):
        return None
    if slot.type in MOMENTS:
        is_sure = slot.element not in line.faulty_elements
        return _date_fault(placed, line, slot) if is_sure else None
    if slot.max_components and (room := placed.span(line, slot)) < slot.max_components:
        return f"{slot.type} {slot.max_components} is too many: there is room for {room} here in {placed.release.name}"
    return _format_fault(placed, line, slot)


def _code_fault(
    placed: PlacedMessage, line: GuideLine, slot: LiteralSlot | HoleSlot
) -> str | None:
    """Names the first code of a literal, a hole or its list that the element cannot hold."""
    release = placed.release.name
    element = placed.element(line, slot)
    codes = placed.codes(slot) if isinstance(slot, LiteralSlot) else slot.codes
    if codes is None:
        return f"this gives no literal for {release}"
    listed = slot.code_list if isinstance(slot, HoleSlot) else ""
    if listed in placed.code_lists:
        codes = tuple(code.value for code in placed.code_lists[listed].codes)
    elif listed:
        near = suggestion(listed, placed.code_lists)
        hint = near or suggestion(listed.lower(), TYPES)
        cure = hint or f"; start one with the line 'codes {listed}'"
        return f"there is no code list {listed}{cure}"
    for code in codes:
        if fault := check_value(value_of(element), code, Dialect()):
            what = f"code {code!r} of {listed}" if listed else f"literal {code!r}"
            kind = "is too long" if fault[0] == "too-long" else "does not fit"
            return f"the {what} {kind}: {element.id} {element.name} is {element.format} in {release}"
    return None


def _format_fault(placed: PlacedMessage, line: GuideLine, slot: HoleSlot) -> str | None:
    """Says why a hole's format or identifier is too wide for its element; None if it fits."""
    narrower = slot.format
    if lengths := slot.kind().lengths:
        narrower = f"an..{lengths[0]}"
    element = placed.element(line, slot)
    if narrower and not is_within(narrower, element.format, slot.type == "format"):
        return f"{slot.format or slot.type} is wider than {element.id} {element.name}, which is {element.format} in {placed.release.name}"
    return None


def is_within(format: str, allowed: str, by_kind: bool) -> bool:
    """Says whether a format is no longer than another; with `by_kind`, nor any wider."""
    inner = Value("", "C", format, "")
    outer = Value("", "C", allowed, "")
    if by_kind and (
        outer.kind not in ("an", inner.kind)
        or (outer.fixed and format.lstrip("an") != allowed.lstrip("an"))
    ):
        return False
    return bool(inner.length <= outer.length)


def _date_fault(placed: PlacedMessage, line: GuideLine, hole: HoleSlot) -> str | None:
    """Says what is wrong with the format code of a date; None if nothing is."""
    pattern = placed.pattern(line)
    field = pattern.field_at(hole.at)
    assert field
    at = pattern.format_beside(field)
    codes = pattern.formats_of(field)
    beside = next((slot for slot in line.slots if slot.at == at), None)
    is_field = isinstance(beside, HoleSlot) and beside.type in ("", "str", "codes")
    if beside and not (is_field or isinstance(beside, LiteralSlot)):
        return f"the format code beside a {hole.type} must be a literal such as 102|203, or a field such as {{{hole.name}_format: 102|203}}"
    if not (codes or is_field):
        return f"no format code stands beside this {hole.type}; name one, as in {{{hole.name}: {hole.type} {_EXAMPLE_FORMATS.get(hole.type, '102')}}}"
    if hole.format and hole.format not in codes:
        return f"format {hole.format} is named, but {codes[0]} stands beside it"
    element = placed.element(line, hole)
    for code in codes:
        letters = DATE_FORMATS.get(code, "")
        is_time = letters.startswith("H")
        has_year = "y" in letters.lower() and not is_time
        if not (is_time if hole.type == "time" else has_year):
            return f"format {code} is not one for a {hole.type}; leave the type out to get the text"
        width = sum(_WIDTHS.get(letter, 1) for letter in letters)
        if not is_within(f"an..{width}", element.format, False):
            return f"format {code} is wider than {element.id} {element.name}, which is {element.format} in {placed.release.name}"
    return None


def _left_out(placed: PlacedMessage, line: GuideLine) -> Iterator[GuideError]:
    """Yields a mistake for each element whose mandatory value a line leaves out."""
    pattern = placed.pattern(line)
    for at, what in _lacking(placed, line):
        how = "{_} is not written" if at in pattern.used else "is left out"
        cause = f"{what} is mandatory in {placed.release.name}, and {how} (element {at[0]}, component {at[1]})"
        later = (slot.column for slot in line.slots if slot.at >= at)
        column = next(later, line.column + len(line.text) - 1)
        yield GuideError(line.origin, column, cause, missing=f"{at[0]}:{at[1]}")


def _lacking(placed: PlacedMessage, line: GuideLine) -> Iterator[tuple[Position, str]]:
    """Yields the place and the name of each element's first mandatory value that is not written."""
    pattern = placed.pattern(line)
    for n, member in enumerate(placed.segment(line.tag).elements, 1):
        if n in pattern.implied:
            continue
        if any(element == n for element, _ in pattern.written):
            for component, value in enumerate(placed.components(line.tag, n), 1):
                if value.required and (n, component) not in pattern.written:
                    yield (n, component), f"{value.id} {value.name}"
                    break
        elif member.required:
            yield (n, 1), f"{member.id} {placed.release.name_of(member)}"
