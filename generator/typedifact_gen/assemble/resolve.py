"""Finds the tables that a run needs and no source gives, in the included and fetched releases."""

from ..home import fetched_archive, fetched_identifiers
from ..included import facts_of, included_releases
from ..model.errors import RequestError, suggestion
from ..model.nodes import Message
from ..model.releases import identifier as official_identifier
from ..model.releases import is_official
from .assembly import SERVICE, ReleaseStore
from .fetched import download_advice
from .merging import Notify, ReleaseDefinitions
from .selection import Selection

_CONTRL = "CONTRL belongs to the syntax, so ask for SERVICE3:CONTRL or SERVICE4:CONTRL"


def home_of(library: ReleaseStore, identifier: str) -> ReleaseDefinitions | None:
    """The release that has an identifier's table: a variant's, a given one, or one at hand."""
    kind, *_ = parts = identifier.split(":")
    name = "".join(parts[1:3]).upper()
    given = [pool for pool in library.pools.values() if kind in pool.messages]
    for pool in sorted(given, key=lambda p: -p.messages[kind].identifier.count(":")):
        if _reads(pool.messages[kind], identifier):
            return pool
    own = library.pools.get(name)
    if own and (kind in own.left_out or any(p.id == kind for p in own.incomplete)):
        return own
    for release in [name] if is_official(name) else _service_releases():
        table = library.table(release, kind)
        if table and _reads(table, identifier):
            return library.borrow(release, table)
    return None


def _reads(table: Message, identifier: str) -> bool:
    """As the runtime has it: a plain table reads any association code, and no agency."""
    own, sent = table.identifier.split(":"), [*identifier.split(":"), "", "", ""]
    if own[4:]:
        return table.identifier == identifier
    return own[:3] == sent[:3] and sent[3] in ("", *own[3:])


def _service_releases() -> list[str]:
    return [name for name in included_releases() if not is_official(name)]


def service_messages(library: ReleaseStore) -> list[str]:
    pools = map(library.shipped, _service_releases())
    return [table.identifier for pool in pools for table in pool.messages.values()]


def is_whole(library: ReleaseStore, release: str) -> bool:
    """Whether the release's own archive is among the sources, so that fetching adds nothing."""
    pool = library.pools.get(release)
    return pool is not None and bool(pool.unread or pool.elements)


def resolve_tables(
    library: ReleaseStore,
    asked: Selection,
    named: list[str],
    must_exist: bool,
    notify: Notify,
) -> None:
    """Adds what `asked` wants beyond the sources. `named` are the releases given by name."""
    given = list(library.pools.values())
    # Sources that only change some layouts of a release stand for its included messages.
    patches = [p.name for p in given if not (p.messages or p.unread or p.incomplete)]
    for name in patches:
        for kind in sorted(asked.of(name) & library.shipped(name).messages.keys()):
            _take(library, name, kind)
    # Of these releases the sources have only the included messages.
    partial = [
        pool.name
        for pool in given
        if is_official(pool.name)
        and (pool.name in patches or (pool.name in named and facts_of(pool.name)))
    ]
    absent = []
    for kind in sorted(asked.anywhere):
        lacking = [name for name in partial if not _gives(library, name, kind)]
        if not must_exist:
            for name in lacking:
                _take(library, name, kind)
        elif any(_gives(library, pool.name, kind) for pool in given):
            for name in lacking:
                is_there = official_identifier(kind, name) in fetched_identifiers(name)
                if is_there and kind not in {k for r, k in asked.pinned if r == name}:
                    notify(
                        f"{kind} of {name} is not included, so it is left out; to take it from the fetched release, ask for {name}:{kind}"
                    )
        else:
            # From all or from none, or fetching one more would change the output.
            all_fetched = all(map(fetched_archive, lacking))
            taken = [n for n in lacking if all_fetched and _take(library, n, kind)]
            absent += [] if taken else [kind]
    if absent:
        raise _absent(library, absent, partial)
    faults = []
    for name, kind in sorted(asked.pinned):
        if _gives(library, name, kind) or not (must_exist or name in partial):
            continue
        if not _take(library, name, kind) and must_exist:
            faults.append(_absent_from(library, name, kind))
    if faults:
        raise RequestError("\n".join(faults))


def _gives(library: ReleaseStore, release: str, kind: str) -> bool:
    pool = library.pools.get(release)
    return pool is not None and (
        kind in pool.messages
        or kind in pool.left_out
        or any(part.id == kind for part in pool.incomplete)
    )


def _take(library: ReleaseStore, release: str, kind: str) -> bool:
    table = library.table(release, kind)
    return bool(table and library.borrow(release, table))


def _absent(
    library: ReleaseStore, kinds: list[str], partial: list[str]
) -> RequestError:
    known = {
        kind
        for pool in library.pools.values()
        for kind in (*pool.messages, *pool.unread)
    }
    known.update(*map(library.types_in, partial))
    text = f"the sources have no message {', '.join(kinds)}"
    hint = suggestion(kinds[0], known - set(kinds))
    if "CONTRL" in kinds:
        return RequestError(f"{text}; {_CONTRL}")
    if unfetched := [name for name in partial if not fetched_archive(name)]:
        advice = " and ".join(map(download_advice, unfetched))
        text += f"{hint or '.'} Only some messages of {', '.join(unfetched)} are included; for the others, {advice}"
        if partial[1:]:
            text += f". Or name one release, as in {partial[0]}:{kinds[0]}"
        return RequestError(text)
    return RequestError(text + hint)


def _absent_from(library: ReleaseStore, release: str, kind: str) -> str:
    if kind == "CONTRL":
        return f"{release} has no message {kind}; {_CONTRL}"
    hint = suggestion(kind, library.types_in(release))
    pool = library.pools.get(release)
    if is_official(release) and not (
        is_whole(library, release) or fetched_archive(release)
    ):
        return f"{release}:{kind} is neither included nor fetched{hint or '.'} To use it, {download_advice(release)}"
    if not is_official(release) and not pool and not facts_of(release):
        return (
            f"the sources have no release {release}{suggestion(release, library.pools)}"
        )
    return f"{release} has no message {kind}{hint}"


def absent_segments(library: ReleaseStore, tags: list[str]) -> RequestError:
    lenders = [p for pool in library.pools.values() for p in library.lenders(pool)]
    pools = [*library.pools.values(), *lenders, library.shipped(SERVICE)]
    known = {tag for p in pools for tag in (*p.segments, *p.interactive_segments)}
    text = f"the sources have no segment {', '.join(tags)}"
    if "UNA" in tags:
        return RequestError(
            f"{text}; UNA only sets the separators, and has no elements"
        )
    hint = suggestion(tags[0], known)
    for name in (pool.name for pool in lenders if is_official(pool.name)):
        if not (fetched_archive(name) or is_whole(library, name)):
            return RequestError(
                f"{text}{hint or '.'} For all the segments of {name}, {download_advice(name)}"
            )
    return RequestError(text + hint)
