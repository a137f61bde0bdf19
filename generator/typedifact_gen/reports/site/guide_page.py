"""Builds the view of a guide's message for the page that goes to a partner."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from ...guides.checked import CheckedMessage, GuideField
from ...guides.tree import GuideLine, LiteralSlot, TotalSlot, all_lines
from ...model.examples import Example
from ...model.nodes import Group, label
from .guide_elements import CodeRow, ElementRow, LineElements, beyond, status_in_words

_MAX_SUMMARY = 80
_REFERENCE = "0062", "Message reference number", "Required", "an..14"
_TRAILER_ROWS = (
    ElementRow(
        "1",
        "0074",
        "Number of segments in the message",
        "Required",
        "n..6",
        notes=["UNH and UNT count too"],
    ),
    ElementRow("2", *_REFERENCE, notes=["The same as in UNH"]),
)


@dataclass(frozen=True)
class SegmentSection:
    """Describes one segment of the message. `number` counts them from the header."""

    number: int
    label: str
    """The tag, with its qualifier if that is fixed: `DTM+137`."""
    name: str
    elements: Sequence[ElementRow]
    example: str
    purpose: str = ""
    """The name of the qualifier."""
    description: str = ""
    status: str = "Required"
    repeats: str = "once"
    depth: int = 0
    group: str = ""
    """The segment group that it opens."""
    place: str = ""
    """Says which group it opens, and within which it stands."""
    keys: Sequence[str] = ()
    """The tag, alone and with each qualifier that is allowed."""
    fields: Sequence[str] = ()
    """The names that the guide file gives to it and to its values."""

    @property
    def summary(self) -> str:
        """The first sentence of the description, if it is short enough for the overview."""
        first = self.description.partition(". ")[0].removesuffix(".")
        return first if len(first) <= _MAX_SUMMARY else ""


@dataclass(frozen=True)
class MessagePage:
    name: str
    title: str
    identifiers: Sequence[str]
    is_open: bool
    description: str
    sections: Sequence[SegmentSection]
    examples: Sequence[Example]
    is_interactive: bool


def message_page(checked: CheckedMessage, examples: Sequence[Example]) -> MessagePage:
    """Returns the view of a message. Its segments' examples are from the first example."""
    message = checked.message
    table = checked.tables[0].table
    title = f"{table.id} {table.name}"
    return MessagePage(
        message.name,
        title,
        message.identifiers,
        message.is_open,
        beyond(f"{message.name} {title}", message.description),
        _Sections(checked, examples[0] if examples else None).all(),
        examples,
        table.interactive,
    )


class _Sections:
    """Builds the section of each line of a message, and those of UNH and UNT."""

    def __init__(self, checked: CheckedMessage, example: Example | None) -> None:
        self._checked = checked
        self._first = checked.tables[0]
        self._lines = list(all_lines(checked.message.lines))
        self._example = example
        tags = [line.tag for line in self._lines]
        self._lacks_header = not self._first.table.interactive and "UNH" not in tags
        start = 2 if self._lacks_header else 1
        self._numbers = {line: n for n, line in enumerate(self._lines, start)}
        by_line = example.by_line if example else {}
        self._texts = {self._lines[n]: text for n, text in by_line.items()}

    def all(self) -> list[SegmentSection]:
        checked = self._checked
        sections = list(self._sections(checked.message.lines, (), checked.fields))
        if self._first.table.interactive:
            return sections
        texts = self._example.segments if self._example else ("",)
        if self._lacks_header:
            sections.insert(0, SegmentSection(1, "UNH", "Message header", (), texts[0]))
        header = sections[0]
        rows = [*self._header_rows(), *header.elements]
        number = len(sections) + 1
        return [
            replace(header, elements=rows),
            *sections[1:],
            SegmentSection(number, "UNT", "Message trailer", _TRAILER_ROWS, texts[-1]),
        ]

    def _header_rows(self) -> list[ElementRow]:
        """Returns the two elements that every UNH has."""
        codes = [CodeRow(own, "") for own in self._checked.message.identifiers]
        return [
            ElementRow("1", *_REFERENCE, notes=["The sender chooses it"]),
            ElementRow("2", "S009", "Message identifier", "Required", codes=codes),
        ]

    def _sections(
        self,
        lines: Sequence[GuideLine],
        parents: tuple[GuideLine, ...],
        fields: Sequence[GuideField],
    ) -> Iterator[SegmentSection]:
        """Yields the sections of some lines. `fields` are those of the class around them."""
        for line in lines:
            has_class = line.class_name not in ("", "bool")
            own = self._checked.own_fields[line] if has_class else fields
            totals = partial(self._total_in_words, own)
            qualifier, purpose = self._qualifier(line)
            label = f"{line.tag}+{qualifier}" if qualifier else line.tag
            name = self._first.segment(line.tag).name
            rows = list(LineElements(self._checked.tables, line, totals).rows())
            first = [c for r in rows if r.position in ("1", "1.1") for c in r.codes]
            yield SegmentSection(
                self._numbers[line],
                label,
                name,
                rows,
                self._texts.get(line, ""),
                beyond(name, purpose),
                beyond(f"{label} {name} {purpose}", line.description),
                status_in_words(line.min_occurs > 0),
                self._repeats(line),
                len(parents),
                self._group(line),
                self._place(line, parents),
                [line.tag, *(f"{line.tag}+{code.value}" for code in first)],
                [line.field, line.class_name, *(hole.name for hole in line.holes)],
            )
            yield from self._sections(line.children, (*parents, line), own)

    def _qualifier(self, line: GuideLine) -> tuple[str, str]:
        """Returns the code at a line's first position and its name, if only one is allowed."""
        slot = next((slot for slot in line.slots if slot.at == (1, 1)), None)
        codes = slot.codes.get("", ()) if isinstance(slot, LiteralSlot) else ()
        if len(codes) != 1:
            return "", ""
        element = self._first.element_at(line.tag, (1, 1))
        return codes[0], self._first.code_name(element, codes[0])

    def _repeats(self, line: GuideLine) -> str:
        """Says how often a line occurs. An open end is the least maximum of the tables."""
        rows = (placed.rows[line] for placed in self._checked.tables)
        most = line.max_occurs or min(siblings[n].max for siblings, n in rows)
        if most == 1:
            return "once"
        if line.min_occurs == most:
            return f"{most} times"
        least = f"{line.min_occurs} to" if line.min_occurs > 1 else "up to"
        return f"{least} {most} times"

    def _group(self, line: GuideLine) -> str:
        """Returns the group that a line opens, with each release if they number it differently."""
        rows = {p.release.name: p.rows[line] for p in self._checked.tables}
        entries = {release: siblings[n] for release, (siblings, n) in rows.items()}
        groups = {r: label(e) for r, e in entries.items() if isinstance(e, Group)}
        if len(groups) == len(entries) and len(set(groups.values())) == 1:
            return groups[self._first.release.name]
        return ", ".join(f"{group} in {release}" for release, group in groups.items())

    def _place(self, line: GuideLine, parents: tuple[GuideLine, ...]) -> str:
        sentences = []
        if parents:
            sentences.append(f"In the group of {self._mention(parents[-1])}.")
        if line.children:
            *_, last = all_lines(line.children)
            sentences.append(
                f"It opens a group that ends with no. {self._numbers[last]}; status and repeats are those of the group."
            )
        return " ".join(sentences)

    def _mention(self, line: GuideLine) -> str:
        return f"{line.tag} (no. {self._numbers[line]})"

    def _total_in_words(self, fields: Sequence[GuideField], total: TotalSlot) -> str:
        """Names the segments or the values that a total's path leads to."""
        for name in total.path.split("."):
            field = next(field for field in fields if field.name == name)
            while field.inner:
                field = field.inner
            fields = () if field.hole else self._checked.own_fields[field.line]
        segment = self._mention(field.line)
        if field.hole is None:
            return f"The number of segments {segment}"
        what = "number" if total.function == "count" else "sum"
        element = self._first.element(field.line, field.hole)
        return f"The {what} of the values of {element.id} in {segment}"
