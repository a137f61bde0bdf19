"""Converts an interchange file to JSON or XML."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from typedifact import Finding, Message, RawMessage, iter_segments
from typedifact.tooling import Reader, noting_rejections, read_events
from typedifact.tooling.formats import (
    json_document,
    json_records,
    json_text,
    segment_to_json,
    xml_texts,
)

from ..classes.lookup import Classes
from ..inputs import Input, ReadOptions
from .file_report import FileReport
from .guided import GuidedFile

_XML_INDENT = 2


@dataclass(frozen=True)
class JsonConverter:
    """Converts files with one set of options. It can be sent to a worker process."""

    classes: Classes
    options: ReadOptions
    raw: bool
    """Whether to give untyped segments."""
    lines: bool
    """Whether to give each record or segment a line, rather than each file."""
    indent: int | None

    def write(self, item: Input, emit: Callable[[str], object]) -> FileReport:
        """Passes each line to `emit` as soon as it is ready, and returns what was found."""
        report = FileReport(item.name)
        with report.catching():
            for text in self._texts(item, report):
                emit(text + "\n")
        return report

    def _texts(self, item: Input, report: FileReport) -> Iterator[str]:
        """Yields the text of each JSON value, and adds to `report` on the way."""
        if self.raw:
            segments = self._segments(item, report.findings)
            yield from map(json_text, segments if self.lines else [list(segments)])
        elif self.classes.has_guides:
            yield from map(json_text, self._objects(item, report))
        else:
            reader = Reader(item.source, **self.options)
            events = read_events(reader, self.classes.registry(item))
            events = noting_rejections(events, report.rejections.append)
            records = json_records(events, report.findings)
            if self.lines:
                yield from map(json_text, records)
            else:
                yield json_text(json_document(records), self.indent)

    def _objects(self, item: Input, report: FileReport) -> Iterator[object]:
        """Yields each message whose fields can have their types, even if it is rejected."""
        file = GuidedFile(item, self.classes, self.options, report)
        for event in noting_rejections(file.events(), report.rejections.append):
            if isinstance(event, Finding):
                report.findings.append(event)
            elif isinstance(event, Message | RawMessage):
                report.findings += event.findings
                if found := file.object_of(event):
                    yield found.to_dict()

    def _segments(self, item: Input, findings: list[Finding]) -> Iterator[object]:
        for segment in iter_segments(
            item.source,
            strict=False,
            encoding=self.options["encoding"],
            keep_line_breaks=self.options["keep_line_breaks"],
            limits=self.options["limits"],
            severity=self.options["severity"],
        ):
            findings.extend(segment.findings)
            yield segment_to_json(segment)


def write_xml(
    item: Input, emit: Callable[[str], object], classes: Classes, options: ReadOptions
) -> FileReport:
    """Passes each message to `emit` as soon as it is ready, and returns what was found."""
    report = FileReport(item.name)
    reader = Reader(item.source, **options)
    events = read_events(reader, classes.registry(item))
    events = noting_rejections(events, report.rejections.append)
    with report.catching():
        for text in xml_texts(
            events, _XML_INDENT, reader.policy, report.findings.append
        ):
            emit(text)
    return report
