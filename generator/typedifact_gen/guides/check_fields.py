"""Works out the fields that a guide's lines give, and their types."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from ..model.errors import GuideError, Mistakes, suggestion
from .checked import FieldType, GuideField, PlacedMessage
from .tree import (
    GuideLine,
    HoleSlot,
    TotalSlot,
    all_lines,
)

Fields = tuple[GuideField, ...]


def shape_of(
    line: GuideLine, fields: Fields
) -> Literal["flat", "class", "list", "flag"]:
    """Says where a line's fields go. `LineShape` in the runtime explains the four answers."""
    if line.class_name:
        return "flag" if line.class_name == "bool" else "class"
    return "list" if fields and line.max_occurs != 1 else "flat"


class FieldCollector:
    """Collects the fields of one message. Types follow the table of its first identifier.

    A message without a table has its mistake already, and is still checked for others.
    """

    def __init__(self, tables: Sequence[PlacedMessage], mistakes: Mistakes) -> None:
        self._first = tables[0] if tables else None
        self._mistakes = mistakes
        self._refused: set[GuideLine] = set()
        """The lines that give no fields, since they lack a class or have the wrong one."""
        self.own_fields: dict[GuideLine, Fields] = {}

    def scope(self, lines: Sequence[GuideLine], opener: GuideLine | None) -> Fields:
        """Returns the fields of one class: those of its own line, and of the lines in it."""
        own = [opener] if opener else []
        holes = [field for line in own for field in self._holes(line, False)]
        fields = (*holes, *self._lines(lines, False))
        seen: dict[str, GuideField] = {}
        for field in fields:
            if (first := seen.setdefault(field.name, field)) is not field:
                cause = f"the name {field.name} is used twice in one class; first at line {first.line.origin.line}"
                self._mistakes.add(field_error(field, cause))
        for line in [*own, *_in_same_class(lines)]:
            for total in (slot for slot in line.slots if isinstance(slot, TotalSlot)):
                if why := self._path_fault(total, fields, own or lines):
                    self._mistakes.add(line.mistake(why, total.column))
        return fields

    def _holes(self, line: GuideLine, is_optional: bool) -> Iterator[GuideField]:
        for hole in line.holes:
            is_bracketed = hole.element in line.optional_elements
            optional = is_optional or hole.optional or is_bracketed
            if hole.type == "lines":
                type = FieldType("list", item=FieldType("str"))
                yield GuideField(hole.name, type, line, hole, optional)
            elif hole.code_list:
                listed = self._first and self._first.code_lists.get(hole.code_list)
                type = FieldType("codes", optional, class_name=hole.code_list)
                type = FieldType("str", optional) if listed and listed.is_open else type
                yield GuideField(hole.name, type, line, hole)
            else:
                type = FieldType(self._base(line, hole), optional, hole.codes)
                yield GuideField(hole.name, type, line, hole)

    def _base(self, line: GuideLine, hole: HoleSlot) -> str:
        """Returns the base of a hole's type, as `FieldType` names it."""
        if hole.type in ("", "format"):
            element = self._first and self._first.element_at(line.tag, hole.at)
            # A hole without an element has its mistake, and a number causes no other.
            format = hole.format or (element.format if element else "n..")
            return "decimal" if format.startswith("n..") else "str"
        return "codes" if hole.type == "codes" else hole.kind().python_type

    def _lines(
        self, lines: Sequence[GuideLine], is_optional: bool
    ) -> Iterator[GuideField]:
        for line in lines:
            try:
                yield from self._line(line, is_optional or line.min_occurs == 0)
            except GuideError as error:
                self._refused.add(line)
                self._mistakes.add(error)

    def _line(self, line: GuideLine, is_optional: bool) -> Fields:
        """Returns what a line adds to the enclosing class. `is_optional` counts its parents too."""
        if line.class_name not in ("", "bool"):
            self.own_fields[line] = self.scope(line.children, line)
            type = FieldType("class", is_optional, class_name=line.class_name)
            if line.max_occurs != 1:
                type = FieldType("list", item=replace(type, optional=False))
            return (GuideField(line.field, type, line, None, is_optional),)
        inside = is_optional and line.max_occurs == 1
        fields = (*self._holes(line, inside), *self._lines(line.children, inside))
        self.own_fields[line] = fields
        if line.class_name:
            if fields or (line.min_occurs, line.max_occurs) != (0, 1):
                cause = "bool is for a line with no fields and the range 0..1"
                raise line.mistake(cause, line.field_column)
            return (GuideField(line.field, FieldType("bool"), line, None),)
        if shape_of(line, fields) == "flat":
            return fields
        slots = [
            slot for x in (line, *_in_same_class(line.children)) for slot in x.slots
        ]
        if len(fields) > 1 or any(isinstance(slot, TotalSlot) for slot in slots):
            several = f"several fields ({', '.join(field.name for field in fields)})"
            what = several if len(fields) > 1 else "a total in it"
            cause = f"this line repeats and has {what}, so it needs `field: Class`"
            raise line.mistake(cause, line.field_column)
        (only,) = fields
        type = FieldType("list", item=only.type)
        return (GuideField(only.name, type, line, None, is_optional, only),)

    def _path_fault(
        self, total: TotalSlot, fields: Fields, lines: Sequence[GuideLine]
    ) -> str | None:
        """Says why a total's path leads nowhere, or a sum's to no number; None if it is sound.

        The path starts at `fields`, which come from `lines`.
        """
        for name in total.path.split("."):
            field = next((field for field in fields if field.name == name), None)
            if field is None:
                cause = f"there is no field {name} here{suggestion(name, [field.name for field in fields])}"
                return None if self._may_be_lost(name, lines) else cause
            lines = [field.line]
            while field.inner:
                field = field.inner
            fields = self.own_fields[field.line] if field.hole is None else ()
        is_number = field is not None and field.type.base in ("decimal", "int")
        if total.function == "sum" and not is_number:
            return (
                f"{total.path} is no number, so it has no sum; give it the type decimal"
            )
        return None

    def _may_be_lost(self, name: str, lines: Sequence[GuideLine]) -> bool:
        """Says whether another mistake in some lines may be why they give no field of this name."""
        for line in all_lines(lines):
            if line in self._refused:
                return True
            if line.is_faulty:
                texts = (f"{x.text} {x.field}" for x in all_lines([line]))
                # A total only uses a name, so it cannot be what has lost it.
                named = re.sub(r"\{ *=[^}]*", "", " ".join(texts))
                if name.lower() in re.findall(r"\w+", named.lower()):
                    return True
        return False


def _in_same_class(lines: Sequence[GuideLine]) -> Iterator[GuideLine]:
    """Yields the lines, at any depth, that have no class between them and this level."""
    for line in lines:
        if line.class_name in ("", "bool"):
            yield from (line, *_in_same_class(line.children))


def field_error(field: GuideField, cause: str) -> GuideError:
    """Returns a mistake at the place where a field is named."""
    column = field.hole.column if field.hole else field.line.field_column
    return field.line.mistake(cause, column)
