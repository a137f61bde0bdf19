"""Implements `to-xml` and `from-xml`, which turn interchanges into XML and back."""

from typing import Annotated

import typer

from typedifact import EdifactError, Finding
from typedifact.tooling.formats import (
    XML_END,
    XML_START,
    XmlOptions,
    xml_message_types,
    xml_to_edifact,
)
from typedifact_gen.classes.lookup import find_classes
from typedifact_gen.inputs import findings_of
from typedifact_gen.reading.as_xml import XmlConverter
from typedifact_gen.reading.parallel import run_over

from ..arguments import options as opt
from ..arguments.classes import TERMINAL, classes_for
from ..arguments.inputs import inputs_of
from ..console.findings import report, report_file
from ..console.terminal import BinaryOutput


def to_xml(
    files: opt.Files,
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
    """Print interchanges as one document in the XML of ISO/TS 20625."""
    severity = opt.severities(ignore, warn, error)
    options = opt.reading(encoding, keep_line_breaks, limit, severity, any_release)
    output = BinaryOutput()

    def emit(text: str) -> None:
        output.write(text.encode())  # UTF-8, whatever the system's encoding

    failed = False
    with inputs_of(files, reread=bool(spec) or jobs > 1) as inputs:
        classes = classes_for(files, inputs, options, package, spec, guide, name)
        converter = XmlConverter(classes, options)
        if jobs > 1 and len(inputs) > 1:
            results = run_over(converter.convert, inputs, jobs)
        else:  # printed as it comes, so that no file's text is held in memory
            results = (("", converter.write(item, emit)) for item in inputs)
        emit(XML_START)
        for text, found in results:
            emit(text)
            failed |= report_file(found)
        emit(XML_END)
    raise typer.Exit(int(failed))


def from_xml(
    file: opt.File,
    package: opt.Packages = None,
    spec: opt.SpecOptions = None,
    any_release: opt.AnyRelease = False,
    encoding: Annotated[
        str | None,
        typer.Option(metavar="CODEC", help="Write in this, whatever UNB declares."),
    ] = None,
    keep_line_breaks: opt.KeepLineBreaks = False,
    limit: opt.LimitOptions = None,
    ignore: opt.Ignore = None,
    warn: opt.Warn = None,
    error: opt.Error = None,
) -> None:
    """Turn the XML of ISO/TS 20625 into EDIFACT."""
    severity = opt.severities(ignore, warn, error)
    checked = opt.reading(encoding, keep_line_breaks, limit, severity)
    options = XmlOptions(checked["limits"], severity, any_release, keep_line_breaks)
    findings: list[Finding] = []
    with inputs_of([file], reread=bool(spec)) as (item,):
        classes = find_classes(
            package or [],
            spec or [],
            lambda: xml_message_types(item.source, options.limits),
            TERMINAL,
        )
        try:
            xml_to_edifact(
                item.source,
                classes.registry(),
                options,
                checked["encoding"],
                BinaryOutput(),
                findings.append,
            )
        except EdifactError as refusal:
            findings += findings_of(refusal)
    raise typer.Exit(int(report(item.name, findings)))
