"""Checks values against their code lists."""

from collections.abc import Iterator
from functools import cache

from .._model.layout import Layout, Part, Segment, Value, items_of
from .._syntax.findings import Issue, quote
from .elements import label


@cache
def _coded(
    layout: Layout,
) -> list[tuple[int, Value | Part, list[tuple[int, Value, dict[str, str]]]]]:
    """The elements that have code lists, and which of their values do."""
    lists = layout.code_lists
    found = [
        (
            position,
            member,
            [
                (n, v, lists[v.id])
                for n, v in enumerate(member.values, 1)
                if lists[v.id]
            ],
        )
        for position, member in enumerate(layout.members, 1)
    ]
    return [entry for entry in found if entry[2]]


@cache
def _coded_fields(layout: Layout) -> list[tuple[str, str, dict[str, str]]]:
    """The same as names; the second is empty for a simple element."""
    return [
        (member.attr, "" if value is member else value.attr, codes)
        for _, member, coded in _coded(layout)
        for _, value, codes in coded
    ]


def has_known_codes(segment: Segment) -> bool:
    """A quick look at a sound segment. It may say no where an element repeats."""
    for element, component, codes in _coded_fields(segment._layout):
        if value := getattr(segment, element):
            if type(value) is list:
                return False
            code = getattr(value, component) if component else value
            if code and code not in codes:
                return False
    return True


def check_codes(segment: Segment) -> Iterator[Issue]:
    for position, member, coded in _coded(segment._layout):
        if getattr(segment, member.attr) is None:
            continue
        items = items_of(segment, member)
        for count, item in enumerate(items, 1):
            for index, value, codes in coded:
                code = item if value is member else getattr(item, value.attr, None)
                if (
                    isinstance(code, str)
                    and code not in codes
                    and 0 < len(code) <= value.length
                ):
                    message = f"{label(value)} is {quote(str(code))}, which is not in its code list"
                    repetition = count if len(items) > 1 else None
                    component = None if value is member else index
                    yield Issue(
                        "unknown-code",
                        message,
                        position,
                        repetition,
                        component,
                        value.id,
                    )
