"""Reads a message from an HTML table that was flattened to cells, each ending in a bar.

Nothing is indented or drawn, so the nesting shows only in each group's list of members.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, repeat

from ..model.errors import SpecError, UntitledError, not_understood, spec_error
from ..model.nodes import (
    Entry,
    Group,
    Message,
    Origin,
    SegmentUse,
    entries,
    label,
    status,
)
from ..model.releases import identifier
from .nesting import MEMBER_LIST, TableBuilder, ambiguous, member_labels
from .text import Document, prose

FIRST_ROW = re.compile(r"(?<![0-9])0?0010 *+\|[|\s+*#X]{0,200}U[NI]H *\|")
_POSITION = re.compile(r"[0-9]{4,5}")
_LABEL = re.compile(r"SG[0-9]{1,4}|[A-Z]{3}")
_TYPE = re.compile(r"0065 +([A-Z]{6})(?:\s+0052 +([A-Z])\s+0054 +([0-9]{2}[A-Z]))?")
_NAME = re.compile(r"code for the (.{3,80}?) is [A-Z]{6}")


@dataclass(frozen=True)
class _CellRow:
    """Holds one row of the table. For a group, `members` are the labels that it announces."""

    position: str
    entry: Entry
    members: list[str]


@dataclass(frozen=True)
class CutOff:
    """Holds the first rows of a table that stops early. Another source must have it whole."""

    id: str
    rows: list[_CellRow]
    position: str
    """The position in which, or after which, the text ends."""
    origin: Origin

    def refusal(self, release: str) -> SpecError:
        """Returns the error for when no other source has the whole table."""
        defined = {label(row.entry) for row in self.rows}
        members = [member for row in self.rows for member in row.members]
        announced = ", ".join(m for m in members if m[2].isdigit() and m not in defined)
        never = (
            announced and f" It announces groups that it never defines: {announced}."
        )
        return spec_error(
            self.origin,
            f"{self.id} is cut off at position {self.position}, after {len(self.rows)} whole rows.{never} "
            f"Give it together with a source that has the whole {release} table, such as {release.lower()}.zip",
        )

    def complete(self, whole: Message) -> Message:
        """Returns the whole table with this document's descriptions, if every row here agrees."""
        table = list(entries(whole.structure))
        # Rows beyond the end of the whole table are compared with its trailer.
        for row, entry in zip(self.rows, chain(table, repeat(table[-1]))):
            children = entry.children if isinstance(entry, Group) else ()
            here = _summary(row.entry, row.members)
            there = _summary(entry, list(map(label, children)))
            if here != there:
                raise spec_error(
                    row.entry.origin,
                    f"position {row.position} has {here}, but {entry.origin} has {there}; the cut-off table cannot be completed from it",
                )
        own = iter(self.rows)

        def merged(entry: Entry) -> Entry:
            if row := next(own, None):
                text = row.entry.description or entry.description
                entry = replace(entry, origin=row.entry.origin, description=text)
            if isinstance(entry, Group):
                return replace(entry, children=tuple(map(merged, entry.children)))
            return entry

        return replace(whole, structure=tuple(map(merged, whole.structure)))


def _summary(entry: Entry, members: list[str]) -> str:
    """Returns a row as text, such as `SG1 C 9 RFF-DTM`, to compare and to quote."""
    return f"{label(entry)} {status(entry.required)} {entry.max} {'-'.join(members)}".strip()


def read_message(
    document: Document, release: str | None
) -> tuple[str | None, Message | CutOff]:
    """Returns the release and the message, or its first rows if the text stops early."""
    stated = _TYPE.search(document.text)
    if stated is None:
        raise UntitledError(
            document.file, "the UNH row does not give the message type (0065)"
        )
    release = stated[2] + stated[3] if stated[2] else release
    rows: list[_CellRow] = []
    records = list(_records(document))
    for number, (origin, cells) in enumerate(records, 1):
        row = _row(origin, cells)
        # The text stops before the trailer. Its last row counts only if a bar closes it,
        # since the maximum may have lost digits.
        if number == len(records) and (
            row is None or label(row.entry) not in ("UNT", "UIT")
        ):
            rows += [row] if row and document.text.rstrip().endswith("|") else []
            return release, CutOff(stated[1], rows, cells[0], origin)
        if row is None:
            expected = "a position, a tag, a name, M or C, and a maximum"
            raise not_understood(origin, " | ".join(cells), expected)
        if int(row.position) != 10 * number:
            raise ambiguous(
                origin, f"position {row.position} stands where {10 * number:04} should"
            )
        rows.append(row)
        if label(row.entry) in ("UNT", "UIT"):
            break
    name = _NAME.search(prose([document.text[:3000]]))
    first = Origin(document.file, 1)
    message_type = stated[1]
    return release, Message(
        message_type,
        identifier(message_type, release) if release else "",
        name[1] if name else message_type,
        _nest(rows, first),
        origin=first,
    )


def _records(document: Document) -> Iterator[tuple[Origin, list[str]]]:
    """Yields the place and the filled cells of each row.

    A row starts at a position. A number after M or C looks the same, but is a maximum.
    """
    first = FIRST_ROW.search(document.text)
    start = first.start() if first else 0
    line = document.text.count("\n", 0, start)
    origin = document.origin(line)
    cells: list[str] = []
    for raw in document.text[start:].split("|"):
        cell = prose([raw])
        if _POSITION.fullmatch(cell) and cells and cells[-1] not in ("M", "C"):
            yield origin, cells
            origin = document.origin(line + raw[: raw.index(cell)].count("\n"))
            cells = []
        cells += [cell] if cell else []
        line += raw.count("\n")
    yield origin, cells


def _row(origin: Origin, cells: list[str]) -> _CellRow | None:
    """Returns the row that some cells state, or None if they are not a whole row.

    The cells are the position, any change markers, the label, a segment's name or a
    group's members, any description, the status and the maximum.
    """
    position, *rest = cells
    while rest and re.fullmatch(r"[+*#X]+", rest[0]):
        del rest[0]
    end = next((n for n, cell in enumerate(rest[:5]) if cell in ("M", "C")), 0)
    digits = "".join(rest[end + 1 : end + 2])
    if end < 2 or not (
        _LABEL.fullmatch(rest[0]) and re.fullmatch(r"[0-9]{1,9}", digits)
    ):
        return None
    name = rest[0]
    if len(rest) > end + 2 and name not in ("UNT", "UIT"):
        return None
    required = rest[end] == "M"
    maximum = int(digits)
    text = " ".join(rest[2:end])
    if name in ("UNH", "UIH"):
        text = re.split(r"(?:^| )(?:Note: |Data element 0065)", text)[0]
    if name[2].isalpha():
        use = SegmentUse(name, required, maximum, origin=origin, description=text)
        return _CellRow(position, use, [])
    if not re.fullmatch(MEMBER_LIST, rest[1]):
        return None
    group = Group(int(name[2:]), required, maximum, (), origin=origin, description=text)
    return _CellRow(position, group, member_labels(rest[1]))


def _nest(rows: list[_CellRow], origin: Origin) -> tuple[Entry, ...]:
    """Nests the rows: a group ends when all the members that it announced have come."""
    builder = TableBuilder()
    awaited: list[list[str]] = []  # for each open group, the members yet to come
    for row in rows:
        entry = row.entry
        while awaited and not awaited[-1]:
            awaited.pop()
            builder.close(entry.origin)
        if awaited and (member := awaited[-1].pop(0)) != label(entry):
            raise ambiguous(
                entry.origin,
                f"{label(entry)} stands where the members of {label(builder.open_groups[-1])} have {member}",
            )
        builder.add(entry)
        if isinstance(entry, Group):
            awaited.append(list(row.members))
    return builder.finish(origin)
