"""Gives each segment table of a document its row in the UN's table of the message.

It takes the cheapest walk through that table. The printed numbers of groups only break
ties, since documents get them wrong.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..model.nodes import Entry, Group, Message
from .model import SegmentTable

_LATER_ROW = 0.001
_LEAVES_GROUP = 0.1
_SKIPS_MANDATORY = 1.0
_OTHER_GROUP = 1.5
_NO_ROOM = 2.5
_GOES_BACK = 5.0
_NO_PLACE = 8.0

Path = tuple[int, ...]
"""The index of an entry in the message, then in each group down to it."""


@dataclass(eq=False)
class PlacedTable:
    """Holds a table with its entry in the UN's table, and the tables of the group that it opens."""

    table: SegmentTable
    entry: Entry
    index: int
    children: "list[PlacedTable]" = field(default_factory=list)


class _Walk(NamedTuple):
    cost: float
    path: Path | None
    """Where the last table went; None if it has no place."""
    before: "_Walk | None"


def place_tables(
    tables: Sequence[SegmentTable], message: Message
) -> tuple[list[PlacedTable], list[SegmentTable]]:
    """Returns the tables as a tree in the UN's order, and those that have no place."""
    top: list[PlacedTable] = []
    unplaced = []
    open_groups: list[PlacedTable] = []
    for table, path in zip(tables, _cheapest(tables, message), strict=True):
        if path is None:
            unplaced.append(table)
            continue
        del open_groups[len(path) - 1 :]
        siblings = open_groups[-1].children if open_groups else top
        placed = PlacedTable(table, _entries(message, path[:-1])[path[-1]], path[-1])
        if siblings and siblings[-1].index > placed.index:
            table.review(
                f"the UN's table has {table.tag} before {siblings[-1].table.tag}, so this line was moved"
            )
        siblings.append(placed)
        siblings.sort(key=lambda sibling: sibling.index)
        open_groups.append(placed)
    return top, unplaced


def _cheapest(tables: Sequence[SegmentTable], message: Message) -> list[Path | None]:
    paths = defaultdict(list)
    for tag, path in _paths(message.structure, ()):
        paths[tag].append(path)
    has_numbers = sum(bool(table.groups) for table in tables) > len(tables) / 4
    walks: dict[Path, _Walk] = {(0,): _Walk(0, None, None)}
    for table in tables:
        after = {at: _Walk(w.cost + _NO_PLACE, None, w) for at, w in walks.items()}
        for path in paths[table.tag]:
            is_elsewhere = has_numbers and _in_other_group(message, path, table)
            own = _OTHER_GROUP if is_elsewhere else 0
            for at, walk in walks.items():
                step = _step_cost(message, at, path)
                if step is not None and (
                    path not in after or walk.cost + own + step < after[path].cost
                ):
                    after[path] = _Walk(walk.cost + own + step, path, walk)
        best = min(walk.cost for walk in after.values())
        walks = {
            at: walk for at, walk in after.items() if walk.cost < best + 3 * _NO_PLACE
        }
    walk = min(walks.values(), key=lambda walk: walk.cost)
    result = []
    while walk.before:
        result.append(walk.path)
        walk = walk.before
    return result[::-1]


def _paths(entries: Sequence[Entry], parent: Path) -> Iterator[tuple[str, Path]]:
    """Yields each entry but the header, the trailer and the triggers, which their groups stand for."""
    for index, entry in enumerate(entries[1 : None if parent else -1], 1):
        yield entry.tag, (*parent, index)
        if isinstance(entry, Group):
            yield from _paths(entry.children, (*parent, index))


def _entries(message: Message, path: Path) -> Sequence[Entry]:
    """Returns the entries of the group at a path; none if a segment stands there."""
    entries = message.structure
    for index in path:
        entry = entries[index]
        entries = entry.children if isinstance(entry, Group) else ()
    return entries


def _in_other_group(message: Message, path: Path, table: SegmentTable) -> bool:
    """Says whether the innermost group at a path is not the one that a table's heading names."""
    along = (_entries(message, path[:n])[index] for n, index in enumerate(path))
    numbers = [entry.number for entry in along if isinstance(entry, Group)]
    return numbers[-1:] != list(table.groups)[-1:]


def _step_cost(message: Message, start: Path, end: Path) -> float | None:
    """Returns the cost of going from one entry to another; None if that needs an unopened group."""
    depth = len(end) - 1
    if start[:depth] != end[:depth]:
        return None
    here = (*start, 0)
    siblings = _entries(message, end[:depth])
    skipped = list(siblings[here[depth] + 1 : end[-1]])
    for level in range(depth + 1, len(here)):
        skipped += _entries(message, here[:level])[here[level] + 1 :]
    cost = _SKIPS_MANDATORY * sum(entry.required for entry in skipped)
    cost += _LEAVES_GROUP * (len(start) - depth) + _LATER_ROW * end[-1]
    if end[-1] == here[depth] and siblings[end[-1]].max == 1:
        return cost + _NO_ROOM
    return cost + _GOES_BACK if end[-1] < here[depth] else cost
