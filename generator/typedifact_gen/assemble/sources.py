"""From all the sources of a run to its checked releases and guides."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from ..model.errors import RequestError, guide_error, suggestion
from ..model.guides import CheckedGuide, GuidedMessage, GuideFile
from ..model.nodes import Message, Release
from ..model.releases import download_advice, is_official, release_name
from ..scrape.files import MESSAGE_FILE
from ..scrape.sources import Definition, LeftOut, Unread, guides_in, scrape
from ..shipped import facts_of, shipped_releases
from .assembly import Assembly, Library
from .guide_fields import check_classes, check_message
from .guide_rows import place
from .guide_values import check_values
from .merging import Notify, Pool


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

    Beside a guide, a UN release gives only what the guide needs, and `messages`.
    Without `need_layouts`, segments that nothing defines are left out rather than refused.
    """
    asked = None if messages is None else {name.strip().upper() for name in messages}
    files = [guide for spec in specs if spec.exists() for guide in guides_in(spec)]
    guided = [message for file in files for message in file.messages]
    to_read = (
        {*(asked or ()), *(m.identifiers[0].partition(":")[0] for m in guided)}
        if guided
        else asked
    )
    library, from_the_un = Library(notify), set[str]()
    for spec in specs:
        for path, stated in _paths(spec, release_name(release) if release else None):
            for name, definition in scrape(path, stated, to_read, notify):
                library.pools.setdefault(name, Pool(name, notify)).add(definition)
                if not spec.exists() or _is_official(definition):
                    from_the_un.add(name)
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
        wanted = asked or set() if is_trimmed else asked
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
    absent = sorted(
        (asked or set())
        - {name for found in releases.values() for name in found.messages}
    )
    if absent and must_exist:
        known = {
            name
            for pool in library.pools.values()
            for name in (*pool.messages, *pool.unread)
        }
        raise RequestError(
            f"the sources have no message {', '.join(absent)}{suggestion(absent[0], known)}"
        )
    tables = {id: releases[home.name] for id, home in homes.items()}
    return Sources(list(releases.values()), [_checked(file, tables) for file in files])


def _is_official(definition: Definition) -> bool:
    if isinstance(definition, Message):
        return MESSAGE_FILE.fullmatch(Path(definition.origin.file).name) is not None
    return isinstance(definition, Unread | LeftOut)


def _home(library: Library, message: GuidedMessage, identifier: str) -> Pool:
    """The release that has an identifier's table: a variant's, a given one, or an included one."""
    kind, version, number, *_ = parts = identifier.split(":")
    name = (version + number).upper()
    for wanted in (identifier, ":".join(parts[:4])):
        for pool in library.pools.values():
            if kind in pool.messages and pool.messages[kind].identifier == wanted:
                return pool
    own = library.pools.get(name)
    if own and (
        kind in own.left_out or any(part.id == kind for part in own.incomplete)
    ):
        return own
    for included in [name] if is_official(name) else shipped_releases():
        shipped = library.shipped(included)
        if kind in shipped.messages and shipped.messages[kind].identifier == ":".join(
            parts[:4]
        ):
            pool = library.pools.setdefault(
                included, Pool(included, shipped.notify, is_borrowed=True)
            )
            pool.messages.setdefault(kind, shipped.messages[kind])
            if not is_official(included):
                # Or the service segments of syntax 4 would stand in for its own.
                pool.segments = shipped.segments | pool.segments
                pool.composites = shipped.composites | pool.composites
                pool.code_lists = shipped.code_lists | pool.code_lists
            return pool
    advice = (
        download_advice(name)
        if is_official(name)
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
    """A spec that is no file may be the name of a release that comes with the package."""
    if spec.exists():
        return [(spec, release)]
    if not re.fullmatch(r"(?i)[DS]?\.?[0-9]{2}[A-Z]", str(spec)):
        raise RequestError(f"{spec}: no such file or folder")
    name = release_name(str(spec))
    if not facts_of(name):
        raise RequestError(
            f"{name} does not come with typedifact{suggestion(name, shipped_releases()) or '.'} To use it, {download_advice(name)}"
        )
    return [(path, name) for path in facts_of(name)]
