"""Builds messages, groups, segments and composites from their layouts."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import cycle
from typing import TypeVar

from .._model.layout import (
    Composite,
    Group,
    Layout,
    Node,
    Part,
    Segment,
    Value,
    blank,
    default_value,
)
from .._model.message_data import TypedMessage
from .._rules.table import table_of
from .._syntax.numbers import from_spelling
from .choices import Choices
from .collisions import avoid_collisions
from .plausible import LIST_OWNERS, OF_GROUP, USUAL, Beside, fits

N = TypeVar("N", bound=Node)
M = TypeVar("M", bound=TypedMessage)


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
    """Makes up the groups, segments and values of one object of the class `cls`.

    With `every_value`, nearly every optional element is usual, and not only the common ones.
    """

    def __init__(
        self, cls: type[Node], choices: Choices, every_value: bool = False
    ) -> None:
        choices.start(cls._layout.id)
        self._choices = choices
        self._every_value = every_value
        self._in_turn = {
            "0081": cycle(_sections(cls._layout)),
            "3035": cycle(["BY", "SU", "DP"]),
        }

    def node(self, cls: type[N]) -> N:
        """Returns a message, a group, a segment or a composite."""
        if issubclass(cls, Segment):
            return self._segment(cls, cls._layout, {})
        if issubclass(cls, Composite):
            return self._composite(cls, cls._layout, cls._layout, {})
        node = self.group(cls, self._choices.full)
        if isinstance(node, TypedMessage):
            avoid_collisions(node)
        return node

    def group(self, cls: type[N], every_row: bool, around: Beside | None = None) -> N:
        """Returns a message or a group, which usually has its mandatory rows or every row."""
        node = blank(cls, {})
        around = around or {}
        parts = cls._layout.parts
        for position, part in enumerate(parts):
            if position == 0 and issubclass(cls, TypedMessage):
                setattr(node, part.attr, default_value(cls, part))
                continue
            items: list[Node] = []
            for _ in self._occurrences(part, every_row, len(parts)):
                if issubclass(part.cls, Group):
                    items.append(self.group(part.cls, every_row, around))
                    continue
                beside = dict(around)
                items.append(self._segment(part.cls, cls._layout, beside))
                self._choices.plausible.remember(beside)
                if position == 0:
                    around = of_group(beside)
            _put(node, part, items)
        return node

    def _occurrences(
        self, member: Part | Value, is_usual: bool, siblings: int
    ) -> Iterator[int]:
        least = int(member.required)
        return self._choices.occurrences(
            least, member.max, 1 if is_usual else least, siblings
        )

    def _segment(self, cls: type[N], group: Layout, beside: dict[str, str]) -> N:
        """Returns a segment, and adds each of its values to `beside`."""
        layout = cls._layout
        segment = blank(cls, {})
        usual = list(self._members(layout))
        for member in layout.members:
            items = [
                (
                    self._composite(member.cls, layout, group, beside)
                    if isinstance(member, Part)
                    else self._value(member, layout, group, beside)
                )
                for _ in self._occurrences(member, member in usual, len(layout.members))
            ]
            _put(segment, member, items)
        return segment

    def _composite(
        self, cls: type[N], segment: Layout, group: Layout, beside: dict[str, str]
    ) -> N:
        """Returns a composite with at least one value, since an empty one is not sent."""
        values = cls._layout.values
        usual = list(self._components(values))
        chosen = [
            v for v in values for _ in self._occurrences(v, v in usual, len(values))
        ]
        composite = blank(cls, {})
        # A date can only be made up once its format is known.
        for value in sorted(chosen or usual[:1], key=lambda value: value.id != "2379"):
            setattr(composite, value.attr, self._value(value, segment, group, beside))
        return composite

    def _value(
        self, value: Value, segment: Layout, group: Layout, beside: dict[str, str]
    ) -> str | Decimal:
        text = beside[value.id] = self.text(value, segment, group, beside)
        return from_spelling(text) if value.is_decimal else text

    def _members(self, segment: Layout) -> Iterator[Part | Value]:
        """Yields the usual elements: the first, the mandatory, and early ones that are common."""
        for position, member in enumerate(segment.members):
            is_common = position < 3 and any(map(_is_common, member.values[:1]))
            is_wanted = self._every_value and member.id not in LIST_OWNERS
            if member.required or position == 0 or is_common or is_wanted:
                yield member

    def _components(self, values: tuple[Value, ...]) -> Iterator[Value]:
        """Yields the usual components, by the same rule. An optional one that repeats is not."""
        skipped = set(LIST_OWNERS)
        for position, value in enumerate(values):
            is_common = position < 3 and _is_common(value)
            is_wanted = (self._every_value or is_common) and value.id not in skipped
            if value.required or position == 0 or is_wanted:
                yield value
                skipped.add(value.id)

    def text(self, value: Value, segment: Layout, group: Layout, beside: Beside) -> str:
        """Returns a valid value, which is usually plausible beside the segment's others."""
        if value.id == "0087":  # UGH and UGT have the number of their group
            return "1" if group is segment else group.id.removeprefix("SG")
        codes = segment.code_lists[value.id]
        text = next(self._in_turn[value.id]) if value.id in self._in_turn else ""
        is_valid = fits(text, value.format) and (text in codes or not codes)
        if is_valid and (value.id == "0081" or not self._choices.flips(3)):
            return text
        return self._choices.text(value, beside, codes)


def exhaustive_message(cls: type[M]) -> M:
    """Returns a message with every row and nearly every value, to test generated code.

    It reaches a row behind a collision by repeating the earlier row to its maximum.
    """
    filler = Filler(cls, Choices(), every_value=True)
    message = filler.group(cls, every_row=True)
    avoid_collisions(message, spare=filler.node)
    return message


def _put(node: Node, member: Part | Value, items: Sequence[object]) -> None:
    if items:
        setattr(node, member.attr, items if member.max > 1 else items[0])


def _is_common(value: Value) -> bool:
    """Says whether an element is worth filling even where it is optional."""
    return value.id in USUAL or value.id == "2380"
