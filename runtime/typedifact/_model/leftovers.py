"""Holds the leftovers: what lenient reading could not put into a message's fields."""

from dataclasses import dataclass, field

from .._syntax.raw import RawSegment
from .layout import Segment


@dataclass(slots=True)
class Unplaced:
    """Holds a segment that has no place in the message's table."""

    segment: RawSegment
    after: Segment
    """The typed segment that it followed, and is written after."""
    position: int
    """How many typed segments came before it; used if `after` leaves the message."""


@dataclass(slots=True)
class Surplus:
    """Holds a value past the last element, component or repetition of its segment."""

    segment: Segment
    element: int
    repetition: int
    component: int
    value: str


@dataclass(slots=True)
class Leftovers:
    """Holds what a message or envelope needs, beyond its fields, to be written as it was read."""

    unplaced: list[Unplaced] = field(default_factory=list)
    surplus: list[Surplus] = field(default_factory=list)
    placeholders: list[Segment] = field(default_factory=list)
    """Stand-ins for missing mandatory segments. They write nothing while empty."""
    unreleased: list[tuple[Segment, int]] = field(default_factory=list)
    """Elements whose repetition separators were read as data, and go back unreleased."""

    def __bool__(self) -> bool:
        return bool(
            self.unplaced or self.surplus or self.placeholders or self.unreleased
        )
