"""Releases that are given by name: what the name stands for, and how to get one."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .. import home
from ..included import facts_of, included_releases
from ..model.errors import RequestError, SpecError, suggestion
from ..model.releases import release_name


def named_release(spec: Path, folder: Path = Path()) -> str | None:
    """A spec that is no file may be the name of an included or a fetched release."""
    is_name = re.fullmatch(r"(?i)[DS]?\.?[0-9]{2}[A-Z]|SERVICE[34]", str(spec))
    return (
        release_name(str(spec))
        if is_name and not os.path.exists(folder / spec)
        else None
    )


def files_of(release: str, prefer_fetched: bool) -> list[Path]:
    """For a package the included facts win, so that fetching a release does not change it."""
    facts, archive = facts_of(release), home.fetched_archive(release)
    if archive and (prefer_fetched or not facts):
        return [archive]
    if facts:
        return facts
    known = {*included_releases(), *home.fetched_releases()}
    hint = "" if home.can_fetch(release) else suggestion(release, known)
    raise RequestError(
        f"{release} is neither included nor fetched{hint or '.'} To use it, {download_advice(release)}"
    )


@contextmanager
def blaming_fetched(release: str | None) -> Iterator[None]:
    """A fetched archive was sound when it came, so a fault in it is damage."""
    try:
        yield
    except SpecError as error:
        if release is None:
            raise
        raise SpecError(
            f"{error}; to replace the fetched {release}, {download_advice(release)}"
        ) from None


def download_advice(release: str) -> str:
    if home.can_fetch(release):
        return f"run `typedifact fetch {release}`"
    return f"download release {release} from UNECE and run `typedifact fetch {release.lower()}.zip`"
