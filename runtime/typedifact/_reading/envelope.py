"""Reads and checks the headers of interchanges and functional groups."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Protocol

from .._model.leftovers import Leftovers
from .._rules.message_header import check_reference
from .._scanning.blocks import Block, InterchangeStart, LocatedSegment, finding_at
from .._scanning.unparsed import EnvelopeEvent, ServiceSegment, UnparsedMessage
from .._syntax.findings import Finding, Issue
from .._syntax.plain import SEGMENT, tag_of
from .._syntax.policy import Policy
from ..headers import UIB, UNB, UNG
from .careful_segment import read_carefully
from .header_segment import header_if_valid
from .parties import Envelope, Party

_CLASSES: dict[str, type[UNB | UIB | UNG]] = {"UNB": UNB, "UIB": UIB, "UNG": UNG}


@dataclass(slots=True)
class Header:
    """A typed UNB, UIB or UNG, with its leftovers and its place in the source."""

    segment: UNB | UIB | UNG
    leftovers: Leftovers | None
    located: LocatedSegment


class HasPolicy(Protocol):
    """Holds the policy of the interchange that is being read, which may change with it."""

    policy: Policy


def with_headers(
    events: Iterable[EnvelopeEvent], current: HasPolicy
) -> Iterator[EnvelopeEvent | Header]:
    """Yields the events, with a Header and its findings in place of each UNB, UIB and UNG.

    It grades all findings, tells each message its envelope, and checks that no two
    messages share a reference.
    """
    references: set[str] = set()
    envelope = None
    for event in events:
        if isinstance(event, UnparsedMessage):
            event.envelope = envelope
            if event.done and current.policy.checks_codes_and_dates:
                for issue in check_reference(event.reference, references):
                    event.report(event.start, issue, 1)
        elif isinstance(event, ServiceSegment):
            if event.tag in _CLASSES and event.located:
                references.clear()
                header, findings = _read_header(
                    event.tag, event.located, current.policy
                )
                if not isinstance(header.segment, UNG):
                    envelope = Envelope(header.segment)
                yield header
                yield from findings
                continue
        elif isinstance(event, InterchangeStart):
            references.clear()
            envelope = None
        elif isinstance(event, Finding):
            if graded := current.policy.graded(event):
                yield graded
            continue
        yield event


def sender_in(block: Block) -> Party | None:
    """Returns the sender, if a block starts with the header of an interchange."""
    text = block.plain.split(SEGMENT, 2)[1]
    if tag_of(text) not in ("UNB", "UIB"):
        return None
    cls: type[UNB | UIB] = UNB if tag_of(text) == "UNB" else UIB
    if cls is UNB and (header := header_if_valid(cls, text, block.dialect.version)):
        return Envelope(header).sender
    faulty, _ = read_carefully(cls, text, block.dialect, Leftovers())
    return Envelope(faulty).sender


def _read_header(
    tag: str, located: LocatedSegment, policy: Policy
) -> tuple[Header, list[Finding]]:
    """Reads a header: on the careful path if it has a fault, or if it is a UIB."""
    cls = _CLASSES[tag]
    dialect = located.block.dialect
    leftovers = None
    issues: list[Issue] = []
    segment = None
    if cls is not UIB:
        segment = header_if_valid(cls, located.text, dialect.version)
    if segment is None:
        leftovers = Leftovers()
        segment, issues = read_carefully(cls, located.text, dialect, leftovers)
    if policy.checks_codes_and_dates:
        from .._rules.codes_and_dates import check_codes_and_dates

        issues += check_codes_and_dates(segment)
    findings = []
    for issue in issues:
        if finding := policy.graded(finding_at(located, issue)):
            findings.append(finding)
    return Header(segment, leftovers, located), findings
