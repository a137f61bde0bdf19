"""Defines the `import` command."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from typedifact_gen.model.errors import RequestError

from ..arguments.options import SpecOptions, check_class_name
from ..console.terminal import BinaryOutput, progress_bar, say


def import_(
    document: Annotated[
        Path,
        typer.Argument(
            metavar="DOCUMENT", help="A PDF, a Word file (.docx) or the BDEW's MIG XML."
        ),
    ],
    spec: SpecOptions = None,
    name: Annotated[
        str | None,
        typer.Option(metavar="CLASS", help="The name of the message's class."),
    ] = None,
    message: Annotated[
        str | None,
        typer.Option(
            metavar="IDENTIFIER",
            help="The message, such as ORDERS:D:96A:UN, in place of the one that the document states.",
        ),
    ] = None,
) -> None:
    """Print a guide that is made from a partner's published one."""
    from typedifact_gen.model.releases import IDENTIFIER
    from typedifact_gen.published.importing import import_guide

    check_class_name(name)
    if message is not None and not IDENTIFIER.fullmatch(message):
        raise RequestError(
            f"--message takes an identifier such as ORDERS:D:96A:UN; not {message!r}"
        )
    if not document.exists():
        raise RequestError(f"{document}: no such file")
    with progress_bar("Reading pages") as progress:
        guide = import_guide(
            document, spec or [], name=name, identifier=message, progress=progress
        )
    BinaryOutput().write(guide.text.encode())  # UTF-8, whatever the system's encoding
    say(f"{document}: {guide.summary()}", to=sys.stderr)
