"""Typed UN/EDIFACT: the runtime that generated message classes stand on."""

from ._acknowledge import acknowledge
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
from ._interchange_writer import InterchangeWriter
from ._kept import Surplus, Unplaced
from ._layout import Composite, Group, Segment
from ._message import Message, RawMessage
from ._raw import BinaryObject, RawSegment
from ._source import Source
from ._wire import Separators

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
