"""Lets a message be a field in the models of dataclasses-json and pydantic.

Both go through a dataclass field by field, and so would miss the leftovers of lenient
reading. Neither is imported here.
"""

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any, TypeVar

from ..._model.layout import Node
from ..._model.message_data import TypedMessage
from ..._syntax.errors import JsonError
from ..._syntax.numbers import NotANumber
from .json_reading import message_from_dict
from .json_values import LEFTOVER_KEYS
from .json_writing import message_to_dict

M = TypeVar("M", bound=TypedMessage)


def needs_own_json(message: TypedMessage) -> bool:
    """Says whether a message holds something that its fields alone would not bring back."""
    return bool(message._kept) or _has_not_a_number(message)


def _has_not_a_number(value: object) -> bool:
    if isinstance(value, Node):
        return any(map(_has_not_a_number, value._layout.fields_of(value)))
    if isinstance(value, list):
        return any(map(_has_not_a_number, value))
    return isinstance(value, NotANumber)


def field_encoder(message: TypedMessage) -> Callable[[object], object]:
    """Returns an encoder for dataclasses-json, which maps each field's value to its JSON."""
    data = message_to_dict(message)
    fields = zip(message._layout.members, message._layout.fields_of(message))
    encoded = {id(value): data.get(member.attr) for member, value in fields}
    return lambda value: encoded[id(value)]


def decode_nested(cls: type[M], value: object) -> object:
    """Decodes a message for dataclasses-json.

    That library may hand over a finished message, and allows numbers that are not in
    strings.
    """
    if value is None or isinstance(value, cls):
        return value
    return message_from_dict(cls, _with_decimals(value))


def _with_decimals(value: object) -> object:
    """Returns JSON data with each int or float made a Decimal, except in the leftovers."""
    if isinstance(value, dict):
        pairs = value.items()
        return {k: v if k in LEFTOVER_KEYS else _with_decimals(v) for k, v in pairs}
    if isinstance(value, list):
        return list(map(_with_decimals, value))
    return Decimal(str(value)) if type(value) in (int, float) else value


def _has_leftover_keys(value: object) -> bool:
    if isinstance(value, dict):
        return any(
            k in LEFTOVER_KEYS or _has_leftover_keys(v) for k, v in value.items()
        )
    return isinstance(value, list) and any(map(_has_leftover_keys, value))


def pydantic_schema(cls: type[M], handler: Any) -> dict[str, object]:
    """Returns pydantic's schema for a message, wrapped so that leftovers pass through it."""

    def validate(value: object, by_fields: Callable[[object], object]) -> object:
        if _has_leftover_keys(value):
            return message_from_dict(cls, value)
        message = by_fields(value)
        # Our decoder keeps a number's spelling, but converts fewer types than pydantic.
        with suppress(JsonError):
            return message_from_dict(cls, value) if isinstance(value, dict) else message
        return message

    def serialize(message: object, by_fields: Callable[[object], object]) -> object:
        if isinstance(message, cls) and needs_own_json(message):
            return message_to_dict(message)
        return by_fields(message)

    # The name under which pydantic reuses a schema must lead to the wrapper.
    fields_schema = dict(handler.resolve_ref_schema(handler(cls)))
    return {
        "type": "function-wrap",
        "ref": fields_schema.pop("ref"),
        "function": {"type": "no-info", "function": validate},
        "schema": fields_schema,
        "serialization": {
            "type": "function-wrap",
            "function": serialize,
            "schema": fields_schema,
        },
    }
