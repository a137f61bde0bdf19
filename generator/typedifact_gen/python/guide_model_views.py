"""Prepares the dataclasses of a guide's `model.py` for its template."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..guides.check_fields import shape_of
from ..guides.check_names import HIDDEN_BY_A_FIELD
from ..guides.checked import CheckedGuide, CheckedMessage, FieldType, GuideField
from ..guides.tree import GuideCodeList, GuideLine
from ..model.nodes import CodeList
from ..naming.names import code_members
from .guide_hover_text import class_docstring, field_docstring
from .segment_views import CodeListView
from .text import docstring, literal
from .views import Imports, imports

_MODULES = {
    "dataclass": "dataclasses", "field": "dataclasses", "date": "datetime", "datetime": "datetime",
    "time": "datetime", "Decimal": "decimal", "Literal": "typing", "StrEnum": "enum",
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
        self.enums = list(map(self._enum, guide.file.code_lists))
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

    def _enum(self, own: GuideCodeList) -> CodeListView:
        """Prepares the enum of a code list. Its members are named as those of the UN's lists."""
        self._used.add("StrEnum")
        names = code_members(CodeList("", own.name, own.codes, origin=own.origin))
        members = [
            (
                f"{name} = {literal(code.value)}",
                docstring(
                    f"{code.value}: {code.name}" if code.name else code.value,
                    code.description,
                ),
            )
            for name, code in zip(names, own.codes, strict=True)
        ]
        title = f"The codes of {own.name}.{' Others may be sent too.' * own.is_open}"
        return CodeListView(own.name, docstring(title, own.description), members)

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
            declaration = self._declaration(field, [_limits(*use) for use in same])
            if line is None and field.name in HIDDEN_BY_A_FIELD:
                declaration += "  # type: ignore[assignment]"
            fields.append((declaration, field_docstring(field, same)))
        text = class_docstring(uses)
        if line:
            return GuideClassView(name, self._name("GuidePart"), text, fields, [])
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
        elif type.base == "moment":
            text = f"{self._name('date')} | {self._name('datetime')}"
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
    if lengths := hole.kind().lengths:
        return [_Length(*lengths)]
    if field.type.base != "str":
        return []
    is_fixed = all(".." not in format for format in formats)
    spaces = (span - 1) * (hole.type == "words")
    return [_Length(size * is_fixed, size * span + spaces)]
