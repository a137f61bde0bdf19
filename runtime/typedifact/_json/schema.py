"""marshmallow schemas that agree with `to_dict` and `from_dict`.

dataclasses-json's own builder needs the mixin on every nested class, which would
cost each segment its slots.
"""

from collections.abc import Iterable
from functools import cache
from typing import Any

import marshmallow
from marshmallow import Schema, fields, post_load, pre_dump, validates_schema

from .._model.layout import Layout, Part, Value
from .._model.message import TypedMessage
from .._syntax.errors import JsonError
from .._syntax.findings import Finding, quote
from .._syntax.numbers import NUMBER
from .common import KEPT_KEYS
from .decoding import message_from_dict
from .encoding import message_to_dict


class SchemaError(JsonError, marshmallow.ValidationError):
    """What `load` raises: marshmallow's error, and ours too."""

    def __init__(
        self, message: Any, findings: Iterable[Finding] = (), **details: Any
    ) -> None:
        marshmallow.ValidationError.__init__(self, message, **details)
        self.findings = list(findings)


def _is_number(text: str) -> None:
    # Whether a NaN has its spelling beside it shows only when the whole is decoded.
    if text != "NaN" and ("," in text or not NUMBER.fullmatch(text)):
        raise marshmallow.ValidationError(f"{quote(text)} is not a number.")


def _fields(layout: Layout) -> dict[str, Any]:
    declared: dict[str, Any] = {key: fields.Raw() for key in KEPT_KEYS}
    for index, member in enumerate(layout.members):
        is_header = index == 0 and issubclass(layout.owner, TypedMessage)
        required = member.required and member.max == 1 and not is_header
        options: dict[str, Any] = {"required": required, "allow_none": not required}
        if isinstance(member, Value) and member.is_decimal:
            options["validate"] = _is_number
        nested = _nested(member.cls._layout) if isinstance(member, Part) else None
        field = fields.Nested(nested, **options) if nested else fields.String(**options)
        declared[member.attr] = (
            fields.List(field, allow_none=True) if member.max > 1 else field
        )
    return declared


@cache
def _nested(layout: Layout) -> type[Schema]:
    return type(f"{layout.id}Schema", (Schema,), _fields(layout))


def message_schema(cls: type[TypedMessage], options: dict[str, Any]) -> Any:
    def flatten(_schema: Schema, message: TypedMessage, **_: object) -> object:
        return message_to_dict(message)

    def build(_schema: Schema, data: dict[str, Any], **_: object) -> TypedMessage:
        try:
            return message_from_dict(cls, data)
        except JsonError as error:
            raise marshmallow.ValidationError(str(error)) from None

    def check(
        schema: Schema, data: dict[str, Any], partial: object, **_: object
    ) -> None:
        if not partial:
            build(schema, data)

    def refuse(
        _schema: Schema, error: marshmallow.ValidationError, data: object, **_: object
    ) -> None:
        raise SchemaError(error.messages, data=data, valid_data=error.valid_data)

    hooks = {
        "flatten": pre_dump(flatten),
        "check": validates_schema(check),
        "build": post_load(build),
        "handle_error": refuse,
    }
    return type(f"{cls.__name__}Schema", (Schema,), _fields(cls._layout) | hooks)(
        **options
    )
