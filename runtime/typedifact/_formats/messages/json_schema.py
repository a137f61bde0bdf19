"""Builds marshmallow schemas that agree with `to_dict` and `from_dict`.

dataclasses-json's own builder needs the mixin on every nested class, which would cost
each segment its slots.
"""

from collections.abc import Iterable
from functools import cache
from typing import Any

import marshmallow
from marshmallow import Schema, fields, post_load, pre_dump, validates_schema

from ..._model.layout import Layout, Part
from ..._model.message_data import TypedMessage
from ..._syntax.errors import JsonError
from ..._syntax.findings import Finding, quote
from ..._syntax.numbers import NUMBER
from .json_reading import message_from_dict
from .json_values import LEFTOVER_KEYS
from .json_writing import message_to_dict


class SchemaError(JsonError, marshmallow.ValidationError):
    """A schema's `load` raises this. It can be caught as marshmallow's error or as ours."""

    def __init__(
        self, message: Any, findings: Iterable[Finding] = (), **details: Any
    ) -> None:
        marshmallow.ValidationError.__init__(self, message, **details)
        self.findings = list(findings)


def _validate_number(text: str) -> None:
    # Whether a NaN has its spelling beside it shows only when the whole is decoded.
    if text != "NaN" and ("," in text or not NUMBER.fullmatch(text)):
        raise marshmallow.ValidationError(f"{quote(text)} is not a number.")


def _fields(layout: Layout) -> dict[str, Any]:
    """Returns the marshmallow field for each key that a class's JSON object may have."""
    declared: dict[str, Any] = {key: fields.Raw() for key in LEFTOVER_KEYS}
    for index, member in enumerate(layout.members):
        is_header = index == 0 and issubclass(layout.owner, TypedMessage)
        required = member.required and member.max == 1 and not is_header
        options: dict[str, Any] = {"required": required, "allow_none": not required}
        field: Any
        if isinstance(member, Part):
            field = fields.Nested(_nested_schema(member.cls._layout), **options)
        else:
            validate = _validate_number if member.is_decimal else None
            field = fields.String(validate=validate, **options)
        if member.max > 1:
            field = fields.List(field, allow_none=True)
        declared[member.attr] = field
    return declared


@cache
def _nested_schema(layout: Layout) -> type[Schema]:
    return type(f"{layout.id}Schema", (Schema,), _fields(layout))


def message_schema(cls: type[TypedMessage], options: dict[str, Any]) -> Any:
    """Returns a schema whose `load` gives a message, and whose `dump` takes one."""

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
    schema = type(f"{cls.__name__}Schema", (Schema,), _fields(cls._layout) | hooks)
    return schema(**options)
