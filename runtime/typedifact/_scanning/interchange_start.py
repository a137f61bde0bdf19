"""Finds the start of an interchange, and reads its separators and syntax version."""

import re
from functools import lru_cache
from typing import NamedTuple

from .._syntax.dialect import (
    BARE,
    LEVEL_A,
    LEVEL_A_4,
    Dialect,
    dialect_of,
    version_in_force,
)
from .._syntax.errors import UsageError, unreadable
from .._syntax.plain import SEGMENT, Elements, split_segment, value_at
from . import sniffing
from .blocks import InterchangeStart, OtherText, line_end_at
from .buffer import LOOKAHEAD, Buffer
from .decoding import Decoder

_LONGEST_PREAMBLE = 1 << 16
"""The most characters of other text that may precede an interchange."""
_ENOUGH_TO_START = re.compile(r"(?:\S\s*+){16}")
"""Matches enough for UNA and the tag after it, and less than any message."""


class _DeclaredSeparators(NamedTuple):
    """Holds an interchange's separators, and the UNA that declares them, if it has one."""

    una: str
    """UNA as it was sent, less any line breaks inside it; empty if there is none."""
    size: int
    """The length of UNA in the source."""
    after_una: str
    dialect: Dialect
    """The separators, with syntax 3 until the header has told the true version."""


def skip_to_start(buffer: Buffer) -> int:
    """Consumes the padding before an interchange. Returns 0 at the end of the input."""
    return buffer.skip(BARE.blanks, _ENOUGH_TO_START)


def take_other_text(
    buffer: Buffer, *, first: bool, fragments: bool
) -> OtherText | None:
    """Consumes and returns any text that precedes UNA, UNB or UNH.

    `first` says that this is the start of the input, where EDIFACT must follow.
    With `fragments`, the input may start at any segment.
    """
    if buffer.match(sniffing.FIRST_START if first else sniffing.START):
        return None
    buffer.fill_until(sniffing.START_IN_TEXT, _LONGEST_PREAMBLE + LOOKAHEAD)
    head = buffer.peek(_LONGEST_PREAMBLE + LOOKAHEAD)
    if first and (foreign := sniffing.foreign_format(head)):
        raise buffer.error("not-edifact", foreign)
    start = sniffing.START_IN_TEXT.search(head)
    if first and not start:
        if fragments and sniffing.SEGMENT_LIKE.match(head):
            return None
        message = sniffing.why_not_edifact(head, is_str=buffer.feed.is_str)
        raise buffer.error("not-edifact", message)
    if not start and len(head) > _LONGEST_PREAMBLE:
        message = f"more than {_LONGEST_PREAMBLE} characters that are not EDIFACT follow the interchange"
        raise buffer.error("not-edifact", message)
    source_text = buffer.take(start.start() if start else len(head))
    data = buffer.feed.as_bytes(source_text.wire)
    return OtherText(source_text, data, not start, buffer.feed.width(source_text.wire))


def open_interchange(
    buffer: Buffer, previous: Dialect | None, *, line_breaks: bool
) -> InterchangeStart:
    """Consumes UNA, and learns the rest of the syntax from the header after it.

    The header stays in the buffer. `previous` is the dialect of the interchange before
    this one, and `line_breaks` says whether CR and LF in a segment are data.
    """
    match = buffer.match(sniffing.UP_TO_ELEMENTS)
    head = match[0] if match else buffer.peek(LOOKAHEAD)
    try:
        una, size, after_una, dialect = _declared_separators(
            head, previous, line_breaks
        )
    except UsageError as error:
        raise buffer.error("bad-una", str(error)) from None
    start = None
    if una:
        if dialect.separators.terminator in "\r\n":  # UNA may have lost a character
            start = buffer.position()
        buffer.drop(size)
        if not buffer.skip_to_segment(dialect):
            message = "the input ends after UNA; the file is probably truncated"
            raise buffer.error("truncated", message)
    size = buffer.segment_size(dialect)
    wire = buffer.peek(size)
    buffer.check_terminators(wire, dialect)
    if start and (why := sniffing.why_una_is_short(wire, dialect.separators)):
        raise unreadable("bad-una", why, start.line, start.offset)
    line_end = buffer.line_end(size)
    has_own_line = line_end and "\n" not in wire and "\r" not in wire
    width = len(buffer.line_prefix()) + size if has_own_line else 0
    dialect, charset, encoding_code = _syntax_of(_first_element(wire, dialect), dialect)
    decoder = Decoder(buffer.feed, charset, encoding_code, una)
    return InterchangeStart(dialect, decoder, una, after_una, line_end, wire, width)


@lru_cache(maxsize=64)
def _declared_separators(
    head: str, previous: Dialect | None, line_breaks: bool
) -> _DeclaredSeparators:
    """Reads UNA, or else picks the default separators. Raises UsageError if it cannot."""
    if una := sniffing.read_una(head):
        text = _unwrapped(head[: una.end - 1]) + head[una.end - 1]
        dialect = dialect_of(una.separators, 3, True, line_breaks)
        return _DeclaredSeparators(text, una.end, line_end_at(head, una.end), dialect)
    earlier = previous.separators if previous else None
    separators = sniffing.default_separators(_unwrapped(head[:20]), earlier)
    return _DeclaredSeparators("", 0, "", dialect_of(separators, 3, False, line_breaks))


def _first_element(header: str, dialect: Dialect) -> str:
    """Returns a header up to the end of its first element, which declares the syntax."""
    separators = dialect.separators
    first = separators.element.join(header.split(separators.element, 2)[:2])
    return header if separators.release and separators.release in first else first


@lru_cache(maxsize=64)
def _syntax_of(header: str, so_far: Dialect) -> tuple[Dialect, str | None, str]:
    """Returns the dialect, character set and encoding code that a header's start declares."""
    elements = split_segment(so_far.to_plain(header).split(SEGMENT)[1])
    charset, version, encoding_code = _declared_syntax(elements)
    separators = so_far.separators
    if not so_far.una and separators == LEVEL_A and version in (0, 4):
        separators = LEVEL_A_4
    dialect = dialect_of(separators, version, so_far.una, so_far.line_breaks)
    return dialect, charset, encoding_code


def _unwrapped(text: str) -> str:
    return text.replace("\r", "").replace("\n", "")


def _declared_syntax(header: Elements) -> tuple[str | None, int, str]:
    """Returns the character set, the syntax version and the encoding code (0133).

    A message without an envelope has no character set, and version 0.
    """
    tag = value_at(header, 0)
    if tag not in ("UNB", "UIB"):
        return None, 0, ""
    version = version_in_force(value_at(header, 1, 2), is_interactive=tag == "UIB")
    return value_at(header, 1), version, value_at(header, 1, 4) if version == 4 else ""
