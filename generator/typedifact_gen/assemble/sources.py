"""From all the sources of a run to its checked releases and guides."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from ..home import fetched_archive
from ..model.errors import RequestError, guide_error
from ..model.guides import CheckedGuide, GuidedMessage, GuideFile
from ..model.nodes import Message, Release
from ..model.releases import is_official, release_name
from ..scrape.files import MESSAGE_FILE
from ..scrape.sources import Definition, LeftOut, Unread, guides_in, scrape
from .assembly import Assembly, Library
from .fetched import download_advice, files_of, named_release
from .guide_fields import check_classes, check_message
from .guide_rows import place
from .guide_values import check_values
from .merging import Notify, Pool
from .selection import Selection, selection
from .supply import home_of, supply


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
) -> list[Release]:
    return load_sources(
        specs,
        messages,
        release,
        notify,
        need_layouts=need_layouts,
        must_exist=must_exist,
    ).releases


def load_sources(
    specs: Sequence[Path],
    messages: Collection[str] | None = None,
    release: str | None = None,
    notify: Notify = lambda _: None,
    *,
    need_layouts: bool = True,
    must_exist: bool = True,
) -> Sources:
    """The releases in `specs`, with only `messages` and what they use if those are given.

    An entry of `messages` is a type, or a release and a type as in `D93A:ORDERS`.
    Beside a guide, a UN release gives only what the guide needs, and `messages`.
    Without `need_layouts`, segments that nothing defines are left out rather than refused.
    """
    asked = None if messages is None else selection(messages)
    files = [guide for spec in specs if spec.exists() for guide in guides_in(spec)]
    guided = [message for file in files for message in file.messages]
    to_read = None if asked is None and not guided else (asked or Selection()).types
    if to_read is not None:
        to_read |= {m.identifiers[0].partition(":")[0] for m in guided}
    library, from_the_un = Library(notify, to_read), set[str]()
    for spec in specs:
        for path, stated in _paths(spec, release_name(release) if release else None):
            for name, definition in scrape(path, stated, to_read, notify):
                library.pools.setdefault(name, Pool(name, notify)).add(definition)
                if not spec.exists() or _is_official(definition):
                    from_the_un.add(name)
    named = list(filter(None, map(named_release, specs)))
    if asked:
        supply(library, asked, named, must_exist, notify)
    homes = {
        id: _home(library, message, id)
        for message in guided
        for id in message.identifiers
    }
    releases = {}
    for name, pool in sorted(library.pools.items()):
        needed = {
            id.partition(":")[0] for id, home in homes.items() if home.name == name
        }
        is_trimmed = bool(guided) and (name in from_the_un or pool.is_borrowed)
        wanted = asked.of(name) if asked else set() if is_trimmed else None
        found = Assembly(
            pool,
            library,
            None if wanted is None else wanted | needed,
            need_layouts or bool(needed),
        ).release()
        if found.messages or wanted is None:
            releases[name] = found
    for note in library.differences(list(releases.values())):
        notify(note)
    tables = {id: releases[home.name] for id, home in homes.items()}
    return Sources(list(releases.values()), [_checked(file, tables) for file in files])


def _is_official(definition: Definition) -> bool:
    if isinstance(definition, Message):
        return MESSAGE_FILE.fullmatch(Path(definition.origin.file).name) is not None
    return isinstance(definition, Unread | LeftOut)


def _home(library: Library, message: GuidedMessage, identifier: str) -> Pool:
    if pool := home_of(library, identifier):
        return pool
    name = "".join(identifier.split(":")[1:3]).upper()
    advice = (
        download_advice(name)
        if is_official(name) and not fetched_archive(name)
        else "describe it in the table format, and give that file too"
    )
    raise guide_error(
        message.origin, 1, f"no source has the table of {identifier}; {advice}"
    )


def _checked(file: GuideFile, releases: dict[str, Release]) -> CheckedGuide:
    checked = []
    for message in file.messages:
        tables = [
            place(
                message, id, releases[id], releases[id].messages[id.partition(":")[0]]
            )
            for id in message.identifiers
        ]
        for placed in tables:
            check_values(message, placed)
        checked.append(check_message(message, tables))
    check_classes(checked)
    return CheckedGuide(file, tuple(checked))


def _paths(spec: Path, release: str | None) -> list[tuple[Path, str | None]]:
    if name := named_release(spec):
        return [(path, name) for path in files_of(name)]
    if not spec.exists():
        raise RequestError(f"{spec}: no such file or folder")
    return [(spec, release)]
