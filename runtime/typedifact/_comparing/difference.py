"""Defines one difference between two messages, and its line of text."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal

from .._guides.data import GuideData
from .._model.layout import Group, Segment, walk
from .._model.leftovers import Surplus, Unplaced
from .._model.message_data import MessageData
from .._syntax.errors import EdifactError
from .._syntax.findings import printable


@dataclass(frozen=True, slots=True)
class Difference:
    """Holds a value that was changed, inserted or removed. `str()` gives it as one line."""

    path: str
    """Where `old` is, such as `dtm[0]`. The index of an inserted item is that in its own list."""
    old: object
    """None if the first message has nothing there."""
    new: object
    """None if the second message has nothing there."""

    def __str__(self) -> str:
        place = f"{self.path}: " if self.path else ""
        if self.old is None:
            return printable(f"+ {place}{_text(self.new)}")
        if self.new is None:
            return printable(f"- {place}{_text(self.old)}")
        return printable(f"~ {place}{_text(self.old)} becomes {_text(self.new)}")


def _text(value: object) -> str:
    """Spells a value. Segments and groups are written as EDIFACT."""
    if isinstance(value, MessageData):
        return f"{type(value).__name__} {value.identifier}"
    if isinstance(value, GuideData):
        return type(value).__name__
    if isinstance(value, Unplaced):
        return f"{value.segment!r} after segment {value.position}, {_text(value.after)}"
    if isinstance(value, Surplus):
        place = f"element {value.element}, repetition {value.repetition}, component {value.component}"
        return f"{value.value!r} at {place} of {_text(value.segment)}"
    if isinstance(value, Group):
        return "".join(_text(segment) for _, segment in walk(value))
    if isinstance(value, Segment):
        with suppress(EdifactError):  # a field has a wrong type
            return Segment.serialize(value, strict=False)
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, Decimal) and value.is_finite():
        return str(value)
    return repr(str(value) if isinstance(value, str | Decimal) else value)
