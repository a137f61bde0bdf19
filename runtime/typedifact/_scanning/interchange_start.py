"""Finds the start of an interchange, and reads its separators and syntax version."""

import re
from collections.abc import Iterator
from functools import lru_cache

from .._syntax.dialect import BARE, LEVEL_A, LEVEL_A_4, Dialect, Separators, dialect_of
from .._syntax.errors import UsageError, unreadable
from .._syntax.plain import SEGMENT, Elements, split_segment, value_at
from . import sniffing
from .blocks import InterchangeStart, OtherText
from .buffer import LOOKAHEAD, Buffer
from .decoding import Decoder

_LONGEST_PREAMBLE = 1 << 16
"""The most characters of other text that may precede an interchange."""
_ENOUGH_TO_START = re.compile(r"(?:\S\s*+){16}")
"""Matches enough for UNA and the tag after it, and less than any message."""


def seek_start(buffer: Buffer, *, first: bool, fragments: bool) -> Iterator[OtherText]:
    """Consumes what precedes UNA, UNB or UNH, and yields it unless it is padding.

    `first` says that this is the start of the input, where EDIFACT must follow.
    With `fragments`, the input may start at any segment.
    """
    if not buffer.skip(BARE.padding, _ENOUGH_TO_START):
        if first:
            raise buffer.error("empty-input", "the input is empty")
        return
    is_file_name = first and sniffing.FILE_NAME.fullmatch(buffer.peek(LOOKAHEAD))
    if not is_file_name and buffer.match(sniffing.START):
        return
    buffer.fill_until(sniffing.START_IN_TEXT, _LONGEST_PREAMBLE + LOOKAHEAD)
    head = buffer.peek(_LONGEST_PREAMBLE + LOOKAHEAD)
    if first and (foreign := sniffing.foreign_format(head)):
        raise buffer.error("not-edifact", foreign)
    start = sniffing.START_IN_TEXT.search(head)
    if first and not start:
        if fragments and sniffing.SEGMENT_LIKE.match(head):
            return
        message = sniffing.why_not_edifact(head, is_str=buffer.feed.is_str)
        raise buffer.error("not-edifact", message)
    if not start and len(head) > _LONGEST_PREAMBLE:
        message = f"more than {_LONGEST_PREAMBLE} characters that are not EDIFACT follow the interchange"
        raise buffer.error("not-edifact", message)
    source_text = buffer.take(start.start() if start else len(head))
    data = buffer.feed.as_bytes(source_text.wire)
    yield OtherText(source_text, data, not start, buffer.feed.width(source_text.wire))


def open_interchange(
    buffer: Buffer, previous: Separators | None, *, line_breaks: bool
) -> InterchangeStart:
    """Consumes UNA, and learns the rest of the syntax from the header after it.

    The header stays in the buffer. `previous` has the separators of the interchange
    before this one, and `line_breaks` says whether CR and LF in a segment are data.
    """
    buffer.fill_until(_ENOUGH_TO_START)
    start = buffer.position()
    una, separators = _take_una(buffer, previous)
    after_una = buffer.line_end() if una else ""
    # Syntax 3 serves until the header has told the true version.
    dialect = dialect_of(separators, 3, bool(una), line_breaks)
    if not buffer.skip_to_segment(dialect) and una:
        message = "the input ends after UNA; the file is probably truncated"
        raise buffer.error("truncated", message)
    size = buffer.segment_size(dialect)
    wire = buffer.peek(size)
    buffer.check_terminators(wire, dialect)
    if why := sniffing.why_una_is_short(wire, separators):
        raise unreadable("bad-una", why, start.line, start.offset)
    line_end = buffer.line_end(size)
    has_own_line = line_end and "\n" not in wire and "\r" not in wire
    width = len(buffer.line_prefix) + size if has_own_line else 0
    dialect, charset, encoding_code = _syntax_of(
        _first_element(wire, dialect), separators, bool(una), line_breaks
    )
    decoder = Decoder(buffer.feed, charset, encoding_code, una)
    return InterchangeStart(dialect, decoder, una, after_una, line_end, wire, width)


def _first_element(header: str, dialect: Dialect) -> str:
    """Returns a header up to the end of its first element, which declares the syntax."""
    separators = dialect.separators
    tag, element, rest = header.partition(separators.element)
    first = tag + element + rest.partition(separators.element)[0]
    return header if separators.release and separators.release in first else first


@lru_cache(maxsize=64)
def _syntax_of(
    header: str, separators: Separators, has_una: bool, line_breaks: bool
) -> tuple[Dialect, str | None, str]:
    """Returns the dialect, character set and encoding code that a header's start declares."""
    plain = dialect_of(separators, 3, has_una, line_breaks).to_plain(header)
    elements = split_segment(plain.split(SEGMENT)[1])
    charset, version, encoding_code = _declared_syntax(elements)
    if not has_una and separators == LEVEL_A and version in (0, 4):
        separators = LEVEL_A_4
    return dialect_of(separators, version, has_una, line_breaks), charset, encoding_code


def _take_una(buffer: Buffer, previous: Separators | None) -> tuple[str, Separators]:
    """Consumes UNA. Returns its text, or "" if there is none, and the separators."""
    try:
        if una := sniffing.read_una(buffer.peek(LOOKAHEAD)):
            wire = buffer.drop(una.end)
            return _unwrapped(wire[:-1]) + wire[-1], una.separators
        head = _unwrapped(buffer.peek(20))
        return "", sniffing.default_separators(head, previous)
    except UsageError as error:
        raise buffer.error("bad-una", str(error)) from None


def _unwrapped(text: str) -> str:
    return text.replace("\r", "").replace("\n", "")


def _declared_syntax(header: Elements) -> tuple[str | None, int, str]:
    """Returns the character set, the syntax version and the encoding code (0133).

    A message without an envelope has no character set, and version 0.
    """
    tag = value_at(header, 0)
    if tag not in ("UNB", "UIB"):
        return None, 0, ""
    default = 4 if tag == "UIB" else 3
    version = {"1": 1, "2": 2, "3": 3, "4": 4}.get(value_at(header, 1, 2), default)
    return value_at(header, 1), version, value_at(header, 1, 4) if version == 4 else ""
