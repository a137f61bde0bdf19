"""Compares two messages field by field."""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from decimal import Decimal
from functools import cache

from .._guides.data import GuideData, GuidePart, generated_for
from .._model.layout import (
    Group,
    Node,
    Segment,
    blank,
    is_empty,
    same_value,
    trigger_tag,
)
from .._model.leftovers import Leftovers, Surplus, Unplaced
from .._model.message_data import TypedMessage, UntypedMessage
from .._syntax.errors import UsageError
from .._syntax.numbers import NUMBER, is_writable, spelling_of
from .._syntax.raw import RawSegment, elements_of
from .difference import Difference
from .pairing import pair_up

Comparable = Node | UntypedMessage | GuidePart
"""A message of any kind, or a part of one that has fields."""


def diff(a: Comparable, b: Comparable) -> list[Difference]:
    """Lists what differs between two messages, two objects of a guide, or parts of them.

    An item that was inserted into a list, or removed from it, is one difference.
    """
    for item in (a, b):
        if not isinstance(item, Comparable):
            raise UsageError(
                f"diff compares two messages, or two objects of a guide; not {type(item).__name__}"
            )
    return list(_Comparison(a, b).differences("", a, b))


class _Comparison:
    """Walks through two messages side by side."""

    def __init__(self, a: Comparable, b: Comparable) -> None:
        self._is_one_class = type(a) is type(b)
        self._missing: set[int] = set()
        """The ids of the empty stand-ins for missing segments."""
        self._present: set[int] = set()
        """The ids of the segments in those messages that have leftovers."""
        self._partners: set[tuple[int, int]] = set()
        """The ids of the segments that have been compared with each other."""
        for message in (a, b):
            if isinstance(message, TypedMessage) and message._kept:
                stand_ins = message._kept.placeholders
                self._missing |= {id(s) for s in stand_ins if s == blank(type(s), {})}
                self._present |= {id(segment) for _, segment in message.walk()}

    def differences(self, path: str, old: object, new: object) -> Iterator[Difference]:
        # `==` is much quicker, but it overlooks leftovers and the fields of a subclass.
        if path and not self._present and old == new:
            return
        old = None if id(old) in self._missing else old
        new = None if id(new) in self._missing else new
        if isinstance(old, list) or isinstance(new, list):
            yield from self._in_lists(path, _as_list(old), _as_list(new))
        elif isinstance(old, Comparable) and _kind(old) == _kind(new):
            yield from self._in_fields(path, old, new)
        elif not self._are_same(old, new):
            yield Difference(path, old, new)

    def _in_fields(self, path: str, old: object, new: object) -> Iterator[Difference]:
        if isinstance(old, Segment):
            self._partners.add((id(old), id(new)))
        before, after = _fields_of(old), _fields_of(new)
        for name in before | after:
            one, other = before.get(name), after.get(name)
            if one is None and other is None:
                continue
            if not _is_same_numeral(old, name, one, other):
                yield from self.differences(f"{path}.{name}".lstrip("."), one, other)
        if isinstance(old, TypedMessage) and isinstance(new, TypedMessage):
            ours, theirs = old._kept or Leftovers(), new._kept or Leftovers()
            yield from self.differences("unplaced", ours.unplaced, theirs.unplaced)
            yield from self.differences("surplus", ours.surplus, theirs.surplus)

    def _in_lists(
        self, path: str, old: list[object], new: list[object]
    ) -> Iterator[Difference]:
        for i, j in _pairs(old, new):
            one = None if i is None else old[i]
            other = None if j is None else new[j]
            place = f"{path}[{j if i is None else i}]"
            if i is None or j is None:
                yield Difference(place, one, other)
            else:
                yield from self.differences(place, one, other)

    def _are_same(self, old: object, new: object) -> bool:
        if isinstance(old, Unplaced) and isinstance(new, Unplaced):
            is_at_same = self._is_same_place(old.after, new.after)
            return is_at_same and old.segment == new.segment
        if isinstance(old, Surplus) and isinstance(new, Surplus):
            is_at_same = self._is_same_place(old.segment, new.segment)
            return is_at_same and list(_values_in(old)) == list(_values_in(new))
        numbers = [value for value in (old, new) if isinstance(value, Decimal)]
        # Another release may define the same element as text.
        if len(numbers) == 2 or (numbers and not self._is_one_class):
            return _as_number(old) == _as_number(new)
        return old == new

    def _is_same_place(self, old: Segment, new: Segment) -> bool:
        """Says whether two segments were paired, or are equal and have left their messages."""
        ids = id(old), id(new)
        return ids in self._partners or (self._present.isdisjoint(ids) and old == new)


def _kind(item: object) -> object:
    """Returns what two objects must share to be compared by the names of their fields."""
    cls = type(item)
    if issubclass(cls, Node):
        return (Group, trigger_tag(cls)) if issubclass(cls, Group) else cls._layout.id
    if issubclass(cls, GuideData):
        generated = generated_for(cls)
        return generated.guide.type, generated.cls.__name__
    return next(
        (base for base in (GuidePart, UntypedMessage) if issubclass(cls, base)), None
    )


@cache
def _field_names(cls: type) -> list[str]:
    return [field.name for field in fields(cls) if field.compare]


def _fields_of(item: object) -> dict[str, object]:
    """Returns an object's fields by name, with None for an empty list."""
    cls: type = type(item)
    values = ((name, getattr(item, name)) for name in _field_names(cls))
    return {name: None if is_empty(value) else value for name, value in values}


def _is_same_numeral(owner: object, name: str, old: object, new: object) -> bool:
    """Says whether a field has a number as text, which differs at most in its decimal mark."""
    if not (isinstance(owner, Node) and owner._layout.has_numerals):
        return False
    members = (value for value in owner._layout.values if value.attr == name)
    return any(m.is_numeral and same_value(m, old, new) for m in members)


def _as_list(value: object) -> list[object]:
    """Returns a field's items. It may repeat in only one of two releases."""
    if isinstance(value, list):
        return value
    return [] if value is None else [value]


def _as_number(value: object) -> object:
    """Returns a text as a Decimal if it spells one, and a Decimal as text if it is no number."""
    if isinstance(value, str) and NUMBER.fullmatch(value):
        return Decimal(value.replace(",", "."))
    return str(value) if isinstance(value, Decimal) and not value.is_finite() else value


def _pairs(
    old: list[object], new: list[object]
) -> Iterable[tuple[int | None, int | None]]:
    """Pairs the indexes of two lists by the values in their items."""
    if len(old) == len(new) == 1:
        return [(0, 0)]
    sides = [[list(_values_in(item)) for item in items] for items in (old, new)]
    # A line number changes with each insertion, so it does not say which line this is.
    are_numbered = all(
        values and _as_number(values[0][1]) == number
        for side in sides
        for number, values in enumerate(side, 1)
    )
    start = 1 if are_numbered else 0
    return pair_up(*([frozenset(v[start:]) for v in side] for side in sides))


def _values_in(item: object, path: str = "") -> Iterator[tuple[str, str]]:
    """Yields the text of each value at any depth, after its path."""
    if isinstance(item, Comparable):
        for name, value in _fields_of(item).items():
            if value is not None:
                yield from _values_in(value, f"{path}.{name}")
    elif isinstance(item, list):
        for index, value in enumerate(item):
            yield from _values_in(value, f"{path}[{index}]")
    elif isinstance(item, RawSegment):
        yield from _values_in(elements_of(item), item.tag)
    elif isinstance(item, Unplaced):
        yield from _values_in(item.segment)
    elif isinstance(item, Surplus):
        yield f"{item.element}.{item.repetition}.{item.component}", item.value
    elif isinstance(item, Decimal) and is_writable(item):
        yield path, spelling_of(item.normalize())
    else:
        yield path, str(item)
