"""Defines blocks of whole segments, and the ways to refer to the segments in them.

A block keeps its source text beside its plain form, so that a segment's line and
offset can be worked out later, if a finding needs them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

from .._rules.locating import finding_in
from .._syntax.dialect import Dialect
from .._syntax.findings import Finding, Issue, severity_of
from .._syntax.plain import ELEMENT, SEGMENT, Elements
from .._syntax.trailers import split_service
from .sniffing import LINE_START
from .source import SourceEncoding

LONGEST_LINE = 1024
"""Lines are measured up to this length."""


def count_line_breaks(text: str, end: int) -> int:
    """Counts the line breaks before the index `end`. CR LF counts as one."""
    breaks = text.count("\n", 0, end) if "\n" in text else 0  # `in` is far faster
    if "\r" in text:
        breaks += text.count("\r", 0, end) - text.count("\r\n", 0, end)
    return breaks


def last_line(text: str) -> str:
    """Returns what follows the last line break, up to `LONGEST_LINE` characters."""
    text = text[-LONGEST_LINE:]
    return text[max(text.rfind("\n"), text.rfind("\r")) + 1 :]


def line_end_at(text: str, index: int) -> str:
    """Returns the line break that starts at an index, or ""."""
    first = text[index : index + 1]
    if first not in "\r\n":
        return ""
    return "\r\n" if text.startswith("\r\n", index) else first


class SourceText(NamedTuple):
    """Holds text as it was sent (`wire`), and the line and offset of its start."""

    wire: str
    line: int
    offset: int


@dataclass(slots=True)
class Block:
    """Holds consecutive whole segments, both as they were sent and in plain form."""

    source: SourceText
    plain: str
    """The decoded segments, with SEGMENT before and after each."""
    dialect: Dialect
    encoding: SourceEncoding
    issues: list[tuple[int, Issue]]
    """What scanning noticed, each with the position of its segment."""
    unterminated: bool = False
    """Whether the block is one segment that lacks its terminator."""
    line_prefix: str = ""
    """The text that precedes the block on its first line."""
    next_tag: str = ""
    """The tag that follows an unterminated block; empty if the input ends there."""
    cut_from: "LocatedSegment | None" = None
    """If the block is a part that lost its terminator, the segment it was cut from."""
    _spans: Sequence[tuple[int, int]] = ()
    _sizes: Sequence[int] = ()
    """For each segment, the length of the source text before it, less terminators."""

    @property
    def spans(self) -> Sequence[tuple[int, int]]:
        """Returns the start and end of each segment in the source text."""
        if not self._spans:
            matches = self.dialect.segment_pattern.finditer(self.source.wire)
            self._spans = [match.span(1) for match in matches]
        return self._spans

    def span(self, index: int) -> tuple[int, int]:
        """Returns the span of one segment, if possible without matching the others."""
        wire = self.source.wire
        dialect = self.dialect
        if self._spans or not dialect.separators.terminator.isprintable():
            return self.spans[min(index, len(self.spans) - 1)]
        start = 0
        if index:
            if not self._sizes:
                self._sizes = [0, *accumulate(map(len, dialect.split_wire(wire)))]
            index = min(index, len(self._sizes) - 1)
            start = self._sizes[index] + index
        match = dialect.segment_pattern.match(wire, start)
        return match.span(1) if match else (len(wire), len(wire))

    def locate(self, index: int) -> SourceText:
        """Returns the source text of one segment, with its line and offset."""
        return self.source_text(*self.span(index))

    def source_text(self, start: int, end: int) -> SourceText:
        """Returns a slice of the source text, with its line and offset."""
        wire, line, offset = self.source
        line += count_line_breaks(wire, start)
        offset += self.encoding.width(wire[:start])
        return SourceText(wire[start:end], line, offset)

    def line_before(self, index: int) -> str:
        """Returns the text that precedes a character of the source on its line."""
        before = self.source.wire[max(0, index - LONGEST_LINE) : index]
        return last_line(self.line_prefix + before)


@dataclass(slots=True)
class LocatedSegment:
    """Holds one segment in plain form, and its position in its block, from 0."""

    text: str
    block: Block
    position: int

    @property
    def starts_line(self) -> bool:
        """Says whether only blanks precede the segment on its line."""
        start, _ = self.block.span(self.position)
        return not self.block.line_before(start).strip(" \t")

    @property
    def is_junk(self) -> bool:
        """Says whether this is stray text cut off a tag, which is reported already."""
        return self.block.cut_from is not None and ELEMENT not in self.text

    def split_service(self) -> Elements:
        """Splits this segment, which is a header or a trailer."""
        return split_service(self.text, self.block.dialect)

    def as_range(self) -> "SegmentRange":
        """Returns a range of this segment, which must be alone in its block."""
        return SegmentRange(self.block, 0, len(self.text) + 1, 0, 1)


@dataclass(slots=True)
class SegmentRange:
    """Refers to consecutive segments of a block, without splitting or copying them."""

    block: Block
    start: int
    """The index in `block.plain` of the SEGMENT before the first segment."""
    end: int
    """The index of the SEGMENT after the last one."""
    position: int
    """The position of the first segment in the block."""
    size: int
    """The number of segments."""

    def text(self) -> str:
        """Returns the segments in plain form, with SEGMENT after each."""
        return self.block.plain[self.start + 1 : self.end + 1]

    def texts(self) -> list[str]:
        """Returns the plain form of each segment."""
        return self.block.plain[self.start + 1 : self.end].split(SEGMENT)

    def first(self) -> LocatedSegment:
        plain = self.block.plain
        text = plain[self.start + 1 : plain.index(SEGMENT, self.start + 1)]
        return LocatedSegment(text, self.block, self.position)

    def last(self) -> LocatedSegment:
        plain = self.block.plain
        text = plain[plain.rindex(SEGMENT, 0, self.end) + 1 : self.end]
        return LocatedSegment(text, self.block, self.position + self.size - 1)

    def located_segments(self) -> list[LocatedSegment]:
        numbered = enumerate(self.texts(), self.position)
        return [LocatedSegment(text, self.block, n) for n, text in numbered]

    def replacing(
        self, parts: dict[int, list[LocatedSegment]]
    ) -> Iterator["SegmentRange"]:
        """Yields the ranges that result from replacing some segments by their parts.

        The keys of `parts` are positions in the block.
        """
        start = self.start
        at = start
        first = self.position
        for position, text in enumerate(self.texts(), first):
            if position in parts:
                if position > first:
                    yield SegmentRange(self.block, start, at, first, position - first)
                yield from (part.as_range() for part in parts[position])
                start = at + len(text) + 1
                first = position + 1
            at += len(text) + 1
        if size := self.position + self.size - first:
            yield SegmentRange(self.block, start, at, first, size)


def finding_at(
    located: LocatedSegment,
    issue: Issue,
    reference: str | None = None,
    number: int | None = None,
    path: str | None = None,
) -> Finding:
    """Turns an issue into a finding, with the line, offset and text of its segment.

    `reference` is that of the message, and `number` is the segment's number in it.
    """
    if issue.code == "lost-terminator":
        located = located.block.cut_from or located
    wire, line, offset = located.block.locate(located.position)
    is_bad_value = issue.element and severity_of(issue.code) == "error"
    run_on = is_bad_value and LINE_START.search(wire)
    if run_on and issue.code != "lost-terminator":
        hint = f"; a segment terminator is probably missing before {run_on[1]}"
        issue = issue._replace(message=issue.message + hint)
    dialect = located.block.dialect
    finding = finding_in(
        located.text, issue, dialect, reference, number, path, line, offset
    )
    # Plain form has lost the release character that this finding is about.
    is_shown = issue.code == "needless-release" and wire.isascii() and len(wire) < 400
    if is_shown and (match := dialect.needless_release[1].match(wire)):
        text = wire + dialect.separators.terminator.strip("\r\n")
        return replace(finding, segment_text=text, span=(match.end() - 2, match.end()))
    return finding
