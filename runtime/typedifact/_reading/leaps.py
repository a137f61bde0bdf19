"""Lets the careful reader pass over the sound groups between faults on the fast path."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from .._model.collector import CollectorPause
from .._model.layout import Group, Layout
from .._rules.levels import Level, level_of
from .._rules.placement import Row
from .._scanning.blocks import Run, Spot
from .._syntax.plain import tag_of
from .quick import QuickRun


class Leap(NamedTuple):
    """Occurrences of one group, in which nothing is wrong but perhaps a meaning."""

    level: Level
    groups: list[Group]
    starts: list[int]
    """For each, how many segments come before it; and last, how many there are."""
    spot_at: Callable[[int], Spot]


class Step(NamedTuple):
    spot: Spot
    leap: Leap | None = None
    """What stands just before the segment, which opens one more of the same group."""


class Stepper:
    """The segments of a message with their tags, one at a time unless asked to `leap`."""

    def __init__(
        self, message: Layout, runs: Iterable[Run], may_leap: Callable[[Row], bool]
    ) -> None:
        self._message, self._runs, self._may_leap = message, runs, may_leap
        self._index = 0

    def __iter__(self) -> Iterator[tuple[str, Step]]:
        for run in self._runs:
            self._run, self._quick, self._index = run, QuickRun(run), 0
            self._tried: dict[Row, int] = {}
            """For each group, the last segment that a leap has looked at."""
            while self._index < run.size:
                text = self._quick.texts[self._index]
                yield tag_of(text), Step(
                    Spot(text, run.block, run.position + self._index)
                )
                self._index += 1

    def _spots_from(self, index: int) -> Callable[[int], Spot]:
        texts, (block, _, _, position, _) = self._quick.texts, self._run
        return lambda n: Spot(texts[index + n], block, position + index + n)

    def leap(
        self, group: Row, room: int, margin: int, back: int
    ) -> tuple[int, Step] | None:
        first = self._index - back
        if not self._tried.get(
            group, -1
        ) < first < self._run.size - margin or not self._may_leap(group):
            return None
        level = level_of(self._message, group)
        groups, starts = [], [0]
        with CollectorPause():
            for occurrence, end in islice(self._quick.groups(level, first), room + 1):
                groups.append(occurrence)
                starts.append(end - first)
        size = starts[-1]
        self._tried[group] = first + size - 1
        while groups and starts[-1] + margin > size:
            del groups[-1], starts[-1]
        if not groups:
            return None
        spot_at = self._spots_from(first)
        self._index = first + starts[-1]
        leap = Leap(level, groups, starts, spot_at)
        return len(groups), Step(spot_at(starts[-1]), leap)
