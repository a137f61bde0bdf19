"""Keeps the bytes of a source as they came, so that a rejected message can be handed back."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from .._syntax.errors import unreadable
from .blocks import LocatedSegment
from .events import Event, InterchangeEnd, OtherText, SegmentOutsideMessage
from .unparsed import UnparsedMessage


class Span(NamedTuple):
    """Holds the offsets at which some bytes of the source start and end."""

    start: int
    end: int


class Recording:
    """Holds the bytes that were read and not yet forgotten, and watches what is made of them."""

    def __init__(self) -> None:
        self._data = bytearray()
        self._offset = 0
        """The offset of the first byte that is held."""
        self._read: Callable[[], bytes] = bytes
        self.latest: UnparsedMessage | LocatedSegment | OtherText | None = None
        """The message, stray segment or other text that was read last."""
        self.interchange_end = 0
        """The offset at which the last whole interchange ended."""

    def add(self, data: bytes, read_more: Callable[[], bytes] = bytes) -> None:
        """Keeps the next bytes of the source. `read_more` would give those after them."""
        self._data += data
        self._read = read_more

    def watching(self, events: Iterable[Event]) -> Iterator[Event]:
        """Yields a reader's events, and notes where each stands."""
        for event in events:
            if isinstance(event, UnparsedMessage | OtherText):
                self.latest = event
            elif isinstance(event, SegmentOutsideMessage):
                self.latest = event.located
            elif isinstance(event, InterchangeEnd):
                self.interchange_end = event.offset
            yield event

    def span_of(self, part: UnparsedMessage | LocatedSegment | OtherText) -> Span:
        """Returns where a part stands, up to and including its last terminator."""
        if isinstance(part, OtherText):
            return Span(part.source.offset, part.source.offset + part.size)
        if isinstance(part, LocatedSegment):
            return self._segment_span(part)
        last = part.trailer or part.truncated_segment
        last = last or part.ranges[-1].last()
        return Span(self._segment_span(part.start).start, self._segment_span(last).end)

    def _segment_span(self, located: LocatedSegment) -> Span:
        block = located.block
        wire, _, start = block.locate(located.position)
        end = start + block.encoding.width(wire)
        terminator = block.encoding.encoded(block.dialect.separators.terminator)
        if self._data.startswith(terminator, end - self._offset):
            end += len(terminator)
        return Span(start, end)

    def bytes_of(self, span: Span) -> bytes:
        start = max(span.start - self._offset, 0)
        return bytes(self._data[start : max(span.end - self._offset, 0)])

    def forget(self, before: int) -> None:
        """Frees the bytes before an offset."""
        if before > self._offset:
            del self._data[: before - self._offset]
            self._offset = before

    def rest(self, start: int, limit: int) -> bytes:
        """Reads the source to its end, and returns all from an offset on."""
        self.forget(start)
        while len(self._data) <= limit and (chunk := self._read()):
            self._data += chunk
        if len(self._data) > limit:
            text = f"more than {limit} bytes cannot be read (Limits.message_size)"
            raise unreadable("limit-exceeded", text, offset=start)
        return bytes(self._data)
