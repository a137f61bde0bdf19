"""Takes the values out of a typed segment, as one flat tuple that a guide's line can index."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache
from operator import attrgetter, itemgetter
from typing import Any, cast

from .._model.layout import Layout, Node, Part, Segment, Value, items_of
from .._syntax.numbers import NotANumber, read_number
from .kinds import ANY_NUMBER, RawValue, text_of
from .patterns import Position

Values = tuple[Any, ...]
"""A value or None for each position of a segment. Of a repeated element, it has the first."""
Getter = Callable[[Any], Values]


def attributes(names: Sequence[str]) -> Getter:
    """Returns a function that gives an object's attributes as a tuple, however few they are."""
    if len(names) > 1:
        return attrgetter(*names)
    return (lambda item: (getattr(item, names[0]),)) if names else lambda _: ()


def items(indexes: Sequence[int]) -> Getter:
    """Returns a function that gives some items of a tuple as a tuple, however few they are."""
    if len(indexes) > 1:
        return itemgetter(*indexes)
    return itemgetter(slice(indexes[0], indexes[0] + 1) if indexes else slice(0))


class SegmentValues:
    """Takes the values out of the segments of one class. `index` says where each will be."""

    def __init__(self, layout: Layout) -> None:
        members = dict(enumerate(layout.members, 1))
        simple = {
            n: m for n, m in members.items() if isinstance(m, Value) and m.max == 1
        }
        others = {n: m for n, m in members.items() if n not in simple}
        by_position = {
            (element, component): value
            for element, member in (simple | others).items()
            for component, value in enumerate(member.values, 1)
        }
        self.index = {at: n for n, at in enumerate(by_position)}
        self._simple = attributes([m.attr for m in simple.values()]) if simple else None
        self._others = [
            (member.attr, _components_of(member), (None,) * len(member.values))
            for member in others.values()
        ]
        self._retyped = [self.index[at] for at, v in by_position.items() if v.type_from]

    def as_sent(self, segment: Node) -> Values:
        """Returns a segment's values in the types of the standard, whatever `--names-from` did."""
        values = self._simple(segment) if self._simple else ()
        for attr, components_of, absent in self._others:
            element = getattr(segment, attr)
            values += components_of(element) if element else absent
        for n in self._retyped:
            values = (*values[:n], in_standard_type(values[n]), *values[n + 1 :])
        return values

    def of(self, segment: Node) -> Values:
        """Returns a segment's values without the spaces after them."""
        return unpadded(self.as_sent(segment))


values_of = cache(SegmentValues)


def _components_of(member: Value | Part) -> Getter:
    if isinstance(member, Value):
        return lambda occurrences: (occurrences[0],)
    get = member.cls._layout.fields_of
    return get if member.max == 1 else lambda occurrences: get(occurrences[0])


def in_standard_type(raw: RawValue | None) -> RawValue | None:
    """Undoes `--names-from` for one value."""
    if isinstance(raw, Decimal):
        return text_of(raw)
    return read_number(raw, ANY_NUMBER) if raw else None


def unpadded(values: Values) -> Values:
    """Drops the spaces at the end of each value, which mean nothing. An empty one becomes None."""
    return tuple([None if raw is None else _unpadded(raw) for raw in values])


def _unpadded(raw: RawValue) -> RawValue | None:
    if isinstance(raw, str):
        return (raw.rstrip(" ") if raw.endswith(" ") else raw) or None
    if isinstance(raw, NotANumber) and raw.spelling[-1:] in ("", " "):
        text = raw.spelling.rstrip(" ")
        return read_number(text, ANY_NUMBER) if text else None
    return raw


def cells_of(segment: Segment) -> dict[Position, RawValue]:
    """Returns the values that a segment has, by their positions."""
    own = values_of(segment._layout)
    pairs = sorted(zip(own.index, own.of(segment)), key=itemgetter(0))
    return {at: raw for at, raw in pairs if raw is not None}


def first_segment(item: Node) -> Segment:
    """Returns a segment itself, or the trigger of a group."""
    first = (
        item if isinstance(item, Segment) else items_of(item, item._layout.parts[0])[0]
    )
    return cast("Segment", first)
