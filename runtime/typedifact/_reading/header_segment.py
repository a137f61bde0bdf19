"""Reads UNB, UIB and UNG. Their formats vary by version, so they have no generated code."""

from collections.abc import Callable
from functools import cache
from typing import TypeVar

from .._engine.loading import compiled, engine
from .._model.layout import Layout, Node, Part, Segment
from .._model.leftovers import Leftovers
from .._rules.codes_and_dates import check_codes_and_dates
from .._rules.elements import element_rules
from .._rules.envelope_headers import compiled_header
from .._scanning.blocks import Block, LocatedSegment
from .._scanning.events import EnvelopeStart
from .._scanning.nesting import SplitOptions
from .._syntax.findings import Issue
from .._syntax.plain import SEGMENT, tag_of
from ..headers import UIB, UNB, UNG
from .careful_segment import read_carefully
from .generated_support import pattern_of
from .parties import Envelope, Party, sender_of

S = TypeVar("S", bound=Segment)

_Place = tuple[str, Callable[..., Node] | None, int, int]
"""An element's field, its class if it is a composite, and its groups in the pattern."""


_CLASSES: dict[str, type[UNB | UIB | UNG]] = {"UNB": UNB, "UIB": UIB, "UNG": UNG}


def read_header(
    located: LocatedSegment, options: SplitOptions
) -> tuple[EnvelopeStart, list[Issue]]:
    """Reads a header: on the careful path if it has a fault, or if it is a UIB."""
    cls = _CLASSES[located.text[:3]]
    dialect = located.block.dialect
    segment = None
    leftovers = None
    issues: list[Issue] = []
    if cls is not UIB:
        segment = header_if_valid(cls, located.text, dialect.version)
    if segment is None:
        leftovers = Leftovers()
        segment, issues = read_carefully(cls, located.text, dialect, leftovers)
    if options.policy.checks_codes_and_dates:
        issues += check_codes_and_dates(segment)
    envelope = None if isinstance(segment, UNG) else Envelope(segment)
    return EnvelopeStart(located, segment, leftovers, envelope), issues


def sender_in(block: Block, options: SplitOptions) -> Party | None:
    """Returns the sender, if a block starts with the header of an interchange."""
    text = block.plain.split(SEGMENT, 2)[1]
    if tag_of(text) not in ("UNB", "UIB"):
        return None
    start, _ = read_header(LocatedSegment(text, block, 0), options)
    return sender_of(start.envelope)


@cache
def _places(layout: Layout, version: int) -> list[_Place]:
    places: list[_Place] = []
    start = 0
    for member, _, values in element_rules(layout, version):
        composite = member.cls if isinstance(member, Part) else None
        places.append((member.attr, composite, start, start + len(values)))
        start += len(values)
    return places


def header_if_valid(cls: type[S], plain: str, version: int) -> S | None:
    """Returns the typed UNB or UNG, whose values are all text, or None if it has a fault.

    Each of their composites starts with a mandatory value. What syntax 4 added comes
    last in its composite, so the defaults stand in for it in earlier versions.
    """
    if version == 1:
        # Syntax 1 may omit values whose fields are `str`. The careful path gives them "".
        version = 2
    if engine.is_on:
        parser = compiled.Parser(plain, 0, ".", None)
        segment: S | None = parser.segment(compiled_header(cls._layout, version))
        if segment is not None:
            return segment
    match = pattern_of(cls._layout, version).fullmatch(plain)
    if match is None:
        return None
    values = match.groups()
    header = object.__new__(cls)
    for attr, composite, start, stop in _places(cls._layout, version):
        item = values[start]
        setattr(
            header, attr, composite(*values[start:stop]) if item and composite else item
        )
    return header
