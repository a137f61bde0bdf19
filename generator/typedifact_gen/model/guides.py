"""Defines the model of a partner's guide, and what checking it against the tables adds.

The reader of guide files builds a `GuideFile`, and so do drafts. What a line means for a
segment is decided by the runtime's `SegmentPattern`, which `segment_pattern` returns.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from typedifact import guide_support as runtime
from typedifact.tooling import (
    Kind,
    MessageIdentifier,
    Position,
    SegmentPattern,
    Span,
    Value,
)
from typedifact.tooling import Slot as RuntimeSlot

from .nodes import Code, Element, Entry, Message, Node, Origin, Release, Segment, status

CHECK_DIGITS = ("gln", "gtin", "sscc", "iban", "container")
MOMENTS = ("date", "datetime", "time", "moment", "past date")
SPANS = ("text", "lines", "words")
TYPES = ("str", "decimal", "int", *MOMENTS, *CHECK_DIGITS, *SPANS)
VERSION = 2
"""The latest version of the guide format."""
NEEDS_FORMAT_2 = "needs format 2; change the first line to 'typedifact-guide 2'"
_TYPES_OF_FORMAT_2 = ("moment", "past date", "words")
_KINDS: dict[str, type[Kind]] = {
    "str": runtime.Text,
    "decimal": runtime.Number,
    "int": runtime.Integer,
}
_SPAN_KINDS: dict[str, type[Span]] = {
    "text": runtime.JoinedText,
    "lines": runtime.TextLines,
    "words": runtime.Words,
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Slot:
    """Is the base of what stands at one position of a line. All three numbers count from 1."""

    element: int
    component: int
    column: int = 0

    @property
    def at(self) -> Position:
        return self.element, self.component


@dataclass(frozen=True, slots=True)
class LiteralSlot(Slot):
    """Holds a literal such as `220` or `2|64`."""

    codes: Mapping[str, tuple[str, ...]]
    """By release; under "" if they are the same in all."""
    optional: bool = False
    """Whether it may be absent on reading, as `[9]` may."""


@dataclass(frozen=True, slots=True)
class HoleSlot(Slot):
    """Holds a hole such as `{unit?: PCE|KGM}`, which becomes a field."""

    name: str
    optional: bool
    type: str = ""
    """One of TYPES, `format`, `codes`, or empty."""
    format: str = ""
    """A narrower format, or the format code of a date."""
    codes: tuple[str, ...] = ()
    code_list: str = ""
    """The name of one of the guide's code lists, if the type is `codes`."""
    max_components: int = 0
    """The limit in `lines 2`; 0 for none."""

    def kind(self, is_decimal: bool = False) -> Kind:
        """Returns the runtime's type for this hole. One with no type follows its element.

        For a hole that names a code list, use `MessageTable.kind`.
        """
        name: Any = self.type or ("decimal" if is_decimal else "str")
        if name in _SPAN_KINDS:
            return _SPAN_KINDS[name](self.max_components)
        if name == "moment":
            return runtime.DateOrDateTime(self.format)
        if name == "past date":
            return runtime.PastDate(self.format)
        if name in MOMENTS:
            return runtime.DateTime(name, self.format)
        if name in CHECK_DIGITS:
            return runtime.CheckDigit(name)
        if name == "codes":
            return runtime.OneOf(*self.codes)
        return runtime.Format(self.format) if name == "format" else _KINDS[name]()

    @property
    def needs_format_2(self) -> bool:
        return self.type in _TYPES_OF_FORMAT_2 or bool(
            self.code_list or self.max_components
        )


@dataclass(frozen=True, slots=True)
class TotalSlot(Slot):
    """Holds a total such as `{= count(lines)}`."""

    function: Literal["count", "sum"]
    path: str


@dataclass(frozen=True, slots=True)
class IgnoredSlot(Slot):
    """Holds `{_}`, which accepts any value or none. It has no field, and is not written."""


AnySlot = LiteralSlot | HoleSlot | TotalSlot | IgnoredSlot
UNPRINTED = Origin("guide")
"""The origin of what a program has built, until it is printed."""


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class GuideLine:
    """Holds one line of a guide: a segment, its range, and the lines of its group."""

    tag: str
    slots: tuple[AnySlot, ...]
    min_occurs: int
    max_occurs: int | None
    """None for an open end."""
    optional_elements: frozenset[int] = frozenset()
    """The composites that stand in brackets, and so may be absent as a whole."""
    field: str = ""
    class_name: str = ""
    """A class, `bool`, or empty."""
    description: str = ""
    comments: tuple[str, ...] = ()
    """What is to be printed above it."""
    remark: str = ""
    """A short comment that is to be printed at its end."""
    children: "tuple[GuideLine, ...]" = ()
    origin: Origin = UNPRINTED
    text: str = ""
    """The segment as the file has it."""
    column: int = 0
    field_column: int = 0
    """Where `field: Class` stands, or would."""
    is_faulty: bool = False
    """Whether part of it could not be read. What might follow from that is not checked."""

    @property
    def holes(self) -> list[HoleSlot]:
        return [slot for slot in self.slots if isinstance(slot, HoleSlot)]


@dataclass(frozen=True, slots=True)
class MessageGuide(Node):
    """Holds one message of a guide. `name` is that of its class."""

    name: str
    identifiers: tuple[str, ...]
    is_open: bool
    lines: tuple[GuideLine, ...]
    comments: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class GuideCodeList(Node):
    """Holds a list of codes that a guide names. An open list allows other codes too."""

    name: str
    codes: tuple[Code, ...]
    is_open: bool = False
    comments: tuple[str, ...] = ()

    def kind(self) -> Kind:
        """Returns the runtime's type for a hole that names this list."""
        cls = runtime.OpenList if self.is_open else runtime.ClosedList
        return cls(self.name, {code.value: code.name for code in self.codes})


@dataclass(frozen=True, slots=True)
class GuideFile(Node):
    """Holds the messages of one guide file. `name` is the file's, less its extension."""

    name: str
    messages: tuple[MessageGuide, ...]
    code_lists: tuple[GuideCodeList, ...] = ()
    comments: tuple[str, ...] = ()
    version: int = VERSION
    """The format that its text is in. The printer chooses that anew."""


class _DataElement(NamedTuple):
    required: bool
    values: list[Value]


@dataclass(frozen=True, slots=True)
class MessageTable:
    """Holds the table of one identifier, and looks up the segments of its release."""

    identifier: str
    release: Release
    code_lists: Mapping[str, GuideCodeList] = field(default_factory=dict, kw_only=True)
    """The guide's own lists, by their names."""

    @property
    def table(self) -> Message:
        return self.release.messages[MessageIdentifier.parse(self.identifier).type]

    def segment(self, tag: str) -> Segment:
        return self.release.segments_for(self.table)[tag]

    def components(self, tag: str, element: int) -> tuple[Element, ...]:
        """Returns the components of an element; none if the segment ends before it."""
        segment = self.release.segments_for(self.table).get(tag)
        members = segment.elements[element - 1 : element] if segment else ()
        return self.release.values_of(members[0]) if members else ()

    def element_at(self, tag: str, at: Position) -> Element | None:
        """Returns the simple element at a position, if the segment has that position."""
        return next(iter(self.components(tag, at[0])[at[1] - 1 :]), None)

    def element(self, line: GuideLine, slot: Slot) -> Element:
        return self.components(line.tag, slot.element)[slot.component - 1]

    def code_name(self, element: Element | None, code: str) -> str:
        """Returns the UN's name for a code of an element; empty if it has none."""
        found = self.release.code_lists.get(element.id) if element else None
        codes = found.codes if found else ()
        return next((known.name for known in codes if known.value == code), "")

    def codes(self, slot: LiteralSlot) -> tuple[str, ...] | None:
        """Returns a literal's codes in this release; None if it gives none for it."""
        keys = self.release.name, MessageIdentifier.parse(self.identifier).directory, ""
        return next((slot.codes[key] for key in keys if key in slot.codes), None)

    def kind(self, hole: HoleSlot, is_decimal: bool = False) -> Kind:
        """Returns the runtime's type for a hole, which may name one of the guide's lists."""
        own = self.code_lists.get(hole.code_list)
        return own.kind() if own else hole.kind(is_decimal)

    def segment_pattern(
        self, tag: str, slots: Iterable[AnySlot], optional_elements: Iterable[int] = ()
    ) -> SegmentPattern:
        """Lays some slots over a segment in this release, as the runtime will."""
        elements = [
            _DataElement(member.required, list(map(value_of, self.components(tag, n))))
            for n, member in enumerate(self.segment(tag).elements, 1)
        ]
        own = [self._slot(slot) for slot in slots if self.element_at(tag, slot.at)]
        bracketed = [n for n in optional_elements if n <= len(elements)]
        return SegmentPattern(tag, own, elements, self.release.name, bracketed)

    def _slot(self, slot: AnySlot) -> RuntimeSlot:
        if isinstance(slot, LiteralSlot):
            codes = self.codes(slot) or ()
            return runtime.Codes(*slot.at, *codes, optional=slot.optional)
        if isinstance(slot, TotalSlot):
            return runtime.Total(*slot.at, slot.function, slot.path)
        if isinstance(slot, IgnoredSlot):
            return runtime.Ignored(*slot.at)
        return runtime.Hole(
            *slot.at, slot.name, self.kind(slot), optional=slot.optional
        )


def value_of(element: Element) -> Value:
    """Returns the runtime's description of a simple element."""
    return Value(element.id, status(element.required), element.format, element.name)


@dataclass(frozen=True, slots=True)
class PlacedMessage(MessageTable):
    """Holds a guide's message in the table of one of its identifiers."""

    rows: Mapping[GuideLine, tuple[Sequence[Entry], int]]
    """Each line's row: its siblings in the table, and its index among them."""
    _patterns: dict[GuideLine, SegmentPattern] = field(default_factory=dict)

    def span(self, line: GuideLine, hole: HoleSlot) -> int:
        """Returns how many components a hole may fill."""
        kind = hole.kind()
        count = len(self.pattern(line).spans[hole.at])
        return kind.room(count) if isinstance(kind, Span) else count

    def pattern(self, line: GuideLine) -> SegmentPattern:
        """Lays a line over its segment, once."""
        if line not in self._patterns:
            self._patterns[line] = self.segment_pattern(
                line.tag, line.slots, line.optional_elements
            )
        return self._patterns[line]


@dataclass(frozen=True, slots=True)
class FieldType:
    """Describes the Python type of a field."""

    base: str
    """`str`, `decimal`, `int`, `bool`, `date`, `datetime`, `time`, `moment`, `codes`, `class` or `list`."""
    optional: bool = False
    codes: tuple[str, ...] = ()
    class_name: str = ""
    """The name of its class, or of the enum of its code list."""
    item: "FieldType | None" = None


@dataclass(frozen=True, slots=True)
class GuideField:
    """Describes a field of a guide's class, with the line and the hole that it comes from."""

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
    """Holds a message whose lines have their rows, and whose fields are settled."""

    message: MessageGuide
    tables: tuple[PlacedMessage, ...]
    fields: tuple[GuideField, ...]
    own_fields: Mapping[GuideLine, tuple[GuideField, ...]]
    """Those of each line and its children: its class's, or what it adds to another."""


@dataclass(frozen=True, slots=True)
class CheckedGuide:
    """Holds a guide without mistakes, from which code can be generated."""

    file: GuideFile
    messages: tuple[CheckedMessage, ...]


def all_lines(lines: Iterable[GuideLine]) -> Iterator[GuideLine]:
    """Yields some lines, each followed by those under it."""
    for line in lines:
        yield line
        yield from all_lines(line.children)
