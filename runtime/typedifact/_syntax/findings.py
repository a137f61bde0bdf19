"""Findings, the exceptions that carry them, and the limits on reading."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning"]

WARNINGS = frozenset(
    {
        "ambiguous-position",
        "duplicate-reference",
        "encoding-mismatch",
        "explicit-nesting",
        "missing-terminator",
        "number-form",
        "other-syntax-version",
        "outside-character-set",
        "security-segment",
        "surrounding-text",
        "unknown-code",
        "unknown-message",
        "unknown-syntax",
        "unreleased-repetition",
    }
)


@dataclass(frozen=True, slots=True)
class Finding:
    """One fault, and where it is. Parts of the location that do not apply are None."""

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


def severity_of(code: str) -> Severity:
    return "warning" if code in WARNINGS else "error"


def errors_in(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity == "error"]


def printable(text: str) -> str:
    """Spell out the characters that a terminal would act on or hide."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quote(value: str, limit: int = 40) -> str:
    """Show a value from a file inside a message."""
    return repr(value) if len(value) <= limit else f"{value[:limit]!r}..."


class EdifactError(Exception):
    """The base of every exception that typedifact raises."""

    def __init__(self, message: str, findings: Iterable[Finding] = ()) -> None:
        super().__init__(message)
        self.findings: list[Finding] = list(findings)


class ValidationError(EdifactError):
    """Strict reading or writing met errors; `findings` holds them all."""


class UnreadableError(EdifactError):
    """The input cannot be read at all, not even leniently."""


class LimitError(UnreadableError):
    """The input is past one of the `Limits`."""


class JsonError(EdifactError, ValueError):
    """JSON does not fit the model; the message starts with the path of the value."""


class UsageError(EdifactError, ValueError):
    """An argument or a value cannot be used for what was asked."""


def refusal(errors: list[Finding], advice: str) -> ValidationError:
    shown = 20
    lines = [f"{len(errors)} error{'' if len(errors) == 1 else 's'}:"]
    lines += [f"  {finding}" for finding in errors[:shown]]
    if len(errors) > shown:
        lines.append(
            f"  ... and {len(errors) - shown} more, in this exception's findings"
        )
    return ValidationError("\n".join([*lines, advice]), errors)


def refuse_to_read(findings: Iterable[Finding]) -> None:
    if errors := errors_in(findings):
        raise refusal(
            errors, "Pass strict=False to read it anyway, with these findings."
        )


def unreadable(
    code: str, message: str, line: int | None = None, offset: int | None = None
) -> UnreadableError:
    finding = Finding(code, "error", message, line, offset)
    kind = LimitError if code == "limit-exceeded" else UnreadableError
    return kind(str(finding), [finding])


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    """How much a reader accepts. Sizes count characters, or bytes of undecoded input."""

    segment_length: int = 2**20
    message_size: int = 2**27
    """For a message or binary object that is held whole."""
    message_segments: int = 5_000_000
    """For a message that is held whole."""
    findings: int = 1000
    """Kept for one message or one envelope. The rest are counted in a last finding."""


DEFAULT_LIMITS = Limits()


class Tally:
    """Keeps findings up to a limit, and counts the rest."""

    def __init__(self, limit: int = DEFAULT_LIMITS.findings) -> None:
        self.kept: list[Finding] = []
        self.has_errors = False
        self._limit = limit
        self._dropped = 0
        self._dropped_errors = False

    def admits(self, code: str) -> bool:
        """Count a finding, and say whether it is worth locating and keeping."""
        is_error = code not in WARNINGS
        self.has_errors |= is_error
        if len(self.kept) < self._limit:
            return True
        self._dropped += 1
        self._dropped_errors |= is_error
        return False

    def add(self, finding: Finding) -> None:
        if self.admits(finding.code):
            self.kept.append(finding)

    @property
    def overflowing(self) -> bool:
        return self._dropped_errors

    def result(self) -> list[Finding]:
        if not self._dropped:
            return list(self.kept)
        summary = Finding(
            "too-many-findings",
            "error" if self._dropped_errors else "warning",
            f"at least {self._dropped} more findings were not kept; "
            f"the limit is {self._limit} (Limits.findings)",
        )
        return [*self.kept, summary]
