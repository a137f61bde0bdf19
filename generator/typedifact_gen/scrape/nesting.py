"""Builds a message's tree from rows that open and close groups."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..model.errors import AmbiguousTableError, spec_error
from ..model.nodes import Entry, Group, Origin, SegmentUse, entries, label

MAX_DEPTH = 30

# `RFF-DTM-SG3`: how documents list the members of a group.
MEMBER_LIST = r"[A-Z]{3}(?:- ?(?:SG[0-9]{1,4}|[A-Z]{3}))*"


class Tree:
    def __init__(self) -> None:
        self.open_groups: list[Group] = []
        self._levels: list[list[Entry]] = [[]]

    @property
    def depth(self) -> int:
        return len(self.open_groups)

    @property
    def siblings(self) -> list[Entry]:
        """What the innermost open group holds so far."""
        return self._levels[-1]

    def add(self, use: SegmentUse) -> None:
        self._levels[-1].append(use)

    def open(self, group: Group) -> None:
        if self.open_groups and not self.siblings:
            raise ambiguous(
                group.origin,
                f"{label(self.open_groups[-1])} starts with a group, not with a segment",
            )
        if self.depth == MAX_DEPTH:
            raise spec_error(group.origin, f"groups are nested deeper than {MAX_DEPTH}")
        self.open_groups.append(group)
        self._levels.append([])

    def close(self, origin: Origin, count: int = 1) -> None:
        if count > self.depth:
            raise ambiguous(
                origin, f"this row closes {count} groups, but {self.depth} are open"
            )
        for _ in range(count):
            group, children = self.open_groups.pop(), self._levels.pop()
            if not children:
                raise ambiguous(group.origin, f"{label(group)} has no segments")
            self._levels[-1].append(replace(group, children=tuple(children)))

    def finish(self, origin: Origin) -> tuple[Entry, ...]:
        if self.open_groups:
            group = self.open_groups[-1]
            raise ambiguous(group.origin, f"{label(group)} is never closed")
        structure = tuple(self._levels[0])
        check_table(structure, origin)
        return structure


def ambiguous(origin: Origin, cause: str) -> AmbiguousTableError:
    return AmbiguousTableError(f"{origin}: {cause}")


def members_of(member_list: str) -> list[str]:
    return re.findall(r"SG[0-9]+|[A-Z]{3}", member_list)


def check_table(structure: Sequence[Entry], origin: Origin) -> None:
    """What must hold in any table, whatever layout it came in."""
    if not structure:
        raise spec_error(origin, "the message has no rows")
    header, trailer = structure[0], structure[-1]
    if label(header) not in ("UNH", "UIH") or not header.required or header.max != 1:
        raise spec_error(
            header.origin, "a table starts with UNH (or UIH), mandatory and once"
        )
    if label(trailer) != header.tag[:2] + "T":
        raise spec_error(
            trailer.origin,
            f"the table ends with {label(trailer)}, not with {header.tag[:2]}T; it may be cut off",
        )
    numbers: dict[int, Origin] = {}
    for entry in entries(structure[1:-1]):
        if entry.max < 1:
            raise spec_error(entry.origin, f"the maximum of {label(entry)} is 0")
        if isinstance(entry, SegmentUse):
            if re.fullmatch(r"U[NI][ABZGEHTOP]", entry.tag):
                raise spec_error(
                    entry.origin, f"{entry.tag} cannot stand inside a message"
                )
        elif entry.number in numbers:
            raise ambiguous(
                entry.origin,
                f"group number {entry.number} is already used at line {numbers[entry.number].line}",
            )
        elif not entry.children[0].required:
            raise ambiguous(
                entry.children[0].origin,
                f"{entry.tag} opens {label(entry)}, so it must be mandatory",
            )
        else:
            numbers[entry.number] = entry.origin
