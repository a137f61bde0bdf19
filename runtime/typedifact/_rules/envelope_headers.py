"""Describes UNB and UNG to the engine, with the formats of one syntax version."""

from copy import copy
from functools import cache

from .._engine.loading import compiled
from .._model.layout import Layout, Part, Value
from .elements import element_rules


@cache
def compiled_header(layout: Layout, version: int) -> "compiled.CompiledLayout":
    """Returns the layout of UNB or UNG in the form that the engine walks."""
    composites: dict[type, compiled.CompiledLayout] = {}
    members: list[Value | Part] = []
    for member, required, values in element_rules(layout, version):
        element = copy(member if isinstance(member, Part) else values[0])
        element.required = required
        members.append(element)
        if isinstance(member, Part):
            later = map(_forbidden, member.values[len(values) :])
            inner = _with_members(member.cls._layout, [*values, *later])
            composites[member.cls] = compiled.CompiledLayout(inner, (), {})
    return compiled.CompiledLayout(_with_members(layout, members), (), composites)


def _forbidden(value: Value) -> Value:
    """Returns a copy that no text suits, for a value that only a later version has."""
    other = copy(value)
    other.fixed = False
    other.length = 0
    return other


def _with_members(layout: Layout, members: list[Value | Part]) -> Layout:
    other = Layout(layout.id, layout.name, *members)
    other.owner = layout.owner
    return other
