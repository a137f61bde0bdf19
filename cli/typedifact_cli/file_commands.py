"""The commands that work on interchanges."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import typedifact
from typedifact import EdifactError, Finding, GuideMessage, JsonError
from typedifact.tooling import (
    Policy,
    Reader,
    Written,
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
from .findings import findings_of, folded, print_finding, report, with_cli_advice
from .guide_samples import guided_sample
from .guided import named, object_from, objects_in
from .inputs import Input, inputs_of, message_types, run_over
from .options import (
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
from .samples import sample_interchange, sample_message
from .terminal import BinaryOutput, progress_bar, say
from .tree import Tree
from .validation import Report, Totals, check_file


def _classes(
    inputs: list[Input],
    options: Reading,
    packages: list[str] | None,
    specs: list[Path] | None,
    guides: list[Path] | None,
) -> Classes:
    return find_classes(
        packages or [],
        specs or [],
        lambda: message_types(inputs, options),
        guides=guides,
    )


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
        for item, checked in zip(inputs, run_over(job, inputs, jobs), strict=True):
            done += item.size
            if checked.findings:
                progress(total, total)  # the bar steps aside for them
            yield checked
            if tell or len(inputs) > 100:
                progress(done, total)


def validate(
    files: Files,
    guide: Guides = None,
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
        for checked in _reports(
            inputs,
            _classes(inputs, options, package, spec, guide),
            options,
            jobs,
            not as_json,
        ):
            totals.add(checked)
            if as_json:
                reports.append(
                    {
                        "file": checked.name,
                        "messages": checked.messages,
                        "findings": [
                            asdict(with_cli_advice(f)) for f in checked.findings
                        ],
                    }
                )
            else:
                for finding, times in folded(checked.findings, checked.repeats):
                    print_finding(checked.name, finding, times)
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
    guide: Guides = None,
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
        registry = _classes(inputs, options, package, spec, guide).registry()
        try:
            tree.show(Reader(inputs[0].source, thorough=True, **options), registry)
        except EdifactError as refusal:
            tree.has_errors = report(inputs[0].name, findings_of(refusal))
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
        classes = _classes(inputs, options, package, spec, guide)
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
            )
            if guide:
                _write_guided(
                    item,
                    named(classes.guide_classes(), name),
                    release,
                    Policy(severity),
                )
            else:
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
    raise typer.Exit(int(report(item.name, findings)))


def ack(
    file: File,
    reference: Annotated[
        str | None,
        typer.Option(help="The reply's interchange reference; random by default."),
    ] = None,
    guide: Guides = None,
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
        classes = _classes(inputs, options, package, spec, guide)
        try:
            interchanges = typedifact.read(
                inputs[0].source,
                classes.packages,
                guides=classes.guide_classes(),
                **options,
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
    raise typer.Exit(int(report(inputs[0].name, findings)))


def sample(
    message_type: Annotated[
        str, typer.Argument(metavar="TYPE", help="A message type, such as ORDERS.")
    ],
    release: Annotated[
        str | None,
        typer.Option(
            metavar="R",
            help="Its release, such as D96A; with --guide, by default its first.",
        ),
    ] = None,
    full: Annotated[
        bool,
        typer.Option(
            "--full", help="Every row of the table, not only the mandatory ones."
        ),
    ] = False,
    guide: Guides = None,
    package: Packages = None,
    spec: SpecOptions = None,
) -> None:
    """Print a valid interchange with plausible values."""
    if guide:
        guides = find_classes(
            package or [], spec or [], list, guides=guide
        ).guide_classes()
        BinaryOutput().write(
            sample_interchange(
                guided_sample(guides, message_type, release, full)
            ).serialize()
        )
        return
    if release is None:
        raise RequestError("give --release, such as --release D96A, or --guide")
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
