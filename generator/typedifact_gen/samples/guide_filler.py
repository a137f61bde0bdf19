"""Makes up the text of the segments that the lines of a guide describe."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from typedifact import Group, Message
from typedifact.guide_support import (
    CheckDigit,
    Codes,
    DateTime,
    Format,
    Hole,
    Integer,
    Number,
    SegmentLine,
    Total,
)
from typedifact.tooling import DATE_FORMATS, Layout, Part, Slot, Value

from .dates import date_text
from .messages import Filler, fits

TOTAL = "\0"
"""Stands in a segment for a total, until writing has computed it."""
_DATE = "2380"
_FORMATS = {"date": "102", "datetime": "203", "time": "401", "moment": "102"}
_IDENTIFIERS = {
    "gln": ["2000000000015", "2000000000022", "2000000000053"],
    "gtin": ["2000000000039", "2000000000046"],
    "sscc": ["020000000000000015", "020000000000000022"],
    "iban": ["NO1300000000000"],
    "container": ["XXXU0000002"],
}


class MadeSegment(NamedTuple):
    line: SegmentLine
    text: str
    is_sent: bool = True
    """False if the table has no room for it beside the other variants."""


class GuideFiller(Filler):
    """Fills the lines of one message with plausible values."""

    def __init__(self, cls: type[Message], release: str, full: bool) -> None:
        super().__init__(cls, every_value=False)
        self._release = release
        self._full = full

    def segments(
        self, lines: Sequence[SegmentLine], group: Layout, is_sent: bool = True
    ) -> Iterator[MadeSegment]:
        """Yields the segments of a message or a group after its first, in table order."""
        for part in group.parts[1:]:
            inner = part.cls._layout
            is_group = issubclass(part.cls, Group)
            segment = inner.parts[0].cls._layout if is_group else inner
            for line, has_room in self._chosen(lines, part):
                text = _joined(segment.id, self._filled(line, segment, group))
                yield MadeSegment(line, text, is_sent and has_room)
                if is_group:
                    yield from self.segments(line.children, inner, is_sent and has_room)

    def _chosen(
        self, lines: Sequence[SegmentLine], part: Part
    ) -> Iterator[tuple[SegmentLine, bool]]:
        """Yields a line for each occurrence of a row, and whether the row has room for it."""
        own = [line for line in lines if line.rows[self._release] == part.attr]
        needed = sum(line.min_occurs for line in own)
        if part.required and not needed and not (own and self._full):
            # An open guide need not name the row.
            yield own[0] if own else SegmentLine("", rows={}), True
        room = part.max - needed
        for line in own:
            yield from [(line, True)] * line.min_occurs
            if self._full and not line.min_occurs:
                yield line, room > 0
                room -= 1

    def header(
        self, lines: Sequence[SegmentLine], message: Layout, identifier: str
    ) -> MadeSegment:
        """Returns the UNH, with the values of the guide's line for it if there is one."""
        part = message.parts[0]
        own = [line for line in lines if line.rows[self._release] == part.attr]
        later = self._filled(own[0], part.cls._layout, message)[2:] if own else []
        line = own[0] if own else SegmentLine("", rows={})
        return MadeSegment(line, _joined("UNH", [["1"], identifier.split(":"), *later]))

    def _filled(
        self, line: SegmentLine, segment: Layout, group: Layout
    ) -> list[list[str]]:
        """Returns each element with the line's values, and whatever else its layout requires."""
        elements = self._elements(line, segment, group)
        for member, texts in zip(segment.members, elements, strict=True):
            if member.required or any(texts):
                for n, value in enumerate(member.values):
                    if not texts[n] and (value.required or not any(texts)):
                        texts[n] = str(self.value(value, segment, group))
        return elements

    def _elements(
        self, line: SegmentLine, segment: Layout, group: Layout
    ) -> list[list[str]]:
        """Returns the components of each element, filled only where the line names them."""
        elements = [[""] * len(member.values) for member in segment.members]
        # Dates come last, since the format code (2379) beside one says how to write it.
        for slot in sorted(line.slots, key=lambda slot: _is_date(slot, segment)):
            element, component = slot.at
            values = segment.members[element - 1].values
            texts = elements[element - 1]
            if isinstance(slot, Hole):
                kind = slot.kind
                code = next((t for v, t in zip(values, texts) if v.id == "2379"), "")
                if isinstance(kind, DateTime) and code and not _suits(kind, code):
                    position = texts.index(code, component)
                    listed = _codes_at(line, (element, position + 1))
                    code = next(
                        (other for other in listed if _suits(kind, other)),
                        kind.format or _FORMATS[kind.type],
                    )
                    texts[position] = code
                value = values[component - 1]
                texts[component - 1] = self._field(slot, value, code, segment, group)
            elif isinstance(slot, Total):
                texts[component - 1] = TOTAL
            elif (
                isinstance(slot, Codes)
                and slot.codes
                and slot.release in (None, self._release)
            ):
                texts[component - 1] = slot.codes[0]
        return elements

    def _field(
        self, hole: Hole, value: Value, code: str, segment: Layout, group: Layout
    ) -> str:
        """Returns text that suits the type of a field. `code` is the format of a date."""
        kind = hole.kind
        if kind.codes or kind.names:
            return next(iter(kind.codes or kind.names))
        if isinstance(kind, CheckDigit):
            return self.next_of(kind.scheme, _IDENTIFIERS[kind.scheme])
        if isinstance(kind, DateTime):
            return date_text(code or kind.format, is_day=kind.type == "date")
        if isinstance(kind, Format):
            value = Value(value.id, "M", kind.value.format, "")
        elif isinstance(kind, Number | Integer):
            value = Value(value.id, "M", f"n..{value.length}", "")
        if value.id == _DATE and fits(text := date_text(code), value):
            return text
        text = str(self.value(value, segment, group))
        return text.partition(".")[0] if isinstance(kind, Integer) else text


def _is_date(slot: Slot, segment: Layout) -> bool:
    """Says whether a slot is a field for a date, be its type that of a date or of a text."""
    value = segment.members[slot.at[0] - 1].values[slot.at[1] - 1]
    return isinstance(slot, Hole) and (
        isinstance(slot.kind, DateTime) or value.id == _DATE
    )


def _codes_at(line: SegmentLine, at: tuple[int, int]) -> list[str]:
    """Returns the codes that a line lists at a position."""
    return [
        code
        for slot in line.slots
        if slot.at == at and isinstance(slot, Codes | Hole)
        for code in (slot.codes if isinstance(slot, Codes) else slot.kind.codes)
    ]


def _suits(kind: DateTime, code: str) -> bool:
    """Says whether the format and the field agree on being a time without a date."""
    is_time = DATE_FORMATS.get(code, "").startswith("H")
    return code in DATE_FORMATS and is_time == (kind.type == "time")


def _joined(tag: str, elements: list[list[str]]) -> str:
    """Returns a segment without the separators of the empty values at an end."""
    texts = [":".join(_trimmed([*map(_released, own)])) for own in elements]
    return "+".join([tag, *_trimmed(texts)]) + "'"


def _trimmed(texts: list[str]) -> list[str]:
    return texts[: max((n for n, text in enumerate(texts, 1) if text), default=0)]


def _released(text: str) -> str:
    """Puts the release character before each separator in a value."""
    return "".join(f"?{c}" if c in "?'+:" else c for c in text)
