"""Finds the files of a release that is given by name, and says how to get a missing one."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .. import home
from ..included import included_files, included_releases
from ..model.errors import RequestError, SpecError, suggestion
from ..model.releases import release_name


def named_release(spec: Path, folder: Path = Path()) -> str | None:
    """Returns the release that a spec such as `d96a` names, unless a file has that name."""
    is_name = re.fullmatch(r"(?i)[DS]?\.?[0-9]{2}[A-Z]|SERVICE[34]", str(spec))
    if is_name and not os.path.exists(folder / spec):
        return release_name(str(spec))
    return None


def files_of(release: str, *, prefer_fetched: bool) -> list[Path]:
    """Returns the included files of a release, or its fetched archive.

    The included files come first unless `prefer_fetched` is set, so that fetching a release
    does not change a generated package.
    """
    included = included_files(release)
    archive = home.fetched_archive(release)
    if archive and (prefer_fetched or not included):
        return [archive]
    if included:
        return included
    known = {*included_releases(), *home.fetched_releases()}
    hint = "" if home.can_fetch(release) else suggestion(release, known)
    raise RequestError(
        f"{release} is neither included nor fetched{hint or '.'} To use it, {download_advice(release)}"
    )


@contextmanager
def advising_refetch(release: str | None) -> Iterator[None]:
    """Adds the advice to fetch `release` again to any error in the block; None adds nothing.

    An archive is checked when it is fetched, so a later fault in it means that it was
    damaged.
    """
    try:
        yield
    except SpecError as error:
        if release is None:
            raise
        raise SpecError(
            f"{error}; to replace the fetched {release}, {download_advice(release)}"
        ) from None


def download_advice(release: str) -> str:
    """Returns the words that tell the user how to fetch a release."""
    if home.can_fetch(release):
        return f"run `typedifact fetch {release}`"
    return f"download release {release} from UNECE and run `typedifact fetch {release.lower()}.zip`"
