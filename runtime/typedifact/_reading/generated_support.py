"""What generated parsers call.

They handle only what is plainly right. A segment with a faulty value is read carefully
on the spot; anything else raises Irregular, and the careful reader takes over.
"""

import re
from collections.abc import Callable, Iterable
from functools import cache, cached_property
from typing import Any, Generic, TypeVar

from .._model.layout import Layout, Segment, Value
from .._model.leftovers import Leftovers
from .._rules.elements import ElementRule, element_rules
from .._syntax.dialect import Dialect
from .._syntax.findings import Issue, severity_of
from .._syntax.numbers import number_reader, read_numeral
from .._syntax.plain import (
    COMPONENT,
    ELEMENT,
    SEGMENT,
    Irregular,
)
from .careful_segment import read_carefully

S = TypeVar("S", bound=Segment)
T = TypeVar("T")

NO_TEXTS = (SEGMENT,)
"""For a cursor that is only asked to read single segments and values."""

_MOST_FAULTY = 1000
_DATA = r"[^\x1a-\x1f]"
_LETTER = r"[^\x1a-\x1f0-9]"


class Faults:
    """What is wrong inside the segments of a message whose structure is sound."""

    def __init__(self) -> None:
        self.issues: dict[int, list[Issue]] = {}
        """By the `id` of their segment."""
        self._errors = 0

    @cached_property
    def kept(self) -> Leftovers:
        return Leftovers()

    def add(self, segment: Segment, issues: list[Issue]) -> None:
        self.issues[id(segment)] = issues
        self._errors += any(severity_of(issue.code) == "error" for issue in issues)
        if self._errors > _MOST_FAULTY:
            raise Irregular  # the careful reader knows when to stop


class Cursor:
    """The next segment of a message being parsed."""

    __slots__ = ("_dialect", "_faults", "_pull", "_text", "number", "tag")

    def __init__(
        self,
        texts: Iterable[str],
        dialect: Dialect,
        faults: Faults | None = None,
    ) -> None:
        """`texts` must end with SEGMENT, which no segment can equal."""
        self._pull = iter(texts).__next__
        self._dialect, self._faults = dialect, faults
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

    def segment(self, cls: type[S], text: str) -> S:
        segment: S = CODECS[cls].read(text, self)
        return segment

    def reread(self, cls: type[S], text: str) -> S:
        """Read a segment that its pattern does not cover."""
        if text[:3] != cls._layout.id or text[3:4] not in ("", ELEMENT):
            raise Irregular
        kept = self._faults.kept if self._faults else Leftovers()
        segment, issues = read_carefully(cls, text, self._dialect, kept)
        if issues:
            if self._faults is None:
                raise Irregular
            self._faults.add(segment, issues)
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


def _element_pattern(shape: ElementRule) -> str:
    is_simple = isinstance(shape.member, Value)
    pattern = _sequence(
        ((_value_pattern(v), v.required or is_simple) for v in shape.values), COMPONENT
    )
    if shape.required and not (is_simple or any(v.required for v in shape.values)):
        return f"(?={COMPONENT}*+{_DATA}){pattern}"
    return pattern


@cache
def pattern_of(layout: Layout, version: int = 4) -> re.Pattern[str]:
    """It has one group for each value, and checks status, length and type."""
    elements = [
        (_element_pattern(s), s.required) for s in element_rules(layout, version)
    ]
    return re.compile(_sequence([(layout.id, True), *elements], ELEMENT))


class Codec(Generic[S]):
    """A segment's generated reader and writer, and the pattern that the reader uses."""

    match: Callable[[str], re.Match[str] | None]

    def __init__(
        self, cls: type[S], read: Callable[[str, Cursor], S], write: Callable[[S], str]
    ) -> None:
        self.read, self.write = read, write
        self._layout = cls._layout
        self.match = self._compile_and_match
        CODECS[cls] = self

    def _compile_and_match(self, text: str) -> re.Match[str] | None:
        self.match = pattern_of(self._layout).fullmatch
        return self.match(text)


CODECS: dict[type, Codec[Any]] = {}
