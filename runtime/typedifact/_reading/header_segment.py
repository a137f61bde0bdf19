"""Reads a valid UNB or UNG. Their formats vary by version, so they have no generated code."""

from functools import lru_cache
from typing import NamedTuple, TypeVar

from .._model.layout import Layout, Node, Part, Segment
from .._rules.elements import element_rules
from .generated_support import pattern_of

S = TypeVar("S", bound=Segment)
_ABSENT = -1
"""The group of a value that the syntax version lacks."""


class _Place(NamedTuple):
    """Says which groups of a header's pattern hold the values of one element."""

    attr: str
    composite: type[Node] | None
    groups: list[tuple[str, int]]
    """The field and the index of each value."""
    span: slice


@lru_cache(maxsize=16)
def _places(layout: Layout, version: int) -> list[_Place]:
    in_version = {rule.member: rule.values for rule in element_rules(layout, version)}
    places = []
    start = 0
    for member in layout.members:
        present = {v.attr: n for n, v in enumerate(in_version.get(member, ()), start)}
        groups = [(v.attr, present.get(v.attr, _ABSENT)) for v in member.values]
        composite = member.cls if isinstance(member, Part) else None
        span = slice(start, start + len(present))
        places.append(_Place(member.attr, composite, groups, span))
        start = span.stop
    return places


def header_if_valid(cls: type[S], plain: str, version: int) -> S | None:
    """Returns the typed UNB or UNG, whose values are all text, or None if it has a fault."""
    match = pattern_of(cls._layout, version).fullmatch(plain)
    if match is None:
        return None
    values = (*match.groups(), None)  # the last is for `_ABSENT`
    header = object.__new__(cls)
    for attr, composite, groups, span in _places(cls._layout, version):
        item: object = None
        if composite is None:
            item = values[groups[0][1]]
        elif any(values[span]):
            item = object.__new__(composite)
            for name, group in groups:
                setattr(item, name, values[group])
        setattr(header, attr, item)
    return header
