"""Writes and validates a message: by the generated serializer, or else carefully."""

from dataclasses import replace
from functools import lru_cache

from .._model.message import MessageData, TypedMessage
from .._rules.identity import agrees, suits_every_version
from .._syntax.charsets import can_encode
from .._syntax.findings import Finding
from .._syntax.plain import ELEMENT, SEGMENT, Irregular, join_segment, split_segment
from .._syntax.policy import Policy
from .._syntax.trailers import (
    check_trailer_shape,
    identifier_of,
    make_trailer,
    trailer_of,
)
from .careful_message import draft_message
from .draft import Draft, Target
from .fast import serializer_of

ALONE = Target()


def serialize(message: MessageData, strict: bool, policy: Policy) -> str:
    return write_message(message, ALONE, strict, policy)


def validate(
    message: MessageData, policy: Policy, target: Target = ALONE
) -> list[Finding]:
    draft = Draft(_target_for(message, target), policy)
    draft_message(draft, message)
    return draft.findings.result()


def write_message(
    message: MessageData, target: Target, strict: bool, policy: Policy
) -> str:
    target = _target_for(message, target)
    if (
        isinstance(message, TypedMessage)
        and not policy.checks_warnings
        and (text := write_quickly(message, target))
    ):
        return text
    draft = Draft(target, policy)
    draft_message(draft, message)
    return draft.text(strict)


def _target_for(message: MessageData, target: Target) -> Target:
    if message._line_breaks and not target.dialect.line_breaks:
        return replace(target, dialect=replace(target.dialect, line_breaks=True))
    return target


def write_quickly(message: TypedMessage, target: Target) -> str | None:
    if message._kept:
        return None
    texts: list[str] = []
    try:
        serializer_of(message._layout)(texts, message)
        texts += _plain_trailer(message, texts, target.dialect.version), ""
        text = target.dialect.to_wire(SEGMENT.join(texts), target.line_end)
    except (Irregular, AttributeError, TypeError):
        return None  # the last two: a field's type is wrong
    return text if text.isascii() or can_encode(text, target.codec) else None


def _plain_trailer(message: TypedMessage, texts: list[str], version: int) -> str:
    tag, reference, rest = [*texts[0].split(ELEMENT, 2), ""][:3]
    own = message.identifier if message._is_stand_in() else message._identifier
    if tag == "UNH" and not message._trailer:
        _check_header(own, f"UNH{ELEMENT}{ELEMENT}{rest}", version)
        return f"UNT{ELEMENT}{len(texts) + 1}{ELEMENT}{reference}"
    _check_header(own, texts[0], version)
    header = split_segment(texts[0])
    trailer = make_trailer(header, len(texts) + 1, message._trailer)
    if any(check_trailer_shape(trailer_of(header), trailer)):
        raise Irregular
    return join_segment(trailer)


@lru_cache(maxsize=256)
def _check_header(identifier: str, plain: str, version: int) -> None:
    header = split_segment(plain)
    if not agrees(identifier_of(header), identifier) or (
        version in (1, 2, 3) and not suits_every_version(header)
    ):
        raise Irregular
