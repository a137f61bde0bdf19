"""Exports what code generated from a guide imports. As in `support`, names are only added."""

from ._compatibility import (
    ABSENT,
    Found,
    LineOfVersion2,
    Out,
    check_totals,
    each,
    first,
    flag,
    integer,
    is_blank,
    length,
    one_of,
    padded,
    required,
    span_texts,
)
from ._guides.data import GuidePart
from ._guides.date_kinds import DateOrDateTime, DateTime, PastDate
from ._guides.kinds import (
    CheckDigit,
    ClosedList,
    Format,
    Integer,
    Number,
    OneOf,
    OpenList,
    Text,
    number_text,
    text_of,
)
from ._guides.lines import (
    Codes,
    Guide,
    Hole,
    Ignored,
    SegmentLine,
    Table,
    Total,
    total_of,
)
from ._guides.span_kinds import JoinedText, TextLines, Words
from ._public.guide_message import GuideMessage
from ._syntax.plain import DATA_STAR

__all__ = [
    "ABSENT",
    "DATA_STAR",
    "CheckDigit",
    "Checked",
    "ClosedList",
    "Codes",
    "DateOrDateTime",
    "DateTime",
    "Format",
    "Found",
    "Guide",
    "GuideMessage",
    "GuidePart",
    "Hole",
    "Ignored",
    "Integer",
    "Joined",
    "JoinedText",
    "Line",
    "Moment",
    "Number",
    "OneOf",
    "OpenList",
    "Out",
    "PastDate",
    "SegmentLine",
    "Several",
    "Table",
    "Text",
    "TextLines",
    "Total",
    "Whole",
    "Words",
    "check_totals",
    "each",
    "first",
    "flag",
    "integer",
    "is_blank",
    "length",
    "number_text",
    "one_of",
    "padded",
    "required",
    "span_texts",
    "text_of",
    "total_of",
]

# Packages of generated-code version 2 import these names.
Checked = CheckDigit
Joined = JoinedText
Moment = DateTime
Several = TextLines
Whole = Integer


class Line(LineOfVersion2, SegmentLine):
    """Describes a line, with `least` and `most` for its range."""
