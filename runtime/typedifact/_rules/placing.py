"""Places a stream of tags in a message's table, and finds the likeliest reading after a fault.

A segment goes to the first place that fits: the same row again, a later row of its
group, a new occurrence of that group, and then the same one level out. When none fits,
a repair finds the cheapest explanation of the segments around the fault, so that one
stray or missing segment stays one finding. It tries a single fault before it searches.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from operator import itemgetter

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

_BEHIND = 16  # how many moves before a fault a repair may revise
_AHEAD = 12  # how many tags after a fault it considers
_AHEAD_IN_NOISE = 2  # the same after many faults in a row, to bound the time
_BEAM = 16  # how many explanations it follows at once
_HOPELESS = 2500  # it drops an explanation that costs this much more than the best

State = tuple[TableRow, tuple[int, ...]]
"""The current row, and how many more occurrences each level allows; -1 once exceeded."""

Moves = tuple[Move | None, ...]
"""The move of each segment, or None for one that has no place."""

_Missing = tuple[TableRow, ...]
"""The mandatory segments that the open groups lack."""


def _state_after(state: State, move: Move | None) -> State:
    if move is None:
        return state
    row, left = state
    depth = move.depth
    if move.repeats:
        count = max(left[depth] - 1, -1)
        return move.target or row, (*left[:depth], count, *move.remaining[1:])
    return move.target or row, left[:depth] + move.remaining


def _valid_move(state: State, tag: str) -> Move | None:
    """Returns the nearest move for a tag that needs no finding, if there is one.

    Failing that, a row whose maximum is already exceeded may repeat, since that has
    been reported.
    """
    row, left = state
    reported = None
    for move in row.moves(tag):
        if not move.cost:
            if not move.repeats or left[move.depth] > 0:
                return move
            if left[move.depth] < 0:
                reported = reported or move
    return reported


def _faulty_moves(state: State, tag: str) -> Iterator[Move]:
    """Yields the moves for a tag that skip a mandatory row or exceed a maximum."""
    row, left = state
    for move in row.moves(tag):
        if move.repeats and left[move.depth] == 0:
            cost = move.cost + OVERFLOW_COST
            yield replace(move, cost=cost, opens=None, overflows=True)
        elif move.cost:
            yield move


def _options(
    state: State, missing: _Missing, tag: str, index: int
) -> Iterator[tuple[Move | None, int]]:
    """Yields each way to take a tag, with its cost."""
    valid = _valid_move(state, tag)
    if valid or not tag:
        yield valid, 0
    yield from _faulty_options(state, missing, tag, index)


def _faulty_options(
    state: State, missing: _Missing, tag: str, index: int
) -> Iterator[tuple[Move | None, int]]:
    """Yields each faulty way to take a tag. Of equal faults, the later costs less."""
    for move in _faulty_moves(state, tag):
        yield move, move.cost - index
    if tag and tag != END:
        is_late = missing and any(row.tag == tag for row in missing)
        yield None, (LATE_COST if is_late else STRAY_COST) - index


@lru_cache(maxsize=1024)
def _repair(start: State, missed: _Missing, tags: tuple[str, ...]) -> Moves:
    """Finds the cheapest moves for `tags`. `missed` is what the open groups lack so far."""
    return _with_one_fault(start, missed, tags) or _search(start, missed, tags)


def _valid_moves(
    state: State, tags: Iterable[str]
) -> Iterator[tuple[Move | None, State]]:
    """Yields each move and the state after it, until a tag has no valid move."""
    for tag in tags:
        row, left = state
        move = row.first_valid.get(tag)
        if move is not None and not move.repeats:
            # This is `_state_after` inlined: a call would double the time of most moves.
            state = move.target or row, left[: move.depth] + move.remaining
        else:
            if move is None or left[move.depth] < 1:
                move = _valid_move(state, tag)
            if move is None and tag:
                return
            state = _state_after(state, move)
        yield move, state


def _with_one_fault(
    start: State, missing: _Missing, tags: tuple[str, ...]
) -> Moves | None:
    """Returns the cheapest moves in which one segment is missing or too many, if any fit.

    Any two faults cost more than that, so a search would find nothing better.
    """
    steps = [(None, start), *_valid_moves(start, tags)]
    two_faults = 2 * (min(OVERFLOW_COST, LATE_COST) - len(tags))
    faults = []
    for index, ((move, state), tag) in enumerate(zip(steps, tags)):
        if missing:
            missing = _missing_after(missing, [move])
        for option, cost in _faulty_options(state, missing, tag, index):
            if cost < two_faults:
                faults.append((cost, index, option))
    for _, index, option in sorted(faults, key=itemgetter(0)):
        rest = _valid_moves(_state_after(steps[index][1], option), tags[index + 1 :])
        moves = [move for move, _ in steps[1 : index + 1]] + [option]
        for move, state in rest:
            moves.append(move)
            if len(moves) < len(steps) and state == steps[len(moves)][1]:
                break  # it is back on the way that led to the fault
        if len(moves) == len(tags):
            return tuple(moves)
    return None


def _search(start: State, missed: _Missing, tags: tuple[str, ...]) -> Moves:
    """Follows the cheapest few explanations from tag to tag, and returns the best."""
    paths: dict[tuple[State, _Missing], tuple[int, Moves]] = {(start, missed): (0, ())}
    for index, tag in enumerate(tags):
        reached: dict[tuple[State, _Missing], tuple[int, Moves]] = {}
        for (state, missing), (cost, path) in paths.items():
            for option, extra in _options(state, missing, tag, index):
                after = _state_after(state, option), _missing_after(missing, [option])
                if after not in reached or cost + extra < reached[after][0]:
                    reached[after] = cost + extra, (*path, option)
        ranked = sorted(reached.items(), key=lambda item: item[1][0])[:_BEAM]
        highest_cost = ranked[0][1][0] + _HOPELESS
        paths = {key: way for key, way in ranked if way[0] <= highest_cost}
    return next(iter(paths.values()))[1]


def _missing_after(missing: _Missing, moves: Iterable[Move | None]) -> _Missing:
    for move in moves:
        if move and (missing or move.missing):
            missing = still_missing(missing, move)
    return missing


class Placer:
    """Finds the move for each tag that follows a message's header.

    It takes "" for a tag that the table does not have. It holds back the latest moves,
    since a fault that follows may revise them.
    """

    def __init__(self, message: Layout) -> None:
        self._tags: list[str] = []
        self._moves: list[Move | None] = []
        self._states: list[State] = [(table_of(message).rows[0], (0,))]
        """The state before each move, and after the last."""
        self._settled = 0
        """How many of the moves no repair may revise."""
        self._missing: _Missing = ()
        """What the open groups lack after those moves."""
        self._seen = 0
        """How many of the tags a repair has looked at."""
        self._noise = 0
        """How many faults have come in close succession."""

    def feed(self, tags: Iterable[str]) -> list[Move | None]:
        """Takes more tags, and returns the moves that are now final."""
        self._tags += tags
        self._place(is_last=False)
        count = self._first_revisable()
        final = self._moves[:count]
        self._settle(count)
        del self._tags[:count], self._moves[:count], self._states[:count]
        self._settled = 0
        self._seen -= count
        return final

    def finish(self, is_whole: bool = True) -> list[Move | None]:
        """Returns the remaining moves, and last the move to the end of the message.

        If the message was cut off, and so is not whole, that last move reports nothing
        missing.
        """
        if is_whole:
            self._tags.append(END)
        self._place(is_last=True)
        if not is_whole:
            row, _ = self._states[-1]
            self._moves.append(replace(row.moves(END)[0], missing=()))
        return self._moves

    def _first_revisable(self) -> int:
        return max(self._settled, len(self._moves) - _BEHIND)

    def _place(self, is_last: bool) -> None:
        """Places the waiting tags. At a fault it waits for more of them, unless `is_last`."""
        while not self._follow():
            first = self._first_revisable()
            fault = len(self._moves)
            noise = self._noise + 1 if fault - first < 3 else 0
            seen = fault + 1 + (_AHEAD if noise < 8 else _AHEAD_IN_NOISE)
            if seen > len(self._tags) and not is_last:
                return
            self._noise = noise
            self._seen = max(self._seen, seen)
            self._revise(first, fault + 1)

    def _follow(self) -> bool:
        """Makes valid moves as far as they go, and says whether they took every tag."""
        moves = self._moves
        states = self._states
        # Indexes, since a slice would copy all the waiting tags again at every fault.
        waiting = map(self._tags.__getitem__, range(len(moves), len(self._tags)))
        for move, state in _valid_moves(states[-1], waiting):
            moves.append(move)
            states.append(state)
        return len(moves) == len(self._tags)

    def _revise(self, first: int, end: int) -> None:
        """Replaces the moves from `first` up to `end` with the cheapest ones, and settles them."""
        self._settle(first)
        del self._moves[first:], self._states[first + 1 :]
        row, left = self._states[first]
        # Counts too high to run out during a repair are made equal, for the cache's sake.
        clipped = tuple(min(count, 2 * _BEHIND) for count in left)
        tags = tuple(self._tags[first : self._seen])
        repaired = _repair((row, clipped), self._missing, tags)
        for move in repaired[: end - first]:
            self._moves.append(move)
            self._states.append(_state_after(self._states[-1], move))
        self._missing = _missing_after(self._missing, self._moves[first:])
        self._settled = end

    def _settle(self, end: int) -> None:
        """Closes the moves up to `end` to repairs. They are valid, so they miss nothing new."""
        if self._missing:
            valid = self._moves[self._settled : end]
            self._missing = _missing_after(self._missing, valid)


def rows_for(message: Layout, tags: Iterable[str]) -> list[TableRow | None]:
    """Returns the row in which a reader would put each tag after the header, or None.

    Every tag must be one that the table has.
    """
    placer = Placer(message)
    moves = placer.feed(tags) + placer.finish()
    return [move.target if move else None for move in moves[:-1]]
