"""Lays the lines of a guide over the classes of one UN message."""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property

from .._model.layout import Group, Layout, Part, Value
from .lines import Guide, SegmentLine, Table
from .patterns import Position, SegmentPattern


class BoundLine(SegmentPattern):
    """Holds a line with its row of the table, and with the level of the group that it opens."""

    def __init__(self, line: SegmentLine, row: "BoundRow", release: str) -> None:
        self.line = line
        self.row = row
        self.layout = row.segment._layout
        super().__init__(
            self.layout.id, line.slots, self.layout.members, release, line.bracketed
        )
        self.max_occurs = line.max_occurs or row.part.max
        self.level: BoundLevel | None = None
        if row.trigger:
            group = row.part.cls._layout
            self.level = BoundLevel(line.children, group, release, row.prefix)

    @cached_property
    def qualifier(self) -> Position | None:
        """The position where another code makes a stray segment, which fills no field.

        `PRI+AAB` is no `PRI+AAA`; but `LIN+{n}++{id}:EN` is a line whatever its code.
        """
        first = next(iter(self.coded), None)
        is_only = len(self.row.lines) == 1
        if first is None or (is_only and (self.line.min_occurs or first in self.spans)):
            return None
        is_late = first > min(self.spans, default=first)
        return None if is_late and (self.row.trigger or self.line.min_occurs) else first

    def must_lack(self, is_open: bool) -> set[Position]:
        """Returns the positions where a value makes a segment another variant's."""
        return self._of_rivals if is_open else self.row.coded - self.used

    @cached_property
    def _of_rivals(self) -> set[Position]:
        """The coded positions of those variants that no code of this line rules out."""
        rivals = (
            other
            for other in self.row.lines
            if other.coded.keys() - self.used
            and not self.differences(other) & self.coded.keys() & other.coded.keys()
        )
        return {at for other in rivals for at in other.coded} - self.used


class BoundRow:
    """Holds a row of the table with its variants: the lines that stand for it."""

    def __init__(
        self, part: Part, lines: list[SegmentLine], release: str, prefix: str
    ) -> None:
        self.part = part
        is_group = issubclass(part.cls, Group)
        self.trigger = part.cls._layout.parts[0] if is_group else None
        self.segment = self.trigger.cls if self.trigger else part.cls
        self.prefix = f"{prefix}{part.id}/" if is_group else prefix
        self.is_header = self.segment._layout.id == "UNH"
        self.path = self.prefix + self.segment._layout.id
        self.lines = [BoundLine(line, self, release) for line in lines]
        self.coded = {at for line in self.lines for at in line.coded}
        """The positions that tell the variants apart."""


class BoundLevel:
    """Holds the rows of the message, or of one group, that a guide uses and does not use."""

    def __init__(
        self,
        lines: Sequence[SegmentLine],
        layout: Layout,
        release: str,
        prefix: str = "",
    ) -> None:
        self.prefix = prefix
        self.rows: list[BoundRow] = []
        self.unused: list[Part] = []
        for part in layout.parts:  # the first has a line only if it is UNH
            if variants := [line for line in lines if line.rows[release] == part.attr]:
                self.rows.append(BoundRow(part, variants, release, prefix))
            elif part is not layout.parts[0]:
                self.unused.append(part)
        self.lines = [line for row in self.rows for line in row.lines]

    @cached_property
    def taken_as_text(self) -> set[tuple[str, Position]]:
        """The path and position of each field whose codes and dates the UN's lists judge."""
        lines = self.all_lines()
        return {(line.row.path, at) for line in lines for at in line.taken_as_text}

    @cached_property
    def with_open_list(self) -> dict[str, list[BoundLine]]:
        """The lines that have a field with an open code list, by their paths."""
        found: dict[str, list[BoundLine]] = {}
        for line in self.all_lines():
            if line.with_open_list:
                found.setdefault(line.row.path, []).append(line)
        return found

    def all_lines(self) -> Iterator[BoundLine]:
        """Yields the lines of this level, each followed by those under it."""
        for line in self.lines:
            yield line
            yield from line.level.all_lines() if line.level else ()


@cache
def bound(guide: Guide, table: Table, layout: Layout) -> BoundLevel:
    """Lays a guide over the layout of one of its tables, once."""
    return BoundLevel(guide.lines, layout, table.release)


@cache
def same_layout(one: Layout, other: Layout) -> bool:
    """Says whether two classes, perhaps of different packages, are for the same table."""

    def same(a: Value | Part, b: Value | Part) -> bool:
        if (a.attr, a.required, a.max) != (b.attr, b.required, b.max):
            return False
        if isinstance(a, Part) and isinstance(b, Part):
            return same_layout(a.cls._layout, b.cls._layout)
        return (
            isinstance(a, Value)
            and isinstance(b, Value)
            and (a.format, a.is_decimal) == (b.format, b.is_decimal)
        )

    return one is other or (
        len(one.members) == len(other.members)
        and all(map(same, one.members, other.members))
    )
