"""Turns what a reader finds into the pieces of interchanges."""

from collections.abc import Iterator

from .._messages.registry import Registry
from .._reading.envelope import Header
from .._reading.reader import Reader
from .._scanning.blocks import Closing, Octets, Opening, OtherText
from .._scanning.unparsed import Frame, Loose, Service, split_service
from .._syntax.findings import Finding
from .._syntax.raw import BinaryObject, raw_segment
from ..headers import UNG
from .contents import Container, FunctionalGroup, InterchangeData
from .events import Begin, End, Piece


def read_pieces(
    reader: Reader, registry: Registry, cls: type[InterchangeData] = InterchangeData
) -> Iterator[Piece]:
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

    def pieces(self) -> Iterator[Piece]:
        closed: InterchangeData | None = None
        text_before = b""
        for event in self._reader.events_with_headers():
            if isinstance(event, Frame):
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
                        yield End(closed)
                        closed = None
            elif isinstance(event, Opening):
                if closed:
                    yield End(closed)
                self._start(event, text_before)
                closed, text_before = None, b""
            elif isinstance(event, Closing):
                yield from self._catch_up()
                closed = self._finish(event)
            elif isinstance(event, Finding):
                yield event
            else:
                yield from self._inside(event)
        if closed:
            yield End(closed)

    def _start(self, opening: Opening, text_before: bytes) -> None:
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

    def _catch_up(self) -> Iterator[Begin]:
        """The encoding shows only at the first letter beyond ASCII, so it may have changed."""
        self._interchange.encoding = self._opening.decoder.override
        if not self._begun:
            self._begun = True
            yield Begin(self._interchange)

    def _finish(self, closing: Closing) -> InterchangeData:
        interchange = self._interchange
        if closing.line_end != interchange.line_end:
            interchange._style.ending = closing.line_end
        return interchange

    def _header(self, header: Header) -> Iterator[Begin]:
        if not isinstance(header.segment, UNG):
            self._interchange.header = header.segment
            self._interchange._kept = header.kept
        yield from self._catch_up()
        if isinstance(header.segment, UNG):
            group = FunctionalGroup(header=header.segment)
            group._kept = header.kept
            self._open.append(group)
            yield Begin(group)

    def _inside(self, event: Service | Loose | Octets) -> Iterator[Piece]:
        if isinstance(event, Octets):
            if self._object:
                self._object.data = event.data
                yield self._object
                self._object = None
            return
        spot, tag = event.spot, event.tag if isinstance(event, Service) else ""
        yield from self._catch_up()
        if tag in ("UNE", "UNZ", "UIZ"):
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
