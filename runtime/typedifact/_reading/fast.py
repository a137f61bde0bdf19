"""What generated parsers call.

They handle only what is plainly right, and raise Irregular at anything else. The
careful reader then goes over the message again and says what is wrong.
"""

import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, Generic, TypeVar

from .._model.generated import module_beside
from .._model.kept import Kept
from .._model.layout import Layout, Part, Segment, Value
from .._model.message import TypedMessage
from .._rules.identity import suits_every_version
from .._scanning.frames import Frame
from .._syntax.dialect import Dialect
from .._syntax.numbers import number_reader, read_numeral
from .._syntax.plain import (
    COMPONENT,
    ELEMENT,
    SEGMENT,
    Irregular,
)
from .careful_segment import read_carefully

M = TypeVar("M", bound=TypedMessage)
S = TypeVar("S", bound=Segment)
T = TypeVar("T")

_DATA = r"[^\x1a-\x1f]"
_LETTER = r"[^\x1a-\x1f0-9]"


class Cursor:
    """The next segment of a message being parsed."""

    __slots__ = ("_dialect", "_pull", "_text", "number", "tag")

    def __init__(self, texts: list[str], dialect: Dialect) -> None:
        """`texts` must end with SEGMENT, which no segment can equal."""
        self._pull = iter(texts).__next__
        self._dialect = dialect
        self.number = number_reader(dialect)
        self._text = self._pull()
        self.tag = self._text[:3]

    def one(self, read: "Callable[[str, Cursor], S]") -> S:
        segment = read(self._text, self)
        self._text = text = self._pull()
        self.tag = text[:3]
        return segment

    def many(self, read: "Callable[[str, Cursor], S]", limit: int) -> list[S]:
        segments = [read(self._text, self)]
        text = self._pull()
        while (tag := text[:3]) == self.tag and len(segments) < limit:
            segments.append(read(text, self))
            text = self._pull()
        self._text = text
        self.tag = tag
        return segments

    def groups(self, read: "Callable[[Cursor], T]", limit: int) -> list[T]:
        tag = self.tag
        groups = [read(self)]
        while self.tag == tag and len(groups) < limit:
            groups.append(read(self))
        return groups

    def end(self) -> None:
        if self.tag != SEGMENT:
            raise Irregular

    def numeral(self, text: str) -> str:
        """A number in a text element."""
        return (
            text
            if text.isdigit()
            else read_numeral(text, self._dialect.separators.decimal)
        )

    def reread(self, cls: type[S], text: str) -> S:
        """Read a segment that its pattern does not cover, if nothing is wrong with it."""
        if text[:3] != cls._layout.id or text[3:4] not in ("", ELEMENT):
            raise Irregular
        segment, issues = read_carefully(cls, text, self._dialect, Kept())
        if issues:
            raise Irregular
        return segment


def _value_pattern(value: Value) -> str:
    size = value.length
    if value.is_decimal:
        return f"(-?(?![0-9.,]{{{size + 2}}})[0-9]{{1,{size}}}+(?:[.,][0-9]++|))"
    characters = {"an": _DATA, "a": _LETTER, "n": "[0-9]"}[value.kind]
    return (
        f"({characters}{{{size}}})" if value.fixed else f"({characters}{{1,{size}}}+)"
    )


def _sequence(items: Iterable[tuple[str, bool]], separator: str) -> str:
    """Patterns joined by a separator, where the text may stop after the last required one.

    `(?:x|)` matches what `(?:x)?` does, in about half the time.
    """
    tail, tail_required = "", False
    for pattern, required in reversed(list(items)):
        if tail:
            tail = separator + tail if tail_required else f"(?:{separator}{tail}|)"
        tail = (pattern if required else f"(?:{pattern}|)") + tail
        tail_required |= required
    return tail


def _element_pattern(member: Value | Part) -> str:
    pattern = _sequence(
        ((_value_pattern(v), v.required or v is member) for v in member.values),
        COMPONENT,
    )
    if member.required and not any(value.required for value in member.values):
        return f"(?={COMPONENT}*+{_DATA}){pattern}"
    return pattern


class Codec(Generic[S]):
    """A segment's generated reader and writer, and the pattern that the reader uses.

    The pattern has one group for each value, and checks status, length and type.
    """

    match: Callable[[str], re.Match[str] | None]

    def __init__(
        self, cls: type[S], read: Callable[[str, Cursor], S], write: Callable[[S], str]
    ) -> None:
        self.read, self.write = read, write
        self._layout = cls._layout
        self.match = self._compile_and_match
        CODECS[cls] = self

    def _compile_and_match(self, text: str) -> re.Match[str] | None:
        elements = [(_element_pattern(m), m.required) for m in self._layout.members]
        self.match = re.compile(
            _sequence([(self._layout.id, True), *elements], ELEMENT)
        ).fullmatch
        return self.match(text)


CODECS: dict[type, Codec[Any]] = {}


@cache
def parser_of(layout: Layout) -> Callable[[Cursor, type[Any]], Any]:
    parse: Callable[[Cursor, type[Any]], Any] = module_beside(
        layout, "parser"
    ).read_message
    return parse


def parse_quickly(cls: type[M], frame: Frame) -> M | None:
    if frame.cut or (
        frame.dialect.version in (1, 2, 3) and not suits_every_version(frame.header)
    ):
        return None
    texts: list[str] = []
    for run in frame.runs:
        texts += run.texts()
    texts.append(SEGMENT)
    try:
        message: M = parser_of(cls._layout)(Cursor(texts, frame.dialect), cls)
    except Irregular:
        return None
    return message
