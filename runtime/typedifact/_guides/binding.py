"""A guide's lines, laid over the classes of one UN message."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property
from operator import attrgetter

from .._model.layout import Group, Layout, Node, Part, Segment, Value
from .lines import Guide, Line, Table, Total
from .patterns import Position, SegmentPattern


class BoundLine(SegmentPattern):
    def __init__(self, line: Line, row: "BoundRow", release: str) -> None:
        self.line, self.row, self.layout = line, row, row.segment._layout
        super().__init__(line.slots, self.layout.members, release)
        self.most = row.part.max if line.most is None else line.most
        self.has_totals = any(isinstance(field, Total) for field in self.fields)
        self.level = (
            BoundLevel(line.children, row.part.cls._layout, release, row.prefix)
            if row.is_group
            else None
        )

    @cached_property
    def qualifier(self) -> Position | None:
        """Where another code makes a stray segment, whose values must stay out of the fields.

        `PRI+AAB` is no `PRI+AAA`; but `LIN+{n}++{id}:EN` is a line whatever its code.
        """
        first, is_only = next(iter(self.coded), None), len(self.row.lines) == 1
        if first is None or (is_only and (self.line.least or first in self.spans)):
            return None
        is_late = first > min(self.spans, default=first)
        return None if is_late and (self.row.is_group or self.line.least) else first

    def must_lack(self, is_open: bool) -> set[Position]:
        """Where a value makes a segment another variant's."""
        return self._of_rivals if is_open else self.row.coded - self.used

    @cached_property
    def _of_rivals(self) -> set[Position]:
        rivals = (
            other
            for other in self.row.lines
            if other.coded.keys() - self.used
            and not self.differences(other) & self.coded.keys() & other.coded.keys()
        )
        return {at for other in rivals for at in other.coded} - self.used


class BoundRow:
    """A row of the table, and its variants."""

    def __init__(
        self, part: Part, lines: list[Line], release: str, prefix: str
    ) -> None:
        self.part, self.is_group = part, issubclass(part.cls, Group)
        self.trigger = part.cls._layout.parts[0] if self.is_group else None
        self.segment = self.trigger.cls if self.trigger else part.cls
        self.prefix = f"{prefix}{part.id}/" if self.is_group else prefix
        self.path = self.prefix + self.segment._layout.id
        self.lines = [BoundLine(line, self, release) for line in lines]
        self.coded = {at for line in self.lines for at in line.coded}
        """The positions that tell the variants apart."""
        self.readers: list[Callable[[Segment], Sequence[object] | None]] = []
        """The fast path of each, made when first needed."""


class BoundLevel:
    """The message, or one group."""

    def __init__(
        self, lines: Sequence[Line], layout: Layout, release: str, prefix: str = ""
    ) -> None:
        self.prefix, self.rows, self.unused = prefix, list[BoundRow](), list[Part]()
        for part in layout.parts[1:]:
            if variants := [line for line in lines if line.rows[release] == part.attr]:
                self.rows.append(BoundRow(part, variants, release, prefix))
            else:
                self.unused.append(part)
        attrs = [part.attr for part in self.unused]
        # One name is given twice, so that the result is a tuple however few they are.
        self.others: Callable[[Node], Iterable[object]] = (
            attrgetter(*attrs, *attrs[:1]) if attrs else lambda _: ()
        )
        """What a message or group holds in the rows that the guide does not use."""

    def all_lines(self) -> Iterator[BoundLine]:
        for row in self.rows:
            for line in row.lines:
                yield line
                yield from line.level.all_lines() if line.level else ()


@cache
def bound(guide: Guide, table: Table, layout: Layout) -> BoundLevel:
    return BoundLevel(guide.lines, layout, table.release)


@cache
def same_layout(one: Layout, other: Layout) -> bool:
    """Whether two classes, perhaps of different packages, are for the same table."""

    def same(a: Value | Part, b: Value | Part) -> bool:
        if (a.attr, a.required, a.max) != (b.attr, b.required, b.max):
            return False
        if isinstance(a, Part) and isinstance(b, Part):
            return same_layout(a.cls._layout, b.cls._layout)
        return isinstance(a, Value) and isinstance(b, Value) and a.format == b.format

    return one is other or (
        len(one.members) == len(other.members)
        and all(map(same, one.members, other.members))
    )
