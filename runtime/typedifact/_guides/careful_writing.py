"""Interprets a guide's lines over an object, and writes its segments as they stand.

It reports only the values that no text can stand for. Reading the text back along the
guide finds the other faults, so that one set of checks serves both ways.
"""

from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any, TypeVar

from .._rules.locating import finding_in
from .._syntax.dialect import BARE, Separators, dialect_of
from .._syntax.findings import Finding, Issue
from .._writing.segment_buffer import Target
from .._writing.values import type_name
from .annotations import field_types, item_type
from .binding import BoundLevel
from .careful_segment import write_segment
from .lines import Hole, SegmentLine, Total, total_of

T = TypeVar("T")


class SegmentSink:
    """Collects the segments of one message in plain form, and what could not be written.

    `plan` is the guide, laid over the table that is written.
    """

    def __init__(
        self,
        plan: BoundLevel,
        reference: str = "",
        mark: str = ".",
        target: Target | None = None,
    ) -> None:
        self.texts: list[str] = []
        self.findings: list[Finding] = []
        self._lines = {line.line: line for line in plan.all_lines()}
        self._reference = reference
        self._target = target or Target(dialect_of(Separators(decimal=mark)))
        self._first_number = 1 if plan.rows and plan.rows[0].is_header else 2
        """The header is segment 1, and is among the texts only if the guide has a line for it."""

    def put(self, line: SegmentLine, *values: object) -> None:
        """Writes a line's segment, given a value for each of its fields and totals."""
        plain, issues = write_segment(self._lines[line], values, self._target)
        for issue in issues:
            self._report(line, issue, plain)
        self.texts.append(plain)

    def each(self, line: SegmentLine, items: list[T], cls: type = object) -> list[T]:
        """Returns the items of a list that are of a class, and reports the others."""
        if not self._is_a(line, items, list):
            return []
        return [item for item in items if self._is_a(line, item, cls)]

    def one(self, line: SegmentLine, item: T | None, cls: type) -> list[T]:
        """Returns an item in a list, if it is there and of the class."""
        return self.each(line, [] if item is None else [item], cls)

    def flag(self, line: SegmentLine, value: bool) -> bool:
        """Says whether a flag is set, and reports one that is no `bool`."""
        return self._is_a(line, value, bool) and value

    def total(self, item: object, function: str, path: str) -> Decimal | None:
        """Computes a total. A field of the wrong type gives None, and has its own finding."""
        with suppress(AttributeError, ArithmeticError):
            return total_of(item, function, path)
        return None

    def _is_a(self, line: SegmentLine, item: object, cls: type) -> bool:
        if not isinstance(item, cls):
            message = f"{line.label} holds {type_name(item)}; expected {cls.__name__}"
            self._report(line, Issue("wrong-type", message), None)
        return isinstance(item, cls)

    def _report(self, line: SegmentLine, issue: Issue, plain: str | None) -> None:
        path = self._lines[line].row.path
        number = len(self.texts) + self._first_number
        finding = finding_in(plain, issue, BARE, self._reference, number, path)
        self.findings.append(finding)


class CarefulWriter:
    """Writes the lines of one object, whose generated class is `cls`."""

    def __init__(self, sink: SegmentSink, item: object, cls: type) -> None:
        self._sink = sink
        self._item = item
        self._types = field_types(cls)
        self.fields = {name: getattr(item, name) for name in self._types}

    def write(self, line: SegmentLine, fields: Mapping[str, Any]) -> None:
        """Writes a line as often as its fields say. In a list, `fields` has the current item."""
        value: Any = fields.get(line.field)
        if line.shape == "class":
            cls = item_type(self._types[line.field])
            items = self._sink.one if line.max_occurs == 1 else self._sink.each
            for item in items(line, value, cls):
                inner = CarefulWriter(self._sink, item, cls)
                inner._write_once(line, inner.fields)
        elif line.shape == "list":
            for item in self._sink.each(line, value):
                self._write_once(line, {line.field: item})
        else:
            for _ in range(self._times(line, fields)):
                self._write_once(line, fields)

    def _times(self, line: SegmentLine, fields: Mapping[str, Any]) -> int:
        """Returns how often a flag or a flat line is written."""
        if line.shape == "flag":
            return self._sink.flag(line, fields[line.field])
        if line.min_occurs or not line.inner_fields:
            return line.times_written
        return any(
            fields[name] is not None if unset is None else fields[name]
            for name, unset in line.inner_fields.items()
        )

    def _write_once(self, line: SegmentLine, fields: Mapping[str, Any]) -> None:
        values = []
        for slot in line.slots:
            if isinstance(slot, Hole):
                values.append(fields[slot.name])
            elif isinstance(slot, Total):
                values.append(self._sink.total(self._item, slot.function, slot.path))
        self._sink.put(line, *values)
        for child in line.children:
            self.write(child, fields)
