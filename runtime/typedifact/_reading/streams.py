"""Reads messages one after another, without building the interchanges around them."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Protocol, TypeVar

from .._model.garbage_collection import GcPause
from .._scanning.source import is_live
from .._scanning.unparsed import ServiceSegment, UnparsedMessage
from .._syntax.errors import UnreadableError, ValidationError, refuse_to_read
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Finding, errors_in, quote
from .._syntax.identifiers import MessageIdentifier
from .reader import Reader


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
) -> Iterator[T]:
    """Yields what `make` builds of each wanted message.

    The envelope's findings go to the nearest message. Unless reading is strict and `eager`,
    a message waits until the next one starts, so that it can take the findings of a
    trailer. From a live source it waits no longer than UNZ.
    """
    collector = reader.collector()
    yields_at_once = eager and reader.strict
    yields_at_trailer = eager and is_live(reader.source)
    waiting: T | None = None
    yielded_at_trailer: T | None = None
    # The garbage collector runs when allocations outnumber releases. Letting go of an old
    # message just after building a new one keeps the two level, so it need not run at all.
    recent: deque[T | None] = deque(maxlen=2)
    try:
        for event in reader.events_with_headers():
            if isinstance(event, UnparsedMessage) and wanted(event):
                if waiting is not None:
                    yield waiting
                    waiting = None
                event.check_limits(reader.limits)
                if not event.done:
                    continue
                with GcPause():
                    waiting = make(event)
                    recent.append(waiting if event.count < _SMALL else None)
                if collector.kept or collector.has_errors:
                    waiting.findings[:0] = collector.result()
                    collector = reader.collector()
                if yields_at_once:
                    if event.findings.has_errors or waiting.findings:
                        refuse_to_read(waiting.findings)
                    yield waiting
                    waiting = None
            elif waiting is not None and yields_at_trailer and _ends_interchange(event):
                waiting.findings.extend(collector.result())
                collector = reader.collector()
                yield waiting
                yielded_at_trailer = waiting
                waiting = None
            else:
                _collect(event, collector, strict=reader.strict)
    except UnreadableError:
        if waiting is not None:
            yield waiting
        raise
    if waiting is not None:
        waiting.findings.extend(collector.result())
        yield waiting
    else:
        _report_last(collector.result(), yielded_at_trailer, strict=reader.strict)


def _ends_interchange(event: object) -> bool:
    return isinstance(event, ServiceSegment) and event.tag in ("UNZ", "UIZ")


def _collect(event: object, collector: FindingCollector, *, strict: bool) -> None:
    """Collects a finding of the envelope, or drops a message that is not wanted.

    Of such a message's findings, only that the input ends inside it matters.
    """
    if isinstance(event, Finding):
        collector.add(event)
        if strict and collector.overflowing:
            refuse_to_read(collector.result())
    elif isinstance(event, UnparsedMessage):
        event.take_ranges()
        for finding in event.findings.kept if event.done else ():
            if finding.code == "truncated":
                collector.add(finding)


def _report_last(findings: list[Finding], message: T | None, *, strict: bool) -> None:
    """Raises the findings that no waiting message took, or adds them to an earlier one."""
    if strict:
        refuse_to_read(findings)
    elif message is not None:
        message.findings.extend(findings)
    elif errors := errors_in(findings):
        text = f"no message was found to carry these errors: {errors[0]}"
        raise ValidationError(text, errors)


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
