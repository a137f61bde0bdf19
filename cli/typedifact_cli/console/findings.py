"""Prints findings as a compiler would, a repeated warning only once."""

import sys
from collections import Counter
from collections.abc import Iterable
from typing import TextIO

from typedifact import Finding
from typedifact.tooling import errors_in
from typedifact_gen.reading.file_report import FileReport, Repeats
from typedifact_gen.reading.validation import Totals

from .terminal import counted, note, say, width_of

_MAX_VALUE = 100
_MAX_CONTEXT = 50


def folded(
    findings: Iterable[Finding], left_out: Repeats | None = None
) -> list[tuple[Finding, int]]:
    """Returns each error, and the first of each warning, with how often it occurs.

    `left_out` counts the repeats that the reader has already dropped.
    """
    firsts = []
    times = Counter(left_out)
    seen: set[tuple[str, str]] = set()
    for finding in findings:
        key = finding.code, finding.message
        if finding.severity == "error" or key not in seen:
            firsts.append(finding)
        if finding.severity == "warning":
            seen.add(key)
            times[key] += 1
    return [
        (f, times[f.code, f.message] if f.severity == "warning" else 1) for f in firsts
    ]


def times_note(times: int) -> str:
    return f" [{times:,} times]" if times > 1 else ""


def print_finding(
    name: str, finding: Finding, times: int = 1, to: TextIO | None = None
) -> None:
    """Prints a finding of the file `name`, and its segment with the value underlined."""
    place = name if finding.line is None else f"{name}:{finding.line}"
    where = [finding.path] if finding.path else []
    if finding.segment_number:
        reference = (finding.message_reference or "")[:35]
        where.append(f"segment {finding.segment_number} of message {reference}".strip())
    suffix = f" ({', '.join(where)})" if where else ""
    say(
        (f"{place}: ", "bold"),
        (f"{finding.severity} {finding.code}: ", finding.severity),
        finding.message,
        (suffix, "dim"),
        times_note(times),
        to=to,
    )
    if finding.segment_text and finding.span:
        before, value, after = _excerpt(finding.segment_text, *finding.span)
        say("    ", before, value, after, to=to)
        underline = "^" * max(1, width_of(value))
        say(" " * (4 + width_of(before)), (underline, finding.severity), to=to)


def _excerpt(text: str, start: int, end: int) -> tuple[str, str, str]:
    """Returns the text before a span, in it and after it, each shortened if it is long."""
    before = text[:start]
    value = text[start:end]
    after = text[end:]
    if len(before) > _MAX_CONTEXT:
        before = "..." + before[-_MAX_CONTEXT:]
    if len(after) > _MAX_CONTEXT:
        after = after[:_MAX_CONTEXT] + "..."
    return before, value[:_MAX_VALUE], "..." if len(value) > _MAX_VALUE else after


def report(name: str, findings: list[Finding]) -> bool:
    """Prints findings to standard error, after the data so far. Says whether any is an error."""
    sys.stdout.flush()
    for finding, times in folded(findings):
        print_finding(name, finding, times, to=sys.stderr)
    return bool(errors_in(findings))


def report_file(found: FileReport) -> bool:
    """Prints the findings and the notes on a file, and says whether it has an error."""
    has_errors = report(found.name, found.findings)
    print_notes(found)
    return has_errors


def print_notes(found: FileReport) -> None:
    """Prints the notes on a file to standard error, after the output so far."""
    for text in found.notes():
        sys.stdout.flush()
        note(text)


def print_totals(totals: Totals) -> None:
    """Prints the last line of `validate`, such as `2 files, 3 messages: valid`."""
    counts = {"error": totals.errors, "warning": totals.warnings}
    verdict = ", ".join(counted(n, noun) for noun, n in counts.items() if n) or "valid"
    if totals.failed_files and totals.files > 1:
        verdict += f"; {counted(totals.failed_files, 'file')} failed"
    checked = f"{counted(totals.files, 'file')}, {counted(totals.messages, 'message')}"
    say((f"{checked}: {verdict}", "bold"))
