"""Turns the XML of a message into segments, which the ordinary reader then types and checks."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from ..._model.garbage_collection import GcPause
from ..._model.layout import Layout
from ..._model.message_data import TypedMessage
from ..._reading.reader import Reader
from ..._reading.streams import read_single_message
from ..._scanning.source import Source
from ..._syntax.dialect import Dialect
from ..._syntax.errors import EdifactError, XmlError, refuse_to_read
from ..._syntax.findings import Finding, quote
from ..._syntax.identifiers import MessageIdentifier
from ..._syntax.limits import NO_LIMITS, Limits
from ..._syntax.plain import (
    COMPONENT,
    DATA_STAR,
    ELEMENT,
    REPEAT,
    SEGMENT,
    Elements,
    escape,
    join_segment,
    put_value,
    split_segment,
    trimmed,
    value_at,
)
from ..._syntax.policy import Severities
from ..._syntax.trailers import check_trailer, make_trailer, trailer_of
from .xml_parsing import BLANKS, Element, bad_xml, top_elements
from .xml_plans import Place, ReadingPlan, reading_plan

M = TypeVar("M", bound=TypedMessage)

ENVELOPE_NAMES = tuple(
    f"S_{tag}" for tag in ("UNA", "UNB", "UIB", "UNG", "UNE", "UNZ", "UIZ")
)
_IDENTIFIER = ("D_0065", "D_0052", "D_0054", "D_0051", "D_0057")
_INDENTATION = re.compile(r"\A[ \t]*\n[ \t\n]*|\n[ \t\n]*\Z")
_DECIMAL = re.compile(r"(?:\+|(-))?(?=[.,]?[0-9])([0-9]*)(?:[.,]([0-9]*))?")
_WIRE = Dialect(line_breaks=True)


@dataclass(frozen=True)
class XmlOptions:
    """Holds the options of reading XML, which mean what they do for `typedifact.read`."""

    limits: Limits
    severity: Severities | None = None
    any_release: bool = False
    keep_line_breaks: bool = False


def unknown(element: Element, parent: str) -> XmlError:
    if (element.name, parent) == ("S_UNH", "an interchange"):
        return bad_xml("S_UNH must stand in a message, such as M_ORDERS", element.line)
    return bad_xml(
        f"there is no element {quote(element.name)} in {parent}", element.line
    )


def children_of(element: Element) -> list[Element]:
    """Returns the children of an element that must have no text of its own."""
    if text := element.text.strip():
        raise bad_xml(
            f"{element.name} holds elements, not the text {quote(text)}", element.line
        )
    return element.children


def identifier_in(message: Element) -> str:
    """Returns the message identifier in the header of a message's element."""
    header = message.children[0] if message.children else message
    if header.name not in ("S_UNH", "S_UIH"):
        raise bad_xml(f"{message.name} must start with S_UNH", header.line)
    composites = (c for c in header.children if c.name in ("C_S009", "C_S306"))
    values = {
        value.name: value.text.strip() for c in composites for value in c.children
    }
    return ":".join(values.get(name, "") for name in _IDENTIFIER).rstrip(":")


def xml_message_types(source: Source, limits: Limits) -> Iterator[str]:
    """Yields the type of each message in a document, as far as that can be read."""
    with suppress(EdifactError):
        for element in top_elements(source, limits):
            if element.name.startswith("M_"):
                yield MessageIdentifier.parse(identifier_in(element)).type


class SegmentReader:
    """Reads the values of segments from their elements."""

    def __init__(self, keep_line_breaks: bool) -> None:
        self._keep_line_breaks = keep_line_breaks

    def elements(self, element: Element, layout: Layout) -> Elements:
        """Returns a segment split as on the wire."""
        return split_segment(self.plain(element, reading_plan(layout)))

    def plain(self, element: Element, plan: ReadingPlan) -> str:
        """Returns a segment or composite in plain form. The order of its values does not matter."""
        texts = [""] * plan.size
        counts = [0] * plan.size
        for child in element.children or children_of(element):
            try:
                (place,) = plan.places[child.name]
            except KeyError:
                raise unknown(child, element.name) from None
            index = place.index
            if counts[index] == place.max:
                raise _repeated(child, element)
            counts[index] += 1
            if place.inner:
                text = self.plain(child, place.inner)
            else:
                text = child.text
                if not text.isalnum():
                    text = self._value(child, place)
            if place.max == 1:
                texts[index] = text
            elif text:  # the empty occurrences before it keep their places
                gap = counts[index] - 1 - texts[index].count(REPEAT)
                texts[index] += REPEAT * gap + text.replace("*", DATA_STAR)
        if plan.is_segment:
            return f"{plan.layout.id}{ELEMENT}{ELEMENT.join(texts)}".rstrip(ELEMENT)
        return COMPONENT.join(texts).rstrip(COMPONENT)

    def _value(self, element: Element, place: Place) -> str:
        """Returns a value in plain form. Blanks around the value of a numeric element go."""
        text = self._text(element)
        if place.is_numeric:
            text = _as_number(text.strip(BLANKS))
        elif place.is_numeral:
            text = _as_number(text)
        return escape(text)

    def _text(self, element: Element) -> str:
        if element.children:
            raise unknown(element.children[0], element.name)
        if "\n" in element.text and not self._keep_line_breaks:
            return _INDENTATION.sub("", element.text)
        return element.text

    def trailer(self, element: Element, header: Elements) -> Elements:
        """Returns the trailer that closes a header."""
        kind = trailer_of(header)
        trailer: Elements = [[[kind.tag]]]
        places = {f"D_{kind.count_id}": kind.count_at}
        places["D_0300" if kind.tag == "UIZ" else f"D_{kind.reference_id}"] = (
            kind.reference_at
        )
        for child in children_of(element):
            for value in children_of(child) if child.name == "C_S302" else [child]:
                if value.name not in places:
                    raise unknown(value, element.name)
                if value_at(trailer, places[value.name]):
                    raise _repeated(value, element)
                text = self._text(value)
                if places[value.name] == kind.count_at:
                    text = _as_number(text.strip(BLANKS))
                put_value(trailer, places[value.name], 1, 1, text)
        return trimmed(trailer)


def _as_number(text: str) -> str:
    """Spells a decimal of XML as EDIFACT does, with a point. Any other text stays as it is.

    So `+12.5`, `12,5`, `5.` and `.5` become `12.5`, `12.5`, `5` and `0.5`.
    """
    match = _DECIMAL.fullmatch(text.strip(BLANKS))
    if match is None:
        return text
    sign, whole, fraction = match.groups("")
    return f"{sign}{whole or 0}.{fraction}" if fraction else sign + whole


def _repeated(child: Element, parent: Element) -> XmlError:
    return bad_xml(f"{child.name} occurs too often in {parent.name}", child.line)


def trailer_warnings(
    header: Elements, trailer: Elements, count: int, unit: str, line: int
) -> Iterator[Finding]:
    """Yields a warning for a count or a reference that writing will put right."""
    for issue in check_trailer(header, trailer, count, unit):
        if issue.code in ("wrong-count", "wrong-reference") and value_at(
            trailer, issue.element or 0
        ):
            tag = value_at(trailer, 0)
            yield Finding(
                issue.code,
                "warning",
                f"{issue.message}; the right value is written",
                line,
                tag=tag,
                path=tag,
            )


class MessageReader:
    """Reads the element of one message. `lines` has the line of each of its segments."""

    def __init__(self, options: XmlOptions) -> None:
        self._options = options
        self._segments = SegmentReader(options.keep_line_breaks)
        self._texts: list[str] = []
        self.lines: list[int] = []

    def read(self, element: Element, cls: type[M]) -> M:
        """Returns the typed message, with findings that have the lines of the XML."""
        identifier_in(element)  # raises if it has no header
        if element.name != f"M_{cls._layout.id}":
            raise bad_xml(
                f"the element is {element.name}, but the message is {cls._layout.id}",
                element.line,
            )
        header = self._segments.elements(
            element.children[0], cls._layout.parts[0].cls._layout
        )
        children = element.children
        last = (
            children.pop()
            if children[-1].name == f"S_{trailer_of(header).tag}"
            else None
        )
        with GcPause():
            self._add_rows(element, reading_plan(cls._layout))
        count = len(self._texts) + 1
        self.lines.append((last or element).line)
        trailer = self._segments.trailer(last, header) if last else None
        right = make_trailer(header, count, trailer)
        message = self._typed([*self._texts, join_segment(right), ""], cls)
        message.findings[:] = map(self.located, message.findings)
        if trailer:
            message.findings.extend(
                trailer_warnings(header, trailer, count, "segment", self.lines[-1])
            )
        return message

    def located(self, finding: Finding) -> Finding:
        """Gives a finding on the message the line at which its segment starts in the XML."""
        number = min(finding.segment_number or 1, len(self.lines))
        return replace(finding, line=self.lines[number - 1], offset=None)

    def _typed(self, texts: list[str], cls: type[M]) -> M:
        text = _WIRE.to_wire(SEGMENT.join(texts))
        reader = Reader(
            text,
            strict=False,
            keep_line_breaks=True,
            limits=replace(NO_LIMITS, findings=self._options.limits.findings),
            severity=self._options.severity,
            any_release=self._options.any_release,
        )
        message = read_single_message(
            reader, cls._layout.id, lambda unparsed: reader.typed(unparsed, cls)
        )
        message._line_breaks = self._options.keep_line_breaks
        message._positions = None
        return message

    def _add_rows(self, element: Element, plan: ReadingPlan) -> None:
        """Adds the segments of a message or group, which must be in the order of its table.

        In EDIFACT only that order says which group a segment is in.
        """
        row = 0
        count = 0
        first_free = 0  # the first row that has room for the next child
        children = element.children or children_of(element)
        for following, child in enumerate(children, 1):
            places = _places_of(child, element, plan)
            place = places[0]
            if place.index < first_free:
                place = next((p for p in places if p.index >= first_free), place)
            if self._is_placeholder(child, places):
                # It stays only as the last chance to fill a mandatory row.
                opens_row = place.index > row or not count
                is_last = (
                    following == len(children) or children[following].name != child.name
                )
                if not (opens_row and is_last and place.required):
                    continue
            if place.index < first_free:
                raise _out_of_place(child, element, any(p.index == row for p in places))
            if place.index and not count:
                why = f"{element.name} must start with S_{plan.layout.parts[0].id}"
                raise bad_xml(why, child.line)
            count = count + 1 if place.index == row else 1
            row = place.index
            first_free = row if count < place.max else row + 1
            assert place.inner
            if place.inner.is_segment:
                self._texts.append(self._segments.plain(child, place.inner))
                self.lines.append(child.line)
            else:
                self._add_rows(child, place.inner)

    def _is_placeholder(self, element: Element, places: list[Place]) -> bool:
        """Says whether a mapping has left a segment or group unfilled.

        A segment that is valid without a value, written as `<S_ALI/>`, counts as filled, and
        so does a group of only such segments.
        """
        plan = places[0].inner
        if plan is None or element.has_text():
            return False
        if not plan.is_segment:
            found = [
                self._is_placeholder(child, _places_of(child, element, plan))
                for child in element.children
            ]
            return not found or any(found)
        if element.children:
            return self._segments.plain(element, plan) == plan.layout.id
        return any(member.required for member in plan.layout.members)


def _places_of(child: Element, parent: Element, plan: ReadingPlan) -> list[Place]:
    if child.name not in plan.places:
        raise unknown(child, parent.name)
    return plan.places[child.name]


def _out_of_place(child: Element, parent: Element, is_repeat: bool) -> XmlError:
    if is_repeat:
        return _repeated(child, parent)
    return bad_xml(f"{child.name} must come earlier in {parent.name}", child.line)


def only_message_in(source: Source, limits: Limits) -> Element:
    """Returns the element of a document's one message, which may stand in an envelope."""
    found = None
    for element in top_elements(source, limits):
        if element.name.startswith("M_") and found:
            raise bad_xml(
                "the document has several messages; use Interchange.from_xml",
                element.line,
            )
        if element.name.startswith("M_"):
            found = element
        elif element.name not in ENVELOPE_NAMES:
            raise unknown(element, "an interchange")
    if found is None:
        raise bad_xml("the document has no message", None)
    return found


def message_from_xml(
    cls: type[M], source: Source, strict: bool, options: XmlOptions
) -> M:
    """Implements `Message.from_xml`."""
    message = MessageReader(options).read(only_message_in(source, options.limits), cls)
    if strict:
        refuse_to_read(message.findings)
    return message
