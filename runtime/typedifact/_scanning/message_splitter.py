"""Splits blocks into messages, by following the headers and trailers in them.

This needs no directory. It checks nesting, counts and references, and leaves the
inside of each message alone.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from .._model.message_data import EnvelopeData
from .._rules.message_header import check_reference
from .._rules.tags import bad_tag, may_stand_between_messages
from .._syntax.charsets import CHARSETS
from .._syntax.dialect import SYNTAX_VERSIONS, Dialect
from .._syntax.findings import Finding, Issue, quote, severity_of
from .._syntax.limits import Limits
from .._syntax.plain import ELEMENT, SEGMENT, TAG, tag_of, value_at
from .._syntax.raw import raw_segment
from .._syntax.trailers import TRAILER_WITH_COLON, split_service
from .blocks import Block, LocatedSegment, SegmentRange, SourceText, finding_at
from .events import EnvelopeStart, Event, MessagePart, OtherText, SegmentOutsideMessage
from .nesting import TRUNCATED, Nesting, OpenEnvelope, SplitOptions, repeated_header
from .sniffing import LOOK_ALIKE
from .text_warnings import issue_at, issues_in
from .unparsed import UnparsedMessage
from .unterminated import SplitPoint, service_split_point, split_at, terminated

_SERVICE = re.compile(
    f"{SEGMENT}(U(?:(?:N[BZGEHTOP]|I[BZHT])(?:{ELEMENT}[^{SEGMENT}]*+)?"
    f"|{TRAILER_WITH_COLON.pattern[1:]}))(?={SEGMENT})"
)
"""Matches the SEGMENT before a header or trailer in plain form, and then that as group 1."""
_HEADER_OF = {"UNE": "UNG", "UNZ": "UNB", "UIZ": "UIB", "UNP": "UNO"}


HeaderReader = Callable[
    [LocatedSegment, SplitOptions], tuple[EnvelopeStart, list[Issue]]
]
"""Types a UNB, UIB or UNG, and returns its event and its issues."""


class MessageSplitter:
    """Finds the headers and trailers in a framer's blocks, and adds to `events` what they mean."""

    def __init__(
        self,
        options: SplitOptions,
        limits: Limits,
        read_header: HeaderReader | None,
        parts_from: int | None,
        fragments: bool,
    ) -> None:
        """Takes what `Reader.events` describes."""
        self._options = options
        self._limits = limits
        self._read_header = read_header
        self._parts_from = parts_from
        self._fragments = fragments
        self.events: list[Event] = []
        self._open = Nesting(
            self.events, options, limits if parts_from is None else None
        )
        self._charset: str | None = None
        self._envelope: EnvelopeData | None = None
        self._references: set[str]
        """The references of the messages so far in the open interchange or group."""
        self._reported_outside = False
        """Whether the current series of segments outside a message has its finding."""
        self._text_before: OtherText | None = None
        """Text whose finding waits for the options of the interchange that follows it."""

    def start_interchange(self, charset: str | None, first: Block) -> None:
        self._options.start_interchange(first)
        if self._text_before:
            self._report_text_before()
        self._charset = charset
        self._fragments &= charset is None
        self._envelope = None
        self._references = set()
        self._reported_outside = False
        self._open.truncated = False

    def end_interchange(
        self, locate: Callable[[], SourceText], next_header: str | None
    ) -> None:
        """Closes whatever is still open, at the place that `locate` gives."""
        if self._open.unparsed:
            self._recover_trailer(self._open.unparsed)
        self._open.close_all(locate, next_header)

    def note_other_text(self, text: OtherText) -> None:
        self._text_before = text
        if text.is_last:
            self._report_text_before()

    def _report_text_before(self) -> None:
        if self._text_before:
            self._open.report(_other_text_finding(self._text_before))
            self._text_before = None

    def note_object(self, size: int) -> None:
        if self._open.package:
            self._open.package.messages = size

    def break_off(self) -> None:
        """Adds the events that were held back, since the input has turned unreadable."""
        self._report_text_before()
        unparsed = self._open.unparsed
        if unparsed and unparsed.size <= (self._parts_from or 0):
            self.events.append(MessagePart(unparsed))

    def split(self, block: Block) -> None:
        """Adds the events of a block."""
        self._split_block(block)
        if unparsed := self._open.unparsed:
            if self._parts_from is None:
                unparsed.check_limits(self._limits)
            elif unparsed.size > self._parts_from:
                self.events.append(MessagePart(unparsed))

    def _split_block(self, block: Block) -> None:
        """Handles each header and trailer of a block, and the ranges between them."""
        plain = block.plain
        if block.unterminated:
            self._unterminated(LocatedSegment(plain[1:-1], block, 0))
            return
        start = 0
        position = 0
        for match in _SERVICE.finditer(plain):
            at = match.start()
            if at > start:
                size = plain.count(SEGMENT, start, at)
                self._content(SegmentRange(block, start, at, position, size))
                position += size
            located = LocatedSegment(match[1], block, position)
            if located.text[2] == "H":
                self._open_message(located)
                start = at  # a message's header starts its first range
            else:
                if self._open.end_at_expected_trailer(located):
                    self._reported_outside = False
                else:
                    self._service_segment(located, at)
                start = match.end()
                position += 1
        if start < len(plain) - 1:
            size = plain.count(SEGMENT, start) - 1
            self._content(SegmentRange(block, start, len(plain) - 1, position, size))

    def _report(self, located: LocatedSegment, issue: Issue) -> None:
        self._open.report(finding_at(located, issue))

    def _unterminated(self, located: LocatedSegment) -> None:
        """Handles a last segment without a terminator: a trailer, or else a truncation."""
        tag = tag_of(located.text)
        if trailer := self._complete_trailer(located):
            if not trailer.block.cut_from:
                message = f"{tag} has no segment terminator at the end of the input"
                self._report(located, Issue("missing-terminator", message))
            self._service_segment(trailer, 0)
            return
        self._open.truncated = True
        name = tag if TAG.fullmatch(tag) else quote(located.text, 12)
        issue = Issue("truncated", f"the input ends inside {name}; {TRUNCATED}")
        if unparsed := self._open.unparsed:
            unparsed.truncated_segment = located
            unparsed.report(located, issue, unparsed.count + 1)
        else:
            self._report(located, issue)
            self.events.append(SegmentOutsideMessage(located))

    def _complete_trailer(self, located: LocatedSegment) -> LocatedSegment | None:
        """Returns the segment if it is the outermost trailer and lacks only its terminator."""
        outermost = self._open.interchange or self._open.unparsed
        if outermost is None or (self._open.unparsed and self._open.interchange):
            return None
        block = located.block
        if block.next_tag or LOOK_ALIKE.search(located.text):
            text, issue = terminated(located.text, block.next_tag, block.dialect)
            block = replace(block, plain=SEGMENT + text + SEGMENT, cut_from=located)
            block.issues = [(0, issue_at(located.text, issue))]
            located = LocatedSegment(text, block, 0)
        kind = outermost.trailer_kind
        trailer = located.split_service()
        if tag_of(located.text) != kind.tag or not value_at(trailer, kind.count_at):
            return None
        # A trailer that was cut off any earlier does not have the header's reference.
        reference = value_at(trailer, kind.reference_at)
        return located if reference == outermost.reference else None

    def _content(self, segments: SegmentRange) -> None:
        """Adds segments to the open message, or passes them on if none is open."""
        while not (unparsed := self._open.unparsed):
            located_segments = segments.located_segments()
            point = service_split_point(located_segments[0])
            if point is None:
                for located, issue in issues_in(segments):
                    self._report(located, issue)
                for located in located_segments:
                    self._outside_message(located)
                return
            self._split_segment(point)
            rest = next(segments.replacing({segments.position: []}), None)
            if rest is None:
                return
            segments = rest
        unparsed.add(segments)

    def _split_segment(self, point: SplitPoint) -> None:
        """Handles the two parts of a segment that ran on into a service segment."""
        for part in split_at([point]):
            self._split_block(part.block)

    def _recover_trailer(self, unparsed: UnparsedMessage) -> None:
        """Ends the open message if its last segment has run on into its trailer."""
        if unparsed.last_range is None or unparsed.truncated_segment:
            return
        last = unparsed.last_range.last()
        kind = unparsed.trailer_kind
        values = ["[0-9]+", re.escape(unparsed.reference)]
        if kind.count_at != 1:
            values.reverse()
        pattern = ELEMENT.join([f"(?<=.){kind.tag}", *values]) + r"\Z"
        if match := re.search(pattern, last.text):
            first, trailer = split_at([SplitPoint(last, match.start())])
            unparsed.replace_last(first)
            self._open.end_message(unparsed, trailer)

    def _outside_message(self, located: LocatedSegment) -> None:
        """Passes on a segment outside every message. A series of them gets one finding."""
        tag = tag_of(located.text)
        dialect = located.block.dialect
        is_allowed = (
            self._open.package or self._fragments or may_stand_between_messages(tag)
        )
        if tag in ("UNB", "UIB") and self._open.interchange:
            self._report(located, repeated_header(tag))
        elif located.is_junk or self._reported_outside:
            pass
        elif not TAG.fullmatch(tag):
            self._reported_outside = True
            text = raw_segment(located.text, dialect).tag
            self._report(located, bad_tag(text, "the previous segment", dialect))
        elif not is_allowed:
            self._reported_outside = True
            header = _HEADER_OF.get(tag, "UNH")
            message = f"{tag} stands outside every message; a {header} may be missing"
            self._report(located, Issue("outside-message", message))
        envelope = self._open.group or self._open.interchange
        if envelope and tag in ("UNT", "UIT"):
            envelope.messages += 1  # a lost UNH should not make the count wrong too
        self.events.append(SegmentOutsideMessage(located))

    def _open_message(self, header: LocatedSegment) -> None:
        """Opens a message at its UNH or UIH."""
        nesting = self._open
        if nesting.unparsed:
            self._recover_trailer(nesting.unparsed)
        nesting.add_content(header)
        findings = self._options.message_collector()
        unparsed = UnparsedMessage(header, findings, self._charset, self._envelope)
        nesting.unparsed = unparsed
        if unparsed.checks_codes_and_dates and self._read_header:
            for issue in check_reference(unparsed.reference, self._references):
                unparsed.report(header, issue, 1)
        self._reported_outside = False

    def _service_segment(self, located: LocatedSegment, start: int) -> None:
        """Handles any other header or trailer, which follows the SEGMENT at `start`."""
        if not located.block.cut_from and (point := service_split_point(located)):
            self._split_segment(point)
            return
        tag = located.text[:3]
        if unparsed := self._open.unparsed:
            if tag == unparsed.trailer_kind.tag:
                self._open.end_message(unparsed, located)
                return
            self._recover_trailer(unparsed)
        if not self._envelope_segment(tag, located):
            end = start + len(located.text) + 1
            self._content(SegmentRange(located.block, start, end, located.position, 1))

    def _envelope_segment(self, tag: str, located: LocatedSegment) -> bool:
        """Opens or ends an envelope. Returns False if the segment can do neither."""
        nesting = self._open
        if tag in ("UNB", "UIB"):
            if nesting.interchange or self._charset is None:
                return False
            nesting.interchange = OpenEnvelope(located)
            self._report_text_issues(located)
            syntax = located.text[4:].partition(ELEMENT)[0]
            for issue in _check_syntax(syntax, located.block.dialect):
                self._report(located, issue)
            self._add_header(located)
        elif tag == "UNG":
            self._reported_outside = False
            nesting.close_group(located)
            nesting.open_group(located)
            self._add_header(located)
            self._report_text_issues(located)
        elif tag == "UNO":
            self._reported_outside = False
            nesting.add_content(located, is_object=True)
            nesting.package = OpenEnvelope(located)
            self.events.append(EnvelopeStart(located))
        elif envelope := nesting.ended_by(tag):
            self._reported_outside &= tag == "UNP"
            nesting.end(envelope, located)
        else:
            return False
        return True

    def _add_header(self, located: LocatedSegment) -> None:
        """Passes on a UNB, UIB or UNG, typed and checked if the reader asks for that."""
        if self._read_header is None:
            self.events.append(EnvelopeStart(located))
            return
        start, issues = self._read_header(located, self._options)
        self._envelope = start.envelope or self._envelope
        self._references.clear()
        self.events.append(start)
        for issue in issues:
            self._report(located, issue)

    def _report_text_issues(self, header: LocatedSegment) -> None:
        """Reports what the framer noticed in the header of an envelope."""
        for position, issue in header.block.issues:
            if position == header.position:
                self._report(header, issue)


@lru_cache(maxsize=64)
def _check_syntax(element: str, dialect: Dialect) -> tuple[Issue, ...]:
    """Returns an issue for an unknown character set or version in UNB's first element."""
    header = split_service(f"UNB{ELEMENT}{element}", dialect)
    charset = value_at(header, 1)
    version = value_at(header, 1, 2)
    issues = []
    if charset and charset not in CHARSETS:
        message = f"the character set {quote(charset)} is not known; ASCII is assumed"
        issues.append(Issue("unknown-syntax", message, 1, None, 1, "0001"))
    if version and version not in SYNTAX_VERSIONS:
        message = f"syntax version {quote(version)} is not known; {dialect.version} is assumed"
        issues.append(Issue("unknown-syntax", message, 1, None, 2, "0002"))
    return tuple(issues)


def _other_text_finding(text: OtherText) -> Finding:
    """Returns the finding for text that stands outside every interchange."""
    wire, line, offset = text.source
    where = (
        "after the last interchange" if text.is_last else "where UNA or UNB should be"
    )
    # Text that ends a message is lost business data, not a mailbox's header line.
    code = "outside-message" if re.search(r"\bUN[TZ]\+", wire) else "surrounding-text"
    message = f"unexpected {quote(wire.strip(), 30)} at offset {offset}, {where}"
    return Finding(code, severity_of(code), message, line, offset)
