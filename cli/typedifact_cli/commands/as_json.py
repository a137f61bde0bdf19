"""Implements `to-json` and `from-json`, which turn interchanges into JSON and back."""

import sys
from typing import Annotated

import typer

from typedifact import Finding, JsonError, ValidationError
from typedifact.tooling import Policy
from typedifact.tooling.formats import write_edifact
from typedifact_gen.classes.fetched import own_release_advice
from typedifact_gen.classes.lookup import Classes
from typedifact_gen.inputs import Input
from typedifact_gen.model.errors import RequestError
from typedifact_gen.reading.converting import JsonConverter
from typedifact_gen.reading.from_json import (
    guided_messages,
    json_message_types,
    json_values,
)
from typedifact_gen.reading.parallel import convert_all

from ..arguments import options as opt
from ..arguments.inputs import inputs_of
from ..arguments.reading import Reading, reading_options
from ..console.findings import report, report_file
from ..console.terminal import BinaryOutput


@reading_options()
def to_json(
    reading: Reading,
    files: opt.Files,
    raw: Annotated[
        bool, typer.Option("--raw", help="Untyped segments; needs no directory.")
    ] = False,
    lines: Annotated[
        bool, typer.Option("--lines", "--jsonl", help="JSON Lines, in flat memory.")
    ] = False,
) -> None:
    """Print interchanges as JSON: one value for each file, one to a line."""
    failed = False
    with reading.open(files, is_filter=True) as (inputs, classes):
        indent = 2 if sys.stdout.isatty() and len(inputs) == 1 else None
        converter = JsonConverter(
            classes, reading.options, raw=raw, lines=lines, indent=indent
        )
        for found in convert_all(
            converter.write, inputs, reading.jobs, sys.stdout.write
        ):
            failed |= report_file(found)
    raise typer.Exit(int(failed))


def _write_typed(
    item: Input, classes: Classes, findings: list[Finding], severity: dict[str, str]
) -> None:
    """Prints the interchanges in a JSON file. For a message without a class, it adds advice."""
    registry = classes.registry()
    values = json_values(item)
    try:
        write_edifact(values, registry, BinaryOutput(), findings.append, severity)
    except JsonError as refusal:
        if registry.missed and (cure := own_release_advice(registry.missed)):
            raise JsonError(f"{refusal}, or {cure}") from None
        raise


@reading_options(without="jobs any_release encoding keep_line_breaks limit")
def from_json(
    reading: Reading,
    file: opt.File,
    release: Annotated[
        str | None,
        typer.Option(
            metavar="R",
            help="With --guide: the release to write; by default its first.",
        ),
    ] = None,
) -> None:
    """Turn the output of to-json back into EDIFACT."""
    findings: list[Finding] = []
    severity = reading.options["severity"]
    if (reading.name or release) and not reading.guide:
        raise RequestError("--name and --release need --guide")
    with inputs_of([file], reread=bool(reading.spec)) as (item,):
        try:
            classes = reading.classes(lambda: json_message_types(item))
            if reading.guide:
                guides = classes.guide_classes()
                for text in guided_messages(item, guides, release, Policy(severity)):
                    BinaryOutput().write(f"{text}\n".encode())
            else:
                _write_typed(item, classes, findings, severity)
        except JsonError as refusal:
            raise JsonError(f"{item.name}: {refusal}") from None
        except ValidationError as refusal:
            findings += refusal.findings
    raise typer.Exit(int(report(item.name, findings)))
