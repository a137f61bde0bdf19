"""Finds the row of each line of a guide in one release's table."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence

from typedifact.tooling import MessageIdentifier

from ..model.errors import GuideError, Mistakes
from ..model.nodes import ENVELOPE_TAGS, Entry, Group, entries
from .checked import MessageTable, PlacedMessage
from .tree import GuideLine, MessageGuide

Rows = dict[GuideLine, tuple[Sequence[Entry], int]]


def place(
    message: MessageGuide, table: MessageTable, mistakes: Mistakes
) -> PlacedMessage:
    """Places a message's lines. One that has no row is left out, with those under it."""
    structure = table.table.structure
    lines = message.lines
    header: Rows = {}
    if lines and lines[0].tag == structure[0].tag == "UNH":
        header[lines[0]] = structure, 0
        mistakes.add(*_check_header(lines[0]))
    rows, errors = _Placer(message, table).level(lines[len(header) :], structure, None)
    rows = header | rows
    # A mandatory segment that stands in the wrong place is one mistake.
    astray = {line.tag for line in misplaced(lines, rows)}
    mistakes.add(*(error for error in errors if error.missing not in astray))
    own = table.table.identifier
    if len({MessageIdentifier.parse(id).agency for id in (table.identifier, own)}) > 1:
        cause = f"{table.identifier} is not the whole identifier, which is {own}"
        mistakes.add(GuideError(message.origin, 1, cause))
    return PlacedMessage(
        table.identifier, table.release, rows, code_lists=table.code_lists
    )


def misplaced(
    lines: Sequence[GuideLine], placed: Container[GuideLine]
) -> Iterator[GuideLine]:
    """Yields the lines that have no row, without those under them."""
    for line in lines:
        yield from misplaced(line.children, placed) if line in placed else [line]


def _check_header(line: GuideLine) -> Iterator[GuideError]:
    """Yields a mistake if a UNH line has a range, or lines under it."""
    if (line.min_occurs, line.max_occurs) != (1, 1):
        yield line.mistake("every message has one UNH, so this line takes no range")
    for child in line.children[:1]:
        yield child.mistake("UNH opens no group, so no line can stand under it")


class _Placer:
    """Gives the lines of one message their rows, level by level."""

    def __init__(self, message: MessageGuide, table: MessageTable) -> None:
        self._message = message
        self._table = table.table
        self._where = f"{table.release.name} {table.table.id}"

    def level(
        self,
        lines: Sequence[GuideLine],
        siblings: Sequence[Entry],
        parent: GuideLine | None,
    ) -> tuple[Rows, list[GuideError]]:
        """Places the lines of the message or of one group, and those under them.

        The first row is the header or the trigger, and the message's last is its trailer.
        """
        rows: Rows = {}
        errors: list[GuideError] = []
        counts = Counter[int]()
        at = 1
        previous = parent
        stop = len(siblings) if parent else len(siblings) - 1
        tags = [entry.tag for entry in siblings[1:stop]]
        for line in lines:
            own = [n for n, tag in enumerate(tags, 1) if tag == line.tag]
            free = [n for n in own if not self._is_full(siblings[n], counts[n], line)]
            fitting = [n for n in free if n >= at]
            if not fitting:
                is_full = counts[at] > 0 and at in own
                cause = self._why_no_row(line, tags, parent, previous, is_full)
                errors.append(line.mistake(cause))
                # Going back to its row keeps one early line from faulting all the rest.
                fitting = [] if is_full else free[-1:]
            if fitting:
                at, inner, inner_errors = self._first_that_holds(
                    line, siblings, fitting
                )
                rows |= {line: (siblings, at)} | inner
                errors += inner_errors
                counts[at] += line.min_occurs
                previous = line
        for n, entry in enumerate(siblings[1:stop], 1):
            if entry.required and n not in counts and not self._message.is_open:
                later = [x for x in lines if x in rows and rows[x][1] > n]
                before = lines[: lines.index(later[0])] if later else lines
                # A line without a row, just there, may be the missing one misspelt.
                if not before or before[-1] in rows:
                    errors.append(self._missing(entry, parent, later))
        return rows, errors

    def _missing(
        self, entry: Entry, parent: GuideLine | None, later: list[GuideLine]
    ) -> GuideError:
        """Returns the mistake of leaving out a mandatory row, at the nearest line."""
        line = later[0] if later else parent
        place = f"under {parent.tag}" if parent else "at the end"
        place = "before this line" if later else place
        cause = f"{entry.tag} is mandatory in {self._where}, and must come {place}"
        origin = line.origin if line else self._message.origin
        return GuideError(origin, line.column if line else 1, cause, missing=entry.tag)

    def _is_full(self, entry: Entry, count: int, line: GuideLine) -> bool:
        """Says whether a row that must already hold `count` has no room for a line."""
        return count > 0 and count + max(line.min_occurs, 1) > entry.max

    def _first_that_holds(
        self, line: GuideLine, siblings: Sequence[Entry], fitting: list[int]
    ) -> tuple[int, Rows, list[GuideError]]:
        """Chooses the first row that has room for a line and its children, or else the first."""
        trials = []
        for index, following in zip(fitting, [*fitting[1:], 0]):
            rows, errors = self._inside(line, siblings[index])
            if not errors:
                return index, rows, errors
            trials.append((index, rows, errors))
            # A reader would stop at the first row, unless something mandatory lies between.
            if not any(entry.required for entry in siblings[index + 1 : following]):
                break
        return trials[0]

    def _inside(self, line: GuideLine, entry: Entry) -> tuple[Rows, list[GuideError]]:
        """Places a line's children as if the line stood in this row."""
        rows: Rows = {}
        errors: list[GuideError] = []
        if isinstance(entry, Group):
            rows, errors = self.level(line.children, entry.children, line)
        elif line.children:
            cause = f"{line.tag} opens no group here in {self._where}, so no line can stand under it"
            errors = [line.children[0].mistake(cause)]
        if max(line.min_occurs, line.max_occurs or 1) > entry.max:
            most = f"at most {entry.max} times here in {self._where}"
            errors.insert(0, line.mistake(f"{line.tag} may occur {most}"))
        return rows, errors

    def _why_no_row(
        self,
        line: GuideLine,
        tags: list[str],
        parent: GuideLine | None,
        previous: GuideLine | None,
        is_full: bool,
    ) -> str:
        """Explains why a line has no row, and says where its tag could stand."""
        tag = line.tag
        where = self._where
        if tag == self._table.structure[0].tag == "UNH":
            return "a UNH line must be the first of its message"
        if tag in ENVELOPE_TAGS or tag in ("UNH", "UIH"):
            return f"{tag} is implied, and has no line in a guide"
        if is_full:
            return f"{where} has no room for another {tag} here"
        if previous and tag in tags:
            return f"{tag} is out of order: in {where} it comes before {previous.tag}. The order is {' '.join(tags)}"
        groups = [
            g.tag
            for g in entries(self._table.structure)
            if isinstance(g, Group) and tag in [e.tag for e in g.children[1:]]
        ]
        homes = [f"under {trigger}" for trigger in dict.fromkeys(groups)]
        if tag in [entry.tag for entry in self._table.structure]:
            homes.insert(0, "at the top")
        if not homes:
            return f"{where} has no segment {tag}"
        return f"{tag} cannot stand {f'under {parent.tag}' if parent else 'at the top'} in {where}; it stands {', '.join(homes[:8])}"
