"""Implements `split`, which writes each message into a file of its own."""

from pathlib import Path
from typing import Annotated

import typer

from typedifact import Finding
from typedifact_gen.reading.splitting import FileSplitter

from ..arguments import options as opt
from ..arguments.reading import Reading, reading_options
from ..console.findings import report
from ..console.terminal import say


@reading_options(without="name jobs")
def split(
    reading: Reading,
    files: opt.Files,
    out: Annotated[
        Path,
        typer.Option(
            metavar="DIR", file_okay=False, help="The folder for the new files."
        ),
    ],
) -> None:
    """Write each message into a file of its own, in its own envelope."""
    failed = False
    with reading.open(files) as (inputs, classes):
        splitter = FileSplitter(out, classes, reading.options)
        for item in inputs:
            findings = []
            for result in splitter.split(item):
                if isinstance(result, Finding):
                    findings.append(result)
                else:
                    say(str(result))
            failed |= report(item.name, findings)
    raise typer.Exit(int(failed))
