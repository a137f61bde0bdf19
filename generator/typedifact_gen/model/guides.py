"""A partner's guide: as its file states it, and as it is once checked against the tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from typedifact import guide_support as runtime
from typedifact.tooling import Kind, SegmentPattern, Value

from .nodes import Element, Entry, Message, Node, Origin, Release, status

CHECK_DIGITS = ("gln", "gtin", "sscc", "iban", "container")
MOMENTS = ("date", "datetime", "time")
SPANS = ("text", "lines")
TYPES = ("str", "decimal", "int", *MOMENTS, *CHECK_DIGITS, *SPANS)
_KINDS: dict[str, type[Kind]] = {
    "str": runtime.Text,
    "decimal": runtime.Number,
    "int": runtime.Integer,
    "text": runtime.JoinedText,
    "lines": runtime.TextLines,
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Slot:
    """What stands at one position of a segment. All three numbers count from 1."""

    element: int
    component: int
    column: int

    @property
    def at(self) -> tuple[int, int]:
        return self.element, self.component


@dataclass(frozen=True, slots=True)
class LiteralSlot(Slot):
    codes: Mapping[str, tuple[str, ...]]
    """By release; under "" if they are the same in all."""


@dataclass(frozen=True, slots=True)
class HoleSlot(Slot):
    """A hole."""

    name: str
    optional: bool
    type: str
    """One of TYPES, `format`, `codes`, or empty."""
    format: str = ""
    """A narrower format, or the format code of a date."""
    codes: tuple[str, ...] = ()

    def kind(self, is_decimal: bool = False) -> Kind:
        """Returns the runtime's type for this hole. One with no type follows its element."""
        name: Any = self.type or ("decimal" if is_decimal else "str")
        if name in MOMENTS:
            return runtime.DateTime(name, self.format)
        if name in CHECK_DIGITS:
            return runtime.CheckDigit(name)
        if name == "codes":
            return runtime.OneOf(*self.codes)
        return runtime.Format(self.format) if name == "format" else _KINDS[name]()


@dataclass(frozen=True, slots=True)
class TotalSlot(Slot):
    function: Literal["count", "sum"]
    path: str


@dataclass(frozen=True, slots=True, eq=False)
class GuideLine:
    origin: Origin
    column: int
    text: str
    tag: str
    slots: tuple[LiteralSlot | HoleSlot | TotalSlot, ...]
    min_occurs: int
    max_occurs: int | None
    field: str
    class_name: str
    """A class, `bool`, or empty."""
    description: str
    children: "tuple[GuideLine, ...]"
    field_column: int = 0
    """Where `field: Class` stands, or would."""
    is_faulty: bool = False
    """Whether part of it could not be read. What might follow from that is not checked."""

    @property
    def holes(self) -> list[HoleSlot]:
        return [slot for slot in self.slots if isinstance(slot, HoleSlot)]


@dataclass(frozen=True, slots=True)
class MessageGuide(Node):
    name: str
    identifiers: tuple[str, ...]
    is_open: bool
    lines: tuple[GuideLine, ...]


@dataclass(frozen=True, slots=True)
class GuideFile(Node):
    name: str
    """The file's, less its extension."""
    messages: tuple[MessageGuide, ...]


class _DataElement(NamedTuple):
    required: bool
    values: list[Value]


@dataclass(frozen=True, slots=True)
class PlacedMessage:
    """A guide's message in the table of one of its identifiers."""

    identifier: str
    release: Release
    table: Message
    rows: Mapping[GuideLine, tuple[Sequence[Entry], int]]
    """Each line's row: its siblings in the table, and its index among them."""
    _patterns: dict[GuideLine, SegmentPattern] = field(default_factory=dict)

    def has(self, line: GuideLine, slot: Slot) -> bool:
        """Says whether the line's segment has the position of a slot in this release."""
        segment = self.release.segments_for(self.table).get(line.tag)
        return (
            segment is not None
            and slot.element <= len(segment.elements)
            and slot.component <= len(self.values(line, slot.element))
        )

    def element(self, line: GuideLine, slot: Slot) -> Element:
        return self.values(line, slot.element)[slot.component - 1]

    def values(self, line: GuideLine, element: int) -> tuple[Element, ...]:
        return self.release.values_of(
            self.release.segments_for(self.table)[line.tag].elements[element - 1]
        )

    def codes(self, slot: LiteralSlot) -> tuple[str, ...] | None:
        official = "".join(self.identifier.split(":")[1:3]).upper()
        return next(
            (
                slot.codes[key]
                for key in (self.release.name, official, "")
                if key in slot.codes
            ),
            None,
        )

    def span(self, line: GuideLine, slot: Slot) -> int:
        """Returns how many components a hole takes."""
        return len(self.pattern(line).spans[slot.at])

    def pattern(self, line: GuideLine) -> SegmentPattern:
        """Lays a line over its segment in this release, as the runtime will."""
        if line not in self._patterns:
            segment = self.release.segments_for(self.table)[line.tag]
            elements = [
                _DataElement(member.required, list(map(_value, self.values(line, n))))
                for n, member in enumerate(segment.elements, 1)
            ]
            slots = [self._slot(slot) for slot in line.slots if self.has(line, slot)]
            self._patterns[line] = SegmentPattern(slots, elements, self.release.name)
        return self._patterns[line]

    def _slot(
        self, slot: LiteralSlot | HoleSlot | TotalSlot
    ) -> runtime.Codes | runtime.Hole | runtime.Total:
        if isinstance(slot, LiteralSlot):
            return runtime.Codes(*slot.at, *self.codes(slot) or ())
        if isinstance(slot, TotalSlot):
            return runtime.Total(*slot.at, slot.function, slot.path)
        return runtime.Hole(*slot.at, slot.name, slot.kind(), optional=slot.optional)


def _value(element: Element) -> Value:
    return Value(element.id, status(element.required), element.format, element.name)


@dataclass(frozen=True, slots=True)
class FieldType:
    base: str
    """`str`, `decimal`, `int`, `bool`, one of MOMENTS, `codes`, `class` or `list`."""
    optional: bool = False
    codes: tuple[str, ...] = ()
    class_name: str = ""
    item: "FieldType | None" = None


@dataclass(frozen=True, slots=True)
class GuideField:
    name: str
    type: FieldType
    line: GuideLine
    hole: HoleSlot | None
    may_be_empty: bool = False
    """For a list: whether it has a default."""
    inner: "GuideField | None" = None
    """For the list of a line that repeats without a class: the one field of each occurrence."""


@dataclass(frozen=True, slots=True)
class CheckedMessage:
    message: MessageGuide
    tables: tuple[PlacedMessage, ...]
    fields: tuple[GuideField, ...]
    own_fields: Mapping[GuideLine, tuple[GuideField, ...]]
    """Those of each line and its children: its class's, or what it adds to another."""


@dataclass(frozen=True, slots=True)
class CheckedGuide:
    file: GuideFile
    messages: tuple[CheckedMessage, ...]


def all_lines(lines: Iterable[GuideLine]) -> Iterator[GuideLine]:
    for line in lines:
        yield line
        yield from all_lines(line.children)


def range_text(line: GuideLine) -> str:
    return (
        "once"
        if (line.min_occurs, line.max_occurs) == (1, 1)
        else f"{line.min_occurs}..{line.max_occurs or ''}"
    )
