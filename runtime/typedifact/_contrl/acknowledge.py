"""Builds the interchange that carries a CONTRL back to the sender.

The interchange that is answered is called the subject, as in ISO 9735. The reply uses
its separators, syntax version and character set wherever it can.
"""

import re
from collections.abc import Iterator
from datetime import datetime
from itertools import count
from typing import TypeVar

from .._interchanges.interchange import Interchange
from .._syntax.charsets import can_encode, declared_codec, is_in_version
from .._syntax.dialect import needs_una
from .._syntax.errors import UsageError
from ..headers import S002, S003, UNB
from .answer import Answer, is_contrl

P = TypeVar("P", S002, S003)

_TEST_INDICATORS = tuple("123456789")  # some senders write 0 for a live interchange
_OTHER_CHARSETS = ("UNOC", "UNOB", "UNOD", "UNOE", "UNOF")


def acknowledge(
    interchange: Interchange,
    *,
    reference: str | None = None,
    prepared: datetime | None = None,
) -> Interchange:
    """Returns the CONTRL interchange that answers one which was read with `strict=False`.

    Errors reject their message, group or interchange; warnings reject nothing. A CONTRL
    is never answered: that raises UsageError.
    """
    header = interchange.header
    if not isinstance(header, UNB):
        raise UsageError("only an interchange with UNB can be acknowledged")
    if interchange.messages and all(map(is_contrl, interchange.messages)):
        raise UsageError("a CONTRL is never answered")
    answer, version, charset, encoding_code = _answer(interchange, header)
    separators = interchange.separators
    # Without UNA, UNOB would mean separators that the subject did not use.
    sent_charset = header.syntax_identifier.syntax_identifier
    becomes_unob = charset == "UNOB" and sent_charset != "UNOB"
    reply = Interchange(
        "",
        "",
        [answer.message],
        reference=reference,
        prepared=prepared,
        syntax_version=version,
        charset=charset,
        separators=separators,
        una=interchange.una or needs_una(separators, version) or becomes_unob,
        line_end=interchange.line_end,
    )
    if str(version) == header.syntax_identifier.syntax_version_number:
        reply.separators = separators
    codec = interchange.encoding
    if codec and "UNB".encode(codec) != b"UNB":
        reply.encoding = codec  # a partner on EBCDIC or UTF-16 can read nothing else
    if reply.header:
        _, sender, recipient = answer.subject
        reply.header.interchange_sender = _party(S002, recipient)
        reply.header.interchange_recipient = _party(S003, sender)
        reply.header.syntax_identifier.character_encoding_coded = encoding_code
        if header.test_indicator in _TEST_INDICATORS:
            reply.header.test_indicator = header.test_indicator
    return reply


def _party(cls: type[P], components: list[str]) -> P:
    """Builds the sender or recipient of UNB, with None for each empty optional value."""
    return cls(components[0], *(value or None for value in components[1:]))


def _answer(
    interchange: Interchange, subject: UNB
) -> tuple[Answer, int, str, str | None]:
    """Builds the answer, and chooses its syntax version, character set and element 0133.

    They are the subject's, unless the version lacks that set, or the set lacks a
    character that the reply copies. Another set is tried first, then a later version.
    """
    syntax = subject.syntax_identifier
    stated = syntax.syntax_version_number
    first = int(stated) if stated in ("1", "2", "3", "4") else 3
    code = syntax.character_encoding_coded if first == 4 else None
    for version in range(first, 5):
        answer = Answer(interchange, version)
        others = _OTHER_CHARSETS if version < 4 else _OTHER_CHARSETS[:1]
        choices = [(syntax.syntax_identifier, code), *((name, None) for name in others)]
        for charset, encoding_code in choices:
            codec = declared_codec(charset, encoding_code)
            if is_in_version(charset, version) and can_encode(answer.text, codec):
                return answer, version, charset, encoding_code
    return answer, 4, "UNOW", None


def references_from(first: str) -> Iterator[str]:
    """Yields a reference for each reply: `R09`, `R10`, `R11`; or `ACK`, `ACK2`, `ACK3`."""
    yield first
    stem = re.sub("[0-9]{1,14}$", "", first)
    digits = first[len(stem) :]
    for number in count(int(digits or 1) + 1):
        text = f"{number:0{len(digits)}}"
        yield stem[: 14 - len(text)] + text  # 0020 is an..14
