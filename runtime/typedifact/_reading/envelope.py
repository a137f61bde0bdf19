"""Types the headers of interchanges and groups, and checks them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .._model.kept import Kept
from .._rules.identity import check_reference
from .._scanning.blocks import Opening, Spot, finding_at
from .._scanning.frames import Event, Frame, Service
from .._syntax.findings import Finding
from .._syntax.policy import Policy
from ..headers import UIB, UNB, UNG
from .careful_segment import read_carefully
from .parties import Envelope

_CLASSES: dict[str, type[UNB | UIB | UNG]] = {"UNB": UNB, "UIB": UIB, "UNG": UNG}


class Header(NamedTuple):
    segment: UNB | UIB | UNG
    kept: Kept
    spot: Spot


def with_headers(events: Iterable[Event], policy: Policy) -> Iterator[Event | Header]:
    """The events, with a Header and its findings for each UNB, UIB and UNG."""
    references: set[str] = set()
    envelope = None
    for event in events:
        if isinstance(event, Frame):
            event.envelope = envelope
            if policy.checks_meaning and event.done:
                for issue in check_reference(event.reference, references):
                    event.report(event.start, issue, 1)
        elif isinstance(event, Service) and event.spot and event.tag in _CLASSES:
            references.clear()
            header, findings = _header(_CLASSES[event.tag], event.spot, policy)
            if not isinstance(header.segment, UNG):
                envelope = Envelope(header.segment)
            yield header
            yield from findings
            continue
        elif isinstance(event, Opening):
            references.clear()
            envelope = None
        yield event


def _header(
    cls: type[UNB | UIB | UNG], spot: Spot, policy: Policy
) -> tuple[Header, list[Finding]]:
    kept = Kept()
    segment, issues = read_carefully(cls, spot.text, spot.block.dialect, kept)
    if policy.checks_meaning:
        from .._rules.meaning import check_meaning

        issues += check_meaning(segment)
    return Header(segment, kept, spot), [finding_at(spot, issue) for issue in issues]
