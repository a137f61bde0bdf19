"""Gives each part of a message its name in XML."""

from collections import Counter
from functools import cache

from ..._model.layout import Composite, Group, Layout, Part, Segment, Value

ROOT = "List"
"""The element that holds interchanges."""
UNA_NAMES = tuple(f"D_UNA{n}" for n in range(1, 7))


def name_of(member: Value | Part) -> str:
    if isinstance(member, Value):
        return f"D_{member.id}"
    kinds = {Composite: "C", Segment: "S", Group: "G"}
    letter = next(
        letter for kind, letter in kinds.items() if issubclass(member.cls, kind)
    )
    return f"{letter}_{member.id}"


@cache
def names_in(layout: Layout) -> tuple[str, ...]:
    """Returns the name of each member. In a segment or composite, a second gets `_2`."""
    is_numbered = issubclass(layout.owner, Segment | Composite)
    seen = Counter[str]()
    names = []
    for name in map(name_of, layout.members):
        seen[name] += 1
        names.append(f"{name}_{seen[name]}" if is_numbered and seen[name] > 1 else name)
    return tuple(names)


@cache
def positions_in(layout: Layout) -> dict[str, list[int]]:
    """Returns the indexes of the members that have each name.

    Other tools also number the rows of a message or group, as in `S_UNS_2`.
    """
    positions: dict[str, list[int]] = {}
    for index, name in enumerate(names_in(layout)):
        positions.setdefault(name, []).append(index)
    for name, indexes in list(positions.items()):
        for number, index in enumerate(indexes[1:], 2):
            positions[f"{name}_{number}"] = [index]
    return positions
