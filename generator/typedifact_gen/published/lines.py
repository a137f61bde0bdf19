"""Builds the lines of a guide, still without names, from a document's placed tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from typedifact.tooling.guides import Position, SegmentPattern, ambiguous_variants

from ..authoring import vocabulary
from ..authoring.qualifiers import qualifier_positions
from ..authoring.words import label_name
from ..guides.checked import MessageTable
from ..guides.tree import GuideCodeList, GuideLine, LiteralSlot
from ..model.nodes import Entry, Group
from . import wording
from .model import ElementRow, SegmentTable, Usage
from .placing import PlacedTable
from .ranges import copies_maximums, range_of
from .slots import LineSlots
from .variants import merge

_FRAGMENT = re.compile("(?:für|zur|zum|for|to|of) ")
"""The rest of a label such as "Segment for the currency"."""
_LONGEST_DESCRIPTION = 1500


class Source(NamedTuple):
    """Holds what a line was made from."""

    table: SegmentTable
    code_lists: dict[Position, GuideCodeList]


class LineBuilder:
    """Builds the lines of one message. `sources` has the source of each."""

    def __init__(self, message: MessageTable, page: int) -> None:
        self._message = message
        self._page = page
        self._copies_maximums = False
        self.sources: dict[GuideLine, Source] = {}

    def lines(
        self, header: SegmentTable | None, top: list[PlacedTable]
    ) -> tuple[GuideLine, ...]:
        """Returns the lines of a message. UNH gets one if it has more than the identifier."""
        self._copies_maximums = copies_maximums(top)
        structure = self._message.table.structure
        lines = self._level(top, structure[:-1], self._page)
        if header and structure[0].tag == "UNH":
            header.usage = Usage("required", 1, "header")
            line = self._line(PlacedTable(header, structure[0], 0), False)
            return (line, *lines) if line.slots else lines
        return lines

    def _level(
        self, placed: list[PlacedTable], entries: Sequence[Entry], page: int
    ) -> tuple[GuideLine, ...]:
        """Returns the lines of the message or of one group, with any that the UN insists on."""
        placed[:] = [one for one in placed if one.table.usage.status != "unused"]
        for index, entry in enumerate(entries[1:], 1):
            if entry.required and all(one.index != index for one in placed):
                near = [one.table.page for one in placed if one.index < index]
                table = SegmentTable(
                    entry.tag, max(near, default=page), Usage("required")
                )
                table.review(
                    f"no table of {entry.tag} was found here, but the UN makes it mandatory"
                )
                placed.append(PlacedTable(table, entry, index))
        placed.sort(key=lambda one: one.index)
        rows = [list(row) for _, row in groupby(placed, lambda one: one.index)]
        lines = [line for row in rows for line in self._row(row)]
        placed[:] = [one for row in rows for one in row]
        return tuple(lines)

    def _row(self, variants: list[PlacedTable]) -> list[GuideLine]:
        """Returns the lines of one row. Tables that cannot be told apart are merged first."""
        while True:
            slots = [
                LineSlots(v.table, self._message, len(variants) > 1) for v in variants
            ]
            patterns = [
                self._pattern(v.table.tag, own) for v, own in zip(variants, slots)
            ]
            if not (clashes := ambiguous_variants(patterns)):
                break
            first, *others = (variants[n] for n in clashes[0])
            for other in others:
                merge(first, other)
                variants.remove(other)
        required = [one for one in variants if one.table.usage.status == "required"]
        # The optional variants need room for one more between them.
        if min(len(required) + 1, len(variants)) > variants[0].entry.max:
            for one in required:
                one.table.usage.status = "optional"
                one.table.review(
                    "the UN's table has no room for all these variants, so each is optional"
                )
        lines = [self._line(one, len(variants) > 1) for one in variants]
        labels = [line.field for line in lines]
        return [
            line if labels.count(line.field) == 1 else self._without_label(line)
            for line in lines
        ]

    def _pattern(self, tag: str, own: LineSlots) -> SegmentPattern:
        optional = frozenset(own.optional_elements)
        return self._message.segment_pattern(tag, own.slots.values(), optional)

    def _without_label(self, line: GuideLine) -> GuideLine:
        bare = replace(line, field="")
        self.sources[bare] = self.sources.pop(line)
        return bare

    def _line(self, one: PlacedTable, has_siblings: bool) -> GuideLine:
        table = one.table
        own = LineSlots(table, self._message, has_siblings)
        positions = qualifier_positions(self._message, table.tag)
        literals = [
            at for at in positions if isinstance(own.slots.get(at), LiteralSlot)
        ]
        least, most = range_of(one, self._copies_maximums and bool(literals))
        entries = one.entry.children if isinstance(one.entry, Group) else ()
        line = GuideLine(
            tag=table.tag,
            slots=tuple(own.slots.values()),
            optional_elements=frozenset(own.optional_elements),
            min_occurs=least,
            max_occurs=most,
            field=self._label(table, literals, has_siblings),
            description=" ".join(self._description(table, own))[:_LONGEST_DESCRIPTION],
            children=self._level(one.children, entries, table.page),
        )
        self.sources[line] = Source(table, own.code_lists)
        return line

    def _label(
        self, table: SegmentTable, literals: list[Position], has_siblings: bool
    ) -> str:
        """Returns the document's name for a line, if that says more than its segment's."""
        has_noun = table.tag in vocabulary.SEGMENTS and table.tag != "DTM"
        if has_noun and not (literals or has_siblings):
            return ""
        labels = [
            table.usage.label,
            *(g.label for g in list(table.groups.values())[-1:]),
        ]
        for row in (
            row
            for row in table.rows
            if row.at and row.at == max(literals, default=None)
        ):
            element = self._message.element_at(table.tag, row.at or (0, 0))
            labels += [
                n
                for c, n in row.codes.items()
                if not self._message.code_name(element, c)
            ]
        generic = label_name(self._message.segment(table.tag).name)
        names = (label_name(label) for label in labels if not _FRAGMENT.match(label))
        return next((name for name in names if name not in ("", generic)), "")

    def _description(self, table: SegmentTable, own: LineSlots) -> Iterator[str]:
        """Yields the partner's words on a line: its label, its notes, and those of its rows."""
        if table.usage.label:
            yield table.usage.label.rstrip(".:") + "."
        if table.usage.status == "dependent":
            yield "It is needed only in some cases."
        if table.notes:
            yield table.notes
        for row in (row for row in table.rows if row.at and row.status != "unused"):
            if row.at and isinstance(own.slots.get(row.at), LiteralSlot):
                yield from self._own_code_names(table, row, row.at)
            remark = f": {row.remark.rstrip('.')}" if row.remark else ""
            if row.status == "dependent":
                yield f"{row.id} is needed only in some cases{remark}."
            elif wording.CONDITION.search(remark):
                yield f"{row.id}{remark}."

    def _own_code_names(
        self, table: SegmentTable, row: ElementRow, at: Position
    ) -> Iterator[str]:
        """Yields the name of a literal that is the partner's own, which a line has no place for."""
        element = self._message.element_at(table.tag, at)
        for code, name in row.codes.items():
            is_new = name and name not in table.usage.label
            if (
                is_new
                and code.startswith("Z")
                and not self._message.code_name(element, code)
            ):
                yield f"{code} means: {name.rstrip('.')}."
