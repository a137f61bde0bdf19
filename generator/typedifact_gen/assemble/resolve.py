"""Finds the tables that a run needs and its sources lack, in the included and fetched releases.

Only some messages of an included release come with typedifact. Such a release is called
partial here; its other messages are in its archive, if the user has fetched that.
"""

from collections.abc import Collection, Iterable

from typedifact.tooling import MessageIdentifier

from ..home import fetched_archive, fetched_identifiers
from ..included import included_files, included_releases
from ..model.errors import RequestError, suggestion
from ..model.nodes import Message, Release
from ..model.releases import identifier as official_identifier
from ..model.releases import is_official
from .assembly import SERVICE, ReleaseStore
from .fetched import download_advice
from .selection import Selection

_CONTRL = "CONTRL belongs to the syntax, so ask for SERVICE3:CONTRL or SERVICE4:CONTRL"


def release_of(store: ReleaseStore, identifier: str) -> str | None:
    """Returns the name of the release whose table reads messages with this identifier.

    A table for the very association code comes first, then any other in the run. Failing
    those, an included or fetched table is added to the run.
    """
    sent = MessageIdentifier.parse(identifier)
    matching = {
        name: MessageIdentifier.parse(table.identifier)
        for name, definitions in store.releases.items()
        if (table := definitions.messages.get(sent.type)) and _reads(table, identifier)
    }
    if matching:
        return min(matching, key=lambda name: not matching[name].association)
    name = sent.directory
    if name in store.releases and store.releases[name].is_unsettled(sent.type):
        return name
    for release in [name] if is_official(name) else _service_releases():
        table = store.table(release, sent.type)
        if table and _reads(table, identifier):
            store.borrow(release, table)
            return release
    return None


def _reads(table: Message, identifier: str) -> bool:
    """Says whether the runtime would read a message with this identifier by this table.

    A table without an association code reads any such code, and the agency may be missing.
    """
    own = MessageIdentifier.parse(table.identifier)
    if own.association:
        return table.identifier == identifier
    sent = MessageIdentifier.parse(identifier)
    return own[:3] == sent[:3] and sent.agency in ("", own.agency)


def _service_releases() -> list[str]:
    """Returns the included releases that belong to the syntax, such as SERVICE4."""
    return [name for name in included_releases() if not is_official(name)]


def service_messages(store: ReleaseStore) -> list[str]:
    """Returns the identifiers of the included service messages, such as CONTRL."""
    releases = map(store.included, _service_releases())
    return [table.identifier for r in releases for table in r.messages.values()]


def needs_fetching(store: ReleaseStore, release: str) -> bool:
    """Says whether the archive of a release is neither fetched nor among the sources."""
    given = store.releases.get(release)
    return not (
        fetched_archive(release) or (given and (given.unread or given.elements))
    )


def resolve_tables(
    store: ReleaseStore, asked: Selection, named: list[str], *, must_exist: bool
) -> None:
    """Adds to the run the tables that are asked for and that the sources lack.

    `named` are the releases that were given by name. With `must_exist`, a table that
    cannot be found is an error.
    """
    partial = _partial_releases(store, asked, named)
    absent = []
    for message_type in sorted(asked.anywhere):
        lacking = [name for name in partial if not store.has(name, message_type)]
        if not must_exist:
            for name in lacking:
                store.borrow_type(name, message_type)
        elif any(store.has(name, message_type) for name in store.releases):
            _note_not_included(store, asked, lacking, message_type)
        elif not _borrow_from_all(store, lacking, message_type):
            absent.append(message_type)
    if absent:
        raise _no_such_messages(store, absent, partial)
    _resolve_pinned(store, asked, partial, must_exist=must_exist)


def _partial_releases(
    store: ReleaseStore, asked: Selection, named: list[str]
) -> list[str]:
    """Returns the UN releases of which the run has only the included messages.

    These are the included releases that were given by name, and those of which the sources
    only change some layouts. The latter are here given the included messages asked for.
    """
    partial = []
    for name, given in store.releases.items():
        is_patch = not (given.messages or given.unread or given.incomplete)
        if is_patch:
            for wanted in sorted(asked.of(name) & store.included(name).messages.keys()):
                store.borrow_type(name, wanted)
        if is_official(name) and (is_patch or (name in named and included_files(name))):
            partial.append(name)
    return partial


def _note_not_included(
    store: ReleaseStore, asked: Selection, releases: list[str], message_type: str
) -> None:
    """Tells the user which of these releases have a message only in their fetched archive."""
    for name in releases:
        is_fetched = official_identifier(message_type, name) in fetched_identifiers(
            name
        )
        if is_fetched and (name, message_type) not in asked.pinned:
            store.notify(
                f"{message_type} of {name} is not included, so it is left out; to take it from the fetched release, ask for {name}:{message_type}"
            )


def _borrow_from_all(
    store: ReleaseStore, releases: list[str], message_type: str
) -> bool:
    """Takes a message from the archive of each release, and says whether any had it.

    Nothing is taken unless all the releases are fetched. Otherwise a run that succeeds
    today would give another package once the user has fetched one more of them.
    """
    if not all(map(fetched_archive, releases)):
        return False
    borrowed = [store.borrow_type(name, message_type) for name in releases]
    return any(borrowed)


def _resolve_pinned(
    store: ReleaseStore, asked: Selection, partial: list[str], *, must_exist: bool
) -> None:
    """Adds the tables that are asked for with their release, as in `D93A:ORDERS`."""
    faults = []
    for name, message_type in sorted(asked.pinned):
        if store.has(name, message_type) or not (must_exist or name in partial):
            continue
        if not store.borrow_type(name, message_type) and must_exist:
            faults.append(_not_in_release(store, name, message_type))
    if faults:
        raise RequestError("\n".join(faults))


def _no_such_messages(
    store: ReleaseStore, types: list[str], partial: list[str]
) -> RequestError:
    """Returns the error for message types that no release of the run has."""
    known = {t for r in store.releases.values() for t in (*r.messages, *r.unread)}
    known.update(*map(store.types_in, partial))
    text = f"the sources have no message {', '.join(types)}"
    hint = suggestion(types[0], known - set(types))
    if "CONTRL" in types:
        return RequestError(f"{text}; {_CONTRL}")
    if unfetched := [name for name in partial if not fetched_archive(name)]:
        advice = " and ".join(map(download_advice, unfetched))
        text += f"{hint or '.'} Only some messages of {', '.join(unfetched)} are included; for the others, {advice}"
        if partial[1:]:
            text += f". Or name one release, as in {partial[0]}:{types[0]}"
        return RequestError(text)
    return RequestError(text + hint)


def _not_in_release(store: ReleaseStore, release: str, message_type: str) -> str:
    """Returns the complaint that a release has no such message, with the cure."""
    if message_type == "CONTRL":
        return f"{release} has no message {message_type}; {_CONTRL}"
    hint = suggestion(message_type, store.types_in(release))
    if is_official(release) and needs_fetching(store, release):
        return f"{release}:{message_type} is neither included nor fetched{hint or '.'} To use it, {download_advice(release)}"
    if not (
        is_official(release) or release in store.releases or included_files(release)
    ):
        return f"the sources have no release {release}{suggestion(release, store.releases)}"
    return f"{release} has no message {message_type}{hint}"


def check_segments_exist(
    store: ReleaseStore, releases: Iterable[Release], tags: Collection[str]
) -> None:
    """Raises an error, with the cure, if none of the releases defines one of the tags."""
    defined = {tag for r in releases for tag in (*r.segments, *r.interactive_segments)}
    absent = [tag for tag in tags if tag not in defined]
    if not absent:
        return
    fallbacks = [f for own in store.releases.values() for f in store.fallbacks(own)]
    searched = [*store.releases.values(), *fallbacks, store.included(SERVICE)]
    known = {tag for r in searched for tag in (*r.segments, *r.interactive_segments)}
    hint = suggestion(absent[0], known)
    unfetched = [
        f.name
        for f in fallbacks
        if is_official(f.name) and needs_fetching(store, f.name)
    ]
    if "UNA" in absent:
        hint = "; UNA only sets the separators, and has no elements"
    elif unfetched:
        hint = f"{hint or '.'} For all the segments of {unfetched[0]}, {download_advice(unfetched[0])}"
    raise RequestError(f"the sources have no segment {', '.join(absent)}{hint}")
