"""Messages as JSON values."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from itertools import compress
from typing import Any

from .._model.garbage_collection import GcPause
from .._model.layout import Group, Node, Part, Segment, Value, items_of, walk
from .._model.leftovers import Leftovers
from .._model.message import TypedMessage
from .._syntax.numbers import NotANumber, Spelled, is_writable, spelling_of
from .._writing.values import wrong_type
from .common import (
    DECIMAL,
    NODE,
    TEXT,
    JsonField,
    JsonMismatch,
    Object,
    rows_of,
    segment_to_json,
)


def _encode(node: Node, marks: bool) -> Object:
    layout = node._layout
    values: tuple[Any, ...] = layout.fields_of(node)
    fields: Iterable[tuple[JsonField, Any]] = zip(rows_of(layout), values)
    if not layout.values:  # a group: most fields are empty, and none holds a zero
        fields = compress(fields, values)
    data: Object = {}
    for row, value in fields:
        if value is None:
            continue
        attr, kind, repeats, member = row
        try:
            if repeats:
                if not isinstance(value, list):
                    raise JsonMismatch(
                        wrong_type(node, member, value, "a list").message
                    )
                items: list[object] = []
                for item in value:
                    items.append(
                        _encode_item(node, member, item, marks, data, len(items))
                    )
                if items:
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
                data[attr] = _encode_item(node, member, value, marks, data, None)
        except JsonMismatch as mismatch:
            raise mismatch.within(attr) from None
    return data


def _encode_item(
    node: Node,
    member: Value | Part,
    value: object,
    marks: bool,
    data: Object,
    index: int | None,
) -> object:
    try:
        if isinstance(member, Part):
            if isinstance(value, member.cls):
                return _encode(value, marks)
        elif not member.is_decimal:
            if isinstance(value, str):
                return "".join(value)
        elif isinstance(value, Decimal):
            key = member.attr if index is None else f"{member.attr}[{index}]"
            if isinstance(value, NotANumber):
                data.setdefault("_spelling", {})[key] = value.spelling
                return "NaN"
            if marks and isinstance(value, Spelled) and value.mark:
                data.setdefault("_spelling", {})[key] = value.spelling.replace(
                    ".", value.mark
                )
            if is_writable(value):
                return spelling_of(value)
        raise JsonMismatch(wrong_type(node, member, value).message)
    except JsonMismatch as mismatch:
        raise mismatch if index is None else mismatch.within(index) from None


def node_to_dict(node: Node, kept: Leftovers | None, marks: bool = False) -> Object:
    """`marks` also records numbers that came with the other decimal mark."""
    try:
        with GcPause():
            data = _encode(node, marks)
    except JsonMismatch as mismatch:
        raise mismatch.public() from None
    if kept:
        _add_kept(node, data, _kept_by_segment(node, kept))
    return data


def _kept_by_segment(root: Node, kept: Leftovers) -> dict[int, Object]:
    extras: dict[int, Object] = defaultdict(dict)
    for segment in kept.placeholders:
        extras[id(segment)]["_missing"] = True
    for s in kept.surplus:
        entry = {
            "element": s.element,
            "repetition": s.repetition,
            "component": s.component,
            "value": s.value,
        }
        extras[id(s.segment)].setdefault("_surplus", []).append(entry)
    for segment, position in kept.unreleased:
        extras[id(segment)].setdefault("_unreleased", []).append(position)
    if kept.unplaced:
        placeholders = {id(segment) for segment in kept.placeholders}
        order = [id(segment) for _, segment in walk(root)]
        present, written = set(order), [key for key in order if key not in placeholders]
        for stray in kept.unplaced:
            key = (
                id(stray.after)
                if id(stray.after) in present
                else written[: stray.position][-1]
            )
            extras[key].setdefault("_followed_by", []).append(
                segment_to_json(stray.segment)
            )
    return extras


def _add_kept(node: Node, data: Object, extras: dict[int, Object]) -> None:
    if isinstance(node, Segment):
        data |= extras.get(id(node), {})
        return
    for part in node._layout.parts:
        if part.attr in data:
            encoded = data[part.attr] if part.max > 1 else [data[part.attr]]
            for child, child_data in zip(items_of(node, part), encoded, strict=True):
                if isinstance(child, Segment | Group):
                    _add_kept(child, child_data, extras)


def message_to_dict(message: TypedMessage, marks: bool = False) -> Object:
    return node_to_dict(message, message._kept, marks)
