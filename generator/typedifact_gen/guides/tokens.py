"""Cuts the text of a guide into lines, and each line into tokens. No character is lost.

The readers match patterns against a line. Each named group of such a pattern becomes a
token of that kind, so new syntax needs no change here.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..model.errors import GuideError, Mistakes
from ..model.nodes import Origin
from ..scrape.text import plain

# Each faulty conversion of a file's line endings adds a CR.
_LINE_END = re.compile(r"\r{0,3}\n|\r")
_BETWEEN_GROUPS = re.compile(
    r"(?P<space> +)|(?P<punctuation>[][+:?{}=])|(?P<unreadable>[^][+:?{}= ]+)"
)


class Token(NamedTuple):
    """Holds a piece of a guide's text, exactly as the file has it."""

    kind: str
    """`newline`, or the name of the group that matched it, such as `tag` or `comment`."""
    text: str
    start: int
    """The index of its first character in the whole text."""
    line: int
    column: int
    """The column that a mistake names. It counts from 1, with a tab stop after every 8."""

    @property
    def end(self) -> int:
        return self.start + len(self.text)


@dataclass
class SourceLine:
    """Holds one line of a file while it is read, and notes its tokens and mistakes."""

    raw: str
    ending: str
    start: int
    origin: Origin
    mistakes: Mistakes
    description: str = ""
    children: "list[SourceLine]" = field(default_factory=list)
    faults: int = 0
    """How many of its parts could not be read."""

    def __post_init__(self) -> None:
        # The readers see no tabs, unusual spaces or invisible characters.
        self._plain = re.sub(r"\s", " ", plain(self.raw))
        self._groups: dict[tuple[int, int], str] = {}
        self.text = self._plain.rstrip()
        self.indent = len(self.text) - len(self.text.lstrip())
        self.first_word = self.text.lstrip().partition(" ")[0]

    def report(self, index: int, cause: str) -> None:
        """Reports a mistake at an index of `text`."""
        self.faults += 1
        self.mistakes.add(GuideError(self.origin, index + 1, cause))

    def mark(self, kind: str, start: int, end: int) -> None:
        """Makes a token of a part of `text`, without the spaces at its end."""
        if length := len(self.text[start:end].rstrip()):
            self._groups[start, start + length] = kind

    def match(self, pattern: re.Pattern[str], *span: int) -> re.Match[str] | None:
        """Matches a pattern at an index of `text`, and makes a token of each named group."""
        match = pattern.match(self.text, *span)
        if match:
            for kind in pattern.groupindex:
                self.mark(kind, *match.span(kind))
        return match

    def tokens(self) -> Iterator[Token]:
        """Yields tokens that together are the line as the file has it."""
        indexes = _raw_indexes(self.raw)
        starts = {0: ("space", 0)}
        for kind, index in self._token_starts():
            starts[indexes[min(index, len(indexes) - 1)]] = kind, index
        starts[len(self.raw)] = "newline", len(self._plain)
        whole = self.raw + self.ending
        ends = [*starts, len(whole)][1:]
        for (start, (kind, index)), end in zip(starts.items(), ends):
            if text := whole[start:end]:
                yield Token(kind, text, self.start + start, self.origin.line, index + 1)

    def _token_starts(self) -> Iterator[tuple[str, int]]:
        """Yields the kind of each token, and its index in `text`."""
        last = (len(self._plain), len(self._plain)), "newline"
        at = 0
        for (start, end), kind in [*sorted(self._groups.items()), last]:
            for match in _BETWEEN_GROUPS.finditer(self._plain, at, start):
                yield str(match.lastgroup), match.start()
            yield kind, start
            at = end


def source_lines(text: str, file: str, mistakes: Mistakes) -> Iterator[SourceLine]:
    """Yields the lines of a text. There is always one after the last line ending."""
    raws = _LINE_END.split(text)
    endings = [*_LINE_END.findall(text), ""]
    start = 0
    for number, (raw, ending) in enumerate(zip(raws, endings), 1):
        yield SourceLine(raw, ending, start, Origin(file, number), mistakes)
        start += len(raw) + len(ending)


def _raw_indexes(raw: str) -> Sequence[int]:
    """Returns the index in `raw` of each character of `plain(raw)`, and of its end."""
    if raw.isascii() and raw.isprintable():
        return range(len(raw) + 1)
    indexes: list[int] = []
    start = 0
    for end in range(1, len(raw) + 1):
        if end == len(raw) or not _joins_previous(raw[end]):
            since_tab_stop = " " * (len(indexes) % 8)
            width = len(plain(since_tab_stop + raw[start:end])) - len(since_tab_stop)
            # An accent that has no letter to join stays a character of its own.
            indexes += [
                max(start, end - width + n) if n else start for n in range(width)
            ]
            start = end
    return [*indexes, len(raw)]


def _joins_previous(character: str) -> bool:
    """Says whether a character is an accent, invisible, or the rest of a Korean syllable."""
    is_mark = unicodedata.category(character).startswith("M")
    return is_mark or not plain(character) or "\u1160" <= character < "\u1200"
