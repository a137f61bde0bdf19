"""Copies a file with a line break after each segment, or after none."""

import codecs
import re
from collections.abc import Callable, Iterator
from functools import partial

from .._syntax.dialect import BARE
from .._syntax.errors import UnreadableError
from .._syntax.limits import DEFAULT_LIMITS, Limits
from .._syntax.plain import ELEMENT
from .._syntax.waiting import when_ready
from .blocks import BinaryData, Block, InterchangeStart, OtherText
from .scanner import scan
from .sniffing import read_una
from .source import CHUNK, Feed, Readable

_BREAK = re.compile(r"\r\n|\r|\n")
_BREAKS = re.compile(r"[\r\n]+")
_BREAK_OR_OBJECT = re.compile(r"\r\n|\r|\n|(?<![\w+: ])UNO[^\w ]")
_SAMPLE = 1 << 14


def reflow(
    file: Readable,
    *,
    one_line: bool = False,
    encoding: str | None = None,
    keep_line_breaks: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    notify: Callable[[str], None] = lambda _: None,
) -> Iterator[bytes]:
    """The file's bytes with other line breaks.

    If it turns unreadable on the way, the rest comes as it is, and then the error.
    """
    tape, lines = _Tape(file), None
    feed = _CharacterFeed(tape, encoding)
    try:
        for item in scan(feed, limits, keep_line_breaks, fragments=True):
            if lines is None:
                tape.start(feed.wide_codec)
                lines = _Lines("" if one_line else tape.line_end(), notify)
            if isinstance(item, InterchangeStart):
                lines.open(item)
            elif isinstance(item, BinaryData):
                lines.object_has_passed = True
            elif isinstance(item, OtherText):
                yield tape.copy(item.source.offset, lines.gap)
                lines.is_after_segment = False
            elif isinstance(item, Block):
                yield tape.copy(item.source.offset, lines.gap)
                end = item.source.offset + len(item.source.wire)
                yield tape.copy(end, partial(lines.of, item))
    except UnreadableError:
        if lines:
            yield from tape.rest()
        raise
    if lines:
        yield tape.copy(None, lines.gap)


class _CharacterFeed(Feed):
    """Makes the scanner's offsets count characters."""

    def width(self, text: str) -> int:
        return len(text)


class _Lines:
    """Decides the line breaks in blocks, and in what the scanner passes over between them."""

    def __init__(self, line_end: str, notify: Callable[[str], None]) -> None:
        self._line_end, self._notify = line_end, notify
        self._opening: InterchangeStart | None = None
        self._wrapped_at: set[int] = set()
        self._is_in_object = self._is_told = False
        self.object_has_passed = self.is_after_segment = False

    def open(self, opening: InterchangeStart) -> None:
        self._opening = opening
        if _ends_in_break(opening) and not self._line_end and not self._is_told:
            self._notify("UNA makes the line break the terminator, so the lines stay")
            self._is_told = True

    def gap(self, text: str) -> str:
        """Padding, with a UNA in it if an interchange has just opened; or an object."""
        opening, self._opening = self._opening, None
        rest = ""
        if opening and opening.una:
            padding = BARE.padding.match(text)
            at = padding.end() if padding else 0
            text, rest = text[:at], text[at:]
            if not _ends_in_break(opening) and (una := read_una(rest)):
                rest = opening.una + self._padding(rest[una.end :])
        return (self._padding(text) if self.is_after_segment else text) + rest

    def _padding(self, text: str) -> str:
        """The break stays where the first one was, so that blanks stay on their side."""
        before, *after = _BREAK.split(text)
        if not after:
            return self._line_end + text
        return before + self._line_end + "".join(after)

    def of(self, block: Block, wire: str) -> str:
        """Without a break after its last segment, which belongs to the next gap."""
        if self.object_has_passed:
            self._is_in_object = self.object_has_passed = False
        if block.plain.startswith("UNO" + ELEMENT, 1):
            self._is_in_object = True
        s = block.dialect.separators
        self.is_after_segment = not (
            block.unterminated or self._is_in_object or s.terminator in "\r\n"
        )
        if not self.is_after_segment:
            return wire
        end = s.terminator
        flat = wire.replace(end + "\r\n", end).replace(end + "\n", end)
        may_be_released = s.release and s.release + end in flat
        if not ("\n" in flat or "\r" in flat or may_be_released):
            return flat[:-1].replace(end, end + self._line_end) + end
        pieces: list[str] = []
        for match in block.dialect.segment_pattern.finditer(wire):
            if match.start() == len(wire):
                break
            padding = wire[match.start() : match.start(1)]
            pieces.append(self._padding(padding) if pieces else padding)
            pieces.append(self._joined(block, *match.span(1)) + end)
        return "".join(pieces)

    def _joined(self, block: Block, start: int, stop: int) -> str:
        """A segment on one line, but for a break that may show a lost terminator."""
        wire, dialect = block.source.wire, block.dialect
        text = wire[start:stop]
        if dialect.line_breaks or not ("\n" in text or "\r" in text):
            return text
        tag = re.compile(rf"[ \t]*[A-Z]{{3}}{re.escape(dialect.separators.element)}")

        def kept(found: re.Match[str]) -> str:
            width = len(block.line_before(start + found.start()))
            if width not in self._wrapped_at and tag.match(text, found.end()):
                return found[0]
            self._wrapped_at.add(width)
            return ""

        return _BREAKS.sub(kept, text)


def _ends_in_break(opening: InterchangeStart) -> bool:
    return opening.dialect.separators.terminator in "\r\n"


class _Tape:
    """Keeps the bytes that the scanner reads until they are copied."""

    def __init__(self, file: Readable) -> None:
        self._file, self._held, self._at = file, bytearray(), 0
        self._head, self._has_ended = b"", False
        while len(self._head) < _SAMPLE and (piece := self._next()):
            self._head += piece
        self._unread = self._head
        self.start(None)

    def _next(self) -> bytes:
        data = b"" if self._has_ended else when_ready(lambda: self._file.read(CHUNK))
        self._has_ended = not data
        return data

    def read(self, size: int, /) -> bytes:
        data, self._unread = self._unread or self._next(), b""
        self._held += data
        return data

    def start(self, codec: str | None) -> None:
        self._codec = codec or "latin-1"
        self._decoder = codecs.getincrementaldecoder(self._codec)()

    def line_end(self) -> str:
        """The file's own, by its first line."""
        found = _BREAK_OR_OBJECT.search(self._head.decode(self._codec, "replace"))
        return found[0] if found and found[0].isspace() else "\n"

    def rest(self) -> Iterator[bytes]:
        yield bytes(self._held)
        yield from iter(self._next, b"")

    def copy(self, end: int | None, change: Callable[[str], str]) -> bytes:
        """The bytes up to a character's offset, with the line breaks that `change` gives."""
        state, old, size = self._decoder.getstate(), "", 0
        wanted = len(self._held) if end is None else end - self._at
        # No character is shorter than a byte, so this never takes too much.
        while len(old) < wanted and size < len(self._held):
            piece = self._held[size : size + wanted - len(old)]
            old, size = old + self._decoder.decode(piece), size + len(piece)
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
        """For a codec that has several spellings of a character, such as cp932."""
        encoder = codecs.getincrementalencoder(self._codec)()
        encoder.encode(" ")  # gets any byte-order mark out of the way
        breaks = {c: encoder.encode(c) for c in "\r\n"}
        spellings, pending = [], b""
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
