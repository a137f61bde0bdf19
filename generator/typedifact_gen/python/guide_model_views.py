"""Ready-to-print views of a guide's classes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from typedifact.tooling import CHECKED_LENGTHS

from ..assemble.guide_fields import shape_of
from ..model.guides import (
    CHECK_DIGITS,
    CheckedGuide,
    CheckedMessage,
    FieldType,
    GuideField,
    GuideLine,
)
from .text import docstring, literal
from .views import Imports, imports

_MODULES = {
    "dataclass": "dataclasses", "field": "dataclasses", "date": "datetime", "datetime": "datetime",
    "time": "datetime", "Decimal": "decimal", "Literal": "typing", "length": "typedifact.guide_support",
    "GuideMessage": "typedifact.guide_support", "GuidePart": "typedifact.guide_support",
}  # fmt: skip


@dataclass(frozen=True)
class GuideClassView:
    name: str
    base: str
    docstring: str
    fields: list[tuple[str, str]]
    """The declaration and the docstring of each."""
    attributes: list[str]


class ModelViews:
    def __init__(
        self, guide: CheckedGuide, keys: Mapping[GuideLine | str, str]
    ) -> None:
        self._used: set[str] = {"dataclass"}
        self._field_names = {
            field.name
            for m in guide.messages
            for fields in (m.fields, *m.own_fields.values())
            for field in fields
        }
        uses: dict[str, list[tuple[CheckedMessage, GuideLine | None]]] = defaultdict(
            list
        )
        for checked in guide.messages:
            # A line's fields are settled after its children's, so inner classes come first.
            for line, fields in checked.own_fields.items():
                if shape_of(line, fields) == "class":
                    uses[line.cls].append((checked, line))
            uses[checked.message.name].append((checked, None))
        self.classes = [self._class(name, own, keys) for name, own in uses.items()]
        self.imports = self._imports()

    def _name(self, name: str) -> str:
        """A field called `date` would hide the type from the lines after it."""
        self._used.add(name)
        return f"_{name}" if name in self._field_names and name != "dataclass" else name

    def _imports(self) -> Imports:
        plain: dict[str, set[str]] = defaultdict(set)
        renamed = []
        for name in sorted(self._used):
            if self._name(name) != name:
                renamed.append(
                    f"from {_MODULES.get(name, 'builtins')} import {name} as _{name}"
                )
            elif name in _MODULES:
                plain[_MODULES[name]].add(name)
        statements = [
            *(s for section in imports(plain, set(), {}).sections for s in section),
            *renamed,
        ]
        ordered = sorted(
            statements,
            key=lambda s: (s.split()[1], s.split()[3].rstrip(",").islower(), s),
        )
        return Imports(
            [
                [s for s in ordered if ("typedifact" in s) == is_ours]
                for is_ours in (False, True)
            ]
        )

    def _class(
        self,
        name: str,
        uses: list[tuple[CheckedMessage, GuideLine | None]],
        keys: Mapping[GuideLine | str, str],
    ) -> GuideClassView:
        all_fields = [
            (m, field)
            for m, line in uses
            for field in (m.own_fields[line] if line else m.fields)
        ]
        (checked, line), fields = uses[0], []
        for field in checked.own_fields[line] if line else checked.fields:
            same = [(m, other) for m, other in all_fields if other.name == field.name]
            fields.append(
                (
                    self._declaration(field, [_limits(*use) for use in same]),
                    _field_docstring(checked, field, same),
                )
            )
        if line:
            texts = dict.fromkeys(f"`{own.text}`" for _, own in uses if own)
            return GuideClassView(
                name,
                self._name("GuidePart"),
                docstring(line.description, *texts),
                fields,
                [],
            )
        message = checked.message
        text = docstring(
            message.description,
            f"{', '.join(message.identifiers)}{'; open' * message.is_open}.",
        )
        return GuideClassView(
            name,
            self._name("GuideMessage"),
            text,
            fields,
            [f"_key = {literal(keys[name])}"],
        )

    def _annotation(self, type: FieldType) -> str:
        if type.item:
            text = f"{self._name('list')}[{self._annotation(type.item)}]"
        elif type.codes:
            text = f"{self._name('Literal')}[{', '.join(map(literal, type.codes))}]"
        else:
            text = type.cls or self._name(
                "Decimal" if type.base == "decimal" else type.base
            )
        return f"{text} | None" if type.optional else text

    def _declaration(self, field: GuideField, all_limits: list[dict[str, int]]) -> str:
        """A class that several lines share gets the widest of their limits."""
        default = (
            "None"
            if field.type.optional
            else "False" if field.type.base == "bool" else ""
        )
        limits = {
            key: (min if key == "least" else max)(own[key] for own in all_limits)
            for key in all_limits[0]
            if all(own.get(key) for own in all_limits)
        }
        arguments = [f"default={default}"] if default else []
        if field.type.item and field.may_be_empty:
            arguments, default = [f"default_factory={self._name('list')}"], "..."
        if limits:
            arguments.append(
                f"metadata={self._name('length')}({', '.join(f'{k}={v}' for k, v in limits.items())})"
            )
        value = (
            f"{self._name('field')}({', '.join(arguments)})"
            if limits or default == "..."
            else default
        )
        return f"{field.name}: {self._annotation(field.type)}" + (
            f" = {value}" if value else ""
        )


def _limits(checked: CheckedMessage, field: GuideField) -> dict[str, int]:
    """The arguments of `length`: what the most generous release allows."""
    line, hole = field.line, field.hole
    if hole is None:
        each = (
            _limits(checked, field.inner).get("most", 0)
            if field.inner and field.inner.type.base == "str"
            else 0
        )
        return (
            {
                "least": line.least * (not field.may_be_empty),
                "most": line.most or 0,
                "each": each,
            }
            if field.type.item
            else {}
        )
    formats = [
        hole.format or placed.element(line, hole).format for placed in checked.tables
    ]
    size = max(
        int(format.lstrip("an.")) + 2 * format.startswith("n..") for format in formats
    )
    span = max(placed.span(line, hole) for placed in checked.tables)
    if hole.type == "lines":
        return {"least": int(not field.may_be_empty), "most": span, "each": size}
    if hole.type in CHECK_DIGITS:
        return dict(zip(("least", "most"), CHECKED_LENGTHS[hole.type]))
    if field.type.base != "str":
        return {}
    is_fixed = all(".." not in format for format in formats)
    return {
        "least": size * is_fixed,
        "most": size * (span if hole.type == "text" else 1),
    }


def _field_docstring(
    checked: CheckedMessage,
    field: GuideField,
    uses: list[tuple[CheckedMessage, GuideField]],
) -> str:
    inner = field.inner or field
    texts = ", ".join(
        dict.fromkeys(f"`{(other.inner or other).line.text}`" for _, other in uses)
    )
    element = checked.tables[0].element(inner.line, inner.hole) if inner.hole else None
    about = [f"{element.id} {element.name.rstrip('.')}."] if element else []
    if field.hole is None:
        about.append(f"{_how_often(field)}.")
    descriptions = dict.fromkeys(f.line.description for f in (field, inner))
    return docstring(" ".join([texts, *about]), *descriptions)


def _how_often(field: GuideField) -> str:
    least, most = field.line.least, field.line.most
    if field.type.base == "bool":
        return "Whether it is there"
    if most == 1:
        return "Exactly one" if least else "At most one"
    if most is None:
        return f"At least {least}" if least else "Any number"
    if least == most:
        return f"Exactly {most}"
    return f"From {least} to {most}" if least else f"At most {most}"
