"""Segments that state one number, whether their release types it as a number or as text."""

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
    write_plainly,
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
    """The base of CNT, MEA, MOA, PCD, PRI, QTY and TAX."""

    __slots__ = ()

    def as_decimal(self) -> Decimal:
        """The count, measure, amount, percentage, price, quantity or rate, in any release.

        If there is none, or it is no number, that raises UsageError.
        """
        tag = self._layout.id
        part, member = _place_of_number(self._layout)
        composites = items_of(self, part)
        value = getattr(composites[0], member.attr) if composites else None
        if isinstance(value, Decimal) and value.is_finite():
            return value
        if isinstance(value, str) and NUMBER.fullmatch(value):
            return from_spelling(value.replace(",", "."))
        fault = (
            f"is {quote(str(value))}, which is no number" if value else "has no value"
        )
        raise UsageError(f"{member.id} {member.name} of the {tag} {fault}")


class QuantitySegment(NumberSegment):
    """The base of QTY."""

    __slots__ = ()

    @classmethod
    def of(
        cls: type[Q], qualifier: str, number: Decimal | int, unit: str | None = None
    ) -> Q:
        """A QTY for a number, whichever type this release gives the quantity."""
        exact = Decimal(number) if type(number) is int else number
        if not isinstance(exact, Decimal) or not is_writable(exact):
            raise UsageError(
                f"a quantity is an int or a finite Decimal, not {number!r}"
            )
        _, member = _place_of_number(cls._layout)
        return filled(
            cls, qualifier, exact if member.is_decimal else write_plainly(exact), unit
        )


@cache
def _place_of_number(layout: Layout) -> tuple[Part, Value]:
    wanted = NUMBER_OF[layout.id]
    return next((p, v) for p in layout.parts for v in p.values if v.id == wanted)


def numerals_in(segment: Segment) -> Iterator[tuple[Node, Value, str]]:
    """Each numeral that a segment has, with the segment or composite that holds it."""
    for member, value in _numeral_places(segment._layout):
        for holder in [segment] if member is value else items_of(segment, member):
            if isinstance(holder, Node) and isinstance(
                text := getattr(holder, value.attr, None), str
            ):
                yield holder, value, text


@cache
def _numeral_places(layout: Layout) -> list[tuple[Value | Part, Value]]:
    return [(m, v) for m in layout.members for v in m.values if v.is_numeral]


def note_other_marks(message: Node, own_mark: str) -> None:
    """For a message whose numerals are as they were sent, but were not read just now."""
    for _, segment in walk(message):
        for holder, value, text in numerals_in(segment):
            setattr(holder, value.attr, read_numeral(text, own_mark))
