"""Finds the names that a guide's code lists give to the values in a message."""

from collections.abc import Iterator

from .._messages.message import Message
from .._model.layout import Node, items_of
from .binding import BoundLevel, BoundLine, bound
from .data import GuideData, generated_for
from .kinds import text_of
from .patterns import Position
from .segment_values import Values, first_segment
from .variants import assign

CodeNames = tuple[tuple[Position, str], ...]
"""Each position in a segment whose code the guide names, with that name."""


def code_names(cls: type[GuideData], message: Message) -> dict[int, CodeNames]:
    """Returns the names for each segment that has any, by the segment's `id`."""
    guide = generated_for(cls).guide
    level = bound(guide, guide.nearest_table(message.identifier), message._layout)
    if not any(f.kind.names for line in level.all_lines() for f in line.fields):
        return {}
    return dict(_in_level(level, message))


def _in_level(level: BoundLevel, node: Node) -> Iterator[tuple[int, CodeNames]]:
    for row in level.rows:
        items = [item for item in items_of(node, row.part) if isinstance(item, Node)]
        segments = [row.values.of(first_segment(item)) for item in items]
        for item, values, line in zip(items, segments, assign(row, segments)):
            if line and (names := tuple(_in_segment(line, values))):
                yield id(first_segment(item)), names
            if line and line.level:
                yield from _in_level(line.level, item)


def _in_segment(line: BoundLine, values: Values) -> Iterator[tuple[Position, str]]:
    for field in line.fields:
        raw = values[line.row.values.index[field.at]]
        if raw is not None and (name := field.kind.names.get(text_of(raw))):
            yield field.at, name
