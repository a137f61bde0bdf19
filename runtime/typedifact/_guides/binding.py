"""Lays the lines of a guide over the classes of one UN message.

All that is the same from message to message is worked out here, once.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache, cached_property

from .._model.layout import Group, Layout, Part, Value
from .._syntax.numbers import NUMBER
from .kinds import InvalidValue, Number, OpenList, Text, text_of
from .lines import Guide, SegmentLine, Table, Total
from .patterns import Field, Position, SegmentPattern
from .segment_values import Values, attributes, items, values_of

_DATE = "2380"
_QUANTITY = "6060"
_TAKEN_AS_IT_IS = {Text: str, OpenList: str, Number: Decimal}


class BoundField:
    """Holds a field or a total of a line, with its place among the values of the segment."""

    def __init__(self, line: "BoundLine", field: Field) -> None:
        self.line = line
        self.slot = field
        self.kind = field.kind
        self.key = (
            f"{field.name} {field.at}" if isinstance(field, Total) else field.name
        )
        """What its value is stored under. A line may have the same total twice."""
        self.element = line.value_at(field.at)
        self.index = line.row.values.index[field.at]
        self.count = len(line.spans[field.at])
        """How many components it takes."""
        self.beside = line.format_beside(field)
        """Where the format code of a date stands."""
        self.implied_format = line.implied_format(field)
        self.taken_as_it_is = _TAKEN_AS_IT_IS.get(type(field.kind))
        """The type of the values that its kind would return unchanged."""

    def read(self, values: Values, sent: Values) -> object:
        """Returns the field's value, or raises InvalidValue. `sent` still has trailing spaces."""
        raw = values[self.index]
        if self.kind.spans:
            raw = self._components(values, sent) or None
        if raw is None:
            if self.line.may_lack_in(values, self.slot.at):
                return self.kind.unset()
            why = "is required by the guide, and has no value"
            raise InvalidValue("missing-value", why, self.kind.unset())
        if self.beside and (code := values[self.line.row.values.index[self.beside]]):
            return self.kind.read(raw, text_of(code))
        return self.kind.read(raw, self.implied_format)

    def _components(self, values: Values, sent: Values) -> list[str]:
        """Returns the texts that a field such as `lines` takes, up to the last that was sent."""
        end = self.index + self.count
        while end > self.index and values[end - 1] is None:
            end -= 1
        own = (sent if self.kind.keeps_spaces else values)[self.index : end]
        return ["" if raw is None else text_of(raw) for raw in own]


class BoundLine(SegmentPattern):
    """Holds a line with its row of the table, and with the level of the group that it opens."""

    def __init__(self, line: SegmentLine, row: "BoundRow", release: str) -> None:
        self.line = line
        self.row = row
        self.layout = row.segment._layout
        super().__init__(
            self.layout.id, line.slots, self.layout.members, release, line.bracketed
        )
        self.min_occurs = line.min_occurs
        self.max_occurs = line.max_occurs or row.part.max
        self.level: BoundLevel | None = None
        if row.trigger:
            group = row.part.cls._layout
            self.level = BoundLevel(
                line.children, group, release, row.is_open, row.prefix
            )
        self.bound_fields = [BoundField(self, field) for field in self.fields]
        self.bound_fields.sort(key=lambda field: field.beside is not None)
        """Dates come last, since a wrong format code beside one is the cause of both faults."""
        self.totals = [f for f in self.bound_fields if isinstance(f.slot, Total)]
        index = row.values.index
        unused = (
            [] if row.is_open else [n for at, n in index.items() if at not in self.used]
        )
        self.unused_in = items(unused)
        """Gives the values that the line has no place for. `nothing` is what it should give."""
        self.nothing = (None,) * len(unused)
        self.repeatable = [] if row.is_open else sorted(self.layout.repeatable)
        """The elements that may repeat by the table, but not by the guide."""
        self._codes = [(at, index[at], self.spellings(at)) for at in self.coded]
        self._foreign: list[tuple[Position, int]] = []

    def spellings(self, at: Position) -> frozenset[object]:
        """Returns the codes of a position as texts, and in a numeric element as numbers too."""
        codes = self.coded[at]
        numbers = (
            filter(NUMBER.fullmatch, codes) if self.value_at(at).is_decimal else ()
        )
        return frozenset([*codes, *(Decimal(n.replace(",", ".")) for n in numbers)])

    def tell_from_variants(self) -> None:
        """Notes the positions where a value makes a segment another variant's.

        In an open guide, only the variants count that no code of this line rules out.
        """
        foreign = self.row.coded - self.used
        if foreign and self.row.is_open:
            foreign &= {
                at
                for other in self.row.lines
                if other.coded.keys() - self.used
                and not self.differences(other) & self.coded.keys() & other.coded.keys()
                for at in other.coded
            }
        self._foreign = [(at, self.row.values.index[at]) for at in foreign]

    def mismatches(self, values: Values) -> list[Position]:
        """Returns the positions at which a segment's codes are not those of this line."""
        found = []
        for at, index, codes in self._codes:
            raw = values[index]
            if raw not in codes and not (raw is None and self.may_lack_in(values, at)):
                found.append(at)
        for at, index in self._foreign:
            if values[index] is not None:
                found.append(at)
        return found

    def may_lack_in(self, values: Values, at: Position) -> bool:
        """Says whether a position may be empty, given what else its element has."""
        if at in self.may_be_empty:
            return True
        if at[0] not in self.optional:
            return False
        start = self.row.values.index[at[0], 1]
        own = values[start : start + len(self.elements[at[0] - 1].values)]
        return all(raw is None for raw in own)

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

    @cached_property
    def checked_on_request(self) -> set[Position]:
        """The fields in which `validate` looks for unknown codes, and bad dates or quantities."""
        lists = self.layout.code_lists
        found = {field.at for field in self.with_open_list}
        for at in self.taken_as_text:
            value = self.value_at(at)
            is_quantity = value.id == _QUANTITY and value.is_numeral
            if lists[value.id] or value.id == _DATE or is_quantity:
                found.add(at)
        return found


class BoundRow:
    """Holds a row of the table with its variants: the lines that stand for it."""

    def __init__(
        self,
        part: Part,
        lines: list[SegmentLine],
        release: str,
        is_open: bool,
        prefix: str,
    ) -> None:
        self.part = part
        self.is_open = is_open
        is_group = issubclass(part.cls, Group)
        self.trigger = part.cls._layout.parts[0] if is_group else None
        self.segment = self.trigger.cls if self.trigger else part.cls
        self.values = values_of(self.segment._layout)
        self.prefix = f"{prefix}{part.id}/" if is_group else prefix
        self.is_header = self.segment._layout.id == "UNH"
        self.path = self.prefix + self.segment._layout.id
        self.lines = [BoundLine(line, self, release) for line in lines]
        self.coded = {at for line in self.lines for at in line.coded}
        """The positions that tell the variants apart."""
        for line in self.lines:
            line.tell_from_variants()


class BoundLevel:
    """Holds the rows of the message, or of one group, that a guide uses and does not use."""

    def __init__(
        self,
        lines: Sequence[SegmentLine],
        layout: Layout,
        release: str,
        is_open: bool,
        prefix: str = "",
    ) -> None:
        self.prefix = prefix
        self.rows: list[BoundRow] = []
        self.unused: list[Part] = []
        for part in layout.parts:  # the first has a line only if it is UNH
            if variants := [line for line in lines if line.rows[release] == part.attr]:
                self.rows.append(BoundRow(part, variants, release, is_open, prefix))
            elif part is not layout.parts[0]:
                self.unused.append(part)
        self.lines = [line for row in self.rows for line in row.lines]
        self.unused_in = attributes([] if is_open else [p.attr for p in self.unused])
        """Gives the contents of the rows that must stay empty."""

    def all_lines(self) -> Iterator[BoundLine]:
        """Yields the lines of this level, each followed by those under it."""
        for line in self.lines:
            yield line
            if line.level:
                yield from line.level.all_lines()


@cache
def bound(guide: Guide, table: Table, layout: Layout) -> BoundLevel:
    """Lays a guide over the layout of one of its tables, once."""
    return BoundLevel(guide.lines, layout, table.release, guide.is_open)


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
