"""Declares the options of the commands on specifications, and loads what they name."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from typedifact_gen.model.errors import RequestError
from typedifact_gen.model.nodes import Release
from typedifact_gen.specs.remarks import check_release

from ..console.terminal import counted, note

if TYPE_CHECKING:
    from typedifact_gen.assemble.sources import Sources

SPEC_HELP = "Release archives, folders, documents, table files, guides, or the names of included and fetched releases, such as D96A."
Specs = Annotated[
    list[Path], typer.Argument(metavar="SPEC...", help=SPEC_HELP, readable=False)
]
OptionalSpecs = Annotated[
    list[Path] | None,
    typer.Argument(metavar="SPEC", help=SPEC_HELP, readable=False, show_default=False),
]
Messages = Annotated[
    str | None,
    typer.Option(
        metavar="A,B",
        help="Only these messages: ORDERS of every release, or D93A:ORDERS of one.",
    ),
]
StatedRelease = Annotated[
    str | None,
    typer.Option(metavar="R", help="The release of documents that name none."),
]
NamesFrom = Annotated[
    str | None,
    typer.Option(
        metavar="RELEASE",
        help="Use the Python names and types of this release, such as D96A.",
    ),
]
Out = Annotated[
    Path, typer.Option(metavar="DIR", help="The folder to write.", file_okay=False)
]


def message_names(messages: str | None) -> list[str] | None:
    """Splits the value of --messages at commas and spaces."""
    if messages is None:
        return None
    names = messages.replace(",", " ").upper().split()
    if not names:
        raise RequestError("--messages needs a message type, such as ORDERS")
    return names


def load_specs(
    specs: list[Path],
    messages: str | None,
    release: str | None,
    *,
    need_layouts: bool = True,
    prefer_fetched: bool = False,
    segments: Sequence[str] = (),
    names_from: str | None = None,
) -> "Sources":
    """Calls `load_sources` with the values of SPEC, --messages and --release."""
    from typedifact_gen.assemble.sources import load_sources

    sources = load_sources(
        specs,
        message_names(messages),
        release,
        note,
        need_layouts=need_layouts,
        prefer_fetched=prefer_fetched,
        segments=segments,
        names_from=names_from,
    )
    check_release(release, specs, sources.releases, note)
    return sources


def summary(releases: list[Release]) -> str:
    """Returns a text such as `3 messages of D96A, D01B`."""
    count = sum(len(release.messages) for release in releases)
    return f"{counted(count, 'message')} of {', '.join(r.name for r in releases)}"
