"""Checks a file, and prints findings as a compiler would."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import BinaryIO, TextIO
from unicodedata import combining, east_asian_width

from typedifact import EdifactError, Finding, Message, RawMessage, Source
from typedifact.tooling import Reader, Tally, errors_in, printable, read_pieces

from .classes import Classes
from .inputs import Input, Reading
from .terminal import counted, say

_EXCERPT = 100


@dataclass
class Report:
    name: str
    messages: int = 0
    findings: list[Finding] = field(default_factory=list)


class _Watched:
    """A file that tells how far it has been read."""

    def __init__(self, file: BinaryIO, tell: Callable[[int], None]) -> None:
        self._file, self._tell = file, tell

    def read(self, size: int, /) -> bytes:
        self._tell(self._file.tell())
        return self._file.read(size)


def findings_of(error: EdifactError | OSError) -> list[Finding]:
    stated = error.findings if isinstance(error, EdifactError) else []
    return stated or [Finding("unreadable-file", "error", str(error))]


def with_cli_advice(finding: Finding) -> Finding:
    if finding.code != "unknown-message":
        return finding
    text = finding.message.removesuffix(", then name that package when reading")
    return replace(
        finding,
        message=f"{text}, then add --package; or give the specification with --spec",
    )


def check_file(
    item: Input,
    classes: Classes,
    options: Reading,
    tell: Callable[[int], None] | None = None,
) -> Report:
    report, envelope = Report(item.name), Tally(options["limits"].findings)

    def check(source: Source) -> None:
        for piece in read_pieces(
            Reader(source, codes=True, **options), classes.registry()
        ):
            if isinstance(piece, Finding):
                envelope.add(piece)
            elif isinstance(piece, Message | RawMessage):
                report.messages += 1
                # A message that nothing checked must not pass.
                report.findings += [
                    replace(f, severity="error") if f.code == "unknown-message" else f
                    for f in piece.findings
                ]

    try:
        if tell and item.path and item.path.is_file():
            with item.path.open("rb") as file:
                check(_Watched(file, tell))
        else:
            check(item.source)
    except (EdifactError, OSError) as error:
        report.findings += findings_of(error)
    found = map(with_cli_advice, (*report.findings, *envelope.result()))
    report.findings = sorted(
        found, key=lambda f: float("inf") if f.offset is None else f.offset
    )
    return report


def _width(text: str) -> int:
    return sum(
        0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1
        for c in printable(text)
    )


def print_finding(name: str, finding: Finding, to: TextIO | None = None) -> None:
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
            " " * (4 + _width(before)),
            ("^" * max(1, _width(value)), finding.severity),
            to=to,
        )


@dataclass
class Totals:
    files: int = 0
    failed_files: int = 0
    messages: int = 0
    errors: int = 0
    warnings: int = 0

    def add(self, findings: Iterable[Finding], messages: int = 0) -> None:
        found = list(findings)
        errors = len(errors_in(found))
        self.files += 1
        self.failed_files += errors > 0
        self.messages += messages
        self.errors += errors
        self.warnings += len(found) - errors

    def __str__(self) -> str:
        problems = [
            counted(n, noun)
            for n, noun in ((self.errors, "error"), (self.warnings, "warning"))
            if n
        ]
        failed = (
            f"; {counted(self.failed_files, 'file')} failed"
            if self.failed_files and self.files > 1
            else ""
        )
        return f"{counted(self.files, 'file')}, {counted(self.messages, 'message')}: {', '.join(problems) or 'valid'}{failed}"
