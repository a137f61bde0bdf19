"""Writes the segment of one line as its values stand, and reports those that it cannot hold."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial

from .._syntax.findings import Issue
from .._syntax.numbers import NUMBER
from .._syntax.plain import Elements, join_segment, put_value, trimmed
from .._writing.segment_buffer import Target
from .binding import BoundLine
from .date_kinds import DateTime
from .generated_support import number_text
from .kinds import InvalidValue, text_of
from .patterns import Field, Position
from .span_kinds import Span
from .variants import field_issue


def write_segment(
    line: BoundLine, values: Sequence[object], target: Target
) -> tuple[str, list[Issue]]:
    """Returns a line's segment in plain form, given a value for each of its fields."""
    issues: list[Issue] = []
    values = [
        _fitted(value, target, partial(_warn, line, field, issues))
        for field, value in zip(line.fields, values)
    ]
    # A number of fixed length is text in the UN classes, so it gets its mark here.
    mark = target.dialect.separators.decimal
    given = {field.at: value for field, value in zip(line.fields, values)}
    literals = {at: codes[0] for at, codes in line.literals.items()}
    texts: dict[Position, str] = {}
    for field, value in zip(line.fields, values):
        try:
            if value is not None and isinstance(field.kind, DateTime):
                code = _date_format(line, field, field.kind, given)
                if (beside := line.format_beside(field)) and beside in literals:
                    literals[beside] = code
                texts[field.at] = field.kind.write(value, code)
                if loss := field.kind.loss(value, code):
                    raise loss
            elif value is not None:
                parts = _texts(line, field, value, mark)
                texts.update(zip(line.spans[field.at], parts))
                if isinstance(field.kind, Span) and (
                    loss := field.kind.loss(value, parts)
                ):
                    raise loss
        except InvalidValue as invalid:
            issues.append(field_issue(line, field, invalid))
    absent = line.left_out_if_empty - {at[0] for at, text in texts.items() if text}
    elements: Elements = [[[line.layout.id]]]
    for (element, component), text in (literals | texts).items():
        if element not in absent:
            put_value(elements, element, 1, component, text)
    return join_segment(trimmed(elements), line.layout.repeatable), issues


def _fitted(value: object, target: Target, warn: Callable[[str], None]) -> object:
    """Returns a field's text or texts in the target's characters, without trailing spaces."""
    if type(value) is list:
        return [_fitted(item, target, warn) for item in value]
    if not isinstance(value, str):
        return value
    fitted = target.fitted(value)
    if change := target.change(value, fitted):
        warn(change)
    return fitted.rstrip(" ") if fitted.endswith(" ") else fitted


def _warn(line: BoundLine, field: Field, issues: list[Issue], change: str) -> None:
    issues.append(field_issue(line, field, InvalidValue("transliterated", change)))


def _date_format(
    line: BoundLine, field: Field, kind: DateTime, given: dict[Position, object]
) -> str:
    """Returns the format of a date: that of the field beside it, or the best literal."""
    beside = line.format_beside(field)
    if beside and beside in line.literals:
        return kind.format_for(given[field.at], line.literals[beside])
    code = given.get(beside) if beside else None
    return text_of(code) if isinstance(code, str) else line.implied_format(field)


def _texts(line: BoundLine, field: Field, given: object, mark: str) -> list[str]:
    """Returns the components that a field's value fills."""
    element = line.value_at(field.at)
    if isinstance(field.kind, Span):
        return field.kind.split(given, element.length, len(line.spans[field.at]))
    raw = field.kind.write(given, "")
    if not isinstance(raw, Decimal):
        is_numeric = element.is_decimal or element.is_numeral
        is_number = is_numeric and type(raw) is str and NUMBER.fullmatch(raw)
        # As in a UN class, its decimal mark is that of the interchange.
        return [raw.replace(",", ".") if is_number and not field.kind.codes else raw]
    if element.fixed and element.kind == "n":
        return [number_text(raw, element.length).replace(".", mark)]
    return [number_text(raw)]
