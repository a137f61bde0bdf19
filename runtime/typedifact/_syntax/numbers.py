"""Reads and writes numbers, so that each is written back as it was spelled.

A numeric element becomes a Decimal. A numeral is a number in an element that its
release defines as text (see NUMERALS). It stays a str, but follows the interchange's
decimal mark.
"""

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
"""The elements for rates, quantities and measures, which some releases define as text."""

_MAX_EXPONENT = 2000


class _Written(Decimal):
    """Prints a Decimal as the text that it was read from."""

    __slots__ = ("spelling",)
    spelling: str

    def __str__(self) -> str:
        return self.spelling

    def __format__(self, spec: str, context: object = None, /) -> str:
        return super().__format__(spec) if spec else self.spelling


class Spelled(_Written):
    """Holds a number whose text an ordinary Decimal would not give back: `007`, `.5`, `3E4`."""

    __slots__ = ("mark",)
    mark: str | None
    """The decimal mark that it came with, if that was not the interchange's own."""

    def __new__(cls, spelling: str, mark: str | None = None) -> Self:
        number = super().__new__(cls, spelling)
        number.spelling = spelling
        number.mark = mark
        return number

    def __repr__(self) -> str:
        return f"Decimal({self.spelling!r})"

    def __reduce_ex__(self, _protocol: object) -> tuple[object, ...]:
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
    """Matches a number. Its groups are the whole part, the mark, the fraction and the exponent."""
    match = NUMBER.fullmatch(text)
    return None if match is None or (match[4] and dialect.version < 4) else match


def from_spelling(text: str) -> Decimal:
    """Returns the value of a well-formed number whose decimal mark is a point."""
    number = Decimal(text)
    if "E" in text or "e" in text or (str(number) != text and f"{number:f}" != text):
        return Spelled(text)
    return number


def read_number(text: str, dialect: Dialect) -> Decimal:
    """Reads any text in a numeric element. Text that is no number gives a NotANumber."""
    match = match_number(text, dialect)
    if match is None:
        return NotANumber(text)
    if match[2] and match[2] != dialect.separators.decimal:
        return Spelled(text.replace(",", "."), match[2])
    return from_spelling(text.replace(",", "."))


def other_mark_is_a_fault(dialect: Dialect) -> bool:
    """Says whether UNA fixes the decimal mark. Syntax 4 allows both marks."""
    return dialect.una and dialect.version < 4


@lru_cache(maxsize=64)
def number_reader(dialect: Dialect) -> Callable[[str], Decimal]:
    """Returns the fast path's `read_number`, for text known to be a well-formed number.

    That function raises Irregular at a decimal mark that needs a finding.
    """
    other = "," if dialect.separators.decimal == "." else "."

    def with_spelling(text: str) -> Decimal:
        if other not in text:
            return from_spelling(text.replace(",", "."))
        if other_mark_is_a_fault(dialect):
            raise Irregular
        return Spelled(text.replace(",", "."), other)

    # A text that sorts before "1" has a sign or a leading zero, and may need its spelling.
    def with_point(text: str) -> Decimal:
        if "," in text or (text < "1" and text != "0" and text[1] != "."):
            return with_spelling(text)
        return Decimal(text)

    def with_comma(text: str) -> Decimal:
        if "." in text or (text < "1" and text != "0" and text[1] != ","):
            return with_spelling(text)
        return Decimal(text.replace(",", "."))

    return with_point if other == "," else with_comma


def spelling_of(number: Decimal) -> str:
    """Returns a number as text, with a point, and with an exponent only if it was read so."""
    if isinstance(number, _Written):
        return number.spelling
    return f"{number:f}" if is_writable(number) else str(number)


def is_writable(number: Decimal) -> bool:
    """Says whether a number is finite, and has no exponent whose zeros could fill memory."""
    return number.is_finite() and (
        abs(number.adjusted()) <= _MAX_EXPONENT or "E" not in str(number).upper()
    )


def without_exponent(number: Decimal) -> str:
    """Returns a number as text, with a point and without an exponent."""
    text = spelling_of(number)
    return spelling_of(Decimal(text)) if "E" in text.upper() else text


def write_number(number: Decimal, dialect: Dialect) -> str:
    """Returns a number as text for an interchange. Only syntax 4 allows an exponent."""
    if isinstance(number, NotANumber):
        return number.spelling
    text = spelling_of(number)
    mark = dialect.separators.decimal
    if isinstance(number, Spelled):
        if dialect.version < 4:
            text = without_exponent(number)
        if number.mark and dialect.keep_marks:
            mark = number.mark
    return text.replace(".", mark)


class OtherMark(str):
    """Marks a numeral that came with another decimal mark than its interchange's own."""

    __slots__ = ()


def read_numeral(text: str, own_mark: str) -> str:
    """Returns the text, as an OtherMark if it is a number whose mark is not `own_mark`."""
    other = "," if own_mark == "." else "."
    return OtherMark(text) if other in text and NUMBER.fullmatch(text) else text


def write_numeral(text: str, dialect: Dialect) -> str:
    """Returns a numeral with the dialect's decimal mark, and any other text as it is."""
    keeps_its_mark = isinstance(text, OtherMark) and dialect.keep_marks
    if keeps_its_mark or not NUMBER.fullmatch(text):
        return "".join(text)  # an exact str, whatever subclass it was
    return text.replace(",", ".").replace(".", dialect.separators.decimal)
