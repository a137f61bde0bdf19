"""Takes whole segments from the buffer as a block: decoded, and with its notes."""

import re

from .._syntax.plain import SEGMENT
from .blocks import Block, InterchangeStart
from .buffer import Buffer
from .sniffing import wrapped
from .text_warnings import needless_releases, run_on_lines

_SAMPLE = 1 << 16
_HIGH_BYTES = "".join(map(chr, range(0x80, 0x100)))


def take_block(buffer: Buffer, size: int, opening: InterchangeStart) -> Block:
    if not opening.decoder.is_settled and not buffer.peek(size).isascii():
        _settle_encoding(buffer, size, opening)
    dialect, lead, source = opening.dialect, buffer.lead, buffer.take(size)
    plain = dialect.to_plain(source.wire)
    unterminated = not plain.endswith(SEGMENT) or plain == SEGMENT
    if unterminated:
        plain = dialect.to_plain(source.wire.rstrip(" \t\r\n\x00\x1a")) + SEGMENT
    plain, notes = opening.decoder.decode(plain)
    block = Block(source, plain, dialect, buffer.feed, notes, unterminated, lead)
    notes += needless_releases(block)
    if opening.line_width:
        notes += run_on_lines(block, opening.line_width)
    return block


def _settle_encoding(buffer: Buffer, size: int, opening: InterchangeStart) -> None:
    """Show the decoder the rest of the message, then if need be of the interchange."""
    dialect, decoder = opening.dialect, opening.decoder
    text = buffer.peek(size)
    spans = (m.span(1) for m in dialect.segment_pattern.finditer(text))
    start = next((a for a, b in spans if not text[a:b].isascii()), None)
    if start is None:  # only padding or a terminator
        return
    end = re.escape(dialect.separators.terminator)
    for last in "TZ":
        trailer = re.compile(
            f"{end}{dialect.padding.pattern}{wrapped('U', '[NI]', f'[{last}ABO]')}[^A-Za-z0-9 ]"
        )
        buffer.look(trailer, _SAMPLE, start)
        sample = buffer.peek(start + _SAMPLE)[start:]
        found = trailer.search(sample)
        sample = sample[: found.start()] if found else sample.rstrip(_HIGH_BYTES)
        decoder.settle(dialect.to_plain(sample), is_all=last == "Z")
        if decoder.is_settled:
            return
