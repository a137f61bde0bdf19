"""Cuts a source into single messages, each as it came and in an envelope of its own."""

import io
from collections.abc import Iterator

from .._interchanges.contents import Container, FunctionalGroup
from .._interchanges.envelope_writer import EnvelopeWriter
from .._interchanges.events import ContainerEnd, ContainerStart
from .._messages.registry import Registry
from .._public.interchange import Interchange
from .._reading.reader import Reader
from .._reading.rejection import Rejection
from .._syntax.errors import EdifactError
from .._syntax.findings import Finding
from .._syntax.raw import BinaryObject
from .originals import OriginalMessage, Unreadable, read_with_originals


def split(reader: Reader, registry: Registry) -> Iterator[bytes | Finding]:
    """Yields a file's content for each message, binary object and faulty stray text, and all findings."""
    envelopes: list[Container] = []
    for event in read_with_originals(reader, registry):
        if isinstance(event, ContainerStart):
            envelopes.append(event.envelope)
        elif isinstance(event, ContainerEnd):
            envelopes.pop()
        elif isinstance(event, Finding):
            yield event
        elif isinstance(event, OriginalMessage):
            yield from event.message.findings
            yield from _in_envelope(event.original, envelopes)
        elif isinstance(event, BinaryObject):
            yield from _in_envelope(event, envelopes)
        elif isinstance(event, Rejection):
            yield event.original
        elif isinstance(event, Unreadable):
            yield from event.rest.findings
            if event.rest.original:
                yield event.rest.original


def _in_envelope(
    content: bytes | BinaryObject, envelopes: list[Container]
) -> Iterator[bytes | Finding]:
    """Yields a content under copies of the headers that it came under, or else why that fails."""
    interchange, *groups = envelopes
    assert isinstance(interchange, Interchange)
    file = io.BytesIO()
    try:
        writer = EnvelopeWriter(interchange.with_messages([]), file, strict=False)
        writer.begin()
        for group in groups:
            assert isinstance(group, FunctionalGroup)
            writer.begin_group(group)
        if isinstance(content, bytes):
            writer.copy_message(content)
        else:
            writer.content(content)
        for _ in envelopes:
            writer.end()
    except EdifactError as error:
        yield Finding(
            "bad-character", "error", f"its envelope cannot be copied: {error}"
        )
        yield content if isinstance(content, bytes) else content.data
    else:
        yield file.getvalue()
