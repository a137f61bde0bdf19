"""What the framer gives: messages in plain form, and the segments around them."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from .._syntax.dialect import Dialect
from .._syntax.errors import unreadable
from .._syntax.findings import Finding, Issue, quote
from .._syntax.limits import Limits
from .._syntax.plain import (
    COMPONENT,
    ELEMENT,
    REPEAT,
    SEGMENT,
    TAG,
    Elements,
    as_one_occurrence,
    split_segment,
    tag_of,
)
from .._syntax.tally import Tally
from .._syntax.trailers import reference_of
from .blocks import Closing, Octets, Opening, OtherText, Run, Spot, finding_at

_NOT_A_TAG = re.compile(f"{SEGMENT}(?!{TAG.pattern}[{SEGMENT}{ELEMENT}{COMPONENT}])")


@dataclass(slots=True)
class Frame:
    """One message. It is announced each time it grows, and once more when it is done."""

    header: Elements
    identifier: str
    start: Spot
    findings: Tally
    runs: list[Run] = field(default_factory=list)
    """From the header up to the trailer, less those that were taken."""
    size: int = 0
    count: int = 0
    fragments_taken: int = 0
    trailer: Spot | None = None
    cut: Spot | None = None
    """The piece of a segment in which the input ended."""
    done: bool = False
    warned_of_characters: bool = False

    @property
    def dialect(self) -> Dialect:
        return self.start.block.dialect

    @property
    def reference(self) -> str:
        return reference_of(self.header)

    def report(
        self, spot: Spot, issue: Issue, number: int, path: str | None = None
    ) -> None:
        self.findings.report(
            issue,
            path or tag_of(spot.text),
            lambda: finding_at(spot, issue, self.reference, number, path),
        )

    def fragments(self) -> int:
        """How many pieces have no tag: the sender will not have counted them as segments."""
        found = (
            _NOT_A_TAG.findall(r.block.plain, r.start, r.end + 1) for r in self.runs
        )
        return self.fragments_taken + sum(len(matches) - 1 for matches in found)

    def take_runs(self) -> list[Run]:
        """For a consumer that streams, and wants the frame to hold nothing."""
        self.fragments_taken = self.fragments()
        runs, self.runs = self.runs, []
        return runs

    def enforce(self, limits: Limits) -> None:
        """Refuse a message that is too large to hold whole."""
        if self.size > limits.message_size:
            excess = (
                f"is larger than {limits.message_size} characters (Limits.message_size)"
            )
        elif self.count > limits.message_segments:
            excess = f"has more than {limits.message_segments} segments (Limits.message_segments)"
        else:
            return
        _, line, offset = self.start.block.locate(self.start.position)
        message = f"message {quote(self.reference)} {excess}; raise the limit, or use stream_groups"
        raise unreadable("limit-exceeded", message, line, offset)


class Service(NamedTuple):
    """UNB, UIB, UNG, UNO or a trailer of one; `spot` is None for a missing trailer."""

    tag: str
    spot: Spot | None


class Loose(NamedTuple):
    """A segment outside every message."""

    spot: Spot


Event = Opening | Service | Frame | Loose | Octets | OtherText | Finding | Closing


def split_service(spot: Spot) -> Elements:
    elements = split_segment(spot.text)
    if REPEAT in spot.text:
        # Nothing that identifies or counts may repeat, so here the separator is data.
        separator = spot.block.dialect.repetition or "*"
        return [[as_one_occurrence(e, separator)] if e else e for e in elements]
    return elements
