"""Holds what writing and reading JSON share.

Keys are field names. The leftovers of lenient reading go under keys that start with an
underscore, inside the segment or composite that they belong to.
"""

import json
from collections import Counter
from collections.abc import Iterable
from functools import cache
from typing import Any, TypeVar

from ..._model.garbage_collection import GcPause
from ..._model.layout import Layout, Part
from ..._syntax.errors import JsonError
from ..._syntax.findings import printable, quote
from ..._syntax.raw import RawSegment

T = TypeVar("T")

JsonObject = dict[str, Any]
JsonField = tuple[str, int, bool, Any]
"""A field's name, its kind (TEXT, DECIMAL or NODE), whether it repeats, and its member."""
LEFTOVER_KEYS = ("_missing", "_surplus", "_unreleased", "_followed_by", "_spelling")

TEXT, DECIMAL, NODE = range(3)

_TYPE_NAMES: dict[type, str] = {dict: "an object", list: "a list", str: "a string"}
_TYPE_NAMES |= {bool: "true or false", int: "a number", float: "a number"}


class JsonMismatch(Exception):
    """Says that a JSON value does not fit the model. It gathers its path on the way up."""

    def __init__(self, message: str, *path: str | int) -> None:
        self.message = message
        self.path = list(path)

    def within(self, *steps: str | int) -> "JsonMismatch":
        """Puts keys or indexes in front of the path, and returns the same exception."""
        self.path[:0] = steps
        return self

    def public(self) -> JsonError:
        """Returns the JsonError that the caller sees, whose text starts with the path."""
        steps = (f"[{s}]" if isinstance(s, int) else f".{s[:80]}" for s in self.path)
        path = "".join(steps).removeprefix(".") or "the top level"
        return JsonError(printable(f"{path}: {self.message}"))


def _without_duplicates(pairs: list[tuple[str, object]]) -> JsonObject:
    """Builds a JSON object, and refuses a repeated key, which `json` would silently drop."""
    data = dict(pairs)
    if len(data) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"an object has the key {quote(key)} twice")
    return data


def loads(text: str | bytes | bytearray, **options: Any) -> Any:
    """Parses JSON text, which may start with a byte-order mark. A fault raises JsonError."""
    if not options.get("object_hook"):
        options.setdefault("object_pairs_hook", _without_duplicates)
    text = text.removeprefix("\ufeff") if isinstance(text, str) else text
    try:
        with GcPause():
            return json.loads(text, **options)
    except (ValueError, RecursionError) as error:
        raise JsonError(f"not JSON: {error}") from None


def json_text(value: object, indent: int | None = None) -> str:
    """Returns JSON text, compact unless indented, and without what a terminal would act on."""
    text = json.dumps(value, indent=indent, separators=None if indent else (",", ":"))
    return text.replace("\x7f", "\\u007f")


def expect(value: object, kind: type[T], *path: str | int) -> T:
    """Returns the value if it has this type, and otherwise raises JsonMismatch with `path`."""
    if not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
        wanted = "a whole number" if kind is int else _TYPE_NAMES[kind]
        other = "null" if value is None else type(value).__name__
        given = _TYPE_NAMES.get(type(value), other)
        raise JsonMismatch(f"expected {wanted}, not {given}", *path)
    return value


def unknown_key(key: object, known: Iterable[str]) -> JsonMismatch:
    """Returns the exception for an unknown key, which suggests the closest known one."""
    from difflib import get_close_matches

    close = get_close_matches(str(key), list(known), 1)
    hint = f"; did you mean {close[0]}?" if close else ""
    return JsonMismatch(f"unknown key{hint}", str(key))


def segment_to_json(segment: RawSegment) -> list[object]:
    """Returns a raw segment as a list: the tag, and then each element's components.

    A repeated element becomes `{"repeats": [...]}`.
    """
    head = [segment.tag, *segment.nesting] if segment.nesting else segment.tag
    data: list[object] = [head]
    for index, first in enumerate(segment.elements):
        others = segment.repeats.get(index)
        data.append(first if others is None else {"repeats": [first, *others]})
    return data


def _strings(data: object, *path: str | int) -> list[str]:
    values = expect(data, list, *path)
    return [expect(value, str, *path, n) for n, value in enumerate(values)]


def segment_from_json(data: object, *path: str | int) -> RawSegment:
    """Reads a raw segment in the form that `segment_to_json` gives."""
    head, *elements = expect(data, list, *path) or [None]
    if head and isinstance(head, list):
        tag, *nesting = _strings(head, *path, 0)
        segment = RawSegment(tag, nesting=nesting)
    else:
        segment = RawSegment(expect(head, str, *path, 0))
    for index, element in enumerate(elements):
        is_repeated = isinstance(element, dict) and list(element) == ["repeats"]
        if is_repeated and element["repeats"]:
            where = (*path, index + 1, "repeats")
            occurrences = enumerate(expect(element["repeats"], list, *where))
            first, *others = [_strings(one, *where, n) for n, one in occurrences]
            segment.repeats[index] = others
        else:
            first = _strings(element, *path, index + 1)
        segment.elements.append(first)
    return segment


@cache
def json_fields(layout: Layout) -> tuple[JsonField, ...]:
    """Returns what the encoder and the decoder need to know of each field of a class."""
    fields = []
    for m in layout.members:
        kind = NODE if isinstance(m, Part) else DECIMAL if m.is_decimal else TEXT
        fields.append((m.attr, kind, m.max > 1, m))
    return tuple(fields)


def expect_keys(value: object, keys: set[str]) -> JsonObject:
    """Returns the value if it is an object with no other keys than these, and otherwise raises."""
    data: JsonObject = expect(value, dict)
    for key in data:
        if key not in keys:
            raise unknown_key(key, keys)
    return data
