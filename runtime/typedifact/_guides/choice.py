"""Chooses which of several guide classes reads a message.

The library and every command choose here. The header picks one guide file, and among
that file's classes the message takes the one whose required literals it has.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from .._messages.message import Message
from .._rules.releases import nearest
from .._syntax.errors import UsageError
from .data import GuideData, generated_for

# `fitting` is imported where it is used, since a command without guides has a choice too.
if TYPE_CHECKING:
    from .lines import Guide, Table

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

    def _tables(self, identifier: str) -> "dict[GuideClass, Table]":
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
        from .fitting import fit_of

        def rank(cls: GuideClass) -> tuple[int, int, bool, bool, int]:
            guide = generated_for(cls).guide
            table = guide.nearest_table(message.identifier)
            fit = fit_of(guide, table, message)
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
            from .fitting import notes_on_look_alikes, rival_of

            used = self.candidates(identifier) if classes[1:] else classes
            if self._preferred not in used:
                notes += [
                    f"{_name(cls)} is not used for {identifier}, since {_name(used[0])} was given first"
                    for cls in classes
                    if cls not in used
                ]
                rivals = [
                    rival_of(c, identifier) for c in classes if c in used and used[1:]
                ]
                notes += notes_on_look_alikes(identifier, rivals)
        return notes


def _guide(cls: GuideClass) -> "Guide":
    return generated_for(cls).guide


def _file_of(cls: GuideClass) -> str:
    """Returns the module that the class's guide file became."""
    return _guide(cls).package


def _name(cls: GuideClass) -> str:
    return f"{_file_of(cls).rpartition('.')[2]}.{cls.__name__}"
