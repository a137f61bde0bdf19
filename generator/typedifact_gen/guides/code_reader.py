"""Reads the lines of a guide's code list: its heading, and each code with its name."""

import re

from typedifact.tooling import quote

from ..model.errors import GuideError
from ..model.nodes import Code, Origin
from ..scrape.text import prose
from .segment_reader import TERMINATORS
from .slot_reader import CLASS, unreleased
from .tree import GuideCodeList

_HEADING = re.compile(rf"codes ({CLASS})( open)?")
# In a code, ? releases the next character, so that it can hold a space.
_CODE = re.compile(r" *((?:\?.|[^ ?])+)(?: (.*))?")
_SEGMENT = re.compile(rf" *[A-Z][A-Z0-9]{{2}}\+.*[{TERMINATORS}]")


def read_heading(raw: str, origin: Origin) -> GuideCodeList:
    """Reads a line such as `codes Reason open`. The result has no codes yet."""
    match = _HEADING.fullmatch(prose([raw.partition("#")[0]]))
    if match is None:
        cause = (
            "expected the name of a class, as in 'codes Reason' or 'codes Reason open'"
        )
        raise GuideError(origin, raw.index("codes") + 7, cause)
    return GuideCodeList(match[1], (), bool(match[2]), origin=origin)


def read_code(raw: str, origin: Origin, description: str) -> Code:
    """Reads a line such as `Z74  Meter replaced`. The name may be left out."""
    column = len(raw) - len(raw.lstrip()) + 1
    if _SEGMENT.match(raw):
        cause = "this segment stands in a code list; put the list before or after the message"
        raise GuideError(origin, column, cause)
    match = _CODE.fullmatch(raw)
    if match is None:
        cause = "a ? in a code releases the next character, so write ?? for one"
        raise GuideError(origin, column, f"cannot read {quote(raw.strip())}; {cause}")
    name = prose([match[2] or ""])
    return Code(unreleased(match[1]), name, origin=origin, description=description)
