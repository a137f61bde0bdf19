"""Finds segment collisions: places in a table where the next segment fits more than one row."""

from collections.abc import Iterator, Sequence

from .nodes import Entry, Group, Message, label

_Level = tuple[Sequence[Entry], int, str]
"""A place in a group: the group's rows, the index of one, and the path of the group."""


def collisions(message: Message) -> list[tuple[str, str]]:
    """Returns two paths for each collision: the row that a reader takes, and the row it hides."""
    return list(dict.fromkeys(_collisions(message.structure, "", [])))


def _collisions(
    siblings: Sequence[Entry], prefix: str, outer: list[_Level]
) -> Iterator[tuple[str, str]]:
    """Yields the collisions after each segment in `siblings`, whose groups are `outer`."""
    for index, entry in enumerate(siblings):
        levels = [*outer, (siblings, index, prefix)]
        if isinstance(entry, Group):
            yield from _collisions(entry.children, f"{prefix}{label(entry)}/", levels)
            continue
        first: dict[str, str] = {}
        for tag, path in _next_rows(levels):
            if tag in first:
                hidden = path if path != first[tag] else f"a new {prefix.rstrip('/')}"
                yield first[tag], hidden
            first.setdefault(tag, path)


def _next_rows(levels: list[_Level]) -> Iterator[tuple[str, str]]:
    """Yields the tag and the path of each row that can come next, innermost first.

    No row can be reached beyond a mandatory one.
    """
    for siblings, index, prefix in reversed(levels):
        for position, entry in enumerate(siblings[index:], index):
            if position > index or entry.max > 1:
                trigger = f"/{entry.tag}" if isinstance(entry, Group) else ""
                yield entry.tag, prefix + label(entry) + trigger
            if position > index and entry.required:
                return
