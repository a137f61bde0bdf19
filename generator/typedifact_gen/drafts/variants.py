"""Splits the occurrences of one row into variants, by their qualifiers."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple, TypeVar

from typedifact.tooling import Dialect, check_value
from typedifact.tooling.guides import Position

from ..guides.checked import MessageTable, value_of
from ..model.nodes import Element
from .samples import Occurrence

T = TypeVar("T", bound=Hashable)


class Variant(NamedTuple):
    """Holds the occurrences that one line of the guide will stand for."""

    by_parent: list[list[Occurrence]]
    """Its occurrences under each parent."""
    codes: dict[Position, tuple[str, ...]]
    """What tells it from its siblings. An empty code stands for none."""
    is_numbered: bool = False
    """Whether its qualifier counts the occurrences, so that there may be more."""


def can_be_literal(text: str, elements: Sequence[Element | None]) -> bool:
    """Says whether a text can be printed as a code of an element, in each release."""
    # Braces have no release inside a hole, and a guide's reader drops outer spaces.
    is_plain = text.isascii() and text.isprintable() and not set(text) & set("{} ")
    return is_plain and all(
        element and not check_value(value_of(element), text, Dialect())
        for element in elements
    )


def split(
    variant: Variant,
    positions: Sequence[Position],
    tag: str,
    tables: Sequence[MessageTable],
) -> Iterator[Variant]:
    """Splits occurrences by their code at the first position, and then at the next."""
    if not positions:
        yield variant
        return
    at = positions[0]
    lists = variant.by_parent
    elements = [table.element_at(tag, at) for table in tables]
    codes = dict.fromkeys(o.cells.get(at, "") for siblings in lists for o in siblings)
    if not codes or not all(_tells_apart(code, elements) for code in codes):
        yield variant
        return
    # 1, 2 and 3 are also codes of many lists, and there each has its own meaning.
    are_known = all(tables[0].code_name(elements[0], code) for code in codes)
    if not are_known and _is_a_counter(lists, at):
        yield variant._replace(is_numbered=True)
        return
    sets = _inseparable(lists, at, list(codes))
    for own in merged_order(
        [sets[o.cells.get(at, "")] for o in siblings] for siblings in lists
    ):
        mine = [
            [o for o in siblings if o.cells.get(at, "") in own] for siblings in lists
        ]
        rest = positions[1:] if len(own) == 1 else ()
        yield from split(Variant(mine, variant.codes | {at: own}), rest, tag, tables)


def _tells_apart(code: str, elements: Sequence[Element | None]) -> bool:
    """Says whether a line can be known by a code, or by having none."""
    if code:
        return can_be_literal(code, elements)
    return not any(element and element.required for element in elements)


def _is_a_counter(lists: list[list[Occurrence]], at: Position) -> bool:
    """Says whether a qualifier only numbers its segments, as in GIR+001, GIR+002."""
    codes = {o.cells.get(at, "") for siblings in lists for o in siblings}
    if not all(map(str.isdecimal, codes)) or codes == {"1"}:
        return False
    for siblings in lists:
        numbers = [n for n, _ in groupby(int(o.cells[at]) for o in siblings)]
        if numbers != list(range(1, len(numbers) + 1)):
            return False
    return True


def _inseparable(
    lists: list[list[Occurrence]], at: Position, codes: list[str]
) -> dict[str, tuple[str, ...]]:
    """Returns the codes of each code's line.

    Codes that take turns within a message share a line, so that their order is kept.
    """
    steps: dict[int, set[tuple[str, str]]] = defaultdict(set)
    for siblings in filter(None, lists):
        steps[id(siblings[0].message)].update(
            pairwise(o.cells.get(at, "") for o in siblings)
        )
    sets: dict[str, tuple[str, ...]] = {code: (code,) for code in codes}
    graphs = set(map(frozenset, steps.values()))
    is_settled = False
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
    """Returns what comes after each item, at any distance."""
    reach: dict[T, set[T]] = {}
    for one, other in steps:
        reach.setdefault(one, set()).add(other)
    for middle, onward in reach.items():
        for ends in reach.values():
            if middle in ends:
                ends |= onward
    return reach


def merged_order(sequences: Iterable[Iterable[T]]) -> list[T]:
    """Returns an order that keeps that of each sequence. In a conflict, the first seen wins."""
    distinct = dict.fromkeys(tuple(key for key, _ in groupby(s)) for s in sequences)
    left = list(dict.fromkeys(item for sequence in distinct for item in sequence))
    reach = _reach(step for s in distinct for step in pairwise(s))
    order = []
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
