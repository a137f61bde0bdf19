"""Compiles a guide's lines to the functions of its `serializer.py`.

They append each segment of a valid object to a list, in plain form. They raise
`Irregular` wherever the runtime's careful path might find an error.
"""

from ast import literal_eval
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from typedifact.guide_support import (
    CheckDigit,
    DateTime,
    Format,
    Hole,
    Integer,
    Number,
    OneOf,
    Text,
    Total,
)
from typedifact.support import COMPONENT, ELEMENT
from typedifact.tooling import Part, Value
from typedifact.tooling.guides import BoundLevel, BoundLine, Kind, Position

from .guide_functions import (
    LineInfo,
    LineInfos,
    ModuleView,
    Variables,
    block,
    kind_call,
    refuse_if,
    tuple_of,
)
from .text import literal

Items = Mapping[str, str]
"""The variable that stands for a field, inside a loop over that field's list."""


class _Text(NamedTuple):
    """Holds the expression for a component or an element, as the terms of a sum of strings."""

    terms: tuple[str, ...] = ()
    if_set: str = "False"
    """An expression that says whether it is not empty."""

    @property
    def code(self) -> str:
        """The sum, in which neighbouring string literals have become one."""
        terms: list[str] = []
        for term in self.terms:
            if terms and terms[-1][0] in "'\"" and term[0] in "'\"":
                term = literal(literal_eval(terms.pop()) + literal_eval(term))
            terms.append(term)
        return " + ".join(terms) or '""'


def _always(code: str) -> _Text:
    return _Text((code,), "True")


def keeps_to_table(level: BoundLevel) -> bool:
    """Says whether every object that is valid by the guide has the rows that the table asks."""
    if any(part.required for part in level.unused):
        return False
    for row in level.rows:
        if row.part.required and not any(x.line.min_occurs for x in row.lines):
            return False
        if sum(x.line.max_occurs == 1 for x in row.lines) > row.part.max:
            return False
    return all(keeps_to_table(line.level) for line in level.lines if line.level)


def _safe_count(line: BoundLine) -> int:
    """Returns how often a line may repeat, however often the other variants of its row do."""
    row = line.row
    if sum(variant.max_occurs for variant in row.lines) <= row.part.max:
        return line.max_occurs
    single = sum(variant.line.max_occurs == 1 for variant in row.lines)
    return min(line.max_occurs, (row.part.max - single) // (len(row.lines) - single))


class WriterView:
    """Compiles the function that writes one class: a message, or the object of one line."""

    def __init__(self, module: ModuleView, infos: LineInfos) -> None:
        self._module = module
        self._infos = infos
        self._variables = Variables("out", "item", "part")

    def message(self, level: BoundLevel, info: LineInfo) -> str | None:
        """Adds the function for a message to the module, and returns its name.

        There is none for an open guide that leaves out what the table needs, nor for a guide
        with a UGH, whose number only the UN's class checks.
        """
        has_ugh = any(line.layout.id == "UGH" for line in level.all_lines())
        if has_ugh or not keeps_to_table(level):
            return None
        return self._function(info, self._level(level, {}))

    def _function(self, info: LineInfo, body: Iterator[str]) -> str:
        check = refuse_if(f"not isinstance(item, model.{info.class_name})")
        signature = "(out: list[str], item: object) -> None"
        return self._module.function(info.key, signature, [*check, *body])

    def _level(self, level: BoundLevel, items: Items) -> Iterator[str]:
        for line in level.lines:
            if statements := list(self._line(line, items)):
                yield f"# {self._infos[line.line].comment}"
                yield from statements

    def _line(self, line: BoundLine, items: Items) -> Iterator[str]:
        """Yields the code that writes a line as often as its fields say."""
        own = line.line
        value = _field(own.field, items)
        if own.shape in ("class", "list") and own.max_occurs != 1:
            item = self._variables.new(f"{own.field}_item")
            loop = f"for {item} in each({value}, {own.min_occurs}, {_safe_count(line)})"
            if own.shape == "class":
                yield from block(loop, [self._call(line, item)])
            else:
                yield from block(loop, self._once(line, {own.field: item}))
        elif own.shape == "class":
            call = [self._call(line, value)]
            yield from (
                call if own.min_occurs else block(f"if {value} is not None", call)
            )
        elif own.shape == "flag":
            yield from block(f"if flag({value})", self._once(line, items))
        elif own.inner_fields and not own.min_occurs:
            tests = [
                _field(name, items) + " is not None" * (unset is None)
                for name, unset in own.inner_fields.items()
            ]
            yield from block(f"if {' or '.join(tests)}", self._once(line, items))
        elif own.times_written > 1:
            yield from refuse_if(*["True"] * (own.times_written > _safe_count(line)))
            yield from block(
                f"for _ in range({own.min_occurs})", self._once(line, items)
            )
        elif own.times_written:
            yield from self._once(line, items)

    def _call(self, line: BoundLine, value: str) -> str:
        inner = WriterView(self._module, self._infos)
        name = inner._function(self._infos[line.line], inner._once(line, {}))
        return f"{name}(out, {value})"

    def _once(self, line: BoundLine, items: Items) -> Iterator[str]:
        """Yields the code that writes a line's segment, and the lines of its group."""
        segment = _SegmentWriter(line, items, self._module, self._variables)
        text = segment.expression()
        yield from segment.statements
        yield f"out.append({text})"
        if line.level:
            yield from self._level(line.level, items)


def _field(name: str, items: Items) -> str:
    return items.get(name, f"item.{name}")


class _SegmentWriter:
    """Builds the expression for one segment, and the statements that must come before it."""

    def __init__(
        self, line: BoundLine, items: Items, module: ModuleView, variables: Variables
    ) -> None:
        self._line = line
        self._items = items
        self._module = module
        self._variables = variables
        self._texts: dict[Position, _Text] = {}
        self.statements: list[str] = []

    def expression(self) -> str:
        """Returns the expression for the segment in plain form."""
        line = self._line
        for at, codes in line.literals.items():
            self._texts[at] = _always(_literal(codes[0], line.value_at(at)))
        for field in line.fields:
            if isinstance(field, Hole) and field.kind.spans:
                self._texts[field.at] = self._span(field)
            else:
                self._texts[field.at] = self._value(field)
        elements = [self._element(n, m) for n, m in enumerate(line.layout.members, 1)]
        tag = _always(literal(line.layout.id))
        return _Text(_joined(ELEMENT, [tag, *elements])).code

    def _assigned(self, wish: str, value: str) -> str:
        name = self._variables.new(wish)
        self.statements.append(f"{name} = {value}")
        return name

    def _element(self, n: int, member: Value | Part) -> _Text:
        """Joins an element's components, and checks that none of the mandatory ones is empty."""
        line = self._line
        if n in line.implied:
            return _Text()
        texts = [
            self._texts.get((n, c), _Text()) for c, _ in enumerate(member.values, 1)
        ]
        fields = [self._texts[f.at].if_set for f in line.fields if f.at[0] == n]
        tests = (
            fields if n in line.left_out_if_empty else [text.if_set for text in texts]
        )
        tests = [test for test in tests if test != "False"]
        if_set = "True" if "True" in tests else " or ".join(tests) or "False"
        self._check_mandatory(n, texts, if_set)
        repeats = {at for span in line.spans.values() for at in span[1:]}
        kept = [text for c, text in enumerate(texts, 1) if (n, c) not in repeats]
        terms = _joined(COMPONENT, kept)
        if member.max > 1 and tests:
            terms = (f'({_Text(terms).code}).replace("*", DATA_STAR)',)
        if n in line.left_out_if_empty and any(at[0] == n for at in line.literals):
            terms = (f'({_Text(terms).code} if {if_set} else "")',)
        return _Text(terms, if_set)

    def _check_mandatory(self, n: int, texts: list[_Text], if_set: str) -> None:
        """Refuses an element that lacks what the UN requires of it, or what its brackets do."""
        line = self._line
        member = line.layout.members[n - 1]
        needed = line.spans.keys() - line.may_be_empty if n in line.bracketed else set()
        faults = []
        if member.required and if_set != "True":
            faults.append(f"not ({if_set})")
        for c, text in enumerate(texts, 1) if if_set != "False" else ():
            is_needed = member.values[c - 1].required or (n, c) in needed
            if is_needed and text.if_set not in ("True", if_set):
                faults.append(f"({if_set}) and not {text.if_set}")
        self.statements += refuse_if(*faults)

    def _span(self, hole: Hole) -> _Text:
        """Cuts a `text` or `lines` field into its components."""
        line = self._line
        given = _field(hole.name, self._items)
        element = line.value_at(hole.at)
        span = line.spans[hole.at]
        kind = self._module.constant(hole.kind)
        parts = f"{kind}.split({given}, {element.length}, {len(span)})"
        value = f"[{self._from_text('part', element)} for part in {parts}]"
        is_optional = line.may_lack(hole.at)
        if is_optional:
            value = f"[] if {given} is None else {value}"
        name = self._assigned(hole.name, value)
        self.statements += refuse_if(*[f"not {name}"] * (not is_optional))
        is_last = all(
            at[0] != hole.at[0] or at in span or at < hole.at for at in line.written
        )
        parts = name if is_last else f"padded({name}, {len(span)})"
        return _Text((f"COMPONENT.join({parts})",), name if is_optional else "True")

    def _value(self, field: Hole | Total) -> _Text:
        if isinstance(field, Total):
            total = f"total_of(item, {literal(field.function)}, {literal(field.path)})"
            return _always(self._written(field, total, True))
        given = _field(field.name, self._items)
        is_optional = self._line.may_lack(field.at)
        text = self._written(field, given, field.needed or is_optional)
        if not is_optional:
            return _always(text)
        name = self._assigned(field.name, f'"" if {given} is None else {text}')
        return _Text((name,), name)

    def _written(self, field: Hole | Total, given: str, is_there: bool) -> str:
        """Returns the expression for a field's text. `is_there` says that it is not None."""
        kind = field.kind
        element = self._line.value_at(field.at)
        raw = given if is_there else f"required({given})"
        if isinstance(kind, DateTime):
            code = self._date_format(field, given)
            raw = f"{self._module.constant(kind)}.write({given}, {code})"
            return self._from_text(raw, element)
        if type(kind) is Integer and element.kind != "a" and not element.fixed:
            return f"integer({given}, {element.length})"
        if type(kind) is Number and element.is_numeral:
            # Here a sign and a decimal mark count towards the length.
            return f"digits({raw}, {element.length - 2})"
        if isinstance(kind, OneOf) and _is_free_text(element):
            listed = f"{kind_call(kind)}.names"
            return f"one_of({given}, {listed if kind.list_name else tuple_of(map(literal, kind.codes))})"
        if isinstance(kind, CheckDigit) and _is_free_text(element):
            return f'{self._module.constant(kind)}.read({self._from_text(raw, element)}, "")'
        return self._converted(kind, raw, element)

    def _converted(self, kind: Kind, raw: str, element: Value) -> str:
        """Returns the expression that converts a value by its type, and checks the result."""
        is_number = isinstance(kind, Number | Integer) or (
            isinstance(kind, Format) and kind.value.is_decimal
        )
        # `digits` and `text` refuse other types, where they come first.
        if type(kind) is not (Number if element.is_decimal else Text):
            raw = f'{self._module.constant(kind)}.write({raw}, "")'
        if isinstance(kind, CheckDigit | OneOf | Format):
            raw = f'{self._module.constant(kind)}.read({raw}, "")'
        if is_number and element.is_decimal:
            return f"digits({raw}, {element.length})"
        if is_number:
            is_padded = element.fixed and element.kind == "n"
            raw = f"number_text({raw}{f', {element.length}' * is_padded})"
        return self._from_text(raw, element)

    def _date_format(self, field: Hole | Total, given: str) -> str:
        """Returns the expression for a date's format, which may also be the literal beside it."""
        line = self._line
        kind = self._module.constant(field.kind)
        code = literal(line.implied_format(field))
        beside = line.format_beside(field)
        if beside and beside in line.literals:
            codes = [literal(code) for code in line.literals[beside]]
            if not codes[1:]:
                return codes[0]
            code = self._assigned(
                "code", f"{kind}.format_for({given}, {tuple_of(codes)})"
            )
            self._texts[beside] = _always(code)
        elif own := line.field_at(beside):
            code = self._assigned("code", f"{_field(own.name, self._items)} or {code}")
            self.statements += refuse_if(
                f"{given} is not None and {kind}.loss({given}, {code})"
            )
        return code

    def _from_text(self, text: str, element: Value) -> str:
        """Returns the expression that checks a text against its element's format."""
        if element.is_decimal:
            text = f'{self._module.constant(Number())}.read({text}, "")'
            return f"digits({text}, {element.length})"
        if element.format.startswith("an.."):
            return f"{'numeral' if element.is_numeral else 'text'}({text}, {element.length})"
        least = element.length if element.fixed else 1
        return f"formatted({text}, {literal(element.kind)}, {least}, {element.length})"


def _is_free_text(element: Value) -> bool:
    """Says whether an element's text is written just as it is given."""
    return element.format.startswith("an..") and not element.is_numeral


def _literal(code: str, element: Value) -> str:
    """Returns the expression for a literal. A number gets the interchange's decimal mark."""
    if (element.is_decimal or element.is_numeral) and "." in code:
        return f"numeral({literal(code)}, {len(code)})"
    return literal(code)


def _joined(separator: str, texts: list[_Text]) -> tuple[str, ...]:
    """Returns the terms that join texts, without the separators of empty ones at the end."""
    while texts and texts[-1].if_set == "False":
        texts = texts[:-1]
    terms = tuple(t for text in texts for t in (literal(separator), *text.terms))[1:]
    if len(texts) < 2 or texts[-1].if_set == "True":
        return terms
    return (f"({_Text(terms).code}).rstrip({literal(separator)})",)
