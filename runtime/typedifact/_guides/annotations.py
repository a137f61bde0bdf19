"""Reads the types of a guide's fields from the annotations of its classes."""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from functools import cache, reduce
from operator import or_
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from .data import Generated, GuidePart
from .lines import SegmentLine


@cache
def field_types(cls: type) -> dict[str, Any]:
    """Returns the annotation of each field of a dataclass."""
    hints = get_type_hints(cls)
    return {field.name: hints[field.name] for field in fields(cls)}


def without_none(hint: Any) -> tuple[Any, bool]:
    """Returns a type without its `| None`, and whether None is allowed beside it."""
    if get_origin(hint) not in (Union, UnionType):
        return hint, False
    others = [arg for arg in get_args(hint) if arg is not NoneType]
    return reduce(or_, others), NoneType in get_args(hint)


def item_type(hint: Any) -> Any:
    """Returns the type that is left inside any lists and `| None`."""
    hint = without_none(hint)[0]
    return item_type(get_args(hint)[0]) if get_origin(hint) is list else hint


def is_part(hint: Any) -> bool:
    """Says whether a type is a class of a guide."""
    return isinstance(hint, type) and issubclass(hint, GuidePart)


@cache
def classes_of(generated: Generated) -> dict[SegmentLine, type]:
    """Returns the class of each line of a message that has a class of its own."""
    return dict(_classes(generated.guide.lines, generated.cls))


def _classes(
    lines: Iterable[SegmentLine], owner: type
) -> Iterator[tuple[SegmentLine, type]]:
    """Yields each line that has a class, with that class. Their fields are in `owner`."""
    for line in lines:
        if line.shape == "class":
            cls = item_type(field_types(owner)[line.field])
            yield line, cls
            yield from _classes(line.children, cls)
        else:
            yield from _classes(line.children, owner)
