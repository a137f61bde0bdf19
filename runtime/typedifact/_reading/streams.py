"""Reads messages one after another, without building the interchanges around them."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Generic, Protocol, TypeVar

from .._model.garbage_collection import GcPause
from .._scanning.events import EnvelopeEnd, Event, SegmentOutsideMessage, message_in
from .._scanning.recording import Span
from .._scanning.source import is_live
from .._scanning.unparsed import UnparsedMessage
from .._syntax.errors import UnreadableError, ValidationError, refuse_to_read
from .._syntax.findings import Finding, errors_in, quote
from .._syntax.identifiers import MessageIdentifier
from .reader import Reader
from .rejection import Rejection


class HasFindings(Protocol):
    """A message, or the object of a guide."""

    @property
    def findings(self) -> list[Finding]: ...


T = TypeVar("T", bound=HasFindings)
_SMALL = 20_000  # segments


def messages(
    reader: Reader,
    wanted: Callable[[UnparsedMessage], bool],
    make: Callable[[UnparsedMessage], T],
    eager: bool = True,
    on_error: Callable[[Rejection], object] | None = None,
) -> Iterator[T]:
    """Yields what `make` builds of each wanted message.

    The envelope's findings go to the nearest message. Unless reading is strict and `eager`,
    a message waits until the next one starts, so that it can take the findings of a
    trailer. From a live source it waits no longer than UNZ.

    `on_error` is given what would otherwise raise ValidationError.
    """
    return _MessageStream(reader, make, eager, on_error).messages(wanted)


class _MessageStream(Generic[T]):
    """Holds the state of `messages`."""

    def __init__(
        self,
        reader: Reader,
        make: Callable[[UnparsedMessage], T],
        eager: bool,
        on_error: Callable[[Rejection], object] | None,
    ) -> None:
        self._reader = reader
        self._make = make
        self._on_error = on_error
        self._yields_at_once = eager and reader.strict
        self._yields_at_trailer = eager and is_live(reader.source)
        self._collector = reader.collector()
        self._strays: Span | None = None
        """The segments outside every message that `on_error` is still to be given."""
        # The garbage collector runs when allocations outnumber releases. Letting go of an old
        # message just after building a new one keeps the two level, so it need not run at all.
        self._recent: deque[T | None] = deque(maxlen=2)

    def messages(self, wanted: Callable[[UnparsedMessage], bool]) -> Iterator[T]:
        reader = self._reader
        waiting: T | None = None
        yielded_at_trailer: T | None = None
        try:
            for event in reader.events(parts_from=0):
                if self._strays and not isinstance(
                    event, SegmentOutsideMessage | Finding
                ):
                    self._report_envelope(None)
                if (unparsed := message_in(event)) and wanted(unparsed):
                    if waiting is not None:
                        yield waiting
                        waiting = None
                    unparsed.check_limits(reader.limits)
                    waiting = self._built(unparsed) if unparsed.done else None
                    if waiting is not None and self._yields_at_once:
                        yield waiting
                        waiting = None
                elif (
                    waiting is not None
                    and self._yields_at_trailer
                    and _ends_interchange(event)
                ):
                    waiting.findings.extend(self._take_findings())
                    yield waiting
                    yielded_at_trailer = waiting
                    waiting = None
                else:
                    self._pass_over(event)
        except UnreadableError:
            if waiting is not None:
                yield waiting
            raise
        if waiting is not None:
            waiting.findings.extend(self._take_findings())
            yield waiting
        else:
            self._report_envelope(yielded_at_trailer)

    def _take_findings(self) -> list[Finding]:
        """Returns the envelope's findings since they were last taken."""
        findings = self._collector.result()
        self._collector = self._reader.collector()
        return findings

    def _built(self, unparsed: UnparsedMessage) -> T | None:
        """Returns a message with the envelope's findings before its own; None if it is rejected."""
        has_earlier = self._collector.kept or self._collector.has_errors
        earlier = self._take_findings() if has_earlier else []
        try:
            with GcPause():
                message = self._make(unparsed)
                self._recent.append(message if unparsed.count < _SMALL else None)
        except ValidationError as error:
            if self._on_error is None:
                raise
            self._reject(unparsed, [*earlier, *error.findings])
            return None
        if earlier:
            message.findings[:0] = earlier
        if self._yields_at_once and (unparsed.findings.has_errors or message.findings):
            if self._on_error and errors_in(message.findings):
                self._reject(unparsed, message.findings)
                return None
            refuse_to_read(message.findings)
        self._forget_before(unparsed)
        return message

    def _reject(self, unparsed: UnparsedMessage, findings: list[Finding]) -> None:
        recording = self._reader.recording
        assert recording and self._on_error
        original = recording.bytes_of(recording.span_of(unparsed))
        self._forget_before(unparsed)
        self._on_error(
            Rejection(unparsed.reference, unparsed.identifier, findings, original)
        )

    def _forget_before(self, unparsed: UnparsedMessage) -> None:
        if self._reader.recording:
            last = unparsed.last_range or unparsed.start
            self._reader.recording.forget(last.block.source.offset)

    def _pass_over(self, event: Event) -> None:
        """Collects a finding of the envelope, or drops a message that is not wanted.

        Of such a message's findings, only that the input ends inside it matters.
        """
        collector = self._collector
        if isinstance(event, Finding):
            collector.add(event)
            if self._reader.strict and collector.overflowing and not self._on_error:
                refuse_to_read(collector.result())
        elif unparsed := message_in(event):
            unparsed.take_ranges()
            self._forget_before(unparsed)
            for finding in unparsed.findings.kept:
                if unparsed.done and finding.code == "truncated":
                    collector.add(finding)
        elif self._on_error and self._reader.strict and collector.has_errors:
            # The next message is not to blame for a trailer, or for a stray segment.
            if isinstance(event, EnvelopeEnd):
                self._report_envelope(None)
            elif isinstance(event, SegmentOutsideMessage) and self._reader.recording:
                span = self._reader.recording.span_of(event.located)
                self._strays = (self._strays or span)._replace(end=span.end)

    def _report_envelope(self, message: T | None) -> None:
        """Reports the findings that no waiting message took, or adds them to an earlier one."""
        findings = self._take_findings()
        errors = errors_in(findings)
        strays = self._strays
        self._strays = None
        if message is not None and not self._reader.strict:
            message.findings.extend(findings)
        elif errors and self._on_error:
            recording = self._reader.recording
            original = recording.bytes_of(strays) if recording and strays else b""
            self._on_error(Rejection(None, None, findings, original))
        elif self._reader.strict:
            refuse_to_read(findings)
        elif errors:
            text = f"no message was found to carry these errors: {errors[0]}"
            raise ValidationError(text, errors)


def _ends_interchange(event: Event) -> bool:
    return isinstance(event, EnvelopeEnd) and event.tag in ("UNZ", "UIZ")


def is_of_type(unparsed: UnparsedMessage, kind: str) -> bool:
    return MessageIdentifier.parse(unparsed.identifier).type == kind


def wrong_message(text: str, found: UnparsedMessage | None = None) -> ValidationError:
    """Returns the error for a source that does not hold just the message asked for."""
    finding = Finding("wrong-message", "error", text)
    if found:
        _, line, offset = found.start.block.locate(found.start.position)
        finding = Finding("wrong-message", "error", text, line, offset, found.reference)
    return ValidationError(str(finding), [finding])


def only_message(kind: str) -> Callable[[UnparsedMessage], bool]:
    """Returns a filter that raises at a second message, or at one of another type."""
    seen: list[UnparsedMessage] = []

    def check(unparsed: UnparsedMessage) -> bool:
        if seen and unparsed is not seen[0]:
            text = "the source has several messages; use iter_messages or read"
            raise wrong_message(text, unparsed)
        if not is_of_type(unparsed, kind):
            text = f"the message is {quote(unparsed.identifier)}, not {kind}"
            raise wrong_message(text, unparsed)
        seen[:] = [unparsed]
        return True

    return check


def read_single_message(
    reader: Reader, kind: str, make: Callable[[UnparsedMessage], T]
) -> T:
    """Returns what `make` builds of the source's one message, which must be of type `kind`."""
    found = list(messages(reader, only_message(kind), make, eager=False))
    if not found:
        raise wrong_message("the source has no message")
    if reader.strict:
        refuse_to_read(found[0].findings)
    return found[0]
