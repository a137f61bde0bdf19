"""Implements `receive`, which reads what many partners send and never raises for its content."""

from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple, overload

from .._contrl.verdicts import INTERCHANGE, verdicts_on
from .._guides.registry import GuideRegistry
from .._interchanges.events import Assembler, ContainerEnd, ContainerStart
from .._public.interchange import Interchange
from .._reading.parties import Envelope
from .._reading.reader import Reader
from .._reading.rejection import Rejection
from .._scanning.source import Source, is_live
from .._syntax.dialect import LEVEL_A
from .._syntax.findings import Finding, in_file_order
from .._syntax.limits import DEFAULT_LIMITS, Limits
from .._syntax.policy import Severities
from .delivery import Delivery, M, Received
from .keys import key_of
from .originals import OriginalMessage, Unreadable, read_with_originals
from .partners import Classes, PartnerRegistry, Partners


# Partners bring classes of their own, and a waiver may let a RawMessage in.
@overload
def receive(
    source: Source,
    classes: Iterable[type[M]],
    *,
    partners: None = None,
    seen: Container[str] | None = None,
    encoding: str | None = None,
    keep_line_breaks: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    severity: None = None,
    any_release: bool = False,
) -> Iterator[Delivery[M]]: ...


@overload
def receive(
    source: Source,
    classes: Classes = (),
    *,
    partners: Partners | None = None,
    seen: Container[str] | None = None,
    encoding: str | None = None,
    keep_line_breaks: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    severity: Severities | None = None,
    any_release: bool = False,
) -> Iterator[Delivery]: ...


def receive(
    source: Source,
    classes: Classes = (),
    *,
    partners: Partners | None = None,
    seen: Container[str] | None = None,
    encoding: str | None = None,
    keep_line_breaks: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    severity: Severities | None = None,
    any_release: bool = False,
) -> Iterator[Delivery]:
    """Yields a Delivery for each interchange in `source`, and holds only one at a time.

    `partners` has the classes for each sender, and `classes` serve all other senders.
    An interchange whose key is in `seen` is rejected as a duplicate. Every message is
    either accepted or rejected. Only a limit, a file that cannot be read, and a failing
    rule of yours raise.
    """
    registry = PartnerRegistry(classes, partners, seen)
    reader = Reader(
        source,
        strict=False,
        encoding=encoding,
        keep_line_breaks=keep_line_breaks,
        limits=limits,
        severity=severity,
        any_release=any_release,
    )
    reader.by_sender = registry.options(severity, any_release)
    # A partner on a socket may be waiting for the answer before it sends more.
    return deliveries(reader, registry, ends_at_trailer=is_live(source))


class _Arrival(NamedTuple):
    """Holds a message until the end of its interchange shows whether it is accepted."""

    read: OriginalMessage
    item: Received | None
    group: int
    """The number of its functional group, as `Verdicts` counts them."""


def deliveries(
    reader: Reader, registry: GuideRegistry, *, ends_at_trailer: bool = False
) -> Iterator[Delivery]:
    """Yields a Delivery for each interchange of a lenient reader's source."""
    assembler = Assembler(Interchange, False, reader.graded_collector)
    arrivals: list[_Arrival | Rejection] = []
    for event in read_with_originals(reader, registry, ends_at_trailer=ends_at_trailer):
        if isinstance(event, OriginalMessage):
            item = registry.outcome.item if registry.outcome else event.message
            group = (
                len(assembler.open[0]._groups()) if assembler.open[1:] else INTERCHANGE
            )
            arrivals.append(_Arrival(event, item, group))
            assembler.add(event.message)
        elif isinstance(event, Rejection):
            arrivals.append(event)
        elif isinstance(event, Unreadable):
            yield _sorted(
                _broken_off(assembler, event.rest.findings), [*arrivals, event.rest]
            )
            return
        elif interchange := assembler.add(event):
            yield _sorted(interchange, arrivals)
            arrivals = []
    if arrivals:  # text after the last interchange of a live source
        yield _sorted(_broken_off(assembler, []), arrivals)


def _broken_off(
    assembler: Assembler[Interchange], errors: list[Finding]
) -> Interchange:
    """Ends the interchange in which reading stopped, or an empty one if none is open."""
    if not assembler.open:
        assembler.add(ContainerStart(Interchange._as_read(None, LEVEL_A, False, "")))
    if assembler.open[1:]:
        assembler.add(ContainerEnd(assembler.open[1]))
    for error in errors:
        assembler.add(error)
    interchange = assembler.add(ContainerEnd(assembler.open[0]))
    assert interchange
    return interchange


def _sorted(interchange: Interchange, arrivals: list[_Arrival | Rejection]) -> Delivery:
    """Sorts the messages of an interchange into accepted and rejected."""
    verdicts = verdicts_on(interchange)
    key = None
    if interchange.header and INTERCHANGE not in verdicts.errors:
        key = key_of(Envelope(interchange.header))
    delivery: Delivery = Delivery(interchange, [], [], key)
    for arrival in arrivals:
        if isinstance(arrival, Rejection):
            delivery.rejected.append(arrival)
            continue
        message, original = arrival.read
        if reasons := verdicts.reasons(message.findings, arrival.group):
            findings = in_file_order(dict.fromkeys([*message.findings, *reasons]))
            rejection = Rejection(
                message.reference, message.identifier, findings, original
            )
            delivery.rejected.append(rejection)
        else:
            assert arrival.item is not None  # a message without an object has an error
            delivery.accepted.append(arrival.item)
    return delivery
