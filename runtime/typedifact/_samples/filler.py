"""Builds valid messages with plausible values, from a class's layout."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import cycle
from typing import TypeVar

from .._messages.message import Message
from .._model.layout import (
    Group,
    Layout,
    Node,
    Part,
    Value,
    blank,
    default_value,
    items_of,
    trigger_tag,
)
from .._rules.placing import rows_for
from .._rules.table import table_of
from .plausible import LIST_OWNERS, OF_GROUP, USUAL, Beside, PlausibleValues, fits

N = TypeVar("N", bound=Node)
M = TypeVar("M", bound=Message)


def _sections(layout: Layout) -> list[str]:
    """Returns the code of each UNS: D opens the detail section, and S the summary.

    A lone UNS opens the summary, unless most of the table comes after it.
    """
    rows = [row.tag for row in table_of(layout).segments]
    if rows.count("UNS") != 1:
        return ["D", "S"]
    return ["D" if rows.index("UNS") < len(rows) / 2 else "S"]


def of_group(values: Beside) -> dict[str, str]:
    """Returns those values of a group's first segment that hold for the whole group."""
    return {id: text for id, text in values.items() if id in OF_GROUP}


class Filler:
    """Makes up the groups, segments and values of one message."""

    def __init__(self, cls: type[Message], every_value: bool) -> None:
        self._every_value = every_value
        self._plausible = PlausibleValues(cls._layout.id)
        self._in_turn = {
            "0081": cycle(_sections(cls._layout)),
            "3035": cycle(["BY", "SU", "DP"]),
        }

    def group(self, cls: type[N], every_row: bool, around: Beside | None = None) -> N:
        """Returns a message or a group with its mandatory rows, or with every row."""
        node = blank(cls, {})
        around = around or {}
        for position, part in enumerate(cls._layout.parts):
            if not (part.required or every_row):
                continue
            if issubclass(part.cls, Group):
                item: Node = self.group(part.cls, every_row, around)
            else:
                beside = dict(around)
                item = self._segment(part.cls, cls._layout, beside)
                self._plausible.remember(beside)
                if position == 0:
                    around = of_group(beside)
            setattr(node, part.attr, [item] if part.max > 1 else item)
        return node

    def _segment(self, cls: type[Node], group: Layout, beside: dict[str, str]) -> Node:
        """Returns a segment, and adds each of its values to `beside`."""

        def made_up(value: Value) -> str | Decimal:
            text = beside[value.id] = self.text(value, cls._layout, group, beside)
            return Decimal(text) if value.is_decimal else text

        segment = blank(cls, {})
        for member in self._members(cls._layout):
            if isinstance(member, Part):
                item: object = blank(member.cls, {})
                for value in self._components(member):
                    setattr(item, value.attr, made_up(value))
            else:
                item = made_up(member)
            setattr(segment, member.attr, [item] if member.max > 1 else item)
        return segment

    def _members(self, segment: Layout) -> Iterator[Part | Value]:
        """Chooses the first and the mandatory elements, and early ones that are common."""
        for position, member in enumerate(segment.members):
            is_common = position < 3 and any(map(_is_common, member.values[:1]))
            is_wanted = self._every_value and member.id not in LIST_OWNERS
            if member.required or position == 0 or is_common or is_wanted:
                yield member

    def _components(self, part: Part | Value) -> Iterator[Value]:
        """Chooses components by the same rule. An optional one that repeats stays empty."""
        skipped = set(LIST_OWNERS)
        for position, value in enumerate(part.values):
            is_common = position < 3 and _is_common(value)
            is_wanted = (self._every_value or is_common) and value.id not in skipped
            if value.required or position == 0 or is_wanted:
                yield value
                skipped.add(value.id)

    def text(self, value: Value, segment: Layout, group: Layout, beside: Beside) -> str:
        """Returns a valid value, which is plausible beside the segment's others."""
        codes = segment.code_lists[value.id]
        text = next(self._in_turn[value.id]) if value.id in self._in_turn else ""
        if value.id == "0087":  # UGH and UGT have the number of their group
            text = group.id[2:]
        if fits(text, value.format) and (text in codes or not codes):
            return text
        return self._plausible.text(value.id, value.format, beside, codes)


def _is_common(value: Value) -> bool:
    """Says whether an element is worth filling even where it is optional."""
    return value.id in USUAL or value.id == "2380"


def sample_message(cls: type[M], full: bool, exhaustive: bool = False) -> M:
    """Returns a message with its mandatory rows, or with `full` every row.

    In a table with a collision, a reader would take some segments for an earlier row with
    the same tag. Such a row is left out. `exhaustive` is for tests: it fills nearly every
    value, and reaches such a row by repeating the earlier one to its maximum.
    """
    filler = Filler(cls, every_value=exhaustive)
    message = filler.group(cls, every_row=full)
    header = cls._layout.parts[0]
    setattr(message, header.attr, default_value(cls, header))
    while cls._has_collision and (collision := _first_collision(message)):
        meant, taken = collision
        parent, part = _parent_and_row(message, taken if exhaustive else meant)
        items = getattr(parent, part.attr)
        if exhaustive and part.max > 1 and len(items) < part.max:
            spare = items[0]
            if issubclass(part.cls, Group):
                spare = filler.group(part.cls, every_row=False)
            items[:0] = [spare] * (part.max - len(items))
        elif not exhaustive and not part.required:
            setattr(parent, part.attr, [] if part.max > 1 else None)
        else:
            break
    return message


def _first_collision(message: Message) -> tuple[str, str] | None:
    """Returns the path of the first segment that a reader would misplace, and its new path."""
    _, *paths = (path for path, _ in message.walk())
    for path, row in zip(paths, rows_for(message._layout, (p[-3:] for p in paths))):
        if row and row.path != path:
            return path, row.path
    return None


def _parent_and_row(node: Node, path: str) -> tuple[Node, Part]:
    """Returns the last occurrence of the parent of the row that `path` opens, and that row."""
    *groups, tag = path.split("/")
    first = groups[0] if groups else tag
    part = next(part for part in node._layout.parts if part.id == first)
    if not groups or (len(groups) == 1 and trigger_tag(part.cls) == tag):
        return node, part
    inner = items_of(node, part)[-1]
    assert isinstance(inner, Node)
    return _parent_and_row(inner, path.partition("/")[2])
