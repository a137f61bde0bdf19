"""Reads untyped segments, checking only what needs no directory."""

from collections.abc import Iterator

from .._rules.tags import bad_tag
from .._scanning.blocks import Octets, Spot
from .._scanning.frames import Frame, Loose, Service
from .._scanning.source import is_live
from .._syntax.errors import refuse_to_read
from .._syntax.findings import Finding
from .._syntax.plain import TAG
from .._syntax.raw import RawSegment, raw_segment
from .mending import held_if_small, mend
from .reader import Reader


def raw_segments(reader: Reader) -> Iterator[RawSegment]:
    """Each segment waits for the next, so that the last can take the closing findings."""
    waiting: RawSegment | None = None
    early: list[Finding] = []
    for item in _segments_and_findings(reader):
        if isinstance(item, RawSegment):
            if waiting:
                yield waiting
            waiting, item.findings, early = item, early, []
            continue
        if reader.strict and item.severity == "error":
            if waiting:
                yield waiting
            refuse_to_read([item])
        early.append(item)
    if waiting:
        waiting.findings += early
        yield waiting


def _segments_and_findings(reader: Reader) -> Iterator[RawSegment | Finding]:
    """Segments, each after the findings that are about it."""
    data, previous = None, ""
    for event in held_if_small(reader.events(fragments=True), is_live(reader.source)):
        if isinstance(event, Finding):
            yield event
        elif isinstance(event, Octets):
            data = event.data
        elif isinstance(event, Service | Loose) and event.spot:
            segment = raw_segment(event.spot.text, event.spot.block.dialect)
            if segment.tag == "UNP":
                segment.data, data = data, None
            yield segment
        elif isinstance(event, Frame):
            if event.done and event.surplus() < 0 and event.is_whole():
                mend(event)
            if event.done:
                event.check_trailer()
            spots: list[Spot] = [
                spot for run in event.take_runs() for spot in run.spots()
            ]
            first = event.count - len(spots) + 1
            spots += [
                spot for spot in (event.trailer, event.cut) if spot and event.done
            ]
            pending = event.findings.kept
            for number, spot in enumerate(spots, first):
                segment = raw_segment(spot.text, event.dialect)
                if TAG.fullmatch(segment.tag):
                    previous = segment.tag
                elif spot is not event.cut and not spot.is_junk:
                    event.report(
                        spot, bad_tag(segment.tag, previous, event.dialect), number
                    )
                if pending:
                    yield from (f for f in pending if f.segment_number == number)
                    pending[:] = [f for f in pending if f.segment_number != number]
                yield segment
            if event.done:
                yield from pending
