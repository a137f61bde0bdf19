"""Cuts a source into blocks of whole segments in plain form.

A block is converted in a few passes over all its text. Where one of its segments
stood in the source is worked out only if a finding asks.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from .._syntax.limits import Limits
from .._syntax.plain import ELEMENT
from . import sniffing
from .blocks import InterchangeEnd, InterchangeStart, Scanned
from .buffer import Buffer
from .interchange_start import open_interchange, seek_start
from .objects import scan_object
from .source import Feed
from .taking import take_block

# A tag that changes how the text after it is read: UNA, UNB, UNZ, UNO and their like.
_BOUNDARY = re.compile(
    sniffing.wrapped("U", "[NI]") + r"([ABZO])[\r\n]{0,4}[^A-Za-z0-9 \r\n]"
)

_NEXT_HEADER = re.compile(r"UNA[^A-Za-z0-9]{5}|U[NI]B\+[A-Z]{4}:")


@lru_cache(maxsize=64)
def _boundary_after(terminator: str) -> re.Pattern[str]:
    # Whatever is no letter or digit may be padding; a false alarm only shortens a block.
    end = re.escape(terminator)
    return re.compile(f"{end}[^{end}A-Z0-9]*+{_BOUNDARY.pattern}")


def scan(
    feed: Feed, limits: Limits, line_breaks: bool, fragments: bool
) -> Iterator[Scanned]:
    buffer, previous = Buffer(feed, limits), None
    try:
        while True:
            yield from seek_start(buffer, previous is None, fragments)
            if not buffer.have(1):
                return
            opening = open_interchange(buffer, previous, line_breaks)
            previous = opening.dialect.separators
            yield opening
            yield from _interchange(buffer, opening)
    finally:
        feed.close()


def _interchange(buffer: Buffer, opening: InterchangeStart) -> Iterator[Scanned]:
    dialect = opening.dialect
    boundary_ahead = _boundary_after(dialect.separators.terminator)
    blocks = 0
    while True:
        line_end = buffer.line_end()
        if not buffer.skip_to_segment(dialect):
            break
        match = buffer.match(_BOUNDARY)
        kind = match[1] if match else ""
        if kind in ("A", "B") and blocks and buffer.match(sniffing.START):
            reach = len(opening.header) + (32 if kind == "A" else 0)
            buffer.have(reach)
            is_same = opening.header in buffer.peek(reach)
            if not (is_same and kind == "B" and blocks == 1 and dialect.version):
                yield InterchangeEnd(
                    line_end, buffer.take(0), "same" if is_same else "other"
                )
                return
        blocks += 1
        size = buffer.segment_size(dialect)
        following = _NEXT_HEADER.search(buffer.peek(size), 4) if kind == "Z" else None
        if following:
            size = following.start()
        elif not kind:
            size = max(size, buffer.run_size(dialect, boundary_ahead, _BOUNDARY))
        block = take_block(buffer, size, opening)
        block.runs_into = following[0][:3] if following else ""
        yield block
        if kind == "O" and block.plain[1:5] == "UNO" + ELEMENT:
            yield from scan_object(buffer, block, opening)
        elif kind == "Z":
            line_end = buffer.line_end()
            break
    yield InterchangeEnd(line_end, buffer.take(0))
