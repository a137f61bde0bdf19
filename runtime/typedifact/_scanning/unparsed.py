"""Defines the unparsed message: its segments in plain form, and the findings on them."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from .._model.message_data import EnvelopeData
from .._rules.message_header import stated_type
from .._syntax.charsets import OUTSIDE
from .._syntax.errors import unreadable
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Issue, quote
from .._syntax.limits import Limits
from .._syntax.plain import (
    COMPONENT,
    ELEMENT,
    SEGMENT,
    TAG,
    Elements,
    tag_of,
    value_at,
)
from .._syntax.trailers import (
    TRAILER_OF,
    Trailer,
    check_trailer,
    check_trailer_separators,
    reference_in,
)
from .blocks import LocatedSegment, SegmentRange, finding_at
from .text_warnings import issues_in
from .unterminated import SplitPoint, split_at

_NOT_A_TAG = re.compile(f"{SEGMENT}(?!{TAG.pattern}[{SEGMENT}{ELEMENT}{COMPONENT}])")
_MOST_RUN_ONS = 100
_FROM_THE_ENVELOPE = ("duplicate-reference", "missing-segment", "truncated")


class UnparsedMessage:
    """Holds one message in plain form, with the findings on it so far.

    The framer hands it out once, at its end. A reader that streams is told of each
    `MessagePart` before that, and can take the segments as they come.
    """

    # These defaults are on the class, since few messages change them and that saves time.
    fragments_taken = 0
    """How many of the `fragments` have left with `take_ranges`."""
    truncated_segment: LocatedSegment | None = None
    """The incomplete segment in which the input ended."""
    warned_of_characters = False
    """Whether a character outside the character set has been reported; one is enough."""
    recovered = 0
    """How many of its segments were found inside others that lost their terminators."""
    run_ons: Sequence[tuple[LocatedSegment, int]] = ()
    """The first few lines that run on into a tag, with their segment numbers."""
    trailer: LocatedSegment | None = None
    has_expected_trailer = False
    """Whether the trailer is exactly the `expected_trailer`, and so needs no check."""
    done = False
    is_valid = False
    """Whether the fast path read it without any issue."""

    def __init__(
        self,
        start: LocatedSegment,
        findings: FindingCollector,
        charset: str | None,
        envelope: EnvelopeData | None,
    ) -> None:
        self.charset = charset
        self.envelope = envelope
        """What it came in, if the reader types the headers of envelopes."""
        self.checks_codes_and_dates = findings.policy.checks_codes_and_dates
        self._begin(start, findings)

    def _begin(self, start: LocatedSegment, findings: FindingCollector) -> None:
        self.start = start
        """The header: UNH, or UIH in an interactive message."""
        self.findings = findings
        self.dialect = dialect = start.block.dialect
        self.reference = reference_in(start.text, dialect)
        stated = stated_type(start.text, dialect)
        self.identifier = stated.identifier
        self.header_suits_version = stated.suits_version
        """Whether the fast path may read the header, which it knows only as in syntax 4."""
        self.ranges: list[SegmentRange] = []
        """The segments from the header on, less the trailer and those that were taken."""
        self.last_range: SegmentRange | None = None
        """The segments that were added last, even if they have been taken."""
        self.size = 0
        """The number of characters so far."""
        self.count = 0
        """The number of segments so far, without the trailer."""

    @property
    def header(self) -> Elements:
        return self.start.split_service()

    @cached_property
    def trailer_elements(self) -> Elements:
        return self.trailer.split_service() if self.trailer else []

    @property
    def trailer_kind(self) -> Trailer:
        return TRAILER_OF[self.start.text[:3]]

    def report(
        self,
        located: LocatedSegment,
        issue: Issue,
        number: int,
        path: str | None = None,
    ) -> None:
        """Adds a finding on the segment with this number, counted from 1 at the header."""
        self.findings.report(
            issue,
            path or tag_of(located.text),
            lambda: finding_at(located, issue, self.reference, number, path),
        )

    def add(self, segments: SegmentRange) -> None:
        """Appends segments, and reports what the framer noticed in them."""
        if segments.block.issues or self.charset in OUTSIDE:
            charset = None if self.warned_of_characters else self.charset
            for located, issue in issues_in(segments, charset):
                number = self.count + located.position - segments.position + 1
                self.warned_of_characters |= issue.code == "outside-character-set"
                if issue.code == "run-on-line" and len(self.run_ons) < _MOST_RUN_ONS:
                    self.run_ons = [*self.run_ons, (located, number)]
                self.report(located, issue, number)
        self.ranges.append(segments)
        self.last_range = segments
        self.count += segments.size
        self.size += segments.end - segments.start

    def end(self, trailer: LocatedSegment, is_expected: bool = False) -> None:
        """Ends the message at its trailer, which `check_trailer` checks later."""
        self.trailer = trailer
        self.done = True
        self.has_expected_trailer = (
            is_expected or trailer.text == self.expected_trailer()
        )
        if trailer.block.cut_from:
            for _, issue in trailer.block.issues:
                self.report(trailer, issue, self.count + 1)

    def replace_last(self, part: LocatedSegment) -> None:
        """Replaces the last segment by `part`, since the rest of it was the trailer."""
        self.findings.retract("run-on-line", self.count)
        self.run_ons = [entry for entry in self.run_ons if entry[1] != self.count]
        if part.text.isascii():
            self.findings.retract("encoding-mismatch", self.count)
        if self.ranges:
            last = self.ranges.pop()
            self.ranges += last.replacing({last.position + last.size - 1: [part]})
        self.report(part, part.block.issues[0][1], self.count)

    def split_at(
        self, points: Sequence[SplitPoint], findings: FindingCollector
    ) -> None:
        """Splits segments at these points, and reports on the new ones to `findings`."""
        by_block: dict[int, dict[int, list[SplitPoint]]] = {}
        for point in sorted(points, key=lambda point: point.at):
            in_block = by_block.setdefault(id(point.located.block), {})
            in_block.setdefault(point.located.position, []).append(point)
        ranges: list[SegmentRange] = []
        for segments in self.ranges:
            inside = range(segments.position, segments.position + segments.size)
            in_block = by_block.get(id(segments.block), {})
            parts = {n: split_at(in_block[n]) for n in in_block if n in inside}
            ranges += segments.replacing(parts) if parts else [segments]
        self._begin(ranges[0].first(), findings)
        self.run_ons = ()
        self.warned_of_characters = False
        self.recovered += len(points)
        for segments in ranges:
            self.add(segments)
        if self.trailer:
            self.end(self.trailer)

    def repair(self, points: Sequence[SplitPoint]) -> None:
        """Splits segments at these points, and keeps the findings that the envelope gave."""
        earlier = self.findings
        self.split_at(points, earlier.emptied())
        for finding in earlier.kept:
            if finding.code in _FROM_THE_ENVELOPE:
                number = 1 if finding.segment_number == 1 else self.count + 1
                self.findings.add(replace(finding, segment_number=number))

    def expected_trailer(self) -> str | None:
        """Returns the UNT that would rightly end the message now; None after a UIH."""
        if self.start.text[1] == "I":
            return None
        return f"UNT{ELEMENT}{self.count + 1}{ELEMENT}{self.reference}"

    def is_whole(self) -> bool:
        """Says whether the message is done, and none of its segments has been taken."""
        return (
            self.done and sum(segments.size for segments in self.ranges) == self.count
        )

    def surplus(self) -> int:
        """Returns how many more segments there are than the trailer says; fewer is negative."""
        if self.trailer is None or self.has_expected_trailer:
            return 0
        stated = value_at(self.trailer_elements, self.trailer_kind.count_at)
        is_number = stated.isascii() and stated.isdigit() and len(stated) < 19
        return self.count + 1 - int(stated) if is_number else 0

    def miscount(self, rejoined: int = 0) -> int:
        """Returns the part of the surplus that no other finding explains.

        `rejoined` counts the texts that looked like segments, but were the rest of one.
        """
        surplus = self.surplus()
        if not surplus:
            return 0
        fragments = self.fragments()
        is_explained = 0 < surplus <= fragments + rejoined + self.recovered
        return 0 if is_explained else surplus - fragments

    def check_trailer(self, rejoined: int = 0) -> None:
        """Reports the trailer's faults. Read the content first: it may explain the count."""
        if self.trailer is None:
            return
        miscount = self.miscount(rejoined)
        count = self.count + 1 - self.surplus() + miscount
        if miscount == -len(self.run_ons) < 0:
            # These lines would have been split, had the message been small enough to hold.
            for located, number in self.run_ons:
                message = f"{tag_of(located.text)} runs on into the next line; its terminator is missing or released"
                self.report(located, Issue("lost-terminator", message), number)
            count -= miscount
        for issue in (
            *check_trailer_separators(self.trailer.text, self.dialect.separators),
            *check_trailer(self.header, self.trailer_elements, count, "segment"),
        ):
            self.report(self.trailer, issue, self.count + 1)

    def fragments(self) -> int:
        """Counts the segments without a tag, which the sender will not have counted.

        An apostrophe in a value that was not released leaves such a fragment.
        """
        count = self.fragments_taken
        for one in self.ranges:
            count += (
                len(_NOT_A_TAG.findall(one.block.plain, one.start, one.end + 1)) - 1
            )
        return count

    def located_segments(self) -> Iterator[LocatedSegment]:
        for segments in self.ranges:
            yield from segments.located_segments()

    def segment_locator(self) -> Callable[[int], LocatedSegment]:
        """Returns a function that locates a segment by index. Indexes must not go down."""
        ranges = iter(self.ranges)
        current = self.ranges[0]
        texts: list[str] = []
        first = 0

        def find(index: int) -> LocatedSegment:
            nonlocal current, texts, first
            while index >= first + len(texts):
                first += len(texts)
                current = next(ranges)
                texts = current.texts()
            index -= first
            return LocatedSegment(texts[index], current.block, current.position + index)

        return find

    def take_ranges(self) -> list[SegmentRange]:
        """Returns the segments so far and forgets them, so that streaming frees memory."""
        self.fragments_taken = self.fragments()
        taken = self.ranges
        self.ranges = []
        return taken

    def check_limits(self, limits: Limits) -> None:
        """Raises if the message is too large to hold whole."""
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
