"""Exports what the generator and the command line need beyond the public names. It may change.

This module has what every command loads. The modules beside it have the rest, by subject,
so that a command does not wait for what it does not use.
"""

from .._contrl.verdicts import noting_rejections
from .._engine.loading import engine
from .._guides.choice import GuideChoice
from .._guides.data import generated_for
from .._guides.registry import GuideRegistry
from .._interchanges.events import InterchangeEvent
from .._interchanges.reading import read_events
from .._messages.registry import DEFAULT_PACKAGES, Registry, identifiers_in
from .._model.amounts import NUMBER_OF
from .._model.layout import Layout, Node, Part, Value, blank, items_of, trigger_tag
from .._reading.reader import Reader
from .._rules.elements import check_elements, check_value
from .._rules.releases import likely_release, nearest, official_release
from .._rules.table import TableRow
from .._scanning.blocks import LocatedSegment
from .._scanning.events import (
    BinaryData,
    EnvelopeEnd,
    EnvelopeStart,
    InterchangeStart,
    SegmentOutsideMessage,
)
from .._scanning.unparsed import UnparsedMessage
from .._syntax.charsets import codec_name
from .._syntax.date_formats import POINTS as DATE_FORMATS
from .._syntax.dialect import Dialect
from .._syntax.findings import (
    counted,
    errors_in,
    in_file_order,
    printable,
    quote,
    severity_of,
)
from .._syntax.identifiers import MessageIdentifier
from .._syntax.numbers import NUMERALS
from .._syntax.plain import Elements, split_segment, tag_of
from .._syntax.policy import Policy
from .._syntax.raw import elements_of, raw_segment
from .._syntax.trailers import TRAILER_OF
