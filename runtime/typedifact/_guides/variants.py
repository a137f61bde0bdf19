"""Decides which variant of a row each of its segments is."""

from collections import Counter
from collections.abc import Sequence

from .binding import BoundLine, BoundRow
from .patterns import Position
from .segment_values import Values


def exact_variant(row: BoundRow, values: Values) -> BoundLine | None:
    """Returns the line whose codes a segment has, if there is one."""
    for line in row.lines:
        if not line.mismatches(values):
            return line
    return None


def assign(row: BoundRow, segments: Sequence[Values]) -> list[BoundLine | None]:
    """Returns the variant of each segment of a row, or None for a stray one.

    A segment that fits no line exactly goes to the nearest that has room for it, so that
    one wrong code is one finding, and not a stray segment beside a missing one.
    """
    if row.is_header:
        return [row.lines[0] for _ in segments]
    chosen = [exact_variant(row, values) for values in segments]
    counts = Counter(chosen)
    misfits = {
        index: {line: line.mismatches(values) for line in row.lines}
        for index, values in enumerate(segments)
        if chosen[index] is None
    }
    for has_qualifier in (True, False):
        for index, misses in list(misfits.items()):
            near = [
                line
                for line in row.lines
                if _is_near(line, misses[line], counts[line], has_qualifier)
            ]
            if near:
                chosen[index] = min(
                    near, key=lambda x: (len(misses[x]), counts[x] >= x.min_occurs)
                )
                counts[chosen[index]] += 1
                del misfits[index]
    return chosen


def _is_near(
    line: BoundLine,
    misses: list[Position],
    count: int,
    has_qualifier: bool,
) -> bool:
    """Says whether a segment with these mismatches is a faulty occurrence of a line.

    `count` is how many the line has already. Segments that have its qualifier are
    asked about first, and then the others.
    """
    is_open = line.row.is_open
    is_lacking = count < line.min_occurs
    has_room = count < line.max_occurs
    qualifier = next(iter(line.coded), None) if is_open else line.qualifier
    if has_qualifier != (
        qualifier is None or qualifier not in misses or line.is_soft(qualifier)
    ):
        return False
    if not has_qualifier:
        return is_lacking and not is_open and len(misses) == 1
    return is_lacking or (has_room and (not is_open or all(map(line.is_soft, misses))))
