"""Builds the interchange that carries a CONTRL back to the sender.

The interchange that is answered is called the subject, as in ISO 9735. The reply uses
its separators, syntax version and character set wherever it can.
"""

import re
from collections.abc import Iterator
from datetime import datetime
from itertools import count
from typing import TypeVar

from .._interchanges.new_headers import answering_test_indicator
from .._public.interchange import Interchange
from .._syntax.charsets import can_encode, declared_codec, is_in_version
from .._syntax.dialect import needs_una
from .._syntax.errors import UsageError
from .._syntax.limits import NO_LIMITS
from ..headers import S002, S003, UNB
from .answer import Answer, AnswerOptions
from .subjects import Subjects, is_contrl, syntax_version

P = TypeVar("P", S002, S003)

_IDENTIFIER = re.compile(r"CONTRL:\w{1,3}:\w{1,3}:\w{1,2}(?::[\w.-]{1,6})?", re.ASCII)
_OTHER_CHARSETS = ("UNOC", "UNOB", "UNOD", "UNOE", "UNOF")


def acknowledge(
    interchange: Interchange,
    *,
    reference: str | None = None,
    prepared: datetime | None = None,
    each_message: bool = False,
    receipt: bool = False,
    identifier: str | None = None,
) -> Interchange:
    """Returns the CONTRL interchange that answers one which was read with `strict=False`.

    Errors reject their message, group or interchange; warnings reject nothing. A CONTRL
    is never answered: that raises UsageError.

    With `each_message`, accepted messages are listed too. A `receipt` says only that the
    interchange has arrived. `identifier` is a market's own, such as `CONTRL:D:3:UN:2.0b`.
    """
    options = checked_options(each_message, receipt, identifier)
    if why := why_unanswered(interchange):
        raise UsageError(why)
    header = interchange.header
    assert isinstance(header, UNB)
    answer, text, version, charset, encoding_code = _answer(
        interchange, header, options
    )
    separators = interchange.separators
    # Without UNA, UNOB would mean separators that the subject did not use.
    sent_charset = header.syntax_identifier.syntax_identifier
    becomes_unob = charset == "UNOB" and sent_charset != "UNOB"
    reply = Interchange(
        "",
        "",
        [answer.cls.parse(text, any_release=True, limits=NO_LIMITS)],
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
    if reply.header and answer.subject:
        _, sender, recipient = answer.subject
        reply.header.interchange_sender = _party(S002, recipient)
        reply.header.interchange_recipient = _party(S003, sender)
        reply.header.syntax_identifier.character_encoding_coded = encoding_code
        reply.header.test_indicator = answering_test_indicator(header)
    return reply


def checked_options(
    each_message: bool, receipt: bool, identifier: str | None
) -> AnswerOptions:
    """Returns the options of a CONTRL, or raises UsageError if they cannot be used."""
    if each_message and receipt:
        raise UsageError("a receipt gives no verdict, so it cannot list each message")
    if identifier is not None and not _IDENTIFIER.fullmatch(identifier):
        example = "CONTRL:D:3:UN:2.0b"
        raise UsageError(
            f"the identifier of a CONTRL looks like {example}, not {identifier!r}"
        )
    return AnswerOptions(each_message, receipt, identifier)


def why_unanswered(interchange: Interchange) -> str | None:
    """Says why there can be no CONTRL for an interchange; None if there can be one."""
    if not isinstance(interchange.header, UNB):
        return "only an interchange with UNB can be acknowledged"
    if interchange.messages and all(map(is_contrl, interchange.messages)):
        return "a CONTRL is never answered"
    if Subjects(syntax_version(interchange)).of_envelope(interchange) is None:
        return "UNB lacks its sender, recipient or reference, so it cannot be answered"
    return None


def _party(cls: type[P], components: list[str]) -> P:
    """Builds the sender or recipient of UNB, with None for each empty optional value."""
    return cls(components[0], *(value or None for value in components[1:]))


def _answer(
    interchange: Interchange, subject: UNB, options: AnswerOptions
) -> tuple[Answer, str, int, str, str | None]:
    """Builds the answer and its text, and chooses its syntax version, character set and element 0133.

    They are the subject's, unless the version lacks that set, or the set lacks a
    character that the reply copies. Another set is tried first, then a later version.
    """
    syntax = subject.syntax_identifier
    first = syntax_version(interchange)
    code = syntax.character_encoding_coded if first == 4 else None
    for version in range(first, 5):
        answer = Answer(interchange, version, options)
        text = answer.text()
        others = _OTHER_CHARSETS if version < 4 else _OTHER_CHARSETS[:1]
        choices = [(syntax.syntax_identifier, code), *((name, None) for name in others)]
        for charset, encoding_code in choices:
            codec = declared_codec(charset, encoding_code)
            if is_in_version(charset, version) and can_encode(text, codec):
                return answer, text, version, charset, encoding_code
    return answer, text, 4, "UNOW", None


def references_from(first: str) -> Iterator[str]:
    """Yields a reference for each reply: `R09`, `R10`, `R11`; or `ACK`, `ACK2`, `ACK3`."""
    yield first
    stem = re.sub("[0-9]{1,14}$", "", first)
    digits = first[len(stem) :]
    for number in count(int(digits or 1) + 1):
        text = f"{number:0{len(digits)}}"
        yield stem[: 14 - len(text)] + text  # 0020 is an..14
