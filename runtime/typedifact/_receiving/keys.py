"""Identifies an interchange, so that one which is sent twice can be recognised."""

import json

from .._reading.parties import Envelope, without_padding
from .._syntax.findings import Issue, quote
from ..headers import UNB


def key_of(envelope: Envelope) -> str | None:
    """Returns the key of an interchange; None if it has no reference to be told by.

    Users store these keys, so their text must never change.
    """
    sender = without_padding(envelope.sender)
    recipient = without_padding(envelope.recipient)
    reference = envelope.reference.rstrip(" ")
    values = [
        sender.identification,
        sender.qualifier,
        recipient.identification,
        recipient.qualifier,
        reference,
    ]
    return json.dumps(values, separators=(",", ":")) if reference else None


def duplicate_issue(envelope: Envelope) -> Issue:
    """Returns the issue of an interchange that has been received before, at its reference."""
    sender = quote(envelope.sender.identification)
    text = f"interchange {quote(envelope.reference)} from {sender} has been received before"
    if isinstance(envelope.header, UNB):
        return Issue("duplicate-interchange", text, 5, element_id="0020")
    return Issue("duplicate-interchange", text, 2, component=1, element_id="0300")
