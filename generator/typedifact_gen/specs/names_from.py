"""Works out whose names a command is to use, if it is not given `--names-from`."""

import re
from contextlib import suppress
from pathlib import Path

from ..assemble.merging import Notify
from ..model.errors import RequestError
from .project import find_project

_STATED = re.compile(r'^NAMES_FROM = "(\w+)"$', re.MULTILINE)


def names_in_project(notify: Notify, out: Path | None = None) -> str | None:
    """Returns `names-from` of pyproject.toml, unless `out` is another package than its own.

    A command that is complete by itself must work beside a broken file, so that is passed over.
    """
    with suppress(RequestError):
        project = find_project()
        if project and project.names_from:
            if out and project.out and out.resolve() != project.out.resolve():
                return None
            notify(
                f"the names are those of {project.names_from}, as {project.file} says"
            )
            return project.names_from
    return None


def names_of_package(package: str | None, notify: Notify) -> str | None:
    """Returns the release whose names a generated package has, or else that of the project."""
    folder = Path(*package.split(".")) if package else None
    if folder and (folder / "py.typed").is_file():
        with suppress(OSError):
            text = (folder / "__init__.py").read_text("utf-8", "replace")
            return match[1] if (match := _STATED.search(text)) else None
    return names_in_project(notify, folder)
