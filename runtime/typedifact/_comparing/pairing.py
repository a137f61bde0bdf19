"""Decides which items of two lists are the same item, though perhaps changed.

Trying every pair would take quadratic time, so only likely pairs are weighed. A pair that
is missed makes the list of differences longer, but never wrong.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence

Values = frozenset[Hashable]
"""All the values in one item, each with its path."""

_NEAR = 8
"""How many places an item may move and still be found without a value of its own."""
_RUN = 16
"""How many items in a row identify a place, in a list whose values recur."""


def pair_up(
    old: Sequence[Values], new: Sequence[Values]
) -> Iterator[tuple[int | None, int | None]]:
    """Yields every index of both lists in order, beside that of its partner or else None."""
    shorter = min(len(old), len(new))
    start = next((n for n in range(shorter) if old[n] != new[n]), shorter)
    rest = shorter - start
    end = next((n for n in range(rest) if old[-1 - n] != new[-1 - n]), rest)
    old_end, new_end = len(old) - end, len(new) - end
    between = _best_pairs(old[start:old_end], new[start:new_end])

    yield from ((n, n) for n in range(start))
    old_next = new_next = start
    for i, j in [*((start + i, start + j) for i, j in between), (old_end, new_end)]:
        yield from ((removed, None) for removed in range(old_next, i))
        yield from ((None, inserted) for inserted in range(new_next, j))
        if i < old_end:
            yield i, j
        old_next, new_next = i + 1, j + 1
    yield from ((old_end + n, new_end + n) for n in range(end))


_Chain = tuple[int, int, "_Chain"] | None
"""A pair of indexes, and the chain of the pairs before it."""


def _best_pairs(old: Sequence[Values], new: Sequence[Values]) -> list[tuple[int, int]]:
    """Returns the pairs that keep both orders, and have the greatest total likeness."""
    # These hold the best chain so far that ends at each index of `new`. A chain is kept
    # only while it beats all that end earlier, so both `ends` and `scores` ascend.
    ends = [-1]
    scores = [0.0]
    chains: list[_Chain] = [None]
    for i, candidates in enumerate(_candidates(old, new)):
        for j in sorted(candidates, reverse=True):  # so that no chain has `i` twice
            at = bisect_left(ends, j)
            score = scores[at - 1] + 1 / (1 + len(old[i] ^ new[j]))
            if at < len(ends) and ends[at] == j and scores[at] >= score:
                continue
            beaten = slice(at, bisect_left(scores, score, at))
            chains[beaten] = [(i, j, chains[at - 1])]
            ends[beaten] = [j]
            scores[beaten] = [score]
    pairs = []
    chain = chains[-1]
    while chain:
        i, j, chain = chain
        pairs.append((i, j))
    return pairs[::-1]


def _candidates(old: Sequence[Values], new: Sequence[Values]) -> Iterator[set[int]]:
    """Yields, for each old item, the indexes of the new items that may be its partner.

    They are as far from the start or the end of their list, or share a mark with it.
    """
    owners = {mark: j for j, marks in enumerate(_own_marks(new)) for mark in marks}
    for i, marks in enumerate(_own_marks(old)):
        found = {owners[mark] for mark in marks if mark in owners}
        for j in (i, i + len(new) - len(old)):
            found.update(range(max(0, j - _NEAR), min(len(new), j + _NEAR + 1)))
        yield found


def _own_marks(items: Sequence[Values]) -> list[list[Hashable]]:
    """Returns what each item alone has: a value, all its values, or a run of neighbours."""
    marks = []
    for n, item in enumerate(items):
        before = "before", *items[max(0, n - _RUN) : n + 1]
        after = "after", *items[n : n + _RUN + 1]
        marks.append([*item, item, hash(before), hash(after)])
    counts = Counter(mark for each in marks for mark in each)
    return [[mark for mark in each if counts[mark] == 1] for each in marks]
