"""Completes what `generate` is asked for with the settings in pyproject.toml."""

from dataclasses import dataclass, replace
from pathlib import Path

from ..model.errors import RequestError
from .project import Project, find_project


@dataclass(frozen=True)
class Request:
    """Says which messages to generate, and from what."""

    specs: list[Path]
    messages: list[str] | None
    files: list[Path]
    """Interchanges whose messages are wanted."""
    tests: Path | None = None
    """The pytest file to write."""
    folder: Path = Path()
    """The folder that the paths in `specs` are relative to."""
    settings: Path | None = None
    """The pyproject.toml that `specs` or `messages` came from."""
    overrides: Path | None = None
    """The pyproject.toml whose package is written with other messages than it asks for."""

    @property
    def names_sources(self) -> bool:
        """Says whether it is clear where the tables come from, as it is for `D96A:ORDERS`."""
        are_pinned = self.messages and all(":" in name for name in self.messages)
        return bool(self.specs or self.files or are_pinned)


def completed(request: Request, out: Path | None) -> tuple[Request, Path]:
    """Returns the request and the output folder, with gaps filled from pyproject.toml.

    A command that is complete by itself never reads that file.
    """
    if request.names_sources and out:
        return request, out
    project = find_project()
    if project:
        request = _merged(request, project, has_out=bool(out))
        if not (out or request.tests):  # the project's tests are for its own package
            request = replace(request, tests=project.tests)
        out = out or project.out
    table = f"[tool.typedifact] of {project.file if project else 'pyproject.toml'}"
    if not request.names_sources:
        if request.messages:
            name = next(name for name in request.messages if ":" not in name)
            raise RequestError(
                f"nothing says which release of {name} is meant; write it as D96A:{name}, or give a SPEC, or specs in {table}"
            )
        raise RequestError(
            f"nothing says what to generate; give a SPEC such as D96A, or --for FILE, or specs or messages in {table}"
        )
    if out is None:
        raise RequestError(f"give --out DIR, such as --out my_edi, or out in {table}")
    return request, out


def _merged(request: Request, project: Project, has_out: bool) -> Request:
    """Adds the project's specs if the request has none, and its messages if it is empty."""
    is_own = request.specs or request.messages or request.files
    if is_own and not has_out and (project.specs or project.messages):
        request = replace(request, overrides=project.file)
    if request.specs:
        return request
    request = replace(request, specs=project.specs, folder=project.file.parent)
    if is_own:
        return request
    return replace(request, messages=project.messages, settings=project.file)
