"""Reads a valid UNB or UNG. Their formats vary by version, so they have no generated code."""

from collections.abc import Callable
from functools import cache
from typing import TypeVar

from .._engine.loading import compiled, engine
from .._model.layout import Layout, Node, Part, Segment
from .._rules.elements import element_rules
from .._rules.envelope_headers import compiled_header
from .generated_support import pattern_of

S = TypeVar("S", bound=Segment)

_Place = tuple[str, Callable[..., Node] | None, int, int]
"""An element's field, its class if it is a composite, and its groups in the pattern."""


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
