"""An interchange as a stream, in which it passes between EDIFACT, JSON and objects."""

from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from .._messages.message import AnyMessage
from .._model.collector import CollectorPause
from .._syntax.errors import refuse_to_read
from .._syntax.findings import Finding, errors_in
from .._syntax.limits import DEFAULT_LIMITS, Limits
from .._syntax.tally import Tally
from .contents import Content, Envelope, FunctionalGroup, InterchangeData

D = TypeVar("D", bound=InterchangeData)


class Begin(NamedTuple):
    envelope: Envelope


class End(NamedTuple):
    envelope: Envelope


Piece = Begin | End | Content | Finding
"""Findings here are the envelope's; a message has its own."""


def assemble(
    pieces: Iterable[Piece],
    cls: type[D],
    strict: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> list[D]:
    """Put each piece into its envelope. If `strict`, stop at the first that has errors."""
    interchanges: list[D] = []
    stack: list[Envelope] = []
    tally = Tally(limits.findings)
    with CollectorPause():
        for piece in pieces:
            if isinstance(piece, Finding):
                group = stack[-1] if len(stack) > 1 else None
                if group and piece.severity == "error" and not group._findings:
                    group._findings.append(piece)  # CONTRL has room for one
                tally.add(piece)
                if strict and tally.overflowing:
                    refuse_to_read(tally.result())
            elif isinstance(piece, Begin):
                if isinstance(piece.envelope, FunctionalGroup):
                    stack[-1]._add(piece.envelope)
                stack.append(piece.envelope)
            elif isinstance(piece, End):
                stack.pop()
                if isinstance(piece.envelope, cls):
                    piece.envelope._findings, tally = tally.result(), Tally(
                        limits.findings
                    )
                    if strict:
                        refuse_to_read(piece.envelope._findings)
                    interchanges.append(piece.envelope)
            else:
                if (
                    strict
                    and isinstance(piece, AnyMessage)
                    and errors_in(piece.findings)
                ):
                    refuse_to_read([*tally.result(), *piece.findings])
                stack[-1]._add(piece)
    return interchanges
