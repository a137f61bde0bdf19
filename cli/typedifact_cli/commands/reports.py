"""Implements the commands that report on specifications: `inspect`, `extract` and `docs`.

Each imports its part of the generator itself, so that the other commands start quickly.
"""

import sys
from dataclasses import asdict
from typing import Annotated

import typer

from typedifact.tooling.formats import json_text
from typedifact_gen.model.errors import RequestError
from typedifact_gen.model.nodes import Release

from ..arguments.reading import TERMINAL
from ..arguments.specs import (
    Messages,
    NamesFrom,
    OptionalSpecs,
    Out,
    Specs,
    StatedRelease,
    load_specs,
    message_names,
    summary,
)
from ..console.terminal import note, say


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
    names_from: NamesFrom = None,
) -> None:
    """Show the tables of messages and guides, or what is inside segments."""
    from typedifact_gen.reports import guide_outline, inspection
    from typedifact_gen.specs.names_from import names_in_project

    names_from = names_from or names_in_project(note)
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
            specs,
            messages,
            release,
            need_layouts=False,
            segments=tags,
            names_from=names_from,
        )
        _show_segments(sources.releases, tags, as_json)
        return
    releases, guides = load_specs(
        specs,
        messages,
        release,
        need_layouts=False,
        prefer_fetched=True,
        names_from=names_from,
    )
    for guide in guides:
        if as_json:
            outline = [asdict(message) for message in guide_outline.outline(guide)]
            say(json_text({"guide": guide.file.name, "messages": outline}))
        else:
            for line in guide_outline.as_lines(guide):
                say(line)
    # Beside a guide, a whole table is shown only on request.
    if guides and not messages:
        return
    for found in releases:
        if as_json:
            say(json_text(inspection.as_json(found)))
        else:
            for line in inspection.as_lines(found):
                say(line)


def _show_segments(releases: list[Release], tags: list[str], as_json: bool) -> None:
    from typedifact_gen.reports import layouts

    is_first = True
    for release in releases:
        found = layouts.layouts(release, tags)
        if absent := [tag for tag in tags if tag not in {f.tag for f in found}]:
            note(f"the sources have no {', '.join(absent)} for {release.name}")
        if as_json:
            segments = [asdict(layout) for layout in found]
            say(json_text({"release": release.name, "segments": segments}))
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


def docs(
    specs: Specs,
    out: Out,
    messages: Messages = None,
    release: StatedRelease = None,
    package: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Your generated package, such as myapp.edi, for the import lines.",
        ),
    ] = None,
    names_from: NamesFrom = None,
) -> None:
    """Write a static reference site that works offline."""
    from typedifact.tooling.samples import usual_codes
    from typedifact_gen.output.folder import plan
    from typedifact_gen.reports.site.pages import site_files
    from typedifact_gen.samples.examples import guide_examples
    from typedifact_gen.specs.names_from import names_of_package
    from typedifact_gen.specs.site import notes_on_left_out, package_name, site_sources

    package = package_name(package)
    names_from = names_from or names_of_package(package, note)
    sources = load_specs(
        specs, messages, release, prefer_fetched=True, names_from=names_from
    )
    if messages is None:
        for text in notes_on_left_out(specs, release, sources):
            note(text)
    releases, guides = sources
    examples = guide_examples(guides, TERMINAL)
    made_from = site_sources(specs, message_names(messages), release, package, sources)
    plan(out, site_files(releases, guides, examples, made_from, usual_codes())).apply()
    say(f"{out / 'index.html'}: {summary(releases)}", to=sys.stderr)
