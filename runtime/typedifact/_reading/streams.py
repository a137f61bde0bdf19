"""Messages one after another, with no interchange to hold them."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Protocol, TypeVar

from .._model.garbage_collection import CollectorPause
from .._scanning.source import is_live
from .._scanning.unparsed import Event, Frame, Service
from .._syntax.errors import UnreadableError, ValidationError, refuse_to_read
from .._syntax.findings import Finding, errors_in, quote
from .envelope import Header
from .reader import Reader


class HasFindings(Protocol):
    @property
    def findings(self) -> list[Finding]: ...


T = TypeVar("T", bound=HasFindings)
_SMALL = 20_000  # segments


def messages(
    reader: Reader,
    wanted: Callable[[Frame], bool],
    make: Callable[[Frame], T],
    eager: bool = True,
) -> Iterator[T]:
    """The wanted messages. The envelope's findings go to the nearest one.

    Unless strict and `eager`, a message waits until the next one starts, so that it
    can take the findings of a trailer. From a live source it waits no longer than UNZ.
    """
    tally, waiting = reader.tally(), None
    is_impatient, gone = eager and is_live(reader.source), None
    # The collector runs when allocations outnumber releases. Letting go of an old message
    # just after building a new one keeps the two level, so it need not run at all.
    recent: deque[T | None] = deque(maxlen=2)
    for piece in _with_refusal(reader.events_with_headers()):
        if isinstance(piece, UnreadableError):
            if waiting is not None:
                yield waiting
            raise piece
        if isinstance(piece, Finding):
            tally.add(piece)
            if reader.strict and tally.overflowing:
                refuse_to_read(tally.result())
        if waiting is not None and is_impatient and _ends_interchange(piece):
            waiting.findings.extend(tally.result())
            tally, gone, waiting = reader.tally(), waiting, None
            yield gone
        if not isinstance(piece, Frame):
            continue
        if not wanted(piece):
            piece.take_runs()
            for finding in piece.findings.kept if piece.done else ():
                if finding.code == "truncated":
                    tally.add(finding)
            continue
        if waiting is not None:
            yield waiting
            waiting = None
        piece.enforce(reader.limits)
        if piece.done:
            with CollectorPause():
                waiting = make(piece)
                recent.append(waiting if piece.count < _SMALL else None)
            if tally.kept or tally.has_errors:
                waiting.findings[:0], tally = tally.result(), reader.tally()
            if reader.strict and eager:
                if piece.findings.has_errors or waiting.findings:
                    refuse_to_read(waiting.findings)
                yield waiting
                waiting = None
    if waiting is not None:
        waiting.findings.extend(tally.result())
        yield waiting
    elif reader.strict:
        refuse_to_read(tally.result())
    elif gone is not None:
        gone.findings.extend(tally.result())
    elif errors := errors_in(tally.result()):
        raise ValidationError(
            f"no message was found to carry these errors: {errors[0]}", errors
        )


def _ends_interchange(piece: object) -> bool:
    return isinstance(piece, Service) and piece.tag in ("UNZ", "UIZ")


def _with_refusal(
    pieces: Iterator[Event | Header],
) -> Iterator[Event | Header | UnreadableError]:
    try:
        yield from pieces
    except UnreadableError as error:
        yield error


def is_of_type(frame: Frame, kind: str) -> bool:
    return frame.identifier.partition(":")[0] == kind


def not_the_message(text: str, frame: Frame | None = None) -> ValidationError:
    _, line, offset = (
        frame.start.block.locate(frame.start.position) if frame else ("", None, None)
    )
    finding = Finding(
        "wrong-message", "error", text, line, offset, frame.reference if frame else None
    )
    return ValidationError(str(finding), [finding])


def only_message(kind: str) -> Callable[[Frame], bool]:
    """A filter on frames that refuses all but one message, of the right type."""
    seen: list[Frame] = []

    def check(frame: Frame) -> bool:
        if seen and frame is not seen[0]:
            raise not_the_message(
                "the source has several messages; use iter_messages or read", frame
            )
        if not is_of_type(frame, kind):
            raise not_the_message(
                f"the message is {quote(frame.identifier)}, not {kind}", frame
            )
        seen[:] = [frame]
        return True

    return check


def only_one(reader: Reader, kind: str, make: Callable[[Frame], T]) -> T:
    found = list(messages(reader, only_message(kind), make, eager=False))
    if not found:
        raise not_the_message("the source has no message")
    if reader.strict:
        refuse_to_read(found[0].findings)
    return found[0]
