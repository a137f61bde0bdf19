"""Turns the events of a reader into interchange events, with typed messages."""

from collections.abc import Callable, Iterator
from typing import Any

from .._messages.registry import Registry
from .._reading.parties import Envelope
from .._reading.reader import Reader
from .._scanning.blocks import LocatedSegment, finding_at
from .._scanning.events import (
    BinaryData,
    EnvelopeEnd,
    EnvelopeStart,
    Event,
    InterchangeEnd,
    InterchangeStart,
    OtherText,
    SegmentOutsideMessage,
)
from .._scanning.unparsed import UnparsedMessage
from .._syntax.errors import UnreadableError
from .._syntax.findings import Finding
from .._syntax.raw import BinaryObject, RawSegment, raw_segment
from ..headers import UNG
from .contents import FunctionalGroup, InterchangeData
from .events import ContainerEnd, ContainerStart, InterchangeEvent


def read_events(
    reader: Reader,
    registry: Registry,
    cls: type[InterchangeData] = InterchangeData,
    *,
    ends_at_trailer: bool = False,
    watch: Callable[[Event], object] | None = None,
) -> Iterator[InterchangeEvent]:
    """Yields all that a source holds. Errors do not stop it: they come as findings.

    With `ends_at_trailer`, an interchange ends without waiting for what may follow it.
    `watch` is shown each event of the reader before that is converted.
    """
    builder = _Builder(reader, registry, cls, ends_at_trailer)
    try:
        for event in reader.events():
            if watch:
                watch(event)
            yield from _STEPS[type(event)](builder, event)
    except UnreadableError:
        yield from builder.pending_end  # what came before the error is whole
        raise
    yield from builder.pending_end


_Built = tuple[InterchangeEvent, ...]


class _Builder:
    """Builds the objects that a framer's events describe. Each method takes one kind of event.

    The framer has matched every header with a trailer, so nothing here checks the nesting.
    """

    def __init__(
        self,
        reader: Reader,
        registry: Registry,
        cls: type[InterchangeData],
        ends_at_trailer: bool,
    ) -> None:
        self._reader = reader
        self._registry = registry
        self._cls = cls
        self._ends_at_trailer = ends_at_trailer
        self._pending_start: _Built = ()
        """The interchange's start, which waits until its header is known."""
        self.pending_end: _Built = ()
        """The interchange's end, which waits until it is known whether other text follows."""
        self._is_closed = False
        """Whether the end of the interchange was given at its trailer."""
        self._text_before = b""
        self._group: FunctionalGroup
        self._object: BinaryObject | None = None

    def interchange_start(self, event: InterchangeStart) -> _Built:
        """Begins a new interchange, and records how it is written."""
        dialect, self._decoder, una, after_una, line_end = event
        interchange = self._cls._as_read(
            None, dialect.separators, dialect.una, line_end
        )
        interchange.text_before = self._text_before
        style = interchange._style
        style.line_breaks = dialect.line_breaks
        if una:
            style.blank_decimal = una[5] == " "
            if after_una != line_end:
                style.after_una = after_una
        self._interchange = interchange
        self._pending_start = (ContainerStart(interchange),)
        self._text_before = b""
        self._is_closed = False
        ended, self.pending_end = self.pending_end, ()
        return ended

    def _started(self) -> _Built:
        """Updates the interchange's encoding, and returns its start if that is still due.

        The encoding shows only at the first letter beyond ASCII, so it may have changed.
        """
        self._interchange.encoding = self._decoder.override
        started, self._pending_start = self._pending_start, ()
        return started

    def interchange_end(self, event: InterchangeEnd) -> _Built:
        interchange = self._interchange
        if event.line_end != interchange.line_end:
            interchange._style.ending = event.line_end
        if not self._is_closed:
            self.pending_end = (ContainerEnd(interchange),)
        return self._started()

    def envelope_start(self, event: EnvelopeStart) -> _Built:
        located, segment, leftovers, envelope = event
        built = self._started()
        if isinstance(envelope, Envelope):
            self._interchange.header = envelope.header
            self._interchange._kept = leftovers
            for issue in self._registry.check_envelope(envelope):
                if finding := self._reader.policy.graded(finding_at(located, issue)):
                    built += (finding,)
        elif isinstance(segment, UNG):
            self._group = FunctionalGroup(header=segment)
            self._group._kept = leftovers
            built += (ContainerStart(self._group),)
        else:
            self._object = BinaryObject([_raw(located)], b"")
        return built

    def envelope_end(self, event: EnvelopeEnd) -> _Built:
        tag, located, elements = event
        self._interchange.encoding = self._decoder.override
        if tag == "UNP":
            return self.binary_data(BinaryData(b""))
        if tag == "UNE":
            self._group._trailer = elements
            return (ContainerEnd(self._group),)
        self._interchange._trailer = elements
        if located and self._ends_at_trailer:
            self._is_closed = True
            return (ContainerEnd(self._interchange),)
        return ()

    def message(self, unparsed: UnparsedMessage) -> _Built:
        return (*self._started(), self._registry.build(self._reader, unparsed))

    def stray_segment(self, event: SegmentOutsideMessage) -> _Built:
        if self._object is None:
            return (*self._started(), _raw(event.located))
        self._object.segments.append(_raw(event.located))
        return ()

    def binary_data(self, event: BinaryData) -> _Built:
        package, self._object = self._object, None
        if package is None:
            return ()
        package.data = event.data
        return (package,)

    def other_text(self, event: OtherText) -> _Built:
        if event.is_last and self.pending_end:
            self._interchange.text_after = event.data
            return ()
        self._text_before = event.data
        ended, self.pending_end = self.pending_end, ()
        return ended

    def finding(self, finding: Finding) -> _Built:
        return (finding,)


_STEPS: dict[type, Callable[[_Builder, Any], _Built]] = {
    InterchangeStart: _Builder.interchange_start,
    InterchangeEnd: _Builder.interchange_end,
    EnvelopeStart: _Builder.envelope_start,
    EnvelopeEnd: _Builder.envelope_end,
    UnparsedMessage: _Builder.message,
    SegmentOutsideMessage: _Builder.stray_segment,
    BinaryData: _Builder.binary_data,
    OtherText: _Builder.other_text,
    Finding: _Builder.finding,
}


def _raw(located: LocatedSegment) -> RawSegment:
    return raw_segment(located.text, located.block.dialect)
