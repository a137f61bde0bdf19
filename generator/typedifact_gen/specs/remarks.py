"""Finds what a user should know of a request: an unused release, or messages that are included."""

from collections.abc import Callable
from pathlib import Path
from zipfile import is_zipfile

from typedifact.tooling import MessageIdentifier, identifiers_in

from ..assemble.sources import Sources
from ..model.errors import RequestError
from ..model.nodes import Release
from ..model.releases import release_name


def is_archive(spec: Path) -> bool:
    return spec.is_file() and is_zipfile(spec)


def check_release(
    release: str | None,
    specs: list[Path],
    found: list[Release],
    notify: Callable[[str], None],
) -> None:
    """Gives a note if `release` had no effect, or an error if archives contradict it.

    It only names the release of documents that name none. It neither renames nor selects.
    """
    if release is None:
        return
    names = [r.name for r in found]
    is_found = release_name(release) in names
    are_archives = bool(specs) and all(map(is_archive, specs))
    text = f"--release is for documents that name no release, and these sources name theirs: {', '.join(names)}"
    if are_archives and not is_found:
        raise RequestError(text)
    if not is_found or (are_archives and len(names) > 1):
        notify(text)


def also_included(sources: Sources, is_selective: bool) -> list[str]:
    """Returns the messages, as in `D96A:ORDERS`, whose headers an included class also reads."""
    tables = {
        f"{release.name}:{kind}": _without_association(table.identifier)
        for release in sources.releases
        for kind, table in release.messages.items()
    }
    guided = {
        _without_association(identifier)
        for guide in sources.guides
        for message in guide.file.messages
        for identifier in message.identifiers
    }
    if not is_selective and set(tables.values()) <= guided:
        return []  # a package of guides alone is read through their classes
    included = identifiers_in("unedifact")
    return [name for name, identifier in tables.items() if identifier in included]


def _without_association(identifier: str) -> str:
    return str(MessageIdentifier.parse(identifier).without_association())
