"""The interchange that carries a CONTRL back, written as its subject was."""

from datetime import datetime

from .._interchanges.interchange import Interchange
from .._syntax.charsets import CHARSETS, can_encode, declared_codec
from .._syntax.dialect import needs_una
from .._syntax.errors import UsageError
from ..headers import S002, S003, UNB
from .verdicts import Answer, is_contrl


def acknowledge(
    interchange: Interchange,
    *,
    reference: str | None = None,
    prepared: datetime | None = None,
) -> Interchange:
    """The CONTRL interchange that answers one read with `strict=False`.

    Errors reject their message, group or interchange; warnings reject nothing.
    A CONTRL is never answered: that raises UsageError.
    """
    header = interchange.header
    if not isinstance(header, UNB):
        raise UsageError("only an interchange with UNB can be acknowledged")
    if interchange.messages and all(map(is_contrl, interchange.messages)):
        raise UsageError("a CONTRL is never answered")
    stated = header.syntax_identifier.syntax_version_number
    version = int(stated) if stated in ("1", "2", "3", "4") else 3
    answer, separators = Answer(interchange, version), interchange.separators
    charset, encoding_code = _character_set(header, answer.text, version)
    reply = Interchange(
        "",
        "",
        [answer.message],
        reference=reference,
        prepared=prepared,
        syntax_version=version,
        charset=charset,
        separators=separators,
        una=interchange.una or needs_una(separators, version),
        line_end=interchange.line_end,
        test=header.test_indicator == "1",
    )
    reply.separators = separators
    codec = interchange.encoding
    if codec and "UNB".encode(codec) != b"UNB":
        reply.encoding = codec  # a partner on EBCDIC or UTF-16 can read nothing else
    if reply.header:
        sender, recipient = (
            [value or None for value in party[1:]] for party in answer.subject[1:]
        )
        reply.header.interchange_sender = S002(answer.subject[2][0], *recipient)
        reply.header.interchange_recipient = S003(answer.subject[1][0], *sender)
        reply.header.syntax_identifier.character_encoding_coded = encoding_code
    return reply


def _character_set(subject: UNB, text: str, version: int) -> tuple[str, str | None]:
    """The subject's 0001 and 0133, unless the reply would then deny its own characters."""
    syntax = subject.syntax_identifier
    own = syntax.syntax_identifier
    code = syntax.character_encoding_coded if version == 4 else None
    choices = [(own, code)] if own in CHARSETS else []
    choices += [("UNOB", None)] if version < 3 else []
    fitting = (
        c for c in (*choices, ("UNOC", None)) if can_encode(text, declared_codec(*c))
    )
    return next(fitting, ("UNOW", None))
