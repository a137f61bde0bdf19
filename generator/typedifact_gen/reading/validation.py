"""Checks a file, and adds up what was found."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import BinaryIO

from typedifact import EdifactError, Finding, Message, RawMessage, Source
from typedifact.tooling import (
    Reader,
    errors_in,
    in_file_order,
    noting_rejections,
    read_events,
)

from ..classes.lookup import Classes
from ..inputs import Input, ReadOptions, findings_of
from .file_report import FileReport


@dataclass
class _WatchedFile:
    """Wraps a file, and reports its position before each read."""

    file: BinaryIO
    progress: Callable[[int], None]

    def read(self, size: int, /) -> bytes:
        self.progress(self.file.tell())
        return self.file.read(size)


def check_file(
    item: Input,
    classes: Classes,
    options: ReadOptions,
    fold: bool,
    progress: Callable[[int], None] | None = None,
) -> FileReport:
    """Runs every check on a file. A file that cannot be read gives a finding too.

    With `fold`, a repeated warning is only counted. `progress` is told the bytes read so far.
    """
    report = FileReport(item.name)
    repeats = report.repeats if fold else None
    reader = Reader(item.source, thorough=True, repeats=repeats, **options)
    envelope = reader.collector()

    def check(source: Source) -> None:
        events = read_events(replace(reader, source=source), classes.registry(item))
        for event in noting_rejections(events, report.rejections.append):
            if isinstance(event, Finding):
                envelope.add(event)
            elif isinstance(event, Message | RawMessage):
                report.messages += 1
                report.findings += event.findings

    try:
        if progress and item.path and item.path.is_file():
            with item.path.open("rb") as file:
                check(_WatchedFile(file, progress))
        else:
            check(item.source)
    except (EdifactError, OSError) as error:
        report.findings += findings_of(error)
    report.findings = in_file_order([*report.findings, *envelope.result()])
    return report


@dataclass
class Totals:
    """Adds up the reports of a run. Its fields are the `summary` of `validate --json`."""

    files: int = 0
    failed_files: int = 0
    messages: int = 0
    errors: int = 0
    warnings: int = 0

    def add(self, report: FileReport) -> None:
        errors = len(errors_in(report.findings))
        self.files += 1
        if errors:
            self.failed_files += 1
        self.messages += report.messages
        self.errors += errors
        self.warnings += len(report.findings) - errors + report.repeats.total()
