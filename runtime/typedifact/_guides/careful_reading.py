"""Goes through a UN-typed message along a guide, and collects the fields of its classes."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from .._model.layout import Node, Segment
from .._rules.codes_and_dates import check_codes_and_dates
from .._syntax.findings import Issue, Severity
from .binding import BoundLevel, BoundLine, BoundRow
from .findings import Reports
from .kinds import Format, Text
from .lines import Total, total_of
from .patterns import Field
from .quick import Quick, Values, quick_reader
from .variants import assign, cells_of, first_segment, issue_at, look_closely, stray

Match = tuple[Node, Segment, Values]
"""A segment or group, its first segment, and the values of its line."""


class Found(dict[str, Any]):
    """The fields of one object, by name. Those of absent lines are None."""

    __slots__ = ("places",)
    places: dict[str, tuple[Segment, BoundLine, Field | None]]
    """Where each field came from, and under "" the object; only if rules will ask."""

    def __missing__(self, _name: str) -> None:
        return None


class _Step(NamedTuple):
    """A row, laid out for the usual case: one segment that only adds fields to its class."""

    row: BoundRow
    attr: str
    is_list: bool
    trigger: str
    read: Quick | None
    """None if the row has variants, repeats, totals or a class."""
    names: list[tuple[int, str]]
    inner: BoundLevel | None


@cache
def _steps(level: BoundLevel, is_open: bool) -> list[tuple[Any, ...]]:
    steps: list[tuple[Any, ...]] = []
    for row in level.rows:
        line, *others = row.lines
        is_usual = not others and line.most == 1 and line.line.shape == "flat"
        step = _Step(
            row,
            row.part.attr,
            row.part.max > 1,
            row.trigger.attr if row.trigger else "",
            quick_reader(line, is_open) if is_usual and not line.has_totals else None,
            list(enumerate(field.name for field in line.fields)),
            line.level,
        )
        steps.append(tuple(step))  # a plain tuple unpacks faster
    return steps


class Walk:
    def __init__(
        self, reports: Reports, is_open: bool, is_valid: bool, keeps_places: bool
    ) -> None:
        """`is_valid` says that the message has no stand-in, and no text for a number."""
        self._reports, self._is_open = reports, is_open
        self._is_valid, self._keeps_places = is_valid, keeps_places
        self._checks_codes_and_dates = reports.collector.policy.checks_codes_and_dates
        self._is_plain = is_valid and not (keeps_places or self._checks_codes_and_dates)
        self._totals: list[tuple[Found, Segment, BoundLine, Total, object]] = []
        self._lost: set[str] = set()
        """Fields that lack what was sent, so that no total of them can be judged."""

    def run(self, level: BoundLevel) -> Found:
        found = self._new()
        self._level(self._reports.message, level, found)
        for scope, segment, line, total, stated in (
            [] if self._reports.fatal else self._totals
        ):
            actual = total_of(scope, total.function, total.path)
            if stated not in (None, actual) and self._lost.isdisjoint(
                total.path.split(".")
            ):
                message = f"{line.line.label} says {stated}; {total.name} is {actual:f}"
                self._reports.at(
                    segment,
                    issue_at(line, total.at, "wrong-total", message),
                    line.row.path,
                )
        return found

    def _new(self) -> Found:
        found = Found()
        if self._keeps_places:
            found.places = {}
        return found

    def _level(self, node: Node, level: BoundLevel, found: Found) -> None:
        if not self._is_open and any(level.others(node)):
            self._unused(node, level)
        if not self._is_plain:
            for row in level.rows:
                self._row(node, row, found)
            return
        for row, attr, is_list, trigger, read, names, inner in _steps(
            level, self._is_open
        ):
            item = getattr(node, attr)
            if is_list:
                item = item[0] if len(item) == 1 else None
            if (
                read is None
                or item is None
                or (values := read(getattr(item, trigger) if trigger else item)) is None
            ):
                self._row(node, row, found)
                continue
            for n, name in names:
                found[name] = values[n]
            if inner and (inner.rows or any(inner.others(item))):
                self._level(item, inner, found)

    def _row(self, node: Node, row: BoundRow, found: Found) -> None:
        items = getattr(node, row.part.attr)
        if row.part.max == 1:
            items = () if items is None else (items,)
        matches = self._quickly(row, items) if self._is_valid else None
        if matches is None:
            matches = self._carefully(row, self._reports.real(node, row.part))
        for line, own in zip(row.lines, matches):
            if not line.line.least <= len(own) <= line.most:
                self._miscounted(node, line, own)
            for item, segment, values in own:
                self._take(line, item, segment, values, found)

    def _quickly(self, row: BoundRow, items: Sequence[Any]) -> list[list[Match]] | None:
        readers = row.readers or self._readers(row)
        matches: list[list[Match]] = [[] for _ in readers] if len(readers) > 1 else [[]]
        trigger = row.trigger
        for item in items:
            segment = getattr(item, trigger.attr) if trigger else item
            for n, read in enumerate(readers):
                if (values := read(segment)) is not None:
                    matches[n].append((item, segment, values))
                    break
            else:
                return None
        return matches

    def _readers(self, row: BoundRow) -> list[Quick]:
        row.readers = [quick_reader(line, self._is_open) for line in row.lines]
        return row.readers

    def _carefully(self, row: BoundRow, items: Sequence[Node]) -> list[list[Match]]:
        segments = [first_segment(item) for item in items]
        cells = list(map(cells_of, segments))
        matches: dict[BoundLine, list[Match]] = {line: [] for line in row.lines}
        for item, segment, own, line in zip(
            items, segments, cells, assign(row, cells, self._is_open)
        ):
            if line is None:
                if not self._is_open:
                    self._reports.at(segment, stray(row, own), row.path)
                    self._lost |= {v.line.field for v in row.lines if row.is_group}
                continue
            values, faults = look_closely(line, segment, self._is_open)
            for issue, is_fatal, is_writable in faults:
                is_mild = is_writable and self._reports.is_writing
                severity: Severity | None = "warning" if is_mild else None
                self._reports.at(segment, issue, row.path, is_fatal, severity)
            self._lost |= {
                field.name
                for field, value in zip(line.fields, values)
                if value is None and field.at in own
            }
            matches[line].append((item, segment, values))
        return list(matches.values())

    def _unused(self, node: Node, level: BoundLevel) -> None:
        for part in level.unused:
            for item in self._reports.real(node, part):
                segment = first_segment(item)
                tag, group = segment._layout.id, (
                    "" if item is segment else f"{part.id}/"
                )
                issue = Issue("not-in-guide", f"the guide has no {tag} here")
                self._reports.at(segment, issue, level.prefix + group + tag)

    def _miscounted(self, node: Node, line: BoundLine, own: list[Match]) -> None:
        name, least, count = line.line.label, line.line.least, len(own)
        if count < least:
            message = (
                f"{name} occurs only {_times(count)}; expected at least {least}"
                if count
                else f"{name} is missing"
            )
            self._reports.missing(
                node,
                line.row,
                Issue("missing-segment", message),
                line.line.needed and not count,
            )
            return
        name = f"the group of {name}" if line.level else name
        issue = Issue(
            "too-many-repeats",
            f"{name} occurs {_times(count)}; expected at most {line.most}",
        )
        self._reports.at(own[line.most][1], issue, line.row.path)
        if line.line.most == 1:
            del own[1:]  # the field holds one; the others stay in the source

    def _take(
        self,
        line: BoundLine,
        item: Node,
        segment: Segment,
        values: Values,
        outer: Found,
    ) -> None:
        own = line.line
        found = outer if own.shape in ("flat", "flag") else self._new()
        for field, value in zip(line.fields, values):
            if type(field) is Total:
                self._totals.append(
                    (
                        found if own.shape == "class" else outer,
                        segment,
                        line,
                        field,
                        value,
                    )
                )
            else:
                found[field.name] = value
        if self._keeps_places:
            _note_places(line, segment, found, outer)
        if self._checks_codes_and_dates:
            self._meaning(line, segment)
        if line.level:
            self._level(item, line.level, found)
        if own.shape == "flag":
            outer[own.field] = True
        elif own.shape == "class" and own.most == 1:
            outer[own.field] = found
        elif own.shape != "flat":
            outer.setdefault(own.field, []).append(
                found if own.shape == "class" else found[own.field]
            )

    def _meaning(self, line: BoundLine, segment: Segment) -> None:
        """Codes and dates are left to the table only where the guide takes them as text."""
        as_text = {
            f.at
            for f in line.fields
            if isinstance(f.kind, Text | Format) and not f.kind.codes
        }
        for issue in check_codes_and_dates(segment):
            if (issue.element, issue.component or 1) in as_text:
                self._reports.at(segment, issue, line.row.path)


def _note_places(line: BoundLine, segment: Segment, found: Found, outer: Found) -> None:
    found.places |= {field.name: (segment, line, field) for field in line.fields}
    found.places.setdefault(
        "" if found is not outer else line.line.field or "-", (segment, line, None)
    )
    if found is not outer:
        outer.places.setdefault(
            line.line.field, found.places.get(line.line.field) or found.places[""]
        )


def _times(count: int) -> str:
    return "once" if count == 1 else f"{count} times"
