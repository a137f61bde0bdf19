"""Lets the careful reader pass over the sound groups between faults on the fast path."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from .._model.garbage_collection import GcPause
from .._model.layout import Group, Layout
from .._rules.levels import Level, level_of
from .._rules.placing import Placer
from .._rules.table import Move, TableRow, table_of
from .._scanning.blocks import LocatedSegment, SegmentRange
from .dispatch import QuickRun


class ValidGroups(NamedTuple):
    """Occurrences of one group, in which nothing is wrong but perhaps a meaning."""

    level: Level
    groups: list[Group]
    starts: list[int]
    """For each, its index in the run; and last, that of what follows them."""
    run: QuickRun


class SegmentCursor:
    """The segments that follow a header, each with its move: one at a time, or in leaps."""

    def __init__(self, message: Layout, may_leap: Callable[[TableRow], bool]) -> None:
        self._message, self._may_leap = message, may_leap
        self._waiting: deque[QuickRun] = deque()
        """The runs with segments whose moves are not yet final."""
        self._index = 1
        """The next segment of the first of them."""

    def steps(
        self, runs: Iterable[SegmentRange], is_whole: Callable[[], bool]
    ) -> Iterator[tuple[Move | None, LocatedSegment | ValidGroups | None]]:
        """The header comes first, with no move; last comes the move to the end."""
        table, placer = table_of(self._message), Placer(self._message)
        moves: list[Move | None] = []
        last = runs[-1] if isinstance(runs, list) else None
        for number, run in enumerate(runs):
            self._waiting.append(quick := QuickRun(run))
            if not number:
                yield None, quick.located(0)
            moves += placer.feed(table.tags_of(quick.texts[0 if number else 1 : -1]))
            if run is not last:  # or else a group would straddle two lots of moves
                yield from self._pair(moves)
                moves = []
        *moves, end = moves + placer.finish(is_whole())
        yield from self._pair(moves)
        yield end, None

    def _pair(
        self, moves: list[Move | None]
    ) -> Iterator[tuple[Move | None, LocatedSegment | ValidGroups]]:
        at = 0
        while at < len(moves):
            run, move = self._waiting[0], moves[at]
            if self._index == run.size:
                self._waiting.popleft()
                self._index = 0
                continue
            leap = self._leap(move.opens, moves, at) if move and move.opens else None
            yield move, leap or run.located(self._index)
            size = leap.starts[-1] - self._index if leap else 1
            self._index += size
            at += size

    def _leap(
        self, row: TableRow, moves: list[Move | None], at: int
    ) -> ValidGroups | None:
        if not self._may_leap(row):
            return None
        run, offset = self._waiting[0], self._index - at
        level, groups, starts = level_of(self._message, row), [], [self._index]
        ends = _clean_ends(moves, at, len(row.chain) - 1, run.size - offset)
        with GcPause():
            for end, group in zip(ends, run.groups(level, self._index)):
                groups.append(group)
                starts.append(end + offset)
        return ValidGroups(level, groups, starts, run) if groups else None


def _clean_ends(
    moves: list[Move | None], at: int, depth: int, limit: int
) -> Iterator[int]:
    """Where each occurrence of a group ends, for as long as clean moves fill and leave them."""
    for index in range(at + 1, min(len(moves), limit + 1)):
        move = moves[index]
        if move is None or move.cost:
            break
        if move.depth <= depth:
            yield index
            if move.depth < depth or not move.repeats:
                break
