"""Defines what a program gets for a message that is not accepted."""

from dataclasses import dataclass

from .._syntax.findings import Finding


@dataclass(frozen=True, slots=True)
class Rejection:
    """Holds a message that was rejected, or other input that could not be used."""

    reference: str | None
    """The message reference in its header; None if it is no message."""
    identifier: str | None
    """What its header says it is, such as `ORDERS:D:96A:UN`; None if it is no message."""
    findings: list[Finding]
    """The errors that say why it was rejected, and after them any warnings on it."""
    original: bytes
    """Its bytes as they came, in the separators and the encoding of its interchange."""

    def __post_init__(self) -> None:
        errors_first = sorted(self.findings, key=lambda f: f.severity != "error")
        object.__setattr__(self, "findings", errors_first)
