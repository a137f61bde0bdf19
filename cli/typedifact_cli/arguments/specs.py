"""The options that the commands on specifications share, and loading what they name."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from zipfile import is_zipfile

import typer

from typedifact_gen.model.errors import RequestError
from typedifact_gen.model.releases import release_name

from ..console.terminal import counted, note

if TYPE_CHECKING:
    from typedifact_gen.assemble.sources import Sources
    from typedifact_gen.model.nodes import Release

SPEC_HELP = "Release archives, folders, documents, table files, guides, or the names of included and fetched releases, such as D96A."
Specs = Annotated[
    list[Path],
    typer.Argument(
        metavar="SPEC...",
        help=SPEC_HELP,
        readable=False,
    ),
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
Out = Annotated[
    Path, typer.Option(metavar="DIR", help="The folder to write.", file_okay=False)
]


def message_names(messages: str | None) -> list[str] | None:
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
) -> "Sources":
    from typedifact_gen.assemble.sources import load_sources

    sources = load_sources(
        specs,
        message_names(messages),
        release,
        note,
        need_layouts=need_layouts,
        prefer_fetched=prefer_fetched,
        segments=segments,
    )
    check_release(release, specs, sources.releases)
    return sources


def check_release(
    release: str | None, specs: list[Path], found: "list[Release]"
) -> None:
    """--release neither renames nor chooses a release, so say if it has done nothing."""
    names = [r.name for r in found]
    are_archives = bool(specs) and all(
        spec.is_file() and is_zipfile(spec) for spec in specs
    )
    if release is None or (
        release_name(release) in names and not (are_archives and names[1:])
    ):
        return
    text = f"--release is for documents that name no release, and these sources name theirs: {', '.join(names)}"
    if are_archives and release_name(release) not in names:
        raise RequestError(text)
    note(text)


def summary(releases: "list[Release]") -> str:
    names = ", ".join(release.name for release in releases)
    return f"{counted(sum(len(release.messages) for release in releases), 'message')} of {names}"
