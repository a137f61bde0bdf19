"""The commands that turn interchanges into JSON, and back."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Annotated

import typer

import typedifact
from typedifact import EdifactError, Finding, GuideMessage, JsonError
from typedifact.tooling import (
    Policy,
    Reader,
    Written,
    json_document,
    json_records,
    json_text,
    read_events,
    segment_to_json,
    types_in,
    values_in,
    write_edifact,
)
from typedifact_gen.classes.lookup import Classes, classes_for, find_classes
from typedifact_gen.model.errors import RequestError
from typedifact_gen.reading.guided import object_from, objects_in

from ..arguments.inputs import Input, inputs_of, run_over
from ..arguments.options import (
    AnyRelease,
    ClassName,
    Encoding,
    Error,
    File,
    Files,
    Guides,
    Ignore,
    Jobs,
    KeepLineBreaks,
    LimitOptions,
    Packages,
    Reading,
    SpecOptions,
    Warn,
    reading,
    severities,
)
from ..console.advice import own_release_advice
from ..console.findings import findings_of, report
from ..console.terminal import BinaryOutput


def _convert(
    item: Input,
    emit: Callable[[str], object],
    classes: Classes,
    options: Reading,
    raw: bool,
    lines: bool,
    indent: int | None,
) -> list[Finding]:
    findings: list[Finding] = []

    def segments() -> Iterator[object]:
        for segment in typedifact.iter_segments(
            item.source,
            strict=False,
            encoding=options["encoding"],
            keep_line_breaks=options["keep_line_breaks"],
            limits=options["limits"],
            severity=options["severity"],
        ):
            findings.extend(segment.findings)
            yield segment_to_json(segment)

    def records() -> Iterator[dict[str, object]]:
        return json_records(
            read_events(Reader(item.source, **options), classes.registry(item)),
            findings,
        )

    try:
        if classes.guides and not raw:
            for message in objects_in(item, classes, options, findings.append):
                emit(json_text(message.to_dict()) + "\n")
        elif lines:
            for value in segments() if raw else records():
                emit(json_text(value) + "\n")
        elif raw:
            emit(json_text(list(segments())) + "\n")
        else:
            emit(json_text(json_document(records()), indent) + "\n")
    except EdifactError as error:
        findings += findings_of(error)
    return findings


def _convert_aside(
    item: Input, convert: Callable[[Input, Callable[[str], object]], list[Finding]]
) -> tuple[str, list[Finding]]:
    pieces: list[str] = []
    findings = convert(item, pieces.append)
    return "".join(pieces), findings


def to_json(
    files: Files,
    raw: Annotated[
        bool, typer.Option("--raw", help="Untyped segments; needs no directory.")
    ] = False,
    lines: Annotated[
        bool, typer.Option("--lines", "--jsonl", help="JSON Lines, in flat memory.")
    ] = False,
    guide: Guides = None,
    name: ClassName = None,
    package: Packages = None,
    spec: SpecOptions = None,
    jobs: Jobs = 1,
    any_release: AnyRelease = False,
    encoding: Encoding = None,
    keep_line_breaks: KeepLineBreaks = False,
    limit: LimitOptions = None,
    ignore: Ignore = None,
    warn: Warn = None,
    error: Error = None,
) -> None:
    """Print interchanges as JSON: one value for each file, one to a line."""
    options = reading(
        encoding, keep_line_breaks, limit, severities(ignore, warn, error), any_release
    )
    failed = False
    with inputs_of(files, reread=bool(spec) or jobs > 1) as inputs:
        classes = classes_for(
            files, inputs, options, package, spec, guide, name, is_filter=True
        )
        indent = 2 if sys.stdout.isatty() and len(inputs) == 1 else None
        convert = partial(
            _convert,
            classes=classes,
            options=options,
            raw=raw,
            lines=lines,
            indent=indent,
        )
        results = (("", convert(item, sys.stdout.write)) for item in inputs)
        aside = run_over(partial(_convert_aside, convert=convert), inputs, jobs)
        for item, (text, findings) in zip(
            inputs, aside if jobs > 1 and len(inputs) > 1 else results, strict=True
        ):
            sys.stdout.write(text)
            failed |= report(item.name, findings)
    raise typer.Exit(int(failed))


def _json_values(item: Input) -> Iterator[tuple[str, object]]:
    with open(item.path or sys.stdin.fileno(), "rb", closefd=bool(item.path)) as file:
        yield from values_in(file)


def _write_guided(
    item: Input, guides: list[type[GuideMessage]], release: str | None, policy: Policy
) -> None:
    """Bare messages, numbered from 1: a guide's JSON has no envelope."""
    for number, (place, value) in enumerate(_json_values(item), 1):
        message = Written(
            object_from(value, guides, place), release, str(number)
        ).message(True, policy)
        BinaryOutput().write(f"{message.serialize(strict=False)}\n".encode())


def _write_typed(
    item: Input, classes: Classes, findings: list[Finding], severity: dict[str, str]
) -> None:
    registry = classes.registry()
    try:
        write_edifact(
            _json_values(item), registry, BinaryOutput(), findings.append, severity
        )
    except JsonError as refusal:
        if registry.missed and (cure := own_release_advice(registry.missed)):
            raise JsonError(f"{refusal}, or {cure}") from None
        raise


def from_json(
    file: File,
    guide: Guides = None,
    name: ClassName = None,
    release: Annotated[
        str | None,
        typer.Option(
            metavar="R",
            help="With --guide: the release to write; by default its first.",
        ),
    ] = None,
    package: Packages = None,
    spec: SpecOptions = None,
    ignore: Ignore = None,
    warn: Warn = None,
    error: Error = None,
) -> None:
    """Turn the output of to-json back into EDIFACT."""
    findings: list[Finding] = []
    severity = severities(ignore, warn, error)
    if (name or release) and not guide:
        raise RequestError("--name and --release need --guide")
    with inputs_of([file], reread=bool(spec)) as (item,):
        try:
            classes = find_classes(
                package or [],
                spec or [],
                lambda: (
                    kind for _, value in _json_values(item) for kind in types_in(value)
                ),
                guides=guide,
                name=name,
            )
            if guide:
                _write_guided(
                    item,
                    classes.guide_classes(),
                    release,
                    Policy(severity),
                )
            else:
                _write_typed(item, classes, findings, severity)
        except JsonError as refusal:
            raise JsonError(f"{item.name}: {refusal}") from None
        except typedifact.ValidationError as refusal:
            findings += refusal.findings
    raise typer.Exit(int(report(item.name, findings)))
