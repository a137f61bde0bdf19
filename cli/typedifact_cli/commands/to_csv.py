"""`typedifact to-csv`: the messages of a guide as one table."""

import sys
from collections.abc import Iterable
from typing import Annotated

import typer

from typedifact import Finding, UsageError
from typedifact.tooling import columns_of, csv_text, errors_in, printable
from typedifact_gen.classes.lookup import classes_for
from typedifact_gen.model.errors import RequestError
from typedifact_gen.reading.guided import objects_in

from ..arguments.inputs import inputs_of
from ..arguments.options import (
    AnyRelease,
    ClassName,
    Encoding,
    Error,
    Files,
    Ignore,
    KeepLineBreaks,
    LimitOptions,
    NeededGuides,
    SpecOptions,
    Warn,
    reading,
    severities,
)
from ..console.findings import report


def _print_rows(rows: Iterable[Iterable[object]]) -> None:
    is_terminal = sys.stdout.isatty()
    text = csv_text(rows, printable if is_terminal else str)
    sys.stdout.buffer.write(text.encode(errors="backslashreplace"))
    if is_terminal:
        sys.stdout.buffer.flush()


def _columns(guides: Iterable[type], path: str) -> dict[type, list[str]]:
    """Those of each class that has the path."""
    found: dict[type, list[str]] = {}
    refusals = []
    for cls in guides:
        try:
            found[cls] = list(columns_of(cls, path))
        except UsageError as refusal:
            refusals.append(str(refusal))
    if not found:
        raise RequestError("\n".join(refusals))
    return found


def to_csv(
    files: Files,
    guide: NeededGuides,
    rows: Annotated[
        str,
        typer.Option(
            metavar="PATH",
            help="A row for each item here, such as packs.items; by default for each message.",
        ),
    ] = "",
    name: ClassName = None,
    spec: SpecOptions = None,
    any_release: AnyRelease = False,
    encoding: Encoding = None,
    keep_line_breaks: KeepLineBreaks = False,
    limit: LimitOptions = None,
    ignore: Ignore = None,
    warn: Warn = None,
    error: Error = None,
) -> None:
    """Print the messages of a guide as one CSV table."""
    options = reading(
        encoding, keep_line_breaks, limit, severities(ignore, warn, error), any_release
    )
    header, failed = list[str](), False
    with inputs_of(files, reread=False) as inputs:
        classes = classes_for(
            files, inputs, options, None, spec, guide, name, is_filter=True
        )
        columns = _columns(classes.guide_classes(), rows)
        for item in inputs:
            findings = list[Finding]()
            for message in objects_in(item, classes, options, findings.append):
                own = columns.get(type(message))
                if errors_in(message.findings):
                    continue
                if own and not header:
                    _print_rows([header := own])
                if own == header:
                    _print_rows(row.values() for row in message.rows(rows))
                else:
                    text = f"a {type(message).__name__} is left out: it has other columns than the table; choose one class with --name"
                    findings.append(Finding("wrong-message", "error", text))
            failed |= report(item.name, findings)
    if not header:
        _print_rows([next(iter(columns.values()))])
    raise typer.Exit(int(failed))
