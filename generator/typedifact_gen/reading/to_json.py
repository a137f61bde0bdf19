"""Converts an interchange file to JSON text."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from typedifact import EdifactError, Finding, iter_segments
from typedifact.tooling import (
    Reader,
    json_document,
    json_records,
    json_text,
    read_events,
    segment_to_json,
)

from ..classes.lookup import Classes
from ..inputs import Input, ReadOptions, findings_of
from .guided import objects_in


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

    def write(self, item: Input, emit: Callable[[str], object]) -> list[Finding]:
        """Passes each line to `emit` as soon as it is ready, and returns the findings."""
        findings: list[Finding] = []
        try:
            for text in self._texts(item, findings):
                emit(text + "\n")
        except EdifactError as error:
            findings += findings_of(error)
        return findings

    def convert(self, item: Input) -> tuple[str, list[Finding]]:
        """Returns the whole text and the findings, for a worker that must not print."""
        lines: list[str] = []
        findings = self.write(item, lines.append)
        return "".join(lines), findings

    def _texts(self, item: Input, findings: list[Finding]) -> Iterator[str]:
        """Yields the text of each JSON value, and adds to `findings` on the way."""
        if self.raw:
            segments = self._segments(item, findings)
            yield from map(json_text, segments if self.lines else [list(segments)])
        elif self.classes.has_guides:
            for found in objects_in(item, self.classes, self.options, findings.append):
                yield json_text(found.to_dict())
        else:
            reader = Reader(item.source, **self.options)
            events = read_events(reader, self.classes.registry(item))
            records = json_records(events, findings)
            if self.lines:
                yield from map(json_text, records)
            else:
                yield json_text(json_document(records), self.indent)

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
