"""Builds a message's nested table from rows that open and close groups, and checks it."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..model.errors import AmbiguousTableError, spec_error
from ..model.nodes import Entry, Group, Origin, SegmentUse, entries, label

MAX_DEPTH = 30

# `RFF-DTM-SG3`: how documents list the members of a group.
MEMBER_LIST = r"[A-Z]{3}(?:- ?(?:SG[0-9]{1,4}|[A-Z]{3}))*"


class TableBuilder:
    """Nests the rows of a segment table, which a reader gives it from top to bottom."""

    def __init__(self) -> None:
        self.open_groups: list[Group] = []
        self._levels: list[list[Entry]] = [[]]

    @property
    def depth(self) -> int:
        return len(self.open_groups)

    @property
    def siblings(self) -> list[Entry]:
        """The rows that the innermost open group holds so far."""
        return self._levels[-1]

    def add(self, entry: Entry) -> None:
        """Adds a row to the innermost open group. A group stays open until it is closed."""
        if isinstance(entry, Group):
            self._open(entry)
        else:
            self.siblings.append(entry)

    def _open(self, group: Group) -> None:
        if self.open_groups and not self.siblings:
            cause = (
                f"{label(self.open_groups[-1])} starts with a group, not with a segment"
            )
            raise ambiguous(group.origin, cause)
        if self.depth == MAX_DEPTH:
            raise spec_error(group.origin, f"groups are nested deeper than {MAX_DEPTH}")
        self.open_groups.append(group)
        self._levels.append([])

    def close(self, origin: Origin, count: int = 1) -> None:
        """Closes the `count` innermost groups. `origin` is the line that says so."""
        if count > self.depth:
            cause = f"this row closes {count} groups, but {self.depth} are open"
            raise ambiguous(origin, cause)
        for _ in range(count):
            group = self.open_groups.pop()
            children = self._levels.pop()
            if not children:
                raise ambiguous(group.origin, f"{label(group)} has no segments")
            self._levels[-1].append(replace(group, children=tuple(children)))

    def finish(self, origin: Origin) -> tuple[Entry, ...]:
        """Returns the checked table. Every group must have been closed."""
        if self.open_groups:
            group = self.open_groups[-1]
            raise ambiguous(group.origin, f"{label(group)} is never closed")
        structure = tuple(self._levels[0])
        check_table(structure, origin)
        return structure


def table_entry(row: re.Match[str], origin: Origin, text: str) -> Entry:
    """Returns the segment, or the still empty group, that a row of a table states.

    The match has the groups `status` and `max`, and either `tag` or `number`. `text` is the
    row's description.
    """
    required = row["status"] == "M"
    maximum = int(row["max"])
    if number := row.groupdict().get("number"):
        return Group(
            int(number), required, maximum, (), origin=origin, description=text
        )
    return SegmentUse(row["tag"], required, maximum, origin=origin, description=text)


def ambiguous(origin: Origin, cause: str) -> AmbiguousTableError:
    """Returns the error for a table whose rows are understood but do not fit together."""
    return AmbiguousTableError(f"{origin}: {cause}")


def member_labels(member_list: str) -> list[str]:
    """Splits a member list such as `RFF-DTM-SG3` into its labels."""
    return re.findall(r"SG[0-9]+|[A-Z]{3}", member_list)


def check_table(structure: Sequence[Entry], origin: Origin) -> None:
    """Checks the rules that every segment table must keep, whatever layout it came in."""
    if not structure:
        raise spec_error(origin, "the message has no rows")
    header = structure[0]
    trailer = structure[-1]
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
