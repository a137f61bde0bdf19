"""Chooses which of several guide classes reads a message.

The library and every command choose here. The header picks one guide file, and among
that file's classes the message takes the one whose required literals it has.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from .._messages.message import Message
from .._model.layout import Node, items_of
from .._rules.releases import nearest
from .._syntax.errors import UsageError
from .binding import BoundLevel, BoundLine, BoundRow, bound
from .data import GuideData, generated_for
from .lines import Guide, Table
from .variants import cells_of, first_segment, fits

GuideClass = type[GuideData]


class GuideChoice:
    """Chooses among some guide classes, in the order in which they were given.

    The `preferred` one comes first, and takes every message that it fits.
    """

    def __init__(
        self, classes: Iterable[GuideClass], preferred: GuideClass | None = None
    ) -> None:
        if isinstance(classes, type):
            raise UsageError(f"guides takes a list: [{classes.__name__}]")
        self.classes = list(classes)
        for cls in self.classes:
            if not (isinstance(cls, type) and issubclass(cls, GuideData)):
                raise UsageError(
                    f"guides are classes generated from a guide, not {cls!r}"
                )
        self.classes = list(dict.fromkeys([*filter(None, [preferred]), *self.classes]))
        self._preferred = preferred

    def candidates(self, identifier: str) -> list[GuideClass]:
        """Returns the classes that may read a message. They share one file and one UN class.

        The file is the first that has the very identifier; or else the first that
        accepts it; or else that with the nearest release of the type.
        """
        tables = self._tables(identifier)
        if not tables:
            return []
        first = min(tables, key=lambda cls: tables[cls].identifier != identifier)
        if self._preferred in tables:
            first = self._preferred
        return [
            cls
            for cls in sorted(tables, key=lambda cls: cls is not first)
            if _file_of(cls) == _file_of(first)
            and tables[cls].target == tables[first].target
        ]

    def _tables(self, identifier: str) -> dict[GuideClass, Table]:
        """Returns the classes that accept a header, or else are nearest to it, with their tables."""
        guides = {cls: generated_for(cls).guide for cls in self.classes}
        accepting = {
            cls: table
            for cls, guide in guides.items()
            if (table := guide.table_for(identifier))
        }
        if accepting:
            return accepting
        tables = {cls: guide.nearest_table(identifier) for cls, guide in guides.items()}
        best = nearest(identifier, [table.identifier for table in tables.values()])
        return {cls: table for cls, table in tables.items() if table.identifier == best}

    def best(self, candidates: Sequence[GuideClass], message: Message) -> GuideClass:
        """Returns the candidate that a message fits, or else comes nearest to.

        Of several that fit, it is one with the very identifier, then the one that
        requires the most literals, and then the first.
        """

        def rank(cls: GuideClass) -> tuple[int, int, bool, bool, int]:
            guide = generated_for(cls).guide
            table = guide.nearest_table(message.identifier)
            fit = _fit(bound(guide, table, message._layout), message, guide.is_open)
            is_exact = table.identifier == message.identifier
            is_preferred = cls is self._preferred
            return (
                fit.other_codes,
                fit.missing,
                not is_preferred,
                not is_exact,
                -fit.found,
            )

        return min(candidates, key=rank) if candidates[1:] else candidates[0]

    def notes(self) -> list[str]:
        """Says which classes will not get the messages that they are for."""
        listing: dict[str, list[GuideClass]] = defaultdict(list)
        for cls in self.classes:
            for table in _guide(cls).tables:
                listing[table.identifier].append(cls)
        notes = []
        for identifier, classes in listing.items():
            used = self.candidates(identifier) if classes[1:] else classes
            if self._preferred not in used:
                notes += [
                    f"{_name(cls)} is not used for {identifier}, since {_name(used[0])} was given first"
                    for cls in classes
                    if cls not in used
                ]
                rivals = [
                    _rival(c, identifier) for c in classes if c in used and used[1:]
                ]
                notes += notes_on_look_alikes(identifier, rivals)
        return notes


def _guide(cls: GuideClass) -> Guide:
    return generated_for(cls).guide


def _file_of(cls: GuideClass) -> str:
    """Returns the module that the class's guide file became."""
    return _guide(cls).package


def _name(cls: GuideClass) -> str:
    return f"{_file_of(cls).rpartition('.')[2]}.{cls.__name__}"


class _Fit(NamedTuple):
    """Counts how a message compares with the lines that a class requires and that have literals."""

    other_codes: int = 0
    """How many are missing where a segment with other codes stands."""
    missing: int = 0
    found: int = 0

    def plus(self, other: "_Fit") -> "_Fit":
        return _Fit(*map(sum, zip(self, other)))


def _fit(level: BoundLevel, node: Node, is_open: bool) -> _Fit:
    """Compares a message, or one group, with the lines that require literals."""
    total = _Fit()
    for line in filter(_required_literals, level.lines):
        total = total.plus(_line_fit(line, node, is_open))
    return total


def _line_fit(line: BoundLine, node: Node, is_open: bool) -> _Fit:
    """Compares a line with the segments in its row, up to the first that fits."""
    best = None
    has_stray = False
    for item in items_of(node, line.row.part):
        if not isinstance(item, Node):
            continue
        cells = cells_of(first_segment(item))
        if not fits(line, cells, is_open):
            has_stray |= bool(cells) and not any(
                fits(v, cells, is_open) for v in line.row.lines
            )
            continue
        inner = _fit(line.level, item, is_open) if line.level else _Fit()
        own = inner.plus(_Fit(found=bool(line.coded)))
        if not own.missing:
            return own
        best = min(best or own, own)
    return best or _Fit(has_stray, 1)


def _required_literals(line: BoundLine) -> int:
    """Counts the lines with literals that a line makes necessary, itself included."""
    inner = line.level.lines if line.level else []
    return bool(line.line.min_occurs) and bool(line.coded) + sum(
        map(_required_literals, inner)
    )


class Rival(NamedTuple):
    """Describes one of several classes for an identifier."""

    name: str
    level: BoundLevel
    is_open: bool


def _rival(cls: GuideClass, identifier: str) -> Rival:
    guide = _guide(cls)
    table = guide.nearest_table(identifier)
    level = bound(guide, table, guide.class_of(table)._layout)
    return Rival(cls.__name__, level, guide.is_open)


def notes_on_look_alikes(identifier: str, rivals: Sequence[Rival]) -> Iterator[str]:
    """Yields a note for each class whose valid messages may be read as another's."""
    ranks = [
        (-sum(_required_literals(x) for x in rival.level.lines), n)
        for n, rival in enumerate(rivals)
    ]
    for (rank, winner), (other_rank, loser) in permutations(zip(ranks, rivals), 2):
        if rank < other_rank and _may_fit(winner.level, loser.level, loser.is_open):
            yield (
                f"{winner.name} and {loser.name} cannot be told apart by their required "
                f"literals, so a message of {identifier} that fits both is read as {winner.name}"
            )


def _may_fit(level: BoundLevel, other: BoundLevel, is_open: bool) -> bool:
    """Says whether a message that is valid by `other` can have the literals that `level` requires."""
    rows = {row.part.attr: row for row in other.rows}
    return all(
        _may_hold(rows.get(row.part.attr), line, is_open)
        for row in level.rows
        for line in row.lines
        if _required_literals(line)
    )


def _may_hold(row: BoundRow | None, line: BoundLine, is_open: bool) -> bool:
    """Says whether another class's row can hold a segment that fits a line."""
    if is_open and (
        row is None or sum(v.line.min_occurs for v in row.lines) < row.part.max
    ):
        return True  # it has room for a segment that the guide does not name
    for variant in row.lines if row else ():
        differences = line.differences(variant) & line.coded.keys()
        if differences & variant.coded.keys() if is_open else differences:
            continue
        if not (line.level and variant.level) or _may_fit(
            line.level, variant.level, is_open
        ):
            return True
    return False
