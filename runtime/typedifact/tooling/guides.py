"""Exports what a guide's lines mean, and the writing of its objects as EDIFACT and CSV."""

from .._formats.guides.rows import columns_of, rows_at
from .._formats.guides.spreadsheets import CsvDialect
from .._guides.binding import BoundLevel, BoundLine, BoundRow
from .._guides.code_names import CodeNames, code_names
from .._guides.fitting import Rival, notes_on_look_alikes
from .._guides.kinds import InvalidValue, Kind
from .._guides.lines import Slot
from .._guides.patterns import (
    IMPLIED_IN_UNH,
    Position,
    SegmentPattern,
    ambiguous_variants,
)
from .._guides.segment_faults import read_segment
from .._guides.segment_values import cells_of
from .._guides.span_kinds import Span
from .._guides.writing import GuideWriter
