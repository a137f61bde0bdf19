"""Defines what `receive` gives for each interchange."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Generic, TypeVar

from .._contrl.acknowledge import acknowledge, checked_options, why_unanswered
from .._interchanges.contents import Sendable
from .._messages.message import Message, RawMessage
from .._public.guide_message import GuideMessage
from .._public.interchange import Interchange
from .._reading.parties import Envelope
from .._reading.rejection import Rejection
from .._syntax.findings import Finding

Received = Message | GuideMessage | RawMessage
"""An accepted message. It is raw only if `wrong-message` is waived."""

if TYPE_CHECKING:
    # Only from Python 3.13 on can a TypeVar have a default. That serves a plain
    # `Delivery`, and a list of classes that have no common type.
    import typing_extensions

    M = typing_extensions.TypeVar("M", bound=Received, default=Received, covariant=True)
else:
    M = TypeVar("M", bound=Received, covariant=True)


@dataclass(frozen=True, eq=False, repr=False)
class Delivery(Generic[M]):
    """Holds one interchange that was received, sorted into accepted and rejected messages."""

    interchange: Interchange
    """All of it as `read` gives it, for its groups and binary objects, or to forward it."""
    accepted: list[M]
    """The objects that its CONTRL accepts, in the order of the file."""
    rejected: list[Rejection]
    """Everything else, in the order of the file."""
    key: str | None = None
    """A text that identifies the interchange, to store for `seen`; None unless its envelope is accepted."""

    @property
    def envelope(self) -> Envelope | None:
        """Its header; None for bare messages, and for input that could not be read."""
        header = self.interchange.header
        return Envelope(header) if header else None

    @property
    def findings(self) -> list[Finding]:
        """All that reading found, in the envelope and in the messages."""
        return self.interchange.findings

    def acknowledge(
        self,
        *,
        reference: str | None = None,
        prepared: datetime | None = None,
        each_message: bool = False,
        receipt: bool = False,
        identifier: str | None = None,
    ) -> Interchange | None:
        """Returns the CONTRL, as `typedifact.acknowledge` does, or None if there can be none.

        There is none without a UNB that names its parties and its reference, or for a CONTRL.
        """
        checked_options(each_message, receipt, identifier)
        if why_unanswered(self.interchange):
            return None
        return acknowledge(
            self.interchange,
            reference=reference,
            prepared=prepared,
            each_message=each_message,
            receipt=receipt,
            identifier=identifier,
        )

    def reply(
        self,
        messages: Iterable[Sendable],
        *,
        reference: str | None = None,
        prepared: datetime | None = None,
        transliterate: bool = False,
    ) -> Interchange:
        """Returns an interchange that takes messages back to the sender."""
        return self.interchange.reply(
            messages,
            reference=reference,
            prepared=prepared,
            transliterate=transliterate,
        )

    def __repr__(self) -> str:
        counts = f"{len(self.accepted)} accepted, {len(self.rejected)} rejected"
        return f"Delivery(sender={self.interchange.sender!r}, reference={self.interchange.reference!r}, {counts})"
