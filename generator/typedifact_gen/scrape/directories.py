"""Reads the UN's directories of segments and composites.

It also splits any directory into its entries, which `code_lists` needs too.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import takewhile

from ..model.errors import not_understood, spec_error
from ..model.nodes import Composite, CompositeUse, Element, Origin, Segment
from .text import Document, prose

FORMAT = r"(?:an|a|n)(?:\.\.)?[1-9][0-9]{0,4}"
"""Matches the format of a simple data element, such as `an..35` or `n6`."""

# The UN marks changes since the last release in the margin; `-` is a deletion.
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
_EXPECTED_ROW = "an element with its name, M or C, and its format"


@dataclass(frozen=True)
class DirectoryEntry:
    """Holds the lines of one segment, composite or element, between two lines of dashes."""

    id: str
    name: str
    deleted: bool
    origin: Origin
    lines: list[tuple[int, str]]
    """What follows the title, with each line's index in the document."""

    @property
    def description(self) -> str:
        """The text of the entry's `Function:` or `Desc:` field."""
        text: list[str] = []
        for _, line in self.lines:
            field = _FIELD.match(line)
            if text and (field or not line or _ROW.match(line)):
                break
            if text or (field and field[1] in ("Function", "Desc")):
                text.append(field[2] if field else line)
        return prose(text)


def _titles(document: Document) -> Iterator[tuple[int, int, re.Match[str]]]:
    """Yields for each entry the index of its title, that of its first field, and the title.

    Entries are found by their `Function:` or `Desc:` line, since the dashes can be missing.
    """
    lines = document.lines
    for index, line in enumerate(lines):
        field = ("Desc:" in line or "Function:" in line) and _FIELD.match(line)
        if not field or field[1] not in ("Desc", "Function"):
            continue
        above = [n for n in range(index - 1, max(index - 12, -1), -1) if lines[n]]
        for start in above[:3]:
            if title := _TITLE.match(lines[start]):
                yield start, index, title
                break
        else:
            cause = "no title with a tag or number stands above this line"
            raise spec_error(document.origin(index), cause)


def directory_entries(document: Document) -> Iterator[DirectoryEntry]:
    """Yields the entries of a directory of segments, composites or data elements."""
    lines = document.lines
    titles = list(_titles(document))
    ends = [start for start, _, _ in titles[1:]] + [len(lines)]
    for (start, body, title), end in zip(titles, ends, strict=False):
        name = prose([title["name"], *lines[start + 1 : body]])
        rules = (n for n in range(body, end) if "-----" in lines[n])
        rule = next((n for n in rules if _RULE.match(lines[n])), end)
        for index in range(rule, end):
            if _ROW.match(lines[index]) or "Repr:" in lines[index]:
                cause = (
                    "this line belongs to an entry that has no 'Function:' or 'Desc:'"
                )
                raise spec_error(document.origin(index), cause)
        yield DirectoryEntry(
            title["id"],
            re.sub(r" ?\[[BIC]\]", "", name),  # batch, interactive or common
            "-" in title["markers"],
            document.origin(start),
            list(enumerate(lines[body:rule], body)),
        )


@dataclass(frozen=True)
class _ElementRow:
    """Holds one row of a segment's or a composite's entry."""

    element: Element
    """What the row states. For a composite, this is an element without a format."""
    top_level: bool
    """Whether it is a data element of the segment, rather than a component."""
    deleted: bool


def _rows(document: Document, entry: DirectoryEntry) -> Iterator[_ElementRow]:
    """Yields the rows of an entry, passing over its description and its notes."""
    lines = entry.lines
    numbered = any((m := _ROW.match(line)) and m["position"] for _, line in lines)
    in_prose = False
    index = 0
    while index < len(lines):
        number, line = lines[index]
        index += 1
        row = _ROW.match(line)
        if row is None or (in_prose and not row["position"] and not _TAIL.search(line)):
            in_prose = in_prose or bool(_FIELD.match(line))
            if line and not in_prose:
                raise not_understood(document.origin(number), line, _EXPECTED_ROW)
            continue
        in_prose = False
        wrapped = list(takewhile(_continues_row, (text for _, text in lines[index:])))
        index += len(wrapped)
        element = _element(row, wrapped, document.origin(number))
        # Without positions, as in 93A, only a component's name is in lower case.
        top_level = bool(row["position"]) if numbered else element.name.isupper()
        yield _ElementRow(element, top_level, "-" in row["markers"])


def _continues_row(line: str) -> bool:
    return bool(line) and not _ROW.match(line) and not _FIELD.match(line)


def _element(row: re.Match[str], wrapped: list[str], origin: Origin) -> Element:
    """Returns the element that a row states, together with the lines that it wraps onto."""
    parts = [row["rest"], *wrapped]
    is_simple = row["id"][0].isdigit()
    tails = [
        (index, tail)
        for index, part in enumerate(parts)
        if (tail := _TAIL.search(part)) and bool(tail["format"]) == is_simple
    ]
    if len(tails) != 1:
        raise not_understood(origin, row.string, _EXPECTED_ROW)
    index, tail = tails[0]
    parts[index] = parts[index][: tail.start()]
    required = tail["status"] == "M"
    maximum = int(tail["max"] or 1)
    format = tail["format"] or ""
    return Element(row["id"], prose(parts), required, maximum, format, origin=origin)


def _sentence_case(name: str) -> str:
    """Lowers a name that is all in capitals, but for its first letter."""
    return name.capitalize() if name.isupper() else name


def read_segments(document: Document) -> Iterator[Segment | Composite]:
    """Yields each segment, after the composites that its entry spells out."""
    entries = (entry for entry in directory_entries(document) if not entry.deleted)
    found = [(entry, list(_rows(document, entry))) for entry in entries]
    # The composites of interactive EDI are numbered from E001, the others from C001.
    interactive = any(row.element.id[0] == "E" for _, rows in found for row in rows)
    for entry, rows in found:
        elements: list[Element | CompositeUse] = []
        for e, components in _with_components(rows):
            name = _sentence_case(e.name)
            if e.format:
                elements.append(replace(e, name=name))
            elif components:
                yield Composite(e.id, name, tuple(components), origin=e.origin)
                elements.append(CompositeUse(e.id, e.required, e.max, origin=e.origin))
            else:
                raise spec_error(e.origin, f"the composite {e.id} has no components")
        if not elements:
            raise spec_error(entry.origin, f"the segment {entry.id} has no elements")
        yield Segment(
            entry.id,
            _sentence_case(entry.name),
            tuple(elements),
            interactive,
            origin=entry.origin,
            description=entry.description,
        )


def _with_components(rows: list[_ElementRow]) -> list[tuple[Element, list[Element]]]:
    """Pairs each data element of a segment with the components below it, less deleted rows."""
    members: list[tuple[_ElementRow, list[Element]]] = []
    for row in rows:
        if row.top_level:
            members.append((row, []))
        elif row.deleted:
            continue
        elif members and not members[-1][0].element.format and row.element.format:
            members[-1][1].append(row.element)
        else:
            cause = f"{row.element.id} has no position, and follows no composite"
            raise spec_error(row.element.origin, cause)
    return [(row.element, components) for row, components in members if not row.deleted]


def read_composites(document: Document) -> Iterator[Composite]:
    """Yields the composites of a composite directory, without the deleted ones."""
    for entry in directory_entries(document):
        if entry.deleted:
            continue
        components = tuple(r.element for r in _rows(document, entry) if not r.deleted)
        if not components or not all(component.format for component in components):
            cause = f"the composite {entry.id} must have simple elements as components"
            raise spec_error(entry.origin, cause)
        yield Composite(
            entry.id,
            _sentence_case(entry.name),
            components,
            origin=entry.origin,
            description=entry.description,
        )
