"""Defines the limits that keep oversized input from filling memory."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    """Sets how much a reader accepts. Sizes count characters, or bytes of undecoded input."""

    segment_length: int = 2**20
    message_size: int = 2**27
    """Applies to a message or binary object that is held whole."""
    message_segments: int = 5_000_000
    """Applies to a message that is held whole."""
    findings: int = 1000
    """How many are kept for one message or envelope. A last finding counts the rest."""


DEFAULT_LIMITS = Limits()
NO_LIMITS = Limits(
    segment_length=1 << 60, message_size=1 << 60, message_segments=1 << 60
)
"""Lifts the limits on size, for reading back text that was just written."""
