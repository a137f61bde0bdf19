"""Checks that a release which the user has stated was of any use."""

from collections.abc import Callable
from pathlib import Path
from zipfile import is_zipfile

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
