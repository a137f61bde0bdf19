"""Exports what code generated from a guide imports. As in `support`, names are only added."""

from ._guides.careful_reading import FieldValues as Found
from ._guides.careful_writing import SegmentSink as Out
from ._guides.data import GuidePart
from ._guides.generated_support import (
    ABSENT,
    check_totals,
    each,
    first,
    flag,
    integer,
    is_blank,
    number_text,
    one_of,
    padded,
    required,
    span_texts,
)
from ._guides.kinds import (
    CheckDigit,
    DateTime,
    Format,
    Integer,
    JoinedText,
    Number,
    OneOf,
    Text,
    TextLines,
    text_of,
)
from ._guides.lines import Codes, Guide, Hole, SegmentLine, Table, Total, total_of
from ._guides.message import GuideMessage
from ._guides.version_2 import Checked, Joined, Line, Moment, Several, Whole, length
from ._syntax.plain import DATA_STAR

__all__ = [
    "ABSENT",
    "DATA_STAR",
    "CheckDigit",
    "Checked",
    "Codes",
    "DateTime",
    "Format",
    "Found",
    "Guide",
    "GuideMessage",
    "GuidePart",
    "Hole",
    "Integer",
    "Joined",
    "JoinedText",
    "Line",
    "Moment",
    "Number",
    "OneOf",
    "Out",
    "SegmentLine",
    "Several",
    "Table",
    "Text",
    "TextLines",
    "Total",
    "Whole",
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
