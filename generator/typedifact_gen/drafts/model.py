"""A guide in the making."""

from dataclasses import dataclass, field

from typedifact import Message
from typedifact.tooling import Layout, Value

from .samples import Occurrence, Position, RowKey


@dataclass(eq=False)
class Hole:
    value: Value
    optional: bool
    type: str = ""
    codes: tuple[str, ...] = ()
    name: str = ""


@dataclass(frozen=True)
class Count:
    """The number of occurrences of a line."""

    of: "Line"


@dataclass(eq=False)
class Line:
    key: RowKey
    layouts: list[Layout]
    """Of its segment, in each release."""
    indexes: dict[type[Message], int]
    """Its row in the table of each release."""
    occurrences: list[Occurrence]
    qualifiers: dict[Position, str]
    """The codes that all its occurrences share, and that say what they are."""
    optional: bool
    repeats: bool
    slots: dict[Position, str | Hole | Count] = field(default_factory=dict)
    children: "list[Line]" = field(default_factory=list)
    name: str = ""
    """Of its field, if it has a class or is a flag."""
    cls: str = ""
    comment: str = ""

    @property
    def tag(self) -> str:
        return self.key.tag

    @property
    def holes(self) -> dict[Position, Hole]:
        return {at: s for at, s in sorted(self.slots.items()) if isinstance(s, Hole)}


@dataclass
class Draft:
    """One message of the guide."""

    name: str
    identifiers: dict[type[Message], str]
    lines: list[Line]
    samples: int
    reordered: list[str]
    """The tags whose variants come in one order in one sample, and in another in the next."""


def value_at(layout: Layout, at: Position) -> Value | None:
    members = layout.members[at[0] - 1 : at[0]]
    values = members[0].values[at[1] - 1 : at[1]] if members else ()
    return values[0] if values else None
