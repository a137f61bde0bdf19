"""Prepares each line of a guide for writing, as a text in plain form with places for its fields."""

import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple, final

from .._model.layout import Layout
from .._rules.elements import check_elements
from .._rules.table import TableRow, table_of
from .._syntax.dialect import BARE
from .._syntax.plain import COMPONENT, ELEMENT, Elements, put_value, trimmed
from .binding import BoundField, BoundLevel, BoundLine
from .field_writer import in_plain_form
from .patterns import Position
from .shortcuts import Shortcut, no_shortcut, shortcut_for


class Purpose(NamedTuple):
    """Says what a message is written for, as far as that limits the shortcuts."""

    lacking: re.Pattern[str] | None
    """Matches the characters that may be replaced, or that may get a warning."""
    checks_codes: bool
    """Whether the checks run that are made only on request."""
    checks_each_segment: bool
    """Whether any segment may get a finding, even if each of its values is valid."""


class Piece(NamedTuple):
    """Is a field in a template, or with `is_format` the format code that suits its date."""

    field: BoundField
    is_format: bool = False


class Form(NamedTuple):
    """Says what follows for a segment from the positions that are left empty."""

    left_out: set[int]
    """The elements that are not written, literals included."""
    is_complete: bool
    """Whether it has all that the UN and the guide require."""


class Template:
    """Holds the text of one line: its `start`, and then each piece with the text after it."""

    def __init__(self, line: BoundLine, row: TableRow, purpose: Purpose) -> None:
        self.line = line
        self.row = row.first_segment
        self.steps: list[Step] = [self]
        """What is written for each occurrence: its own segment, and the rest of its group."""
        if line.level:
            self.steps += _steps(line.level, row.children, purpose)
        own = line.line
        is_flat = own.shape == "flat"
        self.is_optional = is_flat and not own.min_occurs and bool(own.inner_fields)
        """Whether it is flat, and is written only if one of its fields is set."""
        self._forms: dict[int, Form] = {}
        texts, pieces = self._cut()
        self.start = texts[0]
        self.pieces = [
            (piece.field.slot.name, _shortcut(piece, purpose), after, piece)
            for piece, after in zip(pieces, texts[1:])
        ]
        self.is_numbered = line.layout.id in ("UGH", "UGT")
        self.needs_check = (
            purpose.checks_each_segment
            or bool(purpose.lacking and purpose.lacking.search("".join(texts)))
            or self.is_numbered
            or line.row.is_header
            or not self.form(0).is_complete
        )
        """Whether its segment may be faulty although each field has a valid value."""

    def _cut(self) -> tuple[list[str], list[Piece]]:
        """Returns the fixed texts of the segment, and the pieces that stand between them."""
        line = self.line
        contents: dict[Position, str | Piece] = {
            at: in_plain_form(codes[0], line, at)
            for at, codes in line.literals.items()
            if codes[0]
        }
        for field in line.bound_fields:
            contents[field.slot.at] = Piece(field)
            if field.beside and len(line.literals.get(field.beside, ())) > 1:
                contents[field.beside] = Piece(field, is_format=True)
        texts, pieces = [line.layout.id], []
        last = 0, 1
        for at in sorted(contents):
            texts[-1] += ELEMENT * (at[0] - last[0])
            texts[-1] += COMPONENT * (at[1] - (last[1] if at[0] == last[0] else 1))
            last = line.spans.get(at, [at])[-1]
            if isinstance(content := contents[at], str):
                texts[-1] += content
            else:
                pieces.append(content)
                texts.append("")
        return texts, pieces

    def form(self, gaps: int) -> Form:
        """Returns the form of a segment. `gaps` has a bit for the index of each empty value."""
        if gaps not in self._forms:
            line = self.line
            index = line.row.values.index
            positions = (at for span in line.spans.values() for at in span)
            filled = {at for at in positions if not gaps & (1 << index[at])}
            left_out = line.left_out_if_empty - {element for element, _ in filled}
            texts = {
                at: c[0] for at, c in line.literals.items() if at[0] not in left_out
            }
            self._forms[gaps] = Form(left_out, _is_complete(line, texts, filled))
        return self._forms[gaps]


def _is_complete(
    line: BoundLine, literals: Mapping[Position, str], filled: set[Position]
) -> bool:
    """Says whether a segment is valid if it has these literals, and valid values in `filled`."""
    texts = {**literals, **dict.fromkeys(filled, "1")}
    elements: Elements = [[[line.layout.id]]]
    for (element, component), text in texts.items():
        put_value(elements, element, 1, component, text)
    for issue in check_elements(line.layout, trimmed(elements), BARE):
        is_in_field = (issue.element, issue.component or 1) in filled
        if not is_in_field and issue.element not in line.implied:
            return False
    values = tuple(texts.get(at) or None for at in line.row.values.index)
    return all(
        filled.intersection(span) or line.may_lack_in(values, at)
        for at, span in line.spans.items()
    )


def _shortcut(piece: Piece, purpose: Purpose) -> Shortcut:
    field = piece.field
    at = field.slot.at
    if (
        piece.is_format
        or at[0] in field.line.layout.repeatable
        or (purpose.checks_codes and at in field.line.checked_on_request)
    ):
        return no_shortcut
    shortcut = shortcut_for(field)
    if (lacking := purpose.lacking) is None:
        return shortcut
    return lambda value: (text := shortcut(value)) and (
        None if lacking.search(text) else text
    )


@final
class Row(NamedTuple):
    """Holds a row of the table whose segments must be counted, with its variants."""

    row: TableRow
    templates: list[Template]
    is_only_required_by_table: bool
    """Where the guide requires a line too, its finding says more than the table's."""


Step = Template | Row
"""What is written next. A template stands for exactly one segment."""


def _steps(level: BoundLevel, rows: list[TableRow], purpose: Purpose) -> list[Step]:
    used = {row.part: row.lines for row in level.rows}
    steps: list[Step] = []
    for row in rows:
        templates = [Template(line, row, purpose) for line in used.get(row.part, ())]
        if 0 < len(templates) <= row.part.max and all(map(_occurs_once, templates)):
            steps += [step for template in templates for step in template.steps]
        elif templates or (row.part.required and row.index):
            is_needed = any(own.line.line.min_occurs for own in templates)
            steps.append(Row(row, templates, row.part.required and not is_needed))
    return steps


def _occurs_once(template: Template) -> bool:
    line = template.line.line
    return line.shape == "flat" and not template.is_optional and line.times_written == 1


@cache
def steps_for(level: BoundLevel, layout: Layout, purpose: Purpose) -> list[Step]:
    """Prepares the lines of a whole message for writing, once."""
    return _steps(level, table_of(layout).rows, purpose)
