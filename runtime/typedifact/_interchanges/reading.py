"""Turns the events of a reader into interchange events, with typed messages."""

from collections.abc import Iterator

from .._messages.registry import Registry
from .._reading.envelope import Header
from .._reading.reader import Reader
from .._scanning.blocks import BinaryData, InterchangeEnd, InterchangeStart, OtherText
from .._scanning.unparsed import (
    SegmentOutsideMessage,
    ServiceSegment,
    UnparsedMessage,
)
from .._syntax.errors import UnreadableError
from .._syntax.findings import Finding
from .._syntax.raw import BinaryObject, raw_segment
from ..headers import UNG
from .contents import Container, FunctionalGroup, InterchangeData
from .events import ContainerEnd, ContainerStart, InterchangeEvent


def read_events(
    reader: Reader,
    registry: Registry,
    cls: type[InterchangeData] = InterchangeData,
    *,
    ends_at_trailer: bool = False,
) -> Iterator[InterchangeEvent]:
    """Yields all that a source holds. Errors do not stop it: they come as findings.

    With `ends_at_trailer`, an interchange ends without waiting for what may follow it.
    """
    return _EventConverter(reader, registry, cls, ends_at_trailer).events()


class _EventConverter:
    """Builds the envelopes, messages and binary objects that a reader's events describe.

    An interchange's start is yielded only once its header is known, and its end only
    once it is known whether other text follows it.
    """

    def __init__(
        self,
        reader: Reader,
        registry: Registry,
        cls: type[InterchangeData],
        ends_at_trailer: bool,
    ) -> None:
        self._ends_at_trailer = ends_at_trailer
        self._is_closed = False
        """Whether the end of the interchange was yielded at its trailer."""
        self._reader = reader
        self._registry = registry
        self._cls = cls
        self._open: list[Container] = []
        """The envelopes whose start has been yielded, outermost first."""
        self._has_ended = False
        self._object: BinaryObject | None = None

    def events(self) -> Iterator[InterchangeEvent]:
        try:
            yield from self._converted()
        except UnreadableError:
            yield from self._pending_end()  # what came before it is whole
            raise
        yield from self._pending_end()

    def _converted(self) -> Iterator[InterchangeEvent]:
        text_before = b""
        for event in self._reader.events_with_headers():
            if isinstance(event, UnparsedMessage):
                yield from self._catch_up()
                event.check_limits(self._reader.limits)
                if event.done:
                    yield self._registry.build(self._reader, event)
            elif isinstance(event, Header):
                yield from self._header(event)
            elif isinstance(event, OtherText) and event.is_last and self._has_ended:
                self._interchange.text_after = event.data
            elif isinstance(event, OtherText):
                text_before = event.data
                yield from self._pending_end()
            elif isinstance(event, InterchangeStart):
                yield from self._pending_end()
                self._start(event, text_before)
                text_before = b""
            elif isinstance(event, InterchangeEnd):
                yield from self._catch_up()
                if event.line_end != self._interchange.line_end:
                    self._interchange._style.ending = event.line_end
                self._has_ended = not self._is_closed
            elif isinstance(event, Finding):
                yield event
            else:
                yield from self._other_content(event)

    def _start(self, start: InterchangeStart, text_before: bytes) -> None:
        """Begins a new interchange, and records how it is written."""
        separators = start.dialect.separators
        una = start.dialect.una
        self._interchange = self._cls._as_read(None, separators, una, start.line_end)
        self._interchange.text_before = text_before
        style = self._interchange._style
        style.line_breaks = start.dialect.line_breaks
        if start.una:
            style.blank_decimal = start.una[5] == " "
            if start.after_una != start.line_end:
                style.after_una = start.after_una
        self._decoder = start.decoder
        self._open = []
        self._is_closed = False

    def _catch_up(self) -> Iterator[ContainerStart]:
        """Updates the interchange's encoding, and yields its start if that is still due.

        The encoding shows only at the first letter beyond ASCII, so it may have changed.
        """
        self._interchange.encoding = self._decoder.override
        if not self._open:
            self._open.append(self._interchange)
            yield ContainerStart(self._interchange)

    def _pending_end(self) -> Iterator[ContainerEnd]:
        """Yields the end of the last interchange, if that is still due."""
        if self._has_ended:
            self._has_ended = False
            yield ContainerEnd(self._interchange)

    def _header(self, header: Header) -> Iterator[ContainerStart]:
        """Gives the interchange its UNB or UIB, or starts a group at its UNG."""
        if not isinstance(header.segment, UNG):
            self._interchange.header = header.segment
            self._interchange._kept = header.leftovers
        yield from self._catch_up()
        if isinstance(header.segment, UNG):
            group = FunctionalGroup(header=header.segment)
            group._kept = header.leftovers
            self._open.append(group)
            yield ContainerStart(group)

    def _other_content(
        self, event: ServiceSegment | SegmentOutsideMessage | BinaryData
    ) -> Iterator[InterchangeEvent]:
        """Handles a trailer, a part of a binary object, or a stray segment."""
        if isinstance(event, BinaryData):
            if self._object:
                self._object.data = event.data
                yield self._object
                self._object = None
            return
        located = event.located
        tag = event.tag if isinstance(event, ServiceSegment) else ""
        yield from self._catch_up()
        if isinstance(event, ServiceSegment) and tag in ("UNE", "UNZ", "UIZ"):
            self._open[-1]._trailer = event.trailer
            if tag == "UNE":
                yield ContainerEnd(self._open.pop())
            elif located and self._ends_at_trailer:
                self._is_closed = True
                yield ContainerEnd(self._interchange)
        elif tag == "UNP" and self._object:
            yield self._object
            self._object = None
        elif located and tag in ("UNO", ""):
            segment = raw_segment(located.text, located.block.dialect)
            if tag == "UNO":
                self._object = BinaryObject([segment], b"")
            elif self._object:
                self._object.segments.append(segment)
            else:
                yield segment
