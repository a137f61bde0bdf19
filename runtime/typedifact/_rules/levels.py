"""Defines a level: a message or one of its groups, which the fast path handles as a unit."""

from collections.abc import Container
from functools import cache, cached_property
from itertools import compress
from typing import Any, TypeVar

from .._engine.loading import compiled, engine
from .._model.layout import Layout, Node, Segment
from .._syntax.plain import Irregular
from .codes_and_dates import needs_check
from .group_numbers import check_group_number, has_numbered_group
from .table import TableRow, table_of

N = TypeVar("N", bound=Node)

PlacedSegment = tuple[int, TableRow, Segment]
"""A segment's index among those of its message or group, its row, and itself."""

_COMPILED_LAYOUTS: "dict[type, compiled.CompiledLayout]" = {}


class Level:
    """Describes the group in one `row` of a message's table, or without a row the message."""

    def __init__(self, message: Layout, row: TableRow | None) -> None:
        self.message = message
        self.row = row
        self.layout = row.part.cls._layout if row else message
        self.name = row.part.attr if row else "message"
        """The name that its generated functions are named after."""
        self._has_numbered_group = has_numbered_group(self.layout)

    @cached_property
    def rows(self) -> list[TableRow]:
        return self.row.children if self.row else table_of(self.message).rows

    @cached_property
    def compiled_layout(self) -> "compiled.CompiledLayout":
        """Returns the layout in the form that the engine walks."""
        return compiled.CompiledLayout(self.layout, self.rows, _COMPILED_LAYOUTS)

    def segments(self, node: Node) -> list[PlacedSegment]:
        """Returns all segments of a message or group, in wire order.

        The node must have passed the fast path, since the types of its fields are not
        checked.
        """
        if engine.is_on:
            return compiled.collect_segments(self.compiled_layout, node, None, False)
        found: list[PlacedSegment] = []
        _collect_segments(self.rows, node, found)
        return found

    def checked(self, node: N) -> N:
        """Returns a node that has passed the fast path. A wrong UGH or UGT raises Irregular."""
        if self._has_numbered_group:
            for _, row, segment in self.segments(node):
                if any(check_group_number(row, segment)):
                    raise Irregular
        return node

    def segments_to_check(
        self, node: Node, ids: Container[int] = (), codes_and_dates: bool = True
    ) -> list[PlacedSegment]:
        """Returns those of `segments` whose `id()` is in `ids`.

        With `codes_and_dates`, it also returns those in which a code, date or quantity may be
        wrong.
        """
        if engine.is_on:
            return compiled.collect_segments(
                self.compiled_layout, node, ids, codes_and_dates
            )
        return [
            placed
            for placed in self.segments(node)
            if id(placed[2]) in ids or (codes_and_dates and needs_check(placed[2]))
        ]


def _collect_segments(
    rows: list[TableRow], node: Node, found: list[PlacedSegment]
) -> None:
    """Appends a node's segments to `found`, and skips its empty fields."""
    values: tuple[Any, ...] = node._layout.fields_of(node)
    for row, value in compress(zip(rows, values), values):
        for item in value if row.part.max > 1 else (value,):
            if row.children:
                _collect_segments(row.children, item, found)
            else:
                found.append((len(found), row, item))


@cache
def level_of(message: Layout, row: TableRow | None = None) -> Level:
    """Returns the one shared Level for a message, or for one of its groups."""
    return Level(message, row)
