"""Gives what is made of each accepted message, in flat memory however large its interchange."""

import pickle
from collections.abc import Callable, Iterable, Iterator
from tempfile import SpooledTemporaryFile
from typing import IO, TypeVar

from .._contrl.verdicts import Judge, Verdicts
from .._interchanges.events import InterchangeEvent
from .._messages.message import AnyMessage
from .._syntax.findings import Finding

T = TypeVar("T")

_IN_MEMORY = 1 << 20


def from_accepted(
    events: Iterable[InterchangeEvent], make: Callable[[AnyMessage], T | None]
) -> Iterator[T | Finding]:
    """Yields all findings, and what `make` gives for each message that is accepted.

    Only the end of an interchange shows which those are. Until then the results wait in
    a temporary file, so they must be fit to pickle.
    """
    judge = Judge()
    with SpooledTemporaryFile(_IN_MEMORY) as waiting:
        for event in judge.follow(events):
            if isinstance(event, AnyMessage):
                yield from event.findings
                if (result := make(event)) is not None:
                    pickle.dump((event.findings, judge.group, result), waiting)
            elif isinstance(event, Finding):
                yield event
            elif isinstance(event, Verdicts):
                yield from _released(waiting, event)


def _released(waiting: IO[bytes], verdicts: Verdicts) -> Iterator[T | Finding]:
    """Yields the waiting results of the accepted messages, and empties the file."""
    end = waiting.tell()
    waiting.seek(0)
    while waiting.tell() < end:
        findings, group, result = pickle.load(waiting)
        if not verdicts.reasons(findings, group):
            yield result
    waiting.seek(0)
    waiting.truncate()
    if verdicts.further:
        yield Finding("rejected", "error", verdicts.summary())
