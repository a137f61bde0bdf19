"""Keeps the names by which packages of generated-code version 2 describe their guides.

Their `parser` and `serializer` are never imported: the careful path does all their work.
"""

from collections.abc import Sequence

from .date_kinds import DateTime
from .kinds import CheckDigit, Integer
from .lines import LineShape, SegmentLine, Slot
from .span_kinds import JoinedText, TextLines

Checked = CheckDigit
Joined = JoinedText
Moment = DateTime
Several = TextLines
Whole = Integer


class Line(SegmentLine):
    """Describes a line, with `least` and `most` for its range."""

    def __init__(
        self,
        label: str,
        *slots: Slot,
        rows: dict[str, str],
        least: int = 1,
        most: int | None = 1,
        shape: LineShape = "flat",
        field: str = "",
        needed: bool = False,
        children: Sequence[SegmentLine] = (),
    ) -> None:
        super().__init__(label, *slots, rows=rows, shape=shape, children=children)
        self.min_occurs = least
        self.max_occurs = most
        self.field = field
        self.needed = needed


def length(*, least: int = 0, most: int = 0, each: int = 0) -> dict[str, object]:
    """Returns a field's metadata: its length, and with `each` that of its items."""
    items = {"max_length": each} if each else None
    limits = {"min_length": least, "max_length": most, "items": items}
    return {name: limit for name, limit in limits.items() if limit}
