"""Decides what stands at each position of a line: a literal, or a hole of some type."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from typedifact.guide_support import DateTime
from typedifact.tooling import NUMERALS
from typedifact.tooling.guides import (
    IMPLIED_IN_UNH,
    InvalidValue,
    Position,
    SegmentPattern,
)

from ..authoring.qualifiers import COUNTS, MODIFIERS
from ..guides.checked import MessageTable, value_of
from ..guides.tree import AnySlot, HoleSlot, LiteralSlot
from ..model.nodes import Element
from .variants import Variant, can_be_literal

_FREE_TEXT = "4440"
_DATE = "2380"
_DATE_TYPES = {
    **dict.fromkeys(("2", "3", "4", "101", "102"), "date"),
    **dict.fromkeys(("201", "202", "203", "204", "205", "303", "304"), "datetime"),
    **dict.fromkeys(("401", "402"), "time"),
}
_NUMBER = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?")
_INTEGER = re.compile("0|[1-9][0-9]*")


class SlotChooser:
    """Chooses the slots of one line, so that it gives back the segments of its variant.

    With `needs_hole`, the line is a list that has no children, and so must hold something.
    """

    def __init__(
        self,
        tag: str,
        variant: Variant,
        tables: Sequence[MessageTable],
        needs_hole: bool,
    ) -> None:
        self._tag = tag
        self._tables = tables
        self._qualifiers = variant.codes
        self._sent = [o.cells for own in variant.by_parent for o in own]
        self._used = {at for cells in self._sent for at in cells}
        self.never_sent = set(self._mandatory()) - self._used
        """The positions that the UN makes mandatory, and that no sample has."""
        self.slots: dict[Position, AnySlot] = {}
        self._choose(needs_hole and bool(tables[0].segment(tag).elements))

    def _choose(self, needs_hole: bool) -> None:
        if needs_hole and not self._used:
            # It must not stand where the siblings have their codes.
            count = len(self._tables[0].segment(self._tag).elements)
            free = (n for n in range(1, count + 1) if (n, 1) not in self._qualifiers)
            self._used = {(next(free, 1), 1)}
        self._used |= set(self._mandatory())
        self.slots = {at: self._slot(at) for at in sorted(self._used)}
        for element in {element for element, _ in self._used}:
            self._keep_literals(element)
        if needs_hole and not any(isinstance(s, HoleSlot) for s in self.slots.values()):
            self._open(min(self._used))
        for at in sorted(self._used):
            if isinstance(hole := self.slots.get(at), HoleSlot) and not hole.codes:
                type = self._span_type(hole) or self._value_type(hole)
                self.slots[at] = replace(hole, type=type)

    def _mandatory(self) -> Iterator[Position]:
        """Yields what a guide must name, even where a faulty sample leaves it out."""
        for table in self._tables:
            for n, member in enumerate(table.segment(self._tag).elements, 1):
                if self._tag == "UNH" and n in IMPLIED_IN_UNH:
                    continue
                is_used = any(element == n for element, _ in self._used)
                components = enumerate(table.components(self._tag, n), 1)
                needed = [c for c, component in components if component.required]
                if is_used or member.required:
                    yield from ((n, c) for c in needed or ([] if is_used else [1]))

    def elements(self, at: Position) -> list[Element]:
        """Returns the element at a position, in each release that has one."""
        found = (table.element_at(self._tag, at) for table in self._tables)
        return [element for element in found if element]

    def literal(self, at: Position | None) -> str:
        """Returns the code of the literal at a position; empty if there is none."""
        slot = self.slots.get(at) if at else None
        return slot.codes[""][0] if isinstance(slot, LiteralSlot) else ""

    def _patterns(self, *slots: AnySlot) -> list[SegmentPattern]:
        return [table.segment_pattern(self._tag, slots) for table in self._tables]

    def _texts(self, at: Position) -> set[str]:
        return {cells[at] for cells in self._sent if at in cells}

    def _having(self, element: int) -> list[dict[Position, str]]:
        """Returns the segments that have some value in an element."""
        return [cells for cells in self._sent if any(n == element for n, _ in cells)]

    def _hole(self, at: Position, codes: tuple[str, ...] = ()) -> HoleSlot:
        is_always = self._sent and all(at in cells for cells in self._sent)
        type = "codes" if codes else ""
        return HoleSlot(
            "", not is_always, type, "", codes, element=at[0], component=at[1]
        )

    def _open(self, at: Position) -> None:
        """Turns a literal into a hole that allows only its code."""
        self.slots[at] = self._hole(at, tuple(self._texts(at)))

    def _slot(self, at: Position) -> AnySlot:
        codes = self._qualifiers.get(at, ())
        if codes[1:]:
            return self._hole(at, tuple(filter(None, codes)))
        texts = tuple(self._texts(at))
        is_modifier = (
            self.elements(at)[0].id in MODIFIERS
            and len(texts) == 1
            and can_be_literal(
                texts[0], [t.element_at(self._tag, at) for t in self._tables]
            )
            and all(at in cells for cells in self._having(at[0]))
        )
        if any(codes) or is_modifier:
            return LiteralSlot({"": texts}, element=at[0], component=at[1])
        return self._hole(at)

    def _keep_literals(self, element: int) -> None:
        """Opens a literal of an element if it would not be written just where it was sent."""
        own = [slot for slot in self.slots.values() if slot.element == element]
        holes = {slot.at for slot in own if isinstance(slot, HoleSlot)}
        literals = [slot.at for slot in own if slot.at not in holes]
        qualifiers = [at for at in literals if at in self._qualifiers]
        having = self._having(element)
        if any(element in pattern.optional for pattern in self._patterns(*own)):
            is_lost = bool(qualifiers) or any(map(holes.isdisjoint, having))
        else:
            is_lost = len(having) < len(self._sent)
        if literals and is_lost:
            self._open((qualifiers or literals)[0])

    def _span_type(self, hole: HoleSlot) -> str:
        """Returns `text` or `lines` if a hole can take its repeats, whose own holes then go."""
        patterns = self._patterns(replace(hole, type="lines"))
        span = min((p.spans.get(hole.at, [hole.at]) for p in patterns), key=len)
        elements = self.elements(hole.at)
        earlier = self._tables[0].components(self._tag, hole.element)[
            : hole.component - 1
        ]
        if len(span) == 1 or (earlier and earlier[-1].id == elements[0].id):
            return ""
        shapes = [[at in cells for at in span] for cells in self._sent]
        if any(shape != sorted(shape, reverse=True) for shape in shapes):
            return ""  # a gap
        if any(shape[1] for shape in shapes):
            self.slots = {at: s for at, s in self.slots.items() if at not in span[1:]}
            return "lines"
        room = min(value_of(element).length for element in elements)
        fits = all(len(text) <= room for text in self._texts(hole.at))
        return "text" if fits and elements[0].id == _FREE_TEXT else ""

    def _value_type(self, hole: HoleSlot) -> str:
        """Returns the type for a hole's values; empty if that of its element will do."""
        texts = self._texts(hole.at)
        values = list(map(value_of, self.elements(hole.at)))
        id = values[0].id
        if not texts or id == _DATE:
            return self._date_type(hole) if texts else ""
        is_count = id in COUNTS or (self._tag, self.literal((1, 1))) == ("CNT", "2")
        if is_count and all(map(_INTEGER.fullmatch, texts)):
            return "int"
        is_numeric = any(value.is_decimal for value in values)
        if not all(map(_NUMBER.fullmatch, texts)):
            return "str" if is_numeric else ""
        is_decimal = all(value.is_decimal for value in values)
        return "decimal" if (is_numeric or id in NUMERALS) and not is_decimal else ""

    def _date_type(self, hole: HoleSlot) -> str:
        """Returns the type of a date that is written back exactly, and settles its format code.

        A date that comes with and without a time is a `moment`. Segments without a date do
        not count.
        """
        pattern, *_ = self._patterns(replace(hole, type="date"))
        at = next(map(pattern.format_beside, pattern.fields), None)
        if self._tag != "DTM" or at is None:
            return ""
        codes = tuple(sorted(self._texts(at)))
        types = {_DATE_TYPES.get(code, "") for code in codes}
        type = types.pop() if len(codes) == 1 else ""
        type = "moment" if types == {"date", "datetime"} else type
        dates = [(c[hole.at], c.get(at, "")) for c in self._sent if hole.at in c]
        kind = replace(hole, type=type).kind()
        if not isinstance(kind, DateTime):
            return ""
        if not all(_is_written_back(kind, text, code, codes) for text, code in dates):
            return ""
        if len(dates) == len(self._sent):
            self.slots[at] = LiteralSlot({"": codes}, element=at[0], component=at[1])
        elif not self.literal(at):  # a literal would be written without a date too
            self.slots[at] = self._hole(at, codes)
        return type


def _is_written_back(
    kind: DateTime, text: str, code: str, codes: Sequence[str]
) -> bool:
    """Says whether a type beside these format codes gives a date back as it was sent."""
    if code not in codes:
        return False
    with suppress(InvalidValue):
        value = kind.read(text, code)
        return kind.format_for(value, codes) == code and kind.write(value, code) == text
    return False
