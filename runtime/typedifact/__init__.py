"""Typed UN/EDIFACT: the runtime that generated message classes stand on."""

from typing import TYPE_CHECKING

from ._api import find, find_all, iter_messages, iter_segments, read, stream_groups
from ._findings import (
    EdifactError,
    Finding,
    JsonError,
    LimitError,
    Limits,
    UnreadableError,
    UsageError,
    ValidationError,
)
from ._group_stream import GroupStream
from ._interchange import FunctionalGroup, Interchange, Party
from ._kept import Surplus, Unplaced
from ._layout import Composite, Group, Segment
from ._lazy import lazy_exports
from ._message import Message, RawMessage
from ._raw import BinaryObject, RawSegment
from ._source import Source
from ._wire import Separators

if TYPE_CHECKING:
    from ._acknowledge import acknowledge
    from ._interchange_writer import InterchangeWriter
else:
    # A program that only reads should not wait for these.
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {"acknowledge": "_acknowledge", "InterchangeWriter": "_interchange_writer"},
    )

__version__ = "1.0.0"

__all__ = [
    "BinaryObject",
    "Composite",
    "EdifactError",
    "Finding",
    "FunctionalGroup",
    "Group",
    "GroupStream",
    "Interchange",
    "InterchangeWriter",
    "JsonError",
    "LimitError",
    "Limits",
    "Message",
    "Party",
    "RawMessage",
    "RawSegment",
    "Segment",
    "Separators",
    "Source",
    "Surplus",
    "Unplaced",
    "UnreadableError",
    "UsageError",
    "ValidationError",
    "acknowledge",
    "find",
    "find_all",
    "iter_messages",
    "iter_segments",
    "read",
    "stream_groups",
]
