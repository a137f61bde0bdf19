"""Places a stream of tags in a message's table, and repairs the reading after a fault.

A segment goes to the first place that fits: the same row again, a later row of its
group, a new occurrence of that group, and then the same one level out. When none fits,
the cheapest explanation of the segments around the fault is searched for, so that one
stray or missing segment stays one finding.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property, lru_cache
from itertools import chain, islice
from typing import NamedTuple, Protocol, TypeVar

from .._model.layout import Group, Layout, Part, trigger_tag

END = "end"

_BEHIND, _AHEAD, _AHEAD_IN_NOISE, _BEAM = 16, 12, 2, 16
# An extra repeat is the likeliest fault. A missing trigger invents a group, so it is last.
_OVERFLOW_COST, _MISSING_COST, _STRAY_COST, _TRIGGER_COST = 900, 1000, 1100, 1200
_HOPELESS = 2500

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


class Row:
    """A segment or group of the table."""

    def __init__(
        self, part: Part, parent: "Row | None", index: int, siblings: list["Row"]
    ) -> None:
        self.part, self.index, self.siblings = part, index, siblings
        self.chain: tuple[Row, ...] = (*parent.chain, self) if parent else (self,)
        self.tag = trigger_tag(part.cls)
        self.children = (
            _rows(part.cls._layout, self) if issubclass(part.cls, Group) else []
        )
        self.moves: dict[str, list[Move]] = {}

    @property
    def first_segment(self) -> "Row":
        return self.children[0] if self.children else self

    @cached_property
    def path(self) -> str:
        return "/".join(row.part.id for row in self.chain)


def _rows(layout: Layout, parent: Row | None) -> list[Row]:
    rows: list[Row] = []
    rows += [Row(part, parent, index, rows) for index, part in enumerate(layout.parts)]
    return rows


class Move(NamedTuple):
    """One way from a segment's row to the next segment's."""

    target: Row | None
    """None for the end of the message."""
    depth: int
    """The level at which the move turns: deeper groups close, and those below it open."""
    repeats: bool
    missing: tuple[Row, ...]
    cost: int
    fresh: tuple[int, ...]


class State(NamedTuple):
    row: Row
    left: tuple[int, ...]
    """At each level, how many more occurrences are allowed; negative once exceeded."""


class Placement(NamedTuple):
    move: Move | None
    """None for a segment that has no place."""
    overflows: bool = False
    """Whether this is the first occurrence past a maximum."""


def _required(rows: list[Row]) -> tuple[Row, ...]:
    return tuple(row for row in rows if row.part.required)


def _entries(
    row: Row, tag: str, depth: int, repeats: bool, skipped: tuple[Row, ...]
) -> Iterator[Move]:
    """The moves into `row`: by its own tag, or into a group that lost its trigger."""

    def move(target: Row, missing: tuple[Row, ...], cost: int) -> Move:
        fresh = tuple(step.part.max - 1 for step in target.chain[depth:])
        return Move(target, depth, repeats, missing, cost, fresh)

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


def _moves(row: Row, tag: str) -> list[Move]:
    moves = row.moves.get(tag)
    if moves is None:
        moves, skipped = [], tuple[Row, ...]()
        for depth, level in reversed(list(enumerate(row.chain))):
            if level.index or level.part.max > 1:
                moves += _entries(level, tag, depth, True, skipped)
            for later in level.siblings[level.index + 1 :]:
                moves += _entries(later, tag, depth, False, skipped)
                skipped += _required([later])
        if tag == END:
            moves.append(
                Move(None, 0, False, skipped, len(skipped) * _MISSING_COST, ())
            )
        row.moves[tag] = moves
    return moves


def _after(state: State, move: Move) -> State:
    left, depth = state.left, move.depth
    if move.repeats:
        return State(
            move.target or state.row,
            (*left[:depth], max(left[depth] - 1, -1), *move.fresh[1:]),
        )
    return State(move.target or state.row, left[:depth] + move.fresh)


def _clean_move(state: State, tag: str) -> Move | None:
    reported = None
    for move in _moves(state.row, tag):
        if not move.cost:
            if not move.repeats or state.left[move.depth] > 0:
                return move
            if state.left[move.depth] < 0:
                reported = reported or move
    return reported


def _overflows(state: State, move: Move) -> bool:
    return move.repeats and state.left[move.depth] == 0


@lru_cache(maxsize=1024)
def _repair(start: State, tags: tuple[str, ...]) -> tuple[Move | None, ...]:
    """The cheapest moves for `tags`; an empty tag is one that the table does not have."""
    paths: dict[State, tuple[int, tuple[Move | None, ...]]] = {start: (0, ())}
    for index, tag in enumerate(tags):
        reached: dict[State, tuple[int, tuple[Move | None, ...]]] = {}
        for state, (cost, path) in paths.items():
            clean = _clean_move(state, tag)
            options: list[tuple[Move | None, int]] = (
                [(clean, 0)] if clean or not tag else []
            )
            for move in _moves(state.row, tag):
                if extra := move.cost + _OVERFLOW_COST * _overflows(state, move):
                    options.append((move, extra - index))  # of equal faults, the later
            if tag and tag != END:
                options.append((None, _STRAY_COST - index))
            for option, extra in options:
                after = _after(state, option) if option else state
                if after not in reached or cost + extra < reached[after][0]:
                    reached[after] = cost + extra, (*path, option)
        ranked = sorted(reached.items(), key=lambda item: item[1][0])[:_BEAM]
        paths = {
            state: way for state, way in ranked if way[0] <= ranked[0][1][0] + _HOPELESS
        }
    return next(iter(paths.values()))[1]


class Leaper(Protocol[T_co]):
    def __call__(
        self, group: Row, room: int, margin: int, back: int
    ) -> tuple[int, T_co] | None:
        """Take up to `room` sound occurrences of the group that an item opens.

        That item came `back` places before the latest. At least `margin` sound segments
        of the group must be left. Returns how many were taken and the item that opens
        the next, after which the items go on.
        """


def _leap(
    state: State, move: Move, leaper: Leaper[T], back: int
) -> tuple[State, T] | None:
    """`state` follows a clean `move`. No repair can reach back to what is passed over."""
    left, depth = state.left, move.depth
    if not move.target or (depth and not move.repeats):
        return None  # most inner groups occur once, and trying costs more than it gains
    group = move.target.chain[depth]
    if not group.children or left[depth] < 1 or min(left) < 0:
        return None
    if (taken := leaper(group, left[depth], _BEHIND + 1, back)) is None:
        return None
    left = (*left[:depth], left[depth] - taken[0], *left[depth + 1 :])
    return State(state.row, left), taken[1]


class Table:
    def __init__(self, layout: Layout) -> None:
        self.rows = _rows(layout, None)
        self.segments = list(self._segments(self.rows))
        self.tags = frozenset(row.tag for row in self.segments)

    def _segments(self, rows: list[Row]) -> Iterator[Row]:
        for row in rows:
            yield from self._segments(row.children) if row.children else [row]

    def place(
        self,
        items: Iterable[tuple[str, T]],
        is_whole: Callable[[], bool] = lambda: True,
        leaper: Leaper[T] | None = None,
    ) -> Iterator[tuple[T | None, Placement]]:
        """Place the tagged items that follow the header, then None as the end.

        `is_whole` is asked at the end: a message that was cut off misses nothing more.
        """
        known = self.tags
        source = chain(
            ((tag if tag in known else "", item) for tag, item in items), [(END, None)]
        )
        state = State(self.rows[0], (0,))
        behind: deque[tuple[str, T | None, State, Move | None]] = deque()
        ahead: deque[tuple[str, T | None]] = deque()
        noise = 0
        while entry := ahead.popleft() if ahead else next(source, None):
            tag, item = entry
            move = _clean_move(state, tag) if tag else None
            if tag == END and not is_whole():
                move = _moves(state.row, END)[0]._replace(missing=())
            if move or not tag:
                before, state = state, _after(state, move) if move else state
                if leaper and move and (leap := _leap(state, move, leaper, len(ahead))):
                    state, item = leap
                    ahead.clear()
                behind.append((tag, item, before, move))
                if len(behind) > _BEHIND:
                    _, item, _, move = behind.popleft()
                    yield item, Placement(move)
                continue
            noise = noise + 1 if len(behind) < 3 else 0
            reach = _AHEAD if noise < 8 else _AHEAD_IN_NOISE
            ahead.extend(islice(source, max(0, reach - len(ahead))))
            window = [(t, i) for t, i, _, _ in behind] + [entry]
            state = behind[0][2] if behind else state
            behind.clear()
            tags = tuple(t for t, _ in (*window, *ahead) if t != END or is_whole())
            # Counts that the window cannot exhaust are all alike, which lets repairs be cached.
            clipped = State(
                state.row, tuple(min(left, 2 * _BEHIND) for left in state.left)
            )
            for (_, item), move in zip(window, _repair(clipped, tags), strict=False):
                yield item, Placement(
                    move, move is not None and _overflows(state, move)
                )
                state = _after(state, move) if move else state
        for _, item, _, move in behind:
            yield item, Placement(move)


table_of = cache(Table)
