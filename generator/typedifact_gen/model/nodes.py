"""The intermediate model. It is frozen, and knows nothing of Python spellings.

Two nodes are equal when their facts are: origins and descriptions do not count.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True, slots=True)
class Origin:
    file: str
    line: int = 0

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


@dataclass(frozen=True, slots=True, kw_only=True)
class Node:
    origin: Origin = field(compare=False)
    description: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Element(Node):
    """A simple data element at its place in a segment or composite."""

    id: str
    name: str
    required: bool
    max: int
    format: str


@dataclass(frozen=True, slots=True)
class CompositeUse(Node):
    id: str
    required: bool
    max: int


@dataclass(frozen=True, slots=True)
class Composite(Node):
    id: str
    name: str
    components: tuple[Element, ...]


@dataclass(frozen=True, slots=True)
class Segment(Node):
    id: str
    name: str
    elements: tuple[Element | CompositeUse, ...]
    interactive: bool = False


@dataclass(frozen=True, slots=True)
class ElementEntry(Node):
    """An entry of the element directory; it lends its spelling and description."""

    id: str
    name: str


@dataclass(frozen=True, slots=True)
class Code(Node):
    value: str
    name: str


@dataclass(frozen=True, slots=True)
class CodeList(Node):
    id: str
    name: str
    codes: tuple[Code, ...]


@dataclass(frozen=True, slots=True)
class SegmentUse(Node):
    tag: str
    required: bool
    max: int


@dataclass(frozen=True, slots=True)
class Group(Node):
    number: int
    required: bool
    max: int
    children: "tuple[SegmentUse | Group, ...]"

    @property
    def tag(self) -> str:
        """The trigger's tag."""
        return self.children[0].tag


Entry = SegmentUse | Group

ENVELOPE_TAGS = frozenset({"UNB", "UNZ", "UNG", "UNE", "UIB", "UIZ", "UNT", "UIT"})
"""The runtime reads and writes these itself."""


@dataclass(frozen=True, slots=True)
class Message(Node):
    id: str
    identifier: str
    """As in UNH: `ORDERS:D:96A:UN`."""
    name: str = field(compare=False)
    structure: tuple[Entry, ...]

    @property
    def interactive(self) -> bool:
        return self.structure[0].tag == "UIH"


@dataclass(frozen=True, slots=True)
class Release:
    name: str
    messages: Mapping[str, Message]
    segments: Mapping[str, Segment]
    interactive_segments: Mapping[str, Segment]
    composites: Mapping[str, Composite]
    code_lists: Mapping[str, CodeList]

    def segments_for(self, message: Message) -> Mapping[str, Segment]:
        return self.interactive_segments if message.interactive else self.segments

    def values_of(self, member: Element | CompositeUse) -> tuple[Element, ...]:
        return (
            (member,)
            if isinstance(member, Element)
            else self.composites[member.id].components
        )

    def name_of(self, member: Element | CompositeUse) -> str:
        return (
            member.name
            if isinstance(member, Element)
            else self.composites[member.id].name
        )


def entries(structure: Iterable[Entry]) -> Iterator[Entry]:
    """Every row of a table, top to bottom."""
    for entry in structure:
        yield entry
        if isinstance(entry, Group):
            yield from entries(entry.children)


def segment_uses(message: Message) -> list[SegmentUse]:
    return [
        entry for entry in entries(message.structure) if isinstance(entry, SegmentUse)
    ]


def label(entry: Entry) -> str:
    return f"SG{entry.number}" if isinstance(entry, Group) else entry.tag


def status(required: bool) -> Literal["M", "C"]:
    return "M" if required else "C"
