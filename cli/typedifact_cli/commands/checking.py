"""The commands that check interchanges: validate, show and ack."""

from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from itertools import repeat
from typing import Annotated

import typer

import typedifact
from typedifact import EdifactError, Finding
from typedifact.tooling import (
    Reader,
    json_text,
    read_all,
    references_from,
)
from typedifact_gen.classes.lookup import Classes, classes_for
from typedifact_gen.reading.validation import Report, Totals, check_file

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
from ..console.findings import findings_of, folded, print_finding, report
from ..console.terminal import BinaryOutput, progress_bar, say
from ..tree.printing import Tree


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
    name: ClassName = None,
    package: Packages = None,
    spec: SpecOptions = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object.")
    ] = False,
    jobs: Jobs = 1,
    any_release: AnyRelease = False,
    encoding: Encoding = None,
    keep_line_breaks: KeepLineBreaks = False,
    limit: LimitOptions = None,
    ignore: Ignore = None,
    warn: Warn = None,
    error: Error = None,
) -> None:
    """Check interchanges, and say where and why they are wrong."""
    options = reading(
        encoding, keep_line_breaks, limit, severities(ignore, warn, error), any_release
    )
    # A message that nothing checked must not pass.
    options["severity"].setdefault("unknown-message", "error")
    totals, reports = Totals(), []
    with inputs_of(files, reread=bool(spec) or jobs > 1) as inputs:
        for checked in _reports(
            inputs,
            classes_for(files, inputs, options, package, spec, guide, name),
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
                        "findings": [asdict(f) for f in checked.findings],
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
    name: ClassName = None,
    package: Packages = None,
    spec: SpecOptions = None,
    any_release: Annotated[
        bool,
        typer.Option(
            "--any-release",
            help="Always on: the nearest release stands in for a missing one.",
        ),
    ] = True,
    encoding: Encoding = None,
    keep_line_breaks: KeepLineBreaks = False,
    limit: LimitOptions = None,
    ignore: Ignore = None,
    warn: Warn = None,
    error: Error = None,
) -> None:
    """Print a file as a tree, with names, the meanings of codes, and findings."""
    options = reading(
        encoding, keep_line_breaks, limit, severities(ignore, warn, error), any_release
    )
    tree = Tree(paths)
    with inputs_of([file], reread=bool(spec)) as inputs:
        registry = classes_for(
            [file], inputs, options, package, spec, guide, name
        ).registry(inputs[0])
        try:
            tree.show(Reader(inputs[0].source, thorough=True, **options), registry)
        except EdifactError as refusal:
            tree.has_errors = report(inputs[0].name, findings_of(refusal))
    raise typer.Exit(int(tree.has_errors))


def ack(
    file: File,
    reference: Annotated[
        str | None,
        typer.Option(
            help="The first reply's interchange reference, from which further replies count on; random by default."
        ),
    ] = None,
    guide: Guides = None,
    name: ClassName = None,
    package: Packages = None,
    spec: SpecOptions = None,
    any_release: AnyRelease = False,
    encoding: Encoding = None,
    keep_line_breaks: KeepLineBreaks = False,
    limit: LimitOptions = None,
    ignore: Ignore = None,
    warn: Warn = None,
    error: Error = None,
) -> None:
    """Print the CONTRL that answers each interchange in a file."""
    options = reading(
        encoding, keep_line_breaks, limit, severities(ignore, warn, error), any_release
    )
    findings = list[Finding]()
    with inputs_of([file], reread=bool(spec)) as inputs:
        classes = classes_for([file], inputs, options, package, spec, guide, name)
        try:
            interchanges = read_all(
                Reader(inputs[0].source, **options), classes.registry(inputs[0])
            )
        except EdifactError as refusal:
            interchanges, findings = [], findings_of(refusal)
    references = references_from(reference) if reference else repeat(reference)
    reference = next(references)
    for interchange in interchanges:
        findings += interchange.findings
        try:
            BinaryOutput().write(
                typedifact.acknowledge(interchange, reference=reference).serialize()
            )
            reference = next(references)
        except EdifactError as refusal:
            findings += refusal.findings or [
                Finding("not-answered", "error", str(refusal))
            ]
    raise typer.Exit(int(report(inputs[0].name, findings)))
