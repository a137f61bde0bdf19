"""Reads a source as interchange events, each message with the bytes that it came as."""

import os
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from typing import NamedTuple

from .._interchanges.events import ContainerEnd, ContainerStart, InterchangeEvent
from .._interchanges.reading import read_events
from .._messages.message import AnyMessage
from .._messages.registry import Registry
from .._public.interchange import Interchange
from .._reading.reader import Reader
from .._reading.rejection import Rejection
from .._scanning.events import OtherText
from .._scanning.recording import Recording, Span
from .._syntax.errors import LimitError, UnreadableError, file_error
from .._syntax.findings import Finding
from .._syntax.raw import RawSegment


class OriginalMessage(NamedTuple):
    """Holds a message with its bytes as they came."""

    message: AnyMessage
    original: bytes


class Unreadable(NamedTuple):
    """Ends the events of a source whose rest cannot be read."""

    rest: Rejection


OriginalEvent = InterchangeEvent | OriginalMessage | Rejection | Unreadable
"""A `Rejection` here holds faulty text that stands outside every message."""


def read_with_originals(
    reader: Reader, registry: Registry, *, ends_at_trailer: bool = False
) -> Iterator[OriginalEvent]:
    """Yields the events of `read_events`, with an `OriginalMessage` for each message.

    Only a limit and a file that cannot be read raise.
    """
    recording = Recording()
    with ExitStack() as stack:
        source = reader.source
        if isinstance(source, os.PathLike):
            try:  # it must stay open for the rest, if scanning gives up
                source = stack.enter_context(open(source, "rb"))
            except OSError as error:
                raise file_error(error) from error
        reader = replace(reader, source=source, recording=recording)
        originals = _Originals(recording)
        try:
            for event in read_events(
                reader, registry, Interchange, ends_at_trailer=ends_at_trailer
            ):
                yield from originals.events(event)
        except LimitError:
            raise
        except UnreadableError as error:
            yield from originals.strays()
            rest = recording.rest(originals.used, reader.limits.message_size)
            yield Unreadable(Rejection(None, None, error.findings, rest))
        else:
            yield from originals.strays()


class _Originals:
    """Takes the bytes of each message and of each run of stray segments from a recording."""

    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self.used = 0
        """The offset up to which the source is accounted for."""
        self._errors: list[Finding] = []
        """The errors that came since the last message or envelope."""
        self._strays: Span | None = None

    def events(self, event: InterchangeEvent) -> Iterator[OriginalEvent]:
        latest = self._recording.latest
        if isinstance(event, Finding):
            if event.severity == "error":
                self._errors.append(event)
            if isinstance(latest, OtherText) and latest.source.offset == event.offset:
                self._add_stray(self._recording.span_of(latest))
        elif isinstance(event, RawSegment) and latest:
            self._add_stray(self._recording.span_of(latest))
        # An interchange may start between an error and the segment that it is about.
        elif self._strays or not isinstance(event, ContainerStart):
            yield from self.strays()
        if isinstance(event, AnyMessage) and latest:
            span = self._recording.span_of(latest)
            yield OriginalMessage(event, self._recording.bytes_of(span))
            self._use(span.end)
            return
        if isinstance(event, ContainerEnd) and isinstance(event.envelope, Interchange):
            self._use(self._recording.interchange_end)
        yield event

    def _add_stray(self, span: Span) -> None:
        self._strays = (self._strays or span)._replace(end=span.end)

    def strays(self) -> Iterator[Rejection]:
        """Yields the text outside every message that has just ended, if it has an error."""
        span = self._strays
        errors = [
            f
            for f in self._errors
            if span and span.start <= (f.offset or 0) <= span.end
        ]
        self._strays = None
        self._errors = []
        if span and errors:
            yield Rejection(None, None, errors, self._recording.bytes_of(span))
            self._use(span.end)

    def _use(self, end: int) -> None:
        self.used = max(self.used, end)
        self._recording.forget(self.used)
