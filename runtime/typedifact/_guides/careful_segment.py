"""From the fields of a line to its segment, in plain form."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from itertools import chain
from typing import Any

from .._model.layout import Value
from .._rules.elements import check_elements
from .._syntax.dialect import BARE
from .._syntax.findings import Issue
from .._syntax.numbers import NUMBER, from_spelling, write_plainly
from .._syntax.plain import (
    DATA_STAR,
    MARK,
    Elements,
    Irregular,
    join_segment,
    put_value,
    trimmed,
)
from .._writing.generated_support import digits, formatted, numeral, text
from .binding import BoundLine
from .kinds import InvalidValue, Moment, Number, Raw, Text, Whole, text_of
from .patterns import Field, Position
from .variants import field_issue

_DECIMAL = Number()
_GAP, _POINT = "\ue000", "\ue001"  # no literal has a private-use character


class SegmentWriter:
    """Its `quickly` handles what is plainly right, and raises Irregular or Bad at the rest."""

    def __init__(self, line: BoundLine) -> None:
        self.line = line
        self._encoders = [self._encoder(field) for field in line.fields]
        self._has_format_field = any(
            line.field_at(line.format_beside(field)) for field in line.fields
        )
        self._has_spans = any(field.kind.spans for field in line.fields)
        self._templates: dict[tuple[int, ...], str] = {}
        self._full = (
            self._template((1,) * len(line.fields)) if not self._has_spans else ""
        )

    def quickly(self, values: Sequence[object]) -> str:
        if self._has_format_field:
            raise Irregular
        if self._full:
            texts = []
            for encode, value in zip(self._encoders, values):
                if value is None:
                    break
                texts.append(encode(value))
            else:
                return self._full % tuple(texts)
        pieces: list[str | list[str]] = [
            [] if v is None else encode(v) for encode, v in zip(self._encoders, values)
        ]
        lists = [[piece] if isinstance(piece, str) else piece for piece in pieces]
        sizes = tuple(map(len, lists))
        template = self._templates.get(sizes) or self._template(sizes)
        if not template:
            raise Irregular
        return template % tuple(chain.from_iterable(lists))

    def _template(self, sizes: tuple[int, ...]) -> str:
        """For fields that have so many components each; empty if that leaves out what is needed."""
        line = self.line
        if any(
            not size and not field.optional for size, field in zip(sizes, line.fields)
        ):
            return ""
        literals = {
            at: (
                codes[0].replace(".", _POINT)
                if line.value_at(at).is_decimal
                else codes[0]
            )
            for at, codes in line.literals.items()
        }
        elements = self._elements([[_GAP] * size for size in sizes], literals)
        issues = check_elements(line.layout, elements, BARE)
        if any(issue.code == "missing-value" for issue in issues):
            return ""
        template = (
            join_segment(elements, line.layout.repeatable)
            .replace("%", "%%")
            .replace(_GAP, "%s")
            .replace(_POINT, MARK)
        )
        self._templates[sizes] = template
        return template

    def _elements(
        self, texts: list[list[str]], literals: dict[Position, str]
    ) -> Elements:
        line = self.line
        elements: Elements = [[[line.layout.id]]]
        filled = {field.at[0] for field, own in zip(line.fields, texts) if any(own)}
        for (element, component), code in literals.items():
            if element in filled or element not in line.optional:
                put_value(elements, element, 1, component, code)
        for field, own in zip(line.fields, texts):
            for (element, component), part in zip(line.spans[field.at], own):
                put_value(elements, element, 1, component, part)
        return trimmed(elements)

    def _encoder(self, field: Field) -> Callable[[Any], Any]:
        kind, value, code = (
            field.kind,
            self.line.value_at(field.at),
            next(iter(self.line.formats_of(field)), ""),
        )
        limit, may_repeat = (
            value.length,
            self.line.layout.members[field.at[0] - 1].max > 1,
        )
        if type(kind) is Number and value.is_decimal:
            return lambda number: digits(
                number if type(number) is Decimal else _DECIMAL.write(number, code),
                limit,
            )
        is_text = value.format.startswith("an..") and not value.is_numeral
        if isinstance(kind, Text) and is_text and not may_repeat:
            if type(kind) is Text:
                return lambda string: text(string, limit)
            return lambda string: kind.read(text(string, limit), code)

        def one(raw: Raw) -> str:
            plain = _plain(raw, value)
            return plain.replace("*", DATA_STAR) if may_repeat else plain

        write = partial(self._raw, field) if value.fixed else kind.write
        formats = self.line.formats_of(field)
        needs_reading = not isinstance(kind, Moment | Whole | Number)

        def checked(given: object) -> str:
            if isinstance(kind, Moment) and formats[1:] and kind.loss(given, code):
                raise Irregular  # another format may hold it whole
            raw = write(given, code)
            if needs_reading:
                kind.read(raw, code)
            return one(raw)

        return (
            (lambda given: [one(part) for part in self._parts(field, given)])
            if kind.spans
            else checked
        )

    def _raw(self, field: Field, given: object, code: str) -> Raw:
        raw: Raw = field.kind.write(given, code)
        value = self.line.value_at(field.at)
        if value.fixed and value.kind == "n" and isinstance(raw, Decimal):
            text = write_plainly(raw)
            # Neither a sign nor a decimal mark counts towards the length.
            return text.zfill(value.length + text.count("-") + text.count("."))
        return raw

    def _parts(self, field: Field, given: object) -> list[str]:
        written, room = field.kind.write(given, ""), len(self.line.spans[field.at])
        if isinstance(written, str):
            size = self.line.value_at(field.at).length
            if len(written) > size * room:
                raise InvalidValue(
                    "too-long",
                    f"has {len(written)} characters; expected at most {size * room}",
                )
            return [written[n : n + size] for n in range(0, len(written), size)]
        if len(written) > room:
            raise InvalidValue(
                "too-many-components",
                f"has {len(written)} lines; expected at most {room}",
            )
        parts: list[str] = written
        return parts

    def carefully(self, values: Sequence[object], mark: str) -> tuple[str, list[Issue]]:
        """Writes the segment as it stands, and reports each value that its text does not hold.

        `mark` is the decimal mark for a number of fixed length, which UN classes hold as text.
        """
        line, texts, issues = self.line, [], []
        given = {field.at: value for field, value in zip(line.fields, values)}
        literals = {at: codes[0] for at, codes in line.literals.items()}
        for field, value in zip(line.fields, values):
            own: list[str] = []
            try:
                if value is not None and isinstance(field.kind, Moment):
                    code = self._format(field, field.kind, given)
                    if (beside := line.format_beside(field)) and beside in literals:
                        literals[beside] = code
                    own = [text_of(field.kind.write(value, code))]
                    if loss := field.kind.loss(value, code):
                        raise loss
                elif value is not None:
                    own = self._texts(field, value, mark)
            except InvalidValue as bad:
                issues.append(field_issue(line, field, bad))
            texts.append(own)
        return (
            join_segment(self._elements(texts, literals), line.layout.repeatable),
            issues,
        )

    def _format(self, field: Field, kind: Moment, given: dict[Position, object]) -> str:
        """Returns the format of a date: that of the field beside it, or the best literal."""
        line = self.line
        beside = line.format_beside(field)
        if beside and beside in line.literals:
            return kind.format_for(given[field.at], line.literals[beside])
        code = given.get(beside) if beside else None
        return text_of(code) if isinstance(code, str) else line.implied_format(field)

    def _texts(self, field: Field, given: object, mark: str) -> list[str]:
        if field.kind.spans:
            return self._parts(field, given)
        raw = self._raw(field, given, "")
        if isinstance(raw, Decimal):
            return [write_plainly(raw)]
        return [raw.replace(".", mark) if isinstance(given, Decimal) else raw]


def _plain(raw: Raw, value: Value) -> str:
    if value.is_decimal:
        if isinstance(raw, str) and not NUMBER.fullmatch(raw):
            raise Irregular
        return digits(
            from_spelling(raw.replace(",", ".")) if isinstance(raw, str) else raw,
            value.length,
        )
    string = raw if isinstance(raw, str) else write_plainly(raw)
    if value.is_numeral:
        return numeral(string, value.length)
    if value.format.startswith("an.."):
        return text(string, value.length)
    return formatted(
        string, value.kind, value.length if value.fixed else 1, value.length
    )
