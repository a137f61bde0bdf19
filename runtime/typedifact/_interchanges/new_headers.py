"""Makes the headers of new interchanges: from scratch, for a reply, and for forwarding."""

import os
from copy import deepcopy
from dataclasses import astuple
from datetime import datetime
from typing import TypeVar

from .._model.leftovers import Leftovers
from .._reading.parties import Envelope
from ..headers import S002, S003, S004, S302, UIB, UNB

P = TypeVar("P", S002, S003)

_ECHO_REQUEST = "3"
_ECHO_RESPONSE = "4"


def new_reference() -> str:
    """Returns a random control reference of 14 digits."""
    return str(10**13 + int.from_bytes(os.urandom(8)) % (9 * 10**13))


def time_stamp(prepared: datetime | None, syntax_version: str) -> S004:
    """Returns the date and time for a UNB. Only syntax 4 has the century."""
    prepared = prepared or datetime.now()
    day = prepared.strftime("%Y%m%d" if syntax_version == "4" else "%y%m%d")
    return S004(day, prepared.strftime("%H%M"))


def reply_header(
    subject: UNB | UIB, reference: str, prepared: datetime | None
) -> UNB | UIB:
    """Returns the header that answers another, with its syntax and its test indicator."""
    syntax = deepcopy(subject.syntax_identifier)
    sender = _as_party(S002, subject.interchange_recipient)
    recipient = _as_party(S003, subject.interchange_sender)
    header: UNB | UIB
    if isinstance(subject, UNB):
        when = time_stamp(prepared, syntax.syntax_version_number)
        header = UNB(syntax, sender or S002(""), recipient or S003(""), when, reference)
    else:
        header = UIB(
            syntax,
            S302(reference),
            interchange_sender=sender,
            interchange_recipient=recipient,
        )
    header.test_indicator = answering_test_indicator(subject)
    return header


def answering_test_indicator(subject: UNB | UIB) -> str | None:
    """Returns the test indicator of an answer: the same, but an echo request gets its response."""
    if subject.test_indicator == _ECHO_REQUEST:
        return _ECHO_RESPONSE
    return subject.test_indicator if Envelope(subject).test else None


def _as_party(cls: type[P], party: S002 | S003 | None) -> P | None:
    """Turns a sender into a recipient, or the reverse. Both have the same components."""
    return cls(*astuple(party)) if party else None


def with_reference(
    header: UNB | UIB, leftovers: Leftovers | None, reference: str
) -> tuple[UNB | UIB, Leftovers | None]:
    """Returns a copy of a header and of its leftovers, with another control reference."""
    copy, kept = deepcopy((header, leftovers))
    if isinstance(copy, UNB):
        copy.interchange_control_reference = reference
    elif copy.dialogue_reference:
        copy.dialogue_reference.initiator_control_reference = reference
    else:
        copy.dialogue_reference = S302(reference)
    return copy, kept
