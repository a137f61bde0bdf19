"""Which messages a run is asked for: `ORDERS` of every release, or `D93A:ORDERS` of one."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ..model.errors import RequestError
from ..model.releases import is_official, release_name


@dataclass(frozen=True)
class Selection:
    anywhere: frozenset[str] = frozenset()
    pinned: frozenset[tuple[str, str]] = frozenset()
    """Pairs of a release and a message type."""

    @property
    def types(self) -> set[str]:
        return {*self.anywhere, *(kind for _, kind in self.pinned)}

    def of(self, release: str) -> set[str]:
        return {*self.anywhere, *(kind for r, kind in self.pinned if r == release)}


def selection(entries: Iterable[str]) -> Selection:
    names = {entry.strip().upper() for entry in entries}
    return Selection(
        frozenset(name for name in names if ":" not in name),
        frozenset(_pinned(name) for name in sorted(names) if ":" in name),
    )


def _pinned(entry: str) -> tuple[str, str]:
    release, _, kind = entry.rpartition(":")
    meant = "D93A:ORDERS"
    if match := re.fullmatch(r"(\w{6}):([DS]?):?([0-9]{2}[A-Z])(?::.*)?", entry):
        meant = f"{match[2] or 'D'}{match[3]}:{match[1]}"
    elif kind and (is_official(release) or re.fullmatch(r"[A-Z]\w*", release)):
        return release_name(release), kind
    raise RequestError(
        f"{entry!r} names no message; write its type, or its release and type, such as {meant}"
    )
