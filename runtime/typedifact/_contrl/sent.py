"""Reads what was sent, as far as is needed to place the findings of a CONTRL in it."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace

from .._messages.registry import DEFAULT_PACKAGES, Registry
from .._reading.reader import Reader
from .._rules.table import TableRow
from .._scanning.blocks import LocatedSegment, finding_at
from .._scanning.events import EnvelopeEnd, EnvelopeStart, Event, InterchangeStart
from .._scanning.unparsed import UnparsedMessage
from .._syntax.errors import LimitError, UnreadableError
from .._syntax.findings import Finding, Issue
from .._syntax.plain import tag_of, value_at
from .._syntax.trailers import reference_of
from .._writing.values import segment_elements

# A CONTRL has room for so many characters of a reference, and of a party's identification.
_REFERENCE_LENGTH = 14
_PARTY_LENGTH = 35


@dataclass
class SentPart:
    """Holds an interchange, a group, a message or a binary object that was sent."""

    tag: str
    """The tag of its header."""
    reference: str
    parties: tuple[str, str] = ("", "")
    identifier: str = ""
    """What a message's header says it is."""
    segments: list[tuple[LocatedSegment, str | None]] = field(default_factory=list)
    """Its header and trailer, or all the segments of a message, each with its path if known."""
    parts: "list[SentPart]" = field(default_factory=list)

    def located(self, finding: Finding) -> Finding:
        """Returns a finding with its line, segment and span, if it names a segment that was sent."""
        number = finding.segment_number
        if finding.tag and self.segments:
            numbered = enumerate(self.segments, 1)
            number = next(
                (n for n, (s, _) in numbered if tag_of(s.text) == finding.tag), None
            )
        elif number is None:
            return self._at_header(finding)
        if number is None or not 0 < number <= len(self.segments):
            return self._at_header(finding)
        located, path = self.segments[number - 1]
        issue = Issue(
            finding.code,
            finding.message,
            finding.element,
            finding.repetition,
            finding.component,
        )
        number = number if self.tag == "UNH" else None
        placed = finding_at(located, issue, finding.message_reference, number, path)
        return replace(placed, severity=finding.severity, message=finding.message)

    def _at_header(self, finding: Finding) -> Finding:
        header, _ = self.segments[0]
        _, line, offset = header.block.locate(header.position)
        return replace(finding, line=line, offset=offset)


def read_sent(reader: Reader, named: Container[str]) -> list[SentPart]:
    """Returns the interchanges that have a UNB. Only the `named` messages keep their segments."""
    registry = Registry(DEFAULT_PACKAGES)
    interchanges: list[SentPart] = []
    open_parts: list[SentPart] = []
    for event in _readable(reader.events()):
        if isinstance(event, InterchangeStart):
            open_parts = []
        elif isinstance(event, UnparsedMessage):
            if open_parts:
                open_parts[-1].parts.append(_message(event, reader, registry, named))
        elif isinstance(event, EnvelopeStart):
            part = _started_by(event)
            (open_parts[-1].parts if open_parts else interchanges).append(part)
            open_parts.append(part)
        elif isinstance(event, EnvelopeEnd) and open_parts and event.tag != "UIZ":
            # Whatever follows a premature UNZ still belongs to its interchange.
            ended = open_parts[0] if event.tag == "UNZ" else open_parts.pop()
            ended.segments += [(event.located, None)] if event.located else []
    return [one for one in interchanges if one.tag == "UNB"]


def _readable(events: Iterator[Event]) -> Iterator[Event]:
    """Ends the events where the input turns unreadable, which may be why it was rejected."""
    try:
        yield from events
    except LimitError:
        raise
    except UnreadableError:
        return


def _started_by(event: EnvelopeStart) -> SentPart:
    """Returns the interchange, group or binary object whose header an event is."""
    if event.segment is None:
        reference = reference_of(event.located.split_service())
        return SentPart("UNO", reference, segments=[(event.located, None)])
    header = segment_elements(event.segment)[0]
    sender, recipient = (value_at(header, n)[:_PARTY_LENGTH] for n in (2, 3))
    reference = reference_of(header)[:_REFERENCE_LENGTH]
    return SentPart(
        event.segment.tag,
        reference,
        (sender, recipient),
        segments=[(event.located, None)],
    )


def _message(
    unparsed: UnparsedMessage, reader: Reader, registry: Registry, named: Container[str]
) -> SentPart:
    """Reads a message with its class if there is one, which gives each segment its path."""
    paths: dict[tuple[int, int], str] = {}

    def note_path(located: LocatedSegment, row: TableRow | None) -> None:
        if row:
            paths[id(located.block), located.position] = row.path

    reader.observer = note_path
    message = registry.build(reader, unparsed)
    reference = message.reference[:_REFERENCE_LENGTH]
    part = SentPart("UNH", reference, identifier=message.identifier)
    if part.reference not in named:
        return part
    trailer = unparsed.trailer or unparsed.truncated_segment
    for located in (*unparsed.located_segments(), *([trailer] if trailer else [])):
        part.segments.append(
            (located, paths.get((id(located.block), located.position)))
        )
    return part
