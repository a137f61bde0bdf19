"""Holds the text that has been read from a source and not yet scanned."""

import re

from .._syntax.dialect import Dialect
from .._syntax.errors import UnreadableError, unreadable
from .._syntax.limits import Limits
from .blocks import LONGEST_LINE, SourceText, count_line_breaks, last_line, line_end_at
from .sniffing import why_no_terminators
from .source import Feed

LOOKAHEAD = 512


class Buffer:
    """Reads ahead in a feed, and tracks the line and offset of the current position.

    It reads no further than a decision needs, since a socket may keep it waiting.
    """

    def __init__(self, feed: Feed, limits: Limits) -> None:
        self.feed = feed
        self.limits = limits
        self._text = ""
        self._at = 0
        self._exhausted = False
        self._counted = 0
        """The index to which the four attributes below refer. It lags until they are needed."""
        self._line = 1
        self._offset = 0
        self._line_prefix = ""
        self._after_cr = False

    def peek(self, size: int) -> str:
        """Returns up to `size` buffered characters, without consuming them."""
        return self._text[self._at : self._at + size]

    def match(self, pattern: re.Pattern[str], ahead: int = 0) -> re.Match[str] | None:
        """Matches the buffered text, `ahead` characters after the current position."""
        return pattern.match(self._text, self._at + ahead)

    def fill(self, size: int, stop: str = "") -> int:
        """Buffers `size` characters if the source has them, and returns how many it holds.

        A chunk that has the character `stop` is the last to be read.
        """
        buffered = len(self._text) - self._at
        if buffered < size and not self._exhausted:
            chunks = [self._forget_consumed()]
            while buffered < size and not self._exhausted:
                chunks.append(self._next_chunk())
                buffered += len(chunks[-1])
                if stop and stop in chunks[-1]:
                    break
            self._text = "".join(chunks)
        return buffered

    def _forget_consumed(self) -> str:
        """Forgets the text that has been consumed, and returns the rest."""
        if self._at:
            self._count()
            self._text = self._text[self._at :]
            self._at = 0
            self._counted = 0
        return self._text

    def _next_chunk(self) -> str:
        chunk = self.feed.next_chunk()
        self._exhausted = not chunk or self.feed.is_drained
        return chunk

    def fill_until(
        self, enough: re.Pattern[str], size: int = LOOKAHEAD, ahead: int = 0
    ) -> None:
        """Buffers `size` characters, but stops reading once they match `enough`.

        Both start `ahead` characters on.
        """
        searched = ahead
        while not self._exhausted:
            buffered = len(self._text) - self._at
            if buffered >= ahead + size:
                return
            if buffered:
                if enough.search(self._text, self._at + searched):
                    return
                searched = max(ahead, buffered - LOOKAHEAD)
            self._text = self._forget_consumed() + self._next_chunk()

    def position(self) -> SourceText:
        """Returns the line and offset of the current position, without any text."""
        self._count()
        return SourceText("", self._line, self._offset)

    def line_prefix(self) -> str:
        """Returns the text that precedes the current position on its line."""
        self._count()
        return self._line_prefix

    def take(self, size: int) -> SourceText:
        """Consumes `size` buffered characters, and returns them with their position."""
        self._count()
        wire = self._text[self._at : self._at + size]
        self._at += len(wire)
        return SourceText(wire, self._line, self._offset)

    def drop(self, size: int) -> None:
        """Consumes `size` buffered characters."""
        self._at += size

    def _count(self) -> None:
        """Brings the line and the offset up to the current position."""
        if self._counted == self._at:
            return
        wire = self._text[self._counted : self._at]
        self._counted = self._at
        self._offset += self.feed.width(wire)
        if "\n" in wire or "\r" in wire:
            completes_crlf = self._after_cr and wire[0] == "\n"
            self._line += count_line_breaks(wire, len(wire)) - completes_crlf
            self._line_prefix = "" if wire[-1] in "\r\n" else last_line(wire)
        else:
            self._line_prefix = (self._line_prefix + wire)[-LONGEST_LINE:]
        self._after_cr = wire[-1] == "\r"

    def skip(self, padding: re.Pattern[str], enough: re.Pattern[str]) -> int:
        """Consumes any padding, does what `fill_until` does, and returns how much is buffered.

        `padding` must not match an empty text.
        """
        while True:
            if not self._exhausted:
                self.fill_until(enough)
            match = padding.match(self._text, self._at)
            if not match:
                return len(self._text) - self._at
            self._at = match.end()

    def skip_to_segment(self, dialect: Dialect) -> int:
        """Consumes the padding before a segment. Returns 0 at the end of the input."""
        return self.skip(dialect.blanks, dialect.terminator_pattern)

    def line_end(self, ahead: int = 0) -> str:
        """Returns the line break that stands `ahead` characters on, or ""."""
        if not self._exhausted:
            self.fill(ahead + 2)
        return line_end_at(self._text, self._at + ahead)

    def error(self, code: str, message: str) -> UnreadableError:
        """Returns the error for input that is unreadable at the current position."""
        _, line, offset = self.position()
        return unreadable(code, message, line, offset)

    def check_terminators(self, wire: str, dialect: Dialect) -> None:
        """Raises if `wire` is not one segment but many, none with a terminator."""
        if why := why_no_terminators(wire, dialect.separators.terminator):
            raise self.error("no-terminators", why)

    def _is_released(self, index: int, dialect: Dialect) -> bool:
        """Says whether an odd number of release characters precedes a character."""
        start = index
        skipped = dialect.release_or_dropped
        while start > self._at and self._text[start - 1] in skipped:
            start -= 1
        return start < index and self._text.count(skipped[0], start, index) % 2 == 1

    def segment_size(self, dialect: Dialect) -> int:
        """Buffers the next segment, and returns its length with its terminator.

        If the input ends first, this is the length of what is left.
        """
        terminator = dialect.separators.terminator
        limit = self.limits.segment_length
        size = 0
        while True:
            index = self._text.find(terminator, self._at + size)
            size = (len(self._text) if index < 0 else index + 1) - self._at
            if size > limit:
                self.check_terminators(self.peek(size), dialect)
                message = f"a segment is longer than {limit} characters (Limits.segment_length); its terminator may be missing"
                raise self.error("limit-exceeded", message)
            if index >= 0:
                if not self._is_released(index, dialect):
                    return size
            elif self.fill(2 * size + 1, stop=terminator) == size:
                return size

    def block_size(
        self, dialect: Dialect, boundary: re.Pattern[str], hint: re.Pattern[str]
    ) -> int:
        """Returns the length of the whole buffered segments before the next boundary.

        `boundary` matches a terminator and then the tag of a segment that must start a
        block. `hint` matches that tag alone, and is much faster to search for.
        """
        terminator = dialect.separators.terminator
        # A block no longer than the limit cannot hide a segment that exceeds it.
        stop = self._at + self.limits.segment_length
        if found := hint.search(self._text, self._at + 1, stop):
            before = self._text.rfind(terminator, self._at, found.start())
            start = self._at if before < 0 else before
            while match := boundary.search(self._text, start, stop):
                start = match.start() + 1
                if not self._is_released(start - 1, dialect):
                    return start - self._at
        while (stop := self._text.rfind(terminator, self._at, stop)) >= 0:
            if not self._is_released(stop, dialect):
                return stop + 1 - self._at
        return 0
