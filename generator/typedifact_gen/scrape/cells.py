"""An HTML table flattened to cells that end in bars. Nesting shows only in member lists."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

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
from .nesting import MEMBER_LIST, Tree, ambiguous, members_of
from .text import Document, prose

FIRST_ROW = re.compile(r"(?<![0-9])0?0010 *+\|[|\s+*#X]{0,200}U[NI]H *\|")
_POSITION = re.compile(r"[0-9]{4,5}")
_LABEL = re.compile(r"SG[0-9]{1,4}|[A-Z]{3}")
_TYPE = re.compile(r"0065 +([A-Z]{6})(?:\s+0052 +([A-Z])\s+0054 +([0-9]{2}[A-Z]))?")
_NAME = re.compile(r"code for the (.{3,80}?) is [A-Z]{6}")


@dataclass(frozen=True)
class _Row:
    position: str
    entry: Entry
    members: list[str]


@dataclass(frozen=True)
class CutOff:
    """The first rows of a message. It is used only if another source has the whole table."""

    id: str
    rows: list[_Row]
    position: str
    """The position in which, or after which, the text ends."""
    origin: Origin

    def refusal(self, release: str) -> SpecError:
        defined = {label(row.entry) for row in self.rows}
        announced = [
            m
            for row in self.rows
            for m in row.members
            if m[2].isdigit() and m not in defined
        ]
        never = (
            f" It announces groups that it never defines: {', '.join(announced)}."
            if announced
            else ""
        )
        return spec_error(
            self.origin,
            f"{self.id} is cut off at position {self.position}, after {len(self.rows)} whole rows.{never} "
            f"Give it together with a source that has the whole {release} table, such as {release.lower()}.zip",
        )

    def complete(self, whole: Message) -> Message:
        """The whole table with this document's descriptions, if every row here agrees."""
        table = list(entries(whole.structure))
        for row, entry in zip(
            self.rows, [*table, *[table[-1]] * len(self.rows)], strict=False
        ):
            here = _facts(row.entry, row.members)
            there = _facts(
                entry,
                list(map(label, entry.children)) if isinstance(entry, Group) else [],
            )
            if here != there:
                raise spec_error(
                    row.entry.origin,
                    f"position {row.position} has {here}, but {entry.origin} has {there}; the cut-off table cannot be completed from it",
                )
        own = iter(self.rows)

        def merged(entry: Entry) -> Entry:
            if row := next(own, None):
                entry = replace(
                    entry,
                    origin=row.entry.origin,
                    description=row.entry.description or entry.description,
                )
            return (
                replace(entry, children=tuple(map(merged, entry.children)))
                if isinstance(entry, Group)
                else entry
            )

        return replace(whole, structure=tuple(map(merged, whole.structure)))


def _facts(entry: Entry, members: list[str]) -> str:
    return f"{label(entry)} {status(entry.required)} {entry.max} {'-'.join(members)}".strip()


def read_message(
    document: Document, release: str | None
) -> tuple[str | None, Message | CutOff]:
    identity = _TYPE.search(document.text)
    if identity is None:
        raise UntitledError(
            document.file, "the UNH row does not give the message type (0065)"
        )
    release = identity[2] + identity[3] if identity[2] else release
    rows: list[_Row] = []
    records = list(_records(document))
    for number, (origin, cells) in enumerate(records, 1):
        row = _row(origin, cells)
        # A maximum is whole only if something follows it.
        if number == len(records) and (
            row is None or label(row.entry) not in ("UNT", "UIT")
        ):
            rows += [row] if row and document.text.rstrip().endswith("|") else []
            return release, CutOff(identity[1], rows, cells[0], origin)
        if row is None:
            raise not_understood(
                origin,
                " | ".join(cells),
                "a position, a tag, a name, M or C, and a maximum",
            )
        if int(row.position) != 10 * number:
            raise ambiguous(
                origin, f"position {row.position} stands where {10 * number:04} should"
            )
        rows.append(row)
        if label(row.entry) in ("UNT", "UIT"):
            break
    name = _NAME.search(prose([document.text[:3000]]))
    first = Origin(document.file, 1)
    kind = identity[1]
    return release, Message(
        kind,
        identifier(kind, release) if release else "",
        name[1] if name else kind,
        _nest(rows, first),
        origin=first,
    )


def _records(document: Document) -> Iterator[tuple[Origin, list[str]]]:
    """The filled cells of each row. A number after M or C is a maximum, not a position."""
    first = FIRST_ROW.search(document.text)
    start = first.start() if first else 0
    line = document.text.count("\n", 0, start)
    origin, cells = document.origin(line), list[str]()
    for raw in document.text[start:].split("|"):
        cell = prose([raw])
        if _POSITION.fullmatch(cell) and cells and cells[-1] not in ("M", "C"):
            yield origin, cells
            origin, cells = (
                document.origin(line + raw[: raw.index(cell)].count("\n")),
                [],
            )
        cells += [cell] if cell else []
        line += raw.count("\n")
    yield origin, cells


def _row(origin: Origin, cells: list[str]) -> _Row | None:
    position, *rest = cells
    while rest and re.fullmatch(r"[+*#X]+", rest[0]):
        del rest[0]
    end = next((n for n, cell in enumerate(rest[:5]) if cell in ("M", "C")), 0)
    if (
        end < 2
        or not _LABEL.fullmatch(rest[0])
        or not re.fullmatch(r"[0-9]{1,9}", "".join(rest[end + 1 : end + 2]))
    ):
        return None
    if len(rest) > end + 2 and rest[0] not in ("UNT", "UIT"):
        return None
    required, maximum, text = (
        rest[end] == "M",
        int(rest[end + 1]),
        " ".join(rest[2:end]),
    )
    if rest[0][2].isalpha():
        text = (
            re.split(r"(?:^| )(?:Note: |Data element 0065)", text)[0]
            if rest[0] in ("UNH", "UIH")
            else text
        )
        return _Row(
            position,
            SegmentUse(rest[0], required, maximum, origin=origin, description=text),
            [],
        )
    if not re.fullmatch(MEMBER_LIST, rest[1]):
        return None
    return _Row(
        position,
        Group(int(rest[0][2:]), required, maximum, (), origin=origin, description=text),
        members_of(rest[1]),
    )


def _nest(rows: list[_Row], origin: Origin) -> tuple[Entry, ...]:
    tree = Tree()
    awaited: list[list[str]] = []
    for row in rows:
        entry = row.entry
        while awaited and not awaited[-1]:
            awaited.pop()
            tree.close(entry.origin)
        if awaited and (member := awaited[-1].pop(0)) != label(entry):
            raise ambiguous(
                entry.origin,
                f"{label(entry)} stands where the members of {label(tree.open_groups[-1])} have {member}",
            )
        if isinstance(entry, Group):
            tree.open(entry)
            awaited.append(list(row.members))
        else:
            tree.add(entry)
    return tree.finish(origin)
