"""Turns the value of one field into the text of its components, as that value stands."""

from contextlib import suppress
from decimal import Decimal
from typing import Any

from .._rules.elements import check_value
from .._syntax.date_formats import is_surely_valid
from .._syntax.dialect import BARE
from .._syntax.findings import Issue
from .._syntax.numbers import NUMBER, OtherMark
from .._syntax.plain import COMPONENT, DATA_STAR, MARK, escape
from .._syntax.policy import Policy
from .._writing.segment_buffer import Target
from .binding import BoundField, BoundLine
from .date_kinds import DateTime
from .kinds import InvalidValue, number_text, text_of
from .lines import Total, total_of
from .patterns import Position
from .segment_faults import field_issue
from .span_kinds import Span


class FieldWriter:
    """Writes the fields of one message, and notes what it sees in the current segment."""

    def __init__(self, target: Target, policy: Policy) -> None:
        self._target = target
        self._policy = policy
        self._formats: dict[tuple[BoundField, int], str] = {}
        self.as_read: dict[int, dict[str, object]] = {}
        """The fields that a reader would give another value, by the id of their object."""
        self.gaps = 0
        """Has a bit for the index of each value that was left empty."""
        self.issues: list[Issue] = []
        """What could not be written as it was given."""
        self.is_suspect = False
        """Whether a value that was written may break a rule."""

    def text(self, field: BoundField, fields: object, scope: object) -> str:
        """Returns a field of `fields` in plain form. A total's path starts in `scope`."""
        if isinstance(field.slot, Total):
            given = total_in(scope, field.slot)
        else:
            given = getattr(fields, field.slot.name)
        if given is None and field.count == 1:
            self.gaps |= 1 << field.index
            return ""
        value = self._fitted(field, given)
        texts: list[str] = []
        try:
            texts = [] if value is None else self._texts(field, value, fields)
        except InvalidValue as invalid:
            self._report(field, invalid)
        texts += [""] * (field.count - len(texts))
        for n, text in enumerate(texts):
            if not text:
                self.gaps |= 1 << (field.index + n)
            elif not self._is_valid(field, text):
                self.is_suspect = True
        value = self._read_back(field, value, texts)
        if fields is scope and value is not given and isinstance(given, str | list):
            self.as_read.setdefault(id(scope), {})[field.slot.name] = value
        # As in a UN class, a numeral that came with a comma is written back with it.
        is_kept = type(value) is OtherMark and self._target.dialect.keep_marks
        if is_kept and field.count == 1 and "," in texts[0]:
            return "".join(texts[0])
        at = field.slot.at
        return COMPONENT.join([in_plain_form(text, field.line, at) for text in texts])

    def _report(self, field: BoundField, invalid: InvalidValue) -> None:
        self.issues.append(field_issue(field.line, field.slot, invalid))
        self.is_suspect = True

    def _fitted(self, field: BoundField, value: object) -> object:
        """Returns a text, or a list of them, in the target's characters and without padding."""
        if type(value) is list:
            return [self._fitted(field, item) for item in value]
        if not isinstance(value, str):
            return value
        fitted = self._target.fitted(value)
        if self._policy.checks_warnings and (why := self._target.change(value, fitted)):
            self._report(field, InvalidValue("transliterated", why))
        return fitted.rstrip(" ") if fitted.endswith(" ") else fitted

    def _texts(self, field: BoundField, value: object, fields: object) -> list[str]:
        """Returns the components that a value fills, or raises InvalidValue."""
        kind, element = field.kind, field.element
        loss = None
        if isinstance(kind, DateTime):
            code = self.date_format(field, fields)
            texts = [kind.write(value, code)]
            # A format that a field holds may not suit the type at all, which is an error.
            if self._policy.checks_warnings or field.line.field_at(field.beside):
                loss = kind.loss(value, code)
        elif isinstance(kind, Span):
            texts = kind.split(value, element.length, field.count)
            loss = kind.loss(value, texts)
        elif isinstance(raw := kind.write(value, ""), Decimal):
            is_padded = element.fixed and element.kind == "n"
            text = number_text(raw, element.length if is_padded else 0)
            # A number of fixed length is text in the UN classes, so it gets its mark here.
            mark = self._target.dialect.separators.decimal if is_padded else "."
            texts = [text.replace(".", mark)]
        else:
            texts = [raw]
        if loss:
            self._report(field, loss)
        return texts

    def date_format(self, field: BoundField, fields: object) -> str:
        """Returns the format of a date: the best literal, or else that of the field beside it."""
        line = field.line
        assert isinstance(field.kind, DateTime)
        if field.beside and (codes := line.literals.get(field.beside)):
            value = getattr(fields, field.slot.name)
            if len(codes) == 1 or value is None:
                return codes[0]
            # Choosing is slow, and both the date and its code ask.
            key = field, id(value)
            if key not in self._formats:
                self._formats[key] = field.kind.format_for(value, codes)
            return self._formats[key]
        beside = line.field_at(field.beside)
        code = getattr(fields, beside.name, None) if beside else None
        return (
            text_of(code).rstrip(" ") if isinstance(code, str) else field.implied_format
        )

    def _is_valid(self, field: BoundField, text: str) -> bool:
        """Says whether a component surely suits its data element."""
        if not text.isprintable() or check_value(field.element, text, BARE):
            return False
        is_asked = self._policy.checks_codes_and_dates
        if is_asked and field.slot.at in field.line.checked_on_request:
            return _is_known(field, text)
        return True

    def _read_back(self, field: BoundField, value: object, texts: list[str]) -> object:
        """Lets a field's type check what was written, and returns what it makes of that."""
        if not any(texts):
            return field.kind.unset()
        if isinstance(field.kind, DateTime | Span):
            return value  # writing has checked it
        try:
            return field.kind.read(texts[0], "")
        except InvalidValue as invalid:
            self.is_suspect = True
            return invalid.value


def total_in(scope: object, total: Total) -> Any:
    """Computes a total. A field of the wrong type gives None, and has its own finding."""
    with suppress(AttributeError, ArithmeticError):
        return total_of(scope, total.function, total.path)
    return None


def _is_known(field: BoundField, text: str) -> bool:
    """Says whether the checks that only `validate` makes surely find nothing in a value."""
    line = field.line
    if codes := field.kind.names or line.layout.code_lists[field.element.id]:
        return text in codes
    if field.element.is_numeral:
        return bool(NUMBER.fullmatch(text))
    element, component = field.slot.at
    formats = line.literals.get((element, component + 1))
    return bool(formats and is_surely_valid(text, formats[0]))


def in_plain_form(text: str, line: BoundLine, at: Position) -> str:
    """Returns a component in plain form. A number gets the mark of its interchange."""
    element = line.value_at(at)
    if (element.is_decimal or element.is_numeral) and NUMBER.fullmatch(text):
        return text.replace(",", MARK).replace(".", MARK)
    text = escape(text)
    return text.replace("*", DATA_STAR) if at[0] in line.layout.repeatable else text
