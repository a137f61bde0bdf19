"""Holds what generated parsers call.

They are the fast path, and handle only valid input. A segment with a faulty value is read
carefully where it is met. Any other fault raises Irregular, and the careful path takes over.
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
from .._syntax.plain import COMPONENT, ELEMENT, SEGMENT, Irregular
from .careful_segment import read_carefully

S = TypeVar("S", bound=Segment)
T = TypeVar("T")

NO_TEXTS = (SEGMENT,)
"""The texts of a cursor that is only asked to read single segments and values."""

_MAX_FAULTY_SEGMENTS = 1000
_DATA = r"[^\x1a-\x1f]"
_LETTER = r"[^\x1a-\x1f0-9]"


class ValueFaults:
    """Collects what is wrong inside the segments of a message whose structure is valid."""

    def __init__(self) -> None:
        self.issues: dict[int, list[Issue]] = {}
        """The issues of each faulty segment, by its `id`."""
        self._errors = 0

    @cached_property
    def leftovers(self) -> Leftovers:
        return Leftovers()

    def add(self, segment: Segment, issues: list[Issue]) -> None:
        self.issues[id(segment)] = issues
        self._errors += any(severity_of(issue.code) == "error" for issue in issues)
        if self._errors > _MAX_FAULTY_SEGMENTS:
            raise Irregular  # the careful path knows when to stop


class Cursor:
    """Points at the next segment of a message, whose `tag` the generated parser tests."""

    __slots__ = ("_dialect", "_faults", "_pull", "_text", "number", "tag")

    def __init__(
        self, texts: Iterable[str], dialect: Dialect, faults: ValueFaults | None = None
    ) -> None:
        """Takes segments in plain form, followed by SEGMENT, which no segment can equal.

        Without `faults` to collect it, a faulty value raises Irregular.
        """
        self._pull = iter(texts).__next__
        self._dialect = dialect
        self._faults = faults
        self.number = number_reader(dialect)
        self._text = self._pull()
        self.tag = self._text[:3]

    def one(self, read: "Callable[[str, Cursor], S]") -> S:
        """Reads the next segment."""
        segment = read(self._text, self)
        text = self._pull()
        self._text = text
        self.tag = text[:3]
        return segment

    def many(self, read: "Callable[[str, Cursor], S]", limit: int) -> list[S]:
        """Reads the next segment and those after it with the same tag, up to `limit`."""
        segments = [read(self._text, self)]
        text = self._pull()
        while (tag := text[:3]) == self.tag and len(segments) < limit:
            segments.append(read(text, self))
            text = self._pull()
        self._text = text
        self.tag = tag
        return segments

    def groups(self, read: "Callable[[Cursor], T]", limit: int) -> list[T]:
        """Reads the occurrences of the group that starts here, up to `limit`."""
        tag = self.tag
        groups = [read(self)]
        while self.tag == tag and len(groups) < limit:
            groups.append(read(self))
        return groups

    def end(self) -> None:
        """Raises Irregular if any segment is left unread."""
        if self.tag != SEGMENT:
            raise Irregular

    def numeral(self, text: str) -> str:
        """Reads a value that is usually a number, though its format is `an..n`."""
        if text.isdigit():
            return text
        return read_numeral(text, self._dialect.separators.decimal)

    def number_as_text(self, text: str) -> str:
        """Reads a number into a field that is a str."""
        if not text.isdigit():
            self.number(text)  # raises at a decimal mark that needs a finding
        return self.numeral(text)

    def segment(self, cls: type[S], text: str) -> S:
        """Reads one segment with the generated reader of its class."""
        segment: S = CODECS[cls].read(text, self)
        return segment

    def reread(self, cls: type[S], text: str) -> S:
        """Reads carefully a segment that its pattern does not match."""
        if text[:3] != cls._layout.id or text[3:4] not in ("", ELEMENT):
            raise Irregular
        leftovers = self._faults.leftovers if self._faults else Leftovers()
        segment, issues = read_carefully(cls, text, self._dialect, leftovers)
        if issues:
            if self._faults is None:
                raise Irregular
            self._faults.add(segment, issues)
        return segment


def _value_pattern(value: Value) -> str:
    """Returns the pattern of a value's format. Signs and decimal marks do not count as length."""
    size = value.length
    number = f"(-?(?![0-9.,]{{{size + 2}}})[0-9]{{1,{size}}}+(?:[.,][0-9]++|))"
    if value.kind == "n" and not value.fixed:
        return number
    if value.is_decimal:  # by `type_from`, so the format is still that of a text
        return (
            f"([0-9]{{{size}}})"
            if value.fixed
            else f"(?!{_DATA}{{{size + 1}}}){number}"
        )
    characters = {"an": _DATA, "a": _LETTER, "n": "[0-9]"}[value.kind]
    repeat = f"{{{size}}}" if value.fixed else f"{{1,{size}}}+"
    return f"({characters}{repeat})"


def _sequence(items: Iterable[tuple[str, bool]], separator: str) -> str:
    """Joins patterns with a separator, so that the text may stop after the last required one.

    Each item is a pattern and whether it is required.
    `(?:x|)` matches what `(?:x)?` does, in about half the time.
    """
    tail = ""
    tail_required = False
    for pattern, required in reversed(list(items)):
        if tail:
            tail = separator + tail if tail_required else f"(?:{separator}{tail}|)"
        tail = (pattern if required else f"(?:{pattern}|)") + tail
        tail_required |= required
    return tail


def _element_pattern(rule: ElementRule) -> str:
    is_simple = isinstance(rule.member, Value)
    values = [(_value_pattern(v), v.required or is_simple) for v in rule.values]
    pattern = _sequence(values, COMPONENT)
    if rule.required and not any(required for _, required in values):
        # A mandatory composite needs a value, even if each component is conditional.
        return f"(?={COMPONENT}*+{_DATA}){pattern}"
    return pattern


@cache
def pattern_of(layout: Layout, version: int = 4) -> re.Pattern[str]:
    """Returns a segment's pattern, which checks status, length and type.

    It has one group for each value.
    """
    rules = element_rules(layout, version)
    elements = [(_element_pattern(rule), rule.required) for rule in rules]
    return re.compile(_sequence([(layout.id, True), *elements], ELEMENT))


def matches_layout(layout: Layout, plain: str, version: int) -> bool:
    """Says whether a segment's values have the status and format that a syntax version asks."""
    return pattern_of(layout, version).fullmatch(plain) is not None


class Codec(Generic[S]):
    """Holds a segment's generated reader and writer, and the pattern that the reader uses.

    The pattern is compiled when it is first used, to keep imports short.
    """

    match: Callable[[str], re.Match[str] | None]

    def __init__(
        self, cls: type[S], read: Callable[[str, Cursor], S], write: Callable[[S], str]
    ) -> None:
        self.read = read
        self.write = write
        self._layout = cls._layout
        self.match = self._compile_and_match
        CODECS[cls] = self

    def _compile_and_match(self, text: str) -> re.Match[str] | None:
        self.match = pattern_of(self._layout).fullmatch
        return self.match(text)


CODECS: dict[type, Codec[Any]] = {}
"""The codec of each generated segment class that has been imported."""
