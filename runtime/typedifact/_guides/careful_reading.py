"""Interprets a guide's lines over a UN-typed message, and reports all that does not fit.

It collects the values of the fields in dicts. Objects are made from those at the end,
and only if every field can have its type.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, get_args, get_origin

from .._model.layout import Node, Segment
from .._rules.codes_and_dates import check_codes_and_dates
from .._syntax.findings import Issue, Severity
from .annotations import field_types, is_part, without_none
from .binding import BoundLevel, BoundLine, BoundRow
from .findings import GuideFindings
from .lines import Total, total_of
from .patterns import Field
from .variants import (
    assign,
    cells_of,
    first_segment,
    issue_at,
    read_segment,
    stray,
    unlisted_codes,
)


class FieldValues(dict[str, Any]):
    """Holds the fields of one object by name. Those of absent lines are None."""

    __slots__ = ("gaps", "places")
    places: dict[str, tuple[Segment, BoundLine, Field | None]]
    """Where each field came from, and under "" the object itself."""
    gaps: dict[str, tuple[Node, BoundRow]]
    """For each field of a line that was not sent: the group and the row that lack it."""

    def __missing__(self, _name: str) -> None:
        return None


def arguments_for(cls: type, values: FieldValues) -> dict[str, object]:
    """Returns the arguments for a class, with the objects inside it made."""
    return {name: _typed(values[name], hint) for name, hint in field_types(cls).items()}


def _typed(value: Any, hint: Any) -> object:
    hint, _ = without_none(hint)
    if get_origin(hint) is list:
        return [_typed(item, get_args(hint)[0]) for item in value or ()]
    if value is not None and is_part(hint):
        return hint(**arguments_for(hint, value))
    return bool(value) if hint is bool else value


class _Occurrence(NamedTuple):
    """Holds a segment or group that fits a line, its first segment, and the line's values."""

    node: Node
    segment: Segment
    values: Sequence[object]


class CarefulReader:
    """Goes through one message along a guide."""

    def __init__(self, findings: GuideFindings, is_open: bool) -> None:
        self._findings = findings
        self._is_open = is_open
        self._totals: list[tuple[FieldValues, Segment, BoundLine, Total, object]] = []
        self._lost: set[str] = set()
        """Fields that lack what was sent, so that no total of them can be judged."""

    def read(self, level: BoundLevel) -> FieldValues:
        """Returns the fields of the message, and leaves its faults in the findings."""
        fields = _no_fields()
        self._level(self._findings.message, level, fields)
        if not self._findings.fatal:
            self._check_totals()
        return fields

    def _check_totals(self) -> None:
        for scope, segment, line, total, stated in self._totals:
            actual = total_of(scope, total.function, total.path)
            is_whole = self._lost.isdisjoint(total.path.split("."))
            if stated not in (None, actual) and is_whole:
                message = f"{line.line.label} says {stated}; {total.name} is {actual:f}"
                issue = issue_at(line, total.at, "wrong-total", message)
                self._findings.add(segment, issue, line.row.path)

    def _level(self, node: Node, level: BoundLevel, fields: FieldValues) -> None:
        if not self._is_open:
            self._report_unused(node, level)
        for row in level.rows:
            sent = self._findings.sent(node, row.part)
            for line, occurrences in self._by_variant(row, sent).items():
                if not line.line.min_occurs <= len(occurrences) <= line.max_occurs:
                    self._report_count(node, line, occurrences)
                if not occurrences:
                    fields.gaps |= dict.fromkeys(line.line.outer_fields, (node, row))
                # A field that holds one gets the first. The others stay in the source.
                for one in occurrences[: 1 if line.line.max_occurs == 1 else None]:
                    self._take(line, one, fields)

    def _by_variant(
        self, row: BoundRow, nodes: Sequence[Node]
    ) -> dict[BoundLine, list[_Occurrence]]:
        """Sorts the contents of a row among its lines, and reads their values."""
        segments = list(map(first_segment, nodes))
        all_cells = list(map(cells_of, segments))
        lines = assign(row, all_cells, self._is_open)
        found: dict[BoundLine, list[_Occurrence]] = {line: [] for line in row.lines}
        for node, segment, cells, line in zip(nodes, segments, all_cells, lines):
            if line is None:
                if not self._is_open:
                    self._findings.add(segment, stray(row, cells), row.path)
                    self._lost |= {v.line.field for v in row.lines if row.trigger}
                continue
            values, faults = read_segment(line, segment, cells, self._is_open)
            for issue, is_fatal, warns_on_writing in faults:
                is_mild = warns_on_writing and self._findings.is_writing
                severity: Severity | None = "warning" if is_mild else None
                self._findings.add(segment, issue, row.path, is_fatal, severity)
            for field, value in zip(line.fields, values):
                if value is None and field.at in cells:
                    self._lost.add(field.name)
            found[line].append(_Occurrence(node, segment, values))
        return found

    def _report_unused(self, node: Node, level: BoundLevel) -> None:
        """Reports what stands in the rows that the guide has no line for."""
        for part in (part for part in level.unused if getattr(node, part.attr)):
            for item in self._findings.sent(node, part):
                segment = first_segment(item)
                tag = segment._layout.id
                group = "" if item is segment else f"{part.id}/"
                issue = Issue("not-in-guide", f"the guide has no {tag} here")
                self._findings.add(segment, issue, level.prefix + group + tag)

    def _report_count(
        self, node: Node, line: BoundLine, occurrences: list[_Occurrence]
    ) -> None:
        """Reports a line that occurs too seldom or too often."""
        name = line.line.label
        count = len(occurrences)
        times = "once" if count == 1 else f"{count} times"
        if count < line.line.min_occurs:
            few = f"occurs only {times}; expected at least {line.line.min_occurs}"
            issue = Issue("missing-segment", f"{name} {few if count else 'is missing'}")
            is_fatal = line.line.needed and not count
            self._findings.add_missing(node, line.row, issue, is_fatal)
            return
        name = f"the group of {name}" if line.level else name
        message = f"{name} occurs {times}; expected at most {line.max_occurs}"
        segment = occurrences[line.max_occurs].segment
        self._findings.add(segment, Issue("too-many-repeats", message), line.row.path)

    def _check_codes_and_dates(self, line: BoundLine, segment: Segment) -> None:
        """Runs the checks that are made only on request, by the UN's lists and the open ones."""
        for issue in check_codes_and_dates(segment):
            if (issue.element, issue.component or 1) in line.taken_as_text:
                self._findings.add(segment, issue, line.row.path)
        for issue in (
            unlisted_codes(line, cells_of(segment)) if line.with_open_list else ()
        ):
            self._findings.add(segment, issue, line.row.path)

    def _take(self, line: BoundLine, one: _Occurrence, outer: FieldValues) -> None:
        """Puts the values of one occurrence of a line, and of its group, into their fields."""
        shape = line.line.shape
        name = line.line.field
        fields = outer if shape in ("flat", "flag") else _no_fields()
        for field, value in zip(line.fields, one.values):
            if isinstance(field, Total):
                scope = fields if shape == "class" else outer
                self._totals.append((scope, one.segment, line, field, value))
            else:
                fields[field.name] = value
        _note_places(line, one.segment, fields, outer)
        if self._findings.collector.policy.checks_codes_and_dates:
            self._check_codes_and_dates(line, one.segment)
        if line.level:
            self._level(one.node, line.level, fields)
        if shape == "flag":
            outer[name] = True
        elif shape == "class" and line.line.max_occurs == 1:
            outer[name] = fields
        elif shape != "flat":
            item = fields if shape == "class" else fields[name]
            outer.setdefault(name, []).append(item)


def _no_fields() -> FieldValues:
    fields = FieldValues()
    fields.places = {}
    fields.gaps = {}
    return fields


def _note_places(
    line: BoundLine, segment: Segment, fields: FieldValues, outer: FieldValues
) -> None:
    """Remembers the segment of each field, where a rule's `Breach` will be reported."""
    name = line.line.field
    for field in line.fields:
        fields.places[field.name] = (segment, line, field)
    if fields is outer:
        fields.places.setdefault(name or "-", (segment, line, None))
    else:
        own = fields.places.setdefault("", (segment, line, None))
        outer.places.setdefault(name, fields.places.get(name, own))
