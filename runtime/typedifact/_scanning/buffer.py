"""Holds the text that a framer has received and not yet scanned."""

import re

from .._syntax.dialect import Dialect
from .._syntax.errors import UnreadableError, unreadable
from .._syntax.limits import Limits
from .blocks import LONGEST_LINE, SourceText, count_line_breaks, last_line, line_end_at
from .sniffing import why_no_terminators
from .source import SourceEncoding

LOOKAHEAD = 512


class NeedData(Exception):
    """The next decision needs more text than has been received."""


class Buffer:
    """Holds received text, and tracks the line and offset of the current position, `at`.

    A method that needs more text raises NeedData, and may be called again later. It asks
    for no more than its decision needs, since a socket may keep the reader waiting.
    """

    def __init__(self, encoding: SourceEncoding, limits: Limits) -> None:
        self.encoding = encoding
        self.limits = limits
        self._chunks: list[str] = []
        """What has been received since the last NeedData, while that is not satisfied."""
        self.text = ""
        self.at = 0
        self.is_complete = False
        """Whether the last of the text has been received."""
        self._searched = 0
        """The index before which the current segment is known not to end."""
        self._lacking = 0
        """How many more characters the last NeedData asked for."""
        self._enough: re.Pattern[str] | None = None
        """Matches text that satisfies it too, even if that is shorter."""
        self._recent = ""
        """The end of the received text, in which `_enough` is searched for."""
        self._counted = 0
        """The index to which the four attributes below refer. It lags until they are needed."""
        self._line = 1
        self._offset = 0
        self._line_prefix = ""
        self._after_cr = False

    def receive(self, chunk: str, is_last: bool) -> bool:
        """Takes more text, and says whether it is worth trying again."""
        self._chunks.append(chunk)
        self._lacking -= len(chunk)
        if self._lacking > 0 and not is_last:
            self._recent = self._recent[-LOOKAHEAD:] + chunk
            if not (self._enough and self._enough.search(self._recent)):
                return False
        if self.at:
            self._count()
            self.text = self.text[self.at :]
            self._searched -= self.at
            self.at = self._counted = 0
        self.text += "".join(self._chunks)
        self._chunks.clear()
        self.is_complete = is_last
        return True

    def peek(self, size: int) -> str:
        """Returns up to `size` characters, without consuming them."""
        return self.text[self.at : self.at + size]

    def is_ascii(self, size: int) -> bool:
        """Says whether the next `size` characters are ASCII, if possible without a copy."""
        return self.text.isascii() or self.peek(size).isascii()

    def need(
        self, size: int, enough: re.Pattern[str] | None = None, ahead: int = 0
    ) -> None:
        """Asks for `size` characters, or fewer that match `enough`, or the end of the input.

        Both start `ahead` characters on.
        """
        start = self.at + ahead
        lacking = start + size - len(self.text)
        if self.is_complete or lacking <= 0:
            return
        if not (enough and enough.search(self.text, start)):
            self._lacking = lacking
            self._enough = enough
            self._recent = self.text[start:]
            raise NeedData

    def position(self) -> SourceText:
        """Returns the line and offset of the current position, without any text."""
        self._count()
        return SourceText("", self._line, self._offset)

    def offset(self) -> int:
        """Returns the offset of the current position, without counting lines."""
        return self._offset + self.encoding.width(self.text[self._counted : self.at])

    def take(self, size: int) -> tuple[SourceText, str]:
        """Consumes `size` characters, and returns them and what precedes them on their line."""
        self._count()
        wire = self.text[self.at : self.at + size]
        self.at += len(wire)
        self._searched = 0  # what follows may have another terminator
        return SourceText(wire, self._line, self._offset), self._line_prefix

    def column(self) -> int:
        """Returns how many characters precede the current position on its line."""
        self._count()
        return len(self._line_prefix)

    def _count(self) -> None:
        """Brings the line and the offset up to the current position."""
        if self._counted == self.at:
            return
        wire = self.text[self._counted : self.at]
        self._counted = self.at
        self._offset += self.encoding.width(wire)
        if "\n" in wire or "\r" in wire:
            self._line += count_line_breaks(wire, len(wire))
            if self._after_cr and wire[0] == "\n":
                self._line -= 1
            self._line_prefix = "" if wire[-1] in "\r\n" else last_line(wire)
        else:
            self._line_prefix = (self._line_prefix + wire)[-LONGEST_LINE:]
        self._after_cr = wire[-1] == "\r"

    def skip(self, padding: re.Pattern[str], enough: re.Pattern[str]) -> bool:
        """Consumes any padding, asks for text up to `enough`, and says whether any is left.

        `padding` must not match an empty text.
        """
        while True:
            if not self.is_complete:
                self.need(LOOKAHEAD, enough)
            match = padding.match(self.text, self.at)
            if not match:
                return self.at < len(self.text)
            self.at = match.end()

    def line_end(self, ahead: int = 0) -> str:
        """Returns the line break that stands `ahead` characters on, or ""."""
        if not self.is_complete:
            self.need(ahead + 2)
        return line_end_at(self.text, self.at + ahead)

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
        while start > self.at and self.text[start - 1] in skipped:
            start -= 1
        return start < index and self.text.count(skipped[0], start, index) % 2 == 1

    def segment_size(self, dialect: Dialect) -> int:
        """Returns the length of the next segment with its terminator.

        If the input ends first, this is the length of what is left.
        """
        terminator = dialect.separators.terminator
        limit = self.limits.segment_length
        end = self._searched if self._searched > self.at else self.at
        while True:
            index = self.text.find(terminator, end)
            end = len(self.text) if index < 0 else index + 1
            size = end - self.at
            if size > limit:
                self.check_terminators(self.peek(size), dialect)
                message = f"a segment is longer than {limit} characters (Limits.segment_length); its terminator may be missing"
                raise self.error("limit-exceeded", message)
            if index < 0:
                self._searched = end
                self.need(size + 1, dialect.terminator_pattern, ahead=size)
                return size
            if not self._is_released(index, dialect):
                return size

    def block_size(
        self, dialect: Dialect, boundary: re.Pattern[str], hint: re.Pattern[str]
    ) -> int:
        """Returns the length of the whole segments before the next boundary.

        `boundary` matches a terminator and then the tag of a segment that must start a
        block. `hint` matches that tag alone, and is much faster to search for.
        """
        terminator = dialect.separators.terminator
        # A block no longer than the limit cannot hide a segment that exceeds it.
        stop = self.at + self.limits.segment_length
        if found := hint.search(self.text, self.at + 1, stop):
            before = self.text.rfind(terminator, self.at, found.start())
            start = self.at if before < 0 else before
            while match := boundary.search(self.text, start, stop):
                start = match.start() + 1
                if not self._is_released(start - 1, dialect):
                    return start - self.at
        while (stop := self.text.rfind(terminator, self.at, stop)) >= 0:
            if not self._is_released(stop, dialect):
                return stop + 1 - self.at
        return 0
