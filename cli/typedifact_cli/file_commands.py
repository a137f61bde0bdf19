"""The commands that work on interchanges."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import typedifact
from typedifact import EdifactError, Finding, JsonError
from typedifact.tooling import (
    Reader,
    errors_in,
    identifiers_in,
    json_document,
    json_records,
    json_text,
    read_pieces,
    segment_to_json,
    types_in,
    values_in,
    write_edifact,
)
from typedifact_gen.model.errors import RequestError, suggestion
from typedifact_gen.model.releases import release_name
from typedifact_gen.python.names import package as package_name

from .classes import Classes, find_classes
from .findings import findings_of, folded, print_finding, with_cli_advice
from .inputs import Input, inputs_of, message_types, run_over
from .options import (
    Encoding,
    Error,
    File,
    Files,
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
from .samples import sample_interchange, sample_message
from .terminal import BinaryOutput, progress_bar, say
from .tree import Tree
from .validation import Report, Totals, check_file


def _classes(
    inputs: list[Input],
    options: Reading,
    packages: list[str] | None,
    specs: list[Path] | None,
) -> Classes:
    return find_classes(
        packages or [], specs or [], lambda: message_types(inputs, options)
    )


def _report(name: str, findings: list[Finding]) -> bool:
    """Print findings beside a command's data; say whether any is an error."""
    sys.stdout.flush()
    for finding, times in folded(findings):
        print_finding(name, finding, times, sys.stderr)
    return bool(errors_in(findings))


def _reports(
    inputs: list[Input], classes: Classes, options: Reading, jobs: int, fold: bool
) -> Iterator[Report]:
    total, done = sum(item.size for item in inputs), 0
    with progress_bar("Validating") as progress:
        tell = (
            (lambda position: progress(done + position, total))
            if total > 2**20
            else None
        )
        job = partial(
            check_file,
            classes=classes,
            options=options,
            fold=fold,
            tell=tell if jobs == 1 or len(inputs) == 1 else None,
        )
        for item, report in zip(inputs, run_over(job, inputs, jobs), strict=True):
            done += item.size
            if report.findings:
                progress(total, total)  # the bar steps aside for them
            yield report
            if tell or len(inputs) > 100:
                progress(done, total)


def validate(
    files: Files,
    package: Packages = None,
    spec: SpecOptions = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object.")
    ] = False,
    jobs: Jobs = 1,
    encoding: Encoding = None,
    keep_line_breaks: KeepLineBreaks = False,
    limit: LimitOptions = None,
    ignore: Ignore = None,
    warn: Warn = None,
    error: Error = None,
) -> None:
    """Check interchanges, and say where and why they are wrong."""
    options = reading(
        encoding, keep_line_breaks, limit, severities(ignore, warn, error)
    )
    # A message that nothing checked must not pass.
    options["severity"].setdefault("unknown-message", "error")
    totals, reports = Totals(), []
    with inputs_of(files, reread=bool(spec) or jobs > 1) as inputs:
        for report in _reports(
            inputs, _classes(inputs, options, package, spec), options, jobs, not as_json
        ):
            totals.add(report)
            if as_json:
                reports.append(
                    {
                        "file": report.name,
                        "messages": report.messages,
                        "findings": [
                            asdict(with_cli_advice(f)) for f in report.findings
                        ],
                    }
                )
            else:
                for finding, times in folded(report.findings, report.repeats):
                    print_finding(report.name, finding, times)
    if as_json:
        say(
            json_text(
                {"format_version": 1, "files": reports, "summary": asdict(totals)}
            )
        )
    else:
        say((str(totals), "bold"))
    raise typer.Exit(totals.errors > 0)


def show(
    file: File,
    paths: Annotated[
        bool,
        typer.Option("--paths", help="Add the Python attribute path of everything."),
    ] = False,
    package: Packages = None,
    spec: SpecOptions = None,
    encoding: Encoding = None,
    keep_line_breaks: KeepLineBreaks = False,
    limit: LimitOptions = None,
    ignore: Ignore = None,
    warn: Warn = None,
    error: Error = None,
) -> None:
    """Print a file as a tree, with names, the meanings of codes, and findings."""
    options = reading(
        encoding, keep_line_breaks, limit, severities(ignore, warn, error)
    )
    tree = Tree(paths)
    with inputs_of([file], reread=bool(spec)) as inputs:
        registry = _classes(inputs, options, package, spec).registry()
        try:
            tree.show(Reader(inputs[0].source, thorough=True, **options), registry)
        except EdifactError as refusal:
            tree.has_errors = _report(inputs[0].name, findings_of(refusal))
    raise typer.Exit(int(tree.has_errors))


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
        for segment in typedifact.iter_segments(item.source, **options):
            findings.extend(segment.findings)
            yield segment_to_json(segment)

    def records() -> Iterator[dict[str, object]]:
        return json_records(
            read_pieces(Reader(item.source, **options), classes.registry()), findings
        )

    try:
        if lines:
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
    package: Packages = None,
    spec: SpecOptions = None,
    jobs: Jobs = 1,
    encoding: Encoding = None,
    keep_line_breaks: KeepLineBreaks = False,
    limit: LimitOptions = None,
    ignore: Ignore = None,
    warn: Warn = None,
    error: Error = None,
) -> None:
    """Print interchanges as JSON: one value for each file, one to a line."""
    options = reading(
        encoding, keep_line_breaks, limit, severities(ignore, warn, error)
    )
    failed = False
    with inputs_of(files, reread=bool(spec) or jobs > 1) as inputs:
        classes = _classes(inputs, options, package, spec)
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
            failed |= _report(item.name, findings)
    raise typer.Exit(int(failed))


def _json_values(item: Input) -> Iterator[tuple[str, object]]:
    with open(item.path or sys.stdin.fileno(), "rb", closefd=bool(item.path)) as file:
        yield from values_in(file)


def from_json(
    file: File,
    package: Packages = None,
    spec: SpecOptions = None,
    ignore: Ignore = None,
    warn: Warn = None,
    error: Error = None,
) -> None:
    """Turn the output of to-json back into EDIFACT."""
    findings: list[Finding] = []
    severity = severities(ignore, warn, error)
    with inputs_of([file], reread=bool(spec)) as (item,):
        try:
            classes = find_classes(
                package or [],
                spec or [],
                lambda: (
                    kind for _, value in _json_values(item) for kind in types_in(value)
                ),
            )
            write_edifact(
                _json_values(item),
                classes.registry(),
                BinaryOutput(),
                findings.append,
                severity,
            )
        except JsonError as refusal:
            raise JsonError(f"{item.name}: {refusal}") from None
        except typedifact.ValidationError as refusal:
            findings += refusal.findings
    raise typer.Exit(int(_report(item.name, findings)))


def ack(
    file: File,
    reference: Annotated[
        str | None,
        typer.Option(help="The reply's interchange reference; random by default."),
    ] = None,
    package: Packages = None,
    spec: SpecOptions = None,
    encoding: Encoding = None,
    keep_line_breaks: KeepLineBreaks = False,
    limit: LimitOptions = None,
    ignore: Ignore = None,
    warn: Warn = None,
    error: Error = None,
) -> None:
    """Print the CONTRL that answers each interchange in a file."""
    options = reading(
        encoding, keep_line_breaks, limit, severities(ignore, warn, error)
    )
    findings = list[Finding]()
    with inputs_of([file], reread=bool(spec)) as inputs:
        classes = _classes(inputs, options, package, spec)
        try:
            interchanges = typedifact.read(
                inputs[0].source, classes.packages, **options
            )
        except EdifactError as refusal:
            interchanges, findings = [], findings_of(refusal)
    for interchange in interchanges:
        findings += interchange.findings
        try:
            BinaryOutput().write(
                typedifact.acknowledge(interchange, reference=reference).serialize()
            )
        except EdifactError as refusal:
            findings += refusal.findings or [
                Finding("not-answered", "error", str(refusal))
            ]
    raise typer.Exit(int(_report(inputs[0].name, findings)))


def sample(
    message_type: Annotated[
        str, typer.Argument(metavar="TYPE", help="A message type, such as ORDERS.")
    ],
    release: Annotated[
        str, typer.Option(metavar="R", help="Its release, such as D96A.")
    ],
    full: Annotated[
        bool,
        typer.Option(
            "--full", help="Every row of the table, not only the mandatory ones."
        ),
    ] = False,
    package: Packages = None,
    spec: SpecOptions = None,
) -> None:
    """Print a valid interchange with plausible values."""
    name, release = message_type.upper(), release_name(release)
    classes = find_classes(package or [], spec or [], lambda: [name], release)
    known: dict[str, dict[str, str]] = {}
    for found in reversed(classes.packages):
        for identifier, target in identifiers_in(found).items():
            known.setdefault(target.partition(".")[0].upper(), {})[
                identifier.partition(":")[0]
            ] = identifier
    types = known.get(package_name(release).upper())
    cls = classes.registry().find(types[name]) if types and name in types else None
    if cls is None:
        hint = suggestion(name, types) if types else suggestion(release, known)
        having = ", ".join(sorted(other for other in known if name in known[other]))
        raise RequestError(
            f"there is no class for {name} of {release}{hint or '.'} "
            + (f"It is known in {having}. " if having else "")
            + "For another message, add --spec with the release's archive"
        )
    BinaryOutput().write(sample_interchange(sample_message(cls, full)).serialize())
