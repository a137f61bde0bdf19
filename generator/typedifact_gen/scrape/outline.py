"""A nested list of segment names, without tags, group status or release.

An echo of a group's first row closes the group. What the list leaves out is taken
from the release's own directory and table.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..model.errors import UntitledError, not_understood, spec_error
from ..model.nodes import (
    Entry,
    Group,
    Message,
    Origin,
    Segment,
    SegmentUse,
    entries,
    label,
)
from .nesting import Tree, ambiguous, check_table
from .text import Document, prose

_ROW = r"(?P<position>[0-9]{4,5}) ?(?P<name>[A-Z].{0,100}?) ?(?P<status>Mandatory|Conditional) ?Max (?P<max>[0-9]{1,9})(?P<text>.*)"
FIRST_ROW = re.compile(r"0010 ?(?:Interactive m|M)essage header ?Mandatory ?Max 1")
_SEGMENT = re.compile(rf"[-•*] ?{_ROW}")
_GROUP = re.compile(
    r"[-•*] ?Segment group (?P<number>[0-9]{1,4}) ?Repeat (?P<max>[0-9]{1,9}) ?(?P<rest>[-•*].*)?"
)
_TITLE = re.compile(r"([A-Z]{6}) (\S.*)")


@dataclass(frozen=True)
class Outline:
    """A table whose `tag`s are still names, and whose groups have no status yet."""

    id: str
    description: str
    structure: tuple[Entry, ...]
    origin: Origin

    def resolve(
        self, table: Message, segments: Mapping[str, Segment], release: str
    ) -> Message:
        tags: dict[str, list[str]] = {}
        for segment in segments.values():
            tags.setdefault(_folded(segment.name), []).append(segment.id)
        rows = list(entries(table.structure))
        groups = {row.number: row for row in rows if isinstance(row, Group)}
        official = iter(rows)

        def resolved(entry: Entry) -> Entry:
            there = next(official, None)
            if isinstance(entry, SegmentUse):
                found = tags.get(_folded(entry.tag), [])
                if len(found) > 1 and there and there.tag in found:
                    found = [there.tag]
                if len(found) != 1:
                    how = (
                        f"could be {' or '.join(found)}"
                        if found
                        else "is the name of no segment"
                    )
                    raise spec_error(
                        entry.origin,
                        f"{entry.tag!r} {how} in {release}; is that the document's release?",
                    )
                return replace(entry, tag=found[0])
            group = replace(entry, children=tuple(map(resolved, entry.children)))
            if group.number not in groups or groups[group.number].tag != group.tag:
                raise spec_error(
                    entry.origin,
                    f"the {release} table of {self.id} has no {label(group)} that starts with {group.tag}, so its status is not known",
                )
            return replace(group, required=groups[group.number].required)

        structure = tuple(map(resolved, self.structure))
        check_table(structure, self.origin)
        return replace(
            table, structure=structure, description=self.description, origin=self.origin
        )


def _folded(name: str) -> str:
    return re.sub(r"\W", "", name).lower()


def read_message(document: Document, release: str | None) -> tuple[str | None, Outline]:
    lines = [prose([line]) for line in document.lines]
    start = document.line_of(FIRST_ROW)
    titles = [
        (n, match)
        for n, line in enumerate(lines[:start])
        if (match := _TITLE.match(line))
    ]
    if not titles:
        raise UntitledError(
            document.file,
            "no line such as 'ORDERS Purchase order' stands above the list",
        )
    index, title = titles[-1]
    function = [line for line in lines[index + 1 : start] if line.endswith(".")]
    return release, Outline(
        title[1],
        prose(function),
        _table(document, lines, start),
        document.origin(start),
    )


def _table(document: Document, lines: list[str], start: int) -> tuple[Entry, ...]:
    tree, expected = Tree(), 10
    triggers: list[str] = []  # for each open group, the position of its first row
    origin = document.origin(start)
    for index, line in enumerate(lines[start:], start):
        if line in ("", "Header", "Detail", "Summary"):
            continue
        origin = document.origin(index)
        if group := _GROUP.fullmatch(line):
            tree.open(
                Group(int(group["number"]), False, int(group["max"]), (), origin=origin)
            )
            expected += 10
            triggers.append(str(expected))
            line = group["rest"]
            if not line:
                continue
        row = _SEGMENT.fullmatch(line)
        if row is None:
            raise not_understood(
                origin,
                line,
                "a position, a name, Mandatory or Conditional, and a maximum",
            )
        position = int(row["position"])
        if position < expected and triggers[-1:] == [str(position)]:
            triggers.pop()
            tree.close(origin)
            continue
        if position != expected:
            raise ambiguous(
                origin, f"position {row['position']} stands where {expected:04} should"
            )
        expected += 10
        tree.add(
            SegmentUse(
                row["name"],
                row["status"] == "Mandatory",
                int(row["max"]),
                origin=origin,
                description=row["text"].strip(),
            )
        )
        if row["name"].lower().endswith("message trailer") and not tree.depth:
            return tuple(tree.siblings)
    raise spec_error(
        origin,
        "the list ends before the message trailer, or inside a group; it may be cut off",
    )
