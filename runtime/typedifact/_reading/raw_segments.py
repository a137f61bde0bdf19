"""Reads untyped segments, checking only what needs no directory."""

from collections.abc import Iterable, Iterator

from .._rules.tags import bad_tag
from .._scanning.blocks import LocatedSegment
from .._scanning.events import (
    BinaryData,
    EnvelopeEnd,
    EnvelopeStart,
    SegmentOutsideMessage,
    message_in,
)
from .._scanning.source import is_live
from .._scanning.unparsed import UnparsedMessage
from .._syntax.errors import refuse_to_read
from .._syntax.findings import Finding
from .._syntax.plain import TAG
from .._syntax.raw import RawSegment, raw_segment
from .missing_terminators import SMALL_MESSAGE, repair_terminators
from .reader import Reader
from .splitting import split_range

_Item = Iterable[RawSegment] | Finding


def raw_segments(reader: Reader) -> Iterator[RawSegment]:
    """Yields every segment of the source, each with the findings that are about it.

    Each segment waits for the next, so that the last can take the closing findings.
    """
    waiting: RawSegment | None = None
    early: list[Finding] = []
    for item in _segments_and_findings(reader):
        if not isinstance(item, Finding):
            for segment in item:
                if waiting is not None:
                    yield waiting
                if early:
                    segment.findings = early
                    early = []
                waiting = segment
            continue
        if reader.strict and item.severity == "error":
            if waiting:
                yield waiting
            refuse_to_read([item])
        early.append(item)
    if waiting:
        waiting.findings += early
        yield waiting


def _segments_and_findings(reader: Reader) -> Iterator[_Item]:
    """Yields segments, a few at a time, each after the findings that are about it."""
    data = None
    live = is_live(reader.source)
    inside = _MessageSegments(repairs=not live)
    parts_from = 0 if live else SMALL_MESSAGE
    for event in reader.events(headers=False, parts_from=parts_from, fragments=True):
        if unparsed := message_in(event):
            yield from inside.take_new(unparsed)
        elif isinstance(event, Finding):
            yield event
        elif isinstance(event, BinaryData):
            data = event.data
        elif isinstance(event, EnvelopeStart | EnvelopeEnd | SegmentOutsideMessage):
            if event.located is None:
                continue
            segment = raw_segment(event.located.text, event.located.block.dialect)
            if segment.tag == "UNP":  # the trailer of a binary object carries its data
                segment.data = data
                data = None
            yield [segment]


class _MessageSegments:
    """Hands out the segments of messages as they arrive."""

    def __init__(self, repairs: bool) -> None:
        self._repairs = repairs
        self._previous_tag = ""

    def take_new(self, unparsed: UnparsedMessage) -> Iterator[_Item]:
        """Yields the segments and findings that a message has gained since the last call."""
        if unparsed.done and not unparsed.has_expected_trailer:
            if self._repairs and unparsed.surplus() < 0 and unparsed.is_whole():
                repair_terminators(unparsed)
            unparsed.check_trailer()
        fragments_before = unparsed.fragments_taken
        ranges = unparsed.take_ranges()
        has_bad_tags = unparsed.fragments_taken > fragments_before
        ends = (unparsed.trailer, unparsed.truncated_segment) if unparsed.done else ()
        last = [located for located in ends if located]
        if unparsed.findings.kept or unparsed.truncated_segment or has_bad_tags:
            new = [one for segments in ranges for one in segments.located_segments()]
            first = unparsed.count - len(new) + 1
            yield from self._one_by_one(unparsed, new + last, first)
            return
        for segments in ranges:
            self._previous_tag = segments.last().text[:3]
            yield split_range(segments)
        for located in last:
            yield [raw_segment(located.text, unparsed.dialect)]

    def _one_by_one(
        self, unparsed: UnparsedMessage, segments: list[LocatedSegment], first: int
    ) -> Iterator[_Item]:
        """Yields each segment after its findings. `first` is the number of the first."""
        pending = unparsed.findings.kept
        for number, located in enumerate(segments, first):
            segment = raw_segment(located.text, unparsed.dialect)
            if TAG.fullmatch(segment.tag):
                self._previous_tag = segment.tag
            elif located is not unparsed.truncated_segment and not located.is_junk:
                issue = bad_tag(segment.tag, self._previous_tag, unparsed.dialect)
                unparsed.report(located, issue, number)
            if pending:
                yield from (f for f in pending if f.segment_number == number)
                pending[:] = [f for f in pending if f.segment_number != number]
            yield [segment]
        if unparsed.done:
            yield from pending
