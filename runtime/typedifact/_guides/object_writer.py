"""Follows a guide's lines through an object, and writes its segments as they stand.

It reports each fault where it meets it, and goes on. A segment whose values are all valid
and that lacks none needs no further check; any other is judged on its own.
"""

import re
from collections.abc import Mapping, Sequence
from types import SimpleNamespace
from typing import Any

from .._rules.table import TableRow
from .._syntax.findings import Issue
from .._syntax.plain import COMPONENT, ELEMENT
from .._writing.careful_message import missing_row, overfull_row
from .._writing.values import type_name
from .field_writer import FieldWriter, total_in
from .lines import SegmentLine, Total
from .patterns import IMPLIED_IN_UNH
from .rules import Places, Visit
from .segment_faults import wrong_count
from .shortcuts import Shortcut
from .templates import Piece, Row, Step, Template
from .written_segments import WrittenSegments, has_its_group_number

_TRAILING_COMPONENTS = re.compile(f"{COMPONENT}+(?={ELEMENT})")


class ObjectWriter:
    """Writes one message into `out`. With `keeps_places`, it notes where each field went."""

    def __init__(
        self,
        out: WrittenSegments,
        classes: Mapping[SegmentLine, type],
        keeps_places: bool,
    ) -> None:
        self._out = out
        self._texts = out.texts
        self._classes = classes
        self.fields = FieldWriter(out.target, out.findings.policy)
        self._header = ""
        self._is_unusual = False
        """Whether a field of the current segment had no shortcut."""
        self.paths: list[tuple[int, str]] = []
        """The index and the path of each segment that needed a check."""
        self.places: Places = {}
        self._visits: list[Visit] | None = [] if keeps_places else None
        """Those of the object that is being written."""

    def write(
        self, steps: list[Step], item: object, header: str, row: TableRow
    ) -> None:
        """Writes a message up to its trailer. `header` is in plain form, and `row` is its row."""
        self._header = header
        if self._visits is not None:
            self.places[id(item)] = [self._visits]
        if steps[0].row is row:  # the guide has a line for the header
            self._write_steps(steps[:1], item, item)
            steps = steps[1:]
        if not self._texts:
            self._out.add_header(header, row)
            self.paths.append((0, row.path))
        self._write_steps(steps, item, item)

    def _write_steps(self, steps: Sequence[Step], fields: Any, scope: object) -> None:
        """Writes some segments and rows.

        `fields` has their values. It is the object `scope`, except within a list.
        """
        texts, visits = self._texts, self._visits
        for step in steps:
            if type(step) is Row:
                self._write_row(step, fields, scope)
                continue
            plain = step.start
            for name, shortcut, after, piece in step.pieces:
                text = shortcut(getattr(fields, name, None))
                plain = f"{plain}{text or self._text(piece, shortcut, fields, scope)}{after}"
            if self._is_unusual or step.needs_check or not plain.isascii():
                self._add_checked(step, plain)
            else:
                texts.append(plain)
            if visits is not None:
                visits.append((step.line, len(texts), True))

    def _text(
        self, piece: Piece, shortcut: Shortcut, fields: object, scope: object
    ) -> str:
        """Writes a format code, a total, or a field's value that its shortcut did not take."""
        if piece.is_format:
            return self.fields.date_format(piece.field, fields)
        slot = piece.field.slot
        if isinstance(slot, Total) and (text := shortcut(total_in(scope, slot))):
            return text
        self._is_unusual = True
        return self.fields.text(piece.field, fields, scope)

    def _add_checked(self, template: Template, plain: str) -> None:
        """Closes the gaps in a segment and adds it, with its findings if it may have any."""
        out, fields, row = self._out, self.fields, template.row
        form = template.form(fields.gaps)
        if fields.gaps:
            plain = _without_gaps(plain, form.left_out)
        for issue in fields.issues:
            out.report_unwritten(issue, row.path, plain)
        is_valid = form.is_complete and not fields.is_suspect
        if template.line.row.is_header:
            plain = _with_later_elements(self._header, plain)
            is_valid &= out.accepts_header(plain, row)
        elif template.is_numbered:
            is_valid &= has_its_group_number(plain, row)
        self.paths.append((len(out.texts), row.path))
        if out.unwritable or (is_valid and out.accepts(plain)):
            out.texts.append(plain)
        else:
            out.add_suspect(plain, template.line, row)
        fields.gaps = 0
        fields.issues = []
        fields.is_suspect = self._is_unusual = False

    def _write_row(self, step: Row, fields: object, scope: object) -> None:
        """Writes the variants of a row as often as their fields say, and checks how often that is."""
        row, templates, _ = step
        total = 0
        miscounted = []
        for template in templates:
            numbers = self._write_occurrences(template, fields, scope)
            if total <= row.part.max < total + len(numbers):
                first_surplus = numbers[row.part.max - total]
            total += len(numbers)
            line = template.line
            is_in_range = line.min_occurs <= len(numbers) <= line.max_occurs
            if not is_in_range or (not numbers and self._visits is not None):
                miscounted.append((template, numbers))
        if total > row.part.max:
            self._out.report_of_table(first_surplus, overfull_row(row, total), row)
        elif not total and step.is_only_required_by_table:
            self._out.report_of_table(len(self._texts) + 1, missing_row(row), row)
        for template, numbers in miscounted:
            self._report_count(template, numbers)

    def _report_count(self, template: Template, numbers: list[int]) -> None:
        """Reports a line that occurs too seldom or too often, and notes one that is absent."""
        line = template.line
        end = len(self._texts) + 1
        if not numbers and self._visits is not None:
            self._visits.append((line, end, False))
        if len(numbers) < line.min_occurs:
            self._out.report_at(end, wrong_count(line, len(numbers)), line.row.path)
            if line.line.needed and not numbers:
                self._out.is_readable = False
        elif len(numbers) > line.max_occurs:
            number = numbers[line.max_occurs]
            issue = wrong_count(line, len(numbers))
            plain = self._texts[number - 1]
            self._out.report_at(number, issue, line.row.path, None, plain)

    def _write_occurrences(
        self, template: Template, fields: object, scope: object
    ) -> list[int]:
        """Writes a line as often as its fields say, and returns the number of each segment."""
        line = template.line.line
        steps = template.steps
        cls = self._classes.get(line)
        numbers = []
        for item in self._items(template, fields):
            number = len(self._texts) + 1
            if line.shape == "list":
                self._write_steps(steps, SimpleNamespace(**{line.field: item}), scope)
            elif cls is None:
                self._write_steps(steps, fields, scope)
            elif not isinstance(item, cls):
                self._report_type(template, item, cls)
                continue
            elif (outer := self._visits) is None:
                self._write_steps(steps, item, item)
            else:
                outer.append((template.line, number, True))
                self._visits = []
                self.places.setdefault(id(item), []).append(self._visits)
                self._write_steps(steps, item, item)
                self._visits = outer
            numbers.append(number)
        return numbers

    def _items(self, template: Template, fields: object) -> Sequence[object]:
        """Returns something for each time that a line is written: its object or item, if any."""
        line = template.line.line
        if template.is_optional:
            for name, unset in line.inner_fields.items():
                value = getattr(fields, name)
                if value is not None and (unset is None or value):
                    return (fields,)
            return ()
        if line.shape == "flat":
            return [fields] * line.times_written
        value = getattr(fields, line.field)
        if line.shape == "class" and line.max_occurs == 1:
            return () if value is None else (value,)
        if line.shape == "flag" and isinstance(value, bool):
            return (fields,) if value else ()
        if line.shape != "flag" and isinstance(value, list):
            return value
        self._report_type(template, value, bool if line.shape == "flag" else list)
        return ()

    def _report_type(self, template: Template, item: object, cls: type) -> None:
        label = template.line.line.label
        message = f"{label} holds {type_name(item)}; expected {cls.__name__}"
        self._out.report_unwritten(
            Issue("wrong-type", message), template.row.path, None
        )


def _without_gaps(plain: str, left_out: set[int]) -> str:
    """Empties the elements that are left out, and drops the separators that no value follows."""
    if left_out:
        elements = plain.split(ELEMENT)
        for n in left_out:
            elements[n] = ""
        plain = ELEMENT.join(elements)
    if COMPONENT + ELEMENT in plain:
        plain = _TRAILING_COMPONENTS.sub("", plain)
    return plain.rstrip(COMPONENT + ELEMENT)


def _with_later_elements(header: str, line: str) -> str:
    """Returns a UNH with the reference and identifier of `header`, and the rest from `line`."""
    count = 1 + len(IMPLIED_IN_UNH)
    return ELEMENT.join(header.split(ELEMENT)[:count] + line.split(ELEMENT)[count:])
