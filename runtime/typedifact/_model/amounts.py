"""Gives segments such as QTY and MOA their number, which some releases define as text."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from typing import TypeVar

from .._syntax.errors import UsageError
from .._syntax.findings import quote
from .._syntax.numbers import (
    NUMBER,
    from_spelling,
    is_writable,
    read_numeral,
    without_exponent,
)
from .layout import Layout, Node, Part, Segment, Value, filled, items_of, walk

Q = TypeVar("Q", bound="QuantitySegment")

NUMBER_OF = {
    "CNT": "6066",
    "MEA": "6314",
    "MOA": "5004",
    "PCD": "5482",
    "PRI": "5118",
    "QTY": "6060",
    "TAX": "5278",
}
"""The element that `as_decimal` reads, by tag."""


class NumberSegment(Segment):
    """This is the base of CNT, MEA, MOA, PCD, PRI, QTY and TAX."""

    __slots__ = ()

    def as_decimal(self) -> Decimal:
        """Returns the count, measure, amount, percentage, price, quantity or rate.

        It works in any release. If there is no value, or it is no number, it raises
        UsageError.
        """
        part, member = _place_of_number(self._layout)
        composites = items_of(self, part)
        value = getattr(composites[0], member.attr) if composites else None
        if isinstance(value, Decimal) and value.is_finite():
            return value
        if isinstance(value, str) and NUMBER.fullmatch(value):
            return from_spelling(value.replace(",", "."))
        where = f"{member.id} {member.name} of the {self._layout.id}"
        if not value:
            raise UsageError(f"{where} has no value")
        raise UsageError(f"{where} is {quote(str(value))}, which is no number")


class QuantitySegment(NumberSegment):
    """This is the base of QTY."""

    __slots__ = ()

    @classmethod
    def of(
        cls: type[Q], qualifier: str, number: Decimal | int, unit: str | None = None
    ) -> Q:
        """Builds a QTY for a number, whichever type this release gives the quantity."""
        exact = Decimal(number) if type(number) is int else number
        if not isinstance(exact, Decimal) or not is_writable(exact):
            message = f"a quantity is an int or a finite Decimal, not {number!r}"
            raise UsageError(message)
        _, member = _place_of_number(cls._layout)
        quantity = exact if member.is_decimal else without_exponent(exact)
        return filled(cls, qualifier, quantity, unit)


@cache
def _place_of_number(layout: Layout) -> tuple[Part, Value]:
    """Returns the composite and the component that hold a segment's number."""
    wanted = NUMBER_OF[layout.id]
    return next((p, v) for p in layout.parts for v in p.values if v.id == wanted)


def numerals_in(segment: Segment) -> Iterator[tuple[Node, Value, str]]:
    """Yields each numeral of a segment: the node that holds it, its element, and its text."""
    for member, value in _numeral_places(segment._layout):
        for holder in [segment] if member is value else items_of(segment, member):
            text = getattr(holder, value.attr, None)
            if isinstance(holder, Node) and isinstance(text, str):
                yield holder, value, text


@cache
def _numeral_places(layout: Layout) -> list[tuple[Value | Part, Value]]:
    """Returns each numeral's data element, after the segment's member that holds it."""
    return [(m, v) for m in layout.members for v in m.values if v.is_numeral]


def note_other_marks(message: Node, own_mark: str) -> None:
    """Marks the numerals whose decimal mark is not `own_mark`, so that they keep theirs.

    Reading does this itself. It is needed for a message that came another way, as from
    JSON.
    """
    for _, segment in walk(message):
        for holder, value, text in numerals_in(segment):
            setattr(holder, value.attr, read_numeral(text, own_mark))
