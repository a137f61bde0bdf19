"""Writes a message or a segment as XML, and refuses what that has no name or character for."""

import re
from collections.abc import Iterable

from ..._model.layout import Composite, Node, Part, Segment, blank
from ..._model.leftovers import Leftovers
from ..._model.message_data import TypedMessage
from ..._syntax.dialect import Dialect
from ..._syntax.errors import refusal
from ..._syntax.findings import Finding, Issue, quote
from ..._syntax.plain import Elements, value_at
from ..._syntax.trailers import make_trailer, trailer_of
from ..._writing.values import segment_elements, value_text, wrong_type
from .xml_plans import Markup, markup_of

_WITH_POINT = Dialect(keep_marks=False)
"""XML Schema knows only the point as a decimal mark."""
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def can_hold(text: str) -> bool:
    """Says whether XML 1.0 has all the characters of a text."""
    return not _NOT_IN_XML.search(text)


def escaped(text: str) -> str:
    """Escapes markup, and the characters that a parser or a terminal would change."""
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else f"&#{ord(c)};" for c in text)


class XmlWriter:
    """Collects the XML of some nodes, and a finding for each thing that cannot be in it."""

    def __init__(self, indent: int | None, reference: str | None = None) -> None:
        self._indent = indent
        self._step = " " * (indent or 0)
        self._line_end = "" if indent is None else "\n"
        self._reference = reference
        self.lines: list[str] = []
        self._skipped: set[int] = set()
        self._tag = ""
        self.segments = 0
        self.findings: list[Finding] = []

    def text(self) -> str:
        """Returns what was written, with a line end after it if it is indented."""
        return "".join(self.lines)

    def line(self, depth: int, markup: str) -> None:
        self.lines.append(self._step * depth + markup + self._line_end)

    def replace_by_comment(self, text: str, depth: int) -> None:
        """Drops what was written, and leaves a comment in its place."""
        self.lines.clear()
        self.line(depth, f"<!-- {text} -->")

    def message(self, message: TypedMessage, depth: int) -> None:
        """Writes a message with the right trailer."""
        name = f"M_{message._layout.id}"
        if leftovers := message._kept:
            self.refuse_leftovers(leftovers)
            stand_ins = leftovers.placeholders
            self._skipped = {id(s) for s in stand_ins if s == blank(type(s), {})}
        self.line(depth, f"<{name}>")
        markup = markup_of(message._layout, name, depth, self._indent)
        markup.write_fields(self, message)
        if message._header() is None:
            self._mistyped(wrong_type(message, message._layout.members[0], None))
        if not any(finding.code == "wrong-type" for finding in self.findings):
            header = segment_elements(message._header())[0]
            self.trailer(header, self.segments + 1, message._trailer, depth + 1)
        self.line(depth, f"</{name}>")

    def segment(self, segment: Segment, depth: int) -> None:
        """Writes the header of an envelope."""
        layout = segment._layout
        self.node(segment, markup_of(layout, f"S_{layout.id}", depth, self._indent))

    def trailer(
        self, header: Elements, count: int, as_read: Elements | None, depth: int
    ) -> None:
        """Writes the trailer for a header and a count."""
        kind = trailer_of(header)
        trailer = make_trailer(header, count, as_read)
        self._tag = kind.tag
        values = (text for element in trailer[1:] for part in element for text in part)
        ids = {kind.count_at: kind.count_id, kind.reference_at: kind.reference_id}
        named = {
            id: value_at(trailer, n)
            for n, id in sorted(ids.items())
            if value_at(trailer, n)
        }
        if sum(map(bool, values)) > len(named):
            self.refuse(f"{kind.tag} has more values than its definition has names")
        self.line(depth, f"<S_{kind.tag}>")
        for id, text in named.items():
            if id == "S302":
                self.values("C_S302", [("D_0300", text)], depth + 1)
            else:
                self._named_value(f"D_{id}", text, depth + 1)
        self.line(depth, f"</S_{kind.tag}>")

    def values(self, name: str, values: Iterable[tuple[str, str]], depth: int) -> None:
        """Writes an element that holds plain values, each under its name."""
        self.line(depth, f"<{name}>")
        for own, text in values:
            self._named_value(own, text, depth + 1)
        self.line(depth, f"</{name}>")

    def refuse_leftovers(self, leftovers: Leftovers) -> None:
        """Reports what lenient reading kept outside the fields."""
        for stray in leftovers.unplaced:
            self.refuse(
                f"the segment {quote(stray.segment.tag)} has no place in the table"
            )
        for one in leftovers.surplus:
            self.refuse(f"{quote(one.value)} has no place in {one.segment._layout.id}")

    def refuse(self, why: str, number: int | None = None) -> None:
        """Reports something that XML cannot hold, at the segment `number` if that is known."""
        tag = self._tag if number else None
        text = f"{why}, so XML cannot hold it"
        finding = Finding(
            "not-in-xml", "error", text, None, None, self._reference, number, tag, tag
        )
        self.findings.append(finding)

    def _mistyped(self, issue: Issue) -> None:
        self.findings.append(
            Finding(
                issue.code, "error", issue.message, message_reference=self._reference
            )
        )

    def node(self, node: Node, markup: Markup) -> None:
        """Writes a group, a segment or a composite. An empty composite leaves nothing."""
        if markup.is_segment:
            if self._skipped and id(node) in self._skipped:
                return
            self.segments += 1
            self._tag = markup.name[2:]
        lines = self.lines
        lines.append(markup.start)
        markup.write_fields(self, node)
        if lines[-1] is not markup.start:
            lines.append(markup.end)
        elif markup.is_segment:
            lines[-1] = markup.empty
        else:
            lines.pop()

    def repeats(self, node: Node, markup: Markup, items: object) -> None:
        """Writes a field that is a list. An empty element keeps the place of later repeats."""
        if not isinstance(items, list):
            self._mistyped(wrong_type(node, markup.member, items, "a list"))
            return
        lines = self.lines
        end = len(lines)
        for item in items:
            before = len(lines)
            self.item(node, markup, item)
            if len(lines) > before:
                end = len(lines)
            elif isinstance(node, Segment | Composite):
                lines.append(markup.empty)
        del lines[end:]

    def item(self, node: Node, markup: Markup, item: object) -> None:
        """Writes one item of a field, or reports that its type is wrong."""
        member = markup.member
        if isinstance(member, Part):
            if isinstance(item, member.cls):
                self.node(item, markup)
            else:
                self._mistyped(wrong_type(node, member, item))
        elif isinstance(text := value_text(node, member, item, _WITH_POINT), Issue):
            self._mistyped(text)
        elif text and (text.isprintable() or self._fits(markup.name, text)):
            self.lines.append(f"{markup.start}{escaped(text)}{markup.end}")

    def _named_value(self, name: str, text: str, depth: int) -> None:
        if self._fits(name, text):
            self.line(depth, f"<{name}>{escaped(text)}</{name}>")

    def _fits(self, name: str, text: str) -> bool:
        """Says whether XML has all the characters of a value, and reports it if not."""
        if match := _NOT_IN_XML.search(text):
            self.refuse(
                f"{name[2:]} has the character {match[0]!r}", self.segments or None
            )
        return not match


def message_to_xml(message: TypedMessage, indent: int | None) -> str:
    """Returns a message as an XML document, or raises if that cannot hold all of it."""
    writer = XmlWriter(indent)
    writer.message(message, 0)
    if writer.findings:
        raise refusal(writer.findings, "It cannot be written as XML.")
    return writer.text()
