"""Tracks which envelopes are open, and checks each trailer against its header.

An interchange (UNB to UNZ) holds either groups (UNG to UNE) or messages (UNH to UNT).
A package (UNO to UNP) holds a binary object, and counts as a message.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Finding, Issue, quote
from .._syntax.limits import Limits
from .._syntax.plain import Elements, value_at
from .._syntax.policy import Policy
from .._syntax.trailers import (
    MIXED_ENVELOPE,
    TRAILER_OF,
    check_trailer,
    check_trailer_separators,
    expected_trailer,
    reference_in,
    split_expected_trailer,
)
from .blocks import Block, LocatedSegment, SourceText, finding_at
from .events import EnvelopeEnd, Event
from .unparsed import UnparsedMessage

TRUNCATED = "the file is probably truncated"
_Place = LocatedSegment | SourceText
"""Where a trailer should have stood: before a segment, or at the interchange's end."""


class SplitOptions(Protocol):
    """Says how findings are graded and kept. That may change between interchanges."""

    policy: Policy

    def message_collector(self) -> FindingCollector: ...

    def start_interchange(self, first: Block) -> None:
        """Is shown an interchange's first block, before anything in it is judged."""


class OpenEnvelope:
    """Counts the contents of an interchange, group or package until its trailer comes."""

    def __init__(self, header: LocatedSegment) -> None:
        self.header = header
        self.trailer_kind = TRAILER_OF[header.text[:3]]
        self.reference = reference_in(header.text, header.block.dialect)
        self.messages = 0
        """For a package this is the number of bytes, which is what UNP counts."""
        self.groups = 0
        self.objects = 0
        """How many of the messages are binary objects."""


class Nesting:
    """Holds the open interchange, group, and message or package.

    `end` takes a trailer that was sent. The `close` methods close whatever is still
    open at a place, and report that its trailer is missing. All add to `events`.
    """

    def __init__(
        self, events: list[Event], options: SplitOptions, limits: Limits | None
    ) -> None:
        """Takes the `limits` of a message that is held whole; None if messages stream."""
        self._events = events
        self._options = options
        self._limits = limits
        self.interchange: OpenEnvelope | None = None
        self.group: OpenEnvelope | None = None
        self.package: OpenEnvelope | None = None
        self.unparsed: UnparsedMessage | None = None
        self.truncated = False
        """Whether the input is known to be cut off, which explains missing trailers."""
        self._earlier_messages = 0
        """Messages under earlier copies of a repeated UNB, which UNZ may count too."""

    def report(self, finding: Finding) -> None:
        """Adds a finding with the severity that the policy asks, unless that ignores it."""
        if graded := self._options.policy.graded(finding):
            self._events.append(graded)

    def open_group(self, header: LocatedSegment) -> None:
        """Opens a group, and reports if messages outside groups came before it."""
        if envelope := self.interchange:
            if envelope.messages and not envelope.groups:
                self.report(finding_at(header, MIXED_ENVELOPE))
            envelope.groups += 1
        self.group = OpenEnvelope(header)

    def add_content(self, header: LocatedSegment, is_object: bool = False) -> None:
        """Closes the last message or package if need be, and counts the one that starts.

        It reports if that stands beside groups.
        """
        if self.unparsed or self.package:
            self.close_contents(header)
        if envelope := self.group or self.interchange:
            if envelope.groups and not envelope.messages:
                self.report(finding_at(header, MIXED_ENVELOPE))
            envelope.messages += 1
            if is_object:
                envelope.objects += 1

    def ended_by(self, tag: str) -> OpenEnvelope | None:
        """Returns the open package, group or interchange whose trailer has this tag."""
        for envelope in (self.package, self.group, self.interchange):
            if envelope and tag == envelope.trailer_kind.tag:
                return envelope
        return None

    def end_at_expected_trailer(self, located: LocatedSegment) -> bool:
        """Ends the innermost message or envelope if this is exactly its right trailer.

        It returns False, and changes nothing, for any other segment.
        """
        if unparsed := self.unparsed:
            if located.text != unparsed.expected_trailer():
                return False
            self.end_message(unparsed, located, is_expected=True)
            return True
        envelope = self.group or self.interchange
        if not envelope or self.package or self._earlier_messages:
            return False
        kind = envelope.trailer_kind
        count = envelope.groups or envelope.messages
        expected = expected_trailer(kind, count, envelope.reference)
        if located.text != expected or located.block.cut_from:
            return False
        if self.group:
            self.group = None
        else:
            self.interchange = None
        self._events.append(
            EnvelopeEnd(kind.tag, located, split_expected_trailer(expected))
        )
        return True

    def end_message(
        self,
        unparsed: UnparsedMessage,
        trailer: LocatedSegment,
        is_expected: bool = False,
    ) -> None:
        """Ends the open message at its trailer. `is_expected` says that this is known to be right."""
        unparsed.end(trailer, is_expected)
        self._hand_out(unparsed)

    def _hand_out(self, unparsed: UnparsedMessage) -> None:
        self.unparsed = None
        if self._limits:
            unparsed.check_limits(self._limits)
        self._events.append(unparsed)

    def end(self, envelope: OpenEnvelope, located: LocatedSegment) -> None:
        """Ends an envelope at its trailer, after closing what is open inside it."""
        if envelope is self.package:
            self.package = None
        elif envelope is self.group:
            self.close_contents(located)
            self.group = None
        else:
            self.close_group(located)
            self.interchange = None
        kind = envelope.trailer_kind
        trailer = located.split_service()
        if not self.interchange and self._earlier_messages:
            total = envelope.messages + self._earlier_messages
            if value_at(trailer, kind.count_at) == str(total):
                envelope.messages = total
            self._earlier_messages = 0
        for issue in _check_trailer(envelope, located, trailer):
            self.report(finding_at(located, issue))
        self._events.append(EnvelopeEnd(kind.tag, located, trailer))

    def close_contents(self, at: _Place) -> None:
        """Closes the open message or package."""
        if unparsed := self.unparsed:
            if finding := self._missing_trailer(unparsed, at):
                finding = replace(finding, message_reference=unparsed.reference)
                finding = replace(finding, segment_number=unparsed.count + 1)
                unparsed.findings.add(finding)
            unparsed.done = True
            self._hand_out(unparsed)
        if self.package:
            self._close(self.package, at)
            self.package = None

    def close_group(self, at: _Place) -> None:
        """Closes the open group, and what is open inside it."""
        self.close_contents(at)
        if self.group:
            self._close(self.group, at)
            self.group = None

    def close_all(
        self, locate: Callable[[], SourceText], next_header: str | None
    ) -> None:
        """Closes everything that is still open where an interchange ends.

        If the next UNB only repeats this one, or nothing stands between the two, the
        finding is a repeated header rather than a missing UNZ.
        """
        is_between_messages = not (self.unparsed or self.group or self.package)
        if not is_between_messages:
            self.close_group(locate())
        if (envelope := self.interchange) is None:
            return
        self.interchange = None
        is_empty = not (envelope.messages or envelope.groups)
        is_repeated = next_header and (is_empty or next_header == "same")
        if is_between_messages and is_repeated:
            self._earlier_messages += envelope.messages
            tag = envelope.header.text[:3]
            issue = repeated_header(tag)
            self.report(_error(issue.code, issue.message, locate(), tag))
            self._events.append(EnvelopeEnd(envelope.trailer_kind.tag))
        else:
            self._close(envelope, locate())

    def _close(self, envelope: OpenEnvelope, at: _Place) -> None:
        """Reports a missing trailer, and adds an event that stands in for it."""
        if finding := self._missing_trailer(envelope, at):
            self.report(finding)
        self._events.append(EnvelopeEnd(envelope.trailer_kind.tag))

    def _missing_trailer(
        self, unclosed: OpenEnvelope | UnparsedMessage, at: _Place
    ) -> Finding | None:
        """Returns the finding for a missing trailer, unless a truncation has one."""
        if self.truncated:
            return None
        kind = unclosed.trailer_kind
        text = f"{kind.tag} is missing for {kind.holder} {quote(unclosed.reference)}"
        if isinstance(at, SourceText):
            self.truncated = True
            return _error("truncated", f"{text}; {TRUNCATED}", at, kind.tag)
        return _error("missing-segment", text, at.block.locate(at.position), kind.tag)


def _error(code: str, message: str, at: SourceText, tag: str) -> Finding:
    return Finding(code, "error", message, at.line, at.offset, tag=tag, path=tag)


def _check_trailer(
    envelope: OpenEnvelope, located: LocatedSegment, trailer: Elements
) -> list[Issue]:
    """Returns all that is wrong with an envelope's trailer."""
    kind = envelope.trailer_kind
    count = envelope.groups or envelope.messages
    unit = "byte" if kind.tag == "UNP" else "group" if envelope.groups else "message"
    objects = 0 if envelope.groups else envelope.objects
    block = located.block
    issues = [issue for _, issue in block.issues] if block.cut_from else []
    if not count and kind.tag in ("UNE", "UNZ"):
        issues.append(Issue("empty-envelope", f"the {kind.holder} has no messages"))
    issues += check_trailer_separators(located.text, block.dialect.separators)
    issues += check_trailer(
        envelope.header.split_service(), trailer, count, unit, objects
    )
    return issues


def repeated_header(tag: str) -> Issue:
    """Returns the issue for a second UNB or UIB within one interchange."""
    trailer = TRAILER_OF[tag].tag
    message = f"{tag} is repeated before any {trailer}; an interchange has one {tag}"
    return Issue("repeated-header", message)
