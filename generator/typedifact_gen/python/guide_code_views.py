"""Ready-to-print views of a guide's lines, its parser and its serializer."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from typedifact.guide_support import (
    Checked,
    Codes,
    Format,
    Guide,
    Hole,
    Line,
    Moment,
    Total,
)
from typedifact.tooling import Kind

from ..assemble.guide_fields import shape_of
from ..model.guides import (
    Blank,
    CheckedMessage,
    Computed,
    Fixed,
    GuideField,
    GuideLine,
    all_lines,
)
from .guide_binding import BoundMessage
from .guide_names import field_of
from .text import literal


@dataclass(frozen=True)
class CallView:
    """`NAME = function(arguments)`, under a comment."""

    comment: str
    name: str
    function: str
    arguments: list[str]


@dataclass(frozen=True)
class FunctionView:
    """The reader and the writer of one class at one place."""

    key: str
    cls: str
    is_message: bool
    arguments: list[str]
    statements: list[str]


class CodeViews:
    def __init__(
        self, checked: CheckedMessage, keys: Mapping[GuideLine | str, str]
    ) -> None:
        self._checked, self._keys = checked, keys
        message = checked.message
        bound = BoundMessage(checked)
        self.calls = [self._line(*pair) for pair in bound.lines.items()]
        self.calls.append(self._guide(bound.guide))
        self.functions = [self._function(None, checked.fields)]
        self.functions += [
            self._function(line, checked.own_fields[line])
            for line in all_lines(message.lines)
            if self._shape(line) == "class"
        ]

    def _shape(self, line: GuideLine) -> str:
        return shape_of(line, self._checked.own_fields[line])

    def _constant(self, key: GuideLine | str) -> str:
        return self._keys[key].upper()

    def _guide(self, guide: Guide) -> CallView:
        message = self._checked.message
        arguments = [
            "_PACKAGE",
            *(f"Table({', '.join(map(literal, table))})" for table in guide.tables),
            f"lines=[{', '.join(map(self._constant, message.lines))}]",
        ]
        return CallView(
            f"message {message.name}",
            self._constant(message.name),
            "Guide",
            arguments + ["is_open=True"] * guide.is_open,
        )

    def _line(self, source: GuideLine, line: Line) -> CallView:
        rows = ", ".join(f"{literal(k)}: {literal(v)}" for k, v in line.rows.items())
        children = ", ".join(map(self._constant, source.children))
        options = {
            f"least={line.least}": line.least != 1,
            f"most={line.most}": line.most != 1,
            f"shape={literal(line.shape)}": line.shape != "flat",
            f"field={literal(line.field)}": line.shape != "flat",
            "needed=True": line.needed,
            f"children=[{children}]": bool(children),
        }
        arguments = [
            literal(line.label),
            *map(_slot, line.slots),
            f"rows={{{rows}}}",
            *(text for text, is_needed in options.items() if is_needed),
        ]
        return CallView(
            literal(source.text)[1:-1], self._constant(source), "Line", arguments
        )

    def _function(
        self, line: GuideLine | None, fields: Sequence[GuideField]
    ) -> FunctionView:
        message = self._checked.message
        arguments = [
            f"{f.name}={self._read(f, f'found[{literal(f.name)}]', 1)}" for f in fields
        ]
        statements = list(
            self._put(line, {}) if line else self._write(message.lines, {})
        )
        return FunctionView(
            self._keys[line or message.name],
            line.cls if line else message.name,
            line is None,
            arguments,
            statements or ["pass"],
        )

    def _read(self, field: GuideField, value: str, depth: int) -> str:
        item, call = (
            "item" + f"_{depth}" * (depth > 1),
            f"read_{self._keys[field.line]}",
        )
        if field.type.base == "bool":
            return f"bool({value})"
        if field.type.base == "class":
            return (
                f"None if {value} is None else {call}({value})"
                if field.type.optional
                else f"{call}({value})"
            )
        if not field.type.item:
            return value
        inner = (
            self._read(field.inner, item, depth + 1)
            if field.inner
            else item if field.hole else f"{call}({item})"
        )
        return (
            f"{value} or []"
            if inner == item
            else f"[{inner} for {item} in {value} or ()]"
        )

    def _put(self, line: GuideLine, variables: dict[str, str]) -> Iterator[str]:
        """A line that is known to be written. `variables` stand for the items of lists."""
        values = [
            (
                variables.get(s.name, f"item.{s.name}")
                if isinstance(s, Blank)
                else f"out.total(item, {literal(s.function)}, {literal(s.path)})"
            )
            for s in line.slots
            if not isinstance(s, Fixed)
        ]
        yield f"out.put({', '.join([f'lines.{self._constant(line)}', *values])})"
        yield from self._write(line.children, variables)

    def _write(
        self, lines: Sequence[GuideLine], variables: dict[str, str]
    ) -> Iterator[str]:
        for line in lines:
            shape, fields = self._shape(line), self._checked.own_fields[line]
            name, key, constant = (
                field_of(self._checked, line),
                self._keys[line],
                f"lines.{self._constant(line)}",
            )
            value = variables.get(name, f"item.{name}")
            if shape == "class":
                yield f"for {key} in out.{'one' if line.most == 1 else 'each'}({constant}, {value}, model.{line.cls}):"
                yield f"    write_{key}(out, {key})"
            elif shape == "list":
                yield f"for {key} in out.each({constant}, {value}):"
                yield from _indented(self._put(line, variables | {name: key}))
            elif shape == "flag":
                yield f"if out.flag({constant}, {value}):"
                yield from _indented(self._put(line, variables))
            elif fields and line.least == 0:
                tests = [
                    variables.get(f.name, f"item.{f.name}")
                    + " is not None" * f.type.optional
                    for f in fields
                ]
                yield f"if {' or '.join(tests)}:"
                yield from _indented(self._put(line, variables))
            elif line.least > 1:
                yield f"for _ in range({line.least}):"
                yield from _indented(self._put(line, variables))
            elif line.least or any(
                isinstance(s, Computed)
                for inner in all_lines([line])
                for s in inner.slots
            ):
                yield from self._put(line, variables)


def _indented(statements: Iterable[str]) -> Iterator[str]:
    return (f"    {statement}" for statement in statements)


def _slot(slot: Codes | Hole | Total) -> str:
    if isinstance(slot, Total):
        arguments = [literal(slot.function), literal(slot.path)]
    elif isinstance(slot, Codes):
        arguments = [*map(literal, slot.codes)]
        arguments += [f"release={literal(slot.release)}"] if slot.release else []
    else:
        arguments = [literal(slot.name), _kind(slot.kind)]
        arguments += ["optional=True"] * slot.optional
        arguments += ["needed=False"] * (not (slot.optional or slot.needed))
    return f"{type(slot).__name__}({', '.join([*map(str, slot.at), *arguments])})"


def _kind(kind: Kind) -> str:
    arguments = kind.codes
    if isinstance(kind, Moment):
        arguments = kind.type, kind.format
    elif isinstance(kind, Checked):
        arguments = (kind.scheme,)
    elif isinstance(kind, Format):
        arguments = (kind.value.format,)
    return f"{type(kind).__name__}({', '.join(literal(a) for a in arguments if a)})"
