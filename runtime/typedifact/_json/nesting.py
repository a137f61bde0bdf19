"""A message inside the models of other libraries: dataclasses-json and pydantic.

Both go through a dataclass field by field, and so would miss what lenient reading kept.
Neither is imported here.
"""

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any, TypeVar

from .._model.layout import Node
from .._model.message import TypedMessage
from .._syntax.errors import JsonError
from .._syntax.numbers import NotANumber
from .common import KEPT_KEYS
from .decoding import message_from_dict
from .encoding import message_to_dict

M = TypeVar("M", bound=TypedMessage)


def needs_own_json(message: TypedMessage) -> bool:
    """Whether it holds something that its fields alone would not bring back."""
    return bool(message._kept) or _has_odd_number(message)


def _has_odd_number(value: object) -> bool:
    if isinstance(value, Node):
        return any(map(_has_odd_number, value._layout.fields_of(value)))
    if isinstance(value, list):
        return any(map(_has_odd_number, value))
    return isinstance(value, NotANumber)


def field_encoder(message: TypedMessage) -> Callable[[object], object]:
    """For dataclasses-json: the JSON of a field of this message, by the field's value."""
    data, layout = message_to_dict(message), message._layout
    fields = zip(layout.members, layout.fields_of(message))
    encoded = {id(value): data.get(member.attr) for member, value in fields}
    return lambda value: encoded[id(value)]


def decode_nested(cls: type[M], value: object) -> object:
    """For dataclasses-json, which may hand over a finished message, and allows bare numbers."""
    if value is None or isinstance(value, cls):
        return value
    return message_from_dict(cls, _with_decimals(value))


def _with_decimals(value: object) -> object:
    if isinstance(value, dict):
        return {k: v if k in KEPT_KEYS else _with_decimals(v) for k, v in value.items()}
    if isinstance(value, list):
        return list(map(_with_decimals, value))
    return Decimal(str(value)) if type(value) in (int, float) else value


def _has_kept_keys(value: object) -> bool:
    if isinstance(value, dict):
        return any(k in KEPT_KEYS or _has_kept_keys(v) for k, v in value.items())
    return isinstance(value, list) and any(map(_has_kept_keys, value))


def pydantic_schema(cls: type[M], handler: Any) -> dict[str, object]:
    """pydantic's own schema for the fields, in a wrapper for what they cannot hold."""

    def validate(value: object, by_fields: Callable[[object], object]) -> object:
        if _has_kept_keys(value):
            return message_from_dict(cls, value)
        message = by_fields(value)
        with suppress(JsonError):  # ours keeps a number's spelling, but converts less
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
