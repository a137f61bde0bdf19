"""Reads a file of JSON values, and turns those of a guide back into messages."""

import sys
from collections.abc import Iterator, Sequence

from typedifact import GuideMessage, JsonError
from typedifact.tooling import Policy
from typedifact.tooling.formats import types_in, values_in
from typedifact.tooling.guides import GuideWriter

from ..inputs import Input


def json_values(item: Input) -> Iterator[tuple[str, object]]:
    """Yields each JSON value in a file, after the text that locates it in an error."""
    with open(item.path or sys.stdin.fileno(), "rb", closefd=bool(item.path)) as file:
        yield from values_in(file)


def json_message_types(item: Input) -> Iterator[str]:
    for _, value in json_values(item):
        yield from types_in(value)


def guided_messages(
    item: Input, guides: list[type[GuideMessage]], release: str | None, policy: Policy
) -> Iterator[str]:
    """Yields a bare message for each value, numbered from 1: a guide's JSON has no envelope."""
    for number, (place, value) in enumerate(json_values(item), 1):
        written = GuideWriter(_object_from(value, guides, place), release, str(number))
        yield written.message(True, policy).serialize(strict=False)


def _object_from(
    value: object, guides: Sequence[type[GuideMessage]], place: str
) -> GuideMessage:
    """Makes an object of the one class that the value fits, since JSON names no class."""
    if not isinstance(value, dict):
        raise JsonError(f"{place}expected a JSON object with a message's fields")
    fitting = []
    refusals = []
    for cls in guides:
        try:
            fitting.append(cls.from_dict(value))
        except JsonError as refusal:
            refusals.append(f"as {cls.__name__}: {refusal}")
    if not fitting:
        raise JsonError(place + "; ".join(refusals))
    if len(fitting) > 1:
        names = " and ".join(type(item).__name__ for item in fitting)
        raise JsonError(f"{place}this fits {names}; choose with --name")
    return fitting[0]
