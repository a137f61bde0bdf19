"""marshmallow schemas that agree with `to_dict` and `from_dict`.

dataclasses-json's own builder needs the mixin on every nested class, which would
cost each segment its slots.
"""

from functools import cache
from typing import Any

from marshmallow import Schema, fields, post_load, pre_dump

from .._model.layout import Layout, Part
from .._model.message import TypedMessage
from .decoding import message_from_dict
from .encoding import message_to_dict
from .shapes import KEPT_KEYS


def _fields(layout: Layout) -> dict[str, Any]:
    declared: dict[str, Any] = {key: fields.Raw() for key in KEPT_KEYS}
    for index, member in enumerate(layout.members):
        is_header = index == 0 and issubclass(layout.owner, TypedMessage)
        required = member.required and member.max == 1 and not is_header
        options: dict[str, Any] = {"required": required, "allow_none": not required}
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
        return message_from_dict(cls, data)

    hooks = {"flatten": pre_dump(flatten), "build": post_load(build)}
    return type(f"{cls.__name__}Schema", (Schema,), _fields(cls._layout) | hooks)(
        **options
    )
