"""The commands that work on specifications.

Each imports its part of the generator itself, so that the other commands start quickly.
"""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from zipfile import is_zipfile

import typer

from typedifact.tooling import json_text
from typedifact_gen.model.errors import RequestError, SpecError
from typedifact_gen.model.releases import release_name

from .terminal import counted, note, progress_bar, say

if TYPE_CHECKING:
    from typedifact_gen.assemble.sources import Sources
    from typedifact_gen.model.nodes import Release

Specs = Annotated[
    list[Path],
    typer.Argument(
        metavar="SPEC...",
        help="Release archives, folders, documents, table files, guides, or shipped releases such as D96A.",
        readable=False,
    ),
]
Messages = Annotated[
    str | None, typer.Option(metavar="A,B", help="Only these message types.")
]
StatedRelease = Annotated[
    str | None,
    typer.Option(metavar="R", help="The release of documents that name none."),
]
Out = Annotated[
    Path, typer.Option(metavar="DIR", help="The folder to write.", file_okay=False)
]


def _names(messages: str | None) -> list[str] | None:
    if messages is None:
        return None
    names = messages.replace(",", " ").upper().split()
    if not names:
        raise RequestError("--messages needs a message type, such as ORDERS")
    return names


def _load(
    specs: list[Path],
    messages: str | None,
    release: str | None,
    need_layouts: bool = True,
) -> "Sources":
    from typedifact_gen.assemble.sources import load_sources

    sources = load_sources(
        specs, _names(messages), release, note, need_layouts=need_layouts
    )
    _check_release(release, specs, sources.releases)
    return sources


def _check_release(
    release: str | None, specs: list[Path], found: "list[Release]"
) -> None:
    """--release neither renames nor chooses a release, so say if it has done nothing."""
    names = [r.name for r in found]
    are_archives = all(spec.is_file() and is_zipfile(spec) for spec in specs)
    if release is None or (
        release_name(release) in names and not (are_archives and names[1:])
    ):
        return
    text = f"--release is for documents that name no release, and these sources name theirs: {', '.join(names)}"
    if are_archives and release_name(release) not in names:
        raise RequestError(text)
    note(text)


def _summary(releases: "list[Release]") -> str:
    names = ", ".join(release.name for release in releases)
    return f"{counted(sum(len(release.messages) for release in releases), 'message')} of {names}"


def generate(
    specs: Specs,
    out: Out,
    messages: Messages = None,
    release: StatedRelease = None,
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing; fail if DIR is out of date.")
    ] = False,
) -> None:
    """Write a Python package of typed messages."""
    from typedifact_gen.python.package import plan_package

    releases, guides = _load(specs, messages, release)
    with progress_bar("Formatting") as progress:
        plan = plan_package(releases, out, progress, guides)
    if not check:
        plan.apply()
        say(
            f"{out}: {_summary(releases)}; {counted(plan.total, 'file')}, {len(plan.changed):,} written, {len(plan.stale):,} removed",
            to=sys.stderr,
        )
    elif outdated := [*plan.changed, *plan.stale]:
        listed = "".join(f"\n  {path}" for path in outdated[:10]) + (
            "\n  ..." if outdated[10:] else ""
        )
        raise SpecError(
            f"{out} is out of date in {counted(len(outdated), 'file')}:{listed}"
        )
    else:
        say(f"{out} is up to date", to=sys.stderr)


def inspect(
    specs: Specs,
    messages: Messages = None,
    release: StatedRelease = None,
    as_json: Annotated[
        bool,
        typer.Option(
            "--json", help="One JSON object for each guide or release, one to a line."
        ),
    ] = False,
) -> None:
    """Show the intermediate model."""
    from typedifact_gen.reports import guide_outline, inspection

    releases, guides = _load(specs, messages, release, need_layouts=False)
    for guide in guides:
        if as_json:
            say(
                json_text(
                    {
                        "guide": guide.file.name,
                        "messages": [asdict(m) for m in guide_outline.outline(guide)],
                    }
                )
            )
        else:
            for line in guide_outline.as_lines(guide):
                say(line)
    # Beside a guide, a whole table is shown only on request.
    for found in releases if messages or not guides else ():
        for line in (
            [json_text(inspection.as_json(found))]
            if as_json
            else inspection.as_lines(found)
        ):
            say(line)


def extract(
    specs: Specs, out: Out, messages: Messages = None, release: StatedRelease = None
) -> None:
    """Write the facts in the table format, one file for each release."""
    from typedifact_gen.reports.extract import write_tables

    releases, _ = _load(specs, messages, release, need_layouts=False)
    write_tables(releases, out)
    say(f"{out}: {_summary(releases)}", to=sys.stderr)


def diff(
    old: Annotated[
        Path, typer.Argument(metavar="OLD", help="A SPEC with one release.")
    ],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="Another.")],
    messages: Messages = None,
    release: StatedRelease = None,
) -> None:
    """Compare two releases: rows, elements, formats, codes and Python names."""
    from typedifact_gen.assemble.sources import load
    from typedifact_gen.model.nodes import Release
    from typedifact_gen.reports.diff import differences

    names, sides = _names(messages), []
    for spec in (old, new):
        found = load([spec], names, release, note, need_layouts=False, must_exist=False)
        if len(found) > 1:
            raise RequestError(
                f"{spec} has several releases ({', '.join(r.name for r in found)}); give one"
            )
        sides.append(found[0] if found else Release(spec.name, {}, {}, {}, {}, {}))
    _check_release(release, [old, new], sides)
    if absent := [
        name for name in names or () if not any(name in side.messages for side in sides)
    ]:
        _load([old, new], ",".join(absent), release)  # raises, with a suggestion
    say((f"{sides[0].name} to {sides[1].name}", "bold"))
    lines = list(differences(*sides)) or ["no differences"]
    for line in lines:
        style = {"+": "added", "-": "error"}.get(
            line.lstrip()[0], "" if line[0] == " " else "bold"
        )
        say((line, style) if style else line)


def docs(
    specs: Specs, out: Out, messages: Messages = None, release: StatedRelease = None
) -> None:
    """Write a static reference site that works offline."""
    from typedifact_gen.output.folder import plan
    from typedifact_gen.reports.site.pages import site_files

    releases, guides = _load(specs, messages, release)
    plan(out, site_files(releases, guides)).apply()
    say(f"{out / 'index.html'}: {_summary(releases)}", to=sys.stderr)
