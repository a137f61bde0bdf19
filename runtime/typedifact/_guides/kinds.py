"""Defines the types of a guide's fields, which convert values from and to the UN classes.

Dates are in `date_kinds.py`, and texts of several components in `span_kinds.py`.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from types import MappingProxyType
from typing import Any, TypeVar

from .._model.layout import Value
from .._rules.elements import check_value
from .._syntax.dialect import Dialect
from .._syntax.findings import quote, severity_of
from .._syntax.numbers import (
    NUMBER,
    OtherMark,
    Spelled,
    from_spelling,
    is_writable,
    spelling_of,
    without_exponent,
)
from .check_digits import LENGTHS, NAMES, fault_in

T = TypeVar("T")

ANY_NUMBER = Dialect(version=4)
_MOST_CODES_SHOWN = 12
_NEVER_ISSUED = ("00", "01", "99")  # modulo 97, they equal 97, 98 and 02
_is_simple_number = re.compile(r"0|-?[1-9][0-9]*(?:\.[0-9]+)?").fullmatch

RawValue = str | Decimal
"""A value as a UN class holds it."""


class InvalidValue(Exception):
    """Says why a field's type refuses a value.

    `code` is that of the finding, and `value` is what the field can hold all the same.
    """

    def __init__(
        self,
        code: str,
        why: str,
        value: object = None,
        *,
        warns_on_writing: bool = False,
    ) -> None:
        self.code = code
        self.why = why
        self.value = value
        self.warns_on_writing = warns_on_writing
        """Whether it is only a warning in a message that is being written."""


def text_of(raw: RawValue) -> str:
    """Returns a value as a `str`, be it a number or a member of a code list.

    A numeral that came with the other decimal mark stays one, so that it is written back.
    """
    if type(raw) is str or type(raw) is OtherMark:
        return raw
    return "".join(raw) if isinstance(raw, str) else spelling_of(raw)


def expect_type(value: object, cls: type[T], but: type | tuple[()] = ()) -> T:
    """Returns a value if it is of the class `cls`, and not of its subclass `but`."""
    if not isinstance(value, cls) or isinstance(value, but):
        raise InvalidValue(
            "wrong-type", f"holds {type(value).__name__}; expected {cls.__name__}"
        )
    return value


class Kind:
    """Is the base of the field types.

    `code` is the format code that stands beside a date, such as `102`. Only the
    types for dates use it.
    """

    python_type = "str"
    """The type of its fields: `str`, `decimal`, `int`, `date`, `datetime`, `time` or `moment`."""
    in_words = ""
    """What a partner is told that the value is; empty for plain text."""
    lengths: tuple[int, int] | None = None
    """The least and the most characters of a value, if the type itself sets them."""
    arguments: tuple[str | int, ...] = ()
    """What a generated `lines.py` passes to its constructor, less those that are empty."""
    codes: tuple[str, ...] = ()
    """The codes of a type such as `PCE|KGM`, or of a closed code list. It allows no others."""
    list_name = ""
    """The name of the guide's code list, if it has one."""
    names: Mapping[str, str] = MappingProxyType({})
    """The name of each code in that list."""
    spans = False
    """Whether it takes a component and its repeats, as a list."""
    keeps_spaces = False
    """Whether the spaces at the end of one of those components are part of the value."""

    def unset(self) -> object:
        """Returns what a field holds if nothing was sent for it."""
        return None

    def read(self, raw: Any, code: str) -> Any:
        """Converts a UN class's value to a field's, or raises InvalidValue."""
        raise NotImplementedError

    def write(self, value: object, code: str) -> Any:
        """Converts a field's value to a UN class's. Only its Python type is checked."""
        raise NotImplementedError


class Text(Kind):
    """Gives a field the type `str`."""

    def read(self, raw: RawValue, code: str) -> str:
        return text_of(raw)

    def write(self, value: object, code: str) -> str:
        return text_of(expect_type(value, str))


class Number(Kind):
    """Gives a field the type `Decimal`."""

    python_type = "decimal"
    in_words = "A number"

    def read(self, raw: RawValue, code: str) -> Decimal:
        if type(raw) is str and _is_simple_number(raw):
            return Decimal(raw)
        if isinstance(raw, Decimal) and raw.is_finite():
            return raw
        if isinstance(raw, str) and NUMBER.fullmatch(raw):
            return from_spelling(raw.replace(",", "."))
        raise InvalidValue(
            "not-a-number", f"is {quote(text_of(raw))}; expected a number"
        )

    def write(self, value: object, code: str) -> Decimal:
        number = expect_type(value, Decimal)
        if not is_writable(number):
            raise InvalidValue(
                "wrong-type",
                f"holds {number!r}; expected a finite Decimal of ordinary size",
            )
        return (
            from_spelling(without_exponent(number))
            if isinstance(number, Spelled)
            else number
        )


class Integer(Kind):
    """Gives a field the type `int`."""

    python_type = "int"
    in_words = "A whole number"

    def read(self, raw: RawValue, code: str) -> int:
        if type(raw) is Decimal and (whole := int(raw)) == raw:
            return whole
        if type(raw) is str and raw.isdecimal() and raw.isascii():
            return int(Decimal(raw))  # `int` alone refuses thousands of digits
        with suppress(InvalidValue):
            number = Number().read(raw, code)
            if (whole := int(number)) == number:
                return whole
        raise InvalidValue(
            "bad-value", f"is {quote(text_of(raw))}; expected a whole number"
        )

    def write(self, value: object, code: str) -> Decimal:
        return Decimal(
            value if type(value) is int else expect_type(value, int, but=bool)
        )


class Format(Kind):
    """Gives a field a narrower format than the UN's, typed as in the UN classes."""

    def __init__(self, format: str) -> None:
        # As in a service element, a fixed `n` is digits alone.
        self.value = Value("0000", "M", format, "")
        self.arguments = (format,)
        self._plain = Number() if self.value.is_decimal else Text()
        self.python_type = self._plain.python_type

    def read(self, raw: RawValue, code: str) -> Any:
        value = self._plain.read(raw, code)
        fault = check_value(self.value, text_of(raw), ANY_NUMBER)
        if fault and severity_of(fault[0]) == "error":
            raise InvalidValue(*fault, value)
        return value

    def write(self, value: object, code: str) -> Any:
        return self._plain.write(value, code)


class OneOf(Text):
    """Limits a field to some codes."""

    def __init__(self, *codes: str) -> None:
        self.arguments = self.codes = codes

    def read(self, raw: RawValue, code: str) -> Any:
        text = raw if type(raw) is str else text_of(raw)
        if text not in self.codes:
            raise wrong_code(text, self.codes)
        return text


class ClosedList(OneOf):
    """Limits a field to one of a guide's code lists. `enum` is the class of its members."""

    def __init__(
        self, name: str, names: Mapping[str, str], enum: Callable[[str], str] = str
    ) -> None:
        super().__init__(*names)
        self.list_name = name
        self.names = names
        self._members = {code: enum(code) for code in names}

    def read(self, raw: RawValue, code: str) -> Any:
        text = raw if type(raw) is str else text_of(raw)
        if text not in self._members:
            raise wrong_code(text, self.codes, self.list_name)
        return self._members[text]


class OpenList(Text):
    """Gives a field the type `str`, and a code list that takes the place of the UN's."""

    def __init__(self, name: str, names: Mapping[str, str]) -> None:
        self.list_name = name
        self.names = names


def wrong_code(text: str, codes: Sequence[str], list_name: str = "") -> InvalidValue:
    """Returns the refusal of a text that is none of the codes. A long list is only named."""
    *others, last = map(repr, codes)
    expected = f"{', '.join(others)} or {last}" if others else last
    if list_name and len(codes) > _MOST_CODES_SHOWN:
        expected = f"one of the {len(codes)} codes of {list_name}"
    return InvalidValue(
        "wrong-code", f"is {quote(text) if text else 'empty'}; expected {expected}"
    )


def number_text(number: Decimal, digits: int = 0) -> str:
    """Writes a number for an element that holds text, with zeros up to a fixed length."""
    text = without_exponent(number)
    # Neither a sign nor a decimal mark counts towards the length.
    return text.zfill(digits + text.count("-") + text.count(".")) if digits else text


class CheckDigit(Text):
    """Checks an identifier that has a check digit, such as a GLN."""

    def __init__(self, scheme: str) -> None:
        self.scheme = scheme
        self.arguments = (scheme,)
        self.in_words = NAMES[scheme]
        self.lengths = LENGTHS[scheme]

    def read(self, raw: RawValue, code: str) -> str:
        text = raw if type(raw) is str else text_of(raw)
        if why := fault_in(self.scheme, text):
            raise InvalidValue("bad-value", f"is {quote(text)}; {why}", text)
        if self.scheme == "iban" and text[2:4] in _NEVER_ISSUED:
            # Programs have been able to write these, and must not start to fail.
            why = f"is {quote(text)}; an IBAN's check digits are 02 to 98"
            raise InvalidValue("bad-value", why, text, warns_on_writing=True)
        return text
