"""Converts a guide's objects to JSON values and back, by the annotations of their fields."""

from collections.abc import Callable
from dataclasses import MISSING, fields
from datetime import date, datetime, time
from decimal import Decimal
from enum import EnumType
from types import UnionType
from typing import Any, Literal, get_args, get_origin

from ..._guides.annotations import field_types, is_part, without_none
from ..._guides.date_kinds import moment_from_iso
from ..._guides.kinds import text_of, wrong_code
from ..._syntax.findings import quote
from ..._syntax.numbers import is_writable, without_exponent
from ..._writing.values import type_name
from ..messages.json_reading import number_from
from ..messages.json_values import JsonMismatch, JsonObject, expect, expect_keys

_WRONG_SUBCLASS: dict[type, type] = {date: datetime, int: bool}


def _class_of(hint: Any) -> Any:
    """Returns the class that a value must have. A code may be given as a plain `str`."""
    if get_origin(hint) is Literal or isinstance(hint, EnumType):
        return str
    return get_origin(hint) or hint


def _code(text: str, hint: Any) -> object:
    """Returns a code as a value of a `Literal` or an enum, or raises JsonMismatch."""
    if isinstance(hint, EnumType):
        try:
            return hint(text)
        except ValueError:
            refusal = wrong_code(text_of(text), list(map(text_of, hint)), hint.__name__)
            raise JsonMismatch(refusal.why) from None
    if text not in get_args(hint):
        raise JsonMismatch(wrong_code(text, get_args(hint)).why)
    return text


def encode(value: Any, hint: Any) -> Any:
    """Converts a value of the type `hint` to JSON values, or raises JsonMismatch."""
    hint, is_optional = without_none(hint)
    if value is None and is_optional:
        return None
    if isinstance(hint, UnionType):  # a `moment`
        hint = datetime if isinstance(value, datetime) else date
    cls = _class_of(hint)
    if not isinstance(value, cls) or isinstance(value, _WRONG_SUBCLASS.get(cls, ())):
        raise JsonMismatch(f"holds {type_name(value)}; expected {cls.__name__}")
    if cls is str and hint is not str:
        _code(value, hint)
    if cls is list:
        return [
            _within(n, encode, item, get_args(hint)[0]) for n, item in enumerate(value)
        ]
    if is_part(cls):
        return _encode_part(value, cls)
    if cls is Decimal:
        if not is_writable(value):
            raise JsonMismatch(
                f"holds {value!r}; expected a finite Decimal of ordinary size"
            )
        return without_exponent(value)
    if cls in (date, datetime, time):
        return value.isoformat()
    return "".join(value) if cls is str else value


def decode(value: Any, hint: Any) -> Any:
    """Converts JSON values to the type `hint`, or raises JsonMismatch."""
    hint, is_optional = without_none(hint)
    if value is None and is_optional:
        return None
    if get_origin(hint) is Literal or isinstance(hint, EnumType):
        return _code(expect(value, str), hint)
    if get_origin(hint) is list:
        return [
            _within(n, decode, item, get_args(hint)[0])
            for n, item in enumerate(expect(value, list))
        ]
    if is_part(hint):
        return _decode_part(expect_keys(value, set(field_types(hint))), hint)
    if hint is Decimal:
        return number_from(value, None)
    if isinstance(hint, UnionType):  # a `moment`
        return _from_iso(expect(value, str), moment_from_iso, "date or datetime")
    if hint in (date, datetime, time):
        return _from_iso(expect(value, str), hint.fromisoformat, hint.__name__)
    return expect(value, hint)


def _from_iso(text: str, parse: Callable[[str], object], name: str) -> object:
    try:
        return parse(text)
    except ValueError:
        raise JsonMismatch(f"{quote(text)} is not a {name} in ISO 8601") from None


def _encode_part(part: object, cls: type) -> JsonObject:
    encoded = {
        name: _within(name, encode, getattr(part, name), hint)
        for name, hint in field_types(cls).items()
    }
    return {name: item for name, item in encoded.items() if item not in (None, [])}


def _decode_part(data: JsonObject, cls: Any) -> object:
    arguments = {}
    for field in fields(cls):
        hint = field_types(cls)[field.name]
        if data.get(field.name) is not None:
            arguments[field.name] = _within(field.name, decode, data[field.name], hint)
        elif field.default is MISSING and field.default_factory is MISSING:
            if get_origin(hint) is not list:
                raise JsonMismatch(
                    "is required by the guide, and is missing", field.name
                )
            # `encode` leaves an empty list out; `validate` will object to it.
            arguments[field.name] = []
    return cls(**arguments)


def _within(
    step: str | int, convert: Callable[[Any, Any], Any], value: object, hint: object
) -> Any:
    """Converts a field or an item, and adds its name or index to the path of an error."""
    try:
        return convert(value, hint)
    except JsonMismatch as mismatch:
        raise mismatch.within(step) from None
