"""Converts an interchange file to XML, and finds the message types in a file of XML."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from typedifact import EdifactError, Finding, Limits
from typedifact.tooling import (
    MessageIdentifier,
    Reader,
    identifier_in,
    read_events,
    top_elements,
    xml_texts,
)

from ..classes.lookup import Classes
from ..inputs import Input, ReadOptions, findings_of

_INDENT = 2


@dataclass(frozen=True)
class XmlConverter:
    """Converts files with one set of options. It can be sent to a worker process."""

    classes: Classes
    options: ReadOptions

    def write(self, item: Input, emit: Callable[[str], object]) -> list[Finding]:
        """Passes each message to `emit` as soon as it is ready, and returns the findings."""
        findings: list[Finding] = []
        reader = Reader(item.source, **self.options)
        events = read_events(reader, self.classes.registry(item))
        try:
            for text in xml_texts(events, _INDENT, reader.policy, findings.append):
                emit(text)
        except EdifactError as error:
            findings += findings_of(error)
        return findings

    def convert(self, item: Input) -> tuple[str, list[Finding]]:
        """Returns the whole text and the findings, for a worker that must not print."""
        texts: list[str] = []
        findings = self.write(item, texts.append)
        return "".join(texts), findings


def xml_message_types(item: Input, limits: Limits) -> Iterator[str]:
    with suppress(EdifactError):  # the command's own reading reports it
        for element in top_elements(item.source, limits):
            if element.name.startswith("M_"):
                yield MessageIdentifier.parse(identifier_in(element)).type
