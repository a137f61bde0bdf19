"""Converts a guide's objects to JSON values and back, by the annotations of their fields."""

from collections.abc import Callable
from dataclasses import MISSING, fields
from datetime import date, datetime, time
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from .._json.common import JsonMismatch, JsonObject, expect, expect_keys
from .._json.decoding import number_from
from .._syntax.findings import quote
from .._syntax.numbers import is_writable, without_exponent
from .._writing.values import type_name
from .data import GuidePart
from .kinds import wrong_code

_WRONG_SUBCLASS: dict[type, type] = {date: datetime, int: bool}


@cache
def field_types(cls: type) -> dict[str, Any]:
    """Returns the annotation of each field of a dataclass."""
    hints = get_type_hints(cls)
    return {field.name: hints[field.name] for field in fields(cls)}


def without_none(hint: Any) -> tuple[Any, bool]:
    """Returns a type without its `| None`, and whether None is allowed beside it."""
    if get_origin(hint) not in (Union, UnionType):
        return hint, False
    return next(arg for arg in get_args(hint) if arg is not NoneType), True


def item_type(hint: Any) -> Any:
    """Returns the type that is left inside any lists and `| None`."""
    hint = without_none(hint)[0]
    return item_type(get_args(hint)[0]) if get_origin(hint) is list else hint


def is_part(hint: Any) -> bool:
    """Says whether a type is a class of a guide."""
    return isinstance(hint, type) and issubclass(hint, GuidePart)


def encode(value: Any, hint: Any) -> Any:
    """Converts a value of the type `hint` to JSON values, or raises JsonMismatch."""
    hint, is_optional = without_none(hint)
    if value is None and is_optional:
        return None
    cls: Any = str if get_origin(hint) is Literal else get_origin(hint) or hint
    if not isinstance(value, cls) or isinstance(value, _WRONG_SUBCLASS.get(cls, ())):
        raise JsonMismatch(f"holds {type_name(value)}; expected {cls.__name__}")
    if get_origin(hint) is Literal and value not in get_args(hint):
        raise JsonMismatch(wrong_code(value, get_args(hint)).why)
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
    if get_origin(hint) is Literal:
        if expect(value, str) not in get_args(hint):
            raise JsonMismatch(wrong_code(value, get_args(hint)).why)
        return value
    if get_origin(hint) is list:
        return [
            _within(n, decode, item, get_args(hint)[0])
            for n, item in enumerate(expect(value, list))
        ]
    if is_part(hint):
        return _decode_part(expect_keys(value, set(field_types(hint))), hint)
    if hint is Decimal:
        return number_from(value, None)
    if hint in (date, datetime, time):
        try:
            return hint.fromisoformat(expect(value, str))
        except ValueError:
            raise JsonMismatch(
                f"{quote(value)} is not a {hint.__name__} in ISO 8601"
            ) from None
    return expect(value, hint)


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
