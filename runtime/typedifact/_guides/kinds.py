"""Defines the types of a guide's fields, which convert values from and to the UN classes."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal
from functools import lru_cache
from typing import Any, Literal, TypeVar

from .._model.layout import Value
from .._rules.elements import check_value
from .._syntax.date_formats import POINTS, read_moments, split_moments, time_of_day
from .._syntax.date_writing import write_date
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
from .check_digits import fault_in

T = TypeVar("T")

_ANY_NUMBER = Dialect(version=4)
_NEVER_ISSUED = ("00", "01", "99")  # modulo 97, they equal 97, 98 and 02
_is_simple_number = re.compile(r"0|-?[1-9][0-9]*(?:\.[0-9]+)?").fullmatch

RawValue = str | Decimal
"""A value as a UN class holds it."""


class InvalidValue(Exception):
    """Says why a field's type refuses a value.

    `code` is that of the finding, and `value` is what the field can hold all the same.
    """

    def __init__(
        self, code: str, why: str, value: object = None, *, is_writable: bool = False
    ) -> None:
        self.code = code
        self.why = why
        self.value = value
        self.is_writable = is_writable
        """Whether it is only a warning in a message that is being written."""


def text_of(raw: RawValue) -> str:
    """Returns a value as a `str`, be it a number or a member of a code list.

    A numeral that came with the other decimal mark stays one, so that it is written back.
    """
    if type(raw) is str or type(raw) is OtherMark:
        return raw
    return "".join(raw) if isinstance(raw, str) else spelling_of(raw)


def _expect(value: object, cls: type[T], but: type | tuple[()] = ()) -> T:
    """Returns a value if it is of the class `cls`, and not of its subclass `but`."""
    if not isinstance(value, cls) or isinstance(value, but):
        raise InvalidValue(
            "wrong-type", f"holds {type(value).__name__}; expected {cls.__name__}"
        )
    return value


class Kind:
    """Is the base of the field types. In each method, `code` is the format of a date."""

    codes: tuple[str, ...] = ()
    """The only values that it allows, if it lists any."""
    spans = False
    """Whether it takes a component and its repeats, as a list."""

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
        return text_of(_expect(value, str))


class Number(Kind):
    """Gives a field the type `Decimal`."""

    def read(self, raw: RawValue, code: str) -> Decimal:
        if isinstance(raw, Decimal) and raw.is_finite():
            return raw
        if type(raw) is str and _is_simple_number(raw):
            return Decimal(raw)
        if isinstance(raw, str) and NUMBER.fullmatch(raw):
            return from_spelling(raw.replace(",", "."))
        raise InvalidValue(
            "not-a-number", f"is {quote(text_of(raw))}; expected a number"
        )

    def write(self, value: object, code: str) -> Decimal:
        number = _expect(value, Decimal)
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
        return Decimal(value if type(value) is int else _expect(value, int, but=bool))


class Format(Kind):
    """Gives a field a narrower format than the UN's, typed as in the UN classes."""

    def __init__(self, format: str) -> None:
        # As in a service element, a fixed `n` is digits alone.
        self.value = Value("0000", "M", format, "")
        self._plain = Number() if self.value.is_decimal else Text()

    def read(self, raw: RawValue, code: str) -> Any:
        value = self._plain.read(raw, code)
        fault = check_value(self.value, text_of(raw), _ANY_NUMBER)
        if fault and severity_of(fault[0]) == "error":
            raise InvalidValue(*fault, value)
        return value

    def write(self, value: object, code: str) -> Any:
        return self._plain.write(value, code)


class OneOf(Text):
    """Limits a field to some codes."""

    def __init__(self, *codes: str) -> None:
        self.codes = codes

    def read(self, raw: RawValue, code: str) -> Any:
        if (text := text_of(raw)) not in self.codes:
            raise wrong_code(text, self.codes)
        return text


def wrong_code(text: str, codes: Sequence[str]) -> InvalidValue:
    """Returns the refusal of a text that is none of the codes."""
    *others, last = map(repr, codes)
    expected = f"{', '.join(others)} or {last}" if others else last
    return InvalidValue(
        "wrong-code", f"is {quote(text) if text else 'empty'}; expected {expected}"
    )


class CheckDigit(Text):
    """Checks an identifier that has a check digit, such as a GLN."""

    def __init__(self, scheme: str) -> None:
        self.scheme = scheme

    def read(self, raw: RawValue, code: str) -> str:
        text = raw if type(raw) is str else text_of(raw)
        if why := fault_in(self.scheme, text):
            raise InvalidValue("bad-value", f"is {quote(text)}; {why}", text)
        if self.scheme == "iban" and text[2:4] in _NEVER_ISSUED:
            # Programs have been able to write these, and must not start to fail.
            why = f"is {quote(text)}; an IBAN's check digits are 02 to 98"
            raise InvalidValue("bad-value", why, text, is_writable=True)
        return text


class DateTime(Kind):
    """Gives a field the type `date`, `datetime` or `time`.

    `format` is for a value that is sent with no format code.
    """

    def __init__(
        self, type: Literal["date", "datetime", "time"], format: str = ""
    ) -> None:
        self.type = type
        self.format = format

    def read(self, raw: RawValue, code: str) -> Any:
        text = text_of(raw)
        code = code or self.format
        try:
            moment = _read_date(text, code, self.type == "time")
        except (ValueError, OverflowError) as error:
            format = f"in format {code}: {error}" if code else "without a format code"
            why = f"is {quote(text)}, which is no {self.type} {format}"
            raise InvalidValue("bad-value", why) from None
        if self.type != "date" or not isinstance(moment, datetime):
            return moment
        if moment.time() != time():
            why = f"is {quote(text)}; a date has no room for the time {moment.time()}"
            raise InvalidValue("lost-precision", why, moment.date())
        return moment.date()

    def format_for(self, value: object, codes: Sequence[str]) -> str:
        """Chooses the first format that holds a value whole, or else the first of all."""
        for code in codes:
            with suppress(InvalidValue):
                if self.loss(value, code) is None:
                    return code
        return codes[0]

    def loss(self, value: object, code: str) -> InvalidValue | None:
        """Returns a warning if a format would give back another value than it was given."""
        back = self.read(self.write(value, code), code)
        # `==` is false for every time in the repeated hour of a clock change.
        if isinstance(value, date | time) and _clock(back) == _clock(value):
            return None
        why = f"is {value}, of which format {code} holds only {back}"
        return InvalidValue("lost-precision", why)

    def write(self, value: object, code: str) -> str:
        code = code or self.format
        if self.type == "date":
            value = datetime.combine(_expect(value, date, but=datetime), time())
        moment = (
            _expect(value, time) if self.type == "time" else _expect(value, datetime)
        )
        try:
            if code not in POINTS:
                raise ValueError("that format is not known")
            if moment.tzinfo and not set(POINTS[code]) & set("zZ"):
                raise ValueError("it would lose its time zone")
            return write_date(moment, code)
        except ValueError as error:
            format = f"in format {code}: {error}" if code else "without a format code"
            raise InvalidValue("bad-value", f"cannot be written {format}") from None


def _clock(value: date | time) -> object:
    """Returns what a value shows on the calendar and the clock, with its offset."""
    if isinstance(value, datetime | time):
        return value.replace(tzinfo=None), value.utcoffset()
    return value


@lru_cache(maxsize=4096)
def _read_date(text: str, code: str, is_time: bool) -> datetime | time:
    """Reads a text in a date format. A date comes back as its midnight."""
    if code not in POINTS:
        raise ValueError("that format is not known")
    if is_time:
        return time_of_day(split_moments(text, POINTS[code], 1)[0])
    (value,) = read_moments(text, POINTS[code], 1, None)
    if isinstance(value, time):
        raise ValueError("it has no date")
    return value if isinstance(value, datetime) else datetime.combine(value, time())


class Span(Kind):
    """Is the base of the types that take a component and its repeats."""

    spans = True

    def split(self, value: object, length: int, count: int) -> list[str]:
        """Cuts a field's value into at most `count` components of `length` characters."""
        raise NotImplementedError


class JoinedText(Span):
    """Is the type `text`: one `str`, which is cut wherever a component is full."""

    def read(self, raw: list[str], code: str) -> str:
        return "".join(raw)

    def write(self, value: object, code: str) -> str:
        return text_of(_expect(value, str))

    def split(self, value: object, length: int, count: int) -> list[str]:
        text = self.write(value, "")
        if len(text) > length * count:
            why = f"has {len(text)} characters; expected at most {length * count}"
            raise InvalidValue("too-long", why)
        return [text[n : n + length] for n in range(0, len(text), length)]


class TextLines(Span):
    """Is the type `lines`: a list with an item for each component."""

    def read(self, raw: list[str], code: str) -> list[str]:
        return raw

    def write(self, value: object, code: str) -> list[str]:
        return [text_of(_expect(line, str)) for line in _expect(value, list)]

    def split(self, value: object, length: int, count: int) -> list[str]:
        lines = self.write(value, "")
        if len(lines) > count:
            why = f"has {len(lines)} lines; expected at most {count}"
            raise InvalidValue("too-many-components", why)
        return lines
