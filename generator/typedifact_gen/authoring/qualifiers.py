"""Knows where a segment has the codes that say what it is about."""

from typedifact.tooling.guides import Position

from ..guides.checked import MessageTable

# Where that is not, or not only, a first element with "qualifier" in its name.
_QUALIFIERS: dict[str, tuple[Position, ...]] = {
    "CCI": ((1, 1), (3, 1)),
    "COM": ((1, 2),),
    "CTA": ((1, 1),),
    "CUX": ((1, 1),),
    "IMD": ((2, 1),),
    "MEA": ((1, 1), (2, 1)),
    "PIA": ((1, 1), (2, 2)),
    "TAX": ((1, 1),),
    "UNS": ((1, 1),),
}
_UNIT = "6411"
MODIFIERS = frozenset({"1131", "3055", "7143", "6343", "2379"})
"""The elements that only say how to read the value beside them: its list, agency, kind or format."""
COUNTS = frozenset({"1082", "1496", "1490", "7224"})
"""The elements that number or count things."""


def qualifier_positions(table: MessageTable, tag: str) -> tuple[Position, ...]:
    """Returns the positions of a segment's qualifiers, the most general first."""
    first = table.element_at(tag, (1, 1))
    is_qualifier = first and "qualifier" in first.name.lower() and first.id != _UNIT
    known = _QUALIFIERS.get(tag, ((1, 1),) if is_qualifier else ())
    return tuple(at for at in known if table.element_at(tag, at))
