"""From the message identifiers that interchanges hold to the tables that read them."""

from collections.abc import Sequence
from typing import NamedTuple

from typedifact.tooling import likely_release, nearest, official_release, quote

from ..home import can_fetch, fetched_archive
from ..model.errors import RequestError, suggestion
from ..model.releases import identifier as official_identifier
from .assembly import ReleaseStore
from .fetched import download_advice
from .merging import Notify, ReleaseDefinitions
from .resolve import home_of, is_whole, service_messages

_MOST_LISTED = 20


class SeenHeader(NamedTuple):
    identifier: str
    syntax: int
    """The syntax version of its interchange, by which a CONTRL goes."""
    file: str

    @property
    def kind(self) -> str:
        return self.identifier.partition(":")[0]


def tables_for(
    library: ReleaseStore, sightings: Sequence[SeenHeader], notify: Notify
) -> set[tuple[str, str]]:
    """Pairs of a release and a message type. All that is missing goes into one error."""
    found: set[tuple[str, str]] = set()
    missing: dict[str, SeenHeader] = {}
    stand_ins: dict[tuple[str, str], SeenHeader] = {}
    for seen in sightings:
        pool = home_of(library, seen.identifier)
        if pool is None and (pool := _stand_in(library, seen)):
            stand_ins.setdefault((seen.identifier, pool.name), seen)
        if pool:
            found.add((pool.name, seen.kind))
        else:
            missing.setdefault(seen.identifier, seen)
    if missing:
        raise _refusal(library, list(missing.values()), found)
    for (identifier, release), seen in stand_ins.items():
        notify(
            f"{seen.file}: no table is for {quote(identifier)}, so {release}:{seen.kind} stands in; read it with any_release=True"
        )
    return found


def _stand_in(library: ReleaseStore, seen: SeenHeader) -> ReleaseDefinitions | None:
    """For a near miss. The identifier alone decides, never what happens to be fetched."""
    if official_release(seen.identifier):
        return None
    if release := likely_release(seen.identifier):
        return home_of(library, official_identifier(seen.kind, release))
    other = nearest(seen.identifier, service_messages(library), seen.syntax)
    return home_of(library, other) if other else None


def _refusal(
    library: ReleaseStore, missing: list[SeenHeader], found: set[tuple[str, str]]
) -> RequestError:
    unknown, fetchable, unfetched = list[str](), list[str](), set[str]()
    for seen in missing:
        release = likely_release(seen.identifier)
        start = f"  {seen.file}: {quote(seen.identifier)}"
        if release and not (fetched_archive(release) or is_whole(library, release)):
            unfetched.add(release)
            fetchable.append(f"{start} needs {release}")
        elif release:
            hint = suggestion(seen.kind, library.types_in(release) - {seen.kind})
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
            others = ",".join(f"{release}:{kind}" for release, kind in sorted(found))
            lines.append(
                f"For the others alone, replace --for and its files with --messages {others}"
            )
    return RequestError("\n".join(["some messages have no table at hand:", *lines]))
