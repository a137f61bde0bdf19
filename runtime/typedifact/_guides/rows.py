"""A guide's objects as the rows of a table."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any, get_args, get_origin

from .._syntax.errors import UsageError
from .._syntax.findings import quote
from .lines import items_at
from .values import field_types, is_part, without_none

Column = tuple[int, tuple[str, ...]]
"""How many steps of the path lead to its object, and the fields from there to the value."""


def _item_type(hint: Any) -> Any:
    hint = without_none(hint)[0]
    return _item_type(get_args(hint)[0]) if get_origin(hint) is list else hint


def _singles(cls: type, skip: str, with_lists: bool) -> Iterator[tuple[str, ...]]:
    for name, hint in field_types(cls).items():
        is_list, inner = get_origin(without_none(hint)[0]) is list, _item_type(hint)
        if name == skip or (is_list and (is_part(inner) or not with_lists)):
            continue
        yield from (
            ((name, *rest) for rest in _singles(inner, "", with_lists))
            if is_part(inner)
            else [(name,)]
        )


@cache
def columns_of(cls: type, path: str) -> dict[str, Column]:
    """The innermost value keeps a name; a parent's that would clash gets its class's before it."""
    steps, classes = path.split(".") if path else [], [cls]
    for step in steps:
        known = field_types(classes[-1]) if is_part(classes[-1]) else {}
        if step not in known:
            raise UsageError(
                f"{classes[-1].__name__} has no field {quote(step)}; its paths are {', '.join(paths_of(cls)) or 'none'}"
            )
        classes.append(_item_type(known[step]))
    levels: list[dict[str, Column]] = []
    for depth, own in reversed(list(enumerate(classes))):
        is_item, level = depth == len(steps), dict[str, Column]()
        singles = (
            _singles(own, "" if is_item else steps[depth], is_item)
            if is_part(own)
            else [()]
        )
        for route in singles:
            name = "_".join(route) or steps[-1]
            while name in level or any(name in inner for inner in levels):
                name = f"{re.sub('(?<=[a-z0-9])(?=[A-Z])', '_', own.__name__).lower()}_{name}"
            level[name] = depth, route
        levels.insert(0, level)
    return {name: column for level in levels for name, column in level.items()}


def paths_of(cls: type) -> Iterator[str]:
    """Those that lead to a list."""
    for name, hint in field_types(cls).items():
        if get_origin(without_none(hint)[0]) is list:
            yield name
        if is_part(inner := _item_type(hint)):
            yield from (f"{name}.{path}" for path in paths_of(inner))


def rows_at(item: object, path: str) -> list[dict[str, object]]:
    cls: type = type(item)
    columns = columns_of(cls, path)
    chains: list[tuple[object, ...]] = [(item,)]
    for step in path.split(".") if path else ():
        chains = [
            (*chain, inner) for chain in chains for inner in items_at(chain[-1], step)
        ]
    return [
        {name: _cell(chain[depth], fields) for name, (depth, fields) in columns.items()}
        for chain in chains
    ]


def _cell(value: object, fields: tuple[str, ...]) -> object:
    for name in fields:
        value = None if value is None else getattr(value, name)
    if isinstance(value, list):
        return (
            "\n".join("" if item is None else str(_cell(item, ())) for item in value)
            or None
        )
    return value
