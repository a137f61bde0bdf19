"""Implements the commands that check interchanges: `validate`, `show` and `ack`."""

from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from typing import Annotated

import typer

from typedifact import EdifactError, Finding, UsageError
from typedifact.tooling import Reader
from typedifact_gen.classes.lookup import Classes
from typedifact_gen.inputs import SILENT, Input, ReadOptions, findings_of
from typedifact_gen.model.errors import RequestError
from typedifact_gen.reading.file_report import FileReport
from typedifact_gen.reading.parallel import run_over
from typedifact_gen.reading.validation import Totals, check_file

from ..arguments import options as opt
from ..arguments.reading import Reading, reading_options
from ..console.findings import folded, print_finding, print_notes, print_totals, report
from ..console.terminal import BinaryOutput, progress_bar, say


def _reports(
    inputs: list[Input], classes: Classes, options: ReadOptions, jobs: int, fold: bool
) -> Iterator[FileReport]:
    """Yields the report of each file, under a progress bar if the input is large."""
    total = sum(item.size for item in inputs)
    is_large = total > 2**20
    done = 0
    has_bar = is_large or len(inputs) > 100
    with (progress_bar if has_bar else SILENT.progress_bar)("Validating") as progress:
        job = partial(check_file, classes=classes, options=options, fold=fold)
        if is_large and (jobs == 1 or len(inputs) == 1):  # a worker cannot move the bar
            job = partial(job, progress=lambda read: progress(done + read, total))
        for item, checked in zip(inputs, run_over(job, inputs, jobs), strict=True):
            done += item.size
            if checked.findings:
                progress(total, total)  # hides the bar while they are printed
            yield checked
            if has_bar:
                progress(done, total)


@reading_options()
def validate(
    reading: Reading,
    files: opt.Files,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object.")
    ] = False,
) -> None:
    """Check interchanges, and say where and why they are wrong."""
    # A message that nothing checked must not pass.
    reading.options["severity"].setdefault("unknown-message", "error")
    totals = Totals()
    reports = []
    with reading.open(files) as (inputs, classes):
        for checked in _reports(
            inputs, classes, reading.options, reading.jobs, fold=not as_json
        ):
            totals.add(checked)
            if as_json:
                entry = {"file": checked.name, "messages": checked.messages}
                reports.append(entry | {"findings": [*map(asdict, checked.findings)]})
            else:
                for finding, times in folded(checked.findings, checked.repeats):
                    print_finding(checked.name, finding, times)
            print_notes(checked)
    if as_json:
        from typedifact.tooling.formats import json_text

        result = {"format_version": 1, "files": reports, "summary": asdict(totals)}
        say(json_text(result))
    else:
        print_totals(totals)
    raise typer.Exit(totals.errors > 0)


@reading_options(without="jobs")
def show(
    reading: Reading,
    file: opt.File,
    paths: Annotated[
        bool,
        typer.Option("--paths", help="Add the Python attribute path of everything."),
    ] = False,
    any_release: Annotated[
        bool,
        typer.Option(
            "--any-release",
            help="Always on: the nearest release stands in for a missing one.",
        ),
    ] = True,
) -> None:
    """Print a file as a tree, with names, the meanings of codes, and findings."""
    from ..tree.printing import Tree

    tree = Tree(paths)
    with reading.open([file]) as ((item,), classes):
        registry = classes.registry(item)
        try:
            tree.show(Reader(item.source, thorough=True, **reading.options), registry)
        except EdifactError as refusal:
            tree.has_errors = report(item.name, findings_of(refusal))
    raise typer.Exit(int(tree.has_errors))


@reading_options(without="jobs")
def ack(
    reading: Reading,
    file: opt.File,
    reference: Annotated[
        str | None,
        typer.Option(
            help="The first reply's interchange reference, from which further replies count on; random by default."
        ),
    ] = None,
    each_message: Annotated[
        bool, typer.Option("--each-message", help="List the accepted messages too.")
    ] = False,
    receipt: Annotated[
        bool,
        typer.Option(
            "--receipt", help="Say only that it has arrived, with no verdict."
        ),
    ] = False,
    identifier: Annotated[
        str | None,
        typer.Option(
            metavar="IDENTIFIER", help="A market's own, such as CONTRL:D:3:UN:2.0b."
        ),
    ] = None,
) -> None:
    """Print the CONTRL that answers each interchange in a file."""
    from typedifact import acknowledge
    from typedifact.tooling.receiving import checked_options
    from typedifact_gen.reading.replies import replies_to

    try:
        answer = partial(
            acknowledge, **checked_options(each_message, receipt, identifier)._asdict()
        )
    except UsageError as refusal:
        raise RequestError(str(refusal)) from None
    findings: list[Finding] = []
    with reading.open([file]) as ((item,), classes):
        for reply in replies_to(
            item, classes, reading.options, answer, reference, findings
        ):
            BinaryOutput().write(reply)
    raise typer.Exit(int(report(item.name, findings)))
