"""Places a stream of tags in a message's table, and repairs the reading after a fault.

A segment goes to the first place that fits: the same row again, a later row of its
group, a new occurrence of that group, and then the same one level out. When none fits,
the cheapest explanation of the segments around the fault is searched for, so that one
stray or missing segment stays one finding.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

from .._model.layout import Layout
from .table import (
    END,
    LATE_COST,
    OVERFLOW_COST,
    STRAY_COST,
    Move,
    TableRow,
    still_missing,
    table_of,
)

_BEHIND, _AHEAD, _AHEAD_IN_NOISE, _BEAM = 16, 12, 2, 16
_HOPELESS = 2500

State = tuple[TableRow, tuple[int, ...]]
"""A row, and at each level how many more occurrences are allowed; negative once exceeded."""

Moves = tuple[Move | None, ...]
"""None for a segment that has no place."""


def _after(state: State, move: Move | None) -> State:
    if move is None:
        return state
    (row, left), depth = state, move.depth
    if move.repeats:
        count = max(left[depth] - 1, -1)
        return move.target or row, (*left[:depth], count, *move.fresh[1:])
    return move.target or row, left[:depth] + move.fresh


def _clean_move(state: State, tag: str) -> Move | None:
    (row, left), reported = state, None
    for move in row.moves(tag):
        if not move.cost:
            if not move.repeats or left[move.depth] > 0:
                return move
            if left[move.depth] < 0:
                reported = reported or move
    return reported


def _faulty_moves(state: State, tag: str) -> Iterator[Move]:
    row, left = state
    for move in row.moves(tag):
        if move.repeats and left[move.depth] == 0:
            yield replace(
                move, cost=move.cost + OVERFLOW_COST, opens=None, overflows=True
            )
        elif move.cost:
            yield move


def _options(
    state: State, missing: tuple[TableRow, ...], tag: str, index: int
) -> Iterator[tuple[Move | None, int]]:
    """Yields each way to take a tag, with its cost. Of equal faults, the later is cheaper."""
    clean = _clean_move(state, tag)
    if clean or not tag:
        yield clean, 0
    for move in _faulty_moves(state, tag):
        yield move, move.cost - index
    if tag and tag != END:
        is_late = any(row.tag == tag for row in missing)
        yield None, (LATE_COST if is_late else STRAY_COST) - index


@lru_cache(maxsize=1024)
def _repair(start: State, missed: tuple[TableRow, ...], tags: tuple[str, ...]) -> Moves:
    """Finds the cheapest moves for `tags`. `missed` is what the open groups lack so far."""
    paths: dict[tuple[State, tuple[TableRow, ...]], tuple[int, Moves]]
    paths = {(start, missed): (0, ())}
    for index, tag in enumerate(tags):
        reached: dict[tuple[State, tuple[TableRow, ...]], tuple[int, Moves]] = {}
        for (state, missing), (cost, path) in paths.items():
            for option, extra in _options(state, missing, tag, index):
                after = _after(state, option), _missing_after(missing, [option])
                if after not in reached or cost + extra < reached[after][0]:
                    reached[after] = cost + extra, (*path, option)
        ranked = sorted(reached.items(), key=lambda item: item[1][0])[:_BEAM]
        paths = {
            key: way for key, way in ranked if way[0] <= ranked[0][1][0] + _HOPELESS
        }
    return next(iter(paths.values()))[1]


def _missing_after(
    missing: tuple[TableRow, ...], moves: Iterable[Move | None]
) -> tuple[TableRow, ...]:
    for move in moves:
        if move and (missing or move.missing):
            missing = still_missing(missing, move)
    return missing


class Placer:
    """Takes the tags that follow a header, with "" for one that the table does not have.

    It holds back the latest moves, since a fault that follows may revise them.
    """

    def __init__(self, message: Layout) -> None:
        self._tags: list[str] = []
        self._moves: list[Move | None] = []
        self._states: list[State] = [(table_of(message).rows[0], (0,))]
        """Before each move, and after the last."""
        self._settled = 0
        """How many of the moves no repair may revise."""
        self._missing: tuple[TableRow, ...] = ()
        """What the open groups lack after those moves."""
        self._seen = 0
        """How many of the tags a repair has looked at."""
        self._noise = 0

    def feed(self, tags: Iterable[str]) -> list[Move | None]:
        """The moves that are now final."""
        self._tags += tags
        self._place(is_last=False)
        count = self._first_open()
        final = self._moves[:count]
        self._settle(count)
        del self._tags[:count], self._moves[:count], self._states[:count]
        self._settled, self._seen = 0, self._seen - count
        return final

    def finish(self, is_whole: bool = True) -> list[Move | None]:
        """The rest, and last the move to the end. A message that was cut off misses nothing more."""
        if is_whole:
            self._tags.append(END)
        self._place(is_last=True)
        if not is_whole:
            row, _ = self._states[-1]
            self._moves.append(replace(row.moves(END)[0], missing=()))
        return self._moves

    def _first_open(self) -> int:
        return max(self._settled, len(self._moves) - _BEHIND)

    def _place(self, is_last: bool) -> None:
        while not self._follow():
            first, fault = self._first_open(), len(self._moves)
            noise = self._noise + 1 if fault - first < 3 else 0
            seen = fault + 1 + (_AHEAD if noise < 8 else _AHEAD_IN_NOISE)
            if seen > len(self._tags) and not is_last:
                return
            self._noise, self._seen = noise, max(self._seen, seen)
            self._revise(first, fault + 1)

    def _follow(self) -> bool:
        """Make clean moves, and say whether they took every tag."""
        tags, moves, states = self._tags, self._moves, self._states
        state = states[-1]
        for index in range(len(moves), len(tags)):
            row, left = state
            move = row.first_clean.get(tags[index])
            if move is not None and not move.repeats:
                # Most moves are such, and a call to `_after` would double their cost.
                state = move.target or row, left[: move.depth] + move.fresh
            else:
                if move is None or left[move.depth] < 1:
                    move = _clean_move(state, tags[index])
                if move is None and tags[index]:
                    return False
                state = _after(state, move)
            moves.append(move)
            states.append(state)
        return True

    def _revise(self, first: int, end: int) -> None:
        self._settle(first)
        del self._moves[first:], self._states[first + 1 :]
        row, left = self._states[first]
        # Counts that the window cannot exhaust are all alike, which lets repairs be cached.
        clipped = tuple(min(count, 2 * _BEHIND) for count in left)
        tags = tuple(self._tags[first : self._seen])
        repaired = _repair((row, clipped), self._missing, tags)
        for move in repaired[: end - first]:
            self._moves.append(move)
            self._states.append(_after(self._states[-1], move))
        self._missing = _missing_after(self._missing, self._moves[first:])
        self._settled = end

    def _settle(self, end: int) -> None:
        """Closes the moves up to `end` to repairs. They are clean, so they miss nothing new."""
        if self._missing:
            clean = self._moves[self._settled : end]
            self._missing = _missing_after(self._missing, clean)


def rows_for(message: Layout, tags: Iterable[str]) -> list[TableRow | None]:
    """Where a reader would put the segments that follow the header; all have tags of the table."""
    placer = Placer(message)
    moves = placer.feed(tags) + placer.finish()
    return [move.target if move else None for move in moves[:-1]]
