"""Checks values against their code lists."""

from collections.abc import Iterator
from functools import cache

from .._model.layout import Layout, Part, Segment, Value, items_of
from .._syntax.findings import Issue, quote
from .elements import label

_Codes = dict[str, str]
_CodedValue = tuple[int, Value, _Codes]
"""A value's position in its composite, its data element, and its code list."""


@cache
def _coded_members(layout: Layout) -> list[tuple[int, Value | Part, list[_CodedValue]]]:
    """Returns each element that has coded values: its position, itself, and those values."""
    lists = layout.code_lists
    elements = []
    for position, member in enumerate(layout.members, 1):
        values = enumerate(member.values, 1)
        if coded := [(n, v, lists[v.id]) for n, v in values if lists[v.id]]:
            elements.append((position, member, coded))
    return elements


@cache
def _coded_fields(layout: Layout) -> list[tuple[str, str, _Codes]]:
    """Returns each coded value as the names of its element and component, and its codes.

    The name of the component is empty for a simple element.
    """
    return [
        (member.attr, "" if value is member else value.attr, codes)
        for _, member, coded in _coded_members(layout)
        for _, value, codes in coded
    ]


def has_known_codes(segment: Segment) -> bool:
    """Says quickly whether all codes of a valid segment are in their lists.

    It also says no if a coded element repeats, and leaves that to `check_codes`.
    """
    for element, component, codes in _coded_fields(segment._layout):
        if value := getattr(segment, element):
            if type(value) is list:
                return False
            code = getattr(value, component) if component else value
            if code and code not in codes:
                return False
    return True


def check_codes(segment: Segment) -> Iterator[Issue]:
    """Reports each value that is not in its code list, unless it is too long anyway."""
    for position, member, coded in _coded_members(segment._layout):
        if getattr(segment, member.attr) is None:
            continue
        items = items_of(segment, member)
        for count, item in enumerate(items, 1):
            for index, value, codes in coded:
                code = item if value is member else getattr(item, value.attr, None)
                if not isinstance(code, str) or code in codes:
                    continue
                if 0 < len(code) <= value.length:
                    message = f"{label(value)} is {quote(str(code))}, which is not in its code list"
                    repetition = count if len(items) > 1 else None
                    component = None if value is member else index
                    place = position, repetition, component
                    yield Issue("unknown-code", message, *place, value.id)
