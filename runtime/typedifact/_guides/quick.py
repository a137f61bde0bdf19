"""The fast path of a line: the fields of a segment that plainly follows it."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cache, partial
from operator import attrgetter
from typing import Any

from .._model.layout import Part, Segment, Value
from .binding import BoundLine
from .kinds import InvalidValue, Number, Raw, Text, text_of
from .patterns import Field, Position

Values = Sequence[object]
"""One for each field of a line."""
Quick = Callable[[Segment], Values | None]
"""None for a segment that needs a closer look."""


def quick_reader(line: BoundLine, is_open: bool) -> Quick:
    members = line.layout.members
    if any(members[element - 1].max > 1 for element, _ in line.used):
        return lambda _: None
    if any(line.field_at(line.format_beside(field)) for field in line.fields):
        return lambda _: None
    optional = [n for n in line.optional if isinstance(members[n - 1], Part)]
    if not optional:
        return _reader(line, is_open, frozenset())
    attrs = [(n, members[n - 1].attr) for n in optional]
    readers = cache(partial(_reader, line, is_open))
    return lambda segment: readers(
        frozenset([n for n, attr in attrs if getattr(segment, attr) is None])
    )(segment)


def _path(line: BoundLine, at: Position) -> str:
    member = line.layout.members[at[0] - 1]
    return (
        member.attr
        if isinstance(member, Value)
        else f"{member.attr}.{line.value_at(at).attr}"
    )


def _fixed(line: BoundLine, is_open: bool, absent: frozenset[int]) -> dict[str, object]:
    """What a segment must hold, by path: the literals, and nothing where the line has nothing."""
    fixed: dict[str, object] = {}
    # A date is converted in one format here, so another code beside it needs a closer look.
    watched = {*line.must_lack(is_open), *map(line.format_beside, line.fields)}
    for element, member in enumerate(line.layout.members, 1):
        places = [(element, n) for n in range(1, len(member.values) + 1)]
        empty = [
            at
            for at in places
            if at not in line.used and (not is_open or at in watched)
        ]
        if element in absent:
            continue
        if line.used.isdisjoint(places):
            fixed |= {member.attr: [] if member.max > 1 else None} if empty else {}
            continue
        fixed |= {_path(line, at): None for at in empty}
        for at in places:
            if at in line.literals and (
                len(line.literals[at]) == 1 or line.is_soft(at)
            ):
                fixed[_path(line, at)] = _as_held(line, at, line.literals[at][0])
    return fixed


def _as_held(line: BoundLine, at: Position, code: str) -> Raw:
    return Decimal(code) if line.value_at(at).is_decimal else code


def _converter(line: BoundLine, field: Field) -> Callable[[Any, str], object] | None:
    kind = field.kind
    if kind.spans:
        span, is_simple = line.spans[field.at], isinstance(
            line.layout.members[field.at[0] - 1], Value
        )
        attrs = [line.value_at(at).attr for at in span]

        def spanning(holder: Any, code: str) -> object:
            texts = span_texts(
                [holder] if is_simple else [getattr(holder, attr) for attr in attrs]
            )
            return kind.read(texts, code) if texts else None

        return spanning
    if type(kind) is (Number if line.value_at(field.at).is_decimal else Text):
        return None
    return kind.read


def span_texts(raws: Iterable[Raw | None]) -> list[str]:
    texts = ["" if raw is None else text_of(raw) for raw in raws]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _reader(line: BoundLine, is_open: bool, absent: frozenset[int]) -> Quick:
    fixed, members = _fixed(line, is_open, absent), line.layout.members
    paths = [
        (
            members[f.at[0] - 1].attr
            if f.at[0] in absent or f.kind.spans
            else _path(line, f.at)
        )
        for f in line.fields
    ]
    choices = [
        (attrgetter(_path(line, at)), [_as_held(line, at, code) for code in codes])
        for at, codes in line.literals.items()
        if at[0] not in absent and _path(line, at) not in fixed
    ]
    converters = [
        (n, convert, next(iter(line.formats_of(field)), ""))
        for n, field in enumerate(line.fields)
        if (convert := _converter(line, field))
    ]
    required = [n for n, field in enumerate(line.fields) if not field.optional]
    filler = ["_layout"] * (
        2 - len(fixed) - len(paths)
    )  # one name alone gives no tuple
    get = attrgetter(*filler, *fixed, *paths)
    expected = (*(line.layout for _ in filler), *fixed.values())
    start = len(expected)

    def read(segment: Segment) -> Values | None:
        try:
            got = get(segment)
            if got[:start] != expected:
                return None
            values: Any = got[start:]
            for get_code, codes in choices:
                if get_code(segment) not in codes:
                    return None
            if converters:
                values = list(values)
                for n, convert, code in converters:
                    if (raw := values[n]) is not None:
                        values[n] = convert(raw, code)
        except (AttributeError, InvalidValue):  # the first: a composite is missing
            return None
        for n in required:
            if values[n] is None:
                return None
        result: Values = values
        return result

    return read
