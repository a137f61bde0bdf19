"""Reads a CONTRL that a partner sent, and says what it accepts and what it rejects."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from .._reading.raw_segments import raw_segments
from .._reading.reader import Reader
from .._scanning.source import Source
from .._syntax.errors import UsageError
from .._syntax.findings import Finding, quote
from .._syntax.limits import DEFAULT_LIMITS, Limits
from .._syntax.policy import Severities
from .matching import matched
from .responses import Response, responses_in
from .sent import SentPart, read_sent


@dataclass(frozen=True, slots=True)
class Verdict:
    """Holds what a CONTRL says about one interchange, functional group or message."""

    interchange: str
    """The control reference of the interchange that is answered."""
    message: str | None
    """The message reference; None for the interchange itself, and for a group."""
    accepted: bool
    """False for a rejection, and also for a mere receipt, which has no findings."""
    findings: list[Finding]
    group: str | None = None
    """The reference of the functional group that it is about, or that the message is in."""
    identifier: str | None = field(default=None, compare=False)
    """What the message is, such as `ORDERS:D:96A:UN`, since two may share a reference."""


def explain(
    contrl: Source,
    sent: Source | None = None,
    *,
    encoding: str | None = None,
    keep_line_breaks: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    severity: Severities | None = None,
) -> list[Verdict]:
    """Returns the verdicts of a CONTRL, that on each interchange before those on its messages.

    With the interchange that was `sent`, every message of it gets a verdict, and findings
    have their line and segment there. A CONTRL whose own syntax has errors raises
    ValidationError, since a rejection may have been lost from it. `severity` can waive those.
    """
    reader = partial(
        Reader, encoding=encoding, keep_line_breaks=keep_line_breaks, limits=limits
    )
    responses = list(responses_in(raw_segments(reader(contrl, severity=severity))))
    if not responses:
        raise UsageError("the input has no CONTRL message with a UCI segment")
    if sent is None:
        return [
            verdict for one in responses for verdict in _as_stated(one, one.reference)
        ]
    named = {part.reference for one in responses for part in one.all_parts()}
    interchanges = read_sent(reader(sent, strict=False, any_release=True), named)
    return [
        verdict
        for one in responses
        for verdict in _with_sent(one, _answered(one, interchanges))
    ]


def _as_stated(
    response: Response, interchange: str, group: str | None = None
) -> Iterator[Verdict]:
    """Yields the verdicts that stand in the CONTRL. An accepted group needs none."""
    group = response.reference if response.tag == "UCF" else group
    message = response.reference if response.tag == "UCM" else None
    if response.tag != "UCF" or response.findings or not response.is_accepted:
        yield Verdict(
            interchange,
            message,
            response.is_accepted,
            response.findings,
            group,
            response.identifier or None,
        )
    for part in response.parts:
        yield from _as_stated(part, interchange, group)


def _answered(response: Response, interchanges: list[SentPart]) -> SentPart:
    """Returns the interchange that a UCI names."""
    for one in interchanges:
        if (one.reference, one.parties) == (response.reference, response.parties):
            return one
    others = ", ".join(map(_described, interchanges[:3])) or "no interchange with UNB"
    more = " and others" if interchanges[3:] else ""
    raise UsageError(
        f"the CONTRL answers {_described(response)}, but what was sent has {others}{more}"
    )


def _described(interchange: Response | SentPart) -> str:
    sender, recipient = map(quote, interchange.parties)
    return f"interchange {quote(interchange.reference)} from {sender} to {recipient}"


def _with_sent(response: Response, sent: SentPart) -> Iterator[Verdict]:
    """Yields a verdict on the interchange, and on each message that was sent in it."""
    findings = [sent.located(finding) for finding in response.findings]
    verdict = Verdict(response.reference, None, response.is_accepted, findings)
    yield verdict
    if response.is_accepted or findings or response.parts:
        yield from _on_parts(response.parts, sent, verdict)


def _on_parts(
    responses: list[Response], sent: SentPart, outer: Verdict
) -> Iterator[Verdict]:
    """Yields the verdicts on what an envelope holds. What is not named shares that of the envelope."""
    inherited = [] if outer.accepted else outer.findings
    unnamed, named = matched(responses, sent.parts)
    for part in sent.parts:
        response = named.get(id(part))
        stated = response.findings if response and not response.shares_findings else []
        own = [part.located(finding) for finding in stated]
        is_accepted = response.is_accepted if response else outer.accepted
        verdict = replace(outer, accepted=is_accepted, findings=own or list(inherited))
        if part.tag != "UNG":
            yield replace(
                verdict, message=part.reference, identifier=part.identifier or None
            )
            continue
        verdict = replace(verdict, group=part.reference)
        if own:
            yield verdict
        yield from _on_parts(response.parts if response else [], part, verdict)
    for response in unnamed:
        yield from _as_stated(response, outer.interchange, outer.group)
