"""Gives what is made of each accepted message, in flat memory however large its interchange."""

import pickle
from collections.abc import Callable, Iterator
from tempfile import SpooledTemporaryFile
from typing import IO, TypeVar

from .._contrl.answer import Answer, rejected_envelopes, syntax_version
from .._interchanges.contents import InterchangeData
from .._interchanges.events import Assembler
from .._interchanges.reading import read_events
from .._messages.message import AnyMessage
from .._messages.registry import Registry
from .._reading.reader import Reader
from .._syntax.findings import Finding, counted, errors_in

T = TypeVar("T")

_IN_MEMORY = 1 << 20


def from_accepted(
    reader: Reader, registry: Registry, make: Callable[[AnyMessage], T | None]
) -> Iterator[T | Finding]:
    """Yields all findings, and what `make` gives for each message that `receive` would accept.

    Only the end of an interchange shows whether its messages are accepted. Until then the
    results wait in a temporary file, so they must be fit to pickle.
    """
    assembler = Assembler(InterchangeData, False, reader.graded_collector)
    with SpooledTemporaryFile(_IN_MEMORY) as waiting:
        count = 0
        for event in read_events(reader, registry):
            if isinstance(event, AnyMessage):
                result = make(event)
                yield from event.findings
                if errors_in(event.findings):
                    _keep_if_needed(event, assembler)
                elif result is not None:
                    pickle.dump(([*map(id, assembler.open)], result), waiting)
                    count += 1
                continue
            if isinstance(event, Finding):
                yield event
            if interchange := assembler.add(event):
                yield from _released(waiting, count, interchange)
                count = 0


def _keep_if_needed(message: AnyMessage, assembler: Assembler[InterchangeData]) -> None:
    """Keeps the faulty messages that decide the verdict on their envelope, and no others."""
    interchange = assembler.open[0]
    envelope = assembler.open[-1]
    assert isinstance(interchange, InterchangeData)
    answer = Answer(interchange, syntax_version(interchange))
    if not envelope._messages or not answer.can_name(message):
        del envelope._messages[1:]
        assembler.add(message)


def _released(
    waiting: IO[bytes], count: int, interchange: InterchangeData
) -> Iterator[T | Finding]:
    """Yields the waiting results whose envelopes are accepted, and empties the file."""
    rejected = rejected_envelopes(interchange)
    left_out = 0
    waiting.seek(0)
    for _ in range(count):
        envelopes, result = pickle.load(waiting)
        if rejected.keys().isdisjoint(envelopes):
            yield result
        else:
            left_out += 1
    waiting.seek(0)
    waiting.truncate()
    if left_out:
        text = f"an error in its envelope rejects {counted(left_out, 'further message')} of interchange {interchange.reference!r}"
        yield Finding("rejected", "error", text)
