"""Reads untyped segments, checking only what needs no directory."""

from collections.abc import Iterable, Iterator

from .._rules.tags import bad_tag
from .._scanning.blocks import Octets, Spot
from .._scanning.source import is_live
from .._scanning.unparsed import Frame, Loose, Service
from .._syntax.errors import refuse_to_read
from .._syntax.findings import Finding
from .._syntax.plain import SEGMENT, TAG
from .._syntax.raw import RawSegment, raw_segment
from .missing_terminators import held_if_small, mend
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
        if isinstance(event, Frame):
            yield from inside.news_of(event)
        elif isinstance(event, Finding):
            yield event
        elif isinstance(event, Octets):
            data = event.data
        elif isinstance(event, Service | Loose) and event.spot:
            segment = raw_segment(event.spot.text, event.spot.block.dialect)
            if segment.tag == "UNP":
                segment.data, data = data, None
            yield [segment]


class _InsideMessages:
    def __init__(self, mends: bool) -> None:
        self._mends, self._previous_tag = mends, ""

    def news_of(self, frame: Frame) -> Iterator[Iterable[RawSegment] | Finding]:
        """What a frame has gained since it was last announced."""
        if frame.done and not frame.is_plainly_closed:
            if self._mends and frame.surplus() < 0 and frame.is_whole():
                mend(frame)
            frame.check_trailer()
        fragments, runs = frame.fragments_taken, frame.take_runs()
        last = [spot for spot in (frame.trailer, frame.cut) if spot and frame.done]
        if frame.findings.kept or frame.cut or frame.fragments_taken > fragments:
            spots = [spot for run in runs for spot in run.spots()]
            yield from self._one_by_one(
                frame, [*spots, *last], frame.count - len(spots) + 1
            )
            return
        for run in runs:
            start = run.block.plain.rindex(SEGMENT, 0, run.end) + 1
            self._previous_tag = run.block.plain[start : start + 3]
            yield split_run(run)
        for spot in last:
            yield [raw_segment(spot.text, frame.dialect)]

    def _one_by_one(
        self, frame: Frame, spots: list[Spot], first: int
    ) -> Iterator[Iterable[RawSegment] | Finding]:
        pending = frame.findings.kept
        for number, spot in enumerate(spots, first):
            segment = raw_segment(spot.text, frame.dialect)
            if TAG.fullmatch(segment.tag):
                self._previous_tag = segment.tag
            elif spot is not frame.cut and not spot.is_junk:
                issue = bad_tag(segment.tag, self._previous_tag, frame.dialect)
                frame.report(spot, issue, number)
            if pending:
                yield from (f for f in pending if f.segment_number == number)
                pending[:] = [f for f in pending if f.segment_number != number]
            yield [segment]
        if frame.done:
            yield from pending
