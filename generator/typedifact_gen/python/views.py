"""Provides what the views of segments and of messages share: classes, fields and imports."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..model.nodes import status


@dataclass(frozen=True)
class FieldView:
    """Holds the source text of one field of a generated dataclass."""

    name: str
    declaration: str
    """The annotation and the default."""
    docstring: str
    layout: str
    """Its entry in the `_layout` of its class."""


@dataclass(frozen=True)
class PropertyView:
    """Holds the source text of a property that stands for the first component of a composite."""

    name: str
    annotation: str
    docstring: str
    value: str
    composite: str
    """The name of the composite's field, as a literal."""


@dataclass(frozen=True)
class ClassView:
    """Holds the source text of a generated dataclass."""

    name: str
    base: str
    options: str
    """The arguments of `@dataclass`."""
    docstring: str
    fields: list[FieldView]
    layout_head: list[str]
    """The arguments of `Layout` that come before those of the fields."""
    class_attributes: tuple[str, ...] = ()
    properties: Sequence[PropertyView] = ()


@dataclass(frozen=True)
class Imports:
    """Holds import statements, in the sections and the order that isort gives them."""

    sections: list[list[str]]


def imports(
    standard: dict[str, set[str]], support: set[str], relative: dict[str, set[str]]
) -> Imports:
    """Returns a module's imports. `support` are the names from `typedifact.support`."""
    nearest_last = sorted(relative, key=lambda m: (not m.startswith(".."), _natural(m)))
    sections = [
        [_import(module, names) for module, names in sorted(standard.items()) if names],
        [_import("typedifact.support", support)] if support else [],
        [_import(module, relative[module]) for module in nearest_last],
    ]
    return Imports([section for section in sections if section])


def checking_import(module: str, names: set[str]) -> str:
    """Returns an import statement for a block under `if TYPE_CHECKING`.

    A name with `as` has a statement of its own, as isort wants it.
    """
    groups = [{name} for name in in_import_order(names)]
    if not any(" as " in name for name in names):
        groups = [names]
    return "\n    ".join(
        f"from {module} import {', '.join(in_import_order(group))}" for group in groups
    )


def _import(module: str, names: set[str]) -> str:
    """Returns one import statement, with a line for each name if they do not fit on one."""
    ordered = in_import_order(names)
    line = f"from {module} import {', '.join(ordered)}"
    if len(line) <= 88:
        return line
    return f"from {module} import (\n" + "".join(f"    {n},\n" for n in ordered) + ")"


def in_import_order(names: set[str]) -> list[str]:
    """Sorts names as isort does: constants, then classes, then the rest."""
    return sorted(
        names, key=lambda n: (not n.isupper(), not n[0].isupper(), _natural(n))
    )


def _natural(name: str) -> str:
    """Returns a sort key under which numbers compare by value, so that Sg2 precedes Sg10."""
    return re.sub(
        r"[1-9][0-9]*|0[0-9]*",
        lambda m: m[0] if m[0][0] == "0" else "1" + m[0].zfill(9),
        name.lower(),
    )


def declaration(
    type_name: str, required: bool, maximum: int, keyword_only: bool = False
) -> str:
    """Returns the annotation and the default of a field with this status and maximum."""
    annotation = f"list[{type_name}]" if maximum > 1 else type_name
    if required:
        return f"{annotation} = field(kw_only=True)" if keyword_only else annotation
    if maximum > 1:
        return f"{annotation} = field(default_factory=list)"
    return f"{annotation} | None = None"


def usage(required: bool, maximum: int) -> str:
    """Returns a status and a maximum in words for a docstring: `Mandatory, up to 35`."""
    repeats = f"up to {maximum}" if maximum > 1 else "once"
    return f"{'Mandatory' if required else 'Conditional'}, {repeats}"


def part(class_name: str, required: bool, maximum: int) -> str:
    """Returns the entry in a class's `_layout` for a field that holds another generated class."""
    repeats = f", {maximum}" if maximum > 1 else ""
    return f'Part({class_name}, "{status(required)}"{repeats})'


def standard_imports(classes: list[ClassView]) -> dict[str, set[str]]:
    """Returns the names that the fields of these classes need from the standard library."""
    declarations = [field.declaration for view in classes for field in view.fields]
    declarations += [one.annotation for view in classes for one in view.properties]
    has_field = any("= field(" in d for d in declarations)
    has_decimal = any(d.startswith(("Decimal", "list[Decimal]")) for d in declarations)
    return {
        "dataclasses": {"field"} if has_field else set(),
        "decimal": {"Decimal"} if has_decimal else set(),
    }
