"""Changes a made-up message until a reader would put each segment where it is.

That is only needed in a table with a collision, where one tag fits two rows at some point.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from .._model.layout import Group, Node, Part, items_of
from .._model.message_data import TypedMessage
from .._rules.placing import rows_for


class _Step(NamedTuple):
    """Holds one step from a message towards a segment: an item of a row of `parent`."""

    parent: Node
    part: Part
    position: int


def avoid_collisions(
    message: TypedMessage, spare: Callable[[type[Node]], Node] | None = None
) -> None:
    """Leaves out each segment that a reader would take for an earlier row, or else its group.

    With `spare`, which makes an item, the earlier row is instead repeated to its maximum.
    """
    while message._has_collision:
        _, *chains = _chains(message)
        rows = rows_for(message._layout, (chain[-1].part.id for chain in chains))
        taken = [[level.part for level in row.chain] if row else [] for row in rows]
        meant = [[step.part for step in chain] for chain in chains]
        if taken == meant:
            return
        first = next(n for n, parts in enumerate(meant) if parts != taken[n])
        # From the misplaced segment outwards, and then backwards.
        steps = [step for chain in chains[: first + 1] for step in chain][::-1]
        if spare:
            earlier = (s for s in steps if s.part.max > 1 and s.part in taken[first])
            is_changed = any(_fill_up(step, spare) for step in earlier)
        else:
            is_changed = any(map(_remove, steps))
        if not is_changed:
            return


def _chains(node: Node) -> Iterator[tuple[_Step, ...]]:
    """Yields the steps to each segment, in wire order."""
    for part in node._layout.parts:
        for position, item in enumerate(items_of(node, part)):
            step = _Step(node, part, position)
            if isinstance(item, Group):
                yield from ((step, *inner) for inner in _chains(item))
            else:
                yield (step,)


def _remove(step: _Step) -> bool:
    """Removes an item unless the table needs it, and says whether it did."""
    items = items_of(step.parent, step.part)
    if step.part.required and len(items) == 1:
        return False
    if step.part.max > 1:
        del items[step.position]
    else:
        setattr(step.parent, step.part.attr, None)
    return True


def _fill_up(step: _Step, spare: Callable[[type[Node]], Node]) -> bool:
    """Repeats a row to its maximum, and says whether it had room."""
    items = items_of(step.parent, step.part)
    room = step.part.max - len(items)
    items[:0] = [spare(step.part.cls)] * room
    return room > 0
