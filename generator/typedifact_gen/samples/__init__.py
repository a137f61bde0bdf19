"""Makes the sample interchanges of the command `sample`, and the examples of the site."""

from typedifact.tooling import sample_message

from .interchanges import sample_interchange

__all__ = ["sample_interchange", "sample_message"]
