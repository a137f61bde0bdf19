"""Defines what checking a guide against the UN's tables adds to its tree.

What a line means for a segment is decided by the runtime's `SegmentPattern`, which
`segment_pattern` returns.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from typedifact import guide_support as runtime
from typedifact.tooling import MessageIdentifier, Value
from typedifact.tooling.guides import Kind, Position, SegmentPattern, Span
from typedifact.tooling.guides import Slot as RuntimeSlot

from ..model.nodes import Element, Entry, Message, Release, Segment, status
from .tree import (
    AnySlot,
    GuideCodeList,
    GuideFile,
    GuideLine,
    HoleSlot,
    IgnoredSlot,
    LiteralSlot,
    MessageGuide,
    Slot,
    TotalSlot,
)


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
        if segment is None or not 0 < element <= len(segment.elements):
            return ()
        return self.release.values_of(segment.elements[element - 1])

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
