"""Splits blocks into messages, by following the headers and trailers in them.

This needs no directory. It checks nesting, counts and references, and leaves the
inside of each message alone.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from .._rules.tags import bad_tag, may_stand_between_messages
from .._syntax.charsets import CHARSETS
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Finding, Issue, quote, severity_of
from .._syntax.plain import ELEMENT, SEGMENT, TAG, Elements, tag_of, value_at
from .._syntax.raw import raw_segment
from .._syntax.trailers import TRAILER_WITH_COLON, reference_of, trailer_of
from .blocks import (
    BinaryData,
    Block,
    InterchangeEnd,
    InterchangeStart,
    LocatedSegment,
    OtherText,
    Scanned,
    SegmentRange,
    finding_at,
)
from .nesting import TRUNCATED, Nesting, OpenEnvelope, repeated_header
from .sniffing import LOOK_ALIKE
from .text_warnings import issue_at, issues_in
from .unparsed import (
    EnvelopeEvent,
    SegmentOutsideMessage,
    ServiceSegment,
    UnparsedMessage,
    split_service,
)
from .unterminated import SplitPoint, service_split_point, split_at, terminated

_SERVICE = re.compile(
    f"{SEGMENT}U(?:(?:N[BZGEHTOP]|I[BZHT])(?:{ELEMENT}[^{SEGMENT}]*)?"
    f"|{TRAILER_WITH_COLON.pattern[1:]})(?={SEGMENT})"
)
"""Matches a header or trailer in plain form, with the SEGMENT before it."""
_HEADER_OF = {"UNE": "UNG", "UNZ": "UNB", "UIZ": "UIB", "UNP": "UNO"}


class MessageSplitter:
    """Turns what the scanner yields into unparsed messages and envelope events.

    Each message gets its finding collector from `new_collector`. With `fragments`,
    segments outside every message are no fault, as long as there is no UNB.
    """

    def __init__(
        self, new_collector: Callable[[], FindingCollector], fragments: bool = False
    ) -> None:
        self._new_collector = new_collector
        self._fragments = fragments
        self._open = Nesting()
        self._charset: str | None = None
        self._reported_outside = False
        """Whether the current series of segments outside a message has its finding."""

    def events(self, scanned: Iterable[Scanned]) -> Iterator[EnvelopeEvent]:
        """Yields the events in file order, and the open message after each block."""
        for item in scanned:
            if isinstance(item, Block):
                # A list, since taking turns with the consumer keeps the CPU's caches cold.
                yield from list(self._split_block(item))
                if self._open.unparsed:
                    yield self._open.unparsed
                continue
            if isinstance(item, InterchangeStart):
                self._charset = item.decoder.identifier
                self._reported_outside = False
                self._open.truncated = False
                self._fragments &= self._charset is None
            elif isinstance(item, BinaryData) and self._open.package:
                self._open.package.messages = len(item.data)
            elif isinstance(item, InterchangeEnd):
                yield from self._recover_trailer()
                yield from self._open.close_all(item)
            yield item
            if isinstance(item, OtherText):
                yield _other_text_finding(item)

    def _split_block(self, block: Block) -> Iterator[EnvelopeEvent]:
        """Handles each header and trailer of a block, and the ranges between them."""
        plain = block.plain
        if block.unterminated:
            yield from self._unterminated(LocatedSegment(plain[1:-1], block, 0))
            return
        start = 0
        position = 0
        for match in _SERVICE.finditer(plain):
            at, end = match.span()
            if at > start:
                size = plain.count(SEGMENT, start, at)
                yield from self._content(SegmentRange(block, start, at, position, size))
                position += size
            located = LocatedSegment(plain[at + 1 : end], block, position)
            unparsed = self._open.unparsed
            if unparsed and located.text == unparsed.expected_trailer():
                yield self._end_message(unparsed, located)
            else:
                segments = SegmentRange(block, at, end, position, 1)
                yield from self._service_segment(located, segments)
            start = end
            position += 1
        if size := plain.count(SEGMENT, start) - 1:
            rest = SegmentRange(block, start, len(plain) - 1, position, size)
            yield from self._content(rest)

    def _end_message(
        self, unparsed: UnparsedMessage, trailer: LocatedSegment
    ) -> UnparsedMessage:
        unparsed.end(trailer)
        self._open.unparsed = None
        return unparsed

    def _unterminated(self, located: LocatedSegment) -> Iterator[EnvelopeEvent]:
        """Handles a last segment without a terminator: a trailer, or else a truncation."""
        tag = tag_of(located.text)
        if trailer := self._complete_trailer(located):
            if not trailer.block.cut_from:
                message = f"{tag} has no segment terminator at the end of the input"
                yield finding_at(located, Issue("missing-terminator", message))
            yield from self._service_segment(trailer, trailer.as_range())
            return
        self._open.truncated = True
        name = tag if TAG.fullmatch(tag) else quote(located.text, 12)
        issue = Issue("truncated", f"the input ends inside {name}; {TRUNCATED}")
        if unparsed := self._open.unparsed:
            unparsed.truncated_segment = located
            unparsed.report(located, issue, unparsed.count + 1)
        else:
            yield finding_at(located, issue)
            yield SegmentOutsideMessage(located)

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
        kind = trailer_of(outermost.header)
        trailer = split_service(located)
        if tag_of(located.text) != kind.tag or not value_at(trailer, kind.count_at):
            return None
        # A trailer that was cut off any earlier does not have the header's reference.
        reference = value_at(trailer, kind.reference_at)
        return located if reference == reference_of(outermost.header) else None

    def _content(self, segments: SegmentRange) -> Iterator[EnvelopeEvent]:
        """Adds segments to the open message, or passes them on if none is open."""
        if unparsed := self._open.unparsed:
            unparsed.add(segments)
            return
        located_segments = segments.located_segments()
        if point := service_split_point(located_segments[0]):
            yield from self._split_segment(point)
            for rest in segments.replacing({segments.position: []}):
                yield from self._content(rest)
            return
        yield from _text_findings(segments)
        for located in located_segments:
            yield from self._outside_message(located)

    def _split_segment(self, point: SplitPoint) -> Iterator[EnvelopeEvent]:
        """Handles the two parts of a segment that ran on into a service segment."""
        for part in split_at([point]):
            yield from self._split_block(part.block)

    def _recover_trailer(self) -> Iterator[UnparsedMessage]:
        """Ends the open message if its last segment has run on into its trailer."""
        unparsed = self._open.unparsed
        if (
            unparsed is None
            or unparsed.last_range is None
            or unparsed.truncated_segment
        ):
            return
        last = unparsed.last_range.located_segments()[-1]
        kind = trailer_of(unparsed.header)
        values = ["[0-9]+", re.escape(unparsed.reference)]
        if kind.count_at != 1:
            values.reverse()
        pattern = ELEMENT.join([f"(?<=.){kind.tag}", *values]) + r"\Z"
        if match := re.search(pattern, last.text):
            first, trailer = split_at([SplitPoint(last, match.start())])
            unparsed.replace_last(first)
            yield self._end_message(unparsed, trailer)

    def _outside_message(self, located: LocatedSegment) -> Iterator[EnvelopeEvent]:
        """Passes on a segment outside every message. A series of them gets one finding."""
        tag = tag_of(located.text)
        dialect = located.block.dialect
        is_allowed = (
            self._open.package or self._fragments or may_stand_between_messages(tag)
        )
        if tag in ("UNB", "UIB") and self._open.interchange:
            yield finding_at(located, repeated_header(tag))
        elif located.is_junk or self._reported_outside:
            pass
        elif not TAG.fullmatch(tag):
            self._reported_outside = True
            text = raw_segment(located.text, dialect).tag
            yield finding_at(located, bad_tag(text, "the previous segment", dialect))
        elif not is_allowed:
            self._reported_outside = True
            header = _HEADER_OF.get(tag, "UNH")
            message = f"{tag} stands outside every message; a {header} may be missing"
            yield finding_at(located, Issue("outside-message", message))
        envelope = self._open.group or self._open.interchange
        if envelope and tag in ("UNT", "UIT"):
            envelope.messages += 1  # a lost UNH should not make the count wrong too
        yield SegmentOutsideMessage(located)

    def _service_segment(
        self, located: LocatedSegment, segments: SegmentRange
    ) -> Iterator[EnvelopeEvent]:
        """Handles a header or trailer. `segments` is the range of just that segment."""
        tag = located.text[:3]
        unparsed = self._open.unparsed
        may_run_on = tag not in ("UNH", "UIH") and not located.block.cut_from
        if may_run_on and (point := service_split_point(located)):
            yield from self._split_segment(point)
        elif unparsed and tag == trailer_of(unparsed.header).tag:
            yield self._end_message(unparsed, located)
        else:
            if unparsed:
                yield from self._recover_trailer()
            if tag in ("UNH", "UIH", "UNO"):
                yield from self._message_header(tag, located, segments)
            else:
                yield from self._envelope_segment(tag, located, segments)

    def _message_header(
        self, tag: str, located: LocatedSegment, segments: SegmentRange
    ) -> Iterator[EnvelopeEvent]:
        """Opens a message at its UNH or UIH, or a package at its UNO."""
        self._reported_outside = False
        if self._open.unparsed or self._open.package:
            yield from self._open.close_contents(located)
        yield from self._open.count_message(tag, located)
        if tag == "UNO":
            self._open.package = OpenEnvelope(split_service(located))
            yield ServiceSegment(tag, located)
        else:
            findings = self._new_collector()
            self._open.unparsed = UnparsedMessage(located, findings, self._charset)
            self._open.unparsed.add(segments)

    def _envelope_segment(
        self, tag: str, located: LocatedSegment, segments: SegmentRange
    ) -> Iterator[EnvelopeEvent]:
        """Opens or ends an envelope. A segment that can do neither is mere content."""
        elements = split_service(located)
        expects_header = not self._open.interchange and self._charset is not None
        if tag in ("UNB", "UIB") and expects_header:
            self._open.interchange = OpenEnvelope(elements)
            yield from _text_findings(segments)
            yield from _unknown_syntax(located, elements)
            yield ServiceSegment(tag, located)
        elif tag == "UNG":
            self._reported_outside = False
            yield from self._open.close_group(located)
            yield from self._open.open_group(located, elements)
            yield ServiceSegment(tag, located)
            yield from _text_findings(segments)
        elif envelope := self._open.ended_by(tag):
            self._reported_outside &= tag == "UNP"
            yield from self._open.end(envelope, located, elements)
        else:
            yield from self._content(segments)


def _text_findings(segments: SegmentRange) -> Iterator[Finding]:
    """Yields the scanner's findings on segments that belong to no message."""
    for located, issue in issues_in(segments) if segments.block.issues else ():
        yield finding_at(located, issue)


def _unknown_syntax(located: LocatedSegment, header: Elements) -> Iterator[Finding]:
    """Reports a character set or syntax version in UNB that is not known."""
    charset = value_at(header, 1)
    version = value_at(header, 1, 2)
    if charset and charset not in CHARSETS:
        message = f"the character set {quote(charset)} is not known; ASCII is assumed"
        yield finding_at(located, Issue("unknown-syntax", message, 1, None, 1, "0001"))
    if version and version not in ("1", "2", "3", "4"):
        message = f"syntax version {quote(version)} is not known; {located.block.dialect.version} is assumed"
        yield finding_at(located, Issue("unknown-syntax", message, 1, None, 2, "0002"))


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
