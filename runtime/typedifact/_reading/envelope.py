"""Types the headers of interchanges and groups, and checks them."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

from .._model.layout import Segment, Value, blank
from .._model.leftovers import Leftovers
from .._rules.elements import element_rules
from .._rules.message_header import check_reference
from .._scanning.blocks import InterchangeStart, LocatedSegment, finding_at
from .._scanning.unparsed import EnvelopeEvent, ServiceSegment, UnparsedMessage
from .._syntax.findings import Finding, Issue
from .._syntax.policy import Policy
from ..headers import UIB, UNB, UNG
from .careful_segment import read_carefully
from .generated_support import pattern_of
from .parties import Envelope

_CLASSES: dict[str, type[UNB | UIB | UNG]] = {"UNB": UNB, "UIB": UIB, "UNG": UNG}
H = TypeVar("H", bound=Segment)


class Header(NamedTuple):
    segment: UNB | UIB | UNG
    kept: Leftovers
    located: LocatedSegment


def with_headers(
    events: Iterable[EnvelopeEvent], policy: Policy
) -> Iterator[EnvelopeEvent | Header]:
    """The events, with a Header and its findings for each UNB, UIB and UNG."""
    references: set[str] = set()
    envelope = None
    for event in events:
        if isinstance(event, UnparsedMessage):
            event.envelope = envelope
            if policy.checks_codes_and_dates and event.done:
                for issue in check_reference(event.reference, references):
                    event.report(event.start, issue, 1)
        elif (
            isinstance(event, ServiceSegment)
            and event.located
            and event.tag in _CLASSES
        ):
            references.clear()
            header, findings = _header(_CLASSES[event.tag], event.located, policy)
            if not isinstance(header.segment, UNG):
                envelope = Envelope(header.segment)
            yield header
            yield from findings
            continue
        elif isinstance(event, InterchangeStart):
            references.clear()
            envelope = None
        yield event


def _header(
    cls: type[UNB | UIB | UNG], located: LocatedSegment, policy: Policy
) -> tuple[Header, list[Finding]]:
    kept, dialect = Leftovers(), located.block.dialect
    segment, issues = _plainly_right(cls, located.text, dialect.version), list[Issue]()
    if segment is None:
        segment, issues = read_carefully(cls, located.text, dialect, kept)
    if policy.checks_codes_and_dates:
        from .._rules.codes_and_dates import check_codes_and_dates

        issues += check_codes_and_dates(segment)
    return Header(segment, kept, located), [
        finding_at(located, issue) for issue in issues
    ]


def _plainly_right(cls: type[H], text: str, version: int) -> H | None:
    """Headers have no generated reader, since their layout depends on the version."""
    match = pattern_of(cls._layout, version).fullmatch(text)
    if match is None:
        return None
    header, texts, start = blank(cls, {}), match.groups(), 0
    for member, _, values in element_rules(cls._layout, version):
        own, start = texts[start : start + len(values)], start + len(values)
        if isinstance(member, Value):
            setattr(header, member.attr, own[0])
        elif any(own):
            composite = getattr(header, member.attr) or blank(member.cls, {})
            for value, held in zip(values, own):
                setattr(composite, value.attr, held)
            setattr(header, member.attr, composite)
    return header
