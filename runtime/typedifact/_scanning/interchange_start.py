"""Reads what opens an interchange: any other text, UNA, and the header's syntax."""

from functools import lru_cache
from typing import NamedTuple

from .._syntax.dialect import (
    LEVEL_A,
    LEVEL_A_4,
    Dialect,
    dialect_of,
    version_in_force,
)
from .._syntax.plain import SEGMENT, Elements, split_segment, value_at
from . import sniffing
from .blocks import line_end_at
from .buffer import LOOKAHEAD, Buffer
from .events import OtherText

_LONGEST_PREAMBLE = 1 << 16
"""The most characters of other text that may precede an interchange."""


class DeclaredSeparators(NamedTuple):
    """Holds an interchange's separators, and the UNA that declares them, if it has one."""

    una: str
    """UNA as it was sent, less any line breaks inside it; empty if there is none."""
    size: int
    """The length of UNA in the source."""
    after_una: str
    dialect: Dialect
    """The separators, with syntax 3 until the header has told the true version."""


def take_other_text(
    buffer: Buffer, *, first: bool, fragments: bool
) -> OtherText | None:
    """Consumes and returns the text that precedes the next UNA, UNB or UNH.

    `first` says that this is the start of the input, where EDIFACT must follow.
    With `fragments`, the input may start at any segment.
    """
    buffer.need(_LONGEST_PREAMBLE + LOOKAHEAD, sniffing.START_IN_TEXT)
    head = buffer.peek(_LONGEST_PREAMBLE + LOOKAHEAD)
    if first and (foreign := sniffing.foreign_format(head)):
        raise buffer.error("not-edifact", foreign)
    start = sniffing.START_IN_TEXT.search(head)
    if first and not start:
        if fragments and sniffing.SEGMENT_LIKE.match(head):
            return None
        message = sniffing.why_not_edifact(head, is_str=buffer.encoding.is_str)
        raise buffer.error("not-edifact", message)
    if not start and len(head) > _LONGEST_PREAMBLE:
        message = f"more than {_LONGEST_PREAMBLE} characters that are not EDIFACT follow the interchange"
        raise buffer.error("not-edifact", message)
    source_text, _ = buffer.take(start.start() if start else len(head))
    data = buffer.encoding.as_bytes(source_text.wire)
    return OtherText(
        source_text, data, not start, buffer.encoding.width(source_text.wire)
    )


@lru_cache(maxsize=64)
def declared_separators(
    head: str, previous: Dialect | None, line_breaks: bool
) -> DeclaredSeparators:
    """Reads UNA, or else picks the default separators. Raises UsageError if it cannot."""
    if una := sniffing.read_una(head):
        text = _unwrapped(head[: una.end - 1]) + head[una.end - 1]
        dialect = dialect_of(una.separators, 3, True, line_breaks)
        return DeclaredSeparators(text, una.end, line_end_at(head, una.end), dialect)
    earlier = previous.separators if previous else None
    separators = sniffing.default_separators(_unwrapped(head[:20]), earlier)
    return DeclaredSeparators("", 0, "", dialect_of(separators, 3, False, line_breaks))


def first_element(header: str, dialect: Dialect) -> str:
    """Returns a header up to the end of its first element, which declares the syntax."""
    separators = dialect.separators
    first = separators.element.join(header.split(separators.element, 2)[:2])
    return header if separators.release and separators.release in first else first


@lru_cache(maxsize=64)
def syntax_of(header: str, so_far: Dialect) -> tuple[Dialect, str | None, str]:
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
