"""Lets the careful path hand the valid groups between two faults to the fast path."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from .._model.garbage_collection import GcPause
from .._model.layout import Group, Layout
from .._rules.levels import Level, level_of
from .._rules.placing import Placer
from .._rules.table import Move, TableRow, table_of
from .._scanning.blocks import LocatedSegment, SegmentRange
from .dispatch import RangeParser


class ValidGroups(NamedTuple):
    """Consecutive occurrences of one group, valid except perhaps for codes and dates."""

    level: Level
    groups: list[Group]
    starts: list[int]
    """The index of each one's first segment in the range, then that of what follows."""
    parser: RangeParser


Step = tuple[Move | None, LocatedSegment | ValidGroups | None]
"""A move in the message's table, and what it leads to. A segment without a place has no move."""


class SegmentCursor:
    """Pairs a message's segments with their moves, taking valid groups whole."""

    def __init__(self, message: Layout, may_take: Callable[[TableRow], bool]) -> None:
        """`may_take` says whether the fast path may read the group of a row."""
        self._message = message
        self._may_take = may_take
        self._waiting: deque[RangeParser] = deque()
        """The ranges with segments whose moves are not yet final."""
        self._index = 1
        """The next segment of the first of them."""

    def steps(
        self, ranges: Iterable[SegmentRange], is_whole: Callable[[], bool]
    ) -> Iterator[Step]:
        """Yields the header with no move, then the segments, and last the move to the end."""
        table = table_of(self._message)
        placer = Placer(self._message)
        moves: list[Move | None] = []
        last = ranges[-1] if isinstance(ranges, list) else None
        for number, segments in enumerate(ranges):
            self._waiting.append(parser := RangeParser(segments))
            if not number:
                yield None, parser.located(0)
            moves += placer.feed(table.tags_of(parser.texts[0 if number else 1 : -1]))
            if segments is not last:  # or a group would straddle two batches of moves
                yield from self._pair(moves)
                moves = []
        *moves, end = moves + placer.finish(is_whole())
        yield from self._pair(moves)
        yield end, None

    def _pair(self, moves: list[Move | None]) -> Iterator[Step]:
        """Yields the steps for a batch of final moves."""
        at = 0
        while at < len(moves):
            parser = self._waiting[0]
            if self._index == parser.range.size:
                self._waiting.popleft()
                self._index = 0
                continue
            valid = self._valid_groups(moves, at)
            yield moves[at], valid or parser.located(self._index)
            size = valid.starts[-1] - self._index if valid else 1
            self._index += size
            at += size

    def _valid_groups(self, moves: list[Move | None], at: int) -> ValidGroups | None:
        """Reads on the fast path the groups that start at a move, if there are any."""
        row = (move := moves[at]) and move.opens
        if not row or not self._may_take(row):
            return None
        parser = self._waiting[0]
        offset = self._index - at
        valid = ValidGroups(level_of(self._message, row), [], [self._index], parser)
        ends = _group_ends(moves, at, len(row.chain) - 1, parser.range.size - offset)
        with GcPause():
            for end, group in zip(ends, parser.groups(valid.level, self._index)):
                valid.groups.append(group)
                valid.starts.append(end + offset)
        return valid if valid.groups else None


def _group_ends(
    moves: list[Move | None], at: int, depth: int, limit: int
) -> Iterator[int]:
    """Yields where each occurrence of a group ends, while valid moves fill and leave them."""
    for index in range(at + 1, min(len(moves), limit + 1)):
        move = moves[index]
        if move is None or move.cost:
            break
        if move.depth <= depth:
            yield index
            if move.depth < depth or not move.repeats:
                break
