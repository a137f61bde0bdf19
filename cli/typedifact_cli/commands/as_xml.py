"""Implements `to-xml` and `from-xml`, which turn interchanges into XML and back."""

from functools import partial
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
from typedifact_gen.inputs import findings_of
from typedifact_gen.reading.converting import write_xml
from typedifact_gen.reading.parallel import convert_all

from ..arguments import options as opt
from ..arguments.inputs import inputs_of
from ..arguments.reading import Reading, reading_options
from ..console.findings import report, report_file
from ..console.terminal import BinaryOutput


@reading_options()
def to_xml(reading: Reading, files: opt.Files) -> None:
    """Print interchanges as one document in the XML of ISO/TS 20625."""
    output = BinaryOutput()

    def emit(text: str) -> None:
        output.write(text.encode())  # UTF-8, whatever the system's encoding

    failed = False
    with reading.open(files) as (inputs, classes):
        write = partial(write_xml, classes=classes, options=reading.options)
        emit(XML_START)
        for found in convert_all(write, inputs, reading.jobs, emit):
            failed |= report_file(found)
        emit(XML_END)
    raise typer.Exit(int(failed))


@reading_options(without="guide name jobs")
def from_xml(
    reading: Reading,
    file: opt.File,
    encoding: Annotated[
        str | None,
        typer.Option(metavar="CODEC", help="Write in this, whatever UNB declares."),
    ] = None,
) -> None:
    """Turn the XML of ISO/TS 20625 into EDIFACT."""
    limits, severity = reading.options["limits"], reading.options["severity"]
    options = XmlOptions(
        limits, severity, reading.any_release, reading.keep_line_breaks
    )
    findings: list[Finding] = []
    with inputs_of([file], reread=bool(reading.spec)) as (item,):
        classes = reading.classes(lambda: xml_message_types(item.source, limits))
        try:
            xml_to_edifact(
                item.source,
                classes.registry(),
                options,
                reading.options["encoding"],
                BinaryOutput(),
                findings.append,
            )
        except EdifactError as refusal:
            findings += findings_of(refusal)
    raise typer.Exit(int(report(item.name, findings)))
