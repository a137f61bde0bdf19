"""Prints findings as a compiler would, a repeated warning only once."""

import sys
from collections import Counter
from collections.abc import Iterable
from typing import TextIO

from typedifact import EdifactError, Finding
from typedifact.tooling import errors_in

from .terminal import say, width_of

_EXCERPT = 100

Repeats = Counter[tuple[str, str]]
"""How often a warning came, by its code and message."""


def findings_of(error: EdifactError | OSError) -> list[Finding]:
    stated = error.findings if isinstance(error, EdifactError) else []
    return stated or [Finding("unreadable-file", "error", str(error))]


def folded(
    findings: Iterable[Finding], left_out: Repeats | None = None
) -> list[tuple[Finding, int]]:
    """Each error, and the first of each warning, with how often it occurs."""
    firsts, times = [], Counter(left_out)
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
    place = name if finding.line is None else f"{name}:{finding.line}"
    where = [finding.path] if finding.path else []
    if finding.segment_number:
        where.append(
            f"segment {finding.segment_number} of message {(finding.message_reference or '')[:35]}".strip()
        )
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
        text, (start, end) = finding.segment_text, finding.span
        before, value, after = text[:start], text[start:end], text[end:]
        before = (
            before if len(before) <= _EXCERPT // 2 else "..." + before[-_EXCERPT // 2 :]
        )
        if len(value) > _EXCERPT:
            value, after = value[:_EXCERPT], "..."
        after = after if len(after) <= _EXCERPT // 2 else after[: _EXCERPT // 2] + "..."
        say("    ", before, value, after, to=to)
        say(
            " " * (4 + width_of(before)),
            ("^" * max(1, width_of(value)), finding.severity),
            to=to,
        )


def report(name: str, findings: list[Finding]) -> bool:
    """Print findings beside a command's data; say whether any is an error."""
    sys.stdout.flush()
    for finding, times in folded(findings):
        print_finding(name, finding, times, sys.stderr)
    return bool(errors_in(findings))
