"""Implements `generate`, which writes a package of typed messages.

Most of the generator is imported inside the functions, so that other commands start quickly.
"""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from typedifact_gen.inputs import ReadOptions
from typedifact_gen.model.errors import RequestError, SpecError
from typedifact_gen.output.folder import FolderUpdate
from typedifact_gen.specs.remarks import check_release

from ..arguments.inputs import inputs_of
from ..arguments.options import Encoding, LimitOptions
from ..arguments.reading import Reading
from ..arguments.specs import (
    Messages,
    NamesFrom,
    OptionalSpecs,
    StatedRelease,
    message_names,
    summary,
)
from ..console.streams import unwinding_on_termination
from ..console.terminal import counted, note, progress_bar, say

if TYPE_CHECKING:
    from typedifact_gen.assemble.from_headers import SeenHeader
    from typedifact_gen.assemble.sources import Sources
    from typedifact_gen.specs.request import Request

_MAX_LISTED = 10


def generate(
    specs: OptionalSpecs = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder to write.", file_okay=False),
    ] = None,
    messages: Messages = None,
    release: StatedRelease = None,
    check: Annotated[
        bool,
        typer.Option("--check", help="Write nothing; fail if a file is out of date."),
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
    tests: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write a pytest file for the package."),
    ] = None,
    names_from: NamesFrom = None,
) -> None:
    """Write a Python package of typed messages.

    What is left out comes from [tool.typedifact] in pyproject.toml.
    """
    from typedifact_gen.assemble.sources import load_sources
    from typedifact_gen.guides.notes import notes_on_dates, notes_on_presence
    from typedifact_gen.python.guide_binding import notes_on_classes
    from typedifact_gen.python.package import plan_package
    from typedifact_gen.python.tests_file import plan_tests
    from typedifact_gen.specs.for_files import specs_and_files
    from typedifact_gen.specs.names_from import names_in_project
    from typedifact_gen.specs.request import Request, completed

    specs = specs or []
    files: list[Path] = []
    if for_files:
        specs, files = specs_and_files(specs, for_files)
        if not files:
            raise RequestError(
                f"--for takes interchanges, and {for_files[0]} is a specification"
            )
    elif encoding or limit:
        raise RequestError("--encoding and --limit are for the files of --for")
    asked, out = completed(Request(specs, message_names(messages), files, tests), out)
    options = Reading(encoding=encoding, limit=limit).options
    headers = _headers(files, options) if files else []
    try:
        sources = load_sources(
            asked.specs,
            asked.messages,
            release,
            note,
            headers=headers,
            folder=asked.folder,
            names_from=names_from or names_in_project(note, out),
        )
    except RequestError as error:
        where = f"{asked.settings}: " if asked.settings and not files else ""
        raise RequestError(f"{where}{error}") from None
    paths = [asked.folder / spec for spec in asked.specs]
    check_release(release, paths, sources.releases, note)
    for guide in sources.guides:
        for text in (
            *notes_on_dates(guide),
            *notes_on_presence(guide),
            *notes_on_classes(guide),
        ):
            note(text)
    test_plan = asked.tests and plan_tests(asked.tests, out, sources.guides)
    with progress_bar("Formatting") as progress:
        plan = plan_package(sources.releases, out, progress, sources.guides)
    if check:
        _check(plan)
    else:
        _write(plan, sources, asked)
    if test_plan:
        _update_tests(test_plan, asked, check)


def _update_tests(plan: FolderUpdate, asked: "Request", check: bool) -> None:
    """Writes the pytest file, or with `check` raises an error if it is out of date."""
    if check and plan.changed:
        raise SpecError(f"{asked.tests} is out of date")
    plan.apply()
    say(
        f"{asked.tests} is {'written' if plan.changed else 'up to date'}", to=sys.stderr
    )


def _headers(files: list[Path], options: ReadOptions) -> "list[SeenHeader]":
    """Returns the message headers in the files of --for, and notes the files it skips."""
    from typedifact_gen.specs.for_files import headers_in

    with inputs_of(files, reread=False) as inputs:
        headers, skipped = headers_in(inputs, options)
    for text in skipped[:_MAX_LISTED]:
        note(text)
    if more := len(skipped[_MAX_LISTED:]):
        note(f"{counted(more, 'more file')} skipped; `typedifact validate` says why")
    if not headers:
        raise SpecError("--for found no message, so there is nothing to generate")
    return headers


def _check(plan: FolderUpdate) -> None:
    """Raises an error that lists the outdated files, if there are any."""
    from typedifact_gen.python.contents import removed_messages

    outdated = [*plan.changed, *plan.stale]
    if not outdated:
        say(f"{plan.folder} is up to date", to=sys.stderr)
        return
    lines = [f"{plan.folder} is out of date in {counted(len(outdated), 'file')}:"]
    lines += [f"  {path}" for path in outdated[:_MAX_LISTED]]
    lines += ["  ..."] if outdated[_MAX_LISTED:] else []
    if removed := removed_messages(plan):
        lines.append(f"A run would remove {', '.join(removed)}")
    raise SpecError("\n".join(lines))


def _write(plan: FolderUpdate, sources: "Sources", asked: "Request") -> None:
    """Writes the package, and prints a summary and notes on what may surprise the user."""
    from typedifact_gen.python.contents import removed_messages
    from typedifact_gen.reports.python_changes import notes_on_names
    from typedifact_gen.specs.remarks import also_included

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
    for release in sources.releases:
        for text in notes_on_names(release):
            note(text)
    if removed:
        note(
            f"removed {', '.join(removed)}; a package holds only what its last run asked for"
        )
    if asked.overrides:
        note(
            f"{asked.overrides} is unchanged, so a bare `typedifact generate` goes by that again"
        )
    if plan.folder.resolve().name == "unedifact":
        return
    if twice := also_included(
        sources, is_selective=bool(asked.messages or asked.files)
    ):
        note(
            f"unedifact also has a class for {', '.join(twice)}, and isinstance with that is false "
            f"for what this package reads; import the class from {plan.folder}"
        )
