"""Reads the fields of a line from its segment, and says all that is wrong with that segment.

Reading and writing both get their findings from here.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from .._model.layout import Segment, Value, items_of
from .._rules.codes_and_dates import check_codes_and_dates
from .._rules.elements import label
from .._syntax.findings import Issue, quote
from .._syntax.numbers import NUMBER
from .binding import BoundLine, BoundRow
from .kinds import InvalidValue, RawValue, text_of, wrong_code
from .patterns import Field, Position
from .segment_values import Values


class Fault(NamedTuple):
    """Holds an issue in a segment, and what follows from it."""

    issue: Issue
    is_fatal: bool = False
    """Whether it leaves a field with no value that its type allows."""
    warns_on_writing: bool = False
    """Whether it is only a warning in a message that is being written."""


def read_segment(
    line: BoundLine,
    segment: Segment,
    values: Values,
    sent: Values,
    mismatches: Sequence[Position],
    fields: dict[str, Any],
) -> Sequence[Fault]:
    """Puts the values of a line into `fields`, and returns the faults of its segment.

    `sent` has the `values` with their trailing spaces, and `mismatches` are the line's.
    """
    faults = {}
    for at in mismatches:
        if at in line.literals:
            faults[at] = Fault(_bad_literal(line, at, values))
    for field in line.bound_fields:
        raw = values[field.index]
        if type(raw) is field.taken_as_it_is:
            fields[field.key] = raw
            continue
        try:
            fields[field.key] = field.read(values, sent)
        except InvalidValue as invalid:
            fields[field.key] = invalid.value
            is_fatal = invalid.value is None and field.slot.needed
            if field.beside and (cause := faults.get(field.beside)):
                faults[field.beside] = cause._replace(
                    is_fatal=is_fatal or cause.is_fatal
                )
            else:
                issue = field_issue(line, field.slot, invalid)
                faults[field.slot.at] = Fault(issue, is_fatal, invalid.warns_on_writing)
    repeats = line.repeatable and any(_repetitions(line, segment))
    if not (faults or repeats) and line.unused_in(values) == line.nothing:
        return ()
    extras = (
        []
        if line.row.is_open
        else [*_unused_values(line, values), *_repetitions(line, segment)]
    )
    found = [*faults.values(), *map(Fault, extras)]
    return sorted(found, key=lambda f: (f.issue.element or 0, f.issue.component or 0))


def _bad_literal(line: BoundLine, at: Position, values: Values) -> Issue:
    raw = values[line.row.values.index[at]]
    why = wrong_code("" if raw is None else text_of(raw), line.literals[at]).why
    code = "missing-value" if raw is None else "wrong-code"
    message = f"{label(line.value_at(at))} of {line.line.label} {why}"
    return issue_at(line, at, code, message)


def _unused_values(line: BoundLine, values: Values) -> Iterator[Issue]:
    for at, raw in zip(line.row.values.index, values):
        if raw is not None and at not in line.used:
            message = f"{label(line.value_at(at))} is {quote(text_of(raw))}; the guide does not use it in {line.line.label}"
            yield issue_at(line, at, "not-in-guide", message)


def _repetitions(line: BoundLine, segment: Segment) -> Iterator[Issue]:
    for element in line.repeatable:
        member = line.layout.members[element - 1]
        if len(items_of(segment, member)) > 1:
            message = (
                f"{label(member)} repeats; the guide has it once in {line.line.label}"
            )
            yield Issue("not-in-guide", message, element, 2, None, member.id)


def check_on_request(
    line: BoundLine, segment: Segment, values: Values
) -> Iterator[Issue]:
    """Runs the checks that only `validate` makes, by the UN's lists and the guide's open ones."""
    for issue in check_codes_and_dates(segment):
        if (issue.element, issue.component or 1) in line.taken_as_text:
            yield issue
    for field in line.with_open_list:
        raw = values[line.row.values.index[field.at]]
        if raw is not None and not _is_listed(raw, field):
            why = f"is {quote(text_of(raw))}, which is not in the list {field.kind.list_name}"
            yield field_issue(line, field, InvalidValue("unknown-code", why))


def _is_listed(raw: RawValue, field: Field) -> bool:
    if isinstance(raw, Decimal) and raw.is_finite():
        numbers = filter(NUMBER.fullmatch, field.kind.names)
        return any(Decimal(code.replace(",", ".")) == raw for code in numbers)
    return text_of(raw) in field.kind.names


def stray(row: BoundRow, values: Values) -> Issue:
    """Returns the issue of a segment that is none of its row's variants."""
    sent = {at: raw for at, raw in zip(row.values.index, values) if raw is not None}
    at = min(row.coded & sent.keys() or row.coded, default=(1, 1))
    tag = row.segment._layout.id
    labels = ", ".join(line.line.label.partition(" (")[0] for line in row.lines)
    which = f"{tag} with {quote(text_of(sent[at]))}" if at in sent else f"this {tag}"
    message = f"{which} is not in the guide, which has {labels} here"
    return issue_at(row.lines[0], at, "not-in-guide", message)


def wrong_count(line: BoundLine, count: int) -> Issue:
    """Returns the issue of a line that occurs too seldom or too often."""
    name = line.line.label
    times = "once" if count == 1 else f"{count} times"
    if count < line.line.min_occurs:
        few = f"occurs only {times}; expected at least {line.line.min_occurs}"
        return Issue("missing-segment", f"{name} {few if count else 'is missing'}")
    name = f"the group of {name}" if line.level else name
    message = f"{name} occurs {times}; expected at most {line.max_occurs}"
    return Issue("too-many-repeats", message)


def field_issue(line: BoundLine, field: Field, invalid: InvalidValue) -> Issue:
    """Returns the issue of a value that its field's type refuses."""
    where = f"{line.line.label.partition(' (')[0]} ({field.name})"
    return issue_at(line, field.at, invalid.code, f"{where} {invalid.why}")


def issue_at(line: BoundLine, at: Position, code: str, message: str) -> Issue:
    """Returns an issue about the value at a position of a line."""
    is_simple = isinstance(line.layout.members[at[0] - 1], Value)
    return Issue(
        code, message, at[0], None, None if is_simple else at[1], line.value_at(at).id
    )
