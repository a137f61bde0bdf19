"""`typedifact generate`: a package of typed messages."""

import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from typedifact_gen.model.errors import RequestError, SpecError

from ..arguments.options import Encoding, LimitOptions, reading
from ..arguments.specs import (
    Messages,
    OptionalSpecs,
    StatedRelease,
    check_release,
    message_names,
    summary,
)
from ..console.signals import unwinding_on_termination
from ..console.terminal import counted, note, progress_bar, say

if TYPE_CHECKING:
    from typedifact_gen.assemble.sources import Sources
    from typedifact_gen.output.folder import Plan


@dataclass(frozen=True)
class _Request:
    specs: list[Path]
    messages: list[str] | None
    files: list[Path]
    out: Path | None
    folder: Path = Path()
    """Where the paths in `specs` start."""
    settings: Path | None = None
    """The pyproject.toml that `specs` or `messages` came from."""
    overrides: Path | None = None
    """The one whose package is written with other messages than it asks for."""

    @property
    def says_what(self) -> bool:
        are_pinned = self.messages and all(":" in name for name in self.messages)
        return bool(self.specs or self.files or are_pinned)


def generate(
    specs: OptionalSpecs = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder to write.", file_okay=False),
    ] = None,
    messages: Messages = None,
    release: StatedRelease = None,
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing; fail if DIR is out of date.")
    ] = False,
    for_files: Annotated[
        list[Path] | None,
        typer.Option(
            "--for",
            metavar="FILE...",
            help="Only the messages that these interchanges, or folders of them, hold.",
            allow_dash=True,
            readable=False,
        ),
    ] = None,
    encoding: Encoding = None,
    limit: LimitOptions = None,
) -> None:
    """Write a Python package of typed messages.

    What is left out comes from [tool.typedifact] in pyproject.toml.
    """
    from typedifact_gen.assemble.guide_notes import notes_on_dates
    from typedifact_gen.assemble.sources import load_sources
    from typedifact_gen.python.guide_binding import notes_on_classes
    from typedifact_gen.python.package import plan_package
    from typedifact_gen.specs.for_files import headers_in, sort_out

    specs, files = specs or [], list[Path]()
    if for_files:
        specs, files = sort_out(specs, for_files)
        if not files:
            raise RequestError(
                f"--for takes interchanges, and {for_files[0]} is a specification"
            )
    elif encoding or limit:
        raise RequestError("--encoding and --limit are for the files of --for")
    asked, out = _completed(_Request(specs, message_names(messages), files, out))
    seen = headers_in(files, reading(encoding, False, limit, {})) if files else []
    try:
        sources = load_sources(
            asked.specs,
            asked.messages,
            release,
            note,
            sightings=seen,
            folder=asked.folder,
        )
    except RequestError as error:
        where = f"{asked.settings}: " if asked.settings and not files else ""
        raise RequestError(f"{where}{error}") from None
    check_release(release, [asked.folder / s for s in asked.specs], sources.releases)
    for guide in sources.guides:
        for text in (*notes_on_dates(guide), *notes_on_classes(guide)):
            note(text)
    with progress_bar("Formatting") as progress:
        plan = plan_package(sources.releases, out, progress, sources.guides)
    if check:
        _check(plan)
    else:
        _write(plan, sources, asked)


def _completed(asked: _Request) -> tuple[_Request, Path]:
    """A command that is complete by itself never reads pyproject.toml."""
    from typedifact_gen.specs.project import find_project

    if asked.says_what and asked.out:
        return asked, asked.out
    project = find_project()
    if project:
        is_own = asked.specs or asked.messages or asked.files
        if is_own and not asked.out and (project.specs or project.messages):
            asked = replace(asked, overrides=project.file)
        if not asked.specs:
            asked = replace(
                asked,
                specs=project.specs,
                messages=asked.messages if is_own else project.messages,
                folder=project.file.parent,
                settings=None if is_own else project.file,
            )
    table = f"[tool.typedifact] of {project.file if project else 'pyproject.toml'}"
    if not asked.says_what:
        if asked.messages:
            name = next(name for name in asked.messages if ":" not in name)
            raise RequestError(
                f"nothing says which release of {name} is meant; write it as D96A:{name}, or give a SPEC, or specs in {table}"
            )
        raise RequestError(
            f"nothing says what to generate; give a SPEC such as D96A, or --for FILE, or specs or messages in {table}"
        )
    if out := asked.out or (project and project.out):
        return asked, out
    raise RequestError(f"give --out DIR, such as --out my_edi, or out in {table}")


def _check(plan: "Plan") -> None:
    from typedifact_gen.python.contents import removed_messages

    outdated = [*plan.changed, *plan.stale]
    if not outdated:
        say(f"{plan.folder} is up to date", to=sys.stderr)
        return
    lines = [f"{plan.folder} is out of date in {counted(len(outdated), 'file')}:"]
    lines += [f"  {path}" for path in outdated[:10]]
    lines += ["  ..."] if outdated[10:] else []
    if removed := removed_messages(plan):
        lines.append(f"A run would remove {', '.join(removed)}")
    raise SpecError("\n".join(lines))


def _write(plan: "Plan", sources: "Sources", asked: _Request) -> None:
    from typedifact_gen.python.contents import removed_messages

    removed = removed_messages(plan)
    with unwinding_on_termination():
        plan.apply()
    say(
        f"{plan.folder}: {summary(sources.releases)}; {counted(plan.total, 'file')}, {len(plan.changed):,} written, {len(plan.stale):,} removed",
        to=sys.stderr,
    )
    if asked.files:
        names = [f'"{r.name}:{kind}"' for r in sources.releases for kind in r.messages]
        say(f"messages = [{', '.join(names)}]", to=sys.stderr)
    if removed:
        note(
            f"removed {', '.join(removed)}; a package holds only what its last run asked for"
        )
    if asked.overrides:
        note(
            f"{asked.overrides} is unchanged, so a bare `typedifact generate` goes by that again"
        )
    is_unedifact = plan.folder.resolve().name == "unedifact"
    if hidden := [] if is_unedifact else _hidden(sources, asked):
        note(
            f"unedifact also has a class for {', '.join(hidden)}, and isinstance with that is false "
            f"for what this package reads; import the class from {plan.folder}"
        )


def _hidden(sources: "Sources", asked: _Request) -> list[str]:
    """The messages whose headers an included class would read, if this package were not there."""
    from unedifact import MESSAGES

    tables = {
        f"{release.name}:{kind}": table.identifier
        for release in sources.releases
        for kind, table in release.messages.items()
    }
    guided = {
        _plain(identifier)
        for guide in sources.guides
        for message in guide.file.messages
        for identifier in message.identifiers
    }
    is_selective = asked.messages or asked.files
    if not is_selective and set(map(_plain, tables.values())) <= guided:
        return []  # a package of guides alone is read through their classes
    return [name for name, id in tables.items() if _plain(id) in MESSAGES]


def _plain(identifier: str) -> str:
    """Without its association code."""
    return ":".join(identifier.split(":")[:4])
