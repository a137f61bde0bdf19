"""Writes and validates a message: on the fast path, or else on the careful path."""

from dataclasses import replace

from .._model.message_data import MessageData, TypedMessage
from .._rules.codes_and_dates import check_codes_and_dates
from .._rules.levels import level_of
from .._rules.message_header import agrees, stated_type
from .._syntax.dialect import Dialect
from .._syntax.findings import Finding
from .._syntax.plain import ELEMENT, SEGMENT, Irregular, join_segment, split_segment
from .._syntax.policy import NO_FINDINGS, Policy
from .._syntax.trailers import (
    check_trailer_shape,
    has_own_spelling,
    make_trailer,
    trailer_of,
)
from .careful_message import write_carefully
from .dispatch import plain_of
from .segment_buffer import SegmentBuffer, Target

NO_ENVELOPE = Target()
"""The target of a message that is in no interchange."""


def serialize(message: MessageData, strict: bool, policy: Policy) -> str:
    """Returns the text of a message on its own, in the default separators."""
    return write_message(message, NO_ENVELOPE, strict=strict, policy=policy)


def validate(
    message: MessageData, policy: Policy, target: Target = NO_ENVELOPE
) -> list[Finding]:
    """Returns the findings that writing the message to `target` would give."""
    target = _target_for(message, target)
    if isinstance(message, TypedMessage) and _has_no_findings(message, target):
        return []
    return _buffered(message, target, policy).findings.result()


def _has_no_findings(message: TypedMessage, target: Target) -> bool:
    """Says whether the fast path can tell that there is no finding, not even a warning."""
    if message._has_collision or message._stands_in_for:
        return False
    text = write_if_valid(message, target)
    if text is None or target.lacks_some_of(text):
        return False
    to_check = level_of(message._layout).segments_to_check(message)
    return not any(any(check_codes_and_dates(segment)) for _, _, segment in to_check)


def _buffered(message: MessageData, target: Target, policy: Policy) -> SegmentBuffer:
    """Returns a buffer into which the careful path has written the message."""
    buffer = SegmentBuffer(target, policy)
    write_carefully(buffer, message)
    return buffer


def write_message(
    message: MessageData, target: Target, strict: bool, policy: Policy
) -> str:
    """Returns a message's text for `target`. With `strict`, errors raise ValidationError."""
    target = _target_for(message, target)
    policy = policy if strict else NO_FINDINGS
    text = None
    if isinstance(message, TypedMessage) and not policy.checks_warnings:
        text = write_if_valid(message, target, strict)
    return text or _buffered(message, target, policy).text(strict=strict)


def _target_for(message: MessageData, target: Target) -> Target:
    """Lets the target carry line breaks as data, if the message was read with them."""
    if message._line_breaks and not target.dialect.line_breaks:
        return replace(target, dialect=target.dialect.with_line_breaks)
    return target


def write_if_valid(
    message: TypedMessage, target: Target, strict: bool = True
) -> str | None:
    """Writes a message on the fast path, or returns None if it needs the careful path.

    Without `strict`, the fast path may write faulty values as they stand.
    """
    if message._kept:
        return None
    try:
        lenient = None if strict else target
        plain, count = plain_of(level_of(message._layout), message, lenient)
        header = plain[: plain.index(SEGMENT)]
        plain += _plain_trailer(message, header, count + 1, target.dialect)
    except Irregular:
        return None
    return target.text_of(plain)


def _plain_trailer(
    message: TypedMessage, plain: str, count: int, dialect: Dialect
) -> str:
    """Returns the trailer for the header `plain`. Raises Irregular unless both are valid."""
    identifier, suits_version = stated_type(plain, dialect)
    own = message._identifier
    if message._stands_in_for and message._is_stand_in():
        own = message.identifier
    if not (suits_version and agrees(identifier, own)):
        raise Irregular
    if plain[1] == "N" and not (
        message._trailer and has_own_spelling(message._trailer)
    ):
        reference = plain[4:].partition(ELEMENT)[0]
        return f"UNT{ELEMENT}{count}{ELEMENT}{reference}{SEGMENT}"
    header = split_segment(plain)
    trailer = make_trailer(header, count, message._trailer)
    if any(check_trailer_shape(trailer_of(header), trailer)):
        raise Irregular
    return join_segment(trailer) + SEGMENT
