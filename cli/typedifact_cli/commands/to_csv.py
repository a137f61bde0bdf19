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
from typedifact_gen.reading.to_csv import Table

from ..arguments import options as opt
from ..arguments.classes import classes_for
from ..arguments.inputs import inputs_of
from ..console.findings import report_file


def _print_rows(rows: Iterable[Iterable[object]], dialect: CsvDialect) -> None:
    is_terminal = sys.stdout.isatty()
    text = dialect.text(rows, printable if is_terminal else str)
    sys.stdout.buffer.write(text.encode(errors="backslashreplace"))
    if is_terminal:
        sys.stdout.buffer.flush()


def to_csv(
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
    name: opt.ClassName = None,
    spec: opt.SpecOptions = None,
    any_release: opt.AnyRelease = False,
    encoding: opt.Encoding = None,
    keep_line_breaks: opt.KeepLineBreaks = False,
    limit: opt.LimitOptions = None,
    ignore: opt.Ignore = None,
    warn: opt.Warn = None,
    error: opt.Error = None,
) -> None:
    """Print the messages of a guide as one CSV table."""
    severity = opt.severities(ignore, warn, error)
    options = opt.reading(encoding, keep_line_breaks, limit, severity, any_release)
    try:
        dialect = CsvDialect(
            "\t" if delimiter in ("tab", "\\t") else delimiter, decimal, raw
        )
    except UsageError as refusal:
        raise RequestError(str(refusal)) from None
    header: list[str] = []  # the columns of the first message that is printed
    failed = False
    with inputs_of(files, reread=False) as inputs:
        classes = classes_for(
            files, inputs, options, None, spec, guide, name, is_filter=True
        )
        table = Table(classes, rows, decimal, envelope)
        if excel:
            sys.stdout.buffer.write(codecs.BOM_UTF8)
        for item in inputs:
            report = FileReport(item.name)
            for found in table.accepted_rows(item, options, report):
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
