"""Splits the occurrences of one row into variants, by their qualifiers."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple, TypeVar

from typedifact.tooling import Dialect, Layout, check_value

from .model import value_at
from .samples import Occurrence, Position

T = TypeVar("T", bound=Hashable)

# Where it is not, or not only, a first element with "qualifier" in its name.
_QUALIFIERS: dict[str, tuple[Position, ...]] = {
    "CCI": ((1, 1), (3, 1)),
    "COM": ((1, 2),),
    "CTA": ((1, 1),),
    "CUX": ((1, 1),),
    "IMD": ((2, 1),),
    "MEA": ((1, 1), (2, 1)),
    "PIA": ((1, 1), (2, 2)),
    "TAX": ((1, 1),),
    "UNS": ((1, 1),),
}


class Variant(NamedTuple):
    runs: list[list[Occurrence]]
    """Its occurrences under each parent."""
    codes: dict[Position, tuple[str, ...]]
    """What tells it from its siblings. An empty code stands for none."""
    is_numbered: bool = False
    """Whether its qualifier counts the occurrences, so that there may be more."""


def qualifier_positions(layout: Layout) -> tuple[Position, ...]:
    first = value_at(layout, (1, 1))
    is_qualifier = first and "qualifier" in first.name.lower() and first.id != "6411"
    known = _QUALIFIERS.get(layout.id, ((1, 1),) if is_qualifier else ())
    return tuple(at for at in known if value_at(layout, at))


def can_be_literal(text: str, at: Position, layouts: Sequence[Layout]) -> bool:
    """Braces have no release inside a hole, and a guide's reader drops outer spaces."""
    is_plain = text.isascii() and text.isprintable() and not set(text) & set("{} ")
    values = [value_at(layout, at) for layout in layouts]
    return is_plain and all(v and not check_value(v, text, Dialect()) for v in values)


def split(
    variant: Variant, positions: Sequence[Position], layouts: Sequence[Layout]
) -> Iterator[Variant]:
    if not positions:
        yield variant
        return
    at, runs = positions[0], variant.runs
    codes = dict.fromkeys(o.cells.get(at, "") for run in runs for o in run)
    # A line cannot leave out a mandatory qualifier, so its absence tells nothing apart.
    is_needed = any((v := value_at(layout, at)) and v.required for layout in layouts)
    if not codes or not all(
        can_be_literal(code, at, layouts) if code else not is_needed for code in codes
    ):
        yield variant
        return
    if _is_a_counter(runs, at, layouts):
        yield variant._replace(is_numbered=True)
        return
    sets = _inseparable(runs, at, list(codes))
    sequences = [[sets[o.cells.get(at, "")] for o in run] for run in runs]
    for own in merged_order(sequences):
        part = Variant(
            [[o for o in run if o.cells.get(at, "") in own] for run in runs],
            variant.codes | {at: own},
        )
        yield from split(part, positions[1:] if len(own) == 1 else (), layouts)


def _is_a_counter(
    runs: list[list[Occurrence]], at: Position, layouts: Sequence[Layout]
) -> bool:
    """Says whether a qualifier only numbers its segments, as in GIR+001, GIR+002."""
    codes = {o.cells.get(at, "") for run in runs for o in run}
    if not all(map(str.isdecimal, codes)) or codes == {"1"}:
        return False
    for run in runs:
        numbers = [n for n, _ in groupby(int(o.cells[at]) for o in run)]
        if numbers != list(range(1, len(numbers) + 1)):
            return False
    # 1, 2 and 3 are also codes of many lists, and there each has its own meaning.
    value = value_at(layouts[0], at)
    return not (value and all(layouts[0].code_lists[value.id].get(c) for c in codes))


def _inseparable(
    runs: list[list[Occurrence]], at: Position, codes: list[str]
) -> dict[str, tuple[str, ...]]:
    """Each code's line. Codes that take turns in a message share one, to keep their order."""
    steps: dict[int, set[tuple[str, str]]] = defaultdict(set)
    for run in filter(None, runs):
        steps[id(run[0].message)].update(pairwise(o.cells.get(at, "") for o in run))
    sets: dict[str, tuple[str, ...]] = {code: (code,) for code in codes}
    graphs, is_settled = set(map(frozenset, steps.values())), False
    while not is_settled:
        is_settled = True
        for graph in graphs:
            reach = _reach((sets[one], sets[other]) for one, other in graph)
            for start, ends in reach.items():
                cycle = {c for end in ends if start in reach.get(end, ()) for c in end}
                if len(cycle) > len(start):
                    sets |= dict.fromkeys(cycle, tuple(c for c in codes if c in cycle))
                    is_settled = False
    return sets


def _reach(steps: Iterable[tuple[T, T]]) -> dict[T, set[T]]:
    """What comes after each item, at any distance."""
    reach: dict[T, set[T]] = {}
    for one, other in steps:
        reach.setdefault(one, set()).add(other)
    for middle, onward in reach.items():
        for ends in reach.values():
            if middle in ends:
                ends |= onward
    return reach


def merged_order(sequences: Iterable[Iterable[T]]) -> list[T]:
    """One order that keeps that of each sequence. Where they disagree, the first seen wins."""
    distinct = dict.fromkeys(tuple(key for key, _ in groupby(s)) for s in sequences)
    left = list(dict.fromkeys(item for sequence in distinct for item in sequence))
    reach, order = _reach(step for s in distinct for step in pairwise(s)), []
    while left:
        free = (
            item
            for item in left
            if not any(
                item in reach.get(other, ()) and other not in reach.get(item, ())
                for other in left
            )
        )
        order.append(next(free))
        left.remove(order[-1])
    return order
