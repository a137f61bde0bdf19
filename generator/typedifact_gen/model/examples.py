"""Defines the example of a guide's message, which `samples` makes and the site prints."""

from collections.abc import Mapping
from dataclasses import dataclass

from .nodes import Origin


@dataclass(frozen=True, slots=True)
class Example:
    """Holds a valid message for one identifier of a guide."""

    identifier: str
    segments: tuple[str, ...]
    """From the header to the trailer, in the default separators."""
    by_line: Mapping[int, str]
    """A segment for each line, by the line's index in `all_lines`."""
    opening: tuple[str, ...]
    """What a file has before the message: UNA, and UNB or UIB."""
    closing: str
    """The UNZ or UIZ."""


Examples = Mapping[Origin, tuple[Example, ...]]
"""The examples of each message, one for each release, by where its guide defines it."""
