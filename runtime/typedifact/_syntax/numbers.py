"""Numbers that keep their spelling."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import Self

from .dialect import Dialect
from .plain import Irregular

# ISO 9735 wants a digit on each side of the mark; `.5` and `2.` are read with a warning.
# The exponent is for syntax 4 alone, and is bounded so that no value can fill memory.
NUMBER = re.compile(
    r"-?(?=[.,]?[0-9])([0-9]*)(?:([.,])([0-9]*))?([Ee][-+]?[0-9]{1,3})?"
)

NUMERALS = frozenset({"5278", "5286", "6060", "6314"})
"""Rates, quantities and measures: numbers in elements that some releases define as text."""

_LONGEST = 2000


class _Written(Decimal):
    __slots__ = ("spelling",)
    spelling: str

    def __str__(self) -> str:
        return self.spelling

    def __format__(self, spec: str, context: object = None, /) -> str:
        return super().__format__(spec) if spec else self.spelling


class Spelled(_Written):
    """A Decimal whose text a plain one would not give back: `007`, `.5`, `3E4`."""

    __slots__ = ("mark",)
    mark: str | None
    """The decimal mark that it came with, if that was not the interchange's own."""

    def __new__(cls, spelling: str, mark: str | None = None) -> Self:
        number = super().__new__(cls, spelling)
        number.spelling, number.mark = spelling, mark
        return number

    def __repr__(self) -> str:
        return f"Decimal({self.spelling!r})"

    def __reduce_ex__(
        self, _protocol: object
    ) -> tuple[type[Self], tuple[str, str | None]]:
        return type(self), (self.spelling, self.mark)


class NotANumber(_Written):
    """Stands in a numeric field for text that is no number, or for a missing value.

    It is a NaN, so a sum that includes it cannot pass for a real one.
    """

    __slots__ = ()

    def __new__(cls, spelling: str) -> Self:
        number = super().__new__(cls, "NaN")
        number.spelling = spelling
        return number

    def __repr__(self) -> str:
        return f"NotANumber({self.spelling!r})"

    def __reduce__(self) -> tuple[type[Self], tuple[str]]:
        return type(self), (self.spelling,)

    def __bool__(self) -> bool:
        return bool(self.spelling)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NotANumber) and other.spelling == self.spelling

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.spelling)


def match_number(text: str, dialect: Dialect) -> re.Match[str] | None:
    match = NUMBER.fullmatch(text)
    return None if match is None or (match[4] and dialect.version < 4) else match


def from_spelling(text: str) -> Decimal:
    """The value of a well-formed number that uses a point."""
    number = Decimal(text)
    if "E" in text or "e" in text or (str(number) != text and f"{number:f}" != text):
        return Spelled(text)
    return number


def read_number(text: str, dialect: Dialect) -> Decimal:
    match = match_number(text, dialect)
    if match is None:
        return NotANumber(text)
    if match[2] and match[2] != dialect.separators.decimal:
        return Spelled(text.replace(",", "."), match[2])
    return from_spelling(text.replace(",", "."))


def other_mark_is_a_fault(dialect: Dialect) -> bool:
    return dialect.una and dialect.version < 4


@lru_cache(maxsize=64)
def number_reader(dialect: Dialect) -> Callable[[str], Decimal]:
    """A quick `read_number`, for text known to be digits with a sign and a mark."""
    other = "," if dialect.separators.decimal == "." else "."

    def unusual(text: str) -> Decimal:
        if other not in text:
            return from_spelling(text.replace(",", "."))
        if other_mark_is_a_fault(dialect):
            raise Irregular
        return Spelled(text.replace(",", "."), other)

    def with_point(text: str) -> Decimal:
        if "," in text or (text < "1" and text != "0" and text[1] != "."):
            return unusual(text)
        return Decimal(text)

    def with_comma(text: str) -> Decimal:
        if "." in text or (text < "1" and text != "0" and text[1] != ","):
            return unusual(text)
        return Decimal(text.replace(",", "."))

    return with_point if other == "," else with_comma


def spelling_of(number: Decimal) -> str:
    """The number with a point, and with an exponent only if it was read with one."""
    if isinstance(number, _Written):
        return number.spelling
    return f"{number:f}" if is_writable(number) else str(number)


def is_writable(number: Decimal) -> bool:
    """False for NaN, infinity, and an exponent whose zeros could fill memory."""
    return number.is_finite() and (
        abs(number.adjusted()) <= _LONGEST or "E" not in str(number).upper()
    )


def write_plainly(number: Decimal) -> str:
    """With a point, and never with an exponent."""
    text = spelling_of(number)
    return spelling_of(Decimal(text)) if "E" in text.upper() else text


def write_number(number: Decimal, dialect: Dialect) -> str:
    if isinstance(number, NotANumber):
        return number.spelling
    text, mark = spelling_of(number), dialect.separators.decimal
    if isinstance(number, Spelled):
        if dialect.version < 4:
            text = write_plainly(number)
        if number.mark and dialect.keep_marks:
            mark = number.mark
    return text.replace(".", mark)


class OtherMark(str):
    """A numeral that came with another decimal mark than its interchange's own."""

    __slots__ = ()


def read_numeral(text: str, own_mark: str) -> str:
    other = "," if own_mark == "." else "."
    return OtherMark(text) if other in text and NUMBER.fullmatch(text) else text


def write_numeral(text: str, dialect: Dialect) -> str:
    """A number with the dialect's mark; any other text as it is."""
    if (isinstance(text, OtherMark) and dialect.keep_marks) or not NUMBER.fullmatch(
        text
    ):
        return "".join(text)
    return text.replace(",", ".").replace(".", dialect.separators.decimal)
