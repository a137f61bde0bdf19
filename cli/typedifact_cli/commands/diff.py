"""Implements `diff`, which compares two releases."""

from pathlib import Path
from typing import Annotated

import typer

from ..arguments.specs import Messages, StatedRelease, message_names
from ..console.terminal import note, say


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
    from typedifact_gen.specs.comparing import load_sides

    sides = load_sides([old, new], message_names(messages), release, note)
    say((f"{sides[0].name} to {sides[1].name}", "bold"))
    for line in list(differences(*sides)) or ["no differences"]:
        default = "" if line[0] == " " else "bold"  # a heading is not indented
        style = {"+": "added", "-": "error"}.get(line.lstrip()[0], default)
        say((line, style) if style else line)
