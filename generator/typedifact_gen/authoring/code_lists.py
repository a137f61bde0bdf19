"""Names the code lists of a guide whose fields have their names."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain, count

from typedifact.tooling.guides import Position

from ..guides.tree import GuideCodeList, GuideFile, GuideLine, HoleSlot, all_lines
from .naming import is_class_name
from .words import camel_case

Lists = Mapping[GuideLine, Mapping[Position, GuideCodeList]]
"""The list for each hole that has one, by its line and its position."""

_TOO_GENERAL = frozenset(
    {"Code", "Kind", "Type", "Number", "Value", "Id", "Text", "Function", "Format"}
)


def with_code_lists(file: GuideFile, lists: Lists) -> GuideFile:
    """Gives holes their lists. Each is named after its field, and equal ones are shared."""
    taken = {message.name for message in file.messages}
    taken |= {line.class_name for m in file.messages for line in all_lines(m.lines)}
    named: dict[object, GuideCodeList] = {}

    def claim(own: GuideCodeList, field: str, owner: str) -> str:
        key = own.codes, own.is_open
        if key not in named:
            name = camel_case(field)[:50]
            full = name if name.startswith(owner) else owner + name
            wishes = [full if name in _TOO_GENERAL else name, full, f"{name}Code"]
            numbered = (f"{name}{n}" for n in count(2))
            free = (n for n in chain(wishes, numbered) if n not in taken)
            named[key] = replace(own, name=next(filter(is_class_name, free)))
            taken.add(named[key].name)
        return named[key].name

    def visit(line: GuideLine, owner: str) -> GuideLine:
        owner = line.class_name if line.class_name not in ("", "bool") else owner
        slots = []
        for slot in line.slots:
            if isinstance(slot, HoleSlot) and (own := lists[line].get(slot.at)):
                name = claim(own, slot.name, owner)
                slot = replace(slot, type="codes", codes=(), code_list=name)
            slots.append(slot)
        children = tuple(visit(child, owner) for child in line.children)
        return replace(line, slots=tuple(slots), children=children)

    messages = tuple(
        replace(m, lines=tuple(visit(line, m.name) for line in m.lines))
        for m in file.messages
    )
    return replace(file, messages=messages, code_lists=tuple(named.values()))
