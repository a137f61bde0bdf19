"""Implements `explain`, which says what a partner's CONTRL accepts and rejects."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

import typedifact
from typedifact import EdifactError, UsageError, Verdict
from typedifact.tooling import errors_in, quote
from typedifact_gen.inputs import findings_of
from typedifact_gen.model.errors import RequestError

from ..arguments.inputs import inputs_of
from ..arguments.reading import Reading, reading_options
from ..console.findings import print_finding, report
from ..console.terminal import say


@reading_options(without="guide name package spec jobs any_release error")
def explain(
    reading: Reading,
    contrl: Annotated[
        Path,
        typer.Argument(
            metavar="CONTRL",
            help="The CONTRL that a partner sent, or - for standard input.",
            allow_dash=True,
            dir_okay=False,
        ),
    ],
    sent: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="The file that it answers, in which to show each error.",
            exists=True,
            dir_okay=False,
        ),
    ] = None,
) -> None:
    """Say what a partner's CONTRL accepts, and what it rejects and why."""
    with inputs_of([contrl], reread=False) as (item,):
        try:
            verdicts = typedifact.explain(
                item.source,
                sent,
                encoding=reading.options["encoding"],
                keep_line_breaks=reading.keep_line_breaks,
                limits=reading.options["limits"],
                severity=reading.options["severity"],
            )
        except UsageError as refusal:
            raise RequestError(f"{item.name}: {refusal}") from None
        except EdifactError as refusal:
            report(item.name, findings_of(refusal))
            raise typer.Exit(1) from None
    names = Counter((v.interchange, v.group, v.message) for v in verdicts)
    printed = set()  # the messages of a rejected envelope share its findings
    for verdict in verdicts:
        for finding in verdict.findings:
            if id(finding) not in printed:
                printed.add(id(finding))
                print_finding(str(sent or item.name), finding)
        is_shared = names[verdict.interchange, verdict.group, verdict.message] > 1
        say((_summary(verdict, is_shared), "bold"))
    raise typer.Exit(int(any(errors_in(verdict.findings) for verdict in verdicts)))


def _summary(verdict: Verdict, with_identifier: bool) -> str:
    """Returns a line such as `interchange '7', message '1': rejected`."""
    names = {
        "interchange": verdict.interchange,
        "group": verdict.group,
        "message": verdict.message,
    }
    subject = ", ".join(
        f"{noun} {quote(name)}" for noun, name in names.items() if name is not None
    )
    if with_identifier and verdict.identifier:
        subject += f" ({verdict.identifier})"
    if verdict.accepted:
        return f"{subject}: accepted"
    return (
        f"{subject}: {'rejected' if verdict.findings else 'received, with no verdict'}"
    )
