"""Describes a message's segment table as rows, and the moves from one segment to the next.

A move that breaks the table, as by skipping a mandatory segment, has a cost.
`placing.py` uses the costs to choose the likeliest reading of a faulty message.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Self

from .._model.layout import Group, Layout, Part, trigger_tag
from .._syntax.plain import COMPONENT, ELEMENT

END = "end"
"""Stands in place of a tag for the end of the message."""

# The likelier a fault, the less it costs. Assuming a missing trigger invents a group.
OVERFLOW_COST = 900
_MISSING_COST = 1000
STRAY_COST = 1100
_TRIGGER_COST = 1200
# A mandatory segment that comes too late has been paid for once, where it was missing.
LATE_COST = 900


class TableRow:
    """Describes a segment or a group of the table. A group's `tag` is that of its trigger."""

    def __init__(
        self, part: Part, parent: Self | None, index: int, siblings: list["TableRow"]
    ) -> None:
        self.part = part
        self.index = index
        self.siblings = siblings
        self.chain: tuple[TableRow, ...] = (*parent.chain, self) if parent else (self,)
        """The groups around the row, from the outermost, and then the row itself."""
        self.tag = trigger_tag(part.cls)
        is_group = issubclass(part.cls, Group)
        self.children = _rows(part.cls._layout, self) if is_group else []
        self.first_valid: dict[str, Move] = {}
        """The first move that costs nothing, for each tag that `moves` was asked about."""
        self._moves: dict[str, list[Move]] = {}

    def moves(self, tag: str) -> "list[Move]":
        """Returns the moves from this segment to one with that tag, the nearest first."""
        if tag not in self._moves:
            self._moves[tag] = _find_moves(self, tag)
            if valid := [move for move in self._moves[tag] if not move.cost]:
                self.first_valid[tag] = valid[0]
        return self._moves[tag]

    @property
    def first_segment(self) -> "TableRow":
        return self.children[0] if self.children else self

    @cached_property
    def path(self) -> str:
        """Returns the path that findings show, such as `SG25/SG28/PRI`."""
        return "/".join(row.part.id for row in self.chain)


def _rows(layout: Layout, parent: TableRow | None) -> list[TableRow]:
    rows: list[TableRow] = []
    for index, part in enumerate(layout.parts):
        rows.append(TableRow(part, parent, index, siblings=rows))
    return rows


@dataclass(frozen=True, slots=True)
class Move:
    """Describes one way from a segment's row to the next segment's."""

    target: TableRow | None
    """The row of the next segment, or None for the end of the message."""
    depth: int
    """The level at which it turns, from 0. Deeper groups close, and the target's open."""
    repeats: bool
    """Whether it starts a further occurrence of the row at that level."""
    missing: tuple[TableRow, ...]
    """The mandatory rows that it skips."""
    cost: int
    """0 for a valid move. Otherwise it says how unlikely the move's faults are."""
    remaining: tuple[int, ...] = ()
    """For each level from `depth` down, how many occurrences may follow the first."""
    opens: TableRow | None = None
    """The group that it starts by its trigger, if the field has room for that."""
    overflows: bool = False
    """Whether this is the first occurrence past a maximum."""


def still_missing(missing: tuple[TableRow, ...], move: Move) -> tuple[TableRow, ...]:
    """Returns the mandatory segments that the open groups lack after a move."""
    around = move.target.chain[:-1] if move.target else ()
    earlier = (row for row in missing if len(row.chain) <= move.depth + 1)
    # A group that repeats is a new one, and what the move skips belongs to the old.
    reach = move.depth + 1 if move.repeats else len(around) + 1
    skipped = (
        row
        for row in move.missing
        if row.index and not row.children and len(row.chain) <= reach
        if row.chain[:-1] == around[: len(row.chain) - 1]
    )
    return (*earlier, *skipped)


def _required(rows: list[TableRow]) -> tuple[TableRow, ...]:
    return tuple(row for row in rows if row.part.required)


def _moves_into(
    row: TableRow, tag: str, depth: int, skipped: tuple[TableRow, ...], *, repeats: bool
) -> Iterator[Move]:
    """Yields the move into a row for a tag, if there is one.

    The tag is the row's own, or that of a later segment in a group whose trigger is
    missing. `skipped` holds the mandatory rows that were passed on the way.
    """

    def move(target: TableRow, missing: tuple[TableRow, ...], cost: int) -> Move:
        remaining = tuple(step.part.max - 1 for step in target.chain[depth:])
        has_room = row.part.max > 1 or not repeats
        opens = row if row.children and has_room and not cost else None
        return Move(target, depth, repeats, missing, cost, remaining, opens)

    cost = len(skipped) * _MISSING_COST
    if row.tag == tag:
        yield move(row.first_segment, skipped, cost)
    elif not (repeats and row.part.max == 1):
        for child in row.children[1:]:
            if child.tag == tag:
                inner = _required(row.children[: child.index])
                extra = _TRIGGER_COST + (len(inner) - 1) * _MISSING_COST
                yield move(child.first_segment, skipped + inner, cost + extra)
                break


def _find_moves(row: TableRow, tag: str) -> list[Move]:
    """Lists the moves from a row for a tag, from the innermost group outwards."""
    moves: list[Move] = []
    skipped: tuple[TableRow, ...] = ()
    for depth, level in reversed(list(enumerate(row.chain))):
        if level.index or level.part.max > 1:
            moves += _moves_into(level, tag, depth, skipped, repeats=True)
        for later in level.siblings[level.index + 1 :]:
            moves += _moves_into(later, tag, depth, skipped, repeats=False)
            skipped += _required([later])
    if tag == END:
        moves.append(Move(None, 0, False, skipped, len(skipped) * _MISSING_COST))
    return moves


class Table:
    """Holds a message's top-level rows, the rows of all its segments, and their tags."""

    def __init__(self, layout: Layout) -> None:
        self.rows = _rows(layout, None)
        self.segments = list(self._segments(self.rows))
        self.tags = frozenset(row.tag for row in self.segments)
        ends = ("", ELEMENT, COMPONENT)
        self._by_start = {tag + end: tag for tag in self.tags for end in ends}

    def _segments(self, rows: list[TableRow]) -> Iterator[TableRow]:
        for row in rows:
            yield from self._segments(row.children) if row.children else [row]

    def tags_of(self, texts: list[str]) -> list[str]:
        """Returns the tag of each segment in plain form, or "" if the table lacks that tag."""
        find = self._by_start.get
        return [find(text[:4], "") for text in texts]


table_of = cache(Table)
