"""Finds the places in a table where the next segment fits more than one row."""

from collections.abc import Iterator, Sequence

from .nodes import Entry, Group, Message, label

_Level = tuple[Sequence[Entry], int, str]


def collisions(message: Message) -> list[tuple[str, str]]:
    """Pairs of paths: the row that a reader takes, and the row that it hides."""
    return list(dict.fromkeys(_collisions(message.structure, "", [])))


def _collisions(
    siblings: Sequence[Entry], prefix: str, outer: list[_Level]
) -> Iterator[tuple[str, str]]:
    for index, entry in enumerate(siblings):
        levels = [*outer, (siblings, index, prefix)]
        if isinstance(entry, Group):
            yield from _collisions(entry.children, f"{prefix}{label(entry)}/", levels)
            continue
        first: dict[str, str] = {}
        for tag, path in _next_rows(levels):
            if tag in first:
                yield first[tag], (
                    path if path != first[tag] else f"a new {prefix.rstrip('/')}"
                )
            first.setdefault(tag, path)


def _next_rows(levels: list[_Level]) -> Iterator[tuple[str, str]]:
    for siblings, index, prefix in reversed(levels):
        for position, entry in enumerate(siblings[index:], index):
            if position > index or entry.max > 1:
                yield entry.tag, prefix + label(entry) + (
                    f"/{entry.tag}" if isinstance(entry, Group) else ""
                )
            if position > index and entry.required:
                return
