"""Messages one after another, with no interchange to hold them."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Protocol, TypeVar

from .._model.garbage_collection import GcPause
from .._scanning.source import is_live
from .._scanning.unparsed import EnvelopeEvent, ServiceSegment, UnparsedMessage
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
    wanted: Callable[[UnparsedMessage], bool],
    make: Callable[[UnparsedMessage], T],
    eager: bool = True,
) -> Iterator[T]:
    """The wanted messages. The envelope's findings go to the nearest one.

    Unless strict and `eager`, a message waits until the next one starts, so that it
    can take the findings of a trailer. From a live source it waits no longer than UNZ.
    """
    collector, waiting = reader.collector(), None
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
            collector.add(piece)
            if reader.strict and collector.overflowing:
                refuse_to_read(collector.result())
        if waiting is not None and is_impatient and _ends_interchange(piece):
            waiting.findings.extend(collector.result())
            collector, gone, waiting = reader.collector(), waiting, None
            yield gone
        if not isinstance(piece, UnparsedMessage):
            continue
        if not wanted(piece):
            piece.take_runs()
            for finding in piece.findings.kept if piece.done else ():
                if finding.code == "truncated":
                    collector.add(finding)
            continue
        if waiting is not None:
            yield waiting
            waiting = None
        piece.enforce(reader.limits)
        if piece.done:
            with GcPause():
                waiting = make(piece)
                recent.append(waiting if piece.count < _SMALL else None)
            if collector.kept or collector.has_errors:
                waiting.findings[:0], collector = collector.result(), reader.collector()
            if reader.strict and eager:
                if piece.findings.has_errors or waiting.findings:
                    refuse_to_read(waiting.findings)
                yield waiting
                waiting = None
    if waiting is not None:
        waiting.findings.extend(collector.result())
        yield waiting
    elif reader.strict:
        refuse_to_read(collector.result())
    elif gone is not None:
        gone.findings.extend(collector.result())
    elif errors := errors_in(collector.result()):
        raise ValidationError(
            f"no message was found to carry these errors: {errors[0]}", errors
        )


def _ends_interchange(piece: object) -> bool:
    return isinstance(piece, ServiceSegment) and piece.tag in ("UNZ", "UIZ")


def _with_refusal(
    pieces: Iterator[EnvelopeEvent | Header],
) -> Iterator[EnvelopeEvent | Header | UnreadableError]:
    try:
        yield from pieces
    except UnreadableError as error:
        yield error


def is_of_type(unparsed: UnparsedMessage, kind: str) -> bool:
    return unparsed.identifier.partition(":")[0] == kind


def not_the_message(
    text: str, unparsed: UnparsedMessage | None = None
) -> ValidationError:
    _, line, offset = (
        unparsed.start.block.locate(unparsed.start.position)
        if unparsed
        else ("", None, None)
    )
    finding = Finding(
        "wrong-message",
        "error",
        text,
        line,
        offset,
        unparsed.reference if unparsed else None,
    )
    return ValidationError(str(finding), [finding])


def only_message(kind: str) -> Callable[[UnparsedMessage], bool]:
    """A filter on frames that refuses all but one message, of the right type."""
    seen: list[UnparsedMessage] = []

    def check(unparsed: UnparsedMessage) -> bool:
        if seen and unparsed is not seen[0]:
            raise not_the_message(
                "the source has several messages; use iter_messages or read", unparsed
            )
        if not is_of_type(unparsed, kind):
            raise not_the_message(
                f"the message is {quote(unparsed.identifier)}, not {kind}", unparsed
            )
        seen[:] = [unparsed]
        return True

    return check


def only_one(reader: Reader, kind: str, make: Callable[[UnparsedMessage], T]) -> T:
    found = list(messages(reader, only_message(kind), make, eager=False))
    if not found:
        raise not_the_message("the source has no message")
    if reader.strict:
        refuse_to_read(found[0].findings)
    return found[0]
