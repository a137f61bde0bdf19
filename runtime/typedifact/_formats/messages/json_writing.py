"""Turns messages into JSON values."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from itertools import compress
from typing import Any

from ..._model.garbage_collection import GcPause
from ..._model.layout import Group, Node, Part, Segment, Value, items_of, walk
from ..._model.leftovers import Leftovers
from ..._model.message_data import TypedMessage
from ..._syntax.numbers import NotANumber, Spelled, is_writable, spelling_of
from ..._writing.values import wrong_type
from .json_values import (
    DECIMAL,
    NODE,
    TEXT,
    JsonField,
    JsonMismatch,
    JsonObject,
    json_fields,
    segment_to_json,
)

_SURPLUS_KEYS = ("element", "repetition", "component", "value")


def _encode(node: Node, marks: bool) -> JsonObject:
    """Returns the JSON object for a node's fields, without the empty ones.

    The common kinds of value are handled in the loop, for speed. `_encode_item` takes
    the rest.
    """
    layout = node._layout
    values: tuple[Any, ...] = layout.fields_of(node)
    fields: Iterable[tuple[JsonField, Any]] = zip(json_fields(layout), values)
    if not layout.values:  # a group: most fields are empty, and none holds a zero
        fields = compress(fields, values)
    data: JsonObject = {}
    for field, value in fields:
        if value is None:
            continue
        attr, kind, repeats, member = field
        try:
            if repeats:
                if items := _encode_list(node, member, value, marks, data):
                    data[attr] = items
            elif kind == TEXT and type(value) is str:
                if value or member.required:
                    data[attr] = value
            elif kind == NODE and type(value) is member.cls:
                data[attr] = _encode(value, marks)
            elif (
                kind == DECIMAL
                and type(value) is Decimal
                and (text := str(value)).replace(".", "").isdigit()
            ):
                data[attr] = text
            else:
                data[attr] = _encode_item(node, member, value, marks, data, attr)
        except JsonMismatch as mismatch:
            raise mismatch.within(attr) from None
    return data


def _encode_list(
    node: Node, member: Value | Part, values: object, marks: bool, data: JsonObject
) -> list[object]:
    """Encodes a field that repeats."""
    if not isinstance(values, list):
        raise JsonMismatch(wrong_type(node, member, values, "a list").message)
    items: list[object] = []
    try:
        for value in values:
            if isinstance(member, Part) and isinstance(value, member.cls):
                items.append(_encode(value, marks))
            else:
                key = f"{member.attr}[{len(items)}]"
                items.append(_encode_item(node, member, value, marks, data, key))
    except JsonMismatch as mismatch:
        raise mismatch.within(len(items)) from None
    return items


def _encode_item(
    node: Node,
    member: Value | Part,
    value: object,
    marks: bool,
    data: JsonObject,
    key: str,
) -> object:
    """Encodes any one value of a field, and raises JsonMismatch if its type is wrong.

    If a number's spelling must be kept, it goes into `data["_spelling"]` under `key`.
    """
    if isinstance(member, Part):
        if isinstance(value, member.cls):
            return _encode(value, marks)
    elif not member.is_decimal:
        if isinstance(value, str):
            return "".join(value)  # an exact str, whatever subclass it was
    elif isinstance(value, Decimal):
        if isinstance(value, NotANumber):
            data.setdefault("_spelling", {})[key] = value.spelling
            return "NaN"
        if marks and isinstance(value, Spelled) and value.mark:
            spelling = value.spelling.replace(".", value.mark)
            data.setdefault("_spelling", {})[key] = spelling
        if is_writable(value):
            return spelling_of(value)
    raise JsonMismatch(wrong_type(node, member, value).message)


def node_to_dict(
    node: Node, leftovers: Leftovers | None, marks: bool = False
) -> JsonObject:
    """Returns the JSON object for a node and its leftovers. A wrong type raises JsonError.

    With `marks`, it also records the numbers that came with the other decimal mark.
    """
    try:
        with GcPause():
            data = _encode(node, marks)
    except JsonMismatch as mismatch:
        raise mismatch.public() from None
    if leftovers:
        _add_leftovers(node, data, _leftovers_by_segment(node, leftovers))
    return data


def _leftovers_by_segment(root: Node, leftovers: Leftovers) -> dict[int, JsonObject]:
    """Returns the underscore keys that each segment's object needs, by the segment's id."""
    extras: dict[int, JsonObject] = defaultdict(dict)
    for segment in leftovers.placeholders:
        extras[id(segment)]["_missing"] = True
    for s in leftovers.surplus:
        entry = {key: getattr(s, key) for key in _SURPLUS_KEYS}
        extras[id(s.segment)].setdefault("_surplus", []).append(entry)
    for segment, position in leftovers.unreleased:
        extras[id(segment)].setdefault("_unreleased", []).append(position)
    if leftovers.unplaced:
        placeholders = {id(segment) for segment in leftovers.placeholders}
        order = [id(segment) for _, segment in walk(root)]
        present = set(order)
        written = [key for key in order if key not in placeholders]
        for stray in leftovers.unplaced:
            key = id(stray.after)
            if key not in present:  # the segment that it followed has been removed
                key = written[: stray.position][-1]
            followers = extras[key].setdefault("_followed_by", [])
            followers.append(segment_to_json(stray.segment))
    return extras


def _add_leftovers(node: Node, data: JsonObject, extras: dict[int, JsonObject]) -> None:
    """Adds those keys to the objects of the segments in `data`, the JSON of `node`."""
    if isinstance(node, Segment):
        data |= extras.get(id(node), {})
        return
    for part in node._layout.parts:
        if part.attr in data:
            encoded = data[part.attr] if part.max > 1 else [data[part.attr]]
            for child, child_data in zip(items_of(node, part), encoded, strict=True):
                if isinstance(child, Segment | Group):
                    _add_leftovers(child, child_data, extras)


def message_to_dict(message: TypedMessage, marks: bool = False) -> JsonObject:
    return node_to_dict(message, message._kept, marks)
