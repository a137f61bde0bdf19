"""The commands that report on specifications.

Each imports its part of the generator itself, so that the other commands start quickly.
"""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from zipfile import is_zipfile

import typer

from typedifact.tooling import json_text
from typedifact_gen.model.errors import RequestError
from typedifact_gen.model.releases import is_official

from ..arguments.specs import (
    Messages,
    OptionalSpecs,
    Out,
    Specs,
    StatedRelease,
    check_release,
    load_specs,
    message_names,
    summary,
)
from ..console.terminal import note, say

if TYPE_CHECKING:
    from typedifact_gen.model.nodes import Release


def inspect(
    specs: OptionalSpecs = None,
    messages: Messages = None,
    release: StatedRelease = None,
    as_json: Annotated[
        bool,
        typer.Option(
            "--json", help="One JSON object for each guide or release, one to a line."
        ),
    ] = False,
    segments: Annotated[
        str | None,
        typer.Option(
            metavar="A,B",
            help="Show these segments instead: elements, formats and Python names.",
        ),
    ] = None,
) -> None:
    """Show the tables of messages and guides, or what is inside segments."""
    from typedifact_gen.reports import guide_outline, inspection

    if not specs:
        raise RequestError(
            "say which release, archive or file to look into, as in: typedifact inspect D96A"
            + (" --segments NAD,QTY" if segments is not None else " --messages ORDERS")
        )
    if segments is not None:
        tags = list(dict.fromkeys(segments.replace(",", " ").upper().split()))
        if not tags:
            raise RequestError("--segments needs a tag, such as NAD")
        sources = load_specs(
            specs, messages, release, need_layouts=False, segments=tags
        )
        _show_segments(sources.releases, tags, as_json)
        return
    releases, guides = load_specs(
        specs, messages, release, need_layouts=False, prefer_fetched=True
    )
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


def _show_segments(releases: "list[Release]", tags: list[str], as_json: bool) -> None:
    from typedifact_gen.reports import layouts

    is_first = True
    for release in releases:
        found = layouts.layouts(release, tags)
        if absent := [tag for tag in tags if tag not in {f.tag for f in found}]:
            note(f"the sources have no {', '.join(absent)} for {release.name}")
        if as_json:
            say(
                json_text(
                    {"release": release.name, "segments": [asdict(f) for f in found]}
                )
            )
            continue
        for layout in found:
            if not is_first:
                say()
            is_first = False
            say((layouts.heading(release, layout), "bold"))
            for row in layouts.rows(layout.elements):
                say(row)


def extract(
    specs: Specs, out: Out, messages: Messages = None, release: StatedRelease = None
) -> None:
    """Write the facts in the table format, one file for each release."""
    from typedifact_gen.reports.extract import write_tables

    releases, _ = load_specs(specs, messages, release, need_layouts=False)
    write_tables(releases, out)
    say(f"{out}: {summary(releases)}", to=sys.stderr)


def diff(
    old: Annotated[
        Path, typer.Argument(metavar="OLD", help="A SPEC with one release.")
    ],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="Another.")],
    messages: Messages = None,
    release: StatedRelease = None,
) -> None:
    """Compare two releases: rows, elements, formats, codes and Python names."""
    from typedifact_gen.reports.diff import differences

    sides = _sides(old, new, message_names(messages), release)
    say((f"{sides[0].name} to {sides[1].name}", "bold"))
    lines = list(differences(*sides)) or ["no differences"]
    for line in lines:
        style = {"+": "added", "-": "error"}.get(
            line.lstrip()[0], "" if line[0] == " " else "bold"
        )
        say((line, style) if style else line)


def _sides(
    old: Path, new: Path, names: list[str] | None, release: str | None
) -> "list[Release]":
    from typedifact_gen.assemble.fetched import named_release
    from typedifact_gen.assemble.selection import selection
    from typedifact_gen.assemble.sources import load
    from typedifact_gen.home import fetched_archive
    from typedifact_gen.model.nodes import Release

    named = [named_release(old), named_release(new)]
    # A whole release is set only against another, or most of it would seem to be new.
    are_whole = all(
        fetched_archive(name) if name else spec.is_file() and is_zipfile(spec)
        for name, spec in zip(named, (old, new))
    )
    sides = []
    for name, spec in zip(named, (old, new)):
        found = load(
            [spec],
            names,
            release,
            note,
            need_layouts=False,
            must_exist=False,
            prefer_fetched=are_whole,
        )
        if len(found) > 1:
            raise RequestError(
                f"{spec} has several releases ({', '.join(r.name for r in found)}); give one"
            )
        empty = Release(name or spec.name, {}, {}, {}, {}, {})
        sides.append(found[0] if found else empty)
    check_release(release, [old, new], sides)
    if absent := [
        entry
        for entry in names or ()
        if not any(selection([entry]).of(s.name) & s.messages.keys() for s in sides)
    ]:
        load_specs([old, new], ",".join(absent), release)  # raises, with a suggestion
        raise RequestError(f"{absent[0]} is of neither release that is compared")
    if not are_whole:
        _tell_if_partial(named, sides, bool(names))
    return sides


def _tell_if_partial(
    named: list[str | None], sides: "list[Release]", is_selective: bool
) -> None:
    """What a side lacks only because it is not included must not pass for a difference."""
    from typedifact_gen.assemble.fetched import download_advice
    from typedifact_gen.home import fetched_archive
    from typedifact_gen.included import facts_of

    official = [name for name in named if name and is_official(name)]
    for name, side, other in zip(named, sides, sides[::-1]):
        lacks = other.messages.keys() - side.messages.keys()
        if not (name and name in official and facts_of(name) and lacks):
            continue
        needed = [name] if is_selective else official
        cures = [download_advice(n) for n in needed if not fetched_archive(n)]
        if not is_selective and official != named:
            archive = fetched_archive(name)
            cures = [f"give {archive}"] if archive else cures
        if cures:
            note(
                f"{name} stands for its included messages; for all, {' and '.join(cures)}"
            )


def docs(
    specs: Specs, out: Out, messages: Messages = None, release: StatedRelease = None
) -> None:
    """Write a static reference site that works offline."""
    from typedifact_gen.output.folder import plan
    from typedifact_gen.reports.site.pages import site_files

    releases, guides = load_specs(specs, messages, release, prefer_fetched=True)
    plan(out, site_files(releases, guides)).apply()
    say(f"{out / 'index.html'}: {summary(releases)}", to=sys.stderr)
