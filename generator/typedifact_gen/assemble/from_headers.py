"""Finds the tables that read the messages of given interchanges, for `generate --for`."""

from collections.abc import Sequence
from typing import NamedTuple

from typedifact.tooling import (
    MessageIdentifier,
    likely_release,
    nearest,
    official_release,
    quote,
)

from ..home import can_fetch
from ..model.errors import RequestError, suggestion
from ..model.releases import identifier as official_identifier
from .assembly import ReleaseStore
from .fetched import download_advice
from .resolve import needs_fetching, release_of, service_messages

_MOST_LISTED = 20


class SeenHeader(NamedTuple):
    """Holds a message identifier as it was found in an interchange."""

    identifier: str
    syntax: int
    """The syntax version of its interchange, which decides the table of a CONTRL."""
    file: str

    @property
    def message_type(self) -> str:
        return MessageIdentifier.parse(self.identifier).type


def tables_for(
    store: ReleaseStore, headers: Sequence[SeenHeader]
) -> set[tuple[str, str]]:
    """Adds the tables that read these headers to the run, and returns their release and type.

    All the identifiers that have no table are reported in one error.
    """
    found: set[tuple[str, str]] = set()
    missing: dict[str, SeenHeader] = {}
    stand_ins: dict[tuple[str, str], SeenHeader] = {}
    for seen in headers:
        release = release_of(store, seen.identifier)
        if release is None and (release := _stand_in(store, seen)):
            stand_ins.setdefault((seen.identifier, release), seen)
        if release:
            found.add((release, seen.message_type))
        else:
            missing.setdefault(seen.identifier, seen)
    if missing:
        raise _no_tables(store, list(missing.values()), found)
    for (identifier, release), seen in stand_ins.items():
        store.notify(
            f"{seen.file}: no table is for {quote(identifier)}, so {release}:{seen.message_type} stands in; read it with any_release=True"
        )
    return found


def _stand_in(store: ReleaseStore, seen: SeenHeader) -> str | None:
    """Returns the release that was probably meant by an identifier that is slightly wrong.

    The identifier alone decides, never what happens to be fetched.
    """
    if official_release(seen.identifier):
        return None
    if release := likely_release(seen.identifier):
        return release_of(store, official_identifier(seen.message_type, release))
    other = nearest(seen.identifier, service_messages(store), seen.syntax)
    return release_of(store, other) if other else None


def _no_tables(
    store: ReleaseStore, missing: list[SeenHeader], found: set[tuple[str, str]]
) -> RequestError:
    """Returns the error that lists the identifiers without a table, and what to do about them."""
    unknown = []
    fetchable = []
    unfetched = set()
    for seen in missing:
        release = likely_release(seen.identifier)
        start = f"  {seen.file}: {quote(seen.identifier)}"
        if release and needs_fetching(store, release):
            unfetched.add(release)
            fetchable.append(f"{start} needs {release}")
        elif release:
            known_types = store.types_in(release) - {seen.message_type}
            hint = suggestion(seen.message_type, known_types)
            unknown.append(f"{start} is not in {release}{hint}")
        else:
            unknown.append(f"{start} is in no UN directory")
    lines = unknown + fetchable
    if more := len(lines[_MOST_LISTED:]):
        lines[_MOST_LISTED:] = [f"  and {more:,} more"]
    commands = [download_advice(r) for r in sorted(unfetched) if not can_fetch(r)]
    if known := " ".join(filter(can_fetch, sorted(unfetched))):
        commands.insert(0, f"run `typedifact fetch {known}`")
    if commands:
        lines.append(f"First {', and '.join(commands)}.")
    if unknown:
        lines.append(
            "Describe what no release has in the table format, and give that file as a SPEC."
        )
        if found and not commands:
            others = ",".join(map(":".join, sorted(found)))
            lines.append(
                f"For the others alone, replace --for and its files with --messages {others}"
            )
    return RequestError("\n".join(["some messages have no table at hand:", *lines]))
