"""What code generated from a guide imports. As in `support`, names are only added."""

from ._guides.careful_reading import Found
from ._guides.data import GuidePart, length
from ._guides.kinds import (
    Checked,
    Format,
    Joined,
    Moment,
    Number,
    OneOf,
    Several,
    Text,
    Whole,
)
from ._guides.lines import Codes, Guide, Hole, Line, Table, Total
from ._guides.message import GuideMessage
from ._guides.writing import Out

__all__ = [
    "Checked",
    "Codes",
    "Format",
    "Found",
    "Guide",
    "GuideMessage",
    "GuidePart",
    "Hole",
    "Joined",
    "Line",
    "Moment",
    "Number",
    "OneOf",
    "Out",
    "Several",
    "Table",
    "Text",
    "Total",
    "Whole",
    "length",
]
