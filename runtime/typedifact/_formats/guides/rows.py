"""Flattens a guide's objects into the rows of a table."""

import re
from collections.abc import Iterator
from datetime import date, time
from decimal import Decimal
from enum import EnumType
from functools import cache
from typing import Any, Literal, get_origin

from ..._guides.annotations import field_types, is_part, item_type, without_none
from ..._guides.lines import items_at
from ..._syntax.errors import UsageError
from ..._syntax.findings import quote

Column = tuple[int, tuple[str, ...]]
"""How many steps of the path lead to its object, and the fields from there to the value."""


def _routes(cls: type, skip: str) -> Iterator[tuple[tuple[str, ...], bool]]:
    """Yields the fields that lead to each of a class's own values, and whether it is a list."""
    for name, hint in field_types(cls).items():
        is_list = get_origin(without_none(hint)[0]) is list
        inner = item_type(hint)
        if name == skip or (is_list and is_part(inner)):
            continue
        if is_part(inner):
            yield from (((name, *rest), flag) for rest, flag in _routes(inner, ""))
        else:
            yield (name,), is_list


@cache
def columns_of(cls: type, path: str, taken: tuple[str, ...] = ()) -> dict[str, Column]:
    """Names the columns of the table that has a row for each item at a path.

    The innermost value keeps its name, and a parent's that would clash gets its class's
    name before it. The lists of parents choose last. No column gets a `taken` name.
    """
    steps = path.split(".") if path else []
    classes = _classes_along(cls, steps)
    columns = [
        ((depth, route), is_list and depth < len(steps))
        for depth, (own, skip) in enumerate(zip(classes, [*steps, ""]))
        for route, is_list in (_routes(own, skip) if is_part(own) else [((), False)])
    ]
    named: dict[str, Column] = {}
    for (depth, route), _ in sorted(columns, key=lambda c: (c[1], -c[0][0])):
        name = "_".join(route) or steps[-1]
        while name in named or name in taken:
            owner = re.sub("(?<=[a-z0-9])(?=[A-Z])", "_", classes[depth].__name__)
            name = f"{owner.lower()}_{name}"
        named[name] = depth, route
    names = {column: name for name, column in named.items()}
    return {names[column]: column for column, _ in columns}


def _classes_along(cls: type, steps: list[str]) -> list[Any]:
    """Returns a class, and then the type that each step of a path leads to."""
    classes: list[Any] = [cls]
    for step in steps:
        known = field_types(classes[-1]) if is_part(classes[-1]) else {}
        if step not in known:
            name = getattr(classes[-1], "__name__", "date")  # a union has no name
            raise UsageError(
                f"{name} has no field {quote(step)}; its paths are {', '.join(paths_of(cls)) or 'none'}"
            )
        classes.append(item_type(known[step]))
    return classes


def paths_of(cls: type) -> Iterator[str]:
    """Yields the dotted paths that lead from a class to a list."""
    for name, hint in field_types(cls).items():
        if get_origin(without_none(hint)[0]) is list:
            yield name
        if is_part(inner := item_type(hint)):
            yield from (f"{name}.{path}" for path in paths_of(inner))


def rows_at(
    item: object, path: str, decimal: str | None = None
) -> list[dict[str, object]]:
    """Returns a row for each item at a path, with the values of its parents.

    A list of texts becomes one text. For CSV, `decimal` gives the decimal mark, and every
    other list then becomes one text too.
    """
    cls: type = type(item)
    columns = columns_of(cls, path)
    steps = path.split(".") if path else []

    def rows(
        own: object, depth: int, parents: dict[str, object]
    ) -> Iterator[dict[str, object]]:
        row = parents | {
            name: _cell(own, route, decimal)
            for name, (at, route) in columns.items()
            if at == depth
        }
        if depth == len(steps):
            yield row
        else:
            for inner in items_at(own, steps[depth]):
                yield from rows(inner, depth + 1, row)

    return list(rows(item, 0, dict.fromkeys(columns)))


def _cell(value: object, route: tuple[str, ...], decimal: str | None) -> object:
    owner: type = type(value)
    for name in route:
        owner = type(value)
        value = None if value is None else getattr(value, name)
    if not isinstance(value, list):
        return value
    if decimal or _is_text(item_type(field_types(owner)[route[-1]])):
        return cell_text(value, decimal or ".") or None
    return list(value) or None


def _is_text(hint: Any) -> bool:
    """Says whether a type is `str`, or a choice of codes."""
    return hint is str or get_origin(hint) is Literal or isinstance(hint, EnumType)


def cell_text(value: object, decimal: str) -> str:
    """Spells a value for a table. A list has one item to a line."""
    if isinstance(value, list):
        return "\n".join(cell_text(item, decimal) for item in value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal):
        return f"{Decimal(value):f}".replace(".", decimal)
    if isinstance(value, date | time):
        return value.isoformat()
    return "" if value is None else str(value)
