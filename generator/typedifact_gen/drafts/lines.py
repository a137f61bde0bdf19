"""Builds the lines of a guide from sample messages, still without names."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from typedifact import Message
from typedifact.tooling import Layout, Part
from typedifact.tooling.guides import IMPLIED_IN_UNH

from ..authoring.qualifiers import qualifier_positions
from ..guides.checked import MessageTable
from ..guides.tree import GuideLine, HoleSlot, LiteralSlot, TotalSlot
from .samples import Occurrence, RowKey, is_group, keyed_rows, occurrence_of
from .slots import SlotChooser
from .variants import Variant, merged_order, split

# Groups that are lists by nature, even if no sample has a second.
_ITEMS = frozenset(
    {"LIN", "CPS", "PAC", "GID", "CNI", "SEQ", "IDE", "ERC", "UCM", "UCS"}
)
_ITEMS_IF_MANY = frozenset({"LOC", "EQD", "DOC"})
_MANY = 999

Rows = dict[str, tuple[int, Part]]
"""A row's index and its part, for each identifier whose table has it."""


class LineBuilder:
    """Builds the lines of one message. `tables` has the table of each class of the samples."""

    def __init__(
        self, messages: Sequence[Message], tables: Mapping[type[Message], MessageTable]
    ) -> None:
        self._tables = {table.identifier: table for table in tables.values()}
        self.rows: list[Rows] = []
        """Where the samples have each line, in the order in which the lines are printed."""
        self.reordered: list[str] = []
        """The tags whose variants come in one order in one sample, and in another in the next."""
        self.never_blank: set[GuideLine] = set()
        """The lines that have a value in some hole wherever they were sent."""
        samples = list(map(occurrence_of, messages))
        layouts = {table.identifier: cls._layout for cls, table in tables.items()}
        lines = [*self._header(samples, layouts), *self._level(samples, layouts)]
        self.lines = _with_line_count(lines, samples)

    def _header(
        self, samples: list[Occurrence], layouts: dict[str, Layout]
    ) -> Iterator[GuideLine]:
        """Yields a UNH line if some sample has a value after its identifier."""
        rows = {id: (0, layout.parts[0]) for id, layout in layouts.items()}
        later = [
            {
                at: text
                for at, text in sample.cells.items()
                if at[0] not in IMPLIED_IN_UNH
            }
            for sample in samples
        ]
        if any(later) and all(part.id == "UNH" for _, part in rows.values()):
            headers = [
                [Occurrence(s.message, cells, {})] for s, cells in zip(samples, later)
            ]
            yield self._line("UNH", Variant(headers, {}), rows)

    def _level(
        self, parents: list[Occurrence], layouts: dict[str, Layout]
    ) -> Iterator[GuideLine]:
        """Yields the lines for the rows that were sent under some parents, or are mandatory."""
        wanted = {key for parent in parents for key in parent.rows}
        rows: dict[RowKey, Rows] = {}
        orders = []
        for identifier, layout in layouts.items():
            orders.append([key for key, _, _ in keyed_rows(layout)])
            for key, index, part in keyed_rows(layout):
                rows.setdefault(key, {})[identifier] = index, part
                wanted |= {key} if part.required else set()
        for key in merged_order(filter(wanted.__contains__, own) for own in orders):
            whole = Variant([parent.rows.get(key, []) for parent in parents], {})
            yield from self._row(key.tag, whole, rows[key])

    def _row(self, tag: str, whole: Variant, rows: Rows) -> Iterator[GuideLine]:
        """Yields a line for each variant among the occurrences of one row."""
        tables = [self._tables[identifier] for identifier in rows]
        variants = list(split(whole, qualifier_positions(tables[0], tag), tag, tables))
        for n, sent in enumerate(whole.by_parent):
            if sent != [o for variant in variants for o in variant.by_parent[n]]:
                self.reordered.append(tag)
        return (self._line(tag, variant, rows) for variant in variants)

    def _line(self, tag: str, variant: Variant, rows: Rows) -> GuideLine:
        self.rows.append(rows)
        parts = {identifier: part for identifier, (_, part) in rows.items()}
        groups = {id: part.cls._layout for id, part in parts.items() if is_group(part)}
        repeats = _repeats(tag, variant, list(parts.values()))
        sent = [occurrence for own in variant.by_parent for occurrence in own]
        children = tuple(self._level(sent, groups))
        tables = [self._tables[identifier] for identifier in rows]
        chooser = SlotChooser(tag, variant, tables, repeats and not children)
        line = GuideLine(
            tag=tag,
            slots=tuple(chooser.slots.values()),
            min_occurs=int(bool(variant.by_parent) and all(variant.by_parent)),
            max_occurs=None if repeats else 1,
            comments=tuple(_never_sent(tag, bool(sent), chooser)),
            children=children,
        )
        holes = {hole.at for hole in line.holes}
        if not any(holes.isdisjoint(occurrence.cells) for occurrence in sent):
            self.never_blank.add(line)
        return line


def _repeats(tag: str, variant: Variant, parts: list[Part]) -> bool:
    """Says whether a line is a list: it was sent twice, or its kind usually is."""
    limit = min(part.max for part in parts)
    is_item = tag in _ITEMS or (tag in _ITEMS_IF_MANY and limit >= _MANY)
    is_list = variant.is_numbered or (is_item and any(map(is_group, parts)))
    return (is_list and limit > 1) or any(len(own) > 1 for own in variant.by_parent)


def _never_sent(tag: str, was_sent: bool, chooser: SlotChooser) -> Iterator[str]:
    """Explains why the guide has a line, or a field, that no sample has."""
    if not was_sent:
        yield f"No sample has this {tag}, but the UN's table makes it mandatory."
    elif ids := [chooser.elements(at)[0].id for at in sorted(chooser.never_sent)]:
        yield f"No sample has {' or '.join(ids)} here, but the UN makes it mandatory."


def _with_line_count(
    lines: list[GuideLine], samples: list[Occurrence]
) -> tuple[GuideLine, ...]:
    """Makes CNT+2 a computed total if every sample has it, and has it right."""
    items = [line for line in lines if line.tag == "LIN" and line.max_occurs is None]
    if len(items) != 1 or not all(map(_counts_its_lines, samples)):
        return tuple(lines)
    total = TotalSlot("count", "LIN", element=1, component=2)
    return tuple(
        (
            replace(line, slots=(line.slots[0], total, *line.slots[2:]))
            if _is_line_count(line)
            else line
        )
        for line in lines
    )


def _counts_its_lines(sample: Occurrence) -> bool:
    sent = [(key.tag, o.cells) for key, own in sample.rows.items() for o in own]
    stated = [c.get((1, 2)) for tag, c in sent if (tag, c.get((1, 1))) == ("CNT", "2")]
    return stated == [str(sum(tag == "LIN" for tag, _ in sent))]


def _is_line_count(line: GuideLine) -> bool:
    match line.slots:
        case [LiteralSlot(codes={"": ("2",)}), HoleSlot(at=(1, 2)), *_]:
            return line.tag == "CNT" and (line.min_occurs, line.max_occurs) == (1, 1)
    return False
