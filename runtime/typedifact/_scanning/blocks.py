"""What the scanner gives: blocks of segments in plain form, which know their place."""

from dataclasses import dataclass, field
from typing import NamedTuple

from .._rules.locating import finding_in
from .._syntax.dialect import Dialect
from .._syntax.findings import Finding, Issue, severity_of
from .._syntax.plain import SEGMENT
from .decoding import Decoder
from .sniffing import LINE_START
from .source import Feed


def count_line_breaks(text: str, end: int) -> int:
    breaks = text.count("\n", 0, end)
    if "\r" in text:
        breaks += text.count("\r", 0, end) - text.count("\r\n", 0, end)
    return breaks


class Stretch(NamedTuple):
    """Source text, and where it starts."""

    wire: str
    line: int
    offset: int


@dataclass(slots=True)
class Block:
    """Whole segments; `plain` has SEGMENT before and after each."""

    source: Stretch
    plain: str
    dialect: Dialect
    feed: Feed
    notes: list[tuple[int, Issue]]
    unterminated: bool
    _spans: list[tuple[int, int]] = field(default_factory=list)

    def locate(self, index: int) -> Stretch:
        wire, line, offset = self.source
        if not self._spans:
            self._spans = [
                m.span(1) for m in self.dialect.segment_pattern.finditer(wire)
            ]
        start, end = self._spans[min(index, len(self._spans) - 1)]
        return Stretch(
            wire[start:end],
            line + count_line_breaks(wire, start),
            offset + self.feed.width(wire[:start]),
        )


@dataclass(slots=True)
class Opening:
    """The start of an interchange, or of messages without an envelope."""

    dialect: Dialect
    decoder: Decoder
    una: str | None
    """UNA as it stood, less any line breaks inside it."""
    after_una: str
    line_end: str


class OtherText(NamedTuple):
    """What stands before an interchange, or after the last one."""

    source: Stretch
    data: bytes
    is_last: bool


class Octets(NamedTuple):
    data: bytes


class Closing(NamedTuple):
    """The end of what an Opening began."""

    line_end: str
    end: Stretch


Scanned = Opening | Block | Octets | OtherText | Closing


class Spot(NamedTuple):
    """One segment in plain form, and its position in its block."""

    text: str
    block: Block
    position: int


class Run(NamedTuple):
    """Consecutive segments of a block, not yet split."""

    block: Block
    start: int
    end: int
    position: int
    size: int

    def texts(self) -> list[str]:
        return self.block.plain[self.start + 1 : self.end].split(SEGMENT)

    def spots(self) -> list[Spot]:
        block = self.block
        return [
            Spot(text, block, n) for n, text in enumerate(self.texts(), self.position)
        ]


def finding_at(
    spot: Spot,
    issue: Issue,
    reference: str | None = None,
    number: int | None = None,
    path: str | None = None,
) -> Finding:
    wire, line, offset = spot.block.locate(spot.position)
    if (
        issue.element
        and severity_of(issue.code) == "error"
        and (run_on := LINE_START.search(wire))
    ):
        hint = f"; a segment terminator is probably missing before {run_on[1]}"
        issue = issue._replace(message=issue.message + hint)
    return finding_in(
        spot.text, issue, spot.block.dialect, reference, number, path, line, offset
    )
