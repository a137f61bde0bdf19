"""Joins scanning, framing and building into the ways of reading a source."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from .._interchanges.contents import Content, Envelope, FunctionalGroup, Interchange
from .._interchanges.reading import Begin, End, Envelopes, Piece
from .._messages.message import AnyMessage, Message
from .._messages.registry import Registry
from .._model.collector import CollectorPause
from .._scanning.framer import Framer
from .._scanning.frames import Event, Frame
from .._scanning.scanner import scan
from .._scanning.source import Feed, Source
from .._syntax.errors import UnreadableError, ValidationError, refuse_to_read
from .._syntax.findings import Finding, errors_in, quote
from .._syntax.limits import DEFAULT_LIMITS, Limits
from .._syntax.tally import Tally
from .careful_message import Observer, build, build_raw

M = TypeVar("M", bound=Message)
T = TypeVar("T", bound=AnyMessage)

_SMALL = 20_000  # segments


@dataclass
class Reader:
    source: Source
    strict: bool = True
    encoding: str | None = None
    keep_line_breaks: bool = False
    limits: Limits = DEFAULT_LIMITS
    codes: bool = False
    """Whether to check code lists while reading."""
    observer: Observer | None = None

    def events(self, fragments: bool = False) -> Iterator[Event]:
        scanned = scan(
            Feed(self.source, self.encoding),
            self.limits,
            self.keep_line_breaks,
            fragments,
        )
        return Framer(self.limits, fragments).events(scanned)

    def pieces(self) -> Iterator[Piece]:
        """Typed envelopes, and everything in them but messages, which stay frames."""
        return Envelopes(self.observer).pieces(self.events())

    def message(self, frame: Frame, registry: Registry) -> AnyMessage:
        cls = registry.find(frame.identifier)
        return self.typed(frame, cls) if cls else build_raw(frame, self.observer)

    def typed(self, frame: Frame, cls: type[M]) -> M:
        return build(cls, frame, self.strict, self.codes, self.observer)

    def contents(self, registry: Registry) -> Iterator[Begin | End | Content | Finding]:
        """The pieces with each message built. Never strict: the caller sees every finding."""
        for piece in self.pieces():
            if not isinstance(piece, Frame):
                yield piece
                continue
            piece.enforce(self.limits)
            if piece.done:
                yield self.message(piece, registry)


def read(reader: Reader, registry: Registry) -> list[Interchange]:
    interchanges: list[Interchange] = []
    stack: list[Envelope] = []
    tally = Tally(reader.limits.findings)
    with CollectorPause():
        for piece in reader.contents(registry):
            if isinstance(piece, Finding):
                group = stack[-1] if len(stack) > 1 else None
                if group and piece.severity == "error" and not group._findings:
                    group._findings.append(piece)  # CONTRL has room for one
                tally.add(piece)
                if reader.strict and tally.overflowing:
                    refuse_to_read(tally.result())
            elif isinstance(piece, Begin):
                if isinstance(piece.envelope, FunctionalGroup):
                    stack[-1]._add(piece.envelope)
                stack.append(piece.envelope)
            elif isinstance(piece, End):
                stack.pop()
                if isinstance(piece.envelope, Interchange):
                    piece.envelope._findings, tally = tally.result(), Tally(
                        reader.limits.findings
                    )
                    if reader.strict:
                        refuse_to_read(piece.envelope._findings)
                    interchanges.append(piece.envelope)
            else:
                if (
                    reader.strict
                    and isinstance(piece, AnyMessage)
                    and errors_in(piece.findings)
                ):
                    refuse_to_read([*tally.result(), *piece.findings])
                stack[-1]._add(piece)
    return interchanges


def messages(
    reader: Reader,
    wanted: Callable[[Frame], bool],
    make: Callable[[Frame], T],
    eager: bool = True,
) -> Iterator[T]:
    """The wanted messages. The envelope's findings go to the nearest one.

    Unless strict and `eager`, a message waits until the next one starts, so that it
    can take the findings of a trailer.
    """
    tally, waiting = Tally(reader.limits.findings), None
    # The collector runs when allocations outnumber releases. Letting go of an old message
    # just after building a new one keeps the two level, so it need not run at all.
    recent: deque[T | None] = deque(maxlen=2)
    for piece in _with_refusal(reader.pieces()):
        if isinstance(piece, UnreadableError):
            if waiting is not None:
                yield waiting
            raise piece
        if isinstance(piece, Finding):
            tally.add(piece)
            if reader.strict and tally.overflowing:
                refuse_to_read(tally.result())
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
                waiting.findings[:0], tally = tally.result(), Tally(
                    reader.limits.findings
                )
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
    elif errors := errors_in(tally.result()):
        raise ValidationError(
            f"no message was found to carry these errors: {errors[0]}", errors
        )


def _with_refusal(pieces: Iterator[Piece]) -> Iterator[Piece | UnreadableError]:
    try:
        yield from pieces
    except UnreadableError as error:
        yield error


def is_of_type(frame: Frame, cls: type[Message]) -> bool:
    return frame.identifier.partition(":")[0] == cls._layout.id


def not_the_message(text: str, frame: Frame | None = None) -> ValidationError:
    _, line, offset = (
        frame.start.block.locate(frame.start.position) if frame else ("", None, None)
    )
    finding = Finding(
        "wrong-message", "error", text, line, offset, frame.reference if frame else None
    )
    return ValidationError(str(finding), [finding])


def only_message(cls: type[Message]) -> Callable[[Frame], bool]:
    """A filter on frames that refuses all but one message, of the right type."""
    seen: list[Frame] = []

    def check(frame: Frame) -> bool:
        if seen and frame is not seen[0]:
            raise not_the_message(
                "the source has several messages; use iter_messages or read", frame
            )
        if not is_of_type(frame, cls):
            raise not_the_message(
                f"the message is {quote(frame.identifier)}, not {cls._layout.id}", frame
            )
        seen[:] = [frame]
        return True

    return check


def parse(cls: type[M], reader: Reader) -> M:
    found = list(
        messages(
            reader,
            only_message(cls),
            lambda frame: reader.typed(frame, cls),
            eager=False,
        )
    )
    if not found:
        raise not_the_message("the source has no message")
    if reader.strict:
        refuse_to_read(found[0].findings)
    return found[0]
