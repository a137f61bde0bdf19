"""Remembers where a message's segments stood in its source, for findings made later."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Self

from .._scanning.blocks import LocatedSegment, SegmentRange
from .._syntax.dialect import Dialect
from .._syntax.findings import Finding
from .._syntax.plain import join_segment, split_segment, trimmed


class Positions:
    """Holds the text that a message was read from. Copies share it, and pickles hold None."""

    __slots__ = ("_ranges", "_trailer")

    def __init__(
        self, ranges: list[SegmentRange], trailer: LocatedSegment | None
    ) -> None:
        self._ranges = ranges
        self._trailer = trailer

    def __deepcopy__(self, _memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        return type(None), ()

    @property
    def dialect(self) -> Dialect:
        return self._ranges[0].block.dialect

    def finder(self, texts: Sequence[str]) -> Callable[[Finding], Finding]:
        """Returns a function that adds the line and offset to a finding.

        `texts` are the message's segments as they are now, in plain form. The message may
        have been edited, so they are matched with those that were read. A finding in a
        segment that has been added gets no line.
        """
        as_read = [one for part in self._ranges for one in part.located_segments()]
        old_texts = [join_segment(trimmed(split_segment(one.text))) for one in as_read]
        by_number = {new + 1: as_read[old] for new, old in _matched(texts, old_texts)}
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
    opcodes = SequenceMatcher(None, now, then).get_opcodes()
    for _, start, end, old_start, old_end in opcodes:
        for new, old in zip(range(start, end), range(old_start, old_end)):
            if now[new][:3] == then[old][:3]:
                yield new, old
