"""Defines the events in which an interchange passes between EDIFACT, JSON and objects.

Each interchange and group is a `ContainerStart`, its contents, and a `ContainerEnd`.
A consumer can so convert a file of any size without holding all its messages.
"""

from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, TypeVar

from .._model.message_data import MessageData
from .._syntax.errors import UsageError, refuse_to_read
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Finding, errors_in
from .contents import Container, Content, FunctionalGroup, InterchangeData

D = TypeVar("D", bound=InterchangeData)


class ContainerStart(NamedTuple):
    """Marks the start of an interchange or group, whose header is known by now."""

    envelope: Container


class ContainerEnd(NamedTuple):
    """Marks the end of an interchange or group, whose trailer is known by now."""

    envelope: Container


InterchangeEvent = ContainerStart | ContainerEnd | Content | Finding
"""Findings here are the envelope's; a message has its own."""


def is_about_package(finding: Finding) -> bool:
    """Says whether a finding of the envelope is about the binary object just before it."""
    return finding.tag == "UNP" and finding.code != "outside-message"


def assemble(
    events: Iterable[InterchangeEvent],
    cls: type[D],
    strict: bool = False,
    new_collector: Callable[[], FindingCollector] = FindingCollector,
) -> list[D]:
    """Builds all the interchanges that some events describe."""
    assembler = Assembler(cls, strict, new_collector)
    interchanges = []
    for event in events:
        if interchange := assembler.add(event):
            interchanges.append(interchange)
    return interchanges


def chosen(interchanges: list[D], index: int) -> D:
    """Returns the interchange that a caller's `index=` asks for."""
    if not -len(interchanges) <= index < len(interchanges):
        raise UsageError(
            f"index is {index}, and there are {len(interchanges)} interchanges"
        )
    return interchanges[index]


class Assembler(Generic[D]):
    """Builds interchanges from events, putting each content into its envelope.

    With `strict`, it raises at the first message or interchange that has errors.
    """

    def __init__(
        self, cls: type[D], strict: bool, new_collector: Callable[[], FindingCollector]
    ) -> None:
        self._cls = cls
        self._strict = strict
        self._new_collector = new_collector
        self.open: list[Container] = []
        """The interchange that is being built, and then any group in it."""
        self._collectors: list[FindingCollector | None] = [None]
        """One for the interchange, even before its start, and one for an open group.

        Each is None until its first finding.
        """

    def add(self, event: InterchangeEvent) -> D | None:
        """Takes the next event, and returns the interchange if that is now whole."""
        if isinstance(event, ContainerStart):
            if isinstance(event.envelope, FunctionalGroup):
                self.open[-1]._add(event.envelope)
                self._collectors.append(None)
            self.open.append(event.envelope)
        elif isinstance(event, ContainerEnd):
            envelope = self.open.pop()
            if collector := self._collectors.pop():
                envelope._findings = collector.result()
            if isinstance(envelope, self._cls):
                if self._strict and (collector or envelope.groups):
                    refuse_to_read(envelope._envelope_findings())
                self._collectors.append(None)
                return envelope
        elif isinstance(event, MessageData):
            if self._strict and event.findings and errors_in(event.findings):
                refuse_to_read([*self.pending_findings(), *event.findings])
            self.open[-1]._add(event)
        elif isinstance(event, Finding):
            self._add_finding(event)
        else:
            self.open[-1]._add(event)
        return None

    def pending_findings(self) -> list[Finding]:
        """Returns the findings of the envelopes that have not ended, or not yet begun."""
        collectors = filter(None, self._collectors)
        return [f for collector in collectors for f in collector.result()]

    def _add_finding(self, finding: Finding) -> None:
        collector = self._collectors[-1] or self._new_collector()
        self._collectors[-1] = collector
        collector.add(finding)
        if is_about_package(finding) and self.open and self.open[-1].objects:
            self.open[-1].objects[-1].segments[0].findings.append(finding)
        if self._strict and collector.overflowing:
            refuse_to_read(collector.result())
