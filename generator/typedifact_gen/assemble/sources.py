"""Loads the sources of a run, and returns its checked releases and guides.

A spec is a file, a folder, or the name of an included or fetched release. The steps are
the same for every caller: read the specs into a `ReleaseStore`, add the tables that they
lack, and assemble each release.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from typedifact.tooling import MessageIdentifier

from ..guides.checked import CheckedGuide
from ..guides.checker import check_guide
from ..guides.reader import read_guide
from ..guides.tree import GuideFile
from ..home import fetched_archive
from ..model.errors import GuideError, Mistakes, RequestError
from ..model.nodes import Message, Release
from ..model.releases import is_official, release_name
from ..scrape.files import MESSAGE_FILE
from ..scrape.sources import Definition, LeftOut, Unread, guides_in, scrape
from .assembly import Assembly, ReleaseStore
from .fetched import advising_refetch, download_advice, files_of, named_release
from .from_headers import SeenHeader, tables_for
from .merging import Notify
from .names_from import renamed
from .resolve import check_segments_exist, release_of, resolve_tables
from .selection import Selection, selection


class Sources(NamedTuple):
    """Holds all that a package is generated from."""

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
    names_from: str | None = None,
) -> list[Release]:
    """Returns the releases that `load_sources` finds, without the guides."""
    return load_sources(
        specs,
        messages,
        release,
        notify,
        need_layouts=need_layouts,
        must_exist=must_exist,
        prefer_fetched=prefer_fetched,
        names_from=names_from,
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
    headers: Sequence[SeenHeader] = (),
    segments: Collection[str] = (),
    folder: Path = Path(),
    names_from: str | None = None,
) -> Sources:
    """Returns the releases and the guides in `specs`.

    Everything is loaded unless something is selected. Beside a guide, however, a UN
    release gives only what the guide needs and what is selected.

    Args:
        messages: Selects by type, or by release and type as in `D93A:ORDERS`.
        release: The release of the documents that name none.
        notify: Is called with each note for the user.
        need_layouts: If false, segments that no source defines are left out, not refused.
        must_exist: If false, selected messages that no source has are left out, not refused.
        prefer_fetched: If true, the name of an included release means its fetched archive,
            where there is one.
        headers: Selects the messages that read these headers.
        segments: Selects segments by tag, even if no message uses them.
        folder: Where relative paths start.
        names_from: The release whose Python names and types all others get.
    """
    asked = selection(messages or ())
    is_selective = messages is not None or bool(headers or segments)
    given = _names_and_paths(specs, folder)
    mistakes = Mistakes()
    files = _guide_files(given, mistakes)
    guided = [(id, m.origin) for f in files for m in f.messages for id in m.identifiers]
    identifiers = [id for id, _ in guided]

    types = asked.types | _types([*identifiers, *(s.identifier for s in headers)])
    store = ReleaseStore(notify, types if is_selective or files else None)
    _read_specs(store, given, release, prefer_fetched=prefer_fetched)
    named = [spec for spec in given if isinstance(spec, str)]
    resolve_tables(store, asked, named, must_exist=must_exist)
    asked = replace(asked, pinned=asked.pinned | tables_for(store, headers))
    selected = asked if is_selective else None
    releases, by_identifier = _assemble(
        store, identifiers, selected, segments, need_layouts=need_layouts
    )
    if names_from is not None:
        by_name = renamed({r.name: r for r in releases}, names_from, store)
        releases = list(by_name.values())
        by_identifier = {id: by_name[r.name] for id, r in by_identifier.items()}

    for id, origin in guided:
        if id not in by_identifier:
            mistakes.add(GuideError(origin, 1, _no_table(id)))
    guides = [check_guide(file, by_identifier, mistakes) for file in files]
    mistakes.refuse()
    return Sources(releases, guides)


def releases_for(
    identifiers: Sequence[str], specs: Sequence[Path], notify: Notify = lambda _: None
) -> dict[str, Release]:
    """Returns the release that has the table of each identifier, as `check_guide` takes them.

    This serves a guide that exists only in memory. The releases are those that
    `load_sources` finds for a guide file with these identifiers: from `specs`, or else
    included, or else fetched. Guide files among `specs` are passed over.

    Raises:
        RequestError: With a line of advice for each identifier that has no table.
        SpecError: If a source cannot be used.
    """
    store = ReleaseStore(notify, _types(identifiers))
    _read_specs(store, _names_and_paths(specs, Path()))
    _, by_identifier = _assemble(store, identifiers)
    if missing := [id for id in dict.fromkeys(identifiers) if id not in by_identifier]:
        raise RequestError("\n".join(map(_no_table, missing)))
    return by_identifier


def _types(identifiers: Iterable[str]) -> set[str]:
    """Returns the message types of some identifiers."""
    return {MessageIdentifier.parse(id).type for id in identifiers}


def _names_and_paths(specs: Sequence[Path], folder: Path) -> list[str | Path]:
    """Returns each spec as the name of a release if it is one, and otherwise as a path."""
    return [named_release(spec, folder) or folder / spec for spec in specs]


def _guide_files(specs: Sequence[str | Path], mistakes: Mistakes) -> list[GuideFile]:
    """Returns the guides in the specs. A missing file is left for `_read_specs` to refuse."""
    paths = [spec for spec in specs if isinstance(spec, Path) and spec.exists()]
    found = (guide for path in paths for guide in guides_in(path))
    return [read_guide(text, file, mistakes) for file, text in found]


def _read_specs(
    store: ReleaseStore,
    specs: Sequence[str | Path],
    release: str | None = None,
    *,
    prefer_fetched: bool = False,
) -> None:
    """Scrapes the specs in order, and adds each definition to its release in `store`."""
    release = release_name(release) if release else None
    for spec in specs:
        if isinstance(spec, str):
            for path in files_of(spec, prefer_fetched=prefer_fetched):
                with advising_refetch(spec if path == fetched_archive(spec) else None):
                    scraped = scrape(path, spec, store.types, store.notify)
                for name, definition in scraped:
                    store.add(name, definition, is_from_un=True)
        elif spec.exists():
            for name, definition in scrape(spec, release, store.types, store.notify):
                store.add(name, definition, is_from_un=_is_from_un(definition))
        else:
            raise RequestError(f"{spec}: no such file or folder")


def _is_from_un(definition: Definition) -> bool:
    """Says whether a definition is a message from a file that is named as the UN's are."""
    if isinstance(definition, Message):
        return MESSAGE_FILE.fullmatch(Path(definition.origin.file).name) is not None
    return isinstance(definition, Unread | LeftOut)


def _assemble(
    store: ReleaseStore,
    identifiers: Sequence[str],
    selected: Selection | None = None,
    segments: Collection[str] = (),
    *,
    need_layouts: bool = True,
) -> tuple[list[Release], dict[str, Release]]:
    """Returns the releases of a run, and the release of each identifier that has a table.

    `identifiers` are those of the run's guides. `selected` is None if nothing was selected.
    """
    homes = {id: name for id in identifiers if (name := release_of(store, id))}
    asked = selected or Selection()
    releases = {}
    for name, definitions in sorted(store.releases.items()):
        needed = _types(id for id, home in homes.items() if home == name)
        is_trimmed = selected or (identifiers and definitions.is_from_un)
        wanted = asked.of(name) | needed if is_trimmed else None
        assembly = Assembly(
            definitions, store, wanted, need_layouts=need_layouts or bool(needed)
        )
        release = assembly.release(segments)
        if release.messages or wanted is None or (segments and not asked.types):
            releases[name] = release
    check_segments_exist(store, releases.values(), segments)
    for note in store.differences(releases.values()):
        store.notify(note)
    return list(releases.values()), {id: releases[name] for id, name in homes.items()}


def _no_table(identifier: str) -> str:
    """Returns the complaint that no source has an identifier's table, with the cure."""
    name = MessageIdentifier.parse(identifier).directory
    advice = "describe it in the table format, and give that file too"
    if is_official(name) and not fetched_archive(name):
        advice = download_advice(name)
    return f"no source has the table of {identifier}; {advice}"
