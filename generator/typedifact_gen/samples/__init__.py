"""Makes valid messages with plausible values."""

from .messages import sample_interchange, sample_message

__all__ = ["sample_interchange", "sample_message"]
