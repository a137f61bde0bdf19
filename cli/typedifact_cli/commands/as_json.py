"""Implements `to-json` and `from-json`, which turn interchanges into JSON and back."""

import sys
from typing import Annotated

import typer

from typedifact import Finding, JsonError, ValidationError
from typedifact.tooling import Policy
from typedifact.tooling.formats import write_edifact
from typedifact_gen.classes.fetched import own_release_advice
from typedifact_gen.classes.lookup import Classes, find_classes
from typedifact_gen.inputs import Input
from typedifact_gen.model.errors import RequestError
from typedifact_gen.reading.from_json import (
    guided_messages,
    json_message_types,
    json_values,
)
from typedifact_gen.reading.parallel import run_over
from typedifact_gen.reading.to_json import JsonConverter

from ..arguments import options as opt
from ..arguments.classes import TERMINAL, classes_for
from ..arguments.inputs import inputs_of
from ..console.findings import report, report_file
from ..console.terminal import BinaryOutput


def to_json(
    files: opt.Files,
    raw: Annotated[
        bool, typer.Option("--raw", help="Untyped segments; needs no directory.")
    ] = False,
    lines: Annotated[
        bool, typer.Option("--lines", "--jsonl", help="JSON Lines, in flat memory.")
    ] = False,
    guide: opt.Guides = None,
    name: opt.ClassName = None,
    package: opt.Packages = None,
    spec: opt.SpecOptions = None,
    jobs: opt.Jobs = 1,
    any_release: opt.AnyRelease = False,
    encoding: opt.Encoding = None,
    keep_line_breaks: opt.KeepLineBreaks = False,
    limit: opt.LimitOptions = None,
    ignore: opt.Ignore = None,
    warn: opt.Warn = None,
    error: opt.Error = None,
) -> None:
    """Print interchanges as JSON: one value for each file, one to a line."""
    severity = opt.severities(ignore, warn, error)
    options = opt.reading(encoding, keep_line_breaks, limit, severity, any_release)
    failed = False
    with inputs_of(files, reread=bool(spec) or jobs > 1) as inputs:
        classes = classes_for(
            files, inputs, options, package, spec, guide, name, is_filter=True
        )
        indent = 2 if sys.stdout.isatty() and len(inputs) == 1 else None
        converter = JsonConverter(classes, options, raw=raw, lines=lines, indent=indent)
        if jobs > 1 and len(inputs) > 1:
            results = run_over(converter.convert, inputs, jobs)
        else:  # printed as it comes, so that no file's text is held in memory
            results = (("", converter.write(i, sys.stdout.write)) for i in inputs)
        for text, found in results:
            sys.stdout.write(text)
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


def from_json(
    file: opt.File,
    guide: opt.Guides = None,
    name: opt.ClassName = None,
    release: Annotated[
        str | None,
        typer.Option(
            metavar="R",
            help="With --guide: the release to write; by default its first.",
        ),
    ] = None,
    package: opt.Packages = None,
    spec: opt.SpecOptions = None,
    ignore: opt.Ignore = None,
    warn: opt.Warn = None,
    error: opt.Error = None,
) -> None:
    """Turn the output of to-json back into EDIFACT."""
    findings: list[Finding] = []
    severity = opt.severities(ignore, warn, error)
    if (name or release) and not guide:
        raise RequestError("--name and --release need --guide")
    with inputs_of([file], reread=bool(spec)) as (item,):
        try:
            classes = find_classes(
                package or [],
                spec or [],
                lambda: json_message_types(item),
                TERMINAL,
                guides=guide or [],
                name=name,
            )
            if guide:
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
