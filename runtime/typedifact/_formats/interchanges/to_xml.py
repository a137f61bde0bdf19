"""Writes interchanges as XML, one message at a time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from ..._interchanges.byte_output import una_characters
from ..._interchanges.contents import (
    Container,
    Content,
    FunctionalGroup,
    InterchangeData,
)
from ..._interchanges.defaults import events_with_defaults
from ..._interchanges.events import ContainerEnd, ContainerStart, InterchangeEvent
from ..._messages.message import AnyMessage, Message
from ..._syntax.errors import refusal
from ..._syntax.findings import Finding, errors_in, quote
from ..._syntax.policy import Policy
from ..._syntax.raw import BinaryObject, RawSegment
from ..._writing.values import segment_elements
from ..messages.xml_plans import ROOT, UNA_NAMES
from ..messages.xml_writing import XmlWriter, can_hold

XML_START = f'<?xml version="1.0" encoding="UTF-8"?>\n<{ROOT}>\n'
XML_END = f"</{ROOT}>\n"


@dataclass
class _Counts:
    """Counts what has been written into an open interchange or group."""

    messages: int = 0
    groups: int = 0


def xml_texts(
    events: Iterable[InterchangeEvent],
    indent: int | None,
    policy: Policy,
    report: Callable[[Finding], object],
) -> Iterator[str]:
    """Yields what stands inside the root element, and reports the findings of reading too.

    A message that XML cannot hold whole is left out, so that no part passes for all of it.
    """
    counts: list[_Counts] = []
    for event in events:
        if isinstance(event, Finding):
            report(event)
            continue
        writer = XmlWriter(
            indent, event.reference if isinstance(event, AnyMessage) else None
        )
        if isinstance(event, ContainerStart):
            _start(event.envelope, writer)
            for outer in counts:
                outer.groups += 1
            counts.append(_Counts())
        elif isinstance(event, ContainerEnd):
            _end(event.envelope, counts.pop(), writer)
        else:
            if isinstance(event, AnyMessage):
                for finding in event.findings:
                    report(finding)
            if _write_content(event, writer):
                counts[-1].messages += 1
            else:
                writer.replace_by_comment(
                    "A message or other content is left out here.", 1
                )
        for finding in filter(None, map(policy.graded, writer.findings)):
            report(finding)
        yield writer.text()


def _start(envelope: Container, writer: XmlWriter) -> None:
    """Writes UNA and the header. Separators that XML cannot hold are no data, and stay away."""
    if isinstance(envelope, InterchangeData):
        if envelope.text_before:
            writer.refuse("there is text before the interchange")
        if envelope.una and can_hold(characters := una_characters(envelope)):
            writer.values("S_UNA", zip(UNA_NAMES, characters), 1)
    if isinstance(envelope, InterchangeData | FunctionalGroup) and envelope.header:
        if envelope._kept:
            writer.refuse_leftovers(envelope._kept)
        writer.segment(envelope.header, 1)


def _end(envelope: Container, counts: _Counts, writer: XmlWriter) -> None:
    if isinstance(envelope, InterchangeData | FunctionalGroup) and envelope.header:
        header = segment_elements(envelope.header)[0]
        writer.trailer(header, counts.groups or counts.messages, envelope._trailer, 1)
    if isinstance(envelope, InterchangeData) and envelope.text_after:
        writer.refuse("there is text after the interchange")


def _write_content(content: Content, writer: XmlWriter) -> bool:
    """Writes a typed message, and refuses any other content. Says whether all is written."""
    if isinstance(content, Message):
        writer.message(content, 1)
    elif isinstance(content, BinaryObject):
        writer.refuse(f"a binary object of {len(content.data)} bytes has no element")
    elif isinstance(content, RawSegment):
        writer.refuse(f"the segment {quote(content.tag)} stands outside every message")
    elif isinstance(content, AnyMessage):
        writer.refuse(
            f"{quote(content.identifier)} has no class that names its elements"
        )
    return not writer.findings


def interchange_to_xml(
    interchange: InterchangeData, indent: int | None, policy: Policy
) -> str:
    """Returns an interchange as an XML document, or raises if that cannot hold all of it."""
    findings: list[Finding] = []
    texts = list(
        xml_texts(events_with_defaults(interchange), indent, policy, findings.append)
    )
    if errors := [
        f for f in errors_in(findings) if f.code in ("not-in-xml", "wrong-type")
    ]:
        raise refusal(
            errors, 'To leave these out, pass severity={"not-in-xml": "ignore"}.'
        )
    line_end = "" if indent is None else "\n"
    return "".join([f"<{ROOT}>{line_end}", *texts, f"</{ROOT}>{line_end}"])
