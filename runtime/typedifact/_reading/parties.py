"""Says who sent a message to whom, going by the header of its interchange."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, TypeVar

from .._syntax.findings import Issue, quote
from ..headers import S002, S003, UIB, UNB

T = TypeVar("T")

_REQUESTS: dict[str, Literal["acknowledgement", "receipt"]] = {
    "1": "acknowledgement",
    "2": "receipt",
}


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

    @property
    def test(self) -> bool:
        """Whether the sender marked it as a test. Some write 0 for a live interchange."""
        return self.header.test_indicator in tuple("123456789")

    @property
    def acknowledgement_request(self) -> Literal["acknowledgement", "receipt"] | None:
        """What the sender asks for in 0031: a CONTRL with a verdict, only a receipt, or nothing."""
        if not isinstance(self.header, UNB):
            return None
        return _REQUESTS.get(self.header.acknowledgement_request or "")

    @property
    def prepared(self) -> datetime | None:
        """When it was prepared, by the sender's clock; None if it gives no valid date."""
        if isinstance(self.header, UNB):
            stamp = self.header.date_and_time_of_preparation
            return _moment(stamp.date, stamp.time) if stamp else None
        start = self.header.date_and_or_time_of_initiation
        if start is None or start.event_date is None:
            return None
        return _moment(str(start.event_date).zfill(6), start.event_time or "0000")


def _moment(day: str, time: str) -> datetime | None:
    """Reads a header's date of 6 or 8 digits, and its time of 4 or 6."""
    if not re.fullmatch("(?:[0-9]{2}){3,4} (?:[0-9]{2}){2,3}", f"{day} {time}"):
        return None
    format = ("%y%m%d" if len(day) == 6 else "%Y%m%d") + "%H%M%S"
    try:
        return datetime.strptime(day + time.ljust(6, "0"), format)
    except ValueError:
        return None


def _party(party: S002 | S003 | None) -> Party:
    """Returns the Party for a sender or recipient, from its first three components."""
    if party is None:
        return Party("")
    return Party(*[getattr(party, member.attr) for member in party._layout.members[:3]])


def for_sender(entries: Mapping[Party | str, T], sender: Party | None) -> T | None:
    """Returns the entry whose key names a sender most exactly, or None if none names it."""
    if sender is None:
        return None
    bare = without_padding(sender)
    keys = (
        key
        for one in (sender, bare)
        for key in (one, Party(one.identification, one.qualifier), one.identification)
    )
    return next((entries[key] for key in keys if key in entries), None)


def without_padding(party: Party) -> Party:
    """Returns a party without the spaces after its values, which mean nothing."""
    qualifier = (party.qualifier or "").rstrip(" ")
    address = (party.routing_address or "").rstrip(" ")
    return Party(party.identification.rstrip(" "), qualifier or None, address or None)


def sender_of(envelope: object) -> Party | None:
    """Returns the sender of a message's envelope; None if it came without one."""
    return envelope.sender if isinstance(envelope, Envelope) else None


def named_sender(sender: Party | None, known: Iterable[Party | str] = ()) -> str:
    """Names a sender in the text of a finding, and says how it differs from a `known` one."""
    if sender is None:
        return "a message without an envelope"
    text = f"the sender {quote(sender.identification)}"
    sender = without_padding(sender)
    near = [
        key
        for key in known
        if isinstance(key, Party) and key.identification == sender.identification
    ]
    if not near:
        return text
    others = " and ".join(map(_qualified, near))
    return f"{text} with {_qualified(sender)}, only for that sender with {others}"


def _qualified(party: Party) -> str:
    """Names what a party has beside its identification."""
    text = (
        f"the qualifier {quote(party.qualifier)}" if party.qualifier else "no qualifier"
    )
    if party.routing_address:
        text += f" at the address {quote(party.routing_address)}"
    return text


def sender_issue(envelope: Envelope, text: str) -> Issue:
    """Returns the issue of an interchange whose sender has no classes, at that sender."""
    position = 2 if isinstance(envelope.header, UNB) else 6
    return Issue("wrong-message", text, position, None, 1, "0004")
