"""Implements the `format` command: copies a file with a break after each segment, or none.

The framer says where the segments are, but the output is made from the file's own
bytes, so that nothing but line breaks can change.
"""

import codecs
import re
from collections.abc import Callable, Iterator
from functools import partial

from .._syntax.dialect import BARE
from .._syntax.errors import UnreadableError
from .._syntax.limits import DEFAULT_LIMITS, Limits
from .._syntax.plain import ELEMENT
from .._syntax.waiting import when_ready
from .blocks import Block
from .events import BinaryData, InterchangeStart, OtherText
from .framer import Framer, frame
from .sniffing import read_una
from .source import CHUNK, Feed, Readable, SourceEncoding

_BREAK = re.compile(r"\r\n|\r|\n")
_BREAKS = re.compile(r"[\r\n]+")
_BREAK_OR_OBJECT = re.compile(r"\r\n|\r|\n|(?<![\w+: ])UNO[^\w ]")
_HEAD_SIZE = 1 << 14


def reflow(
    file: Readable,
    *,
    one_line: bool = False,
    encoding: str | None = None,
    keep_line_breaks: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    notify: Callable[[str], None] = lambda _: None,
) -> Iterator[bytes]:
    """Yields the file's bytes with a line break after each segment, or on one line.

    If the file turns unreadable on the way, the rest is yielded as it is, and then the
    error is raised. `notify` is told if the line breaks cannot be removed.
    """
    recorder = _Recorder(file)
    lines = None
    feed = Feed(recorder, encoding)

    def framer(source: SourceEncoding) -> Framer:
        counted = _CountingCharacters(
            source.named, source.is_decoded, source.wide_codec
        )
        return Framer(counted, limits, None, keep_line_breaks, fragments=True)

    try:
        for item in frame(feed, framer):
            if lines is None:
                recorder.set_codec(feed.encoding.wide_codec)
                lines = _LineRewriter("" if one_line else recorder.line_end(), notify)
            if isinstance(item, InterchangeStart):
                lines.open(item)
            elif isinstance(item, BinaryData):
                lines.is_in_object = False
            elif isinstance(item, OtherText):
                yield recorder.copy(item.source.offset, lines.gap)
                lines.is_after_segment = False
            elif isinstance(item, Block):
                yield recorder.copy(item.source.offset, lines.gap)
                end = item.source.offset + len(item.source.wire)
                yield recorder.copy(end, partial(lines.block, item))
    except UnreadableError:
        if lines:
            yield from recorder.rest()
        raise
    if lines:
        yield recorder.copy(None, lines.gap)


class _CountingCharacters(SourceEncoding):
    """Makes the framer's offsets count characters instead of bytes."""

    def width(self, text: str) -> int:
        return len(text)


class _LineRewriter:
    """Rewrites the line breaks in blocks, and in the gaps that the framer skips."""

    def __init__(self, line_end: str, notify: Callable[[str], None]) -> None:
        self._line_end = line_end
        self._notify = notify
        self._has_notified = False
        self._started: InterchangeStart | None = None
        """The interchange that has just started, until its UNA has been written."""
        self._wrapped_at: set[int] = set()
        """The line lengths at which the file was seen to be wrapped."""
        self.is_in_object = False
        """Whether a UNO has passed, and its binary data has not."""
        self.is_after_segment = False
        """Whether the next gap follows a segment, and so gets the line break."""

    def open(self, event: InterchangeStart) -> None:
        self._started = event
        if _ends_in_break(event) and not (self._line_end or self._has_notified):
            self._notify("UNA makes the line break the terminator, so the lines stay")
            self._has_notified = True

    def gap(self, text: str) -> str:
        """Rewrites the text between blocks: padding, a UNA, or an object, which stays."""
        event = self._started
        self._started = None
        rest = ""
        if event and event.una:
            padding = BARE.padding.match(text)
            at = padding.end() if padding else 0
            rest = text[at:]
            text = text[:at]
            if not _ends_in_break(event) and (una := read_una(rest)):
                rest = event.una + self._padding(rest[una.end :])
        return (self._padding(text) if self.is_after_segment else text) + rest

    def _padding(self, text: str) -> str:
        """Gives padding one line end, where its first was: blanks stay on their side."""
        before, *after = _BREAK.split(text)
        if not after:
            return self._line_end + text
        return before + self._line_end + "".join(after)

    def block(self, block: Block, wire: str) -> str:
        """Rewrites a block. The break after its last segment belongs to the next gap."""
        if block.plain.startswith("UNO" + ELEMENT, 1):
            self.is_in_object = True
        s = block.dialect.separators
        self.is_after_segment = not (
            block.unterminated or self.is_in_object or s.terminator in "\r\n"
        )
        if not self.is_after_segment:
            return wire
        end = s.terminator
        flat = wire.replace(end + "\r\n", end).replace(end + "\n", end)
        may_be_released = s.release and s.release + end in flat
        if not ("\n" in flat or "\r" in flat or may_be_released):
            return flat[:-1].replace(end, end + self._line_end) + end
        parts: list[str] = []
        for match in block.dialect.segment_pattern.finditer(wire):
            if match.start() == len(wire):
                break
            padding = wire[match.start() : match.start(1)]
            parts.append(self._padding(padding) if parts else padding)
            parts.append(self._joined(block, *match.span(1)) + end)
        return "".join(parts)

    def _joined(self, block: Block, start: int, stop: int) -> str:
        """Puts a segment on one line, but keeps a break that may show a lost terminator."""
        dialect = block.dialect
        text = block.source.wire[start:stop]
        if dialect.line_breaks or not ("\n" in text or "\r" in text):
            return text
        tag = re.compile(rf"[ \t]*[A-Z]{{3}}{re.escape(dialect.separators.element)}")

        def keep_or_drop(found: re.Match[str]) -> str:
            width = len(block.line_before(start + found.start()))
            if width not in self._wrapped_at and tag.match(text, found.end()):
                return found[0]
            self._wrapped_at.add(width)
            return ""

        return _BREAKS.sub(keep_or_drop, text)


def _ends_in_break(event: InterchangeStart) -> bool:
    """Says whether the interchange uses a line break as its segment terminator."""
    return event.dialect.separators.terminator in "\r\n"


class _Recorder:
    """Stands between the file and the framer, and keeps the bytes until they are copied."""

    def __init__(self, file: Readable) -> None:
        self._file = file
        self._held = bytearray()
        self._at = 0
        """The offset, in characters, at which the held bytes start."""
        self._has_ended = False
        self._head = b""
        while len(self._head) < _HEAD_SIZE and (chunk := self._next_chunk()):
            self._head += chunk
        self._unread = self._head

    def _next_chunk(self) -> bytes:
        data = b"" if self._has_ended else when_ready(lambda: self._file.read(CHUNK))
        self._has_ended = not data
        return data

    def read(self, size: int, /) -> bytes:
        """Gives the framer the next chunk, whatever its size, and holds on to it."""
        data = self._unread or self._next_chunk()
        self._unread = b""
        self._held += data
        return data

    def set_codec(self, codec: str | None) -> None:
        """Sets the codec that the framer found. Call this before `line_end` or `copy`."""
        self._codec = codec or "latin-1"
        self._decoder = codecs.getincrementaldecoder(self._codec)()

    def line_end(self) -> str:
        """Returns the file's first line break, or LF if none precedes a binary object."""
        found = _BREAK_OR_OBJECT.search(self._head.decode(self._codec, "replace"))
        return found[0] if found and found[0].isspace() else "\n"

    def rest(self) -> Iterator[bytes]:
        """Yields all that has not been copied, unchanged."""
        yield bytes(self._held)
        yield from iter(self._next_chunk, b"")

    def copy(self, end: int | None, change: Callable[[str], str]) -> bytes:
        """Returns the bytes up to a character offset, with the breaks that `change` gives."""
        state = self._decoder.getstate()
        old = ""
        size = 0
        wanted = len(self._held) if end is None else end - self._at
        # No character is shorter than a byte, so this never takes too much.
        while len(old) < wanted and size < len(self._held):
            chunk = self._held[size : size + wanted - len(old)]
            old += self._decoder.decode(chunk)
            size += len(chunk)
        data = bytes(self._held[:size])
        del self._held[:size]
        self._at += len(old)
        new = change(old)
        if new == old:
            return data
        if old.encode(self._codec, "replace") == data and data:
            return new.encode(self._codec)
        self._decoder.setstate(state)
        return self._spliced(data, new)

    def _spliced(self, data: bytes, new: str) -> bytes:
        """Encodes `new` with the bytes that each character had in `data`.

        A codec such as cp932 has several spellings of some characters, so encoding
        the text afresh could change more than its line breaks.
        """
        encoder = codecs.getincrementalencoder(self._codec)()
        encoder.encode(" ")  # gets any byte-order mark out of the way
        breaks = {c: encoder.encode(c) for c in "\r\n"}
        spellings = []
        pending = b""
        for at in range(len(data)):
            pending += data[at : at + 1]
            text = self._decoder.decode(data[at : at + 1])
            if text in breaks:
                pending = pending.removesuffix(breaks[text])
            elif text:
                spellings += [pending, *[b""] * (len(text) - 1)]
                pending = b""
        own = iter(spellings)
        return b"".join(breaks.get(c) or next(own) for c in new) + pending
