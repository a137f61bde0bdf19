"""Turns the framer's events into typed interchanges, groups and objects."""

from collections.abc import Iterator
from typing import NamedTuple, TypeVar

from .._model.layout import Segment
from .._reading.careful_message import Observer
from .._reading.careful_segment import read_carefully
from .._scanning.blocks import Closing, Octets, Opening, OtherText, Spot, finding_at
from .._scanning.frames import Event, Frame, Loose, Service, split_service
from .._syntax.findings import Finding
from .._syntax.raw import BinaryObject, raw_segment
from ..headers import UIB, UNB, UNG
from .contents import Content, Envelope, FunctionalGroup, Interchange

S = TypeVar("S", bound=Segment)


class Begin(NamedTuple):
    envelope: Envelope


class End(NamedTuple):
    envelope: Envelope


Piece = Begin | End | Frame | Content | Finding
"""Findings here are the envelope's; a message has its own."""


class Envelopes:
    def __init__(self, observer: Observer | None) -> None:
        self._observer = observer
        self._open: list[Envelope] = []
        self._begun = False
        self._object: BinaryObject | None = None

    def pieces(self, events: Iterator[Event]) -> Iterator[Piece]:
        closed: Interchange | None = None
        text_before = b""
        for event in events:
            if isinstance(event, Frame):
                if not self._begun:
                    yield self._begin()
                if event.done:
                    self._interchange.encoding = self._opening.decoder.override
                yield event
            elif isinstance(event, OtherText):
                if event.is_last and closed:
                    closed.text_after = event.data
                else:
                    text_before = event.data
                    if closed:
                        yield End(closed)
                        closed = None
            elif isinstance(event, Opening):
                if closed:
                    yield End(closed)
                self._start(event, text_before)
                closed, text_before = None, b""
            elif isinstance(event, Closing):
                if not self._begun:
                    yield self._begin()
                closed = self._finish(event)
            elif isinstance(event, Finding):
                yield event
            else:
                yield from self._inside(event)
        if closed:
            yield End(closed)

    def _start(self, opening: Opening, text_before: bytes) -> None:
        dialect = opening.dialect
        interchange = Interchange._as_read(
            None, dialect.separators, dialect.una, opening.line_end
        )
        interchange.text_before, style = text_before, interchange._style
        interchange.encoding = opening.decoder.override
        style.line_breaks = dialect.line_breaks
        if opening.una:
            style.blank_decimal = opening.una[5] == " "
            style.after_una = (
                None if opening.after_una == opening.line_end else opening.after_una
            )
        self._opening, self._interchange = opening, interchange
        self._open, self._begun = [interchange], False

    def _begin(self) -> Begin:
        self._begun = True
        self._interchange.encoding = self._opening.decoder.override
        return Begin(self._interchange)

    def _finish(self, closing: Closing) -> Interchange:
        interchange = self._interchange
        interchange.encoding = self._opening.decoder.override
        if closing.line_end != interchange.line_end:
            interchange._style.ending = closing.line_end
        return interchange

    def _header(
        self, cls: type[S], spot: Spot, envelope: Envelope
    ) -> tuple[S, list[Finding]]:
        header, issues = read_carefully(
            cls, spot.text, spot.block.dialect, envelope._kept
        )
        return header, [finding_at(spot, issue) for issue in issues]

    def _inside(self, event: Service | Loose | Octets) -> Iterator[Piece]:
        if isinstance(event, Octets):
            if self._object:
                self._object.data = event.data
                yield self._object
                self._object = None
            return
        spot, tag = event.spot, event.tag if isinstance(event, Service) else ""
        findings: list[Finding] = []
        if spot and tag == "UNB":
            self._interchange.header, findings = self._header(
                UNB, spot, self._interchange
            )
        elif spot and tag == "UIB":
            self._interchange.header, findings = self._header(
                UIB, spot, self._interchange
            )
        if not self._begun:
            yield self._begin()
        self._interchange.encoding = self._opening.decoder.override
        if spot and self._observer:
            self._observer(spot, None)
        if spot and tag == "UNG":
            group = FunctionalGroup()
            group.header, findings = self._header(UNG, spot, group)
            self._open.append(group)
            yield Begin(group)
        elif tag in ("UNE", "UNZ", "UIZ"):
            self._open[-1]._trailer = split_service(spot) if spot else None
            if tag == "UNE":
                yield End(self._open.pop())
        elif spot and tag == "UNO":
            self._object = BinaryObject(
                [raw_segment(spot.text, spot.block.dialect)], b""
            )
        elif tag == "UNP" and self._object:
            yield self._object
            self._object = None
        elif spot and not tag:
            segment = raw_segment(spot.text, spot.block.dialect)
            if self._object:
                self._object.segments.append(segment)
            else:
                yield segment
        yield from findings
