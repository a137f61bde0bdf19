"""Writes and validates a message: by the generated serializer, or else carefully."""

from copy import copy
from dataclasses import replace
from functools import lru_cache

from .._messages.message import AnyMessage, Message, RawMessage, reference_field
from .._messages.registry import serializer_of
from .._rules.identity import suits_every_version, wrong_message
from .._syntax.charsets import can_encode
from .._syntax.findings import Finding
from .._syntax.plain import ELEMENT, SEGMENT, Irregular, join_segment, split_segment
from .._syntax.trailers import (
    check_trailer_shape,
    identifier_of,
    make_trailer,
    trailer_of,
)
from .draft import Draft, Target

_ALONE = Target()


def serialize(message: AnyMessage, strict: bool) -> str:
    return write_message(message, _ALONE, strict)


def validate(message: AnyMessage, target: Target = _ALONE) -> list[Finding]:
    draft = Draft(_target_for(message, target), warnings=True)
    draft.message(message)
    return draft.findings.result()


def write_message(message: AnyMessage, target: Target, strict: bool) -> str:
    target = _target_for(message, target)
    if not isinstance(message, RawMessage) and (text := write_quickly(message, target)):
        return text
    draft = Draft(target)
    draft.message(message)
    return draft.text(strict)


def with_reference(message: Message, reference: str) -> Message:
    """A shallow copy under another reference; the caller's message stays as it is."""
    numbered, header = copy(message), copy(message._header())
    setattr(header, reference_field(header), reference)
    setattr(numbered, message._layout.members[0].attr, header)
    return numbered


def _target_for(message: AnyMessage, target: Target) -> Target:
    if message._line_breaks and not target.dialect.line_breaks:
        return replace(target, dialect=replace(target.dialect, line_breaks=True))
    return target


def write_quickly(message: Message, target: Target) -> str | None:
    if message._kept:
        return None
    texts: list[str] = []
    try:
        serializer_of(type(message))(texts, message)
        texts += _plain_trailer(message, texts, target.dialect.version), ""
        text = target.dialect.to_wire(SEGMENT.join(texts), target.line_end)
    except (
        Irregular,
        AttributeError,
        TypeError,
    ):  # the last two: a field's type is wrong
        return None
    return text if text.isascii() or can_encode(text, target.codec) else None


def _plain_trailer(message: Message, texts: list[str], version: int) -> str:
    tag, reference, rest = [*texts[0].split(ELEMENT, 2), ""][:3]
    if tag == "UNH" and not message._trailer:
        _check_header(type(message), f"UNH{ELEMENT}{ELEMENT}{rest}", version)
        return f"UNT{ELEMENT}{len(texts) + 1}{ELEMENT}{reference}"
    _check_header(type(message), texts[0], version)
    header = split_segment(texts[0])
    trailer = make_trailer(header, len(texts) + 1, message._trailer)
    if any(check_trailer_shape(trailer_of(header), trailer)):
        raise Irregular
    return join_segment(trailer)


@lru_cache(maxsize=256)
def _check_header(cls: type[Message], plain: str, version: int) -> None:
    header = split_segment(plain)
    if wrong_message(identifier_of(header), cls) or (
        version in (1, 2, 3) and not suits_every_version(header)
    ):
        raise Irregular
