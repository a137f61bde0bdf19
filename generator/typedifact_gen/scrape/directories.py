"""The UN's directories of segments, composites and data elements."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..model.errors import not_understood, spec_error
from ..model.nodes import (
    Composite,
    CompositeUse,
    Element,
    ElementEntry,
    Origin,
    Segment,
)
from .text import Document, prose

FORMAT = r"(?:an|a|n)(?:\.\.)?[1-9][0-9]{0,4}"

_MARKERS = r"(?P<markers>(?: *+(?:[-+*#|]|X(?![A-Z0-9])))*+) *+"
_RULE = re.compile(r" *-{30,}$")
_TITLE = re.compile(
    rf"{_MARKERS}(?P<id>[A-Z]{{3}}|[CE][0-9]{{3}}|[0-9]{{4}}) ++(?P<name>\S.*)"
)
_FIELD = re.compile(
    r"[-+*#|X ]*+(Function|Desc|Repr|Notes?|Dependency [Nn]otes?) ?:(.*)"
)

# row := [position] markers id name status [repeats] [format]
# A wrapped name has the status on its first line up to 99A, and on its last since.
_ROW = re.compile(
    rf" {{0,3}}(?P<position>[0-9]{{3}}(?![0-9]))?{_MARKERS}(?P<id>[CES0-9][0-9]{{3}})(?P<gap> ++)(?P<rest>[A-Z].*)"
)
_TAIL = re.compile(
    rf"(?:^| )(?P<status>[MC])(?: ++(?P<max>[1-9][0-9]{{0,3}}))?(?: ++(?P<format>{FORMAT}))?$"
)


@dataclass(frozen=True)
class DirectoryEntry:
    """The lines between two rules."""

    id: str
    name: str
    deleted: bool
    origin: Origin
    lines: list[tuple[int, str]]
    """What follows the title, with each line's index in the document."""

    @property
    def description(self) -> str:
        text: list[str] = []
        for _, line in self.lines:
            field = _FIELD.match(line)
            if text and (field or not line or _ROW.match(line)):
                break
            if text or (field and field[1] in ("Function", "Desc")):
                text.append(field[2] if field else line)
        return prose(text)


def directory_entries(document: Document) -> Iterator[DirectoryEntry]:
    """Entries are found by their `Function:` or `Desc:` line, since a rule can be missing."""
    lines = document.lines
    starts: list[tuple[int, int, re.Match[str]]] = []
    for index, line in enumerate(lines):
        if (
            ("Desc:" in line or "Function:" in line)
            and (field := _FIELD.match(line))
            and field[1] in ("Desc", "Function")
        ):
            above = [n for n in range(index - 1, max(index - 12, -1), -1) if lines[n]][
                :3
            ]
            found = next(((n, m) for n in above if (m := _TITLE.match(lines[n]))), None)
            if found is None:
                raise spec_error(
                    document.origin(index),
                    "no title with a tag or number stands above this line",
                )
            starts.append((found[0], index, found[1]))
    for (start, body, title), end in zip(
        starts, [s[0] for s in starts[1:]] + [len(lines)], strict=False
    ):
        name = re.sub(
            r" ?\[[BIC]\]", "", prose([title["name"], *lines[start + 1 : body]])
        )
        rule = next(
            (
                n
                for n in range(body, end)
                if "-----" in lines[n] and _RULE.match(lines[n])
            ),
            end,
        )
        if stray := next(
            (
                n
                for n in range(rule, end)
                if _ROW.match(lines[n]) or "Repr:" in lines[n]
            ),
            None,
        ):
            raise spec_error(
                document.origin(stray),
                "this line belongs to an entry that has no 'Function:' or 'Desc:'",
            )
        yield DirectoryEntry(
            title["id"],
            name,
            "-" in title["markers"],
            document.origin(start),
            list(enumerate(lines[body:rule], body)),
        )


@dataclass(frozen=True)
class _Row:
    element: Element
    """For a composite, one without a format."""
    top_level: bool
    deleted: bool


def _rows(document: Document, entry: DirectoryEntry) -> Iterator[_Row]:
    lines, index = entry.lines, 0
    numbered = any(
        (match := _ROW.match(line)) and match["position"] for _, line in lines
    )
    in_prose = False
    while index < len(lines):
        number, line = lines[index]
        index += 1
        row = _ROW.match(line)
        if row is None or (in_prose and not row["position"] and not _TAIL.search(line)):
            in_prose = in_prose or bool(_FIELD.match(line))
            if line and not in_prose:
                raise not_understood(
                    document.origin(number),
                    line,
                    "an element with its name, M or C, and its format",
                )
            continue
        in_prose, pieces = False, [row["rest"]]
        while (
            index < len(lines)
            and (more := lines[index][1])
            and not _ROW.match(more)
            and not _FIELD.match(more)
        ):
            pieces.append(more)
            index += 1
        is_simple = row["id"][0].isdigit()
        tails = [
            (n, t)
            for n, piece in enumerate(pieces)
            if (t := _TAIL.search(piece)) and bool(t["format"]) == is_simple
        ]
        if len(tails) != 1:
            raise not_understood(
                document.origin(number),
                line,
                "an element with its name, M or C, and its format",
            )
        at, tail = tails[0]
        pieces[at] = pieces[at][: tail.start()]
        name = prose(pieces)
        element = Element(
            row["id"],
            name,
            tail["status"] == "M",
            int(tail["max"] or 1),
            tail["format"] or "",
            origin=document.origin(number),
        )
        # Without positions, as in 93A, only a component's name is in lower case.
        top_level = bool(row["position"]) if numbered else name.isupper()
        yield _Row(element, top_level, "-" in row["markers"])


def sentence_case(name: str) -> str:
    return name.capitalize() if name.isupper() else name


def read_segments(document: Document) -> Iterator[Segment | Composite]:
    """Each segment, after the composites that its text spells out."""
    found = [
        (entry, list(_rows(document, entry)))
        for entry in directory_entries(document)
        if not entry.deleted
    ]
    interactive = any(row.element.id[0] == "E" for _, rows in found for row in rows)
    for entry, rows in found:
        members: list[tuple[_Row, list[Element]]] = []
        for row in rows:
            if row.top_level:
                members.append((row, []))
            elif (
                not row.deleted
                and members
                and not members[-1][0].element.format
                and row.element.format
            ):
                members[-1][1].append(row.element)
            elif not row.deleted:
                raise spec_error(
                    row.element.origin,
                    f"{row.element.id} has no position, and follows no composite",
                )
        elements: list[Element | CompositeUse] = []
        for row, components in members:
            element = replace(row.element, name=sentence_case(row.element.name))
            if row.deleted:
                continue
            if element.format:
                elements.append(element)
            elif components:
                yield Composite(
                    element.id, element.name, tuple(components), origin=element.origin
                )
                elements.append(
                    CompositeUse(
                        element.id, element.required, element.max, origin=element.origin
                    )
                )
            else:
                raise spec_error(
                    element.origin, f"the composite {element.id} has no components"
                )
        if not elements:
            raise spec_error(entry.origin, f"the segment {entry.id} has no elements")
        yield Segment(
            entry.id,
            sentence_case(entry.name),
            tuple(elements),
            interactive,
            origin=entry.origin,
            description=entry.description,
        )


def read_composites(document: Document) -> Iterator[Composite]:
    for entry in directory_entries(document):
        if not entry.deleted:
            components = tuple(
                row.element for row in _rows(document, entry) if not row.deleted
            )
            if not components or not all(component.format for component in components):
                raise spec_error(
                    entry.origin,
                    f"the composite {entry.id} must have simple elements as components",
                )
            yield Composite(
                entry.id,
                sentence_case(entry.name),
                components,
                origin=entry.origin,
                description=entry.description,
            )


def element_entry(entry: DirectoryEntry) -> ElementEntry:
    return ElementEntry(
        entry.id, entry.name, origin=entry.origin, description=entry.description
    )
