"""Decides which variant of a row a segment is, reads its fields, and lists its faults."""

from collections import Counter
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import NamedTuple, cast

from .._model.layout import Node, Segment, Value, items_of
from .._rules.elements import label
from .._syntax.findings import Issue, quote
from .._syntax.numbers import NUMBER, read_number
from .binding import BoundLine, BoundRow
from .date_kinds import DateTime
from .generated_support import span_texts
from .kinds import ANY_NUMBER, InvalidValue, RawValue, text_of, wrong_code
from .patterns import Field, Position
from .span_kinds import JoinedText, TextLines

Cells = dict[Position, RawValue]


def cells_of(segment: Segment) -> Cells:
    """Returns a segment's values without the spaces after them, which mean nothing."""
    cells = cells_as_sent(segment)
    for at in [at for at, raw in cells.items() if str(raw).endswith(" ")]:
        if not (text := str(cells[at]).rstrip(" ")):
            del cells[at]
        else:
            is_number = isinstance(cells[at], Decimal)
            cells[at] = read_number(text, ANY_NUMBER) if is_number else text
    return cells


def cells_as_sent(segment: Segment) -> Cells:
    """Returns a segment's values by position; of a repeated element, the first occurrence."""
    cells: Cells = {}
    for element, member in enumerate(segment._layout.members, 1):
        for item in items_of(segment, member)[:1]:
            values = item._layout.fields_of(item) if isinstance(item, Node) else (item,)
            for component, raw in enumerate(values, 1):
                if isinstance(raw, str | Decimal) and str(raw):
                    if member.values[component - 1].type_from:
                        raw = _in_standard_type(raw)
                    cells[element, component] = raw
    return cells


def _in_standard_type(raw: RawValue) -> RawValue:
    """Undoes `--names-from` for a value, since that must not affect a guide."""
    return text_of(raw) if isinstance(raw, Decimal) else read_number(raw, ANY_NUMBER)


def _mismatches(line: BoundLine, cells: Cells, is_open: bool) -> list[Position]:
    """Returns the positions at which a segment's codes are not those of a line."""
    found = [at for at in line.must_lack(is_open) if at in cells]
    for at, codes in line.coded.items():
        if not (
            _is_among(cells[at], codes) if at in cells else _may_lack(line, at, cells)
        ):
            found.append(at)
    return found


def _may_lack(line: BoundLine, at: Position, cells: Cells) -> bool:
    """Says whether a position may be empty, given what else its element has."""
    return at in line.may_be_empty or (
        at[0] in line.optional and all(element != at[0] for element, _ in cells)
    )


def fits(line: BoundLine, cells: Cells, is_open: bool) -> bool:
    """Says whether a segment has the codes of a line, and none that mark another variant."""
    return not _mismatches(line, cells, is_open)


def first_segment(item: Node) -> Segment:
    """Returns a segment itself, or the trigger of a group."""
    first = (
        item if isinstance(item, Segment) else items_of(item, item._layout.parts[0])[0]
    )
    return cast("Segment", first)


def _is_among(raw: RawValue, codes: Collection[str]) -> bool:
    if isinstance(raw, Decimal) and raw.is_finite():
        return any(
            NUMBER.fullmatch(code) and Decimal(code.replace(",", ".")) == raw
            for code in codes
        )
    return text_of(raw) in codes


def assign(
    row: BoundRow, all_cells: list[Cells], is_open: bool
) -> list[BoundLine | None]:
    """Returns the variant of each segment of a row, or None for a stray one.

    A segment that fits no line exactly goes to the nearest that has room for it, so that
    one wrong code is one finding, and not a stray segment beside a missing one.
    """
    if row.is_header:
        return [row.lines[0] for _ in all_cells]
    misses = [
        {line: _mismatches(line, cells, is_open) for line in row.lines}
        for cells in all_cells
    ]
    chosen = [
        next((line for line in row.lines if not miss[line]), None) for miss in misses
    ]
    counts = Counter(chosen)
    for has_qualifier in (True, False):
        for index, miss in enumerate(misses):
            if chosen[index] is None:
                near = [
                    line
                    for line in row.lines
                    if _is_near(line, miss[line], counts[line], has_qualifier, is_open)
                ]
                ranked = (
                    (len(miss[line]), counts[line] >= line.line.min_occurs, n)
                    for n, line in enumerate(near)
                )
                if near:
                    chosen[index] = near[min(ranked)[2]]
                    counts[chosen[index]] += 1
    return chosen


def _is_near(
    line: BoundLine,
    misses: list[Position],
    count: int,
    has_qualifier: bool,
    is_open: bool,
) -> bool:
    """Says whether a segment with these mismatches is a faulty occurrence of a line.

    `count` is how many the line has already. Segments that have its qualifier are
    asked about first, and then the others.
    """
    is_lacking = count < line.line.min_occurs
    has_room = count < line.max_occurs
    qualifier = next(iter(line.coded), None) if is_open else line.qualifier
    if has_qualifier != (
        qualifier is None or qualifier not in misses or line.is_soft(qualifier)
    ):
        return False
    if not has_qualifier:
        return is_lacking and not is_open and len(misses) == 1
    return is_lacking or (has_room and (not is_open or all(map(line.is_soft, misses))))


def stray(row: BoundRow, cells: Cells) -> Issue:
    """Returns the issue of a segment that is none of its row's variants."""
    at = min(row.coded & cells.keys() or row.coded, default=(1, 1))
    tag = row.segment._layout.id
    labels = ", ".join(line.line.label.partition(" (")[0] for line in row.lines)
    which = f"{tag} with {quote(text_of(cells[at]))}" if at in cells else f"this {tag}"
    return issue_at(
        row.lines[0],
        at,
        "not-in-guide",
        f"{which} is not in the guide, which has {labels} here",
    )


def issue_at(line: BoundLine, at: Position, code: str, message: str) -> Issue:
    """Returns an issue about the value at a position of a line."""
    is_simple = isinstance(line.layout.members[at[0] - 1], Value)
    return Issue(
        code, message, at[0], None, None if is_simple else at[1], line.value_at(at).id
    )


class Fault(NamedTuple):
    """Holds an issue in a segment, and what follows from it."""

    issue: Issue
    is_fatal: bool = False
    """Whether it leaves a field with no value that its type allows."""
    warns_on_writing: bool = False
    """Whether it is only a warning in a message that is being written."""


def read_segment(
    line: BoundLine, segment: Segment, cells: Cells, is_open: bool
) -> tuple[list[object], list[Fault]]:
    """Reads the fields of a line from a segment, and lists all that is wrong with it."""
    faults = {
        at: Fault(_bad_literal(line, at, cells))
        for at in _mismatches(line, cells, is_open)
        if at in line.literals
    }
    values = {}
    # Dates come last, since a wrong format code beside one is the cause of both faults.
    for field in sorted(line.fields, key=lambda f: isinstance(f.kind, DateTime)):
        beside = line.format_beside(field)
        code = text_of(cells[beside]) if beside and beside in cells else ""
        try:
            values[field] = _field(
                line,
                field,
                _cells_for(field, segment, cells),
                code or line.implied_format(field),
            )
        except InvalidValue as invalid:
            values[field] = invalid.value
            is_fatal = invalid.value is None and field.needed
            if beside and beside in faults:
                cause = faults[beside]
                faults[beside] = cause._replace(is_fatal=is_fatal or cause.is_fatal)
            else:
                issue = field_issue(line, field, invalid)
                faults[field.at] = Fault(issue, is_fatal, invalid.warns_on_writing)
    found = [
        *faults.values(),
        *map(Fault, [] if is_open else _extras(line, segment, cells)),
    ]
    found.sort(key=lambda fault: (fault.issue.element or 0, fault.issue.component or 0))
    return [values[field] for field in line.fields], found


def _cells_for(field: Field, segment: Segment, cells: Cells) -> Cells:
    """Returns the values for a field. A `text` may have been cut after a space of its own."""
    if type(field.kind) is not JoinedText:
        return cells
    sent = cells_as_sent(segment)
    last = max((at for at in cells if at[0] == field.at[0]), default=field.at)
    return cells | {at: raw for at, raw in sent.items() if field.at <= at < last}


def field_issue(line: BoundLine, field: Field, invalid: InvalidValue) -> Issue:
    """Returns the issue of a value that its field's type refuses."""
    where = f"{line.line.label.partition(' (')[0]} ({field.name})"
    return issue_at(line, field.at, invalid.code, f"{where} {invalid.why}")


def unlisted_codes(line: BoundLine, cells: Cells) -> Iterator[Issue]:
    """Reports each value that is not among the codes of its field's open list."""
    for field in line.with_open_list:
        if field.at in cells and not _is_among(cells[field.at], field.kind.names):
            code = quote(text_of(cells[field.at]))
            why = f"is {code}, which is not in the list {field.kind.list_name}"
            yield field_issue(line, field, InvalidValue("unknown-code", why))


def _extras(line: BoundLine, segment: Segment, cells: Cells) -> Iterator[Issue]:
    """Reports the values and the repetitions that a line has no place for."""
    name = line.line.label
    for at in sorted(cells.keys() - line.used):
        message = f"{label(line.value_at(at))} is {quote(text_of(cells[at]))}; the guide does not use it in {name}"
        yield issue_at(line, at, "not-in-guide", message)
    for element in sorted(line.layout.repeatable):
        member = line.layout.members[element - 1]
        if len(items_of(segment, member)) > 1:
            message = f"{label(member)} repeats; the guide has it once in {name}"
            yield Issue("not-in-guide", message, element, 2, None, member.id)


def _bad_literal(line: BoundLine, at: Position, cells: Cells) -> Issue:
    why = wrong_code(text_of(cells.get(at, "")), line.literals[at]).why
    code = "wrong-code" if at in cells else "missing-value"
    return issue_at(
        line, at, code, f"{label(line.value_at(at))} of {line.line.label} {why}"
    )


def _field(line: BoundLine, field: Field, cells: Cells, code: str) -> object:
    """Reads one field from a segment's values. `code` is the format of a date."""
    raw: object = cells.get(field.at)
    if field.kind.spans:
        raw = span_texts(*map(cells.get, line.spans[field.at])) or None
    if raw is not None:
        return field.kind.read(raw, code)
    if _may_lack(line, field.at, cells):
        return None
    raise InvalidValue(
        "missing-value",
        "is required by the guide, and has no value",
        [] if isinstance(field.kind, TextLines) else None,
    )
