"""Takes the bytes of a binary object, which must not be read as segments."""

import re
from collections.abc import Iterator

from .._syntax.plain import SEGMENT, split_segment, value_at
from .blocks import BinaryData, Block, InterchangeStart, Scanned
from .buffer import Buffer
from .taking import take_block

_TRAILER = re.compile("UNP.", re.DOTALL)


def scan_object(
    buffer: Buffer, header: Block, opening: InterchangeStart
) -> Iterator[Scanned]:
    uno = split_segment(header.plain.strip(SEGMENT))
    length, segments = value_at(uno, 4, 1), value_at(uno, 4, 2) or "0"
    if not re.fullmatch(r"[0-9]{1,18} [0-9]{1,3}", f"{length} {segments}"):
        raise buffer.refuse(
            "bad-object", "UNO does not give the object's length (0810) as a number"
        )
    size = int(length)
    if size > buffer.limits.message_size:
        message = f"an object of {size} bytes is past the limit of {buffer.limits.message_size} (Limits.message_size)"
        raise buffer.refuse("limit-exceeded", message)
    for _ in range(int(segments)):
        if buffer.skip_to_segment(opening.dialect):
            yield take_block(buffer, buffer.segment_size(opening.dialect), opening)
    if buffer.have(size) < size:
        message = f"the input ends inside an object of {size} bytes; the file is probably truncated"
        raise buffer.refuse("truncated", message)
    buffer.look(_TRAILER, ahead=size)
    # The object starts right after the terminator, unless the sender ends that line too.
    line_end = len(buffer.line_end())
    trailer = "UNP" + re.escape(opening.dialect.separators.element)
    for gap, blanks in ((0, ""), (line_end, r"\s*"), (0, r"\s*")):
        if buffer.match(re.compile(blanks + trailer), gap + size):
            buffer.take(gap)
            break
    else:
        raise buffer.refuse(
            "bad-object", f"UNP does not follow the {size} bytes that UNO announces"
        )
    try:
        yield BinaryData(buffer.take(size).wire.encode("latin-1"))
    except UnicodeError:
        raise buffer.refuse(
            "bad-object", "a binary object must be read from bytes, not from text"
        ) from None
