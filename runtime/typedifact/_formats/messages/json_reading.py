"""Builds messages from JSON values. A value that does not fit is an error, never dropped."""

from decimal import Decimal
from functools import cache
from typing import TypeVar

from ..._model.garbage_collection import GcPause
from ..._model.layout import (
    Group,
    Layout,
    Node,
    Part,
    Segment,
    Value,
    default_value,
    walk,
)
from ..._model.leftovers import Leftovers, Surplus, Unplaced
from ..._model.message_data import TypedMessage
from ..._syntax.findings import quote
from ..._syntax.numbers import NUMBER, NotANumber, Spelled, from_spelling
from .json_values import (
    DECIMAL,
    LEFTOVER_KEYS,
    NODE,
    JsonMismatch,
    JsonObject,
    expect,
    json_fields,
    segment_from_json,
    unknown_key,
)
from .json_writing import node_to_dict

N = TypeVar("N", bound=Node)
M = TypeVar("M", bound=TypedMessage)

_MAX_POSITION = 1 << 20


def number_from(value: object, spelling: object) -> Decimal:
    """Reads a number from its JSON string, and its entry in `_spelling` if it has one.

    That entry holds the text of a NaN, or the number with the decimal mark that it came
    with.
    """
    if isinstance(value, Decimal) and value.is_finite():
        return value
    if not isinstance(value, str):
        raise JsonMismatch('expected a number in a string, such as "12.50"')
    if value == "NaN" and isinstance(spelling, str):
        return NotANumber(spelling)
    if "," in value or not NUMBER.fullmatch(value):
        raise JsonMismatch(f"{quote(value)} is not a number")
    if isinstance(spelling, str) and "." in value:
        mark = "," if "," in spelling else "."
        if spelling.replace(",", ".") == value:
            return Spelled(value, mark)
    return from_spelling(value)


@cache
def _field_names(layout: Layout) -> frozenset[str]:
    return frozenset(member.attr for member in layout.members)


def _decode(cls: type[N], data: object, leftovers: Leftovers) -> N:
    """Builds a message, group, segment or composite from a JSON object."""
    if not isinstance(data, dict):
        data = expect(data, dict)
    node = object.__new__(cls)
    found = 0
    for attr, kind, repeats, member in json_fields(cls._layout):
        value = data.get(attr)
        if value is None:
            if repeats:
                value = []
            elif member.required:
                return _decode_incomplete(cls, data, leftovers, member)
        else:
            found += 1
            try:
                if repeats:
                    value = [
                        _decode_item(member, item, data, leftovers, n)
                        for n, item in enumerate(expect(value, list))
                    ]
                elif kind == NODE:
                    value = _decode(member.cls, value, leftovers)
                elif kind == DECIMAL or type(value) is not str:
                    value = _decode_item(member, value, data, leftovers, None)
            except JsonMismatch as mismatch:
                raise mismatch.within(attr) from None
        setattr(node, attr, value)
    if found < len(data):
        _decode_other_keys(node, data, leftovers)
    return node


def _decode_incomplete(
    cls: type[N], data: JsonObject, leftovers: Leftovers, missing: Value | Part
) -> N:
    """Handles a missing mandatory field: a header gets its default, and any other raises."""
    header = default_value(cls, missing)
    if isinstance(header, Segment):
        complete = data | {missing.attr: node_to_dict(header, None)}
        node = _decode(cls, complete, leftovers)
        setattr(node, missing.attr, header)
        return node
    names = _field_names(cls._layout)
    for key in data:  # a misspelt key is the likelier fault
        if key not in names and key not in LEFTOVER_KEYS:
            raise unknown_key(key, names)
    message = f"{missing.id} {missing.name} is mandatory, and is missing"
    raise JsonMismatch(message, missing.attr)


def _decode_item(
    member: Value | Part,
    value: object,
    data: JsonObject,
    leftovers: Leftovers,
    index: int | None,
) -> object:
    """Decodes the value of a field, or with `index` one item of a field that repeats."""
    try:
        if isinstance(member, Part):
            return _decode(member.cls, value, leftovers)
        if not member.is_decimal:
            return expect(value, str)
        spellings = data.get("_spelling")
        key = member.attr if index is None else f"{member.attr}[{index}]"
        spelling = spellings.get(key) if isinstance(spellings, dict) else None
        return number_from(value, spelling)
    except JsonMismatch as mismatch:
        raise mismatch if index is None else mismatch.within(index) from None


def _position(value: object, minimum: int, *path: str | int) -> int:
    """Returns the value if it is a whole number that can be a position in a segment."""
    position = expect(value, int, *path)
    if not minimum <= position <= _MAX_POSITION:
        message = f"expected a position from {minimum} to {_MAX_POSITION}"
        raise JsonMismatch(message, *path)
    return position


def _decode_other_keys(node: Node, data: JsonObject, leftovers: Leftovers) -> None:
    """Takes leftovers and checks spellings, and refuses any other key that is not a field."""
    names = _field_names(node._layout)
    for key, value in data.items():
        if key in names:
            continue
        if key == "_spelling" and not isinstance(node, Group | TypedMessage):
            for name, spelling in expect(value, dict, key).items():
                if str(name).partition("[")[0] not in names:
                    raise unknown_key(name, names).within(key)
                expect(spelling, str, key, name)
        elif key in LEFTOVER_KEYS and isinstance(node, Segment):
            _decode_leftovers(node, key, value, leftovers)
        else:
            raise unknown_key(key, names)


def _decode_leftovers(
    segment: Segment, key: str, value: object, leftovers: Leftovers
) -> None:
    """Adds what one of a segment's underscore keys holds to the leftovers."""
    if key == "_missing":
        leftovers.placeholders += [segment] if expect(value, bool, key) else []
        return
    for n, item in enumerate(expect(value, list, key)):
        if key == "_unreleased":
            leftovers.unreleased.append((segment, _position(item, 1, key, n)))
        elif key == "_followed_by":
            stray = segment_from_json(item, key, n)
            leftovers.unplaced.append(Unplaced(stray, after=segment, position=0))
        else:
            leftovers.surplus.append(_surplus(segment, item, key, n))


def _surplus(segment: Segment, data: object, *path: str | int) -> Surplus:
    """Reads one entry of a segment's `_surplus`."""
    entry = expect(data, dict, *path)
    minimums = {"element": 0, "repetition": 1, "component": 1}
    for key in entry.keys() - {*minimums, "value"}:
        raise unknown_key(key, [*minimums, "value"]).within(*path)
    place = {k: _position(entry.get(k), n, *path, k) for k, n in minimums.items()}
    value = expect(entry.get("value"), str, *path, "value")
    return Surplus(segment, value=value, **place)


def node_from_dict(cls: type[N], data: object, leftovers: Leftovers) -> N:
    """Builds a node from a JSON object, and adds what has no field to `leftovers`.

    It raises JsonMismatch, so that a caller can add its own part of the path.
    """
    with GcPause():
        node = _decode(cls, data, leftovers)
    if leftovers.unplaced:
        placeholders = {id(segment) for segment in leftovers.placeholders}
        written = (id(s) for _, s in walk(node) if id(s) not in placeholders)
        positions = {key: position for position, key in enumerate(written, 1)}
        for stray in leftovers.unplaced:
            stray.position = positions.get(id(stray.after), 1)
    return node


def decode_message(cls: type[M], data: object) -> M:
    """Builds a message with its leftovers. A fault raises JsonMismatch."""
    leftovers = Leftovers()
    message = node_from_dict(cls, data, leftovers)
    if leftovers:
        message._kept = leftovers
    return message


def message_from_dict(cls: type[M], data: object) -> M:
    """Builds a message with its leftovers. A fault raises JsonError."""
    try:
        return decode_message(cls, data)
    except JsonMismatch as mismatch:
        raise mismatch.public() from None
