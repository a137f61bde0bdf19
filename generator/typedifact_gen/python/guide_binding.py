"""Describes a guide's message as the runtime does, and lays it over its tables.

The runtime's rules then answer what the generator needs to know about the lines.
"""

from collections.abc import Iterator, Sequence
from functools import cache

from typedifact import support
from typedifact.guide_support import (
    Codes,
    Guide,
    Hole,
    Ignored,
    SegmentLine,
    Table,
    Total,
)
from typedifact.tooling import Node
from typedifact.tooling.guides import BoundLevel, Rival, Slot, notes_on_look_alikes

from ..guides.check_fields import shape_of
from ..guides.checked import CheckedGuide, CheckedMessage, PlacedMessage
from ..guides.tree import AnySlot, GuideLine, IgnoredSlot, LiteralSlot, TotalSlot
from ..model import nodes
from ..naming import names
from .guide_names import field_of, line_label


class BoundMessage:
    """Holds one message of a guide, as its generated `lines.py` will describe it."""

    def __init__(self, checked: CheckedMessage, base: str = ".") -> None:
        """`base` is the package of the UN classes; by default, that which holds the guide's."""
        self.checked = checked
        self.lines: dict[GuideLine, SegmentLine] = {}
        """Each line comes after those under it."""
        self.guide = Guide(
            "",
            *(_table(placed, base) for placed in checked.tables),
            lines=[self._line(line, False) for line in checked.message.lines],
            is_open=checked.message.is_open,
        )

    def level(self, placed: PlacedMessage) -> BoundLevel:
        """Lays the lines over one of the message's tables."""
        layout = _Classes(placed).message()._layout
        return BoundLevel(
            self.guide.lines, layout, placed.release.name, self.guide.is_open
        )

    def _line(self, line: GuideLine, is_in_optional: bool) -> SegmentLine:
        """Describes a line. `is_in_optional` says that a line above it, in its class, is optional."""
        checked = self.checked
        fields = checked.own_fields[line]
        shape = shape_of(line, fields)
        is_optional = is_in_optional or line.min_occurs == 0
        is_needed = shape == "class" or any(
            not (f.type.optional or f.type.item or f.type.base == "bool")
            for f in fields
        )
        is_inner_optional = is_optional and shape in ("flat", "flag")
        self.lines[line] = SegmentLine(
            line_label(checked, line),
            *(own for slot in line.slots for own in self._slots(line, slot)),
            rows={p.release.name: self._row(p, line) for p in checked.tables},
            min_occurs=line.min_occurs,
            max_occurs=line.max_occurs,
            shape=shape,
            field="" if shape == "flat" else field_of(checked, line),
            needed=is_needed and not is_optional and line.max_occurs == 1,
            children=[self._line(child, is_inner_optional) for child in line.children],
            bracketed=sorted(line.optional_elements),
        )
        return self.lines[line]

    def _row(self, placed: PlacedMessage, line: GuideLine) -> str:
        siblings, index = placed.rows[line]
        return names.entry_fields(siblings)[index]

    def _slots(self, line: GuideLine, slot: AnySlot) -> Sequence[Slot]:
        if isinstance(slot, IgnoredSlot):
            return [Ignored(*slot.at)]
        if isinstance(slot, TotalSlot):
            return [Total(*slot.at, slot.function, slot.path)]
        if isinstance(slot, LiteralSlot):
            by_release = {
                None if "" in slot.codes else p.release.name: p.codes(slot)
                for p in self.checked.tables
            }
            return [
                Codes(*slot.at, *codes, release=release, optional=slot.optional)
                for release, codes in by_release.items()
                if codes
            ]
        type = next(f.type for f in self.checked.own_fields[line] if f.hole is slot)
        kind = self.checked.tables[0].kind(slot, type.base == "decimal")
        return [
            Hole(
                *slot.at,
                slot.name,
                kind,
                optional=slot.optional,
                needed=not type.optional,
            )
        ]


def _table(placed: PlacedMessage, base: str) -> Table:
    module = (
        f"{base}.{names.package(placed.release.name)}.{names.package(placed.table.id)}"
    )
    target = f"{module}:{names.message_class(placed.table)}"
    return Table(placed.identifier, placed.release.name, target)


class _Classes:
    """Makes empty classes that have the layouts which a table's generated classes will have."""

    def __init__(self, placed: PlacedMessage) -> None:
        self._release = placed.release
        self._table = placed.table
        self._segment = cache(self._new_segment)

    def message(self) -> type[Node]:
        return self._group(self._table.id, self._table.structure[:-1])

    def _group(self, id: str, structure: Sequence[nodes.Entry]) -> type[Node]:
        parts = [
            support.Part(
                (
                    self._group(nodes.label(entry), entry.children)
                    if isinstance(entry, nodes.Group)
                    else self._segment(entry.tag)
                ),
                nodes.status(entry.required),
                entry.max,
            )
            for entry in structure
        ]
        return _class(support.Group, id, names.entry_fields(structure), parts)

    def _new_segment(self, tag: str) -> type[Node]:
        segment = self._release.segments_for(self._table)[tag]
        fields = names.segment_fields(self._release, segment)
        return _class(
            support.Segment, tag, fields, list(map(self._member, segment.elements))
        )

    def _member(
        self, use: nodes.Element | nodes.CompositeUse
    ) -> support.Value | support.Part:
        status = nodes.status(use.required)
        if isinstance(use, nodes.Element):
            return support.Value(use.id, status, use.format, use.name, use.max)
        composite = self._release.composites[use.id]
        members = list(map(self._member, composite.components))
        cls = _class(
            support.Composite, use.id, names.composite_fields(composite), members
        )
        return support.Part(cls, status, use.max)


def _class(
    base: type[Node],
    id: str,
    fields: list[str],
    members: Sequence[support.Value | support.Part],
) -> type[Node]:
    body = {
        "__annotations__": dict.fromkeys(fields, object),
        "_layout": support.Layout(id, id, *members),
    }
    return type(id, (base,), body)


def notes_on_classes(guide: CheckedGuide) -> Iterator[str]:
    """Yields a note for each message class whose messages another class may take."""
    tables = [
        (checked, placed) for checked in guide.messages for placed in checked.tables
    ]
    for identifier in dict.fromkeys(placed.identifier for _, placed in tables):
        sharing = [(c, p) for c, p in tables if p.identifier == identifier]
        rivals = [
            Rival(c.message.name, BoundMessage(c).level(p), c.message.is_open)
            for c, p in (sharing if sharing[1:] else [])
        ]
        for note in notes_on_look_alikes(identifier, rivals):
            yield f"{guide.file.origin.file}: {note}"
