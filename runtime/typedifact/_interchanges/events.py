"""Defines the events in which an interchange passes between EDIFACT, JSON and objects.

Each interchange and group is a `ContainerStart`, its contents, and a `ContainerEnd`.
A consumer can so convert a file of any size without holding all its messages.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

from .._messages.message import AnyMessage
from .._syntax.errors import refuse_to_read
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


def assemble(
    events: Iterable[InterchangeEvent],
    cls: type[D],
    strict: bool = False,
    new_collector: Callable[[], FindingCollector] = FindingCollector,
) -> list[D]:
    """Builds interchanges from events, putting each content into its envelope.

    With `strict`, it raises at the first message or interchange that has errors.
    """
    interchanges: list[D] = []
    stack: list[Container] = []
    collectors = [new_collector()]  # findings may precede their interchange
    for event in events:
        if isinstance(event, Finding):
            collectors[-1].add(event)
            is_about_object = event.tag == "UNP" and event.code != "outside-message"
            if is_about_object and stack and stack[-1].objects:
                stack[-1].objects[-1].segments[0].findings.append(event)
            if strict and collectors[-1].overflowing:
                refuse_to_read(collectors[-1].result())
        elif isinstance(event, ContainerStart):
            if isinstance(event.envelope, FunctionalGroup):
                stack[-1]._add(event.envelope)
                collectors.append(new_collector())
            stack.append(event.envelope)
        elif isinstance(event, ContainerEnd):
            stack.pop()._findings = collectors.pop().result()
            if isinstance(event.envelope, cls):
                if strict:
                    refuse_to_read(event.envelope._envelope_findings())
                interchanges.append(event.envelope)
                collectors.append(new_collector())
        else:
            if strict and isinstance(event, AnyMessage) and errors_in(event.findings):
                earlier = [f for collector in collectors for f in collector.result()]
                refuse_to_read([*earlier, *event.findings])
            stack[-1]._add(event)
    return interchanges
