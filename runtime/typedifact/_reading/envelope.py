"""Reads and checks the headers of interchanges and functional groups."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .._model.leftovers import Leftovers
from .._rules.message_header import check_reference
from .._scanning.blocks import InterchangeStart, LocatedSegment, finding_at
from .._scanning.unparsed import EnvelopeEvent, ServiceSegment, UnparsedMessage
from .._syntax.findings import Finding
from .._syntax.policy import Policy
from ..headers import UIB, UNB, UNG
from .careful_segment import read_carefully
from .generated_support import matches_layout
from .parties import Envelope

_CLASSES: dict[str, type[UNB | UIB | UNG]] = {"UNB": UNB, "UIB": UIB, "UNG": UNG}


class Header(NamedTuple):
    """A typed UNB, UIB or UNG, with its leftovers and its place in the source."""

    segment: UNB | UIB | UNG
    leftovers: Leftovers
    located: LocatedSegment


def with_headers(
    events: Iterable[EnvelopeEvent], policy: Policy
) -> Iterator[EnvelopeEvent | Header]:
    """Yields the events, with a Header and its findings in place of each UNB, UIB and UNG.

    It also tells each message its envelope, and checks that no two share a reference.
    """
    references: set[str] = set()
    envelope = None
    for event in events:
        if isinstance(event, UnparsedMessage):
            event.envelope = envelope
            if policy.checks_codes_and_dates and event.done:
                for issue in check_reference(event.reference, references):
                    event.report(event.start, issue, 1)
        elif isinstance(event, ServiceSegment):
            if event.located and event.tag in _CLASSES:
                references.clear()
                header, findings = _read_header(event.tag, event.located, policy)
                if not isinstance(header.segment, UNG):
                    envelope = Envelope(header.segment)
                yield header
                yield from findings
                continue
        elif isinstance(event, InterchangeStart):
            references.clear()
            envelope = None
        yield event


def _read_header(
    tag: str, located: LocatedSegment, policy: Policy
) -> tuple[Header, list[Finding]]:
    """Reads a header on the careful path. Its formats vary by version, so it has no codec."""
    cls = _CLASSES[tag]
    dialect = located.block.dialect
    leftovers = Leftovers()
    check = not matches_layout(cls._layout, located.text, dialect.version)
    segment, issues = read_carefully(cls, located.text, dialect, leftovers, check=check)
    if policy.checks_codes_and_dates:
        from .._rules.codes_and_dates import check_codes_and_dates

        issues += check_codes_and_dates(segment)
    findings = [finding_at(located, issue) for issue in issues]
    return Header(segment, leftovers, located), findings
