"""Compares a message with the literals that a guide's class requires, and two such classes."""

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from .._messages.message import Message
from .._model.layout import Node, items_of
from .binding import BoundLevel, BoundLine, BoundRow, bound
from .data import GuideData, generated_for
from .lines import Guide, Table
from .segment_values import first_segment
from .variants import exact_variant


class Fit(NamedTuple):
    """Counts how a message compares with the lines that a class requires and that have literals."""

    other_codes: int = 0
    """How many are missing where a segment with other codes stands."""
    missing: int = 0
    found: int = 0

    def plus(self, other: "Fit") -> "Fit":
        return Fit(*map(sum, zip(self, other)))


def fit_of(guide: Guide, table: Table, message: Message) -> Fit:
    return _fit(bound(guide, table, message._layout), message)


def _fit(level: BoundLevel, node: Node) -> Fit:
    """Compares a message, or one group, with the lines that require literals."""
    total = Fit()
    for line in filter(_required_literals, level.lines):
        total = total.plus(_line_fit(line, node))
    return total


def _line_fit(line: BoundLine, node: Node) -> Fit:
    """Compares a line with the segments in its row, up to the first that fits."""
    best = None
    has_stray = False
    for item in items_of(node, line.row.part):
        if not isinstance(item, Node):
            continue
        values = line.row.values.of(first_segment(item))
        if line.mismatches(values):
            is_blank = all(raw is None for raw in values)
            if not is_blank and exact_variant(line.row, values) is None:
                has_stray = True
            continue
        inner = _fit(line.level, item) if line.level else Fit()
        own = inner.plus(Fit(found=bool(line.coded)))
        if not own.missing:
            return own
        best = min(best or own, own)
    return best or Fit(has_stray, 1)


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


def rival_of(cls: type[GuideData], identifier: str) -> Rival:
    guide = generated_for(cls).guide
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
