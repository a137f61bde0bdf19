"""Ready-to-print views of composites, segments and code lists."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from typedifact.tooling import NUMBER_OF, NUMERALS

from ..model.nodes import (
    CodeList,
    Composite,
    CompositeUse,
    Element,
    Release,
    Segment,
    status,
)
from . import names
from .text import assignment, conditional, docstring, literal
from .views import (
    ClassView,
    FieldView,
    Imports,
    declaration,
    imports,
    part,
    standard_imports,
    usage,
)

_OPTIONS = "slots=True, repr=False, eq=False"
_ON_A_SEGMENT = ("parse", "serialize", "tag")
_Member = Element | CompositeUse


@dataclass(frozen=True)
class CodecView:
    """A composite or a segment, with the expressions that read and write it."""

    imports: Imports
    cls: ClassView
    suffix: str
    """Of the names of its functions: `qty` in `read_qty`."""
    written: list[str]
    read: list[str]
    ends_filled: bool
    """Whether the last value is mandatory, so that no separator can trail."""
    may_be_empty: bool


@dataclass(frozen=True)
class CodeListView:
    name: str
    docstring: str
    members: list[tuple[str, str]]
    """The assignment and the docstring of each."""


def module_of(id: str) -> str:
    """The underscore keeps these out of completion, and CON off Windows' list of devices."""
    return f"_{id.lower()}"


def code_list_view(code_list: CodeList, class_name: str) -> CodeListView:
    members = [
        (
            assignment(name, literal(code.value)),
            docstring(f"{code.value}: {code.name}.", code.description),
        )
        for name, code in zip(
            names.code_members(code_list), code_list.codes, strict=True
        )
    ]
    return CodeListView(
        class_name,
        docstring(f"Codes of {code_list.id} {code_list.name}.", code_list.description),
        members,
    )


def _is_decimal(element: Element) -> bool:
    return element.format.startswith("n..")


def _reader(element: Element) -> str | None:
    """The method of the cursor that converts its text, if any does."""
    if _is_decimal(element):
        return "number"
    return (
        "numeral"
        if element.id in NUMERALS and element.format.startswith("an..")
        else None
    )


def _keyword_only(members: Sequence[_Member]) -> list[bool]:
    return [
        m.required and not all(e.required for e in members[:n])
        for n, m in enumerate(members)
    ]


def _arguments(
    members: Sequence[_Member], fields: list[str], values: list[str]
) -> list[str]:
    rows = list(zip(_keyword_only(members), fields, values, strict=True))
    return [value for keyword, _, value in rows if not keyword] + [
        f"{name}={value}" for keyword, name, value in rows if keyword
    ]


def _used(candidates: set[str], code: list[str]) -> set[str]:
    return candidates & set(re.findall(r"(?<![.\w])(\w+)\(", " ".join(code)))


def _hiding(view: FieldView) -> FieldView:
    """A field keeps its name though the base has a member of that name."""
    return replace(view, declaration=f"{view.declaration}  # type: ignore")


def _write_value(element: Element, value: str) -> str:
    kind, length = element.format.rstrip(".0123456789"), element.format.lstrip("an.")
    if _is_decimal(element):
        return f"digits({value}, {length})"
    if element.format.startswith("an.."):
        return f"{_reader(element) or 'text'}({value}, {length})"
    return f'formatted({value}, "{kind}", {1 if ".." in element.format else length}, {length})'


def _write(member: _Member, value: str) -> str:
    def once(item: str) -> str:
        return (
            _write_value(member, item)
            if isinstance(member, Element)
            else f"write_{member.id.lower()}({item})"
        )

    if member.max > 1:
        writer = (
            f"lambda item: {once('item')}"
            if isinstance(member, Element)
            else f"write_{member.id.lower()}"
        )
        call = f"repeated({value}, {writer}, {member.max})"
        return call if member.required else conditional(call, value, '""')
    return (
        once(value)
        if member.required
        else conditional('""', f"{value} is None", once(value))
    )


class SegmentViews:
    def __init__(self, release: Release) -> None:
        self._release = release
        self._code_classes = names.code_list_classes(release)

    def composite(self, composite: Composite) -> CodecView:
        fields = names.composite_fields(composite)
        cls = self._class(composite, "Composite", composite.components, fields)
        written = [
            _write(member, f"c.{name}")
            for member, name in zip(composite.components, fields, strict=True)
        ]
        support = {
            "dataclass",
            "COMPONENT",
            "Composite",
            "Irregular",
            "Layout",
            "Value",
        } | _used({"digits", "formatted", "numeral", "text"}, written)
        return CodecView(
            imports(standard_imports([cls]), support, {}),
            cls,
            composite.id.lower(),
            written,
            [],
            composite.components[-1].required,
            not any(c.required for c in composite.components),
        )

    def segment(self, segment: Segment) -> CodecView:
        members, fields = segment.elements, names.segment_fields(self._release, segment)
        cls = self._class(segment, self._base(segment, fields), members, fields)
        written = [
            literal(segment.id),
            *(_write(m, f"s.{name}") for m, name in zip(members, fields, strict=True)),
        ]
        groups = count()
        read = _arguments(
            members, fields, [self._read(member, groups) for member in members]
        )
        support = {
            "dataclass",
            "ELEMENT",
            "Codec",
            "Cursor",
            "Irregular",
            "Layout",
            cls.base,
        }
        support |= _used(
            {"digits", "formatted", "numeral", "repeated", "text"}, written
        )
        support |= {
            "Value" if isinstance(member, Element) else "Part" for member in members
        }
        composites = {
            f"..composites.{module_of(m.id)}": {m.id, f"write_{m.id.lower()}"}
            for m in members
            if isinstance(m, CompositeUse)
        }
        return CodecView(
            imports(standard_imports([cls]), support, composites),
            cls,
            segment.id.lower(),
            written,
            read,
            members[-1].required,
            False,
        )

    def _base(self, segment: Segment, fields: list[str]) -> str:
        members = segment.elements
        composites = [
            [value.id for value in self._release.values_of(m)]
            for m in members
            if isinstance(m, CompositeUse)
        ]
        is_one_composite = len(members) == len(composites) == members[0].max == 1
        if is_one_composite and composites[0] == ["2005", "2380", "2379"]:
            return "DateSegment"
        if "as_decimal" in fields or not any(
            NUMBER_OF.get(segment.id) in ids for ids in composites
        ):
            return "Segment"
        is_quantity = is_one_composite and composites[0] == ["6063", "6060", "6411"]
        return "QuantitySegment" if is_quantity else "NumberSegment"

    def _read(self, member: _Member, groups: Iterator[int]) -> str:
        """The field's value from `v`, which has one group of the pattern for each value."""
        values = self._release.values_of(member)
        texts = [f"v[{next(groups)}]" for _ in values]
        converted = [
            (
                text
                if not _reader(value)
                else (
                    f"at.{_reader(value)}({text})"
                    if value.required or value is member
                    else f"at.{_reader(value)}({text}) if {text} else None"
                )
            )
            for value, text in zip(values, texts, strict=True)
        ]
        item = converted[0]
        if isinstance(member, CompositeUse):
            fields = names.composite_fields(self._release.composites[member.id])
            item = f"{member.id}({', '.join(_arguments(values, fields, converted))})"
        item, absent = (f"[{item}]", "[]") if member.max > 1 else (item, "None")
        if member.required or item == texts[0]:
            return item
        sure = [
            text for value, text in zip(values, texts, strict=True) if value.required
        ]
        return conditional(item, sure[0] if sure else " or ".join(texts), absent)

    def _class(
        self,
        definition: Segment | Composite,
        base: str,
        members: Sequence[_Member],
        fields: list[str],
    ) -> ClassView:
        views = [
            self._field(*row)
            for row in zip(members, fields, _keyword_only(members), strict=True)
        ]
        if isinstance(definition, Segment):
            views = [_hiding(v) if v.name in _ON_A_SEGMENT else v for v in views]
        text = docstring(f"{definition.id} {definition.name}.", definition.description)
        return ClassView(
            definition.id,
            base,
            _OPTIONS,
            text,
            views,
            [literal(definition.id), literal(definition.name)],
        )

    def _field(self, member: _Member, name: str, keyword_only: bool) -> FieldView:
        summary = f"{member.id} {self._release.name_of(member)}. {usage(member.required, member.max)}"
        if isinstance(member, CompositeUse):
            type_name, layout = member.id, part(member.id, member.required, member.max)
            text = docstring(
                f"{summary}.",
                member.description or self._release.composites[member.id].description,
            )
        else:
            type_name = "Decimal" if _is_decimal(member) else "str"
            arguments = [
                *map(
                    literal,
                    (member.id, status(member.required), member.format, member.name),
                )
            ]
            layout = f"Value({', '.join(arguments)}" + (
                f", {member.max})" if member.max > 1 else ")"
            )
            codes = (
                f" Codes: `{self._code_classes[member.id]}`."
                if member.id in self._code_classes
                else ""
            )
            text = docstring(f"{summary}, {member.format}.{codes}", member.description)
        return FieldView(
            name,
            declaration(type_name, member.required, member.max, keyword_only),
            text,
            layout,
        )
