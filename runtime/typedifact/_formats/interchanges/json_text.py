"""Cuts a file into JSON values: one document, or JSON Lines."""

import io
import json
from collections.abc import Iterator

from ..._syntax.errors import JsonError
from ..._syntax.identifiers import MessageIdentifier
from ..messages.json_values import loads


def values_in(reader: io.BufferedReader) -> Iterator[tuple[str, object]]:
    """Yields each JSON value in a file, with the prefix for its errors, such as `line 3: `.

    If the first line is no value by itself, the whole file is one document.
    """
    encoding = json.detect_encoding(reader.peek(4)[:4])
    try:
        lines = enumerate(io.TextIOWrapper(reader, encoding), 1)
        number, first = next(((n, line) for n, line in lines if line.strip()), (1, ""))
        try:
            value = loads(first)
        except JsonError:
            rest = "".join(line for _, line in lines)
            yield "", loads("\n" * (number - 1) + first + rest)
            return
        is_record = isinstance(value, dict) and "begin" in value
        yield f"line {number}: " if is_record else "", value
        for number, line in lines:
            try:
                if line.strip():
                    yield f"line {number}: ", loads(line)
            except JsonError as error:
                raise JsonError(f"line {number}: {error}") from None
    except UnicodeError:
        raise JsonError(f"not JSON: the bytes are not {encoding}") from None


def types_in(value: object) -> Iterator[str]:
    """Yields the message types that a document or a record names."""
    if isinstance(value, dict):
        if isinstance(value.get("type"), str):
            yield MessageIdentifier.parse(value["type"]).type
        for key in ("interchanges", "contents"):
            if isinstance(value.get(key), list):
                for inner in value[key]:
                    yield from types_in(inner)
