"""Defines the tree of a guide. The reader builds it, and so do `draft` and `import`.

A tree that was read also has every token of its text, with comments and layout. A node
finds its tokens by its line and column. To change such a guide, replace the span of a
token in the text, and read that again.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import dropwhile
from typing import Any, Literal

from typedifact import guide_support as runtime
from typedifact.tooling.guides import Kind, Position, Span

from ..model.errors import GuideError
from ..model.nodes import Code, Node, Origin
from .tokens import Token

CHECK_DIGITS = ("gln", "gtin", "sscc", "iban", "container")
MOMENTS = ("date", "datetime", "time", "moment", "past date")
SPANS = ("text", "lines", "words")
TYPES = ("str", "decimal", "int", *MOMENTS, *CHECK_DIGITS, *SPANS)
VERSION = 2
"""The latest version of the guide format."""
NEEDS_FORMAT_2 = "needs format 2; change the first line to 'typedifact-guide 2'"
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
    """Holds the position of a literal, a hole or a total in its line. All three numbers count from 1."""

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
        is_new_type = self.type in ("moment", "past date", "words")
        return bool(is_new_type or self.code_list or self.max_components)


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
    min_occurs: int = 1
    max_occurs: int | None = 1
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
    faulty_elements: frozenset[int] = frozenset()
    """The elements that could not be read whole."""

    @property
    def holes(self) -> list[HoleSlot]:
        return [slot for slot in self.slots if isinstance(slot, HoleSlot)]

    def mistake(self, cause: str, column: int = 0) -> GuideError:
        """Returns a mistake at a column of this line, or else at its tag."""
        return GuideError(self.origin, column or self.column, cause)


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
    version: int = 1
    """The format of its text. A built guide is printed in a later one if it needs that."""
    tokens: tuple[Token, ...] = field(default=(), compare=False, repr=False)
    """The whole text that it was read from, in order; none if a program has built it."""

    def tokens_at(self, line: int, column: int) -> list[Token]:
        """Returns the token, or the whole pair of braces, that a slot or a mistake is at.

        A place in the spaces before a token means that token. The end of a line has none.
        """
        own = [token for token in self.tokens if token.line == line]
        reached = [n for n, token in enumerate(own) if token.column <= column]
        blank = ("space", "newline")
        rest = [*dropwhile(lambda t: t.kind in blank, own[max(reached, default=0) :])]
        braces = [n for n, token in enumerate(rest) if token.kind == "brace"]
        if braces[:1] == [0] and rest[0].text.startswith("{"):
            return rest[: braces[1] + 1]
        return rest[:1]


def all_lines(lines: Iterable[GuideLine]) -> Iterator[GuideLine]:
    """Yields some lines, each followed by those under it."""
    for line in lines:
        yield line
        yield from all_lines(line.children)
