"""Prepares the dataclasses of a guide's `model.py` for its template."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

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
    "time": "datetime", "Decimal": "decimal", "Literal": "typing",
    "GuideMessage": "typedifact.guide_support", "GuidePart": "typedifact.guide_support",
}  # fmt: skip


class _Length(NamedTuple):
    """Holds the least and the most characters or items; 0 for no limit."""

    min_length: int
    max_length: int


@dataclass(frozen=True)
class GuideClassView:
    """Holds one dataclass, ready to print."""

    name: str
    base: str
    docstring: str
    fields: list[tuple[str, str]]
    """The declaration and the docstring of each."""
    attributes: list[str]


class ModelViews:
    """Holds the classes of one guide file, and the imports that they need."""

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
                    uses[line.class_name].append((checked, line))
            uses[checked.message.name].append((checked, None))
        self.classes = [self._class(name, own, keys) for name, own in uses.items()]
        self.imports = self._imports()

    def _name(self, name: str) -> str:
        """Returns how the code refers to an imported name, which a field such as `date` may hide."""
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
        """Prepares a class from the lines that use it; a message's class has None for its line."""
        by_name = defaultdict(list)
        for m, line in uses:
            for field in m.own_fields[line] if line else m.fields:
                by_name[field.name].append((m, field))
        checked, line = uses[0]
        fields = []
        for field in checked.own_fields[line] if line else checked.fields:
            same = by_name[field.name]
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
            text = type.class_name or self._name(
                "Decimal" if type.base == "decimal" else type.base
            )
        return f"{text} | None" if type.optional else text

    def _declaration(self, field: GuideField, all_limits: list[list[_Length]]) -> str:
        """Returns a field's declaration. If several lines share it, the widest limits hold."""
        default = (
            "None"
            if field.type.optional
            else "False" if field.type.base == "bool" else ""
        )
        arguments = [f"default={default}"] if default else []
        if field.type.item and field.may_be_empty:
            arguments = [f"default_factory={self._name('list')}"]
            default = "..."
        if limits := _metadata([_widest(same) for same in zip(*all_limits)]):
            arguments.append(f"metadata={limits}")
        value = (
            f"{self._name('field')}({', '.join(arguments)})"
            if limits or default == "..."
            else default
        )
        return f"{field.name}: {self._annotation(field.type)}" + (
            f" = {value}" if value else ""
        )


def _metadata(limits: list[_Length]) -> str:
    """Prints the limits of a value and its items as pydantic reads them; nothing if it has none."""
    if not limits:
        return ""
    stated = limits[0]._asdict() | {"items": _metadata(limits[1:])}
    pairs = ", ".join(f'"{name}": {limit}' for name, limit in stated.items() if limit)
    return f"{{{pairs}}}" if pairs else ""


def _widest(limits: Sequence[_Length]) -> _Length:
    """Returns the narrowest limits that include all these."""
    longest = [own.max_length for own in limits]
    return _Length(min(own.min_length for own in limits), max(longest) * all(longest))


def _limits(checked: CheckedMessage, field: GuideField) -> list[_Length]:
    """Returns what the most generous release allows for a field, its items, and theirs."""
    line = field.line
    hole = field.hole
    if hole is None:
        own = _Length(line.min_occurs * (not field.may_be_empty), line.max_occurs or 0)
        inner = _limits(checked, field.inner) if field.inner else []
        return [own, *inner] if field.type.item else []
    formats = [
        hole.format or placed.element(line, hole).format for placed in checked.tables
    ]
    size = max(
        int(format.lstrip("an.")) + 2 * format.startswith("n..") for format in formats
    )
    span = max(placed.span(line, hole) for placed in checked.tables)
    if hole.type == "lines":
        return [_Length(int(not field.may_be_empty), span), _Length(0, size)]
    if hole.type in CHECK_DIGITS:
        return [_Length(*CHECKED_LENGTHS[hole.type])]
    if field.type.base != "str":
        return []
    is_fixed = all(".." not in format for format in formats)
    return [_Length(size * is_fixed, size * span)]


def _field_docstring(
    checked: CheckedMessage,
    field: GuideField,
    uses: list[tuple[CheckedMessage, GuideField]],
) -> str:
    """Returns a field's hover text: its lines, its element or range, and their descriptions."""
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
    min_occurs = field.line.min_occurs
    max_occurs = field.line.max_occurs
    if field.type.base == "bool":
        return "Whether it is there"
    if max_occurs == 1:
        return "Exactly one" if min_occurs else "At most one"
    if max_occurs is None:
        return f"At least {min_occurs}" if min_occurs else "Any number"
    if min_occurs == max_occurs:
        return f"Exactly {max_occurs}"
    return (
        f"From {min_occurs} to {max_occurs}" if min_occurs else f"At most {max_occurs}"
    )
