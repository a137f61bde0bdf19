"""Implements `to-csv`, which prints the messages of a guide as one table."""

import sys
from collections.abc import Iterable
from typing import Annotated

import typer

from typedifact import Finding
from typedifact.tooling import csv_text, printable
from typedifact_gen.reading.guided import accepted_rows, columns_by_class

from ..arguments import options as opt
from ..arguments.classes import classes_for
from ..arguments.inputs import inputs_of
from ..console.findings import report


def _print_rows(rows: Iterable[Iterable[object]]) -> None:
    is_terminal = sys.stdout.isatty()
    text = csv_text(rows, printable if is_terminal else str)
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
    header: list[str] = []  # the columns of the first message that is printed
    failed = False
    with inputs_of(files, reread=False) as inputs:
        classes = classes_for(
            files, inputs, options, None, spec, guide, name, is_filter=True
        )
        columns = columns_by_class(classes.guide_classes(), rows)
        for item in inputs:
            findings: list[Finding] = []
            for found in accepted_rows(item, classes, options, rows, findings.append):
                if found.columns and not header:
                    _print_rows([header := found.columns])
                if found.columns == header:
                    _print_rows(found.rows)
                else:
                    text = f"a {found.class_name} is left out: it has other columns than the table; choose one class with --name"
                    findings.append(Finding("wrong-message", "error", text))
            failed |= report(item.name, findings)
    if not header:
        _print_rows([next(iter(columns.values()))])
    raise typer.Exit(int(failed))
