"""Turns what a reader finds into the pieces of interchanges."""

from collections.abc import Iterator

from .._messages.registry import Registry
from .._reading.envelope import Header
from .._reading.reader import Reader
from .._scanning.blocks import BinaryData, InterchangeEnd, InterchangeStart, OtherText
from .._scanning.unparsed import (
    SegmentOutsideMessage,
    ServiceSegment,
    UnparsedMessage,
    split_service,
)
from .._syntax.findings import Finding
from .._syntax.raw import BinaryObject, raw_segment
from ..headers import UNG
from .contents import Container, FunctionalGroup, InterchangeData
from .events import ContainerEnd, ContainerStart, InterchangeEvent


def read_events(
    reader: Reader, registry: Registry, cls: type[InterchangeData] = InterchangeData
) -> Iterator[InterchangeEvent]:
    """Everything in a source. Errors do not stop it: the caller sees every finding."""
    return _Envelopes(reader, registry, cls).pieces()


class _Envelopes:
    def __init__(
        self, reader: Reader, registry: Registry, cls: type[InterchangeData]
    ) -> None:
        self._reader, self._registry, self._cls = reader, registry, cls
        self._open: list[Container] = []
        self._begun = False
        self._object: BinaryObject | None = None

    def pieces(self) -> Iterator[InterchangeEvent]:
        closed: InterchangeData | None = None
        text_before = b""
        for event in self._reader.events_with_headers():
            if isinstance(event, UnparsedMessage):
                yield from self._catch_up()
                event.enforce(self._reader.limits)
                if event.done:
                    yield self._registry.build(self._reader, event)
            elif isinstance(event, Header):
                yield from self._header(event)
            elif isinstance(event, OtherText):
                if event.is_last and closed:
                    closed.text_after = event.data
                else:
                    text_before = event.data
                    if closed:
                        yield ContainerEnd(closed)
                        closed = None
            elif isinstance(event, InterchangeStart):
                if closed:
                    yield ContainerEnd(closed)
                self._start(event, text_before)
                closed, text_before = None, b""
            elif isinstance(event, InterchangeEnd):
                yield from self._catch_up()
                closed = self._finish(event)
            elif isinstance(event, Finding):
                yield event
            else:
                yield from self._inside(event)
        if closed:
            yield ContainerEnd(closed)

    def _start(self, opening: InterchangeStart, text_before: bytes) -> None:
        dialect = opening.dialect
        interchange = self._cls._as_read(
            None, dialect.separators, dialect.una, opening.line_end
        )
        interchange.text_before, style = text_before, interchange._style
        style.line_breaks = dialect.line_breaks
        if opening.una:
            style.blank_decimal = opening.una[5] == " "
            style.after_una = (
                None if opening.after_una == opening.line_end else opening.after_una
            )
        self._opening, self._interchange = opening, interchange
        self._open, self._begun = [interchange], False

    def _catch_up(self) -> Iterator[ContainerStart]:
        """The encoding shows only at the first letter beyond ASCII, so it may have changed."""
        self._interchange.encoding = self._opening.decoder.override
        if not self._begun:
            self._begun = True
            yield ContainerStart(self._interchange)

    def _finish(self, closing: InterchangeEnd) -> InterchangeData:
        interchange = self._interchange
        if closing.line_end != interchange.line_end:
            interchange._style.ending = closing.line_end
        return interchange

    def _header(self, header: Header) -> Iterator[ContainerStart]:
        if not isinstance(header.segment, UNG):
            self._interchange.header = header.segment
            self._interchange._kept = header.kept
        yield from self._catch_up()
        if isinstance(header.segment, UNG):
            group = FunctionalGroup(header=header.segment)
            group._kept = header.kept
            self._open.append(group)
            yield ContainerStart(group)

    def _inside(
        self, event: ServiceSegment | SegmentOutsideMessage | BinaryData
    ) -> Iterator[InterchangeEvent]:
        if isinstance(event, BinaryData):
            if self._object:
                self._object.data = event.data
                yield self._object
                self._object = None
            return
        located, tag = event.located, (
            event.tag if isinstance(event, ServiceSegment) else ""
        )
        yield from self._catch_up()
        if tag in ("UNE", "UNZ", "UIZ"):
            self._open[-1]._trailer = split_service(located) if located else None
            if tag == "UNE":
                yield ContainerEnd(self._open.pop())
        elif located and tag == "UNO":
            self._object = BinaryObject(
                [raw_segment(located.text, located.block.dialect)], b""
            )
        elif tag == "UNP" and self._object:
            yield self._object
            self._object = None
        elif located and not tag:
            segment = raw_segment(located.text, located.block.dialect)
            if self._object:
                self._object.segments.append(segment)
            else:
                yield segment
