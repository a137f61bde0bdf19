"""Defines what a published guide states, in the same form for every kind of document."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from typedifact.tooling.guides import Position

Status = Literal["", "required", "optional", "dependent", "unused"]
"""A partner's status, whatever letter the document has for it. It is empty if none is given."""
CodeSource = Literal["column", "pairs", "text"]
"""How a document gives codes: in a column beside their names, as `CODE = name`, or in prose."""


class Review(NamedTuple):
    """Holds something that a person should check against the document."""

    page: int
    text: str


class Example(NamedTuple):
    """Holds an example segment, without its terminator."""

    text: str
    page: int


@dataclass(eq=False)
class ElementRow:
    """Holds what a document says about one data element or composite."""

    id: str
    page: int
    at: Position | None = None
    """Its place in the segment, with component 0 for a composite; None if it has none."""
    status: Status = ""
    format: str = ""
    codes: dict[str, str] = field(default_factory=dict)
    """The name of each code."""
    code_source: CodeSource = "column"
    is_sample: bool = False
    """Whether the document gives the codes only by way of example."""
    remark: str = ""
    has_un_format: bool = False
    """Whether its format stands among the columns that repeat the UN's definition."""


@dataclass
class Usage:
    """Holds what a document says about how often a segment or a group occurs."""

    status: Status = ""
    max: int | None = None
    label: str = ""
    """The document's name for it."""


@dataclass(eq=False)
class SegmentTable:
    """Holds one segment table of a document, with the heading above it and the notes below."""

    tag: str
    page: int
    usage: Usage = field(default_factory=Usage)
    groups: dict[int, Usage] = field(default_factory=dict)
    """The groups that its heading names, by their printed numbers, the innermost last."""
    rows: list[ElementRow] = field(default_factory=list)
    examples: list[Example] = field(default_factory=list)
    notes: str = ""
    reviews: list[Review] = field(default_factory=list)

    def review(self, text: str, page: int = 0) -> None:
        """Notes something for a person to check: on the table's first page, unless another is given."""
        if Review(page or self.page, text) not in self.reviews:
            self.reviews.append(Review(page or self.page, text))


class OverviewEntry(NamedTuple):
    """Holds a segment that a document's overview lists as used."""

    tag: str
    page: int
    usage: Usage
    group: dict[int, Usage]
    """The group that it opens, if any, under its printed number."""


@dataclass
class Contents:
    """Holds the segment tables of a document, in their order, and its overview."""

    tables: list[SegmentTable]
    overview: list[OverviewEntry] = field(default_factory=list)
    group_usages: dict[int, Usage] = field(default_factory=dict)
    """What the document says of each group anywhere, if it always says the same."""
    stray_examples: list[Example] = field(default_factory=list)
    """The examples of segments that have no table."""
