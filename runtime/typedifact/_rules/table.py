"""A message's table as rows, and the moves that lead from each to the next segment's."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

from .._model.layout import Group, Layout, Part, trigger_tag
from .._syntax.plain import COMPONENT, ELEMENT

END = "end"

# An extra repeat is the likeliest fault. A missing trigger invents a group, so it is last.
OVERFLOW_COST, _MISSING_COST, STRAY_COST, _TRIGGER_COST = 900, 1000, 1100, 1200
# A mandatory segment that comes too late has been paid for once, where it was missing.
LATE_COST = 900


class TableRow:
    """A segment or group of the table."""

    def __init__(
        self,
        part: Part,
        parent: "TableRow | None",
        index: int,
        siblings: list["TableRow"],
    ) -> None:
        self.part, self.index, self.siblings = part, index, siblings
        self.chain: tuple[TableRow, ...] = (*parent.chain, self) if parent else (self,)
        self.tag = trigger_tag(part.cls)
        self.children = (
            _rows(part.cls._layout, self) if issubclass(part.cls, Group) else []
        )
        self.first_clean: dict[str, Move] = {}
        """For the tags that `moves` was asked about, the first that costs nothing."""
        self._moves: dict[str, list[Move]] = {}

    def moves(self, tag: str) -> "list[Move]":
        """The ways from this segment to one with that tag, the nearest first."""
        if tag not in self._moves:
            self._moves[tag] = moves = _find_moves(self, tag)
            if clean := next((move for move in moves if not move.cost), None):
                self.first_clean[tag] = clean
        return self._moves[tag]

    @property
    def first_segment(self) -> "TableRow":
        return self.children[0] if self.children else self

    @cached_property
    def path(self) -> str:
        return "/".join(row.part.id for row in self.chain)


def _rows(layout: Layout, parent: TableRow | None) -> list[TableRow]:
    rows: list[TableRow] = []
    rows += [
        TableRow(part, parent, index, rows) for index, part in enumerate(layout.parts)
    ]
    return rows


@dataclass(frozen=True, slots=True)
class Move:
    """One way from a segment's row to the next segment's."""

    target: TableRow | None
    """None for the end of the message."""
    depth: int
    """The level at which the move turns: deeper groups close, and those below it open."""
    repeats: bool
    missing: tuple[TableRow, ...]
    cost: int
    fresh: tuple[int, ...] = ()
    """From that level down, how many more occurrences are allowed after the first."""
    opens: TableRow | None = None
    """The group that it starts by its trigger, if the field has room for that."""
    overflows: bool = False
    """Whether this is the first occurrence past a maximum."""


def still_missing(missing: tuple[TableRow, ...], move: Move) -> tuple[TableRow, ...]:
    """Returns the mandatory segments that the open groups lack after a move."""
    around = move.target.chain[:-1] if move.target else ()
    kept = (row for row in missing if len(row.chain) <= move.depth + 1)
    # A group that repeats is a new one, and what the move skips belongs to the old.
    reach = move.depth + 1 if move.repeats else len(around) + 1
    skipped = (
        row
        for row in move.missing
        if row.index and not row.children and len(row.chain) <= reach
        if row.chain[:-1] == around[: len(row.chain) - 1]
    )
    return (*kept, *skipped)


def _required(rows: list[TableRow]) -> tuple[TableRow, ...]:
    return tuple(row for row in rows if row.part.required)


def _entries(
    row: TableRow, tag: str, depth: int, repeats: bool, skipped: tuple[TableRow, ...]
) -> Iterator[Move]:
    """The moves into `row`: by its own tag, or into a group that lost its trigger."""

    def move(target: TableRow, missing: tuple[TableRow, ...], cost: int) -> Move:
        fresh = tuple(step.part.max - 1 for step in target.chain[depth:])
        has_room = row.part.max > 1 or not repeats
        opens = row if row.children and has_room and not cost else None
        return Move(target, depth, repeats, missing, cost, fresh, opens)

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
    moves, skipped = list[Move](), tuple[TableRow, ...]()
    for depth, level in reversed(list(enumerate(row.chain))):
        if level.index or level.part.max > 1:
            moves += _entries(level, tag, depth, True, skipped)
        for later in level.siblings[level.index + 1 :]:
            moves += _entries(later, tag, depth, False, skipped)
            skipped += _required([later])
    if tag == END:
        moves.append(Move(None, 0, False, skipped, len(skipped) * _MISSING_COST))
    return moves


class Table:
    def __init__(self, layout: Layout) -> None:
        self.rows = _rows(layout, None)
        self.segments = list(self._segments(self.rows))
        self.tags = frozenset(row.tag for row in self.segments)
        self._by_start = {
            tag + separator: tag
            for tag in self.tags
            for separator in ("", ELEMENT, COMPONENT)
        }

    def _segments(self, rows: list[TableRow]) -> Iterator[TableRow]:
        for row in rows:
            yield from self._segments(row.children) if row.children else [row]

    def tags_of(self, texts: list[str]) -> list[str]:
        """Of segments in plain form; "" for one that the table does not have."""
        find = self._by_start.get
        return [find(text[:4], "") for text in texts]


table_of = cache(Table)
