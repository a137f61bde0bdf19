"""What the views of segments and of messages share: the description of a class."""

import re
from dataclasses import dataclass

from ..model.nodes import status


@dataclass(frozen=True)
class FieldView:
    name: str
    declaration: str
    """The annotation and the default."""
    docstring: str
    layout: str


@dataclass(frozen=True)
class ClassView:
    name: str
    base: str
    options: str
    docstring: str
    fields: list[FieldView]
    layout_head: list[str]
    class_attributes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Imports:
    """Import statements in the sections and the order that isort gives them."""

    sections: list[list[str]]


def imports(
    standard: dict[str, set[str]], support: set[str], relative: dict[str, set[str]]
) -> Imports:
    def statement(module: str, names: set[str]) -> str:
        ordered = in_import_order(names)
        line = f"from {module} import {', '.join(ordered)}"
        return (
            line
            if len(line) <= 88
            else f"from {module} import (\n"
            + "".join(f"    {n},\n" for n in ordered)
            + ")"
        )

    sections = [
        [
            statement(module, names)
            for module, names in sorted(standard.items())
            if names
        ],
        [statement("typedifact.support", support)] if support else [],
        [
            statement(module, relative[module])
            for module in sorted(
                relative, key=lambda m: (not m.startswith(".."), _natural(m))
            )
        ],
    ]
    return Imports([section for section in sections if section])


def in_import_order(names: set[str]) -> list[str]:
    return sorted(
        names, key=lambda n: (not n.isupper(), not n[0].isupper(), _natural(n))
    )


def _natural(name: str) -> str:
    return re.sub(
        r"[1-9][0-9]*|0[0-9]*",
        lambda m: m[0] if m[0][0] == "0" else "1" + m[0].zfill(9),
        name.lower(),
    )


def declaration(
    type_name: str, required: bool, maximum: int, keyword_only: bool = False
) -> str:
    annotation = f"list[{type_name}]" if maximum > 1 else type_name
    if required:
        return f"{annotation} = field(kw_only=True)" if keyword_only else annotation
    return (
        f"{annotation} = field(default_factory=list)"
        if maximum > 1
        else f"{annotation} | None = None"
    )


def usage(required: bool, maximum: int) -> str:
    """For a docstring: `Mandatory, up to 35`."""
    return ("Mandatory" if required else "Conditional") + (
        f", up to {maximum}" if maximum > 1 else ", once"
    )


def part(class_name: str, required: bool, maximum: int) -> str:
    return f'Part({class_name}, "{status(required)}"' + (
        f", {maximum})" if maximum > 1 else ")"
    )


def standard_imports(classes: list[ClassView]) -> dict[str, set[str]]:
    declarations = [field.declaration for view in classes for field in view.fields]
    return {
        "dataclasses": (
            {"field"} if any("= field(" in d for d in declarations) else set()
        ),
        "decimal": (
            {"Decimal"}
            if any(d.startswith(("Decimal", "list[Decimal]")) for d in declarations)
            else set()
        ),
    }
