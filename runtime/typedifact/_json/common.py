"""What writing and reading JSON share.

Keys are field names. What lenient reading kept goes under keys that start with an
underscore, inside the segment or composite that it belongs to.
"""

import json
from collections import Counter
from collections.abc import Iterable
from functools import cache
from typing import Any, TypeVar

from .._model.garbage_collection import GcPause
from .._model.layout import Layout, Part
from .._syntax.errors import JsonError
from .._syntax.findings import printable, quote
from .._syntax.raw import RawSegment

T = TypeVar("T")

Object = dict[str, Any]
JsonField = tuple[str, int, bool, Any]
KEPT_KEYS = ("_missing", "_surplus", "_unreleased", "_followed_by", "_spelling")

TEXT, DECIMAL, NODE = range(3)


class JsonMismatch(Exception):
    """A JsonError on its way up, gathering its path."""

    def __init__(self, message: str, *path: str | int) -> None:
        self.message, self.path = message, list(path)

    def within(self, *steps: str | int) -> "JsonMismatch":
        self.path[:0] = steps
        return self

    def public(self) -> JsonError:
        path = "".join(
            f"[{step}]" if isinstance(step, int) else f".{step[:80]}"
            for step in self.path
        )
        return JsonError(
            printable(f"{path.removeprefix('.') or 'the top level'}: {self.message}")
        )


def _object(pairs: list[tuple[str, object]]) -> Object:
    """The json module would keep the last of two equal keys, and drop the other."""
    data = dict(pairs)
    if len(data) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"an object has the key {quote(key)} twice")
    return data


def loads(text: str | bytes | bytearray, **options: Any) -> Any:
    if not options.get("object_hook"):
        options.setdefault("object_pairs_hook", _object)
    try:
        with GcPause():
            return json.loads(
                text.removeprefix("\ufeff") if isinstance(text, str) else text,
                **options,
            )
    except (ValueError, RecursionError) as error:
        raise JsonError(f"not JSON: {error}") from None


def json_text(value: object, indent: int | None = None) -> str:
    """Compact unless indented, and free of characters that a terminal would act on."""
    text = json.dumps(value, indent=indent, separators=None if indent else (",", ":"))
    return text.replace("\x7f", "\\u007f")


def expect(value: object, kind: type[T], *path: str | int) -> T:
    if not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
        names = {
            dict: "an object",
            list: "a list",
            str: "a string",
            bool: "true or false",
            int: "a whole number",
        }
        given = (
            "null"
            if value is None
            else (names | {int: "a number", float: "a number"}).get(
                type(value), type(value).__name__
            )
        )
        raise JsonMismatch(f"expected {names[kind]}, not {given}", *path)
    return value


def unknown_key(key: object, known: Iterable[str]) -> JsonMismatch:
    from difflib import get_close_matches

    close = get_close_matches(str(key), list(known), 1)
    return JsonMismatch(
        "unknown key" + (f"; did you mean {close[0]}?" if close else ""), str(key)
    )


def segment_to_json(segment: RawSegment) -> list[object]:
    """The tag, then each element's components; a repeated one as `{"repeats": [...]}`."""
    elements = [
        (
            {"repeats": [first, *segment.repeats[index]]}
            if index in segment.repeats
            else first
        )
        for index, first in enumerate(segment.elements)
    ]
    return [
        [segment.tag, *segment.nesting] if segment.nesting else segment.tag,
        *elements,
    ]


def _strings(data: object, *path: str | int) -> list[str]:
    return [
        expect(value, str, *path, n)
        for n, value in enumerate(expect(data, list, *path))
    ]


def segment_from_json(data: object, *path: str | int) -> RawSegment:
    head, *elements = expect(data, list, *path) or [None]
    tag, *nesting = (
        _strings(head, *path, 0)
        if head and isinstance(head, list)
        else [expect(head, str, *path, 0)]
    )
    segment = RawSegment(tag, nesting=nesting)
    for index, element in enumerate(elements):
        if (
            isinstance(element, dict)
            and list(element) == ["repeats"]
            and element["repeats"]
        ):
            where = (*path, index + 1, "repeats")
            first, *rest = [
                _strings(o, *where, n)
                for n, o in enumerate(expect(element["repeats"], list, *where))
            ]
            segment.repeats[index] = rest
        else:
            first = _strings(element, *path, index + 1)
        segment.elements.append(first)
    return segment


@cache
def plan_of(layout: Layout) -> dict[str, tuple[int, bool, Any]]:
    """By field: what it holds, whether it repeats, and its member."""
    return {
        m.attr: (
            NODE if isinstance(m, Part) else DECIMAL if m.is_decimal else TEXT,
            m.max > 1,
            m,
        )
        for m in layout.members
    }


@cache
def rows_of(layout: Layout) -> tuple[JsonField, ...]:
    return tuple((attr, *entry) for attr, entry in plan_of(layout).items())


def only(value: object, keys: set[str]) -> Object:
    data: Object = expect(value, dict)
    for key in data:
        if key not in keys:
            raise unknown_key(key, keys)
    return data
