"""Builds the views of composites, segments and code lists, which the templates print."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from typedifact.support import __all__ as support_names
from typedifact.tooling import NUMBER_OF, NUMERALS

from ..model.nodes import (
    CodeList,
    Composite,
    CompositeUse,
    Element,
    Release,
    Segment,
    members_of,
    status,
)
from ..naming import names
from .text import assignment, conditional, docstring, filled_lines, literal
from .views import (
    ClassView,
    FieldView,
    Imports,
    PropertyView,
    checking_import,
    declaration,
    imports,
    part,
    standard_imports,
    usage,
)

_OPTIONS = "slots=True, repr=False, eq=False"
_SEGMENT_ATTRIBUTES = ("parse", "serialize", "tag")
_WRITERS = {
    "digits",
    "formatted",
    "number_as_text",
    "numeral",
    "repeated",
    "text",
    "text_as_number",
}
_DataElement = Element | CompositeUse


@dataclass(frozen=True)
class CodeImport:
    """Holds how a module imports a code list's enum and `Literal`, for type checkers alone."""

    statement: str
    names: str
    """The two names as the targets of an assignment, which makes them `str` at run time."""


@dataclass(frozen=True)
class CodecView:
    """Holds the class of a composite or a segment, and the expressions that read and write it."""

    imports: Imports
    code_imports: list[CodeImport]
    cls: ClassView
    suffix: str
    """The end of its functions' names: `qty` in `read_qty`."""
    written: list[str]
    """The expressions whose values are joined to write it."""
    read: list[str]
    """The arguments with which its class is called on reading."""
    ends_filled: bool
    """Whether the last value is mandatory, so that no separator can trail."""
    may_be_empty: bool


@dataclass(frozen=True)
class CodeListView:
    """Holds the enum of a code list."""

    name: str
    docstring: str
    members: list[tuple[str, str]]
    """The assignment and the docstring of each."""
    values_name: str = ""
    values: Sequence[str] = ()
    """The lines of the `Literal` that has the same codes."""


def module_of(id: str) -> str:
    """Returns the name of the module of a segment, a composite or a code list.

    The underscore keeps these out of completion, and CON off Windows' list of devices.
    """
    return f"_{id.lower()}"


def code_list_view(code_list: CodeList, class_name: str) -> CodeListView:
    members = []
    for name, code in zip(names.code_members(code_list), code_list.codes, strict=True):
        text = docstring(f"{code.value}: {code.name}.", code.description)
        members.append((assignment(name, literal(code.value)), text))
    title = f"Codes of {code_list.id} {code_list.name}."
    text = docstring(title, code_list.description)
    values = filled_lines([literal(code.value) for code in code_list.codes])
    return CodeListView(class_name, text, members, _values_name(code_list.id), values)


def _values_name(element: str) -> str:
    """Returns the name of a list's `Literal`. No class name has an underscore in the middle."""
    return f"Codes_{element}"


def is_decimal(element: Element | CompositeUse) -> bool:
    """Says whether a data element becomes a `Decimal`."""
    return isinstance(element, Element) and element.is_decimal


def _converter(element: Element) -> str | None:
    """Returns the name of the cursor's method that converts an element's text, if any does."""
    if is_decimal(element):
        return "number"
    if element.type_from:
        return "number_as_text"
    is_numeral = element.id in NUMERALS and element.format.startswith("an..")
    return "numeral" if is_numeral else None


def _keyword_only(members: Sequence[_DataElement]) -> list[bool]:
    """Says for each field whether it must be keyword-only.

    That is so for a mandatory field after a conditional one, since the latter has a
    default.
    """
    return [
        m.required and not all(e.required for e in members[:n])
        for n, m in enumerate(members)
    ]


def _arguments(
    members: Sequence[_DataElement], fields: list[str], values: list[str]
) -> list[str]:
    """Returns the arguments that give each field its value, by position where that is allowed."""
    rows = list(zip(_keyword_only(members), fields, values, strict=True))
    positional = [value for keyword, _, value in rows if not keyword]
    return positional + [f"{name}={value}" for keyword, name, value in rows if keyword]


def _writers_called(expressions: list[str]) -> set[str]:
    """Returns the functions of `typedifact.support` that these writing expressions call."""
    called = re.findall(r"(?<![.\w])(\w+)\(", " ".join(expressions))
    return _WRITERS & set(called)


def _write_value(element: Element, value: str) -> str:
    """Returns the expression that checks `value` against an element's format and writes it."""
    length = element.format.lstrip("an.")
    least = 1 if ".." in element.format else length
    if element.type_from and element.is_decimal:
        return f"text_as_number({value}, {least}, {length})"
    if element.type_from:
        return f"number_as_text({value}, {length})"
    if is_decimal(element):
        return f"digits({value}, {length})"
    if element.format.startswith("an.."):
        return f"{_converter(element) or 'text'}({value}, {length})"
    kind = element.format.rstrip(".0123456789")
    return f'formatted({value}, "{kind}", {least}, {length})'


def _write_element(member: _DataElement, value: str) -> str:
    """Returns the expression that writes a field, which may repeat or be absent."""
    if isinstance(member, Element):
        writer = f"lambda item: {_write_value(member, 'item')}"
        once = _write_value(member, value)
    else:
        writer = f"write_{member.id.lower()}"
        once = f"{writer}({value})"
    if member.max > 1:
        call = f"repeated({value}, {writer}, {member.max})"
        return call if member.required else conditional(call, value, '""')
    return once if member.required else conditional('""', f"{value} is None", once)


def _read_value(element: Element, text: str, *, may_be_absent: bool) -> str:
    """Returns the expression that converts the matched `text` of one value."""
    if converter := _converter(element):
        call = f"at.{converter}({text})"
        return f"{call} if {text} else None" if may_be_absent else call
    return text


def _local_name(enum: str) -> str:
    """Returns the name of a list's enum in a module that may need that name for something else."""
    is_taken = enum in (*support_names, "Decimal") or re.fullmatch(
        r"[A-Z][A-Z0-9]{2,3}", enum
    )
    return f"{enum}_Codes" if is_taken else enum


class SegmentViews:
    """Builds the views of one release's segments and composites."""

    def __init__(self, release: Release, names_codes: bool = False) -> None:
        """With `names_codes`, the annotation of a coded field names its list."""
        self._release = release
        self._names_codes = names_codes
        self._code_classes = names.code_list_classes(release)

    def composite(self, composite: Composite) -> CodecView:
        """Returns a composite's view. It has nothing to read with: its segments do that."""
        members = composite.components
        fields = names.composite_fields(composite)
        cls = self._class(composite, "Composite", fields)
        written = [_write_element(m, f"c.{name}") for m, name in zip(members, fields)]
        support = {"dataclass", "Irregular", "Layout", *_writers_called(written)}
        support |= {"COMPONENT", "Composite", "Value"}
        return CodecView(
            *self._imports(cls, members, support, {}),
            cls,
            composite.id.lower(),
            written,
            read=[],
            ends_filled=members[-1].required,
            may_be_empty=not any(m.required for m in members),
        )

    def segment(self, segment: Segment) -> CodecView:
        members = segment.elements
        fields = names.segment_fields(self._release, segment)
        cls = self._class(segment, self._base(segment, fields), fields)
        written = [literal(segment.id)]
        written += [_write_element(m, f"s.{name}") for m, name in zip(members, fields)]
        groups = count()
        values = [self._read_element(member, groups) for member in members]
        support = {"dataclass", "Irregular", "Layout", *_writers_called(written)}
        support |= {"ELEMENT", "Codec", "Cursor", cls.base}
        support |= {"set_first_component"} if cls.properties else set()
        support |= {"Value" if isinstance(m, Element) else "Part" for m in members}
        composites = {
            f"..composites.{module_of(m.id)}": {m.id, f"write_{m.id.lower()}"}
            for m in members
            if isinstance(m, CompositeUse)
        }
        return CodecView(
            *self._imports(cls, members, support, composites),
            cls,
            segment.id.lower(),
            written,
            read=_arguments(members, fields, values),
            ends_filled=not members or members[-1].required,
            may_be_empty=False,
        )

    def _imports(
        self,
        cls: ClassView,
        members: Sequence[_DataElement],
        support: set[str],
        relative: dict[str, set[str]],
    ) -> tuple[Imports, list[CodeImport]]:
        """Returns a module's imports, and those that only type checkers follow."""
        code_imports = []
        for id in sorted({m.id for m in members if self._enum_name(m)}):
            own, values = self._code_classes[id], _values_name(id)
            local = _local_name(own)
            imported = {own if own == local else f"{own} as {local}", values}
            statement = checking_import(f"..codes.{module_of(id)}", imported)
            code_imports.append(CodeImport(statement, f"{local} = {values}"))
        standard = standard_imports([cls])
        standard["typing"] = {"TYPE_CHECKING"} if code_imports else set()
        return imports(standard, support, relative), code_imports

    def _enum_name(self, member: _DataElement) -> str | None:
        """Returns the name by which a field's annotation names its code list, if it does."""
        is_text = isinstance(member, Element) and not member.is_decimal
        if self._names_codes and is_text and member.id in self._code_classes:
            return _local_name(self._code_classes[member.id])
        return None

    def _base(self, segment: Segment, fields: list[str]) -> str:
        """Returns the name of a segment's base class, which adds date or number methods if it can."""
        members = segment.elements
        composites = [
            [value.id for value in self._release.values_of(m)]
            for m in members
            if isinstance(m, CompositeUse)
        ]
        is_one_composite = len(members) == len(composites) == 1 == members[0].max
        if is_one_composite and composites[0] == ["2005", "2380", "2379"]:
            return "DateSegment"
        has_number = any(NUMBER_OF.get(segment.id) in ids for ids in composites)
        if "as_decimal" in fields or not has_number:
            return "Segment"
        is_quantity = is_one_composite and composites[0] == ["6063", "6060", "6411"]
        return "QuantitySegment" if is_quantity else "NumberSegment"

    def _read_element(self, member: _DataElement, groups: Iterator[int]) -> str:
        """Returns the expression that reads a field from `v`, the groups of the segment's pattern.

        The pattern has one group for each value, and `groups` counts them through the
        segment.
        """
        values = self._release.values_of(member)
        texts = [f"v[{next(groups)}]" for _ in values]
        converted = [
            _read_value(
                value, text, may_be_absent=not (value.required or value is member)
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
        # One mandatory value is enough to tell whether the element is there.
        mandatory = [text for value, text in zip(values, texts) if value.required]
        return conditional(item, " or ".join(mandatory[:1] or texts), absent)

    def _class(
        self, definition: Segment | Composite, base: str, fields: list[str]
    ) -> ClassView:
        members = members_of(definition)
        views = list(map(self._field, members, fields, _keyword_only(members)))
        for index, view in enumerate(views):
            # A field keeps its name even if that hides an attribute of the base class.
            if isinstance(definition, Segment) and view.name in _SEGMENT_ATTRIBUTES:
                ignored = f"{view.declaration}  # type: ignore"
                views[index] = replace(view, declaration=ignored)
        text = docstring(f"{definition.id} {definition.name}.", definition.description)
        head = [literal(definition.id), literal(definition.name)]
        properties = [
            self._property(member, name)
            for member, name in zip(members, fields)
            if isinstance(member, CompositeUse) and member.former_name
        ]
        return ClassView(
            definition.id, base, _OPTIONS, text, views, head, properties=properties
        )

    def _property(self, use: CompositeUse, field: str) -> PropertyView:
        """Returns the property that keeps the name of an element which a composite took in."""
        composite = self._release.composites[use.id]
        first = composite.components[0]
        value = f"self.{field}.{names.composite_fields(composite)[0]}"
        if not use.required:
            value = f"{value} if self.{field} else None"
        annotation = "Decimal" if first.is_decimal else "str"
        if not (use.required and first.required):
            annotation += " | None"
        text = f"{first.id} {first.name}, which is the first component of `{field}` in this release."
        return PropertyView(
            use.former_name,
            annotation,
            docstring(text, indent=8),
            value,
            literal(field),
        )

    def _field(self, member: _DataElement, name: str, keyword_only: bool) -> FieldView:
        summary = f"{member.id} {self._release.name_of(member)}. {usage(member.required, member.max)}"
        if isinstance(member, CompositeUse):
            type_name = member.id
            layout = part(member.id, member.required, member.max)
            composite = self._release.composites[member.id]
            text = docstring(f"{summary}.", member.description or composite.description)
        else:
            type_name = "Decimal" if is_decimal(member) else "str"
            arguments = member.id, status(member.required), member.format, member.name
            maximum = f", {member.max}" if member.max > 1 else ""
            kept = (
                f", type_from={literal(member.type_from)}" if member.type_from else ""
            )
            layout = f"Value({', '.join(map(literal, arguments))}{maximum}{kept})"
            if enum := self._enum_name(member):
                # Some editors offer an enum's members, and others only a Literal's values.
                type_name = f"{enum} | {_values_name(member.id)} | str"
            code_class = self._code_classes.get(member.id)
            codes = f" Codes: `{code_class}`." if code_class else ""
            if member.type_from:
                codes += f" It is a {type_name}, as in {member.type_from}."
            text = docstring(f"{summary}, {member.format}.{codes}", member.description)
        declared = declaration(type_name, member.required, member.max, keyword_only)
        return FieldView(name, declared, text, layout)
