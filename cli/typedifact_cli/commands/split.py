"""Implements `split`, which writes each message into a file of its own."""

from pathlib import Path
from typing import Annotated

import typer

from typedifact import Finding
from typedifact_gen.reading.splitting import FileSplitter

from ..arguments import options as opt
from ..arguments.classes import classes_for
from ..arguments.inputs import inputs_of
from ..console.findings import report
from ..console.terminal import say


def split(
    files: opt.Files,
    out: Annotated[
        Path,
        typer.Option(
            metavar="DIR", file_okay=False, help="The folder for the new files."
        ),
    ],
    guide: opt.Guides = None,
    package: opt.Packages = None,
    spec: opt.SpecOptions = None,
    any_release: opt.AnyRelease = False,
    encoding: opt.Encoding = None,
    keep_line_breaks: opt.KeepLineBreaks = False,
    limit: opt.LimitOptions = None,
    ignore: opt.Ignore = None,
    warn: opt.Warn = None,
    error: opt.Error = None,
) -> None:
    """Write each message into a file of its own, in its own envelope."""
    severity = opt.severities(ignore, warn, error)
    options = opt.reading(encoding, keep_line_breaks, limit, severity, any_release)
    failed = False
    with inputs_of(files, reread=bool(spec)) as inputs:
        classes = classes_for(files, inputs, options, package, spec, guide)
        splitter = FileSplitter(out, classes, options)
        for item in inputs:
            findings = []
            for result in splitter.split(item):
                if isinstance(result, Finding):
                    findings.append(result)
                else:
                    say(str(result))
            failed |= report(item.name, findings)
    raise typer.Exit(int(failed))
