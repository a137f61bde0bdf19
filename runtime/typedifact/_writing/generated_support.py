"""Holds what generated serializers call.

They are the fast path: they handle only valid values, and raise Irregular at any other.
The careful path then goes over the groups that hold one, and says what is wrong.
"""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import TypeVar

from .._model.layout import Segment
from .._syntax.numbers import NUMBER, OtherMark, Spelled, spelling_of
from .._syntax.plain import DATA_STAR, MARK, REPEAT, Irregular

S = TypeVar("S", bound=Segment)
T = TypeVar("T")

_PLAIN_NUMBER = re.compile(r"-?([0-9]+)(?:\.([0-9]+))?")


def text(value: str, limit: int) -> str:
    """Writes an `an..n` value. It refuses control characters, which are plain form's syntax."""
    if value.isprintable() and value and len(value) <= limit:
        return value
    raise Irregular


def numeral(value: str, limit: int) -> str:
    """Writes an `an..n` value that is usually a number, and so may have a decimal mark."""
    if text(value, limit).isdigit() or not NUMBER.fullmatch(value):
        return value
    if type(value) is OtherMark:
        raise Irregular
    return value.replace(",", MARK).replace(".", MARK)


def formatted(value: str, kind: str, least: int, limit: int) -> str:
    """Writes a value of any format but `an..n` and `n..n`, with `least` to `limit` characters."""
    if len(text(value, limit)) < least:
        raise Irregular
    if kind == "n" and not (value.isascii() and value.isdigit()):
        raise Irregular
    if kind == "a" and any(c in "0123456789" for c in value):
        raise Irregular
    return value


def digits(value: Decimal, limit: int) -> str:
    """Writes an `n..n` value. Its sign and its decimal mark do not count towards `limit`."""
    if type(value) is Decimal:
        written = str(value)
        if len(written) <= limit:
            if written.isdigit():
                return written
            whole, _, fraction = written.partition(".")
            if fraction.isdigit():  # so there is no exponent
                return whole + MARK + fraction
    return _counted_digits(value, limit)


def _counted_digits(value: Decimal, limit: int) -> str:
    """Writes a number that is near its limit, has an exponent, or keeps its spelling."""
    if type(value) is Decimal or (type(value) is Spelled and not value.mark):
        match = _PLAIN_NUMBER.fullmatch(spelling_of(value))
        if match and len(match[1]) + len(match[2] or "") <= limit:
            return match[0].replace(".", MARK)
    raise Irregular


def text_as_number(value: Decimal, least: int, limit: int) -> str:
    """Writes a Decimal in an element that is no `n..n`, where every character counts."""
    written = digits(value, limit)
    if least <= len(written) <= limit and (least == 1 or written.isdigit()):
        return written
    raise Irregular


def number_as_text(value: str, limit: int) -> str:
    """Writes a str in an `n..n` element."""
    match = _PLAIN_NUMBER.fullmatch(value.replace(",", "."))
    if match and len(match[1]) + len(match[2] or "") <= limit:
        return numeral(value, len(value))
    raise Irregular


def repeated(items: list[T], write: Callable[[T], str], limit: int) -> str:
    """Writes the occurrences of a repeating element."""
    if type(items) is not list or not 0 < len(items) <= limit:
        raise Irregular
    return REPEAT.join(map(write, items)).replace("*", DATA_STAR)


def put_many(
    out: list[str], write: Callable[[S], str], segments: list[S], limit: int
) -> None:
    """Appends the occurrences of a repeating segment to `out`."""
    if type(segments) is not list or not 0 < len(segments) <= limit:
        raise Irregular
    for segment in segments:
        out.append(write(segment))


def put_groups(
    out: list[str], write: Callable[[list[str], T], None], groups: list[T], limit: int
) -> None:
    """Appends the segments of a repeating group's occurrences to `out`."""
    if type(groups) is not list or not 0 < len(groups) <= limit:
        raise Irregular
    for group in groups:
        write(out, group)
