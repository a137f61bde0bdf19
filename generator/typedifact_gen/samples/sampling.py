"""Does the work of `sample`: it finds a guide's class, and puts a message into an envelope."""

from collections.abc import Sequence
from datetime import datetime

from typedifact import GuideMessage, Interchange, Message, Party, UsageError
from typedifact.guide_support import Table
from typedifact.tooling import MessageIdentifier, generated_for
from typedifact.tooling.samples import guide_sample, interchange_parties

from ..model.errors import RequestError, suggestion


def _class_and_table(
    guides: Sequence[type[GuideMessage]], name: str, release: str | None
) -> tuple[type[GuideMessage], Table]:
    """Returns the first class of this name or message type that has the release, and its table."""
    refusal = None
    for cls in sorted(guides, key=lambda cls: cls.__name__ != name):
        guide = generated_for(cls).guide
        if name.upper() in (cls.__name__.upper(), guide.type):
            try:
                return cls, guide.table_named(release)
            except UsageError as error:
                refusal = str(error)
    types = sorted({generated_for(cls).guide.type for cls in guides})
    classes = ", ".join(cls.__name__ for cls in guides)
    known = f"It has {', '.join(types)}, as the classes {classes}"
    raise RequestError(
        refusal
        or f"the guide has no message {name}{suggestion(name.upper(), types) or '.'} {known}"
    )


def guided_sample(
    guides: Sequence[type[GuideMessage]], name: str, release: str | None, full: bool
) -> Message:
    """Returns the sample of the class with this name or message type."""
    cls, table = _class_and_table(guides, name, release)
    return guide_sample(cls, table, full).message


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
