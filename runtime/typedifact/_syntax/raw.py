"""Defines untyped segments and binary objects, which can be read without a directory."""

from dataclasses import dataclass, field

from .dialect import Dialect
from .findings import Finding
from .plain import REPEAT, Elements, as_one_occurrence, split_segment, trimmed


@dataclass(slots=True)
class RawSegment:
    """Holds a segment as text values, without release characters or trailing empty values."""

    tag: str
    elements: list[list[str]] = field(default_factory=list)
    """Each element's components. For a repeated element, its first occurrence."""
    repeats: dict[int, list[list[str]]] = field(default_factory=dict)
    """The further occurrences of repeated elements, by index into `elements`."""
    nesting: list[str] = field(default_factory=list)
    """The counters that explicit nesting appends to the tag."""
    data: bytes | None = None
    """From `iter_segments`, on a UNP: the binary object that it closes."""
    findings: list[Finding] = field(default_factory=list, compare=False)
    """What `iter_segments` found at this segment; on a UNO, what `read` found at its UNP."""

    def value(self, element: int, component: int = 1) -> str:
        """Returns the value at a position counted from 1, or "" if there is none."""
        if not 0 < element <= len(self.elements):
            return ""
        components = self.elements[element - 1]
        return components[component - 1] if 0 < component <= len(components) else ""

    def __repr__(self) -> str:
        extras = {"repeats": self.repeats, "nesting": self.nesting}
        shown = (f", {name}={value!r}" for name, value in extras.items() if value)
        return f"RawSegment({self.tag!r}, {self.elements!r}{''.join(shown)})"


@dataclass(slots=True)
class BinaryObject:
    """Holds a package of syntax 4: the bytes between UNO and UNP."""

    segments: list[RawSegment]
    """UNO, and any segments that stand between it and the bytes."""
    data: bytes


def raw_segment(plain: str, dialect: Dialect) -> RawSegment:
    """Builds a RawSegment from plain form. Without an envelope, a `*` is taken as data."""
    split = split_segment(plain)
    head, *elements = trimmed(split) if dialect.version and REPEAT in plain else split
    separator = dialect.repetition or "*"
    tag, *nesting = as_one_occurrence(head, separator) if head else [""]
    segment = RawSegment(tag, [e[0] if e else [] for e in elements], nesting=nesting)
    for index, occurrences in enumerate(elements):
        if len(occurrences) > 1 and dialect.version:
            segment.repeats[index] = occurrences[1:]
        elif len(occurrences) > 1:
            segment.elements[index] = as_one_occurrence(occurrences, separator)
    return segment


def elements_of(segment: RawSegment) -> Elements:
    """Returns a copy of a raw segment's values, nested as `split_segment` nests them."""
    elements = [[[segment.tag, *segment.nesting]]]
    for index, first in enumerate(segment.elements):
        occurrences = (first, *segment.repeats.get(index, ()))
        elements.append([list(components) for components in occurrences])
    return elements
