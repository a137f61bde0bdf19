"""From the fields of a line to its segment, in plain form."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import chain
from typing import Any

from .._model.layout import Value
from .._rules.elements import check_elements
from .._syntax.dialect import BARE
from .._syntax.findings import Issue
from .._syntax.numbers import NUMBER, from_spelling, write_plainly
from .._syntax.plain import (
    DATA_STAR,
    Elements,
    Irregular,
    join_segment,
    put_value,
    trimmed,
)
from .._writing.fast import digits, formatted, numeral, text
from .binding import BoundLine, Field
from .kinds import Bad, Moment, Number, Raw, Text, Whole
from .variants import issue_at

_DECIMAL = Number()
_GAP = "\ue000"  # no literal has a private-use character


class SegmentWriter:
    """Its `quickly` handles what is plainly right, and raises Irregular or Bad at the rest."""

    def __init__(self, line: BoundLine) -> None:
        self.line = line
        self._encoders = [self._encoder(field) for field in line.fields]
        self._has_spans = any(field.kind.spans for field in line.fields)
        self._templates: dict[tuple[int, ...], str] = {}
        self._full = (
            self._template((1,) * len(line.fields)) if not self._has_spans else ""
        )

    def quickly(self, values: Sequence[object]) -> str:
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
        elements = self._elements([[_GAP] * size for size in sizes])
        issues = check_elements(line.layout, elements, BARE)
        if any(issue.code == "missing-value" for issue in issues):
            return ""
        template = (
            join_segment(elements, line.layout.repeatable)
            .replace("%", "%%")
            .replace(_GAP, "%s")
        )
        self._templates[sizes] = template
        return template

    def _elements(self, texts: list[list[str]]) -> Elements:
        line = self.line
        elements: Elements = [[[line.layout.id]]]
        filled = {field.at[0] for field, own in zip(line.fields, texts) if any(own)}
        for (element, component), codes in line.literals.items():
            if element in filled or element not in line.optional:
                put_value(elements, element, 1, component, codes[0])
        for field, own in zip(line.fields, texts):
            for (element, component), part in zip(line.spans[field.at], own):
                put_value(elements, element, 1, component, part)
        return trimmed(elements)

    def _encoder(self, field: Field) -> Callable[[Any], Any]:
        kind, value, code = (
            field.kind,
            self.line.value_at(field.at),
            self.line.written_format(field),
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
        if (
            type(kind) is Text
            and value.format.startswith("an..")
            and not (value.is_numeral or may_repeat)
        ):
            return lambda string: text(string, limit)

        def one(raw: Raw) -> str:
            plain = _plain(raw, value)
            return plain.replace("*", DATA_STAR) if may_repeat else plain

        def checked(given: object) -> str:
            raw = kind.write(given, code)
            if not isinstance(kind, Moment | Whole | Number):
                kind.read(raw, code)
            return one(raw)

        return (
            (lambda given: [one(part) for part in self._parts(field, given)])
            if kind.spans
            else checked
        )

    def _parts(self, field: Field, given: object) -> list[str]:
        written, room = field.kind.write(given, ""), len(self.line.spans[field.at])
        if isinstance(written, str):
            size = self.line.value_at(field.at).length
            if len(written) > size * room:
                raise Bad(
                    "too-long",
                    f"has {len(written)} characters; expected at most {size * room}",
                )
            return [written[n : n + size] for n in range(0, len(written), size)]
        if len(written) > room:
            raise Bad(
                "too-many-components",
                f"has {len(written)} lines; expected at most {room}",
            )
        parts: list[str] = written
        return parts

    def carefully(self, values: Sequence[object]) -> tuple[str, list[Issue]]:
        """The segment as it stands, and the issues of the fields that no text can stand for."""
        line, texts, issues = self.line, [], []
        for field, given in zip(line.fields, values):
            own: list[str] = []
            try:
                if given is not None and field.kind.spans:
                    own = self._parts(field, given)
                elif given is not None:
                    raw = field.kind.write(given, line.written_format(field))
                    own = [raw if isinstance(raw, str) else write_plainly(raw)]
            except Bad as bad:
                where = f"{line.line.label.partition(' (')[0]} ({field.name})"
                issues.append(issue_at(line, field.at, bad.code, f"{where} {bad.why}"))
            texts.append(own)
        return join_segment(self._elements(texts), line.layout.repeatable), issues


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
