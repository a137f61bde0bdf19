"""Compiles a guide's lines to the functions of its `parser.py`.

They take a UN-typed message that is valid by its table, and return the guide's object.
They raise `Irregular` wherever the runtime's careful path might make a finding.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property

from typedifact.guide_support import Hole, Number, OneOf, OpenList, Text, Total
from typedifact.tooling import Value
from typedifact.tooling.guides import BoundLevel, BoundLine, BoundRow, Position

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

Targets = Mapping[str, str]
"""The variable that holds each field."""


class _Segment:
    """Gives the expressions for the values of one segment in generated code."""

    def __init__(self, row: BoundRow, node: str, variables: Variables) -> None:
        self._members = row.segment._layout.members
        self._variables = variables
        self._composites: dict[int, str] = {}
        self.assignments: list[str] = []
        """What must come before the expressions that were asked for."""
        self._row = row
        self._node = node

    @cached_property
    def _name(self) -> str:
        if not self._row.trigger:
            return self._node
        name = self._variables.new(self._row.segment._layout.id.lower())
        self.assignments.append(f"{name} = {self._node}.{self._row.trigger.attr}")
        return name

    def field(self, element: int) -> str:
        """Returns the segment's field for an element, which is a list if that may repeat."""
        return f"{self._name}.{self._members[element - 1].attr}"

    def element(self, element: int) -> str:
        """Returns a simple element's value, or the variable that holds a composite."""
        member = self._members[element - 1]
        value = self.field(element)
        value = f"first({value})" if member.max > 1 else value
        if isinstance(member, Value):
            return value
        if element not in self._composites:
            name = self._variables.new(member.id.lower())
            self._composites[element] = name
            fallback = "" if member.required else " or ABSENT"
            self.assignments.append(f"{name} = {value}{fallback}")
        return self._composites[element]

    def value(self, at: Position) -> str:
        member = self._members[at[0] - 1]
        if isinstance(member, Value):
            return self.element(at[0])
        return f"{self.element(at[0])}.{member.values[at[1] - 1].attr}"

    def is_set(self, at: Position) -> str:
        """Returns a test for a value. Only a number can be there and yet be false."""
        is_number = self._members[at[0] - 1].values[at[1] - 1].is_decimal
        return self.value(at) + " is not None" * is_number

    def has_code(self, line: BoundLine, at: Position, negated: bool = False) -> str:
        """Returns a test that a line allows the code at a position, or that it does not."""
        test = self._is_listed(line, at, negated)
        if at in line.may_be_empty or at[0] not in line.optional:
            return test
        blank = f"is_blank({self.element(at[0])})"
        return f"({test} and not {blank})" if negated else f"({test} or {blank})"

    def _is_listed(self, line: BoundLine, at: Position, negated: bool) -> str:
        """Returns the same test for the value alone, without regard to its composite."""
        value = self.value(at)
        among = "not in" if negated else "in"
        field = line.field_at(at)
        codes = [literal(code) for code in line.coded[at]]
        if line.value_at(at).is_decimal:
            codes = [f"Decimal({code.replace(',', '.')})" for code in codes]
        elif field and field.kind.list_name:
            test = f"{value} {among} {kind_call(field.kind)}.names"
            if at not in line.may_be_empty:
                return test
            return (
                f"({value} is not None and {test})"
                if negated
                else f"({value} is None or {test})"
            )
        codes += ["None"] * (at in line.may_be_empty)
        if codes[1:]:
            return f"{value} {among} {tuple_of(codes)}"
        return f"{value} {'!=' if negated else '=='} {codes[0]}"

    def is_missing(self, line: BoundLine, at: Position, is_empty: str) -> str:
        """Turns a test that a required field is empty into one that this is a fault."""
        if at[0] not in line.bracketed:
            return is_empty
        return f"({is_empty} and not is_blank({self.element(at[0])}))"

    def fits(self, line: BoundLine, is_open: bool, soft: bool = True) -> str:
        """Returns a test that the segment is this variant; without `soft`, that it nearly is."""
        coded = [at for at in line.coded if soft or not line.is_soft(at)]
        tests = [self.has_code(line, at) for at in coded]
        tests += [f"{self.value(at)} is None" for at in sorted(line.must_lack(is_open))]
        return " and ".join(tests) or "True"

    def extras(self, line: BoundLine) -> Iterator[str]:
        """Yields a test for each value, and each repetition, that a line has no place for."""
        for element, member in enumerate(self._members, 1):
            places = [(element, n) for n in range(1, len(member.values) + 1)]
            if line.used.isdisjoint(places):
                is_number = isinstance(member, Value) and member.is_decimal
                yield self.field(element) + " is not None" * (
                    is_number and member.max == 1
                )
                continue
            yield from (self.is_set(at) for at in places if at not in line.used)
            if member.max > 1:
                yield f"len({self.field(element)}) > 1"


class ReaderView:
    """Compiles the function that reads one class: a message, or the object of one line."""

    def __init__(self, module: ModuleView, infos: LineInfos, is_open: bool) -> None:
        self._module = module
        self._infos = infos
        self._is_open = is_open
        self._variables = Variables("node", "item", "totals")
        self._has_totals = False

    def message(self, level: BoundLevel, info: LineInfo) -> str:
        """Adds the function for a message to the module, and returns its name."""
        fields = {n: v for x in level.lines for n, v in x.line.outer_fields.items()}
        targets = {name: self._variables.new(name) for name in fields}
        body = list(self._level(level, "node", targets))
        model = f"model.{info.class_name}"
        signature = f"(node: Any, cls: type[{model}]) -> {model}"
        body = [*self._defaults(level.lines, targets), *body]
        return self._function(info.key, signature, body, "cls", targets)

    def _part(self, line: BoundLine) -> str:
        """Adds the function for a line that has a class, and returns its name."""
        targets = {name: self._variables.new(name) for name in line.line.inner_fields}
        segment = _Segment(line.row, "node", self._variables)
        body = list(self._occurrence(line, "node", segment, targets))
        children = line.level.lines if line.level else []
        body = [*self._defaults(children, targets), *segment.assignments, *body]
        info = self._infos[line.line]
        model = f"model.{info.class_name}"
        return self._function(info.key, f"(node: Any) -> {model}", body, model, targets)

    def _function(
        self, key: str, signature: str, body: list[str], cls: str, targets: Targets
    ) -> str:
        call = f"{cls}({', '.join(f'{name}={own}' for name, own in targets.items())})"
        end = [f"return {call}"]
        if self._has_totals:
            body = ["totals = []", *body]
            end = [f"item = {call}", "check_totals(item, totals)", "return item"]
        return self._module.function(key, signature, [*body, *end])

    def _defaults(self, lines: list[BoundLine], targets: Targets) -> Iterator[str]:
        """Yields the first value of each field that its line may leave unset."""
        for line in lines:
            own = line.line
            if own.min_occurs == 0 or own.max_occurs != 1:
                for name, unset in own.outer_fields.items():
                    yield f"{targets[name]}: Any = {unset!r}"
            elif own.shape == "flat" and line.level:
                yield from self._defaults(line.level.lines, targets)

    def _level(self, level: BoundLevel, node: str, targets: Targets) -> Iterator[str]:
        if not self._is_open:
            yield from refuse_if(*(f"{node}.{part.attr}" for part in level.unused))
        for row in level.rows:
            yield from (f"# {self._infos[line.line].comment}" for line in row.lines)
            items = f"{node}.{row.part.attr}"
            if self._has_choice(row):
                yield from self._variants(row, items, targets)
            else:
                yield from self._only_line(row.lines[0], items, targets)

    def _has_choice(self, row: BoundRow) -> bool:
        """Says whether a segment of a row may be one of several lines, or of none."""
        return len(row.lines) > 1 or (
            self._is_open and bool(row.coded) and not row.is_header
        )

    def _only_line(
        self, line: BoundLine, items: str, targets: Targets
    ) -> Iterator[str]:
        """Yields the code for a row in which every segment must be one line's."""
        part = line.row.part
        node = self._variables.new(part.attr if line.level else part.id.lower())
        segment = _Segment(line.row, node, self._variables)
        body = list(self._take(line, node, segment, targets))
        if line.line.shape != "class":
            body = [*segment.assignments, *body]
        if part.max > 1:
            yield from refuse_if(*_miscounts(line, f"len({items})", part.required))
            yield from block(f"for {node} in {items}", body) if body else ()
        elif body or (line.line.min_occurs and not part.required):
            yield f"{node} = {items}"
            if line.line.min_occurs:
                yield from refuse_if(*[f"{node} is None"] * (not part.required))
                yield from body
            else:
                yield from block(f"if {node}", body)

    def _variants(self, row: BoundRow, items: str, targets: Targets) -> Iterator[str]:
        """Yields a loop that gives each segment of a row to the first line that it fits."""
        node = self._variables.new(
            row.part.attr if row.trigger else row.part.id.lower()
        )
        segment = _Segment(row, node, self._variables)
        body: list[str] = []
        miscounts = []
        for line in row.lines:
            own = list(self._take(line, node, segment, targets))
            if _miscounts(line, ""):
                count = self._variables.new(f"{row.segment._layout.id.lower()}_count")
                yield f"{count} = 0"
                own.append(f"{count} += 1")
                miscounts += _miscounts(line, count)
            body += block(f"if {segment.fits(line, self._is_open)}", [*own, "continue"])
        if self._is_open:  # it lets a stray segment pass, but not a near miss
            near = [x for x in row.lines if any(map(x.is_soft, x.coded))]
            body += refuse_if(*(segment.fits(x, True, soft=False) for x in near))
        else:
            body.append("raise Irregular")
        items = items if row.part.max > 1 else f"[{items}] if {items} else []"
        yield from block(f"for {node} in {items}", [*segment.assignments, *body])
        for test in miscounts:
            yield from refuse_if(test)

    def _take(
        self, line: BoundLine, node: str, segment: _Segment, targets: Targets
    ) -> Iterator[str]:
        """Yields the code that puts one occurrence of a line into the enclosing class."""
        own = line.line
        target = targets.get(own.field)
        if own.shape == "class":
            function = ReaderView(self._module, self._infos, self._is_open)._part(line)
            call = f"{function}({node})"
            yield (
                f"{target} = {call}"
                if own.max_occurs == 1
                else f"{target}.append({call})"
            )
        elif own.shape == "list":
            item = {own.field: self._variables.new(f"{own.field}_item")}
            yield from self._defaults(line.level.lines if line.level else [], item)
            yield from self._occurrence(line, node, segment, item)
            yield f"{target}.append({item[own.field]})"
        else:
            yield from self._occurrence(line, node, segment, targets)
            if own.shape == "flag":
                yield f"{target} = True"

    def _occurrence(
        self, line: BoundLine, node: str, segment: _Segment, targets: Targets
    ) -> Iterator[str]:
        """Yields the code that checks a line's segment, and reads it and its group."""
        faults = []
        if not self._has_choice(line.row):
            faults += [segment.has_code(line, at, negated=True) for at in line.coded]
        faults += [
            segment.is_missing(line, at, f"{segment.value(at)} is None")
            for at in _must_be_set(line)
        ]
        yield from refuse_if(*faults, *(() if self._is_open else segment.extras(line)))
        for field in line.fields:
            if isinstance(field, Total):
                self._has_totals = True
                total = [
                    self._converted(line, field, segment),
                    *map(literal, (field.function, field.path)),
                ]
                yield f"totals.append({tuple_of(total)})"
            elif field.kind.spans:
                yield from self._span(line, field, segment, targets[field.name])
            else:
                yield f"{targets[field.name]} = {self._converted(line, field, segment)}"
        if line.level:
            yield from self._level(line.level, node, targets)

    def _span(
        self, line: BoundLine, hole: Hole, segment: _Segment, target: str
    ) -> Iterator[str]:
        texts = self._variables.new("texts")
        yield f"{texts} = span_texts({', '.join(map(segment.value, line.spans[hole.at]))})"
        value = f'{self._module.constant(hole.kind)}.read({texts}, "")'
        if hole.at not in line.may_be_empty:
            yield from refuse_if(segment.is_missing(line, hole.at, f"not {texts}"))
        if line.may_lack(hole.at) and line.line.inner_fields[hole.name] is None:
            value += f" if {texts} else None"
        yield f"{target} = {value}"

    def _converted(
        self, line: BoundLine, field: Hole | Total, segment: _Segment
    ) -> str:
        """Returns the expression for a field's value."""
        raw = segment.value(field.at)
        element = line.value_at(field.at)
        as_held = (Number,) if element.is_decimal else (Text, OneOf, OpenList)
        if type(field.kind) in as_held:
            return raw
        code = literal(line.implied_format(field))
        if beside := line.format_beside(field):
            code = f"{segment.value(beside)} or {code}"
        value = f"{self._module.constant(field.kind)}.read({raw}, {code})"
        return (
            f"None if {raw} is None else {value}" if line.may_lack(field.at) else value
        )


def _must_be_set(line: BoundLine) -> Iterator[Position]:
    """Yields the required fields that neither the table nor a list of codes has checked."""
    for field in line.fields:
        member = line.layout.members[field.at[0] - 1]
        is_mandatory = member.required and line.value_at(field.at).required
        is_checked = field.kind.spans or field.kind.codes or is_mandatory
        if not (is_checked or field.at in line.may_be_empty):
            yield field.at


def _miscounts(line: BoundLine, count: str, is_never_empty: bool = False) -> list[str]:
    """Returns the tests that a count is outside a line's range, where the table allows that."""
    least = line.line.min_occurs
    too_few = least > is_never_empty
    too_many = line.max_occurs < line.row.part.max
    if too_few and too_many and least == line.max_occurs:
        return [f"{count} != {least}"]
    return [f"{count} < {least}"] * too_few + [
        f"{count} > {line.max_occurs}"
    ] * too_many
