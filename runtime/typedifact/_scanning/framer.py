"""Defines the framer, the state machine that turns received text into events.

It does no I/O. Give it text with `receive`, and call `next_events` until that returns
none. A whole small file is a single call of `receive`.

The framer cuts the text into blocks of whole segments, and converts each to plain form
in a few passes. Where a segment stood in the source is worked out only if a finding asks.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Literal

from .._rules.converting import plain_if_ordinary
from .._syntax.dialect import BARE, Dialect
from .._syntax.errors import UnreadableError, UsageError, unreadable
from .._syntax.limits import Limits
from .._syntax.plain import ELEMENT, SEGMENT, split_segment, value_at
from . import sniffing
from .blocks import Block, SourceText
from .buffer import LOOKAHEAD, Buffer, NeedData
from .decoding import Decoder
from .events import BinaryData, Event, InterchangeEnd, InterchangeStart
from .interchange_start import (
    declared_separators,
    first_element,
    syntax_of,
    take_other_text,
)
from .message_splitter import MessageSplitter
from .sniffing import wrapped
from .source import Feed, SourceEncoding
from .text_warnings import needless_releases, run_on_lines

_ENOUGH_TO_START = re.compile(r"(?:\S\s*+){16}")
"""Matches enough for UNA and the tag after it, and less than any message."""
_BOUNDARY = re.compile(wrapped("U", "[NI]") + r"([ABZO])[\r\n]{0,4}[^A-Za-z0-9 \r\n]")
"""Matches a tag that changes how the text after it is read, such as UNA, UNB, UNZ or UNO.

No block goes on past such a segment, except past the UNB that opens the interchange.
Group 1 is the tag's last letter.
"""
_NEXT_HEADER = re.compile(r"UNA[^A-Za-z0-9]{5}|U[NI]B\+[A-Z]{4}:")
"""Matches the next interchange inside a UNZ that has lost its terminator."""
_OBJECT_TRAILER = re.compile("UNP.", re.DOTALL)
_SAMPLE_SIZE = 1 << 16
_HIGH_BYTES = "".join(map(chr, range(0x80, 0x100)))


@lru_cache(maxsize=64)
def _patterns_for(dialect: Dialect) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Returns two patterns for what may end a block.

    The first matches a terminator, any padding, and then a `_BOUNDARY` tag. The second
    matches a line end and then a short, whole UNZ of visible ASCII with nothing released.
    """
    # Whatever is no letter or digit may be padding; a false alarm only shortens a block.
    end = re.escape(dialect.separators.terminator)
    release = re.escape(dialect.separators.release or "")
    boundary = re.compile(f"{end}[^{end}A-Z0-9]*+{_BOUNDARY.pattern}")
    visible = f"(?:(?![{end}{release}])[!-~])"  # a wide range is slow to compile
    trailer = re.compile(rf"[\r\n]*+UNZ(?=[^A-Za-z0-9 ]){visible}{{1,60}}+{end}")
    return boundary, trailer


_State = Callable[["Framer"], "_State | None"]
"""A method of the framer that takes one step, and returns the next state."""


class Framer:
    """Turns the text of a source into events.

    A state that raises NeedData is entered again when more text has come, so it changes
    nothing before that point except to pass padding.
    """

    def __init__(
        self,
        encoding: SourceEncoding,
        limits: Limits,
        splitter: MessageSplitter | None,
        line_breaks: bool,
        fragments: bool,
    ) -> None:
        """Without a `splitter` it hands out whole blocks, and does not follow envelopes.

        With `line_breaks`, CR and LF inside a segment are data. With `fragments`, the
        input may start at any segment.
        """
        self._buffer = Buffer(encoding, limits)
        self._splitter = splitter
        self._line_breaks = line_breaks
        self._fragments = fragments
        self._events: list[Event] = splitter.events if splitter else []
        self._state: _State | None = Framer._between_interchanges
        self._start: InterchangeStart | None = None
        """The start of the current interchange, or of the last one."""
        self._is_ready = False
        """Whether the text that the current state asked for has come."""
        self._failure: UnreadableError | None = None
        """An error that waits until the events before it have been handed out."""
        self._doubtful_una: SourceText | None = None
        """Where UNA stands, if it ends in a line break and so may have lost a character."""
        self._header: str
        """The first segment of the interchange, as source text."""
        self._line_width: int
        """The length of the header's line, or 0 if it has no line to itself.

        If it has one, every other segment is expected to have one too.
        """
        self._taken: int
        """The number of characters in the interchange's blocks so far."""
        self._line_end: str
        """The line break after the last block."""
        self._is_after_trailer: bool
        self._object_size: int
        self._segments_before_object: int

    def receive(self, text: str, is_last: bool) -> None:
        """Takes more text, once `next_events` has returned none."""
        self._is_ready = self._buffer.receive(text, is_last)

    def next_events(self) -> list[Event]:
        """Returns the events of the next block or so, or none if it needs more text."""
        try:
            while self._state and self._is_ready and not self._events:
                self._state = self._state(self)
        except NeedData:
            self._is_ready = False
        except UnreadableError as error:
            self.fail(error)
        events = self._events.copy()
        self._events.clear()
        if self._failure and not events:
            raise self._failure
        return events

    def fail(self, error: UnreadableError) -> None:
        """Stops at unreadable input. The error is raised after the events before it."""
        self._failure = error
        self._state = None
        if self._splitter:
            self._splitter.break_off()

    def _between_interchanges(self) -> _State | None:
        """Passes the padding and any other text before an interchange."""
        buffer = self._buffer
        is_first = self._start is None
        if not buffer.skip(BARE.blanks, _ENOUGH_TO_START):
            if is_first:
                raise buffer.error("empty-input", "the input is empty")
            return None
        start = sniffing.FIRST_START if is_first else sniffing.START
        if start.match(buffer.text, buffer.at):
            return Framer._at_una
        text = take_other_text(buffer, first=is_first, fragments=self._fragments)
        if text:
            self._events.append(text)
            if self._splitter:
                self._splitter.note_other_text(text)
        return Framer._after_other_text

    def _after_other_text(self) -> _State | None:
        has_more = self._buffer.skip(BARE.blanks, _ENOUGH_TO_START)
        return Framer._at_una if has_more else None

    def _at_una(self) -> _State:
        """Consumes UNA, or picks the default separators if there is none."""
        buffer = self._buffer
        match = sniffing.UP_TO_ELEMENTS.match(buffer.text, buffer.at)
        head = match[0] if match else buffer.peek(LOOKAHEAD)
        previous = self._start.dialect if self._start else None
        try:
            self._declared = declared_separators(head, previous, self._line_breaks)
        except UsageError as error:
            raise buffer.error("bad-una", str(error)) from None
        una, size, _, dialect = self._declared
        is_doubtful = una and dialect.separators.terminator in "\r\n"
        self._doubtful_una = buffer.position() if is_doubtful else None
        buffer.at += size
        return Framer._at_header

    def _at_header(self) -> _State:
        """Learns the rest of the syntax from the first segment, and leaves it in the buffer."""
        buffer = self._buffer
        una, _, after_una, dialect = self._declared
        if una and not buffer.skip(dialect.blanks, dialect.terminator_pattern):
            message = "the input ends after UNA; the file is probably truncated"
            raise buffer.error("truncated", message)
        size = buffer.segment_size(dialect)
        wire = self._header = buffer.text[buffer.at : buffer.at + size]
        buffer.check_terminators(wire, dialect)
        if (place := self._doubtful_una) and (
            why := sniffing.why_una_is_short(wire, dialect.separators)
        ):
            raise unreadable("bad-una", why, place.line, place.offset)
        line_end = buffer.line_end(size)
        has_own_line = line_end and "\n" not in wire and "\r" not in wire
        self._line_width = buffer.column() + size if has_own_line else 0
        dialect, charset, code = syntax_of(first_element(wire, dialect), dialect)
        self._dialect = dialect
        self._decoder = Decoder(buffer.encoding, charset, code, una)
        self._start = InterchangeStart(dialect, self._decoder, una, after_una, line_end)
        self._taken = 0
        return Framer._at_block

    def _at_block(self) -> _State:
        """Takes the next block, or ends the interchange if another one starts here.

        A UNB that is sent twice in a row starts no new interchange.
        """
        buffer = self._buffer
        dialect = self._dialect
        match = _BOUNDARY.match(buffer.text, buffer.at)
        letter = match[1] if match else ""
        taken = self._taken
        if (
            taken
            and letter in ("A", "B")
            and sniffing.START.match(buffer.text, buffer.at)
        ):
            is_same = self._repeats_header(letter)
            follows_header = taken == len(self._header)
            if not (is_same and letter == "B" and follows_header and dialect.version):
                return self._end_interchange("same" if is_same else "other")
        size = buffer.segment_size(dialect) if taken else len(self._header)
        next_tag = ""
        if letter == "Z":
            size, next_tag = _trailer_size(buffer, size)
        elif not letter or (letter == "B" and not taken):
            size, letter = _extended(buffer, dialect, size, letter)
        block = self._take_block(size, next_tag)
        self._is_after_trailer = letter == "Z"
        if letter == "O" and block.plain[1:5] == "UNO" + ELEMENT:
            self._object_size, self._segments_before_object = _counts_in(block, buffer)
            return Framer._in_object
        return Framer._after_block

    def _after_block(self) -> _State:
        self._line_end = self._buffer.line_end()
        if self._is_after_trailer:
            return self._end_interchange()
        return Framer._between_blocks

    def _between_blocks(self) -> _State:
        if self._buffer.skip(self._dialect.blanks, self._dialect.terminator_pattern):
            return Framer._at_block
        return self._end_interchange()

    def _in_object(self) -> _State:
        """Takes what follows a UNO: any segments, and then the bytes of a binary object."""
        buffer = self._buffer
        dialect = self._dialect
        if self._segments_before_object:
            if buffer.skip(dialect.blanks, dialect.terminator_pattern):
                self._take_block(buffer.segment_size(dialect))
            self._segments_before_object -= 1
            return Framer._in_object
        data = _take_bytes(buffer, self._object_size, dialect.separators.element)
        if self._splitter:
            self._splitter.note_object(len(data))
        self._events.append(BinaryData(data))
        return Framer._after_block

    def _end_interchange(
        self, next_header: Literal["same", "other"] | None = None
    ) -> _State:
        """Ends the interchange. `next_header` is set if a header came before the trailer."""
        if self._splitter:
            self._splitter.end_interchange(self._buffer.position, next_header)
        self._events.append(InterchangeEnd(self._line_end, self._buffer.offset()))
        return Framer._between_interchanges

    def _repeats_header(self, letter: str) -> bool:
        """Says whether the next UNB, or the one after the next UNA, is this interchange's own."""
        reach = len(self._header) + (32 if letter == "A" else 0)
        self._buffer.need(reach)
        return self._header in self._buffer.peek(reach)

    def _take_block(self, size: int, next_tag: str = "") -> Block:
        """Consumes `size` characters as a decoded block with its issues, and passes it on."""
        buffer = self._buffer
        dialect = self._dialect
        decoder = self._decoder
        if not (decoder.is_settled or buffer.is_ascii(size)):
            _settle_encoding(buffer, size, dialect, decoder)
        source, prefix = buffer.take(size)
        ordinary = plain_if_ordinary(source.wire, dialect)
        plain = ordinary or dialect.to_plain(source.wire)
        unterminated = plain[-1] != SEGMENT or plain == SEGMENT
        if unterminated:
            plain = dialect.to_plain(source.wire.rstrip(" \t\r\n\x00\x1a")) + SEGMENT
        block = Block(
            source, plain, dialect, buffer.encoding, [], unterminated, prefix, next_tag
        )
        if not plain.isascii():
            block.plain, block.issues = decoder.decode(plain)
        if not ordinary:
            block.issues += needless_releases(block)
        if self._line_width:
            block.issues += run_on_lines(block, self._line_width)
        if self._start and not self._taken:
            if self._splitter:
                self._splitter.start_interchange(decoder.identifier, block)
            self._events.append(self._start)
        self._taken += size
        if self._splitter:
            self._splitter.split(block)
        else:
            self._events.append(block)
        return block


def frame(feed: Feed, make: Callable[[SourceEncoding], Framer]) -> Iterator[Event]:
    """Yields the events of a source. It reads more only when the framer has none left."""
    try:
        text = feed.next_chunk()
        framer = make(feed.encoding)
        while True:
            is_last = feed.is_drained or not text
            framer.receive(text, is_last)
            while events := framer.next_events():
                yield from events
            if is_last:
                return
            try:
                text = feed.next_chunk()
            except UnreadableError as error:
                framer.fail(error)
                text = ""
    finally:
        feed.close()


def _trailer_size(buffer: Buffer, size: int) -> tuple[int, str]:
    """Returns the length of UNZ, and the tag of the next header if it runs on into that."""
    following = _NEXT_HEADER.search(buffer.peek(size), 4)
    return (following.start(), following[0][:3]) if following else (size, "")


def _extended(
    buffer: Buffer, dialect: Dialect, first: int, letter: str
) -> tuple[int, str]:
    """Returns how far a block can go on past its first segment, and "Z" if it includes UNZ.

    UNB joins only a block of ASCII, so that it need not wait for the encoding to be
    settled. UNZ joins only if it is ASCII itself, and so plays no part in that.
    """
    boundary, trailer = _patterns_for(dialect)
    size = buffer.block_size(dialect, boundary, _BOUNDARY)
    if size < first or (letter and not buffer.is_ascii(size)):
        return first, letter
    match = trailer.match(buffer.text, buffer.at + size)
    if match and not _NEXT_HEADER.search(match[0]):
        with_trailer = size + len(match[0])
        if with_trailer <= buffer.limits.segment_length:
            return with_trailer, "Z"
    return size, letter


def _settle_encoding(
    buffer: Buffer, size: int, dialect: Dialect, decoder: Decoder
) -> None:
    """Has the decoder choose an encoding, from the first segment beyond ASCII on.

    It sees the rest of the message (up to UNT), and if that leaves doubt, the rest of
    the interchange (up to UNZ).
    """
    text = buffer.peek(size)
    spans = (match.span(1) for match in dialect.segment_pattern.finditer(text))
    first = next((a for a, b in spans if not text[a:b].isascii()), None)
    if first is None:  # only padding or a terminator is beyond ASCII
        return
    gap = re.escape(dialect.separators.terminator) + dialect.padding.pattern
    for letter in "TZ":
        tag = wrapped("U", "[NI]", f"[{letter}ABO]")
        trailer = re.compile(f"{gap}{tag}[^A-Za-z0-9 ]")
        buffer.need(_SAMPLE_SIZE, trailer, ahead=first)
        sample = buffer.peek(first + _SAMPLE_SIZE)[first:]
        found = trailer.search(sample)
        sample = sample[: found.start()] if found else sample.rstrip(_HIGH_BYTES)
        decoder.settle(dialect.to_plain(sample), is_final=letter == "Z")
        if decoder.is_settled:
            return


def _counts_in(header: Block, buffer: Buffer) -> tuple[int, int]:
    """Returns the length of a binary object, and the number of segments before its bytes.

    The bytes may hold separators, so only the counts in UNO tell where they end.
    """
    uno = split_segment(header.plain.strip(SEGMENT))
    length = value_at(uno, 4, 1)
    segments = value_at(uno, 4, 2) or "0"
    if not re.fullmatch(r"[0-9]{1,18} [0-9]{1,3}", f"{length} {segments}"):
        message = "UNO does not give the object's length (0810) as a number"
        raise buffer.error("bad-object", message)
    size = int(length)
    if size > buffer.limits.message_size:
        message = f"an object of {size} bytes is past the limit of {buffer.limits.message_size} (Limits.message_size)"
        raise buffer.error("limit-exceeded", message)
    return size, int(segments)


def _take_bytes(buffer: Buffer, size: int, element_separator: str) -> bytes:
    """Consumes the `size` bytes of a binary object, which UNP must follow."""
    buffer.need(size)
    if len(buffer.text) - buffer.at < size:
        message = f"the input ends inside an object of {size} bytes; the file is probably truncated"
        raise buffer.error("truncated", message)
    buffer.need(LOOKAHEAD, _OBJECT_TRAILER, ahead=size)
    # The object starts right after the terminator, unless the sender ends that line too.
    line_end = len(buffer.line_end())
    trailer = "UNP" + re.escape(element_separator)
    for gap, blanks in ((0, ""), (line_end, r"\s*"), (0, r"\s*")):
        if re.compile(blanks + trailer).match(buffer.text, buffer.at + gap + size):
            buffer.at += gap
            break
    else:
        message = f"UNP does not follow the {size} bytes that UNO announces"
        raise buffer.error("bad-object", message)
    try:
        return buffer.take(size)[0].wire.encode("latin-1")
    except UnicodeError:
        message = "a binary object must be read from bytes, not from text"
        raise buffer.error("bad-object", message) from None
