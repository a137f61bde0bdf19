"""Finds the row of each line of a guide in one release's table."""

from collections import Counter
from collections.abc import Sequence

from ..model.errors import SpecError, guide_error
from ..model.guides import GuidedMessage, GuideLine, Placed
from ..model.nodes import ENVELOPE_TAGS, Entry, Group, Message, Release, entries

Rows = dict[GuideLine, tuple[Sequence[Entry], int]]


def place(
    message: GuidedMessage, identifier: str, release: Release, table: Message
) -> Placed:
    rows = _Placer(message, release.name, table).level(
        message.lines, table.structure, None
    )
    return Placed(identifier, release, table, rows)


class _Placer:
    def __init__(self, message: GuidedMessage, release: str, table: Message) -> None:
        self._message, self._table = message, table
        self._where = f"{release} {table.id}"

    def level(
        self,
        lines: Sequence[GuideLine],
        siblings: Sequence[Entry],
        parent: GuideLine | None,
    ) -> Rows:
        """The first row is the header or the trigger, and the message's last is its trailer."""
        rows: Rows = {}
        counts, at, previous = Counter[int](), 1, parent
        stop = len(siblings) - (parent is None)
        for line in lines:
            fitting = [
                n
                for n in range(at, stop)
                if siblings[n].tag == line.tag
                and not self._is_full(siblings[n], counts[n], line)
            ]
            if not fitting:
                raise guide_error(
                    line.origin,
                    line.column,
                    self._why_no_row(
                        line,
                        siblings,
                        parent,
                        previous,
                        counts[at] > 0 and siblings[at].tag == line.tag,
                    ),
                )
            at, inner = self._first_that_holds(line, siblings, fitting)
            rows |= {line: (siblings, at)} | inner
            counts[at], previous = counts[at] + line.least, line
        for n, entry in enumerate(siblings[1:stop], 1):
            if entry.required and n not in counts and not self._message.is_open:
                origin, column = (
                    (parent.origin, parent.column)
                    if parent
                    else (self._message.origin, 1)
                )
                later = [line for line in lines if rows[line][1] > n]
                if later:
                    origin, column = later[0].origin, later[0].column
                place = (
                    "before this line"
                    if later
                    else f"under {parent.tag}" if parent else "at the end"
                )
                raise guide_error(
                    origin,
                    column,
                    f"{entry.tag} is mandatory in {self._where}, and must come {place}",
                )
        return rows

    def _is_full(self, entry: Entry, count: int, line: GuideLine) -> bool:
        return count > 0 and count + max(line.least, 1) > entry.max

    def _first_that_holds(
        self, line: GuideLine, siblings: Sequence[Entry], fitting: list[int]
    ) -> tuple[int, Rows]:
        refusals = []
        for index in fitting:
            entry = siblings[index]
            try:
                if max(line.least, line.most or 1) > entry.max:
                    raise guide_error(
                        line.origin,
                        line.column,
                        f"{line.tag} may occur at most {entry.max} times here in {self._where}",
                    )
                if isinstance(entry, Group):
                    return index, self.level(line.children, entry.children, line)
                if not line.children:
                    return index, {}
                first = line.children[0]
                raise guide_error(
                    first.origin,
                    first.column,
                    f"{line.tag} opens no group here in {self._where}, so no line can stand under it",
                )
            except SpecError as error:
                refusals.append(error)
            # A reader would stop at the first row, unless something mandatory lies between.
            following = fitting[fitting.index(index) + 1 :][:1]
            if not any(e.required for e in siblings[index + 1 : (following or [0])[0]]):
                break
        raise refusals[0]

    def _why_no_row(
        self,
        line: GuideLine,
        siblings: Sequence[Entry],
        parent: GuideLine | None,
        previous: GuideLine | None,
        is_full: bool,
    ) -> str:
        tag, where = line.tag, self._where
        if tag in ENVELOPE_TAGS or tag in ("UNH", "UIH"):
            return f"{tag} is implied, and has no line in a guide"
        if is_full:
            return f"{where} has no room for another {tag} here"
        if previous and tag in [entry.tag for entry in siblings[1:]]:
            order = " ".join(
                entry.tag for entry in siblings[1 : len(siblings) - (parent is None)]
            )
            return f"{tag} is out of order: in {where} it comes before {previous.tag}. The order is {order}"
        groups = [
            g.tag
            for g in entries(self._table.structure)
            if isinstance(g, Group) and tag in [e.tag for e in g.children[1:]]
        ]
        homes = [
            *(["at the top"] if tag in [e.tag for e in self._table.structure] else []),
            *(f"under {t}" for t in dict.fromkeys(groups)),
        ]
        if not homes:
            return f"{where} has no segment {tag}"
        return f"{tag} cannot stand {f'under {parent.tag}' if parent else 'at the top'} in {where}; it stands {', '.join(homes[:8])}"
