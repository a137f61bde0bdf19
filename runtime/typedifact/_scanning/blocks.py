"""What the scanner gives: blocks of segments in plain form, which know their place."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Literal, NamedTuple

from .._rules.locating import finding_in
from .._syntax.dialect import Dialect
from .._syntax.findings import Finding, Issue, severity_of
from .._syntax.plain import ELEMENT, SEGMENT
from .decoding import Decoder
from .sniffing import LINE_START
from .source import Feed

LONGEST_LINE = 1024
"""Lines are measured up to this length."""


def count_line_breaks(text: str, end: int) -> int:
    breaks = text.count("\n", 0, end) if "\n" in text else 0  # `in` is far quicker
    if "\r" in text:
        breaks += text.count("\r", 0, end) - text.count("\r\n", 0, end)
    return breaks


def last_line(text: str) -> str:
    text = text[-LONGEST_LINE:]
    return text[max(text.rfind("\n"), text.rfind("\r")) + 1 :]


class SourceText(NamedTuple):
    """Source text, and where it starts."""

    wire: str
    line: int
    offset: int


@dataclass(slots=True)
class Block:
    """Whole segments; `plain` has SEGMENT before and after each."""

    source: SourceText
    plain: str
    dialect: Dialect
    feed: Feed
    notes: list[tuple[int, Issue]]
    unterminated: bool = False
    lead: str = ""
    """The end of what precedes the block on its first line."""
    runs_into: str = ""
    """The tag that an unterminated block is followed by, unless the input ends."""
    cut_from: "LocatedSegment | None" = None
    """For the first part of a segment that ran on: the whole of it."""
    _spans: list[tuple[int, int]] = field(default_factory=list)
    _sizes: list[int] = field(default_factory=list)
    """For each segment, the source text before it, less its terminators."""

    @property
    def spans(self) -> list[tuple[int, int]]:
        """Where each segment stands in the source text."""
        if not self._spans:
            self._spans = [
                m.span(1)
                for m in self.dialect.segment_pattern.finditer(self.source.wire)
            ]
        return self._spans

    def span(self, index: int) -> tuple[int, int]:
        """The same for one segment, without matching all the others."""
        wire, dialect = self.source.wire, self.dialect
        if self._spans or not dialect.separators.terminator.isprintable():
            return self.spans[min(index, len(self.spans) - 1)]
        if not self._sizes:
            self._sizes = [0, *accumulate(map(len, dialect.split_wire(wire)))]
        index = min(index, len(self._sizes) - 1)
        match = dialect.segment_pattern.match(wire, self._sizes[index] + index)
        return match.span(1) if match else (len(wire), len(wire))

    def locate(self, index: int) -> SourceText:
        return self.source_text(*self.span(index))

    def source_text(self, start: int, end: int) -> SourceText:
        wire, line, offset = self.source
        return SourceText(
            wire[start:end],
            line + count_line_breaks(wire, start),
            offset + self.feed.width(wire[:start]),
        )

    def line_before(self, index: int) -> str:
        """The end of what precedes a character of the source text on its line."""
        return last_line(
            self.lead + self.source.wire[max(0, index - LONGEST_LINE) : index]
        )


@dataclass(slots=True)
class InterchangeStart:
    """The start of an interchange, or of messages without an envelope."""

    dialect: Dialect
    decoder: Decoder
    una: str | None
    """UNA as it stood, less any line breaks inside it."""
    after_una: str
    line_end: str
    header: str
    """The first segment, as source text."""
    line_width: int
    """The length of its line, if it has one to itself as others then will; otherwise 0."""


class OtherText(NamedTuple):
    """What stands before an interchange, or after the last one."""

    source: SourceText
    data: bytes
    is_last: bool


class BinaryData(NamedTuple):
    data: bytes


class InterchangeEnd(NamedTuple):
    """The end of what an Opening began."""

    line_end: str
    end: SourceText
    next_header: Literal["same", "other"] | None = None
    """Whether a header broke in before the trailer, and whether it repeats this one's."""


Scanned = InterchangeStart | Block | BinaryData | OtherText | InterchangeEnd


class LocatedSegment(NamedTuple):
    """One segment in plain form, and its position in its block."""

    text: str
    block: Block
    position: int

    @property
    def starts_line(self) -> bool:
        return not self.block.line_before(self.block.span(self.position)[0]).strip(
            " \t"
        )

    @property
    def is_junk(self) -> bool:
        """Whether it was cut off the front of a tag, and has its finding for that."""
        return self.block.cut_from is not None and ELEMENT not in self.text

    def as_run(self) -> "SegmentRange":
        """For the one segment of a block."""
        return SegmentRange(self.block, 0, len(self.text) + 1, 0, 1)


class SegmentRange(NamedTuple):
    """Consecutive segments of a block, not yet split."""

    block: Block
    start: int
    end: int
    position: int
    size: int

    def text(self) -> str:
        """With SEGMENT after each."""
        return self.block.plain[self.start + 1 : self.end + 1]

    def texts(self) -> list[str]:
        return self.block.plain[self.start + 1 : self.end].split(SEGMENT)

    def located_segments(self) -> list[LocatedSegment]:
        block = self.block
        return [
            LocatedSegment(text, block, n)
            for n, text in enumerate(self.texts(), self.position)
        ]

    def replacing(
        self, parts: dict[int, list[LocatedSegment]]
    ) -> Iterator["SegmentRange"]:
        """The runs that result if the segments at some positions give way to their parts."""
        start = at = self.start
        first = self.position
        for position, text in enumerate(self.texts(), first):
            if position in parts:
                if position > first:
                    yield SegmentRange(self.block, start, at, first, position - first)
                yield from (part.as_run() for part in parts[position])
                start, first = at + len(text) + 1, position + 1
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
    if issue.code == "lost-terminator":
        located = located.block.cut_from or located
    wire, line, offset = located.block.locate(located.position)
    if (
        issue.code != "lost-terminator"
        and issue.element
        and severity_of(issue.code) == "error"
        and (run_on := LINE_START.search(wire))
    ):
        hint = f"; a segment terminator is probably missing before {run_on[1]}"
        issue = issue._replace(message=issue.message + hint)
    dialect = located.block.dialect
    finding = finding_in(
        located.text, issue, dialect, reference, number, path, line, offset
    )
    # Plain form has lost the release character that this finding is about.
    is_shown = issue.code == "needless-release" and wire.isascii() and len(wire) < 400
    if is_shown and (match := dialect.needless_release[1].match(wire)):
        text, end = wire + dialect.separators.terminator.strip("\r\n"), match.end()
        return replace(finding, segment_text=text, span=(end - 2, end))
    return finding
