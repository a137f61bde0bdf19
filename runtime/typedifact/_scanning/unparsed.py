"""What the framer gives: messages in plain form, and the segments around them."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .._model.message import EnvelopeData
from .._syntax.charsets import OUTSIDE
from .._syntax.dialect import Dialect
from .._syntax.errors import unreadable
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Finding, Issue, quote
from .._syntax.limits import Limits
from .._syntax.plain import (
    COMPONENT,
    ELEMENT,
    REPEAT,
    RESERVED,
    SEGMENT,
    TAG,
    Elements,
    as_one_occurrence,
    split_segment,
    tag_of,
    value_at,
)
from .._syntax.trailers import (
    TRAILER_WITH_COLON,
    check_trailer,
    check_trailer_separators,
    identifier_of,
    reference_of,
    trailer_of,
)
from .blocks import (
    BinaryData,
    InterchangeEnd,
    InterchangeStart,
    LocatedSegment,
    OtherText,
    SegmentRange,
    finding_at,
)
from .text_warnings import notes_on
from .unterminated import SplitPoint, parts_of

_NOT_A_TAG = re.compile(f"{SEGMENT}(?!{TAG.pattern}[{SEGMENT}{ELEMENT}{COMPONENT}])")
_WORD = "[0-9A-Za-z.]"
_PLAIN_HEADER = re.compile(
    f"UNH{ELEMENT}([^{RESERVED}]+){ELEMENT}"
    f"((?:{_WORD}+{COMPONENT}){{3}}{_WORD}{{2}}(?:{COMPONENT}{_WORD}+)?)"
)
_MOST_RUN_ONS = 100


@dataclass(slots=True)
class UnparsedMessage:
    """One message. It is announced after each block that it grows by, and once more when it is done."""

    identifier: str
    reference: str
    start: LocatedSegment
    findings: FindingCollector
    charset: str | None = None
    has_plain_header: bool = False
    """Whether it starts with a UNH of just a reference and an identifier, as any version has it."""
    runs: list[SegmentRange] = field(default_factory=list)
    """From the header up to the trailer, less those that were taken."""
    size: int = 0
    count: int = 0
    fragments_taken: int = 0
    trailer: LocatedSegment | None = None
    is_plainly_closed: bool = False
    """Whether the trailer is the `usual_trailer`."""
    cut: LocatedSegment | None = None
    """The piece of a segment in which the input ended."""
    done: bool = False
    warned_of_characters: bool = False
    checks_codes_and_dates: bool = False
    envelope: EnvelopeData | None = None
    """What it came in, once a later stage has typed that."""
    is_valid: bool = False
    """Whether the generated parser could read it."""
    last_run: SegmentRange | None = None
    cuts: int = 0
    """How many of its segments were found inside others."""
    run_ons: list[tuple[LocatedSegment, int]] = field(default_factory=list)
    """The first few lines that run on into a tag, with their segment numbers."""
    _header: Elements | None = None

    @classmethod
    def opened_by(
        cls, located: LocatedSegment, findings: FindingCollector, charset: str | None
    ) -> "UnparsedMessage":
        if plain := _PLAIN_HEADER.fullmatch(located.text):
            identifier, reference = plain[2].replace(COMPONENT, ":"), plain[1]
        else:
            header = split_service(located)
            identifier, reference = identifier_of(header), reference_of(header)
        unparsed = cls(identifier, reference, located, findings, charset, bool(plain))
        unparsed.checks_codes_and_dates = findings.policy.checks_codes_and_dates
        return unparsed

    @property
    def header(self) -> Elements:
        self._header = self._header or split_service(self.start)
        return self._header

    @property
    def dialect(self) -> Dialect:
        return self.start.block.dialect

    def report(
        self,
        located: LocatedSegment,
        issue: Issue,
        number: int,
        path: str | None = None,
    ) -> None:
        self.findings.report(
            issue,
            path or tag_of(located.text),
            lambda: finding_at(located, issue, self.reference, number, path),
        )

    def add(self, run: SegmentRange) -> None:
        charset = None if self.warned_of_characters else self.charset
        if run.block.notes or charset in OUTSIDE:
            for located, issue in notes_on(run, charset):
                number = self.count + located.position - run.position + 1
                self.warned_of_characters |= issue.code == "outside-character-set"
                if issue.code == "run-on-line" and len(self.run_ons) < _MOST_RUN_ONS:
                    self.run_ons.append((located, number))
                self.report(located, issue, number)
        self.runs.append(run)
        self.last_run = run
        self.count += run.size
        self.size += run.end - run.start

    def end(self, trailer: LocatedSegment) -> None:
        self.trailer, self.done = trailer, True
        self.is_plainly_closed = trailer.text == self.usual_trailer()
        for _, issue in trailer.block.notes if trailer.block.cut_from else ():
            self.report(trailer, issue, self.count + 1)

    def replace_last(self, part: LocatedSegment) -> None:
        """The last segment has turned out to be `part`, and then the trailer."""
        self.findings.retract("run-on-line", self.count)
        self.run_ons = [entry for entry in self.run_ons if entry[1] != self.count]
        if part.text.isascii():
            self.findings.retract("encoding-mismatch", self.count)
        if self.runs:
            run = self.runs.pop()
            self.runs += run.replacing({run.position + run.size - 1: [part]})
        self.report(part, part.block.notes[0][1], self.count)

    def recut(
        self, cuts: Sequence[SplitPoint], findings: FindingCollector
    ) -> "UnparsedMessage":
        """The frame that this would be if its segments were cut at those places."""
        by_block: dict[int, dict[int, list[SplitPoint]]] = {}
        for cut in sorted(cuts, key=lambda cut: cut.at):
            by_block.setdefault(id(cut.located.block), {}).setdefault(
                cut.located.position, []
            ).append(cut)
        runs: list[SegmentRange] = []
        for run in self.runs:
            inside = range(run.position, run.position + run.size)
            parts = {
                n: parts_of(c)
                for n, c in by_block.get(id(run.block), {}).items()
                if n in inside
            }
            runs += run.replacing(parts) if parts else [run]
        unparsed = UnparsedMessage.opened_by(
            runs[0].located_segments()[0], findings, self.charset
        )
        for run in runs:
            unparsed.add(run)
        if self.trailer:
            unparsed.end(self.trailer)
        unparsed.checks_codes_and_dates &= self.checks_codes_and_dates
        unparsed.envelope = self.envelope
        unparsed.cut, unparsed.done, unparsed.cuts = (
            self.cut,
            self.done,
            self.cuts + len(cuts),
        )
        return unparsed

    def become(self, other: "UnparsedMessage") -> None:
        for name in UnparsedMessage.__slots__:
            setattr(self, name, getattr(other, name))

    def usual_trailer(self) -> str | None:
        """The UNT that a writer would give it now; None if it is interactive."""
        if self.start.text[1] == "I":
            return None
        return f"UNT{ELEMENT}{self.count + 1}{ELEMENT}{self.reference}"

    def is_whole(self) -> bool:
        """Whether it is done, and none of it has been taken."""
        return self.done and sum(run.size for run in self.runs) == self.count

    def surplus(self) -> int:
        """How many more segments it has than its trailer says; negative for fewer."""
        if self.trailer is None:
            return 0
        stated = value_at(split_service(self.trailer), trailer_of(self.header).count_at)
        is_number = stated.isascii() and stated.isdigit() and len(stated) < 19
        return self.count + 1 - int(stated) if is_number else 0

    def miscount(self, rejoined: int = 0) -> int:
        """The surplus that nothing explains. `rejoined` pieces only looked like segments."""
        surplus = self.surplus()
        if not surplus:
            return 0
        fragments = self.fragments()
        return (
            0
            if 0 < surplus <= fragments + rejoined + self.cuts
            else surplus - fragments
        )

    def check_trailer(self, rejoined: int = 0) -> None:
        """Once the content has been read, since that may explain a wrong count."""
        if self.trailer is None:
            return
        trailer, miscount = split_service(self.trailer), self.miscount(rejoined)
        count = self.count + 1 - self.surplus() + miscount
        if miscount == -len(self.run_ons) < 0:
            # It was too large to hold, and so to cut.
            for located, number in self.run_ons:
                message = f"{tag_of(located.text)} runs on into the next line; its terminator is missing or released"
                self.report(located, Issue("lost-terminator", message), number)
            count -= miscount
        for issue in (
            *check_trailer_separators(self.trailer.text, self.dialect.separators),
            *check_trailer(self.header, trailer, count, "segment"),
        ):
            self.report(self.trailer, issue, self.count + 1)

    def fragments(self) -> int:
        """How many pieces have no tag: the sender will not have counted them as segments."""
        found = (
            _NOT_A_TAG.findall(r.block.plain, r.start, r.end + 1) for r in self.runs
        )
        return self.fragments_taken + sum(len(matches) - 1 for matches in found)

    def located_segments(self) -> Iterator[LocatedSegment]:
        for run in self.runs:
            yield from run.located_segments()

    def spot_finder(self) -> Callable[[int], LocatedSegment]:
        """From the index of a segment to its spot, for indexes that never go down."""
        runs, texts, first = iter(self.runs), list[str](), 0
        run = self.runs[0]

        def find(index: int) -> LocatedSegment:
            nonlocal run, texts, first
            while index >= first + len(texts):
                run, first = next(runs), first + len(texts)
                texts = run.texts()
            return LocatedSegment(
                texts[index - first], run.block, run.position + index - first
            )

        return find

    def take_runs(self) -> list[SegmentRange]:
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


class ServiceSegment(NamedTuple):
    """UNB, UIB, UNG, UNO or a trailer of one; `located` is None for a missing trailer."""

    tag: str
    located: LocatedSegment | None


class SegmentOutsideMessage(NamedTuple):
    """A segment outside every message."""

    located: LocatedSegment


EnvelopeEvent = (
    InterchangeStart
    | ServiceSegment
    | UnparsedMessage
    | SegmentOutsideMessage
    | BinaryData
    | OtherText
    | Finding
    | InterchangeEnd
)


def split_service(located: LocatedSegment) -> Elements:
    """Splits a header or trailer as it was meant."""
    if TRAILER_WITH_COLON.fullmatch(located.text):
        return split_segment(located.text.replace(COMPONENT, ELEMENT))
    elements = split_segment(located.text)
    if REPEAT in located.text:
        # Nothing that identifies or counts may repeat, so here the separator is data.
        separator = located.block.dialect.repetition or "*"
        return [[as_one_occurrence(e, separator)] if e else e for e in elements]
    return elements
