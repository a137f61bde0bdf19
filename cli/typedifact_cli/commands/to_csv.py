"""Implements `to-csv`, which prints the messages of a guide as one table."""

import codecs
import sys
from collections.abc import Iterable
from typing import Annotated

import typer

from typedifact import Finding, UsageError
from typedifact.tooling import printable
from typedifact.tooling.guides import CsvDialect
from typedifact_gen.model.errors import RequestError
from typedifact_gen.reading.file_report import FileReport
from typedifact_gen.reading.to_csv import CsvTable

from ..arguments import options as opt
from ..arguments.reading import Reading, reading_options
from ..console.findings import report_file


def _print_rows(rows: Iterable[Iterable[object]], dialect: CsvDialect) -> None:
    is_terminal = sys.stdout.isatty()
    text = dialect.text(rows, printable if is_terminal else str)
    sys.stdout.buffer.write(text.encode(errors="backslashreplace"))
    if is_terminal:
        sys.stdout.buffer.flush()


@reading_options(without="package jobs")
def to_csv(
    reading: Reading,
    files: opt.Files,
    guide: opt.NeededGuides,
    rows: Annotated[
        str,
        typer.Option(
            metavar="PATH",
            help="A row for each item here, such as packs.items; by default for each message.",
        ),
    ] = "",
    envelope: Annotated[
        bool,
        typer.Option(
            "--envelope",
            help="Add the columns file, sender, recipient, interchange, message and test.",
        ),
    ] = False,
    delimiter: Annotated[
        str,
        typer.Option(
            metavar="CHARACTER", help="What separates the cells, such as ; or tab."
        ),
    ] = ",",
    decimal: Annotated[
        str, typer.Option(metavar="MARK", help="The decimal mark: . or ,")
    ] = ".",
    excel: Annotated[
        bool,
        typer.Option(
            "--excel", help="Start with a byte-order mark, by which Excel knows UTF-8."
        ),
    ] = False,
    raw: Annotated[
        bool,
        typer.Option(
            "--raw", help="Put no apostrophe before text that looks like a formula."
        ),
    ] = False,
) -> None:
    """Print the messages of a guide as one CSV table."""
    try:
        dialect = CsvDialect(
            "\t" if delimiter in ("tab", "\\t") else delimiter, decimal, raw
        )
    except UsageError as refusal:
        raise RequestError(str(refusal)) from None
    header: list[str] = []  # the columns of the first message that is printed
    failed = False
    with reading.open(files, is_filter=True) as (inputs, classes):
        table = CsvTable(classes, rows, decimal, envelope)
        if excel:
            sys.stdout.buffer.write(codecs.BOM_UTF8)
        for item in inputs:
            report = FileReport(item.name)
            for found in table.accepted_rows(item, reading.options, report):
                if found.columns and not header:
                    _print_rows([header := found.columns], dialect)
                if found.columns == header:
                    _print_rows(found.rows, dialect)
                else:
                    text = f"a {found.class_name} is left out: it has other columns than the table; choose one class with --name"
                    report.findings.append(Finding("wrong-message", "error", text))
            failed |= report_file(report)
    if not header:
        _print_rows([next(iter(table.columns.values()))], dialect)
    raise typer.Exit(int(failed))
