"""Says who sent a message to whom, going by the header of its interchange."""

from dataclasses import dataclass

from ..headers import S002, S003, UIB, UNB


@dataclass(frozen=True, slots=True)
class Party:
    """The sender or recipient of an interchange."""

    identification: str
    qualifier: str | None = None
    """0007, such as `14` for a GLN."""
    routing_address: str | None = None


@dataclass(frozen=True, slots=True)
class Envelope:
    """The interchange that a message came in."""

    header: UNB | UIB

    @property
    def sender(self) -> Party:
        """The sender. UIB need not name one; its identification is then empty."""
        return _party(self.header.interchange_sender)

    @property
    def recipient(self) -> Party:
        return _party(self.header.interchange_recipient)

    @property
    def reference(self) -> str:
        """The control reference of the interchange, or that of the initiator of a dialogue."""
        if isinstance(self.header, UNB):
            return self.header.interchange_control_reference
        dialogue = self.header.dialogue_reference
        return dialogue.initiator_control_reference if dialogue else ""


def _party(party: S002 | S003 | None) -> Party:
    """Returns the Party for a sender or recipient, from its first three components."""
    if party is None:
        return Party("")
    return Party(*[getattr(party, member.attr) for member in party._layout.members[:3]])
