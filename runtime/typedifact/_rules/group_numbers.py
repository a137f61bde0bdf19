"""Checks UGH and UGT, which must both carry the number of the group that they enclose.

Few tables have such a group, so the generated code and the engine do not know this rule.
The modules that call them apply it.
"""

from collections.abc import Iterator
from functools import cache

from .._model.layout import Group, Layout, Segment, first_value
from .._syntax.findings import Issue, quote
from .table import TableRow

_HEADER = "UGH"
_TAGS = (_HEADER, "UGT")
_LENGTH = 4  # of 0087


@cache
def has_numbered_group(layout: Layout) -> bool:
    """Says whether a message or group has a UGH at any depth."""
    return any(
        (
            has_numbered_group(part.cls._layout)
            if issubclass(part.cls, Group)
            else part.id == _HEADER
        )
        for part in layout.parts
    )


def check_group_number(row: TableRow, segment: Segment) -> Iterator[Issue]:
    """Reports a UGH or UGT that does not carry the number of its group in the table."""
    if row.tag not in _TAGS or len(row.chain) < 2 or row.chain[-2].tag != _HEADER:
        return
    number = row.chain[-2].part.id.removeprefix("SG")
    sent = first_value(segment)
    if not isinstance(sent, str) or not 0 < len(sent) <= _LENGTH:
        return  # it has its error already
    if sent.rstrip(" ").lstrip("0") != number.lstrip("0"):
        message = f"{row.tag} has {quote(sent)}; expected {number}, the number of its segment group"
        yield Issue("wrong-group-number", message, element=1, element_id="0087")
