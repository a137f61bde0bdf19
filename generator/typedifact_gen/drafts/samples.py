"""Reads the sample messages, in a form that is the same for every release."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from typedifact import EdifactError, Finding, Group, Message, Segment
from typedifact.guide_support import text_of
from typedifact.tooling import (
    Layout,
    Node,
    Part,
    Reader,
    UnparsedMessage,
    counted,
    errors_in,
    items_of,
    quote,
    trigger_tag,
)
from typedifact.tooling.guides import Position, cells_of

from ..classes.lookup import Classes
from ..inputs import Input, ReadOptions, findings_of


class RowKey(NamedTuple):
    """Names a row of a table, without the group number that changes with each release."""

    tag: str
    section: int
    """How many UNS come before it."""
    nth: int
    """How many rows with its tag come before it in that section."""


@dataclass(slots=True, eq=False)
class Occurrence:
    """Holds a segment of a sample, with the rest of the group that it opens."""

    message: Message
    cells: dict[Position, str]
    rows: "dict[RowKey, list[Occurrence]]"


def read_samples(
    inputs: Sequence[Input], classes: Classes, options: ReadOptions
) -> list[Message]:
    """Returns the messages of all the files, or refuses those that cannot serve."""
    messages = []
    refusals = []
    for item in inputs:
        try:
            messages += _messages_in(item, classes, options)
        except (EdifactError, OSError) as error:
            first = findings_of(error)[0]
            refusals.append(f"{item.name}: {first.message}")
    if refusals:
        raise EdifactError("\n".join(refusals))
    return messages


def _messages_in(item: Input, classes: Classes, options: ReadOptions) -> list[Message]:
    registry = classes.registry(item)
    note = classes.feedback.note
    reader = Reader(item.source, **options)
    messages: list[Message] = []
    findings: list[Finding] = []
    for event in reader.events():
        if isinstance(event, Finding):
            findings.append(event)
        elif isinstance(event, UnparsedMessage):
            message = registry.build(reader, event)
            if not isinstance(message, Message):
                advice = registry.advice(
                    event.identifier,
                    registry.nearest(event.identifier, event.dialect.version),
                )
                raise EdifactError(
                    f"there is no table of {quote(event.identifier)}; {advice}"
                )
            messages.append(message)
            findings += message.findings
    if not messages:
        raise EdifactError("it has no message")
    if errors := errors_in(findings):
        note(
            f"{item.name} has {counted(len(errors), 'error')}, which no guide can allow; `typedifact validate` lists them"
        )
    if other := next((f for f in findings if f.code == "other-release"), None):
        note(f"{item.name}: {other.message}; use the guide with --any-release")
    if any(map(_repeats_an_element, messages)):
        note(f"{item.name} repeats an element; a guide has room only for the first")
    return messages


def _repeats_an_element(message: Message) -> bool:
    return any(
        len(items_of(segment, segment._layout.members[n - 1])) > 1
        for _, segment in message.walk()
        for n in segment._layout.repeatable
    )


def keyed_rows(layout: Layout) -> Iterator[tuple[RowKey, int, Part]]:
    """Yields the rows after a header or trigger, each with its key and index."""
    section = 0
    seen = Counter[str]()
    for index, part in enumerate(layout.parts[1:], 1):
        tag = trigger_tag(part.cls)
        yield RowKey(tag, section, seen[tag]), index, part
        seen[tag] += 1
        if tag == "UNS":
            section += 1
            seen.clear()


def occurrence_of(message: Message) -> Occurrence:
    """Returns a message as the occurrence of its header."""
    absent = set(map(id, message._kept.placeholders if message._kept else ()))
    rows_of: dict[Layout, list[tuple[RowKey, int, Part]]] = {}

    def visit(node: Node) -> Occurrence | None:
        if isinstance(node, Segment):
            is_real = id(node) not in absent
            cells = {at: text_of(value) for at, value in cells_of(node).items()}
            return Occurrence(message, cells, {}) if is_real else None
        layout = node._layout
        found = visit(_nodes(node, layout.parts[0])[0])
        if found is None:
            return None
        if layout not in rows_of:
            rows_of[layout] = list(keyed_rows(layout))
        for key, _, part in rows_of[layout]:
            if own := list(filter(None, map(visit, _nodes(node, part)))):
                found.rows[key] = own
        return found

    return visit(message) or Occurrence(message, {}, {})


def _nodes(node: Node, part: Part) -> list[Node]:
    return [item for item in items_of(node, part) if isinstance(item, Node)]


def is_group(part: Part) -> bool:
    return issubclass(part.cls, Group)
