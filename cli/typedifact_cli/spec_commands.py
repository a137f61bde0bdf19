"""The commands that report on specifications.

Each imports its part of the generator itself, so that the other commands start quickly.
"""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from typedifact.tooling import json_text
from typedifact_gen.model.errors import RequestError

from .generate_command import generate as generate
from .spec_options import (
    Messages,
    Out,
    Specs,
    StatedRelease,
    check_release,
    load_specs,
    message_names,
    summary,
)
from .terminal import note, say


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

    releases, guides = load_specs(specs, messages, release, need_layouts=False)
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
    from typedifact_gen.assemble.sources import load
    from typedifact_gen.model.nodes import Release
    from typedifact_gen.reports.diff import differences

    names, sides = message_names(messages), []
    for spec in (old, new):
        found = load([spec], names, release, note, need_layouts=False, must_exist=False)
        if len(found) > 1:
            raise RequestError(
                f"{spec} has several releases ({', '.join(r.name for r in found)}); give one"
            )
        sides.append(found[0] if found else Release(spec.name, {}, {}, {}, {}, {}))
    check_release(release, [old, new], sides)
    if absent := [
        name for name in names or () if not any(name in side.messages for side in sides)
    ]:
        load_specs([old, new], ",".join(absent), release)  # raises, with a suggestion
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

    releases, guides = load_specs(specs, messages, release)
    plan(out, site_files(releases, guides)).apply()
    say(f"{out / 'index.html'}: {summary(releases)}", to=sys.stderr)
