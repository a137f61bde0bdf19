"""Turns the events of a reader into interchange events, with typed messages."""

from collections.abc import Callable, Iterator, Sequence

from .._messages.registry import Registry
from .._reading.parties import Envelope
from .._reading.reader import Reader
from .._scanning.blocks import (
    BinaryData,
    InterchangeEnd,
    InterchangeStart,
    OtherText,
    finding_at,
)
from .._scanning.unparsed import (
    EnvelopeEvent,
    Header,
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
    watch: Callable[[EnvelopeEvent], object] | None = None,
) -> Iterator[InterchangeEvent]:
    """Yields all that a source holds. Errors do not stop it: they come as findings.

    With `ends_at_trailer`, an interchange ends without waiting for what may follow it.
    `watch` is shown each event of the reader before that is converted.
    """
    events = reader.events_with_headers()
    if watch:
        events = _watched(events, watch)
    return _EventConverter(reader, registry, cls, ends_at_trailer).events(events)


def _watched(
    events: Iterator[EnvelopeEvent], watch: Callable[[EnvelopeEvent], object]
) -> Iterator[EnvelopeEvent]:
    for event in events:
        watch(event)
        yield event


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
        self._text_before = b""
        self._object: BinaryObject | None = None

    def events(self, events: Iterator[EnvelopeEvent]) -> Iterator[InterchangeEvent]:
        reader = self._reader
        try:
            for event in events:
                if isinstance(event, UnparsedMessage):
                    yield from self._catch_up()
                    event.check_limits(reader.limits)
                    if event.done:
                        yield self._registry.build(reader, event)
                elif isinstance(event, Header):
                    yield from self._header(event)
                elif isinstance(event, ServiceSegment):
                    yield from self._catch_up()
                    if ended := self._service_segment(event):
                        yield ended
                elif isinstance(event, InterchangeStart):
                    yield from self._pending_end()
                    self._start(event)
                elif isinstance(event, InterchangeEnd):
                    yield from self._catch_up()
                    if event.line_end != self._interchange.line_end:
                        self._interchange._style.ending = event.line_end
                    self._has_ended = not self._is_closed
                elif isinstance(event, Finding):
                    yield event
                else:
                    yield from self._other_content(event)
        except UnreadableError:
            yield from self._pending_end()  # what came before it is whole
            raise
        yield from self._pending_end()

    def _start(self, start: InterchangeStart) -> None:
        """Begins a new interchange, and records how it is written."""
        dialect = start.dialect
        self._interchange = self._cls._as_read(
            None, dialect.separators, dialect.una, start.line_end
        )
        self._interchange.text_before = self._text_before
        self._text_before = b""
        style = self._interchange._style
        style.line_breaks = dialect.line_breaks
        if start.una:
            style.blank_decimal = start.una[5] == " "
            if start.after_una != start.line_end:
                style.after_una = start.after_una
        self._decoder = start.decoder
        self._open = []
        self._is_closed = False

    def _catch_up(self) -> Sequence[ContainerStart]:
        """Updates the interchange's encoding, and returns its start if that is still due.

        The encoding shows only at the first letter beyond ASCII, so it may have changed.
        """
        self._interchange.encoding = self._decoder.override
        if self._open:
            return ()
        self._open.append(self._interchange)
        return (ContainerStart(self._interchange),)

    def _pending_end(self) -> Sequence[ContainerEnd]:
        """Returns the end of the last interchange, if that is still due."""
        if not self._has_ended:
            return ()
        self._has_ended = False
        return (ContainerEnd(self._interchange),)

    def _header(self, header: Header) -> list[ContainerStart | Finding]:
        """Gives the interchange its UNB or UIB, or starts a group at its UNG."""
        segment = header.segment
        events: list[ContainerStart | Finding] = [*self._catch_up()]
        if isinstance(segment, UNG):
            self._open.append(FunctionalGroup(header=segment))
            events.append(ContainerStart(self._open[-1]))
        else:
            self._interchange.header = segment
            for issue in self._registry.check_envelope(Envelope(segment)):
                finding = finding_at(header.located, issue)
                if graded := self._reader.policy.graded(finding):
                    events.append(graded)
        self._open[-1]._kept = header.leftovers
        return events

    def _service_segment(
        self, event: ServiceSegment
    ) -> ContainerEnd | BinaryObject | None:
        """Handles a trailer or a UNO, and returns what that has ended."""
        tag = event.tag
        located = event.located
        if tag == "UNP":
            return self._take_object()
        if tag == "UNO":
            if located:
                segment = raw_segment(located.text, located.block.dialect)
                self._object = BinaryObject([segment], b"")
            return None
        self._open[-1]._trailer = event.trailer
        if tag == "UNE":
            return ContainerEnd(self._open.pop())
        if located and self._ends_at_trailer:
            self._is_closed = True
            return ContainerEnd(self._interchange)
        return None

    def _take_object(self) -> BinaryObject | None:
        taken = self._object
        self._object = None
        return taken

    def _other_content(
        self, event: OtherText | SegmentOutsideMessage | BinaryData
    ) -> Iterator[InterchangeEvent]:
        """Handles text around an interchange, a part of a binary object, or a stray segment."""
        if isinstance(event, OtherText):
            if event.is_last and self._has_ended:
                self._interchange.text_after = event.data
            else:
                self._text_before = event.data
                yield from self._pending_end()
        elif isinstance(event, BinaryData):
            if binary_object := self._take_object():
                binary_object.data = event.data
                yield binary_object
        else:
            yield from self._catch_up()
            segment = raw_segment(event.located.text, event.located.block.dialect)
            if self._object:
                self._object.segments.append(segment)
            else:
                yield segment
