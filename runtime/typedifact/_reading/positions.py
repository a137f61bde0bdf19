"""Remembers where a message's segments stood in its source, for findings made later."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Self

from .._scanning.blocks import LocatedSegment, SegmentRange
from .._syntax.dialect import Dialect
from .._syntax.findings import Finding
from .._syntax.plain import join_segment, split_segment, trimmed


class Positions:
    """The text that a message was read from. It is shared by copies, and never pickled."""

    __slots__ = ("_runs", "_trailer")

    def __init__(
        self, runs: list[SegmentRange], trailer: LocatedSegment | None
    ) -> None:
        self._runs = runs
        self._trailer = trailer

    def __deepcopy__(self, _memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        return type(None), ()

    @property
    def dialect(self) -> Dialect:
        return self._runs[0].block.dialect

    def finder(self, texts: Sequence[str]) -> Callable[[Finding], Finding]:
        """Returns a function that adds the line and offset to a finding.

        `texts` are the message's segments as they are now, in plain form. The message may
        have been edited, so they are matched with those that were read. A finding in a
        segment that has been added gets no line.
        """
        located_segments = [
            located for run in self._runs for located in run.located_segments()
        ]
        read = [
            join_segment(trimmed(split_segment(located.text)))
            for located in located_segments
        ]
        by_number = {
            now + 1: located_segments[then] for now, then in _matched(texts, read)
        }
        if self._trailer:
            by_number[len(texts) + 1] = self._trailer

        def locate(finding: Finding) -> Finding:
            located = by_number.get(finding.segment_number or 0)
            if located is None:
                return finding
            _, line, offset = located.block.locate(located.position)
            return replace(finding, line=line, offset=offset)

        return locate


def _matched(now: Sequence[str], then: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Pairs the indexes of segments that are the same, or differ only in their values."""
    from difflib import SequenceMatcher  # few programs get here

    if now == then:
        yield from enumerate(range(len(now)))
        return
    for _, start, end, old_start, old_end in SequenceMatcher(
        None, now, then
    ).get_opcodes():
        for new, old in zip(range(start, end), range(old_start, old_end)):
            if now[new][:3] == then[old][:3]:
                yield new, old
