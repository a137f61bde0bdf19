"""Reads, writes and checks typed UN/EDIFACT. Generated message classes build on this runtime."""

from typing import TYPE_CHECKING

from . import _compatibility  # noqa: F401 (old pickles need its modules)
from ._messages.lone_segment import LoneSegmentConverter
from ._messages.message import Message, RawMessage
from ._model.generated import lazy_exports
from ._model.layout import Composite, Group, Segment, register_segment_converter
from ._model.leftovers import Surplus, Unplaced
from ._reading.parties import Envelope, Party
from ._reading.rejection import Rejection
from ._scanning.source import Source
from ._syntax.dialect import Separators
from ._syntax.errors import (
    EdifactError,
    JsonError,
    LimitError,
    UnreadableError,
    UsageError,
    ValidationError,
    XmlError,
)
from ._syntax.findings import Finding
from ._syntax.limits import Limits
from ._syntax.raw import BinaryObject, RawSegment

if TYPE_CHECKING:
    from ._api import find, find_all, iter_messages, iter_segments, read, stream_groups
    from ._comparing.difference import Difference
    from ._comparing.fields import diff
    from ._contrl.acknowledge import acknowledge
    from ._contrl.explain import Verdict, explain
    from ._guides.data import Breach
    from ._interchanges.contents import FunctionalGroup
    from ._interchanges.interchange_writer import InterchangeWriter
    from ._public.guide_message import GuideMessage
    from ._public.interchange import Interchange
    from ._reading.group_stream import GroupStream
    from ._receiving.delivery import Delivery
    from ._receiving.partners import Partner
    from ._receiving.receive import receive
else:
    # A program that only parses a message should not wait for these.
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "find": "_api",
            "find_all": "_api",
            "iter_messages": "_api",
            "iter_segments": "_api",
            "read": "_api",
            "stream_groups": "_api",
            "FunctionalGroup": "_interchanges.contents",
            "Interchange": "_public.interchange",
            "GroupStream": "_reading.group_stream",
            "Breach": "_guides.data",
            "GuideMessage": "_public.guide_message",
            "Difference": "_comparing.difference",
            "diff": "_comparing.fields",
            "acknowledge": "_contrl.acknowledge",
            "explain": "_contrl.explain",
            "Verdict": "_contrl.explain",
            "Delivery": "_receiving.delivery",
            "Partner": "_receiving.partners",
            "receive": "_receiving.receive",
            "InterchangeWriter": "_interchanges.interchange_writer",
        },
    )

register_segment_converter(LoneSegmentConverter())

__version__ = "1.1.0"

__all__ = [
    "BinaryObject",
    "Breach",
    "Composite",
    "Delivery",
    "Difference",
    "EdifactError",
    "Envelope",
    "Finding",
    "FunctionalGroup",
    "Group",
    "GroupStream",
    "GuideMessage",
    "Interchange",
    "InterchangeWriter",
    "JsonError",
    "LimitError",
    "Limits",
    "Message",
    "Partner",
    "Party",
    "RawMessage",
    "RawSegment",
    "Rejection",
    "Segment",
    "Separators",
    "Source",
    "Surplus",
    "Unplaced",
    "UnreadableError",
    "UsageError",
    "ValidationError",
    "Verdict",
    "XmlError",
    "acknowledge",
    "diff",
    "explain",
    "find",
    "find_all",
    "iter_messages",
    "iter_segments",
    "read",
    "receive",
    "stream_groups",
]
