"""Parses which messages a run is asked for: `ORDERS` of any release, or `D93A:ORDERS`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ..model.errors import RequestError
from ..model.releases import is_official, release_name


@dataclass(frozen=True)
class Selection:
    """Holds the messages that a run is asked for."""

    anywhere: frozenset[str] = frozenset()
    """The message types that are given without a release."""
    pinned: frozenset[tuple[str, str]] = frozenset()
    """Pairs of a release and a message type."""

    @property
    def types(self) -> set[str]:
        return {*self.anywhere, *(t for _, t in self.pinned)}

    def of(self, release: str) -> set[str]:
        """Returns the message types that are asked of one release."""
        return {*self.anywhere, *(t for r, t in self.pinned if r == release)}


def selection(entries: Iterable[str]) -> Selection:
    """Parses the entries of `--messages`."""
    names = {entry.strip().upper() for entry in entries}
    return Selection(
        frozenset(name for name in names if ":" not in name),
        frozenset(_pinned(name) for name in sorted(names) if ":" in name),
    )


def _pinned(entry: str) -> tuple[str, str]:
    """Splits `D93A:ORDERS` into release and type. Refuses an identifier, with what was meant."""
    release, _, message_type = entry.rpartition(":")
    meant = "D93A:ORDERS"
    if match := re.fullmatch(r"(\w{6}):([DS]?):?([0-9]{2}[A-Z])(?::.*)?", entry):
        meant = f"{match[2] or 'D'}{match[3]}:{match[1]}"
    elif message_type and (is_official(release) or re.fullmatch(r"[A-Z]\w*", release)):
        return release_name(release), message_type
    raise RequestError(
        f"{entry!r} names no message; write its type, or its release and type, such as {meant}"
    )
