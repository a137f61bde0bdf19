"""Defines the events of framing. Each is handed out once, in the order of the file.

An interchange is an `InterchangeStart`, its contents, and an `InterchangeEnd`. Within
it, every `EnvelopeStart` is matched by an `EnvelopeEnd`, even if the trailer is missing.
"""

from typing import NamedTuple

from .._model.leftovers import Leftovers
from .._model.message_data import EnvelopeData
from .._syntax.dialect import Dialect
from .._syntax.findings import Finding
from .._syntax.plain import Elements
from ..headers import UIB, UNB, UNG
from .blocks import Block, LocatedSegment, SourceText
from .decoding import Decoder
from .unparsed import UnparsedMessage


class InterchangeStart(NamedTuple):
    """Marks the start of an interchange, or of messages without an envelope."""

    dialect: Dialect
    decoder: Decoder
    una: str
    """UNA as it was sent, less any line breaks inside it; empty if there is none."""
    after_una: str
    """The line break that follows UNA, if any."""
    line_end: str
    """The line break that follows the first segment, if any."""


class InterchangeEnd(NamedTuple):
    """Marks the end of what an `InterchangeStart` began."""

    line_end: str
    offset: int


class EnvelopeStart(NamedTuple):
    """Holds a UNB, UIB, UNG or UNO. The first three are typed if the reader asks for that."""

    located: LocatedSegment
    segment: UNB | UIB | UNG | None = None
    leftovers: Leftovers | None = None
    envelope: EnvelopeData | None = None
    """For a typed UNB or UIB, what its messages will have as their envelope."""


class EnvelopeEnd(NamedTuple):
    """Holds a UNZ, UIZ, UNE or UNP. If it is missing, only its tag is set."""

    tag: str
    located: LocatedSegment | None = None
    elements: Elements | None = None


class MessagePart(NamedTuple):
    """Says that the open message has gained segments, which a streaming reader may take.

    The `UnparsedMessage` itself is the event for the message's end.
    """

    message: UnparsedMessage


class SegmentOutsideMessage(NamedTuple):
    """Holds a segment that is neither in a message nor part of an envelope."""

    located: LocatedSegment


class BinaryData(NamedTuple):
    """Holds the bytes of a binary object, which stand between UNO and UNP."""

    data: bytes


class OtherText(NamedTuple):
    """Holds text that is not EDIFACT, before an interchange or after the last one."""

    source: SourceText
    data: bytes
    is_last: bool
    size: int
    """The number of bytes that it took up in the source."""


Event = (
    InterchangeStart
    | InterchangeEnd
    | EnvelopeStart
    | EnvelopeEnd
    | MessagePart
    | UnparsedMessage
    | SegmentOutsideMessage
    | BinaryData
    | OtherText
    | Finding
    | Block
)
"""A `Block` comes only from a framer that is asked not to follow the envelopes."""


def message_in(event: Event) -> UnparsedMessage | None:
    """Returns the message that has just ended or grown, if an event is about one."""
    if isinstance(event, UnparsedMessage):
        return event
    return event.message if isinstance(event, MessagePart) else None
