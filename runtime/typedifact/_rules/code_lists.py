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
