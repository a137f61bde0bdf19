"""Reads the segments of a CONTRL, of any version or market, as a tree of responses."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache

from .._syntax.findings import Finding, quote
from .._syntax.raw import RawSegment
from .subjects import contrl_class

# The action codes of 0083. Those besides 4, 7 and 8 are from versions before syntax 3.
_ACCEPTING = ("1", "2", "3", "7")
_REJECTING = ("4", "6")
_NO_VERDICT = ("5", "8")
_ACTION_AT = {"UCI": 4, "UCF": 4, "UCM": 3}
_SUBJECTS = {"UCI": "interchange", "UCF": "group", "UCM": "message"}
_IN_TRAILER = {"29": 1, "28": 2}
"""The element that a wrong count and a wrong reference are about."""


@dataclass
class Response:
    """Holds a UCI, UCF or UCM, with the errors that it reports and the responses below it."""

    tag: str
    reference: str
    parties: tuple[str, str]
    """The identifications of the sender and the recipient of what is answered."""
    action: str
    identifier: str = ""
    """What a UCM says its message is, such as `ORDERS:D:96A:UN`."""
    is_package: bool = False
    findings: list[Finding] = field(default_factory=list)
    parts: "list[Response]" = field(default_factory=list)
    is_in_rejected: bool = False
    """Whether a level above it is rejected, which overrides its own action."""
    shares_findings: bool = False
    """Whether its findings are those of that level, since it has none of its own."""

    @property
    def is_accepted(self) -> bool:
        return self.action in _ACCEPTING and not self.is_in_rejected

    @property
    def is_rejected(self) -> bool:
        return self.is_in_rejected or self.action not in (*_ACCEPTING, *_NO_VERDICT)

    @property
    def name(self) -> str:
        """Names what it answers in the text of a finding, such as `message '1'`."""
        return f"{_SUBJECTS[self.tag]} {quote(self.reference)}"

    def all_parts(self) -> "Iterator[Response]":
        for part in self.parts:
            yield part
            yield from part.all_parts()


def responses_in(segments: Iterable[RawSegment]) -> Iterator[Response]:
    """Yields the UCI of each CONTRL among some segments."""
    body: list[RawSegment] | None = None
    for segment in segments:
        if segment.tag == "UNH":
            body = [] if segment.value(2) == "CONTRL" else None
        elif segment.tag == "UNT":
            yield from _tree(body or [])
            body = None
        elif body is not None:
            body.append(segment)


def _tree(segments: list[RawSegment]) -> list[Response]:
    """Returns the UCI of one CONTRL, of which some senders write several."""
    interchanges: list[Response] = []
    responses: list[Response] = []
    envelope: Response | None = None
    number = None
    for segment, following in zip(segments, [*segments[1:], None]):
        if segment.tag in _ACTION_AT:
            outer = envelope if segment.tag == "UCM" else None
            if segment.tag == "UCF" and interchanges:
                outer = interchanges[-1]
            responses.append(_response(segment, outer))
            if segment.tag == "UCI":
                interchanges.append(responses[-1])
            elif outer:
                outer.parts.append(responses[-1])
            envelope = envelope if segment.tag == "UCM" else responses[-1]
            number = None
        elif segment.tag == "UCS" and responses:
            number = _number(segment.value(1))
            if segment.value(2) or following is None or following.tag != "UCD":
                responses[-1].findings.append(
                    _on_segment(responses[-1], segment, number)
                )
        elif segment.tag == "UCD" and responses:
            responses[-1].findings.append(
                _finding(responses[-1], segment, 1, 2, number)
            )
    for response in interchanges:
        _add_missing_reasons(response, [])
    return interchanges


def _response(segment: RawSegment, outer: Response | None) -> Response:
    """Reads a UCI, UCF or UCM, and the error in a header or trailer that it may report."""
    at = _ACTION_AT[segment.tag]
    # Syntax 4 names a binary object in the seventh element, in place of a message.
    reference = segment.value(1) or segment.value(7)
    parties = segment.value(2), segment.value(3)
    response = Response(segment.tag, reference, parties, segment.value(at))
    response.is_in_rejected = outer is not None and outer.is_rejected
    if segment.tag == "UCM":
        response.identifier = ":".join(segment.value(2, n) for n in range(1, 6)).rstrip(
            ":"
        )
        response.is_package = reference != segment.value(1)
    tag = segment.value(at + 2) or None
    if segment.value(at + 1) or tag:
        number = 1 if tag == "UNH" else None
        response.findings.append(
            _finding(response, segment, at + 1, at + 3, number, tag)
        )
    return response


def _on_segment(response: Response, ucs: RawSegment, number: int | None) -> Finding:
    """Reads the error of a UCS itself."""
    # CONTRL gives the last segment before a missing one, and a finding the first after it.
    if number is not None and ucs.value(2) == "13":
        finding = _finding(response, ucs, 2, None, number + 1)
        return replace(finding, message=f"{finding.message}: a segment before this one")
    return _finding(response, ucs, 2, None, number)


def _finding(
    response: Response,
    segment: RawSegment,
    code_at: int,
    position_at: int | None,
    number: int | None,
    tag: str | None = None,
) -> Finding:
    """Makes a finding of the error code (0085) and the position (S011) in a segment."""
    code = segment.value(code_at)
    element, component, repetition = (
        _number(segment.value(position_at, n)) if position_at else None
        for n in (1, 2, 3)
    )
    element = element - 1 if element else None  # S011 counts the tag as 1
    if tag in ("UNT", "UNE", "UNZ", "UNP"):
        element = element or _IN_TRAILER.get(code)
    return Finding(
        "rejected",
        "warning" if response.is_accepted else "error",
        _error_in_words(code),
        message_reference=response.reference if response.tag == "UCM" else None,
        segment_number=number,
        tag=tag,
        path=tag,
        element=element or None,
        component=component,
        repetition=repetition,
    )


def _add_missing_reasons(response: Response, above: list[Finding]) -> None:
    """Gives a finding to each rejection that has no error code, at this level and below.

    `above` are the findings of the level above.
    """
    if response.is_rejected and not response.findings:
        if response.action in (*_ACCEPTING, *_NO_VERDICT):
            response.findings += above
            response.shares_findings = True
        else:
            reference = response.reference if response.tag == "UCM" else None
            text = _why_rejected(response)
            response.findings.append(
                Finding("rejected", "error", text, message_reference=reference)
            )
    for part in response.parts:
        _add_missing_reasons(part, response.findings)


def _why_rejected(response: Response) -> str:
    """Says what is known about a rejection that has no error code of its own."""
    if response.action not in _REJECTING:
        return (
            f"the {response.name} has the unknown action code {quote(response.action)}"
        )
    faulty = [part.name for part in response.all_parts() if part.findings]
    if not faulty:
        return f"the {response.name} is rejected, and no reason is given"
    others = f" and {len(faulty) - 1} more" if faulty[1:] else ""
    return f"the {response.name} is rejected as a whole, for an error in {faulty[0]}{others}"


def _number(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else None


def _error_in_words(code: str) -> str:
    if name := _error_names().get(code):
        return f"{name} (syntax error {code})"
    return f"Syntax error {quote(code)}" if code else "No error code is given"


@cache
def _error_names() -> dict[str, str]:
    """Returns the names of the codes of 0085, in both syntax versions that have a list."""
    older, newer = (contrl_class(None, version)._layout.parts[1] for version in (3, 4))
    return older.cls._layout.code_lists["0085"] | newer.cls._layout.code_lists["0085"]
