"""Writes and validates a message: by the generated serializer, or else carefully."""

from dataclasses import replace
from functools import lru_cache

from .._model.message import MessageData, TypedMessage
from .._rules.codes_and_dates import check_codes_and_dates
from .._rules.levels import level_of
from .._rules.message_header import agrees, suits_every_version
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
from .careful_message import write_carefully
from .dispatch import plain_of
from .segment_buffer import SegmentBuffer, Target

ALONE = Target()


def serialize(message: MessageData, strict: bool, policy: Policy) -> str:
    return write_message(message, ALONE, strict, policy)


def validate(
    message: MessageData, policy: Policy, target: Target = ALONE
) -> list[Finding]:
    target = _target_for(message, target)
    if isinstance(message, TypedMessage) and _is_faultless(message, target):
        return []
    return _drafted(message, target, policy).findings.result()


def _is_faultless(message: TypedMessage, target: Target) -> bool:
    if message._has_collision or message._stands_in_for:
        return False
    text = write_if_valid(message, target)
    if text is None or target.lacks_some_of(text):
        return False
    doubtful = level_of(message._layout).segments_to_check(message)
    return not any(any(check_codes_and_dates(segment)) for _, _, segment in doubtful)


def _drafted(message: MessageData, target: Target, policy: Policy) -> SegmentBuffer:
    buffer = SegmentBuffer(target, policy)
    write_carefully(buffer, message)
    return buffer


def write_message(
    message: MessageData, target: Target, strict: bool, policy: Policy
) -> str:
    target = _target_for(message, target)
    if (
        isinstance(message, TypedMessage)
        and not policy.checks_warnings
        and (text := write_if_valid(message, target))
    ):
        return text
    return _drafted(message, target, policy).text(strict)


def _target_for(message: MessageData, target: Target) -> Target:
    if message._line_breaks and not target.dialect.line_breaks:
        return replace(target, dialect=replace(target.dialect, line_breaks=True))
    return target


def write_if_valid(message: TypedMessage, target: Target) -> str | None:
    if message._kept:
        return None
    try:
        plain, count = plain_of(level_of(message._layout), message)
        header = plain[: plain.index(SEGMENT)]
        plain += _plain_trailer(message, header, count + 1, target.dialect.version)
        text = target.dialect.to_wire(plain, target.line_end)
    except Irregular:
        return None
    return text if text.isascii() or can_encode(text, target.codec) else None


def _plain_trailer(message: TypedMessage, plain: str, count: int, version: int) -> str:
    tag, reference, rest = [*plain.split(ELEMENT, 2), ""][:3]
    own = message.identifier if message._is_stand_in() else message._identifier
    if tag == "UNH" and not message._trailer:
        _check_header(own, f"UNH{ELEMENT}{ELEMENT}{rest}", version)
        return f"UNT{ELEMENT}{count}{ELEMENT}{reference}{SEGMENT}"
    _check_header(own, plain, version)
    header = split_segment(plain)
    trailer = make_trailer(header, count, message._trailer)
    if any(check_trailer_shape(trailer_of(header), trailer)):
        raise Irregular
    return join_segment(trailer) + SEGMENT


@lru_cache(maxsize=256)
def _check_header(identifier: str, plain: str, version: int) -> None:
    header = split_segment(plain)
    if not agrees(identifier_of(header), identifier) or (
        version in (1, 2, 3) and not suits_every_version(header)
    ):
        raise Irregular
