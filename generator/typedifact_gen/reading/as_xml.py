"""Converts an interchange file to XML."""

from collections.abc import Callable
from dataclasses import dataclass

from typedifact.tooling import Reader, noting_rejections, read_events
from typedifact.tooling.formats import xml_texts

from ..classes.lookup import Classes
from ..inputs import Input, ReadOptions
from .file_report import FileReport

_INDENT = 2


@dataclass(frozen=True)
class XmlConverter:
    """Converts files with one set of options. It can be sent to a worker process."""

    classes: Classes
    options: ReadOptions

    def write(self, item: Input, emit: Callable[[str], object]) -> FileReport:
        """Passes each message to `emit` as soon as it is ready, and returns what was found."""
        report = FileReport(item.name)
        reader = Reader(item.source, **self.options)
        events = read_events(reader, self.classes.registry(item))
        events = noting_rejections(events, report.rejections.append)
        with report.catching():
            for text in xml_texts(
                events, _INDENT, reader.policy, report.findings.append
            ):
                emit(text)
        return report

    def convert(self, item: Input) -> tuple[str, FileReport]:
        """Returns the whole text and what was found, for a worker that must not print."""
        texts: list[str] = []
        report = self.write(item, texts.append)
        return "".join(texts), report
