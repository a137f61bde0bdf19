"""Renders a package, formats it, and works out what must change in its folder."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

from ..guides.checked import CheckedGuide
from ..model.errors import SpecError
from ..model.nodes import Release
from ..output.folder import FolderUpdate, plan
from .formatting import formatted
from .render import render_package

Progress = Callable[[int, int], None]
"""Is told how much is done, and of how much."""


def _needs_black(path: str) -> bool:
    """Says whether a file must be formatted.

    Code lists are half of all lines, and are printed as black would leave them.
    `make check` and `make conformance` hold them to that.
    """
    return path.endswith(".py") and not re.search(r"/codes/_\w{4}\.py$", path)


def plan_package(
    releases: Sequence[Release],
    folder: Path,
    progress: Progress = lambda *_: None,
    guides: Sequence[CheckedGuide] = (),
) -> FolderUpdate:
    """Returns the changes that make `folder` the package of these releases and guides."""

    def finish(files: Mapping[str, str]) -> Iterator[tuple[str, str]]:
        modules = {path: text for path, text in files.items() if _needs_black(path)}
        yield from ((path, text) for path, text in files.items() if path not in modules)
        done = 0
        total = sum(map(len, modules.values()))
        for path, text in formatted(modules):
            done += len(modules[path])
            progress(done, total)
            yield path, text

    if not any(release.messages for release in releases):
        raise SpecError(
            "the sources define no message; add one, or name one of the release's with --messages"
        )
    return plan(folder, render_package(releases, guides), finish)
