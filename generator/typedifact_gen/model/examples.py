"""Defines the example of a guide's message, which `samples` makes and the site prints."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Example:
    """Holds a valid message for one identifier of a guide."""

    identifier: str
    segments: tuple[str, ...]
    """From the header to the trailer, in the default separators."""
    by_line: Mapping[int, str]
    """A segment for each line, by the line's index in `all_lines`."""


Examples = Mapping[tuple[str, str], tuple[Example, ...]]
"""The examples of each message, one for each release, by the names of its file and its class."""
