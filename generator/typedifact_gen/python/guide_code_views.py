"""Ready-to-print views of a guide's lines, its parser and its serializer."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ..assemble.guide_fields import shape_of
from ..model.guides import (
    CHECK_DIGITS,
    MOMENTS,
    Blank,
    CheckedMessage,
    Computed,
    FieldType,
    Fixed,
    GuideField,
    GuideLine,
    all_lines,
)
from .guide_names import field_of, line_label
from .names import entry_fields, message_class, package
from .text import literal

_KINDS = {
    "str": "Text()",
    "decimal": "Number()",
    "int": "Whole()",
    "text": "Joined()",
    "lines": "Several()",
}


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
        self.calls = [*self._lines(message.lines, False), self._guide()]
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

    def _guide(self) -> CallView:
        message, tables = self._checked.message, []
        for placed in self._checked.tables:
            target = f"..{package(placed.release.name)}.{package(placed.table.id)}:{message_class(placed.table)}"
            tables.append(
                f"Table({', '.join(map(literal, (placed.identifier, placed.release.name, target)))})"
            )
        arguments = [
            "_PACKAGE",
            *tables,
            f"lines=[{', '.join(map(self._constant, message.lines))}]",
        ]
        return CallView(
            f"message {message.name}",
            self._constant(message.name),
            "Guide",
            arguments + ["is_open=True"] * message.is_open,
        )

    def _lines(
        self, lines: Sequence[GuideLine], is_optional: bool
    ) -> Iterator[CallView]:
        for line in lines:
            shape, optional = self._shape(line), is_optional or line.least == 0
            yield from self._lines(
                line.children, optional and shape in ("flat", "flag")
            )
            rows = {
                p.release.name: entry_fields(p.rows[line][0])[p.rows[line][1]]
                for p in self._checked.tables
            }
            arguments = [
                literal(line_label(self._checked, line)),
                *(text for slot in line.slots for text in self._slot(line, slot)),
            ]
            arguments.append(
                f"rows={{{', '.join(f'{literal(k)}: {literal(v)}' for k, v in rows.items())}}}"
            )
            options = {"least": (line.least, 1), "most": (line.most, 1)}
            arguments += [
                f"{name}={value}"
                for name, (value, usual) in options.items()
                if value != usual
            ]
            if shape != "flat":
                arguments += [
                    f"shape={literal(shape)}",
                    f"field={literal(field_of(self._checked, line))}",
                ]
            fields = self._checked.own_fields[line]
            is_needed = shape == "class" or any(
                not (f.type.optional or f.type.item or f.type.base == "bool")
                for f in fields
            )
            arguments += ["needed=True"] * (
                is_needed and not optional and line.most == 1
            )
            arguments += [
                f"children=[{', '.join(map(self._constant, line.children))}]"
            ] * bool(line.children)
            yield CallView(
                literal(line.text)[1:-1], self._constant(line), "Line", arguments
            )

    def _slot(self, line: GuideLine, slot: Fixed | Blank | Computed) -> list[str]:
        at = f"{slot.element}, {slot.component}"
        if isinstance(slot, Computed):
            return [f"Total({at}, {literal(slot.function)}, {literal(slot.path)})"]
        if isinstance(slot, Fixed):
            by_release = {
                "" if "" in slot.codes else p.release.name: p.codes(slot)
                for p in self._checked.tables
            }
            return [
                f"Codes({at}, {', '.join(map(literal, codes))}{f', release={literal(release)}' if release else ''})"
                for release, codes in by_release.items()
                if codes
            ]
        type = next(f.type for f in self._checked.own_fields[line] if f.hole is slot)
        flags = ", optional=True" * slot.optional + ", needed=False" * (
            type.optional and not slot.optional
        )
        return [f"Hole({at}, {literal(slot.name)}, {_kind(slot, type)}{flags})"]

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


def _kind(hole: Blank, type: FieldType) -> str:
    if hole.type in MOMENTS:
        return f"Moment({', '.join(literal(text) for text in (hole.type, hole.format) if text)})"
    if hole.type in CHECK_DIGITS:
        return f"Checked({literal(hole.type)})"
    if hole.type == "codes":
        return f"OneOf({', '.join(map(literal, hole.codes))})"
    return (
        f"Format({literal(hole.format)})"
        if hole.format
        else _KINDS[hole.type or type.base]
    )
