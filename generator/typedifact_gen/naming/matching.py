"""Works out which row or element of one release is which of another."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from typing import TypeVar

from ..model.nodes import Entry, Group, entries

T = TypeVar("T")
Pairs = list[tuple[int | None, int | None]]


def matching_rows(old: Sequence[Entry], new: Sequence[Entry]) -> Pairs:
    """Pairs the indexes of the rows of a message or a group in two releases."""
    return align(old, new, _likeness)


def align(
    old: Sequence[T], new: Sequence[T], likeness: Callable[[T, T], float]
) -> Pairs:
    """Pairs the indexes of two sequences, in order, so that their total likeness is greatest.

    An item that has no partner is paired with None.
    """
    scores = [[likeness(a, b) for b in new] for a in old]
    # best[i][j] is the most likeness that old[i:] and new[j:] can be paired with.
    best = [[0.0] * (len(new) + 1) for _ in range(len(old) + 1)]
    for i in reversed(range(len(old))):
        for j in reversed(range(len(new))):
            best[i][j] = max(
                best[i + 1][j], best[i][j + 1], best[i + 1][j + 1] + scores[i][j]
            )
    pairs: Pairs = []
    i = 0
    j = 0
    while i < len(old) or j < len(new):
        if (
            i < len(old)
            and j < len(new)
            and scores[i][j]
            and best[i][j] == best[i + 1][j + 1] + scores[i][j]
        ):
            pairs.append((i, j))
            i += 1
            j += 1
        elif i < len(old) and best[i][j] == best[i + 1][j]:
            pairs.append((i, None))
            i += 1
        else:
            pairs.append((None, j))
            j += 1
    return pairs


@cache
def _tags_in(group: Group) -> Counter[str]:
    """Counts the tags in a group, at any depth."""
    return Counter(entry.tag for entry in entries(group.children))


def _likeness(a: Entry, b: Entry) -> float:
    """Scores how alike two rows are; 0 means that they cannot be the same row.

    Groups are matched by their trigger and by what they hold. Their numbers shift between
    releases.
    """
    if a.tag != b.tag or type(a) is not type(b):
        return 0
    if isinstance(a, Group) and isinstance(b, Group):
        return 1 + (_tags_in(a) & _tags_in(b)).total()
    return 1
