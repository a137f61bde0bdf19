"""Finds the start of an interchange, and learns how it is written."""

import re
from collections.abc import Iterator

from .._syntax.dialect import BARE, LEVEL_A, LEVEL_A_4, Separators, dialect_of
from .._syntax.errors import UsageError, unreadable
from .._syntax.plain import SEGMENT, split_segment, value_at
from . import sniffing
from .blocks import InterchangeStart, OtherText
from .buffer import LOOKAHEAD, Buffer
from .decoding import Decoder

_LONGEST_PREAMBLE = 1 << 16
_A_START = re.compile(r"(?:\S\s*+){16}")
"""Enough for UNA and the tag after it, and less than any message."""


def seek_start(buffer: Buffer, first: bool, fragments: bool) -> Iterator[OtherText]:
    """Pass over what precedes UNA, UNB or UNH. With `fragments`, any segment will do."""
    if not buffer.skip(BARE.padding, _A_START):
        if first:
            raise buffer.refuse("empty-input", "the input is empty")
        return
    is_name = first and sniffing.FILE_NAME.fullmatch(buffer.peek(LOOKAHEAD))
    if not is_name and buffer.match(sniffing.START):
        return
    buffer.look(sniffing.START_IN_TEXT, _LONGEST_PREAMBLE + LOOKAHEAD)
    head = buffer.peek(_LONGEST_PREAMBLE + LOOKAHEAD)
    if first and (foreign := sniffing.foreign_format(head)):
        raise buffer.refuse("not-edifact", foreign)
    start = sniffing.START_IN_TEXT.search(head)
    if first and not start:
        if fragments and sniffing.SEGMENT_LIKE.match(head):
            return
        raise buffer.refuse(
            "not-edifact", sniffing.why_not_edifact(head, buffer.feed.is_str)
        )
    if not start and len(head) > _LONGEST_PREAMBLE:
        message = f"more than {_LONGEST_PREAMBLE} characters that are not EDIFACT follow the interchange"
        raise buffer.refuse("not-edifact", message)
    source_text = buffer.take(start.start() if start else len(head))
    yield OtherText(source_text, buffer.feed.as_bytes(source_text.wire), not start)


def open_interchange(
    buffer: Buffer, previous: Separators | None, line_breaks: bool
) -> InterchangeStart:
    buffer.look(_A_START)
    start, una_text, after_una = buffer.take(0), None, ""
    try:
        una = sniffing.read_una(buffer.peek(LOOKAHEAD))
        if una:
            separators = una.separators
            wire = buffer.take(una.end).wire
            una_text = re.sub("[\r\n]", "", wire[:-1]) + wire[-1]
            after_una = buffer.line_end()
        else:
            head = re.sub("[\r\n]", "", buffer.peek(20))
            separators = sniffing.default_separators(head, previous)
    except UsageError as error:
        raise buffer.refuse("bad-una", str(error)) from None

    dialect = dialect_of(separators, 3, una is not None, line_breaks)
    buffer.skip_to_segment(dialect)
    if una and not buffer.have(1):
        raise buffer.refuse(
            "truncated", "the input ends after UNA; the file is probably truncated"
        )
    size = buffer.segment_size(dialect)
    wire = buffer.peek(size)
    buffer.refuse_unterminated(wire, dialect)
    try:
        sniffing.check_una_against(wire, separators)
    except UsageError as error:
        raise unreadable("bad-una", str(error), start.line, start.offset) from None
    line_end = buffer.line_end(size)
    has_own_line = line_end and "\n" not in wire and "\r" not in wire
    header = split_segment(dialect.to_plain(wire).split(SEGMENT)[1])
    identifier, version = None, 0
    if value_at(header, 0) in ("UNB", "UIB"):
        identifier = value_at(header, 1)
        default = 4 if value_at(header, 0) == "UIB" else 3
        version = {"1": 1, "2": 2, "3": 3, "4": 4}.get(value_at(header, 1, 2), default)
    if not una and separators == LEVEL_A and version in (0, 4):
        separators = LEVEL_A_4
    return InterchangeStart(
        dialect_of(separators, version, una is not None, line_breaks),
        Decoder(
            buffer.feed,
            identifier,
            value_at(header, 1, 4) if version == 4 else "",
            una_text or "",
        ),
        una_text,
        after_una,
        line_end,
        wire,
        len(buffer.lead) + size if has_own_line else 0,
    )
