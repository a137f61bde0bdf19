"""Defines findings, and lists their codes. A finding says what is wrong, how badly, and where."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

Severity = Literal["error", "warning"]

WARNINGS = frozenset(
    {
        "ambiguous-position",
        "bad-date",
        "duplicate-reference",
        "encoding-mismatch",
        "explicit-nesting",
        "lost-precision",
        "missing-terminator",
        "needless-release",
        "non-numeric-quantity",
        "number-form",
        "other-release",
        "other-syntax-version",
        "outside-character-set",
        "run-on-line",
        "security-segment",
        "surrounding-text",
        "transliterated",
        "unknown-code",
        "unknown-message",
        "unknown-syntax",
        "unreleased-repetition",
    }
)
ERRORS = frozenset(
    {
        "bad-encoding",
        "bad-tag",
        "bad-value",
        "broken-rule",
        "duplicate-interchange",
        "empty-envelope",
        "line-break",
        "lost-terminator",
        "missing-segment",
        "missing-value",
        "mixed-envelope",
        "not-a-number",
        "not-alphabetic",
        "not-in-guide",
        "not-in-xml",
        "outside-message",
        "rejected",
        "repeated-header",
        "segment-out-of-place",
        "too-long",
        "too-many-components",
        "too-many-elements",
        "too-many-repeats",
        "too-short",
        "truncated",
        "wrong-code",
        "wrong-count",
        "wrong-group-number",
        "wrong-message",
        "wrong-reference",
        "wrong-total",
    }
)
FATAL = frozenset(
    {
        "bad-character",
        "bad-object",
        "bad-una",
        "bad-xml",
        "empty-input",
        "limit-exceeded",
        "no-repetition",
        "no-terminators",
        "not-answered",
        "not-edifact",
        "too-many-findings",
        "unreadable-file",
        "wrong-type",
    }
)
"""Errors that no option can waive, since there is no way to go on after them."""


@dataclass(frozen=True, slots=True)
class Finding:
    """Describes one fault, and where it is. Parts of the location that do not apply are None."""

    code: str
    """A stable name for the kind of fault, such as `too-long`."""
    severity: Severity
    message: str
    line: int | None = None
    """The line on which the segment starts, from 1."""
    offset: int | None = None
    """The byte at which the segment starts, from 0."""
    message_reference: str | None = None
    segment_number: int | None = None
    """The position in the message; UNH is 1. A missing segment has the next one's."""
    tag: str | None = None
    path: str | None = None
    """The groups around the segment, then its tag: `SG25/SG28/PRI`."""
    element: int | None = None
    """The position of the data element after the tag, from 1."""
    component: int | None = None
    repetition: int | None = None
    element_id: str | None = None
    """The element's number in the directory, such as `6060`."""
    segment_text: str | None = None
    """The segment as written; a very long one is cut down to the part around `span`."""
    span: tuple[int, int] | None = None
    """The start and end of the faulty value in `segment_text`."""

    def __str__(self) -> str:
        place = []
        if self.line is not None:
            place.append(f"line {self.line}")
        if self.message_reference:
            place.append(f"message {self.message_reference[:35]}")
        if self.segment_number is not None:
            place.append(f"segment {self.segment_number}")
        if self.path:
            place.append(self.path)
        suffix = f" ({', '.join(place)})" if place else ""
        return printable(f"{self.severity} {self.code}: {self.message}{suffix}")


class Issue(NamedTuple):
    """Describes a fault within a segment. It becomes a Finding once that segment is located."""

    code: str
    message: str
    element: int | None = None
    repetition: int | None = None
    component: int | None = None
    element_id: str | None = None


def severity_of(code: str) -> Severity:
    """Returns the severity that a code has unless the caller regrades it."""
    return "warning" if code in WARNINGS else "error"


def errors_in(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity == "error"]


def in_file_order(findings: Iterable[Finding]) -> list[Finding]:
    """Sorts findings by their offset, and puts those without one last."""
    return sorted(findings, key=lambda f: (f.offset is None, f.offset or 0))


def printable(text: str) -> str:
    """Spells out the characters that a terminal would act on or hide."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quote(value: str, limit: int = 40) -> str:
    """Quotes a value from the input for the text of a finding, and cuts a long one short."""
    return repr(value) if len(value) <= limit else f"{value[:limit]!r}..."


def counted(number: int, noun: str) -> str:
    """Puts a number before its noun: `1 message`, `2 messages`."""
    return f"{number} {noun}{'' if number == 1 else 's'}"
