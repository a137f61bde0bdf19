"""Holds what the generated parsers and serializers of guides call.

They handle only what is valid. At anything else they raise `Irregular`, or let the
`InvalidValue` of a field's type pass, and the careful path starts again.
"""

from collections.abc import Container, Iterable
from decimal import Decimal
from typing import Any, TypeVar

from .._syntax.numbers import without_exponent
from .._syntax.plain import Irregular
from .kinds import RawValue, text_of
from .lines import total_of

T = TypeVar("T")


class _Absent:
    """Stands for a composite that was not sent: each of its components is None."""

    def __getattr__(self, name: str) -> None:
        if name.startswith("_"):
            raise AttributeError(name)
        setattr(self, name, None)  # so that the next look needs no call


ABSENT: Any = _Absent()


def is_blank(composite: Any) -> bool:
    """Says whether a composite is absent, or has no value in it."""
    if composite is ABSENT:
        return True
    return all(value is None for value in composite._layout.fields_of(composite))


def first(occurrences: list[Any]) -> Any:
    """Returns the first occurrence of an element that may repeat."""
    return occurrences[0] if occurrences else None


def span_texts(*values: RawValue | None) -> list[str]:
    """Returns the components of a `text` or `lines` field, without the empty ones at the end."""
    texts = ["" if value is None else text_of(value) for value in values]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def check_totals(item: object, totals: Iterable[tuple[Decimal, str, str]]) -> None:
    """Checks each stated total, given with its function and path, against an object."""
    for stated, function, path in totals:
        if stated != total_of(item, function, path):
            raise Irregular


def required(value: T | None) -> T:
    """Returns a value that its line needs, although the field's type allows None."""
    if value is None:
        raise Irregular
    return value


def each(items: list[T], min_occurs: int, max_occurs: int) -> list[T]:
    """Returns the items of a list whose length is in a line's range."""
    if type(items) is not list or not min_occurs <= len(items) <= max_occurs:
        raise Irregular
    return items


def flag(value: bool) -> bool:
    """Returns a flag's value if it is a `bool`."""
    if type(value) is not bool:
        raise Irregular
    return value


def one_of(value: object, codes: Container[str]) -> str:
    """Returns a value if it is one of a field's codes."""
    if isinstance(value, str) and value in codes:
        return value
    raise Irregular


def integer(value: object, limit: int) -> str:
    """Writes an `int` in at most `limit` characters."""
    # Python refuses to print an int of thousands of digits.
    if type(value) is int and abs(value) < 1e99 and len(text := str(value)) <= limit:
        return text
    raise Irregular


def padded(components: list[str], count: int) -> list[str]:
    """Adds empty components, so that the value after them stands in its place."""
    return components + [""] * (count - len(components))


def number_text(number: Decimal, digits: int = 0) -> str:
    """Writes a number for an element that holds text, with zeros up to a fixed length."""
    text = without_exponent(number)
    # Neither a sign nor a decimal mark counts towards the length.
    return text.zfill(digits + text.count("-") + text.count(".")) if digits else text
