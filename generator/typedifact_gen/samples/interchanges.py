"""Puts a sample message into an envelope."""

from datetime import datetime

from typedifact import Interchange, Message, Party
from typedifact.tooling import MessageIdentifier
from typedifact.tooling.samples import interchange_parties


def sample_interchange(message: Message) -> Interchange:
    """Wraps a message in an interchange of syntax version 3, or of the one that it needs.

    A guide's literal that is not in Latin-1 needs UTF-8, which came with version 4.
    """
    tags = {segment._layout.id for _, segment in message.walk()}
    needs_4 = bool(tags & {"UGH", "UIH"}) or message.identifier.startswith("CONTRL:4")
    is_latin_1 = max(message.serialize(strict=False)) <= "\xff"
    sender, recipient = interchange_parties(message._layout.id)
    version = 4 if needs_4 or not is_latin_1 else 3
    if "UNH" in tags and MessageIdentifier.parse(message.identifier).is_short:
        version = 1
    return Interchange(
        Party(sender, "14"),
        Party(recipient, "14"),
        [message],
        reference="1",
        prepared=datetime(2026, 1, 15, 9, 30),
        syntax_version=version,
        charset=None if is_latin_1 else "UNOW",
        line_end="\n",
    )
