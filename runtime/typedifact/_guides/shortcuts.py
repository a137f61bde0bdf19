"""Writes the usual values of the usual types in one step, which saves most of the time.

A shortcut returns None for any other value, and `field_writer` then takes its ordinary
steps. So a type of field needs no shortcut, and gets none from its base class.
"""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from .._model.layout import Value
from .._syntax.plain import MARK
from .binding import BoundField
from .check_digits import GS1_LENGTHS, fault_in
from .date_kinds import DateTime
from .kinds import CheckDigit, ClosedList, Integer, Kind, Number, OneOf, OpenList, Text

Shortcut = Callable[[object], str | None]


def no_shortcut(_value: object) -> None:
    """Leaves every value to the ordinary steps."""


def shortcut_for(field: BoundField) -> Shortcut:
    """Returns the shortcut for a field, by its type and its data element."""
    kind, element = field.kind, field.element
    if element.fixed or element.kind == "a":
        return no_shortcut
    if type(kind) is Number:
        return _number(element)
    if type(kind) is Integer:
        return _integer(element)
    if element.is_decimal:
        return no_shortcut
    if type(kind) in (Text, OpenList):
        return _numeral(element) if element.is_numeral else _text(element)
    if type(kind) in (OneOf, ClosedList) and not element.is_numeral:
        return _code(kind, element)
    if type(kind) is CheckDigit and kind.scheme in GS1_LENGTHS:
        return _identifier(kind.scheme, element)
    if type(kind) is DateTime and kind.type == "date" and _is_always_102(field):
        return _day
    return no_shortcut


def _is_always_102(field: BoundField) -> bool:
    line = field.line
    is_fixed = line.field_at(field.beside) is None and field.element.length >= 8
    return is_fixed and line.formats_of(field.slot) == ("102",)


def _day(value: object) -> str | None:
    return value.isoformat().replace("-", "") if type(value) is date else None


def _text(element: Value) -> Shortcut:
    limit = element.length

    def write(value: object) -> str | None:
        if type(value) is str and 0 < len(value) <= limit and value.isprintable():
            return None if value[-1] == " " else value
        return None

    return write


def _numeral(element: Value) -> Shortcut:
    limit = element.length

    def write(value: object) -> str | None:
        if type(value) is str and len(value) <= limit and value.isdigit():
            return value
        return None

    return write


def _number(element: Value) -> Shortcut:
    limit = element.length
    mark = MARK if element.is_decimal or element.is_numeral else "."

    def write(value: object) -> str | None:
        if type(value) is Decimal and value.is_finite():
            text = str(value)
            if len(text) <= limit and "E" not in text and "e" not in text:
                return text.replace(".", mark)
        return None

    return write


def _integer(element: Value) -> Shortcut:
    end = 10**element.length
    return lambda value: str(value) if type(value) is int and 0 <= value < end else None


def _code(kind: Kind, element: Value) -> Shortcut:
    codes = {kind.read(code, ""): code for code in filter(_text(element), kind.codes)}
    cls = type(kind.read(kind.codes[0], ""))
    return lambda value: codes.get(value) if type(value) is cls else None


def _identifier(scheme: str, element: Value) -> Shortcut:
    limit = element.length

    def write(value: object) -> str | None:
        if type(value) is str and len(value) <= limit and not fault_in(scheme, value):
            return value
        return None

    return write
