"""Follows a guide's lines through a UN-typed message, and makes the guide's objects.

It reports all that does not fit where it meets it, and goes on.
"""

from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

from .._model.layout import Node, Segment
from .._syntax.findings import Issue
from .binding import BoundField, BoundLevel, BoundLine, BoundRow
from .data import Breach
from .findings import GuideFindings
from .lines import SegmentLine, Total, total_of
from .patterns import Position
from .reading_shortcuts import Shortcut, shortcut_for
from .rules import Place, Places, Visit
from .segment_faults import check_on_request, issue_at, read_segment, stray, wrong_count
from .segment_values import Values, first_segment, unpadded
from .variants import assign

T = TypeVar("T")

Fields = dict[str, Any]
"""The arguments for one object, by name."""
_Match = tuple[BoundLine | None, Node, Segment, Values, Values, Sequence[Position]]
"""A line, its segment or group, and then what `read_segment` takes. A stray has no line."""


class _Step(NamedTuple):
    """Holds what the reader needs to know about a row, and its shortcut if it has one."""

    row: BoundRow
    attr: str
    shortcut: Shortcut | None
    is_flat: bool
    is_list: bool
    inner: BoundLevel | None


@cache
def _steps_of(
    takes_shortcuts: bool, is_thorough: bool, level: BoundLevel
) -> list[_Step]:
    steps = []
    for row in level.rows:
        line = row.lines[0]
        is_flat = line.line.shape == "flat"
        suits = line.line.shape == "class" or (is_flat and line.min_occurs <= 1)
        needs_more = is_thorough and line.checked_on_request
        shortcut = (
            shortcut_for(row) if takes_shortcuts and suits and not needs_more else None
        )
        steps.append(
            _Step(row, row.part.attr, shortcut, is_flat, row.part.max > 1, line.level)
        )
    return steps


class ObjectReader:
    """Reads one message along a guide.

    `is_valid` says that the message has no error by its table, and no trailing spaces.
    With `keeps_places`, it notes where each field came from, for the breaches of rules.
    """

    def __init__(
        self,
        findings: GuideFindings,
        classes: Mapping[SegmentLine, type],
        is_valid: bool,
        keeps_places: bool,
    ) -> None:
        self._findings = findings
        self._classes = classes
        self._is_valid = is_valid
        self._is_thorough = findings.collector.policy.checks_codes_and_dates
        self._steps = partial(
            _steps_of, is_valid and not keeps_places, self._is_thorough
        )
        self._totals: list[tuple[Fields, Segment, BoundField, object]] = []
        self._lost: set[str] = set()
        """Fields that lack what was sent, so that no total of them can be judged."""
        self.places: Places = {}
        self._visits: list[Visit] | None = [] if keeps_places else None
        """Those of the object that is being read."""

    def read(self, level: BoundLevel, cls: type[T]) -> T | None:
        """Returns the message's object, or None if some field cannot have its type."""
        if not self._is_valid:
            self._findings.excuse_values()
        fields: Fields = {}
        self._read_level(level, self._findings.message, fields, fields)
        if self._findings.fatal:
            return None
        self._check_totals()
        return self._made(cls, fields)

    def _made(self, cls: type[T], fields: Fields) -> T:
        item = cls(**fields)
        if self._visits is not None:
            self.places[id(item)] = [self._visits]
        return item

    def _read_level(
        self, level: BoundLevel, node: Node, fields: Fields, scope: Fields
    ) -> None:
        """Reads the rows of the message or of a group into `fields`.

        `scope` has the fields of the enclosing class. They are others only within a list.
        """
        if any(level.unused_in(node)):
            self._report_unused(level, node)
        for row, attr, shortcut, is_flat, is_list, inner in self._steps(level):
            items = getattr(node, attr)
            if shortcut and items:
                if not is_flat:
                    if self._read_objects(
                        row, shortcut, items if is_list else [items], fields
                    ):
                        continue
                elif not is_list or len(items) == 1:
                    item = items[0] if is_list else items
                    if shortcut(item, fields):
                        if inner and (inner.rows or any(inner.unused_in(item))):
                            self._read_level(inner, item, fields, scope)
                        continue
            self._read_row(row, node, items, fields, scope)

    def _read_objects(
        self, row: BoundRow, shortcut: Shortcut, items: list[Node], outer: Fields
    ) -> bool:
        """Reads a row whose line has a class, if its shortcut takes every occurrence."""
        (line,) = row.lines
        all_fields: list[Fields] = [{} for _ in items]
        is_in_range = line.min_occurs <= len(items) <= line.max_occurs
        if not (is_in_range and all(map(shortcut, items, all_fields))):
            return False
        for item, fields in zip(items, all_fields):
            if line.level:
                self._read_level(line.level, item, fields, fields)
            self._store(line.line, fields, outer)
        return True

    def _read_row(
        self, row: BoundRow, node: Node, items: Any, fields: Fields, scope: Fields
    ) -> None:
        """Reads the segments or groups of one row, and reports all that is wrong with them."""
        matches = self._matches(row, node, items) if items else ()
        for line in row.lines:
            count = 0
            for match in matches:
                if match[0] is line:
                    count += 1
                    self._read_line(line, match, count, fields, scope)
            if not count:
                self._leave_unset(line, node, fields)
            if not line.min_occurs <= count <= line.max_occurs:
                self._report_count(line, node, matches)

    def _matches(self, row: BoundRow, node: Node, items: Any) -> list[_Match]:
        """Finds the line of each segment or group in a row, and reports those that have none."""
        if not self._is_valid:
            items = self._findings.sent(node, row.part)
        elif row.part.max == 1:
            items = (items,)
        matches: list[_Match] = []
        is_exact = True
        for item in items:
            segment = getattr(item, row.trigger.attr) if row.trigger else item
            if type(segment) is list:  # a table of one's own may let a trigger repeat
                segment = segment[0]
            sent = row.values.as_sent(segment)
            values = sent if self._is_valid else unpadded(sent)
            for line in row.lines:
                if not line.mismatches(values):
                    matches.append((line, item, segment, values, sent, ()))
                    break
            else:
                matches.append((None, item, segment, values, sent, ()))
                is_exact = False
        return matches if is_exact else self._with_near_lines(row, matches)

    def _with_near_lines(self, row: BoundRow, matches: list[_Match]) -> list[_Match]:
        """Gives each segment that has no line the nearest one, or else reports it."""
        lines = assign(row, [match[3] for match in matches])
        found: list[_Match] = []
        for line, (_, item, segment, values, sent, _) in zip(lines, matches):
            if line:
                found.append(
                    (line, item, segment, values, sent, line.mismatches(values))
                )
            elif not row.is_open:
                self._findings.add(segment, stray(row, values), row.path)
                if row.trigger:
                    self._lost |= {variant.line.field for variant in row.lines}
        return found

    def _read_line(
        self, line: BoundLine, match: _Match, count: int, outer: Fields, scope: Fields
    ) -> None:
        """Reads one occurrence of a line, and of its group. `count` says which one it is."""
        _, node, segment, values, sent, mismatches = match
        own = line.line
        # A field that holds one gets the first. The others stay in the source.
        is_surplus = count > 1 and own.max_occurs == 1
        is_flat = own.shape == "flat"
        fields = outer if is_flat and not is_surplus else {}
        if faults := read_segment(line, segment, values, sent, mismatches, fields):
            self._note_losses(line, values, fields)
            for issue, is_fatal, _ in faults:
                self._findings.add(segment, issue, line.row.path, is_fatal)
        if is_surplus:
            return
        outer_visits = self._visits
        if outer_visits is not None:
            outer_visits.append((line, segment, True))
        if not is_flat and own.shape == "class":
            scope = fields
            self._visits = outer_visits and outer_visits[-1:]
        for total in line.totals:
            self._totals.append((scope, segment, total, fields.pop(total.key)))
        if self._is_thorough and line.checked_on_request:
            for issue in check_on_request(line, segment, values):
                self._findings.add(segment, issue, line.row.path)
        level = line.level
        if level and (level.rows or any(level.unused_in(node))):
            self._read_level(level, node, fields, scope)
        if not is_flat:
            self._store(own, fields, outer)
            self._visits = outer_visits

    def _store(self, line: SegmentLine, fields: Fields, outer: Fields) -> None:
        """Puts one occurrence of a line that has a field of its own into that field."""
        if line.shape == "flag":
            outer[line.field] = True
        elif line.shape == "list":
            outer.setdefault(line.field, []).append(fields[line.field])
        elif line.max_occurs == 1:
            outer[line.field] = self._made(self._classes[line], fields)
        else:
            item: object = self._made(self._classes[line], fields)
            outer.setdefault(line.field, []).append(item)

    def _leave_unset(self, line: BoundLine, node: Node, fields: Fields) -> None:
        """Gives the fields of a line that was not sent their empty values."""
        for name, unset in line.line.outer_fields.items():
            fields[name] = [] if unset == [] else unset
        if self._visits is not None:
            self._visits.append((line, node, False))

    def _note_losses(self, line: BoundLine, values: Values, fields: Fields) -> None:
        for field in line.bound_fields:
            if fields[field.key] is None and values[field.index] is not None:
                self._lost.add(field.slot.name)

    def _check_totals(self) -> None:
        for scope, segment, field, stated in self._totals:
            total, line = field.slot, field.line
            assert isinstance(total, Total)
            actual = total_of(scope, total.function, total.path)
            is_whole = self._lost.isdisjoint(total.path.split("."))
            if stated not in (None, actual) and is_whole:
                message = f"{line.line.label} says {stated}; {total.name} is {actual:f}"
                issue = issue_at(line, total.at, "wrong-total", message)
                self._findings.add(segment, issue, line.row.path)

    def _report_unused(self, level: BoundLevel, node: Node) -> None:
        """Reports what stands in the rows that the guide has no line for."""
        for part in level.unused:
            for item in self._findings.sent(node, part):
                segment = first_segment(item)
                tag = segment._layout.id
                group = "" if item is segment else f"{part.id}/"
                issue = Issue("not-in-guide", f"the guide has no {tag} here")
                self._findings.add(segment, issue, level.prefix + group + tag)

    def _report_count(
        self, line: BoundLine, node: Node, matches: Sequence[_Match]
    ) -> None:
        segments = [match[2] for match in matches if match[0] is line]
        issue = wrong_count(line, len(segments))
        if issue.code == "missing-segment":
            is_fatal = line.line.needed and not segments
            self._findings.add_missing(node, line.row, issue, is_fatal)
        else:
            self._findings.add(segments[line.max_occurs], issue, line.row.path)

    def report_breach(self, breach: Breach, place: Place) -> None:
        """Reports a rule's breach at its segment, or where that is lacking."""
        issue, line, where, is_there = place
        if line is None:
            header = self._findings.message._header()
            self._findings.add(header, issue, header._layout.id, False, breach.severity)
        elif is_there:
            self._findings.add(where, issue, line.row.path, False, breach.severity)
        else:
            self._findings.add_at_gap(where, line.row, issue, breach.severity)
