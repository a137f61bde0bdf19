"""From all the sources of a run to its checked releases and guides."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..home import fetched_archive
from ..model.errors import GuideError, Mistakes, RequestError
from ..model.guides import CheckedGuide, GuidedMessage
from ..model.nodes import Message, Release
from ..model.releases import is_official, release_name
from ..scrape.files import MESSAGE_FILE
from ..scrape.sources import Definition, LeftOut, Unread, guides_in, scrape
from .assembly import Assembly, ReleaseStore
from .fetched import blaming_fetched, download_advice, files_of, named_release
from .from_headers import SeenHeader, tables_for
from .guides import check_guide
from .merging import Notify, ReleaseDefinitions
from .resolve import absent_segments, home_of, resolve_tables
from .selection import selection


class Sources(NamedTuple):
    releases: list[Release]
    guides: list[CheckedGuide]


def load(
    specs: Sequence[Path],
    messages: Collection[str] | None = None,
    release: str | None = None,
    notify: Notify = lambda _: None,
    *,
    need_layouts: bool = True,
    must_exist: bool = True,
    prefer_fetched: bool = False,
) -> list[Release]:
    return load_sources(
        specs,
        messages,
        release,
        notify,
        need_layouts=need_layouts,
        must_exist=must_exist,
        prefer_fetched=prefer_fetched,
    ).releases


def load_sources(
    specs: Sequence[Path],
    messages: Collection[str] | None = None,
    release: str | None = None,
    notify: Notify = lambda _: None,
    *,
    need_layouts: bool = True,
    must_exist: bool = True,
    prefer_fetched: bool = False,
    sightings: Sequence[SeenHeader] = (),
    segments: Collection[str] = (),
    folder: Path = Path(),
) -> Sources:
    """The releases in `specs`, with only `messages` and what they use if those are given.

    An entry of `messages` is a type, or a release and a type as in `D93A:ORDERS`.
    `sightings` select as well, by identifier, and `segments` are kept even if unused.
    Beside a guide, a UN release gives only what the guide needs, and what is selected.
    Without `need_layouts`, segments that nothing defines are left out rather than refused.
    With `prefer_fetched`, the name of an included release means its archive if that is there.
    Relative paths start at `folder`.
    """
    asked = selection(messages or ())
    is_selective = messages is not None or bool(sightings or segments)
    given = [named_release(spec, folder) or folder / spec for spec in specs]
    paths = [spec for spec in given if isinstance(spec, Path)]
    mistakes = Mistakes()
    files = [g for path in paths if path.exists() for g in guides_in(path, mistakes)]
    guided = [message for file in files for message in file.messages]
    types = {
        *asked.types,
        *(seen.kind for seen in sightings),
        *(message.identifiers[0].partition(":")[0] for message in guided),
    }
    to_read = types if is_selective or files else None
    library, from_the_un = ReleaseStore(notify, to_read), set[str]()
    release = release_name(release) if release else None
    for spec in given:
        for path, stated in _paths(spec, release, prefer_fetched):
            is_fetched = isinstance(spec, str) and path == fetched_archive(spec)
            with blaming_fetched(stated if is_fetched else None):
                scraped = scrape(path, stated, to_read, notify)
            for name, definition in scraped:
                library.pools.setdefault(name, ReleaseDefinitions(name, notify)).add(
                    definition
                )
                if isinstance(spec, str) or _is_official(definition):
                    from_the_un.add(name)
    named = [spec for spec in given if isinstance(spec, str)]
    resolve_tables(library, asked, named, must_exist, notify)
    asked = replace(asked, pinned=asked.pinned | tables_for(library, sightings, notify))
    homes = {
        id: home
        for message in guided
        for id in message.identifiers
        if (home := _home(library, message, id, mistakes))
    }
    releases = {}
    for name, pool in sorted(library.pools.items()):
        needed = {
            id.partition(":")[0] for id, home in homes.items() if home.name == name
        }
        is_trimmed = bool(guided) and (name in from_the_un or pool.is_borrowed)
        wanted = asked.of(name) if is_selective or is_trimmed else None
        found = Assembly(
            pool,
            library,
            None if wanted is None else wanted | needed,
            need_layouts or bool(needed),
        ).release(segments)
        if found.messages or wanted is None or (segments and not asked.types):
            releases[name] = found
    defined = {
        t for r in releases.values() for t in (*r.segments, *r.interactive_segments)
    }
    if absent := [tag for tag in segments if tag not in defined]:
        raise absent_segments(library, absent)
    for note in library.differences(list(releases.values())):
        notify(note)
    tables = {id: releases[home.name] for id, home in homes.items()}
    guides = [check_guide(file, tables, mistakes) for file in files]
    mistakes.refuse()
    return Sources(list(releases.values()), guides)


def _is_official(definition: Definition) -> bool:
    if isinstance(definition, Message):
        return MESSAGE_FILE.fullmatch(Path(definition.origin.file).name) is not None
    return isinstance(definition, Unread | LeftOut)


def _home(
    library: ReleaseStore, message: GuidedMessage, identifier: str, mistakes: Mistakes
) -> ReleaseDefinitions | None:
    if pool := home_of(library, identifier):
        return pool
    name = "".join(identifier.split(":")[1:3]).upper()
    advice = (
        download_advice(name)
        if is_official(name) and not fetched_archive(name)
        else "describe it in the table format, and give that file too"
    )
    cause = f"no source has the table of {identifier}; {advice}"
    mistakes.add(GuideError(message.origin, 1, cause))
    return None


def _paths(
    spec: Path | str, release: str | None, prefer_fetched: bool
) -> list[tuple[Path, str | None]]:
    if isinstance(spec, str):
        return [(path, spec) for path in files_of(spec, prefer_fetched)]
    if not spec.exists():
        raise RequestError(f"{spec}: no such file or folder")
    return [(spec, release)]
