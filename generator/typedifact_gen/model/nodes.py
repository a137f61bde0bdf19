"""Defines the nodes of the intermediate model. They are frozen.

Two nodes are equal when they define the same thing: origins, descriptions and what
`--names-from` has settled do not count.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True, slots=True)
class Origin:
    """Names the file and the line that something was read from. Line 0 is the whole file."""

    file: str
    line: int = 0

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


@dataclass(frozen=True, slots=True, kw_only=True)
class Node:
    """Holds what every node has: where it was read, and the prose that describes it."""

    origin: Origin = field(compare=False)
    description: str = field(default="", compare=False)
    python_name: str = field(default="", compare=False)
    """The name that `--names-from` gave it. Without that, it is derived when needed."""


@dataclass(frozen=True, slots=True)
class Element(Node):
    """Defines a simple data element at its place in a segment or composite."""

    id: str
    name: str
    required: bool
    max: int
    format: str
    type_from: str = field(default="", compare=False)
    """The release whose Python type it keeps, if its own format would give the other one."""

    @property
    def is_decimal(self) -> bool:
        """Whether it becomes a `Decimal`, as a number of variable length does."""
        return self.format.startswith("n..") != bool(self.type_from)


@dataclass(frozen=True, slots=True)
class CompositeUse(Node):
    """Places a composite in a segment, with its status and its maximum there."""

    id: str
    required: bool
    max: int
    former_name: str = field(default="", compare=False)
    """The name that its first component had while that was an element of the segment."""


@dataclass(frozen=True, slots=True)
class Composite(Node):
    """Defines a composite data element, such as C082."""

    id: str
    name: str
    components: tuple[Element, ...]


@dataclass(frozen=True, slots=True)
class Segment(Node):
    """Defines the layout of a segment. Its `id` is its tag.

    Interactive EDI has a segment directory of its own, in which a tag can have another
    layout.
    """

    id: str
    name: str
    elements: tuple[Element | CompositeUse, ...]
    interactive: bool = False


@dataclass(frozen=True, slots=True)
class ElementEntry(Node):
    """Holds an entry of the element directory, from which an `Element` takes its description."""

    id: str
    name: str


@dataclass(frozen=True, slots=True)
class Code(Node):
    value: str
    name: str


@dataclass(frozen=True, slots=True)
class CodeList(Node):
    """Holds the codes of the data element whose number is `id`."""

    id: str
    name: str
    codes: tuple[Code, ...]


@dataclass(frozen=True, slots=True)
class SegmentUse(Node):
    """Places a segment in a message's table, with its status and its maximum there."""

    tag: str
    required: bool
    max: int


@dataclass(frozen=True, slots=True)
class Group(Node):
    """Defines a segment group in a message's table."""

    number: int
    required: bool
    max: int
    children: "tuple[SegmentUse | Group, ...]"

    @property
    def tag(self) -> str:
        """The tag of the trigger, which is the segment that opens the group."""
        return self.children[0].tag


Entry = SegmentUse | Group
"""A row of a message's segment table."""

ENVELOPE_TAGS = frozenset({"UNB", "UNZ", "UNG", "UNE", "UIB", "UIZ", "UNT", "UIT"})
"""The segments that get no generated class, since the runtime reads and writes them itself."""


@dataclass(frozen=True, slots=True)
class Message(Node):
    """Defines a message and its segment table. Its `id` is its type, such as `ORDERS`."""

    id: str
    identifier: str
    """The message identifier as UNH states it: `ORDERS:D:96A:UN`."""
    name: str = field(compare=False)
    structure: tuple[Entry, ...]

    @property
    def interactive(self) -> bool:
        """Whether it belongs to interactive EDI, whose header is UIH rather than UNH."""
        return self.structure[0].tag == "UIH"


@dataclass(frozen=True, slots=True)
class Release:
    """Holds the messages of one directory, such as D96A, and the definitions that they use."""

    name: str
    messages: Mapping[str, Message]
    segments: Mapping[str, Segment]
    interactive_segments: Mapping[str, Segment]
    composites: Mapping[str, Composite]
    code_lists: Mapping[str, CodeList]
    names_from: "Release | None" = field(default=None, compare=False, repr=False)
    """The other release whose Python names it has."""

    def segments_for(self, message: Message) -> Mapping[str, Segment]:
        """Returns the batch or the interactive segments, whichever the message uses."""
        return self.interactive_segments if message.interactive else self.segments

    def values_of(self, member: Element | CompositeUse) -> tuple[Element, ...]:
        """Returns the components of a composite, or a simple element alone."""
        if isinstance(member, Element):
            return (member,)
        return self.composites[member.id].components

    def name_of(self, member: Element | CompositeUse) -> str:
        if isinstance(member, Element):
            return member.name
        return self.composites[member.id].name


def members_of(definition: Segment | Composite) -> tuple[Element | CompositeUse, ...]:
    """Returns the data elements of a segment, or the components of a composite."""
    if isinstance(definition, Segment):
        return definition.elements
    return definition.components


def entries(structure: Iterable[Entry]) -> Iterator[Entry]:
    """Yields every row of a table from top to bottom, each group before its members."""
    for entry in structure:
        yield entry
        if isinstance(entry, Group):
            yield from entries(entry.children)


def segment_uses(message: Message) -> list[SegmentUse]:
    """Returns every segment row of a message's table, from its header to its trailer."""
    return [row for row in entries(message.structure) if isinstance(row, SegmentUse)]


def label(entry: Entry) -> str:
    """Returns what a table calls a row: `SG2` or `NAD`."""
    return f"SG{entry.number}" if isinstance(entry, Group) else entry.tag


def status(required: bool) -> Literal["M", "C"]:
    """Returns the letter for mandatory or conditional."""
    return "M" if required else "C"
