"""Reads the XML of interchanges into interchange events, and writes those as EDIFACT."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import filterfalse
from typing import TypeVar

from ..._interchanges.contents import (
    Container,
    FunctionalGroup,
    InterchangeData,
    Writable,
)
from ..._interchanges.events import (
    ContainerEnd,
    ContainerStart,
    InterchangeEvent,
    assemble,
    chosen,
)
from ..._messages.message import AnyMessage, Message
from ..._messages.registry import Registry
from ..._model.leftovers import Leftovers
from ..._reading.careful_segment import read_carefully
from ..._reading.parties import Envelope
from ..._rules.elements import OPTIONAL_IN_1
from ..._scanning.source import Source
from ..._syntax.dialect import LEVEL_A, LEVEL_A_4, Dialect, Separators, version_in_force
from ..._syntax.errors import UsageError, ValidationError, refusal
from ..._syntax.finding_collector import FindingCollector
from ..._syntax.findings import Finding, quote, severity_of
from ..._syntax.plain import Elements, join_segment, value_at
from ..._syntax.policy import policy_of
from ..._syntax.trailers import trailer_of
from ...headers import UIB, UNB, UNG
from ..messages.xml_parsing import Element, bad_xml, top_elements
from ..messages.xml_plans import UNA_NAMES
from ..messages.xml_reading import (
    ENVELOPE_NAMES,
    MessageReader,
    SegmentReader,
    XmlOptions,
    identifier_in,
    trailer_warnings,
    unknown,
)
from .lenient_writer import LenientWriter

D = TypeVar("D", bound=InterchangeData)
H = TypeVar("H", UNB, UIB, UNG)


@dataclass
class _Open:
    """Holds an interchange or a group whose trailer has not come yet."""

    envelope: Container
    header: Elements | None
    messages: int = 0
    groups: int = 0


class XmlEvents:
    """Turns the elements of a document into events. A trailer may be left out."""

    def __init__(
        self,
        registry: Registry,
        options: XmlOptions,
        cls: type[InterchangeData] = InterchangeData,
    ) -> None:
        self._registry = registry
        self._options = options
        self._cls = cls
        self._segments = SegmentReader(options.keep_line_breaks)
        self._open: list[_Open] = []
        self._una: Element | None = None
        self._version = 0
        self._message: MessageReader | None = None
        self._line = 1

    def events(self, source: Source) -> Iterator[InterchangeEvent]:
        is_empty = True
        for element in top_elements(source, self._options.limits):
            is_empty = False
            self._line = element.line
            self._message = None
            if element.name.startswith("M_"):
                yield from self._read_message(element)
            elif element.name in ENVELOPE_NAMES:
                yield from self._read_envelope(element)
            else:
                raise unknown(element, "an interchange")
        if is_empty or self._una:
            raise bad_xml("the document has no interchange and no message", self._line)
        self._message = None
        yield from self._close(0)

    def located(self, finding: Finding) -> Finding:
        """Gives a finding on the latest event its line in the XML."""
        return (
            self._message.located(finding)
            if self._message
            else replace(finding, line=self._line)
        )

    def _read_envelope(self, element: Element) -> Iterator[InterchangeEvent]:
        tag = element.name[2:]
        is_optional = tag in ("UNA", "UNG") or (tag == "UNE" and len(self._open) < 2)
        if is_optional and not element.has_text():
            return  # a placeholder that a mapping has left unfilled
        if tag in ("UNA", "UNB", "UIB"):
            yield from self._close(0)
        if tag == "UNA":
            self._una = element
        elif tag == "UNG":
            yield from self._close(1)
            yield from self._start_group(element)
        elif tag in ("UNB", "UIB"):
            yield from self._start_interchange(element)
        else:
            yield from self._read_trailer(element)

    def _header(
        self, element: Element, cls: type[H]
    ) -> tuple[H, Elements, list[Finding]]:
        """Returns a typed header, its values, and its findings."""
        elements = self._segments.elements(element, cls._layout)
        if cls is not UNG:
            stated = value_at(elements, 1, 2)
            self._version = version_in_force(stated, is_interactive=cls is UIB)
        dialect = Dialect(LEVEL_A_4, self._version, line_breaks=True)
        header, issues = read_carefully(
            cls, join_segment(elements), dialect, Leftovers()
        )
        tag = cls._layout.id
        findings = (
            Finding(
                i.code, severity_of(i.code), i.message, element.line, tag=tag, path=tag
            )
            for i in issues
        )
        graded = map(policy_of(self._options.severity).graded, findings)
        return header, elements, list(filter(None, graded))

    def _start_interchange(self, element: Element | None) -> Iterator[InterchangeEvent]:
        """Starts an interchange at its header, or one without a header for bare messages."""
        header: UNB | UIB | None = None
        elements = None
        findings: list[Finding] = []
        self._version = 0
        if element and element.name == "S_UNB":
            header, elements, findings = self._header(element, UNB)
        elif element:
            header, elements, findings = self._header(element, UIB)
        separators = LEVEL_A_4 if self._version in (0, 4) else LEVEL_A
        una = _una_characters(self._una) if self._una else ""
        if self._una:
            separators = _separators(una, self._una.line)
        interchange = self._cls._as_read(header, separators, bool(una), "")
        interchange._style.blank_decimal = una[2:3] == " "
        interchange._style.line_breaks = self._options.keep_line_breaks
        self._una = None
        self._open.append(_Open(interchange, elements))
        yield ContainerStart(interchange)
        yield from findings

    def _start_group(self, element: Element) -> Iterator[InterchangeEvent]:
        if not self._open:
            yield from self._start_interchange(None)
        header, elements, findings = self._header(element, UNG)
        self._open[0].groups += 1
        self._open.append(_Open(FunctionalGroup(header=header), elements))
        yield ContainerStart(self._open[-1].envelope)
        yield from findings

    def _read_trailer(self, element: Element) -> Iterator[InterchangeEvent]:
        depth = 1 if element.name == "S_UNE" else 0
        own = self._open[depth] if depth < len(self._open) else None
        if not (
            own and own.header and element.name == f"S_{trailer_of(own.header).tag}"
        ):
            raise bad_xml(f"{element.name} has no header before it", element.line)
        yield from self._close(depth + 1)
        trailer = self._segments.trailer(element, own.header)
        own.envelope._trailer = trailer
        unit = "group" if own.groups else "message"
        yield from trailer_warnings(
            own.header, trailer, own.groups or own.messages, unit, element.line
        )
        yield from self._close(depth)

    def _close(self, depth: int) -> Iterator[ContainerEnd]:
        """Ends the open envelopes, until only `depth` of them are left."""
        while len(self._open) > depth:
            yield ContainerEnd(self._open.pop().envelope)

    def _read_message(self, element: Element) -> Iterator[InterchangeEvent]:
        if not self._open:
            yield from self._start_interchange(None)
        self._message = MessageReader(self._options)
        message = self._message.read(element, self._class_for(element))
        if (
            self._version == 1
        ):  # the reader saw no UNB, and asked for a whole identifier
            message.findings[:] = filterfalse(_is_allowed_in_1, message.findings)
        header = self._open[0].envelope
        if isinstance(header, InterchangeData) and header.header:
            message._envelope = Envelope(header.header)
        self._open[-1].messages += 1
        yield message

    def _class_for(self, element: Element) -> type[Message]:
        identifier = identifier_in(element)
        cls = self._registry.find(identifier)
        nearest = None if cls else self._registry.nearest(identifier, self._version)
        if nearest and self._options.any_release:
            cls = self._registry.find(nearest)
        if cls is None:
            advice = self._registry.advice_on(identifier, nearest)
            raise bad_xml(
                f"there is no class for {quote(identifier)}; {advice}", element.line
            )
        return cls


def _is_allowed_in_1(finding: Finding) -> bool:
    """Says whether a finding misses a release or an agency, which syntax 1 does not need."""
    return finding.code == "missing-value" and finding.element_id in OPTIONAL_IN_1


def _una_characters(element: Element) -> str:
    """Returns the six characters of UNA. An empty element stands for a space."""
    if not element.children:
        return _una_in_one_string(element)
    characters = dict.fromkeys(UNA_NAMES, " ")
    for child in element.children:
        if child.name not in characters or child.children:
            raise unknown(
                child.children[0] if child.name in characters else child, element.name
            )
        characters[child.name] = (
            child.text.strip() if child.text[1:] else child.text
        ) or " "
        if characters[child.name][1:]:
            raise bad_xml(
                f"{child.name} holds one character, not {quote(child.text)}", child.line
            )
    return "".join(characters.values())


def _una_in_one_string(element: Element) -> str:
    """Returns the characters of a UNA that has them as its text, with or without the tag."""
    for text in (element.text, element.text.strip()):
        if len(characters := text.removeprefix("UNA")) == len(UNA_NAMES):
            return characters
    why = f'S_UNA holds six characters, such as ":+.? \'", not {quote(element.text)}'
    raise bad_xml(why, element.line)


def _separators(una: str, line: int) -> Separators:
    component, element, decimal, release, repetition, terminator = list(una)
    try:
        return Separators(
            component=component,
            element=element,
            decimal=decimal.replace(" ", "."),
            release=None if release == " " else release,
            repetition=None if repetition == " " else repetition,
            terminator=terminator,
        )
    except UsageError as error:
        raise bad_xml(str(error), line) from None


def interchange_from_xml(
    source: Source,
    registry: Registry,
    cls: type[D],
    strict: bool,
    index: int | None,
    options: XmlOptions,
) -> D:
    """Implements `Interchange.from_xml`."""
    events = XmlEvents(registry, options, cls).events(source)
    found = assemble(
        events, cls, strict, lambda: FindingCollector(options.limits.findings)
    )
    if index is None and len(found) > 1:
        raise bad_xml(
            f"there are {len(found)} interchanges; choose one with index=0 to {len(found) - 1}",
            None,
        )
    return chosen(found, index or 0)


def xml_to_edifact(
    source: Source,
    registry: Registry,
    options: XmlOptions,
    encoding: str | None,
    file: Writable,
    report: Callable[[Finding], object],
) -> None:
    """Writes a document to a file as EDIFACT, and reports each finding with its line."""
    reader = XmlEvents(registry, options)
    policy = policy_of(options.severity)
    writer = None
    for event in reader.events(source):
        # The writer reports the errors, since it knows the character set too.
        own = event.findings if isinstance(event, AnyMessage) else [event]
        for finding in own:
            if isinstance(finding, Finding) and finding.severity == "warning":
                report(finding)
        started = event.envelope if isinstance(event, ContainerStart) else None
        try:
            if isinstance(started, InterchangeData):
                started.encoding = encoding
                writer = LenientWriter(
                    started, file, lambda f: report(reader.located(f)), policy
                )
                writer.begin()
            elif writer:
                writer.put(event)
        except ValidationError as error:
            raise refusal(
                list(map(reader.located, error.findings)), "It cannot be written."
            ) from None
