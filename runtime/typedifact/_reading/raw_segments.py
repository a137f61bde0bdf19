"""Reads untyped segments, checking only what needs no directory."""

from collections.abc import Iterable, Iterator

from .._rules.tags import bad_tag
from .._scanning.blocks import BinaryData, LocatedSegment
from .._scanning.source import is_live
from .._scanning.unparsed import SegmentOutsideMessage, ServiceSegment, UnparsedMessage
from .._syntax.errors import refuse_to_read
from .._syntax.findings import Finding
from .._syntax.plain import SEGMENT, TAG
from .._syntax.raw import RawSegment, raw_segment
from .missing_terminators import held_if_small, repair_terminators
from .reader import Reader
from .splitting import split_run


def raw_segments(reader: Reader) -> Iterator[RawSegment]:
    """Each segment waits for the next, so that the last can take the closing findings."""
    waiting: RawSegment | None = None
    early: list[Finding] = []
    for item in _segments_and_findings(reader):
        if not isinstance(item, Finding):
            for segment in item:
                if waiting is not None:
                    yield waiting
                if early:
                    segment.findings, early = early, []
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


def _segments_and_findings(reader: Reader) -> Iterator[Iterable[RawSegment] | Finding]:
    """Segments, a few at a time, each after the findings that are about it."""
    data, live = None, is_live(reader.source)
    inside = _InsideMessages(mends=not live)
    for event in held_if_small(reader.events(fragments=True), live):
        if isinstance(event, UnparsedMessage):
            yield from inside.news_of(event)
        elif isinstance(event, Finding):
            yield event
        elif isinstance(event, BinaryData):
            data = event.data
        elif (
            isinstance(event, ServiceSegment | SegmentOutsideMessage) and event.located
        ):
            segment = raw_segment(event.located.text, event.located.block.dialect)
            if segment.tag == "UNP":
                segment.data, data = data, None
            yield [segment]


class _InsideMessages:
    def __init__(self, mends: bool) -> None:
        self._mends, self._previous_tag = mends, ""

    def news_of(
        self, unparsed: UnparsedMessage
    ) -> Iterator[Iterable[RawSegment] | Finding]:
        """What a frame has gained since it was last announced."""
        if unparsed.done and not unparsed.is_plainly_closed:
            if self._mends and unparsed.surplus() < 0 and unparsed.is_whole():
                repair_terminators(unparsed)
            unparsed.check_trailer()
        fragments, runs = unparsed.fragments_taken, unparsed.take_runs()
        last = [
            located
            for located in (unparsed.trailer, unparsed.cut)
            if located and unparsed.done
        ]
        if (
            unparsed.findings.kept
            or unparsed.cut
            or unparsed.fragments_taken > fragments
        ):
            located_segments = [
                located for run in runs for located in run.located_segments()
            ]
            yield from self._one_by_one(
                unparsed,
                [*located_segments, *last],
                unparsed.count - len(located_segments) + 1,
            )
            return
        for run in runs:
            start = run.block.plain.rindex(SEGMENT, 0, run.end) + 1
            self._previous_tag = run.block.plain[start : start + 3]
            yield split_run(run)
        for located in last:
            yield [raw_segment(located.text, unparsed.dialect)]

    def _one_by_one(
        self,
        unparsed: UnparsedMessage,
        located_segments: list[LocatedSegment],
        first: int,
    ) -> Iterator[Iterable[RawSegment] | Finding]:
        pending = unparsed.findings.kept
        for number, located in enumerate(located_segments, first):
            segment = raw_segment(located.text, unparsed.dialect)
            if TAG.fullmatch(segment.tag):
                self._previous_tag = segment.tag
            elif located is not unparsed.cut and not located.is_junk:
                issue = bad_tag(segment.tag, self._previous_tag, unparsed.dialect)
                unparsed.report(located, issue, number)
            if pending:
                yield from (f for f in pending if f.segment_number == number)
                pending[:] = [f for f in pending if f.segment_number != number]
            yield [segment]
        if unparsed.done:
            yield from pending
