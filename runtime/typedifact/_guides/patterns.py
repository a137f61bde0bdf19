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
from .date_kinds import DateTime
from .kinds import Format, Text
from .lines import Codes, Hole, Ignored, Slot, Total

Position = tuple[int, int]
"""An element and a component, both counted from 1."""
Field = Hole | Total
Accepted = frozenset[str | Decimal]

_DATE_FORMAT = "2379"
IMPLIED_IN_UNH = (1, 2)
"""The reference and the identifier, which a UNH line leaves empty."""


class DataElement(Protocol):
    """Stands for a simple or composite data element of a segment."""

    @property
    def required(self) -> bool: ...

    @property
    def values(self) -> Sequence[Value]: ...


class SegmentPattern:
    """Lays the literals and fields of a line over the data elements of its segment.

    `bracketed` has the elements that the line puts in brackets.
    """

    def __init__(
        self,
        tag: str,
        slots: Iterable[Slot],
        elements: Sequence[DataElement],
        release: str,
        bracketed: Iterable[int] = (),
    ) -> None:
        self.elements = elements
        self.bracketed = frozenset(bracketed)
        self.implied = IMPLIED_IN_UNH if tag == "UNH" else ()
        """The elements that the line says nothing about, since every message has them."""
        self._slots = [
            s for s in slots if not isinstance(s, Codes) or s.release in (None, release)
        ]
        self.literals = {
            s.at: self._spelled(s)
            for s in self._slots
            if isinstance(s, Codes) and s.codes
        }
        self.fields = [s for s in self._slots if isinstance(s, Hole | Total)]
        taken = {slot.at for slot in self._slots}
        self.spans = {field.at: self._span(field, taken) for field in self.fields}
        """The positions that each field takes."""
        choices = {f.at: f.kind.codes for f in self.fields if f.kind.codes}
        self.coded = dict(sorted((self.literals | choices).items()))
        """The codes that are allowed, wherever the line lists them."""
        self.written = {*self.literals, *(at for s in self.spans.values() for at in s)}
        """The positions that have a literal or a field."""
        self.used = self.written | self._ignored()
        """The positions that may have a value."""
        self.optional = self._optional_elements()
        """The elements that may be absent as a whole, literals included."""

    def _ignored(self) -> set[Position]:
        """Returns the positions where any value is accepted, and none is read or written."""
        ignored = {slot.at for slot in self._slots if isinstance(slot, Ignored)}
        for n in self.implied:
            ignored |= {(n, c) for c, _ in enumerate(self.elements[n - 1].values, 1)}
        return ignored

    @cached_property
    def may_be_empty(self) -> set[Position]:
        """The literals and fields that may be absent, whatever else their element has."""
        alone = (n for n in self.bracketed if len(self.elements[n - 1].values) == 1)
        marked = (s for s in self._slots if not isinstance(s, Ignored) and s.optional)
        blank = (at for at, codes in self.literals.items() if "" in codes)
        return {*(slot.at for slot in marked), *((n, 1) for n in alone), *blank}

    @cached_property
    def left_out_if_empty(self) -> set[int]:
        """The elements that are not written, literals included, unless a field has a value."""
        return {field.at[0] for field in self.fields} & set(self.optional)

    @cached_property
    def taken_as_text(self) -> set[Position]:
        """The fields whose codes and dates the guide leaves to the UN's lists and formats."""
        fields = (f for f in self.fields if isinstance(f.kind, Text | Format))
        return {f.at for f in fields if not (f.kind.codes or f.kind.names)}

    @cached_property
    def with_open_list(self) -> list[Field]:
        """The fields that have a code list, and allow other codes too."""
        return [f for f in self.fields if f.kind.names and not f.kind.codes]

    def value_at(self, at: Position) -> Value:
        return self.elements[at[0] - 1].values[at[1] - 1].as_standard()

    def field_at(self, at: Position | None) -> Field | None:
        return next((field for field in self.fields if field.at == at), None)

    def _spelled(self, slot: Codes) -> tuple[str, ...]:
        """Returns a literal's codes, with a point in numbers, and without trailing spaces."""
        is_number = self.value_at(slot.at).is_decimal
        return tuple(
            c.replace(",", ".") if is_number else c.rstrip(" ") for c in slot.codes
        )

    def _span(self, field: Field, taken: set[Position]) -> list[Position]:
        """Returns a field's own position, and for a type such as `lines` those of its repeats."""
        element, first = field.at
        values = self.elements[element - 1].values
        span = [field.at]
        for n in range(first + 1, len(values) + 1) if field.kind.spans else ():
            if values[n - 1].id != values[first - 1].id or (element, n) in taken:
                break
            span.append((element, n))
        return span

    def _optional_elements(self) -> list[int]:
        """Lists the elements in brackets, and those whose fields are all optional.

        One that the UN makes mandatory keeps its literals, and so is not among them.
        """
        with_fields = {field.at[0] for field in self.fields}
        needed = {field.at[0] for field in self.fields if not field.optional}
        with_literals = {element for element, _ in self.literals}
        needed |= {n for n in with_literals if self.elements[n - 1].required}
        return sorted((with_fields - needed) | self.bracketed)

    def may_lack(self, at: Position) -> bool:
        """Says whether a segment may have no value at a position that the line uses."""
        return at[0] in self.optional or at in self.may_be_empty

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
