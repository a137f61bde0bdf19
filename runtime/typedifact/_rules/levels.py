"""A message or one of its groups, as a unit that the fast path takes whole or not at all."""

from collections.abc import Container
from functools import cache, cached_property
from itertools import compress
from typing import Any

from .._engine.loading import compiled, engine
from .._model.layout import Layout, Node, Segment
from .codes_and_dates import is_doubtful
from .table import TableRow, table_of

PlacedSegment = tuple[int, TableRow, Segment]
"""A segment with its row, and how many came before it in its level."""

_SHAPES: "dict[type, compiled.CompiledLayout]" = {}


class Level:
    def __init__(self, message: Layout, row: TableRow | None) -> None:
        self.message, self.row = message, row
        self.layout = row.part.cls._layout if row else message
        self.name = row.part.attr if row else "message"
        """What its generated functions are named after."""

    @cached_property
    def rows(self) -> list[TableRow]:
        return self.row.children if self.row else table_of(self.message).rows

    @cached_property
    def shape(self) -> "compiled.CompiledLayout":
        return compiled.CompiledLayout(self.layout, self.rows, _SHAPES)

    def segments(self, node: Node) -> list[PlacedSegment]:
        """Of a node that the fast path took."""
        if engine.is_on:
            return compiled.collect_segments(self.shape, node, None, False)
        found: list[PlacedSegment] = []
        _visit(self.rows, node, found)
        return found

    def segments_to_check(
        self, node: Node, ids: Container[int] = (), meaning: bool = True
    ) -> list[PlacedSegment]:
        """Only the segments with these ids, and those whose `meaning` needs a check."""
        if engine.is_on:
            return compiled.collect_segments(self.shape, node, ids, meaning)
        return [
            one
            for one in self.segments(node)
            if id(one[2]) in ids or (meaning and is_doubtful(one[2]))
        ]


def _visit(rows: list[TableRow], node: Node, found: list[PlacedSegment]) -> None:
    values: tuple[Any, ...] = node._layout.fields_of(node)
    for row, value in compress(zip(rows, values), values):
        for item in value if row.part.max > 1 else (value,):
            if row.children:
                _visit(row.children, item, found)
            else:
                found.append((len(found), row, item))


@cache
def level_of(message: Layout, row: TableRow | None = None) -> Level:
    return Level(message, row)
