"""Describes a guide in words, for `inspect`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from typedifact.tooling import counted

from ..guides.checked import CheckedGuide, CheckedMessage, PlacedMessage
from ..guides.tree import (
    SPANS,
    AnySlot,
    GuideLine,
    HoleSlot,
    IgnoredSlot,
    LiteralSlot,
    TotalSlot,
)
from ..model.nodes import Group, label


@dataclass(frozen=True)
class ValueOutline:
    """Describes one position of a line."""

    element: int
    component: int
    id: str
    name: str
    required: bool
    format: str
    field: str
    content: list[str]
    """What must stand there: a sentence, or a code to a line."""


@dataclass(frozen=True)
class LineOutline:
    """Describes one line. `line` is its number in the file, and `name` its segment's."""

    line: int
    depth: int
    text: str
    name: str
    description: str
    occurs: str
    field: str
    rows: dict[str, str]
    """Where it is in the table of each identifier."""
    values: list[ValueOutline]


@dataclass(frozen=True)
class MessageOutline:
    name: str
    identifiers: list[str]
    open: bool
    description: str
    lines: list[LineOutline]


def outline(guide: CheckedGuide) -> list[MessageOutline]:
    return [
        MessageOutline(
            checked.message.name,
            list(checked.message.identifiers),
            checked.message.is_open,
            checked.message.description,
            list(_lines(checked, checked.message.lines, 0)),
        )
        for checked in guide.messages
    ]


def _lines(
    checked: CheckedMessage, lines: Sequence[GuideLine], depth: int
) -> Iterator[LineOutline]:
    first = checked.tables[0]
    for line in lines:
        yield LineOutline(
            line.origin.line,
            depth,
            line.text,
            first.segment(line.tag).name,
            line.description,
            _occurs(line),
            f"{line.field}: {line.class_name}" if line.field else "",
            {placed.identifier: _row(placed, line) for placed in checked.tables},
            [_value(checked.tables, line, slot) for slot in line.slots],
        )
        yield from _lines(checked, line.children, depth + 1)


def _occurs(line: GuideLine) -> str:
    if line.max_occurs is None:
        return f"{line.min_occurs} or more" if line.min_occurs else "any number"
    if line.min_occurs == line.max_occurs:
        return "once" if line.max_occurs == 1 else f"{line.max_occurs} times"
    return (
        "optional"
        if line.max_occurs == 1
        else f"{line.min_occurs} to {line.max_occurs}"
    )


def _row(placed: PlacedMessage, line: GuideLine) -> str:
    siblings, index = placed.rows[line]
    return label(siblings[index]) if isinstance(siblings[index], Group) else line.tag


def _value(
    tables: Sequence[PlacedMessage],
    line: GuideLine,
    slot: AnySlot,
) -> ValueOutline:
    element = tables[0].element(line, slot)
    hole = slot if isinstance(slot, HoleSlot) else None
    formats = {
        placed.release.name: placed.element(line, slot).format for placed in tables
    }
    format = (
        element.format
        if len(set(formats.values())) == 1
        else ", ".join(f"{format} in {release}" for release, format in formats.items())
    )
    return ValueOutline(
        slot.element,
        slot.component,
        element.id,
        element.name,
        not (
            isinstance(slot, IgnoredSlot) or tables[0].pattern(line).may_lack(slot.at)
        ),
        hole.format if hole and hole.type == "format" else format,
        hole.name if hole else "",
        [*_content(tables, line, slot), *_condition(tables[0], line, slot)],
    )


def _content(
    tables: Sequence[PlacedMessage],
    line: GuideLine,
    slot: AnySlot,
) -> list[str]:
    """Says what must stand at a position: a sentence, or a code to a line."""

    def meaning(placed: PlacedMessage, code: str) -> str:
        name = placed.code_name(placed.element(line, slot), code)
        return f"{code} = {name}" if name else code

    if isinstance(slot, IgnoredSlot):
        return ["Any value; it is not read"]
    if isinstance(slot, TotalSlot):
        return [f"The {'number' if slot.function == 'count' else 'sum'} of {slot.path}"]
    if isinstance(slot, LiteralSlot):
        if "" in slot.codes:
            return [meaning(tables[0], code) for code in slot.codes[""]]
        return [
            f"{placed.release.name}: {meaning(placed, code)}"
            for placed in tables
            for code in placed.codes(slot) or ()
        ]
    if slot.code_list:
        return list(_listed(tables[0], line, slot))
    if slot.codes:
        return [meaning(tables[0], code) for code in slot.codes]
    return _type_in_words(tables, line, slot)


def _listed(placed: PlacedMessage, line: GuideLine, hole: HoleSlot) -> Iterator[str]:
    """Yields the codes of a hole's list. The UN's name stands in only for one that has none."""
    code_list = placed.code_lists[hole.code_list]
    if code_list.description:
        yield code_list.description
    for code in code_list.codes:
        name = code.name or placed.code_name(placed.element(line, hole), code.value)
        text = f"{code.value} = {name}" if name else code.value
        yield f"{text} ({code.description})" if code.description else text
    if code_list.is_open:
        yield "Other codes may be sent too"


def _type_in_words(
    tables: Sequence[PlacedMessage], line: GuideLine, hole: HoleSlot
) -> list[str]:
    if hole.type in SPANS:
        count = min(placed.span(line, hole) for placed in tables)
        how = ", split between words" * (hole.type == "words")
        return [f"Text, in up to {counted(count, 'component')}{how}"]
    format = f" in format {hole.format}" if hole.format else ""
    words = hole.kind().in_words
    return [words + format] if words else []


def _condition(placed: PlacedMessage, line: GuideLine, slot: AnySlot) -> list[str]:
    """Says so if a position in brackets is needed whenever its composite is sent."""
    if slot.element not in line.optional_elements or isinstance(slot, IgnoredSlot):
        return []
    composite = placed.segment(line.tag).elements[slot.element - 1].id
    is_needed = slot.at not in placed.pattern(line).may_be_empty
    return [f"Mandatory if {composite} is sent"] * is_needed


def as_lines(guide: CheckedGuide) -> Iterator[str]:
    """Yields the lines that `inspect` prints for a guide."""
    for own in guide.file.code_lists:
        yield f"guide {guide.file.name}: codes {own.name}{' open' * own.is_open}"
        yield from (f"  {code.value:<6} {code.name}".rstrip() for code in own.codes)
    for message in outline(guide):
        yield f"guide {guide.file.name}: {message.name} {' '.join(message.identifiers)}{' open' * message.open}"
        for line in message.lines:
            text = "  " * (line.depth + 1) + line.text
            rows = "/".join(dict.fromkeys(line.rows.values()))
            yield f"{text:<60} {line.occurs:<10} {rows:<10} line {line.line:<4} {line.field}".rstrip()
