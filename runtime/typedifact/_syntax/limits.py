"""How much a reader accepts."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    """How much a reader accepts. Sizes count characters, or bytes of undecoded input."""

    segment_length: int = 2**20
    message_size: int = 2**27
    """For a message or binary object that is held whole."""
    message_segments: int = 5_000_000
    """For a message that is held whole."""
    findings: int = 1000
    """Kept for one message or one envelope. The rest are counted in a last finding."""


DEFAULT_LIMITS = Limits()
NO_LIMITS = Limits(
    segment_length=1 << 60, message_size=1 << 60, message_segments=1 << 60
)
"""For reading back what was just written."""
