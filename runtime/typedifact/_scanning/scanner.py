"""Cuts a source into blocks of whole segments in plain form.

A block is converted in a few passes over all its text. Where one of its segments
stood in the source is worked out only if a finding asks.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from .._syntax.dialect import Dialect
from .._syntax.limits import Limits
from .._syntax.plain import ELEMENT, SEGMENT, split_segment, value_at
from .blocks import BinaryData, Block, InterchangeEnd, InterchangeStart, Scanned
from .buffer import Buffer
from .interchange_start import open_interchange, skip_to_start, take_other_text
from .sniffing import START, wrapped
from .source import Feed
from .text_warnings import needless_releases, run_on_lines

_BOUNDARY = re.compile(wrapped("U", "[NI]") + r"([ABZO])[\r\n]{0,4}[^A-Za-z0-9 \r\n]")
"""Matches a tag that changes how the text after it is read, such as UNA, UNB, UNZ or UNO.

No block goes on past such a segment, except past the UNB that opens the interchange.
Group 1 is the tag's last letter.
"""
_NEXT_HEADER = re.compile(r"UNA[^A-Za-z0-9]{5}|U[NI]B\+[A-Z]{4}:")
"""Matches the next interchange inside a UNZ that has lost its terminator."""
_OBJECT_TRAILER = re.compile("UNP.", re.DOTALL)
_SAMPLE_SIZE = 1 << 16
_HIGH_BYTES = "".join(map(chr, range(0x80, 0x100)))


@lru_cache(maxsize=64)
def _patterns_for(dialect: Dialect) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Returns two patterns for what may end a block.

    The first matches a terminator, any padding, and then a `_BOUNDARY` tag. The second
    matches a line end and then a short, whole UNZ of visible ASCII with nothing released.
    """
    # Whatever is no letter or digit may be padding; a false alarm only shortens a block.
    end = re.escape(dialect.separators.terminator)
    release = re.escape(dialect.separators.release or "")
    boundary = re.compile(f"{end}[^{end}A-Z0-9]*+{_BOUNDARY.pattern}")
    visible = rf"[^\x00- \x7f-\U0010ffff{end}{release}]"
    trailer = re.compile(rf"[\r\n]*+UNZ(?=[^A-Za-z0-9 ]){visible}{{1,60}}+{end}")
    return boundary, trailer


def scan(
    feed: Feed, limits: Limits, line_breaks: bool, fragments: bool
) -> Iterator[Scanned]:
    """Yields the start, the blocks and the end of each interchange in a source.

    With `line_breaks`, CR and LF inside a segment are data. With `fragments`, the
    input may start at any segment.
    """
    buffer = Buffer(feed, limits)
    previous = None
    try:
        if not skip_to_start(buffer):
            raise buffer.error("empty-input", "the input is empty")
        while True:
            if text := take_other_text(buffer, first=not previous, fragments=fragments):
                yield text
                if not skip_to_start(buffer):
                    return
            start = open_interchange(buffer, previous, line_breaks=line_breaks)
            previous = start.dialect
            yield start
            yield from _scan_interchange(buffer, start)
            if not skip_to_start(buffer):
                return
    finally:
        feed.close()


def _scan_interchange(buffer: Buffer, start: InterchangeStart) -> Iterator[Scanned]:
    """Yields blocks until UNZ, the next interchange or the end of the input.

    A UNB that is sent twice in a row starts no new interchange.
    """
    dialect = start.dialect
    taken = 0  # characters, in the blocks so far
    line_end = ""
    while True:
        match = buffer.match(_BOUNDARY)
        letter = match[1] if match else ""
        if taken and letter in ("A", "B") and buffer.match(START):
            is_same = _repeats_header(buffer, start, letter)
            follows_header = taken == len(start.header)
            if not (is_same and letter == "B" and follows_header and dialect.version):
                yield InterchangeEnd(
                    line_end, buffer.position, "same" if is_same else "other"
                )
                return
        size = buffer.segment_size(dialect) if taken else len(start.header)
        next_tag = ""
        if letter == "Z":
            size, next_tag = _trailer_size(buffer, size)
        elif not letter or (letter == "B" and not taken):
            size, letter = _extended(buffer, dialect, size, letter)
        taken += size
        block = _take_block(buffer, size, start)
        block.next_tag = next_tag
        yield block
        if letter == "O" and block.plain[1:5] == "UNO" + ELEMENT:
            yield from _scan_object(buffer, block, start)
        line_end = buffer.line_end()
        if letter == "Z" or not buffer.skip_to_segment(dialect):
            break
    yield InterchangeEnd(line_end, buffer.position)


def _repeats_header(buffer: Buffer, start: InterchangeStart, letter: str) -> bool:
    """Says whether the next UNB, or the one after the next UNA, is this interchange's own."""
    reach = len(start.header) + (32 if letter == "A" else 0)
    buffer.fill(reach)
    return start.header in buffer.peek(reach)


def _trailer_size(buffer: Buffer, size: int) -> tuple[int, str]:
    """Returns the length of UNZ, and the tag of the next header if it runs on into that."""
    following = _NEXT_HEADER.search(buffer.peek(size), 4)
    return (following.start(), following[0][:3]) if following else (size, "")


def _extended(
    buffer: Buffer, dialect: Dialect, first: int, letter: str
) -> tuple[int, str]:
    """Returns how far a block can go on past its first segment, and "Z" if it includes UNZ.

    UNB joins only a block of ASCII, so that it need not wait for the encoding to be
    settled. UNZ joins only if it is ASCII itself, and so plays no part in that.
    """
    boundary, trailer = _patterns_for(dialect)
    size = buffer.block_size(dialect, boundary, _BOUNDARY)
    if size < first or (letter and not buffer.peek(size).isascii()):
        return first, letter
    match = buffer.match(trailer, size)
    if match and not _NEXT_HEADER.search(match[0]):
        with_trailer = size + len(match[0])
        if with_trailer <= buffer.limits.segment_length:
            return with_trailer, "Z"
    return size, letter


def _take_block(buffer: Buffer, size: int, start: InterchangeStart) -> Block:
    """Consumes `size` characters, and returns them as a decoded block with its issues."""
    if not start.decoder.is_settled and not buffer.peek(size).isascii():
        _settle_encoding(buffer, size, start)
    dialect = start.dialect
    prefix = buffer.line_prefix()
    source = buffer.take(size)
    plain = dialect.to_plain(source.wire)
    unterminated = not plain.endswith(SEGMENT) or plain == SEGMENT
    if unterminated:
        plain = dialect.to_plain(source.wire.rstrip(" \t\r\n\x00\x1a")) + SEGMENT
    plain, issues = start.decoder.decode(plain)
    block = Block(source, plain, dialect, buffer.feed, issues, unterminated, prefix)
    block.issues += needless_releases(block)
    if start.line_width:
        block.issues += run_on_lines(block, start.line_width)
    return block


def _settle_encoding(buffer: Buffer, size: int, start: InterchangeStart) -> None:
    """Has the decoder choose an encoding, from the first segment beyond ASCII on.

    It sees the rest of the message (up to UNT), and if that leaves doubt, the rest of
    the interchange (up to UNZ).
    """
    dialect = start.dialect
    text = buffer.peek(size)
    spans = (match.span(1) for match in dialect.segment_pattern.finditer(text))
    first = next((a for a, b in spans if not text[a:b].isascii()), None)
    if first is None:  # only padding or a terminator is beyond ASCII
        return
    gap = re.escape(dialect.separators.terminator) + dialect.padding.pattern
    for letter in "TZ":
        tag = wrapped("U", "[NI]", f"[{letter}ABO]")
        trailer = re.compile(f"{gap}{tag}[^A-Za-z0-9 ]")
        buffer.fill_until(trailer, _SAMPLE_SIZE, ahead=first)
        sample = buffer.peek(first + _SAMPLE_SIZE)[first:]
        found = trailer.search(sample)
        sample = sample[: found.start()] if found else sample.rstrip(_HIGH_BYTES)
        start.decoder.settle(dialect.to_plain(sample), is_final=letter == "Z")
        if start.decoder.is_settled:
            return


def _scan_object(
    buffer: Buffer, header: Block, start: InterchangeStart
) -> Iterator[Scanned]:
    """Yields what follows a UNO: any segments, and then the bytes of a binary object.

    The bytes may hold separators, so only the counts in UNO tell where they end.
    """
    uno = split_segment(header.plain.strip(SEGMENT))
    length = value_at(uno, 4, 1)
    segments = value_at(uno, 4, 2) or "0"
    if not re.fullmatch(r"[0-9]{1,18} [0-9]{1,3}", f"{length} {segments}"):
        message = "UNO does not give the object's length (0810) as a number"
        raise buffer.error("bad-object", message)
    size = int(length)
    if size > buffer.limits.message_size:
        message = f"an object of {size} bytes is past the limit of {buffer.limits.message_size} (Limits.message_size)"
        raise buffer.error("limit-exceeded", message)
    for _ in range(int(segments)):
        if buffer.skip_to_segment(start.dialect):
            yield _take_block(buffer, buffer.segment_size(start.dialect), start)
    yield BinaryData(_take_bytes(buffer, size, start.dialect.separators.element))


def _take_bytes(buffer: Buffer, size: int, element_separator: str) -> bytes:
    """Consumes the `size` bytes of a binary object, which UNP must follow."""
    if buffer.fill(size) < size:
        message = f"the input ends inside an object of {size} bytes; the file is probably truncated"
        raise buffer.error("truncated", message)
    buffer.fill_until(_OBJECT_TRAILER, ahead=size)
    # The object starts right after the terminator, unless the sender ends that line too.
    line_end = len(buffer.line_end())
    trailer = "UNP" + re.escape(element_separator)
    for gap, blanks in ((0, ""), (line_end, r"\s*"), (0, r"\s*")):
        if buffer.match(re.compile(blanks + trailer), gap + size):
            buffer.drop(gap)
            break
    else:
        message = f"UNP does not follow the {size} bytes that UNO announces"
        raise buffer.error("bad-object", message)
    try:
        return buffer.take(size).wire.encode("latin-1")
    except UnicodeError:
        message = "a binary object must be read from bytes, not from text"
        raise buffer.error("bad-object", message) from None
