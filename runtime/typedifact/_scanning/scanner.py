"""Cuts a source into blocks of whole segments in plain form.

A block is converted in a few passes over all its text. Where one of its segments
stood in the source is worked out only if a finding asks.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from .._rules.elements import Issue
from .._syntax.dialect import (
    BARE,
    ELEMENT,
    LEVEL_A,
    SEGMENT,
    Dialect,
    Separators,
    dialect_of,
    split_segment,
    value_at,
)
from .._syntax.findings import Limits, UnreadableError, UsageError, unreadable
from . import sniffing as _sniffing
from .decoding import Decoder
from .source import Feed

_LOOKAHEAD = 512
_LONGEST_PREAMBLE = 1 << 16
_LINE_END = re.compile(r"\r\n|\r|\n|")
_ANY_PADDING = re.compile(BARE.padding)
_BOUNDARY = _sniffing.wrapped("U", "[NI]") + "([ABZO])"


def _line_breaks(text: str, end: int) -> int:
    breaks = text.count("\n", 0, end)
    if "\r" in text:
        breaks += text.count("\r", 0, end) - text.count("\r\n", 0, end)
    return breaks


class Stretch(NamedTuple):
    """Source text, and where it starts."""

    wire: str
    line: int
    offset: int


@dataclass(slots=True)
class Block:
    """Whole segments; `plain` has SEGMENT before and after each."""

    source: Stretch
    plain: str
    dialect: Dialect
    feed: Feed
    notes: list[tuple[int, Issue]]
    unterminated: bool
    _spans: list[tuple[int, int]] = field(default_factory=list)

    def locate(self, index: int) -> Stretch:
        wire, line, offset = self.source
        if not self._spans:
            self._spans = [
                m.span(1) for m in self.dialect.segment_pattern.finditer(wire)
            ]
        start, end = self._spans[min(index, len(self._spans) - 1)]
        return Stretch(
            wire[start:end],
            line + _line_breaks(wire, start),
            offset + self.feed.width(wire[:start]),
        )


@dataclass(slots=True)
class Opening:
    """The start of an interchange, or of messages without an envelope."""

    dialect: Dialect
    decoder: Decoder
    una: str | None
    """UNA as it stood, less any line breaks inside it."""
    after_una: str
    line_end: str


class OtherText(NamedTuple):
    """What stands before an interchange, or after the last one."""

    source: Stretch
    data: bytes
    is_last: bool


class Octets(NamedTuple):
    data: bytes


class Closing(NamedTuple):
    """The end of what an Opening began."""

    line_end: str
    end: Stretch


Scanned = Opening | Block | Octets | OtherText | Closing


@lru_cache(maxsize=64)
def _patterns(
    dialect: Dialect,
) -> tuple[re.Pattern[str], re.Pattern[str], re.Pattern[str]]:
    """Padding; a tag that changes how the text after it is read; that after a terminator."""
    boundary = _BOUNDARY + r"[\r\n]{0,4}[^A-Za-z0-9 \r\n]"
    # Whatever is no letter or digit may be padding; a false alarm only shortens a block.
    terminator = re.escape(dialect.separators.terminator)
    after = f"{terminator}[^{terminator}A-Z0-9]*+"
    return (
        re.compile(dialect.padding),
        re.compile(boundary),
        re.compile(after + boundary),
    )


class Scanner:
    def __init__(
        self, feed: Feed, limits: Limits, line_breaks: bool, fragments: bool
    ) -> None:
        self._feed, self._limits = feed, limits
        self._line_breaks, self._fragments = line_breaks, fragments
        self._text, self._at = "", 0
        self._line, self._offset, self._after_cr = 1, 0, False
        self._exhausted = False

    def __iter__(self) -> Iterator[Scanned]:
        previous: Separators | None = None
        try:
            while True:
                yield from self._seek_start(previous is None)
                if not self._have(1):
                    return
                opening = self._open(previous)
                previous = opening.dialect.separators
                yield opening
                yield from self._interchange(opening)
        finally:
            self._feed.close()

    def _have(self, size: int) -> int:
        """Buffer `size` characters if the source has them; return how many are buffered."""
        have = len(self._text) - self._at
        if have < size and not self._exhausted:
            pieces = [self._text[self._at :]]
            while have < size and not self._exhausted:
                pieces.append(self._feed.next_chunk())
                have += len(pieces[-1])
                self._exhausted = not pieces[-1]
            self._text, self._at = "".join(pieces), 0
        return have

    def _take(self, size: int) -> Stretch:
        wire = self._text[self._at : self._at + size]
        stretch = Stretch(wire, self._line, self._offset)
        if wire:
            self._at += len(wire)
            self._line += _line_breaks(wire, len(wire)) - (
                self._after_cr and wire[0] == "\n"
            )
            self._offset += self._feed.width(wire)
            self._after_cr = wire[-1] == "\r"
        return stretch

    def _skip(self, padding: re.Pattern[str]) -> None:
        while True:
            self._have(_LOOKAHEAD)
            match = padding.match(self._text, self._at)
            if not match or not match[0]:
                return
            self._take(len(match[0]))

    def _line_end(self, ahead: int = 0) -> str:
        self._have(ahead + 2)
        match = _LINE_END.match(self._text, self._at + ahead)
        return match[0] if match else ""

    def _refuse(self, code: str, message: str) -> UnreadableError:
        return unreadable(code, message, self._line, self._offset)

    def _seek_start(self, first: bool) -> Iterator[OtherText]:
        self._skip(_ANY_PADDING)
        if not self._have(_LOOKAHEAD):
            if first:
                raise self._refuse("empty-input", "the input is empty")
            return
        is_name = first and _sniffing.FILE_NAME.fullmatch(self._text, self._at)
        if not is_name and _sniffing.START.match(self._text, self._at):
            return
        self._have(_LONGEST_PREAMBLE + _LOOKAHEAD)
        head = self._text[self._at : self._at + _LONGEST_PREAMBLE + _LOOKAHEAD]
        if first and (foreign := _sniffing.foreign_format(head)):
            raise self._refuse("not-edifact", foreign)
        start = _sniffing.START_IN_TEXT.search(head)
        if first and not start:
            if self._fragments and _sniffing.SEGMENT_LIKE.match(head):
                return
            raise self._refuse(
                "not-edifact", _sniffing.why_not_edifact(head, self._feed.is_str)
            )
        if not start and len(head) > _LONGEST_PREAMBLE:
            message = f"more than {_LONGEST_PREAMBLE} characters that are not EDIFACT follow the interchange"
            raise self._refuse("not-edifact", message)
        stretch = self._take(start.start() if start else len(head))
        yield OtherText(stretch, self._feed.as_bytes(stretch.wire), not start)

    def _open(self, previous: Separators | None) -> Opening:
        self._have(_LOOKAHEAD)
        una_text, after_una = None, ""
        try:
            una = _sniffing.read_una(self._text, self._at)
            if una:
                separators = una.separators
                wire = self._take(una.end - self._at).wire
                una_text = re.sub("[\r\n]", "", wire[:-1]) + wire[-1]
                after_una = self._line_end()
            else:
                head = re.sub("[\r\n]", "", self._text[self._at : self._at + 20])
                separators = _sniffing.default_separators(head, previous)
        except UsageError as error:
            raise self._refuse("bad-una", str(error)) from None

        dialect = dialect_of(separators, 3, una is not None, self._line_breaks)
        self._skip(_patterns(dialect)[0])
        if una and not self._have(1):
            raise self._refuse(
                "truncated", "the input ends after UNA; the file is probably truncated"
            )
        size = self._segment_size(dialect)
        wire = self._text[self._at : self._at + size]
        self._refuse_unterminated_lines(wire)
        header = split_segment(dialect.to_plain(wire).split(SEGMENT)[1])
        identifier, version = None, 0
        if value_at(header, 0) in ("UNB", "UIB"):
            identifier = value_at(header, 1)
            default = 4 if value_at(header, 0) == "UIB" else 3
            version = {"1": 1, "2": 2, "3": 3, "4": 4}.get(
                value_at(header, 1, 2), default
            )
        if not una and separators == LEVEL_A and version in (0, 4):
            separators = replace(separators, repetition="*")
        return Opening(
            dialect_of(separators, version, una is not None, self._line_breaks),
            Decoder(
                self._feed,
                identifier,
                value_at(header, 1, 4) if version == 4 else "",
                una_text or "",
            ),
            una_text,
            after_una,
            self._line_end(size),
        )

    def _refuse_unterminated_lines(self, wire: str) -> None:
        if _sniffing.lacks_terminators(wire):
            message = "the segments stand one to a line, without segment terminators"
            raise self._refuse("no-terminators", message)

    def _interchange(self, opening: Opening) -> Iterator[Scanned]:
        dialect = opening.dialect
        padding, boundary_here, boundary_ahead = _patterns(dialect)
        first = True
        while True:
            line_end = self._line_end()
            self._skip(padding)
            if not self._have(_LOOKAHEAD):
                break
            match = boundary_here.match(self._text, self._at)
            kind = match[1] if match else ""
            if (
                kind in ("A", "B")
                and not first
                and _sniffing.START.match(self._text, self._at)
            ):
                break
            first = False
            size = self._segment_size(dialect)
            if not kind:
                size = max(size, self._run_size(dialect, boundary_ahead))
            block = self._block(size, opening)
            yield block
            if kind == "O" and block.plain[1:5] == "UNO" + ELEMENT:
                yield from self._binary_object(block, opening)
            elif kind == "Z":
                line_end = self._line_end()
                break
        yield Closing(line_end, self._take(0))

    def _is_released(self, index: int, dialect: Dialect) -> bool:
        release = dialect.separators.release
        if release is None:
            return False
        start, before = index, release + dialect.dropped
        while start > self._at and self._text[start - 1] in before:
            start -= 1
        return self._text.count(release, start, index) % 2 == 1

    def _segment_size(self, dialect: Dialect) -> int:
        """Buffer one segment and measure it; at the end of the input, what is left."""
        size, limit = 0, self._limits.segment_length
        while (have := self._have(size + 1)) > size:
            index = self._text.find(dialect.separators.terminator, self._at + size)
            size = have if index < 0 else index + 1 - self._at
            if size > limit:
                self._refuse_unterminated_lines(self._text[self._at : self._at + 4096])
                raise self._refuse("limit-exceeded", _too_long(limit))
            if index >= 0 and not self._is_released(index, dialect):
                break
            if index < 0:
                self._have(2 * size)
        return size

    def _run_size(self, dialect: Dialect, boundary: re.Pattern[str]) -> int:
        """Measure the buffered segments up to the next one that needs its own block."""
        # No more than one segment may hold, so that none in the run is past the limit.
        stop = min(len(self._text), self._at + self._limits.segment_length)
        for match in boundary.finditer(self._text, self._at, stop):
            if not self._is_released(match.start(), dialect):
                return match.start() + 1 - self._at
        while (
            stop := self._text.rfind(dialect.separators.terminator, self._at, stop)
        ) >= 0:
            if not self._is_released(stop, dialect):
                return stop + 1 - self._at
        return 0

    def _block(self, size: int, opening: Opening) -> Block:
        dialect, source = opening.dialect, self._take(size)
        plain = dialect.to_plain(source.wire)
        unterminated = not plain.endswith(SEGMENT) or plain == SEGMENT
        if unterminated:
            plain = dialect.to_plain(source.wire.rstrip(" \t\r\n\x00\x1a")) + SEGMENT
        plain, notes = opening.decoder.decode(plain)
        return Block(source, plain, dialect, self._feed, notes, unterminated)

    def _binary_object(self, header: Block, opening: Opening) -> Iterator[Scanned]:
        uno = split_segment(header.plain.strip(SEGMENT))
        length, segments = value_at(uno, 4, 1), value_at(uno, 4, 2) or "0"
        if not re.fullmatch(r"[0-9]{1,18} [0-9]{1,3}", f"{length} {segments}"):
            raise self._refuse(
                "bad-object", "UNO does not give the object's length (0810) as a number"
            )
        size = int(length)
        if size > self._limits.message_size:
            message = f"an object of {size} bytes is past the limit of {self._limits.message_size} (Limits.message_size)"
            raise self._refuse("limit-exceeded", message)
        padding = _patterns(opening.dialect)[0]
        for _ in range(int(segments)):
            self._skip(padding)
            if self._have(1):
                yield self._block(self._segment_size(opening.dialect), opening)
        if self._have(size + _LOOKAHEAD) < size:
            message = f"the input ends inside an object of {size} bytes; the file is probably truncated"
            raise self._refuse("truncated", message)
        # The object starts right after the terminator, unless the sender ends that line too.
        line_end = len(self._line_end())
        trailer = "UNP" + re.escape(opening.dialect.separators.element)
        for gap, blanks in ((0, ""), (line_end, r"\s*"), (0, r"\s*")):
            if re.compile(blanks + trailer).match(self._text, self._at + gap + size):
                self._take(gap)
                break
        else:
            raise self._refuse(
                "bad-object", f"UNP does not follow the {size} bytes that UNO announces"
            )
        try:
            yield Octets(self._take(size).wire.encode("latin-1"))
        except UnicodeError:
            raise self._refuse(
                "bad-object", "a binary object must be read from bytes, not from text"
            ) from None


def _too_long(limit: int) -> str:
    return (
        f"a segment is longer than {limit} characters (Limits.segment_length); "
        "its terminator may be missing"
    )
