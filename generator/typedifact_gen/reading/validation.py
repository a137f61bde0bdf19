"""Checks a file, and adds up what was found."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import BinaryIO

from typedifact import EdifactError, Finding, Message, RawMessage, Source
from typedifact.tooling import Reader, errors_in, in_file_order, read_events
from typedifact_cli.arguments.inputs import Input
from typedifact_cli.arguments.options import Reading
from typedifact_cli.console.findings import Repeats, findings_of
from typedifact_cli.console.terminal import counted

from ..classes.lookup import Classes


@dataclass
class Report:
    name: str
    messages: int = 0
    findings: list[Finding] = field(default_factory=list)
    repeats: Repeats = field(default_factory=Counter)
    """The warnings that `findings` leaves out, since it has one like them."""


class _Watched:
    """A file that tells how far it has been read."""

    def __init__(self, file: BinaryIO, tell: Callable[[int], None]) -> None:
        self._file, self._tell = file, tell

    def read(self, size: int, /) -> bytes:
        self._tell(self._file.tell())
        return self._file.read(size)


def check_file(
    item: Input,
    classes: Classes,
    options: Reading,
    fold: bool,
    tell: Callable[[int], None] | None = None,
) -> Report:
    report = Report(item.name)
    reader = Reader(
        item.source, thorough=True, repeats=report.repeats if fold else None, **options
    )
    envelope = reader.collector()

    def check(source: Source) -> None:
        for piece in read_events(
            replace(reader, source=source), classes.registry(item)
        ):
            if isinstance(piece, Finding):
                envelope.add(piece)
            elif isinstance(piece, Message | RawMessage):
                report.messages += 1
                report.findings += piece.findings

    try:
        if tell and item.path and item.path.is_file():
            with item.path.open("rb") as file:
                check(_Watched(file, tell))
        else:
            check(item.source)
    except (EdifactError, OSError) as error:
        report.findings += findings_of(error)
    report.findings = in_file_order([*report.findings, *envelope.result()])
    return report


@dataclass
class Totals:
    files: int = 0
    failed_files: int = 0
    messages: int = 0
    errors: int = 0
    warnings: int = 0

    def add(self, report: Report) -> None:
        errors = len(errors_in(report.findings))
        self.files += 1
        self.failed_files += errors > 0
        self.messages += report.messages
        self.errors += errors
        self.warnings += len(report.findings) - errors + report.repeats.total()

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
