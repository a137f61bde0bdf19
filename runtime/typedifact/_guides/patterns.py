"""Works out what one line of a guide says about its segment, in one release.

These rules have their one home here. The runtime reads and writes by them, and the
generator checks a guide by them.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Protocol

from .._model.layout import Value
from .kinds import DateTime, Format, Text
from .lines import Codes, Hole, Slot, Total

Position = tuple[int, int]
"""An element and a component, both counted from 1."""
Field = Hole | Total
Accepted = frozenset[str | Decimal]

_DATE_FORMAT = "2379"


class DataElement(Protocol):
    """Stands for a simple or composite data element of a segment."""

    @property
    def required(self) -> bool: ...

    @property
    def values(self) -> Sequence[Value]: ...


class SegmentPattern:
    """Lays the literals and fields of a line over the data elements of its segment."""

    def __init__(
        self, slots: Iterable[Slot], elements: Sequence[DataElement], release: str
    ) -> None:
        self.elements = elements
        own = [
            s for s in slots if not isinstance(s, Codes) or s.release in (None, release)
        ]
        self.literals = {
            s.at: self._spelled(s) for s in own if isinstance(s, Codes) and s.codes
        }
        self.fields = [s for s in own if not isinstance(s, Codes)]
        taken = {slot.at for slot in own}
        self.spans = {field.at: self._span(field, taken) for field in self.fields}
        """The positions that each field takes."""
        choices = {f.at: f.kind.codes for f in self.fields if f.kind.codes}
        self.coded = dict(sorted((self.literals | choices).items()))
        """The codes that are allowed, wherever the line lists them."""
        self.used = {*self.literals, *(at for s in self.spans.values() for at in s)}
        self.optional = self._optional_elements()
        """The elements that may be absent as a whole, literals included."""

    @cached_property
    def taken_as_text(self) -> set[Position]:
        """The fields whose codes and dates the guide leaves to the UN's lists and formats."""
        fields = (f for f in self.fields if isinstance(f.kind, Text | Format))
        return {field.at for field in fields if not field.kind.codes}

    def value_at(self, at: Position) -> Value:
        return self.elements[at[0] - 1].values[at[1] - 1]

    def field_at(self, at: Position | None) -> Field | None:
        return next((field for field in self.fields if field.at == at), None)

    def _spelled(self, slot: Codes) -> tuple[str, ...]:
        """Returns a literal's codes, with a point in those that are numbers."""
        is_number = self.value_at(slot.at).is_decimal
        return tuple(c.replace(",", ".") if is_number else c for c in slot.codes)

    def _span(self, field: Field, taken: set[Position]) -> list[Position]:
        """Returns a field's own position, and for `text` or `lines` those of its repeats."""
        element, first = field.at
        values = self.elements[element - 1].values
        span = [field.at]
        for n in range(first + 1, len(values) + 1) if field.kind.spans else ():
            if values[n - 1].id != values[first - 1].id or (element, n) in taken:
                break
            span.append((element, n))
        return span

    def _optional_elements(self) -> list[int]:
        """Lists the elements whose fields are all optional, and whose literals the UN can spare."""
        with_fields = {field.at[0] for field in self.fields}
        needed = {field.at[0] for field in self.fields if not field.optional}
        with_literals = {element for element, _ in self.literals}
        needed |= {n for n in with_literals if self.elements[n - 1].required}
        return sorted(with_fields - needed)

    def may_lack(self, at: Position) -> bool:
        """Says whether a segment may have no value at a position that the line uses."""
        field = self.field_at(at)
        return at[0] in self.optional or bool(field and field.optional)

    def format_beside(self, field: Field) -> Position | None:
        """Returns where the format code of a date stands, if its composite has one."""
        if not isinstance(field.kind, DateTime):
            return None
        values = enumerate(self.elements[field.at[0] - 1].values, 1)
        return next(((field.at[0], n) for n, v in values if v.id == _DATE_FORMAT), None)

    def formats_of(self, field: Field) -> tuple[str, ...]:
        """Returns the format codes that the line lists for a date, or else the one it names."""
        beside = self.format_beside(field)
        if beside and beside in self.coded:
            return self.coded[beside]
        named = field.kind.format if isinstance(field.kind, DateTime) else ""
        return (named,) if named else ()

    def implied_format(self, field: Field) -> str:
        """Returns the format of a date that has no code beside it; empty if there is none."""
        named = field.kind.format if isinstance(field.kind, DateTime) else ""
        return named or next(iter(self.formats_of(field)), "")

    def is_soft(self, at: Position) -> bool:
        """Says whether another code there makes a faulty segment, and not another variant."""
        if at in self.literals:
            return self.value_at(at).id == _DATE_FORMAT
        return at in self.coded and at != next(iter(self.coded))

    def accepted(self, at: Position) -> Accepted | None:
        """Returns the codes that may stand at a position, or None if any value may.

        The empty string is among them if the position may be empty.
        """
        if at not in self.coded:
            return None if at in self.used else frozenset({""})
        is_number = self.value_at(at).is_decimal
        codes = (
            Decimal(c.replace(",", ".")) if is_number else c for c in self.coded[at]
        )
        return frozenset([*codes, *([""] if self.may_lack(at) else [])])

    def differences(self, other: "SegmentPattern") -> set[Position]:
        """Returns the positions at which no value suits both lines."""
        pairs = (
            (at, self.accepted(at), other.accepted(at))
            for at in {*self.coded, *other.coded}
        )
        return {
            at
            for at, ours, theirs in pairs
            if ours is not None and theirs is not None and not ours & theirs
        }


def ambiguous_variants(patterns: Sequence[SegmentPattern]) -> list[tuple[int, ...]]:
    """Returns the sets of variants that one segment could fit, by their indexes.

    It sorts the variants by one position after another, since a row may have thousands
    and comparing each pair would take minutes.
    """
    groups = {tuple(range(len(patterns)))} if len(patterns) > 1 else set()
    positions = {at for pattern in patterns for at in pattern.coded}
    accepted = [[pattern.accepted(at) for pattern in patterns] for at in positions]
    for codes in sorted(accepted, key=lambda codes: codes.count(None)):
        groups = {part for group in groups for part in _sharing_a_code(group, codes)}
    return sorted(groups)


def _sharing_a_code(
    group: tuple[int, ...], accepted: list[Accepted | None]
) -> list[tuple[int, ...]]:
    """Splits some variants into the sets that accept the same code at one position."""
    taking_any = [n for n in group if accepted[n] is None]
    by_code: dict[object, list[int]] = defaultdict(list)
    for n in group:
        for code in accepted[n] or ():
            by_code[code].append(n)
    parts = (sorted(own + taking_any) for own in by_code.values() or [[]])
    return [tuple(part) for part in parts if len(part) > 1]
