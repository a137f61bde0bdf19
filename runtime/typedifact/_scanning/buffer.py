"""The text that has been read from a source and not yet scanned."""

import re
from functools import lru_cache

from .._syntax.dialect import Dialect
from .._syntax.errors import UnreadableError, unreadable
from .._syntax.limits import Limits
from .blocks import LONGEST_LINE, SourceText, count_line_breaks, last_line
from .sniffing import why_no_terminators
from .source import Feed

LOOKAHEAD = 512
_LINE_END = re.compile(r"\r\n|\r|\n|")


class Buffer:
    """Knows the line and the offset at which its text starts."""

    def __init__(self, feed: Feed, limits: Limits) -> None:
        self.feed, self.limits = feed, limits
        self._text, self._at = "", 0
        self._line, self._offset, self._after_cr = 1, 0, False
        self._exhausted = False
        self.lead = ""
        """The end of what has been taken of the current line."""

    def peek(self, size: int) -> str:
        """Up to `size` of the buffered characters."""
        return self._text[self._at : self._at + size]

    def match(self, pattern: re.Pattern[str], ahead: int = 0) -> re.Match[str] | None:
        return pattern.match(self._text, self._at + ahead)

    def have(self, size: int, stop: str = "") -> int:
        """Buffer `size` characters if the source has them; return how many are buffered.

        A chunk that has the character `stop` is the last to be read.
        """
        have = len(self._text) - self._at
        if have < size and not self._exhausted:
            pieces = [self._text[self._at :]]
            while have < size and not self._exhausted:
                pieces.append(self.feed.next_chunk())
                have += len(pieces[-1])
                self._exhausted = not pieces[-1]
                if stop and stop in pieces[-1]:
                    break
            self._text, self._at = "".join(pieces), 0
        return have

    def look(
        self, enough: re.Pattern[str], size: int = LOOKAHEAD, ahead: int = 0
    ) -> int:
        """Buffer `size` characters, or fewer if they have `enough`: more may be long in coming.

        Both start `ahead` characters on. Returns how many are buffered.
        """
        have, searched = self.have(0), 0
        while have < ahead + size and not self._exhausted:
            if enough.search(self._text, self._at + max(ahead, searched - LOOKAHEAD)):
                break
            have, searched = self.have(have + 1), have
        return have

    def take(self, size: int) -> SourceText:
        wire = self.peek(size)
        source_text = SourceText(wire, self._line, self._offset)
        if wire:
            self._at += len(wire)
            self._line += count_line_breaks(wire, len(wire)) - (
                self._after_cr and wire[0] == "\n"
            )
            self._offset += self.feed.width(wire)
            self.lead = last_line(self.lead + wire[-LONGEST_LINE:])
            self._after_cr = wire[-1] == "\r"
        return source_text

    def skip(self, padding: re.Pattern[str], enough: re.Pattern[str]) -> int:
        """Pass over padding, and `look` at what follows."""
        while True:
            have, match = self.look(enough), self.match(padding)
            if not match or not match[0]:
                return have
            self.take(len(match[0]))

    def skip_to_segment(self, dialect: Dialect) -> int:
        return self.skip(dialect.padding, _one(dialect.separators.terminator))

    def line_end(self, ahead: int = 0) -> str:
        self.have(ahead + 2)
        match = _LINE_END.match(self._text, self._at + ahead)
        return match[0] if match else ""

    def refuse(self, code: str, message: str) -> UnreadableError:
        return unreadable(code, message, self._line, self._offset)

    def refuse_unterminated(self, wire: str, dialect: Dialect) -> None:
        if why := why_no_terminators(wire, dialect.separators.terminator):
            raise self.refuse("no-terminators", why)

    def _is_released(self, index: int, dialect: Dialect) -> bool:
        release = dialect.separators.release
        if release is None:
            return False
        start, before = index, release + dialect.dropped
        while start > self._at and self._text[start - 1] in before:
            start -= 1
        return self._text.count(release, start, index) % 2 == 1

    def segment_size(self, dialect: Dialect) -> int:
        """Buffer one segment and measure it; at the end of the input, what is left."""
        size, limit = 0, self.limits.segment_length
        while (have := self.have(size + 1)) > size:
            index = self._text.find(dialect.separators.terminator, self._at + size)
            size = have if index < 0 else index + 1 - self._at
            if size > limit:
                self.refuse_unterminated(self.peek(4096), dialect)
                raise self.refuse("limit-exceeded", _too_long(limit))
            if index >= 0 and not self._is_released(index, dialect):
                break
            if index < 0:
                self.have(2 * size, dialect.separators.terminator)
        return size

    def run_size(
        self, dialect: Dialect, boundary: re.Pattern[str], hint: re.Pattern[str]
    ) -> int:
        """Measure the buffered segments up to the next one that needs its own block.

        `hint` is the end of `boundary`, and much quicker to search for.
        """
        # No more than one segment may hold, so that none in the run is past the limit.
        stop = min(len(self._text), self._at + self.limits.segment_length)
        found = hint.search(self._text, self._at, stop)
        start = (
            self._text.rfind(dialect.separators.terminator, self._at, found.start())
            if found
            else stop
        )
        for match in boundary.finditer(self._text, max(start, self._at), stop):
            if not self._is_released(match.start(), dialect):
                return match.start() + 1 - self._at
        while (
            stop := self._text.rfind(dialect.separators.terminator, self._at, stop)
        ) >= 0:
            if not self._is_released(stop, dialect):
                return stop + 1 - self._at
        return 0


def _too_long(limit: int) -> str:
    return (
        f"a segment is longer than {limit} characters (Limits.segment_length); "
        "its terminator may be missing"
    )


@lru_cache(maxsize=64)
def _one(character: str) -> re.Pattern[str]:
    return re.compile(re.escape(character))
