"""An interchange as a stream, in which it passes between EDIFACT, JSON and objects."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

from .._messages.message import AnyMessage
from .._syntax.errors import refuse_to_read
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Finding, errors_in
from .contents import Container, Content, FunctionalGroup, InterchangeData

D = TypeVar("D", bound=InterchangeData)


class ContainerStart(NamedTuple):
    envelope: Container


class ContainerEnd(NamedTuple):
    envelope: Container


InterchangeEvent = ContainerStart | ContainerEnd | Content | Finding
"""Findings here are the envelope's; a message has its own."""


def assemble(
    pieces: Iterable[InterchangeEvent],
    cls: type[D],
    strict: bool = False,
    new_tally: Callable[[], FindingCollector] = FindingCollector,
) -> list[D]:
    """Put each piece into its envelope. If `strict`, stop at the first that has errors."""
    interchanges: list[D] = []
    stack: list[Container] = []
    tallies = [new_tally()]  # an interchange's findings may come before it begins
    for piece in pieces:
        if isinstance(piece, Finding):
            tallies[-1].add(piece)
            if (
                piece.tag == "UNP"
                and piece.code != "outside-message"
                and stack
                and stack[-1].objects
            ):
                stack[-1].objects[-1].segments[0].findings.append(piece)
            if strict and tallies[-1].overflowing:
                refuse_to_read(tallies[-1].result())
        elif isinstance(piece, ContainerStart):
            if isinstance(piece.envelope, FunctionalGroup):
                stack[-1]._add(piece.envelope)
                tallies.append(new_tally())
            stack.append(piece.envelope)
        elif isinstance(piece, ContainerEnd):
            stack.pop()._findings = tallies.pop().result()
            if isinstance(piece.envelope, cls):
                if strict:
                    refuse_to_read(piece.envelope._envelope_findings())
                interchanges.append(piece.envelope)
                tallies.append(new_tally())
        else:
            if strict and isinstance(piece, AnyMessage) and errors_in(piece.findings):
                earlier = [f for collector in tallies for f in collector.result()]
                refuse_to_read([*earlier, *piece.findings])
            stack[-1]._add(piece)
    return interchanges
