"""Reads a message from a nested list of segment names, with no tags, group status or release.

A group ends where its first row is printed a second time. What the list leaves out is taken
from the release's own segment directory and table.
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
from .nesting import TableBuilder, ambiguous, check_table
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
    """Holds a table whose tags are still segment names, and whose groups have no status yet."""

    id: str
    description: str
    structure: tuple[Entry, ...]
    origin: Origin

    def resolve(
        self, table: Message, segments: Mapping[str, Segment], release: str
    ) -> Message:
        """Returns the message, with tags from `segments` and group status from the UN's `table`."""
        tags: dict[str, list[str]] = {}
        for segment in segments.values():
            tags.setdefault(_folded(segment.name), []).append(segment.id)
        rows = list(entries(table.structure))
        groups = {row.number: row for row in rows if isinstance(row, Group)}
        official = iter(rows)

        def resolved(entry: Entry) -> Entry:
            there = next(official, None)
            if isinstance(entry, SegmentUse):
                candidates = tags.get(_folded(entry.tag), [])
                return replace(entry, tag=_tag_of(entry, candidates, there, release))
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


def _tag_of(use: SegmentUse, tags: list[str], there: Entry | None, release: str) -> str:
    """Chooses among the `tags` that have a row's name. `there` is that row in the UN's table."""
    if there and there.tag in tags:
        return there.tag
    if len(tags) == 1:
        return tags[0]
    how = f"could be {' or '.join(tags)}" if tags else "is the name of no segment"
    cause = f"{use.tag!r} {how} in {release}; is that the document's release?"
    raise spec_error(use.origin, cause)


def _folded(name: str) -> str:
    """Returns a name without letter case, spaces and punctuation, for comparing."""
    return re.sub(r"\W", "", name).lower()


def read_message(document: Document, release: str | None) -> tuple[str | None, Outline]:
    """Returns the release as it was given, since the list names none, and the outline."""
    lines = [prose([line]) for line in document.lines]
    start = document.line_of(FIRST_ROW)
    titles = [(n, m) for n in range(start) if (m := _TITLE.match(lines[n]))]
    if not titles:
        cause = "no line such as 'ORDERS Purchase order' stands above the list"
        raise UntitledError(document.file, cause)
    index, title = titles[-1]
    function = [line for line in lines[index + 1 : start] if line.endswith(".")]
    table = _table(document, lines, start)
    return release, Outline(title[1], prose(function), table, document.origin(start))


def _table(document: Document, lines: list[str], start: int) -> tuple[Entry, ...]:
    """Reads the rows from line `start` to the trailer. Positions must count up in tens."""
    builder = TableBuilder()
    expected = 10
    triggers: list[str] = []  # for each open group, the position of its first row
    origin = document.origin(start)
    for index, line in enumerate(lines[start:], start):
        if line in ("", "Header", "Detail", "Summary"):
            continue
        origin = document.origin(index)
        if group := _GROUP.fullmatch(line):
            builder.add(
                Group(int(group["number"]), False, int(group["max"]), (), origin=origin)
            )
            expected += 10
            triggers.append(str(expected))
            line = group["rest"]
            if not line:
                continue
        row = _SEGMENT.fullmatch(line)
        if row is None:
            wanted = "a position, a name, Mandatory or Conditional, and a maximum"
            raise not_understood(origin, line, wanted)
        position = int(row["position"])
        if position < expected and triggers[-1:] == [str(position)]:
            triggers.pop()
            builder.close(origin)
            continue
        if position != expected:
            raise ambiguous(
                origin, f"position {row['position']} stands where {expected:04} should"
            )
        expected += 10
        required = row["status"] == "Mandatory"
        use = SegmentUse(row["name"], required, int(row["max"]), origin=origin)
        builder.add(replace(use, description=row["text"].strip()))
        if row["name"].lower().endswith("message trailer") and not builder.depth:
            return tuple(builder.siblings)
    raise spec_error(
        origin,
        "the list ends before the message trailer, or inside a group; it may be cut off",
    )
