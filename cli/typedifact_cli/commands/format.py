"""Implements `format`, which changes a file's line breaks."""

import sys
from contextlib import nullcontext
from typing import Annotated

import typer

from typedifact import UnreadableError
from typedifact.tooling.formats import reflow
from typedifact_gen.inputs import findings_of

from ..arguments.inputs import inputs_of
from ..arguments.options import File
from ..arguments.reading import Reading, reading_options
from ..console.findings import report
from ..console.terminal import BinaryOutput, note


@reading_options(without="guide name package spec jobs any_release ignore warn error")
def format(
    reading: Reading,
    file: File,
    one_line: Annotated[
        bool, typer.Option("--one-line", help="Put no line break after any segment.")
    ] = False,
) -> None:
    """Print a file with one segment to a line, changing nothing else."""
    output = BinaryOutput()
    with (
        inputs_of([file], reread=False) as (item,),
        item.path.open("rb") if item.path else nullcontext(sys.stdin.buffer) as source,
    ):
        try:
            for data in reflow(
                source,
                one_line=one_line,
                encoding=reading.options["encoding"],
                keep_line_breaks=reading.keep_line_breaks,
                limits=reading.options["limits"],
                notify=note,
            ):
                output.write(data)
        except UnreadableError as refusal:
            report(item.name, findings_of(refusal))
            raise typer.Exit(1) from None
    if one_line and sys.stdout.isatty():
        output.write(b"\n")  # or the prompt would stand behind the last segment
