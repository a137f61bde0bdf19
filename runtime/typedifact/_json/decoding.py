"""Messages from JSON values. Nothing that does not fit is dropped: it is an error."""

from decimal import Decimal
from typing import TypeVar

from .._model.garbage_collection import GcPause
from .._model.layout import Group, Node, Part, Segment, Value, default_value, walk
from .._model.leftovers import Leftovers, Surplus, Unplaced
from .._model.message import TypedMessage
from .._syntax.findings import quote
from .._syntax.numbers import NUMBER, NotANumber, Spelled, from_spelling
from .common import (
    DECIMAL,
    KEPT_KEYS,
    NODE,
    JsonMismatch,
    Object,
    expect,
    plan_of,
    rows_of,
    segment_from_json,
    unknown_key,
)
from .encoding import node_to_dict

N = TypeVar("N", bound=Node)
M = TypeVar("M", bound=TypedMessage)

_FARTHEST = 1 << 20


def number_from(value: object, spelling: object) -> Decimal:
    if isinstance(value, Decimal) and value.is_finite():
        return value
    if not isinstance(value, str):
        raise JsonMismatch('expected a number in a string, such as "12.50"')
    if value == "NaN" and isinstance(spelling, str):
        return NotANumber(spelling)
    if "," in value or not NUMBER.fullmatch(value):
        raise JsonMismatch(f"{quote(value)} is not a number")
    if (
        isinstance(spelling, str)
        and "." in value
        and spelling.replace(",", ".") == value
    ):
        return Spelled(value, "," if "," in spelling else ".")
    return from_spelling(value)


def _decode(cls: type[N], data: object, kept: Leftovers) -> N:
    if not isinstance(data, dict):
        data = expect(data, dict)
    node, found = object.__new__(cls), 0
    for attr, kind, repeats, member in rows_of(cls._layout):
        value = data.get(attr)
        if value is None:
            if repeats:
                value = []
            elif member.required:
                return _decode_incomplete(cls, data, kept, member)
        else:
            found += 1
            try:
                if repeats:
                    value = [
                        _decode_item(member, item, data, kept, n)
                        for n, item in enumerate(expect(value, list))
                    ]
                elif kind == NODE:
                    value = _decode(member.cls, value, kept)
                elif kind == DECIMAL or type(value) is not str:
                    value = _decode_item(member, value, data, kept, None)
            except JsonMismatch as mismatch:
                raise mismatch.within(attr) from None
        setattr(node, attr, value)
    if found < len(data):
        _other_keys(node, data, kept)
    return node


def _decode_incomplete(
    cls: type[N], data: Object, kept: Leftovers, missing: Value | Part
) -> N:
    """Fill in a message's default header; any other missing mandatory field is an error."""
    header = default_value(cls, missing)
    if isinstance(header, Segment):
        node = _decode(cls, data | {missing.attr: node_to_dict(header, None)}, kept)
        setattr(node, missing.attr, header)
        return node
    for key in data:
        if key not in plan_of(cls._layout) and key not in KEPT_KEYS:
            raise unknown_key(key, plan_of(cls._layout))
    raise JsonMismatch(
        f"{missing.id} {missing.name} is mandatory, and is missing", missing.attr
    )


def _decode_item(
    member: Value | Part,
    value: object,
    data: Object,
    kept: Leftovers,
    index: int | None,
) -> object:
    try:
        if isinstance(member, Part):
            return _decode(member.cls, value, kept)
        if not member.is_decimal:
            return expect(value, str)
        spellings = data.get("_spelling")
        key = member.attr if index is None else f"{member.attr}[{index}]"
        return number_from(
            value, spellings.get(key) if isinstance(spellings, dict) else None
        )
    except JsonMismatch as mismatch:
        raise mismatch if index is None else mismatch.within(index) from None


def _position(value: object, least: int, *path: str | int) -> int:
    position = expect(value, int, *path)
    if not least <= position <= _FARTHEST:
        raise JsonMismatch(f"expected a position from {least} to {_FARTHEST}", *path)
    return position


def _other_keys(node: Node, data: Object, kept: Leftovers) -> None:
    plan = plan_of(node._layout)
    for key, value in data.items():
        if key in plan:
            continue
        if key == "_spelling" and not isinstance(node, Group | TypedMessage):
            for name, spelling in expect(value, dict, key).items():
                if str(name).partition("[")[0] not in plan:
                    raise unknown_key(name, plan).within(key)
                expect(spelling, str, key, name)
        elif key not in KEPT_KEYS or not isinstance(node, Segment):
            raise unknown_key(key, plan)
        elif key == "_missing":
            kept.placeholders += [node] if expect(value, bool, key) else []
        else:
            for n, item in enumerate(expect(value, list, key)):
                if key == "_unreleased":
                    kept.unreleased.append((node, _position(item, 1, key, n)))
                elif key == "_followed_by":
                    kept.unplaced.append(
                        Unplaced(segment_from_json(item, key, n), node, 0)
                    )
                else:
                    kept.surplus.append(
                        _surplus(node, expect(item, dict, key, n), key, n)
                    )


def _surplus(segment: Segment, entry: Object, *path: str | int) -> Surplus:
    least = {"element": 0, "repetition": 1, "component": 1}
    for key in entry.keys() - {*least, "value"}:
        raise unknown_key(key, [*least, "value"]).within(*path)
    element, repetition, component = (
        _position(entry.get(k), n, *path, k) for k, n in least.items()
    )
    return Surplus(
        segment,
        element,
        repetition,
        component,
        expect(entry.get("value"), str, *path, "value"),
    )


def node_from_dict(cls: type[N], data: object, kept: Leftovers) -> N:
    """Raises Misfit, so that a caller can add its own part of the path."""
    with GcPause():
        node = _decode(cls, data, kept)
    if kept.unplaced:
        placeholders = {id(segment) for segment in kept.placeholders}
        written = (
            id(segment) for _, segment in walk(node) if id(segment) not in placeholders
        )
        positions = {key: position for position, key in enumerate(written, 1)}
        for stray in kept.unplaced:
            stray.position = positions.get(id(stray.after), 1)
    return node


def decode_message(cls: type[M], data: object) -> M:
    kept = Leftovers()
    message = node_from_dict(cls, data, kept)
    if kept:
        message._kept = kept
    return message


def message_from_dict(cls: type[M], data: object) -> M:
    try:
        return decode_message(cls, data)
    except JsonMismatch as mismatch:
        raise mismatch.public() from None
