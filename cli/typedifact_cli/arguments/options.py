"""Declares the arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from typedifact_gen.model.errors import RequestError

File = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        help="A file, or - for standard input.",
        allow_dash=True,
        dir_okay=False,
    ),
]

Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...",
        help="Files, folders, or - for standard input.",
        allow_dash=True,
        readable=False,
    ),
]

Packages = Annotated[
    list[str] | None,
    typer.Option(
        "--package",
        metavar="NAME",
        help="A generated package with more message types. May be repeated.",
    ),
]

SpecOptions = Annotated[
    list[Path] | None,
    typer.Option(
        "--spec",
        metavar="SPEC",
        help="Generate the needed classes from this into a cache. May be repeated.",
    ),
]

_GUIDE = typer.Option(
    "--guide",
    metavar="[SENDER=]FILE",
    help="A guide, or a Python file that imports a guide's classes and adds rules. With SENDER, it is only for that sender. May be repeated.",
)
Guides = Annotated[list[Path] | None, _GUIDE]
NeededGuides = Annotated[list[Path], _GUIDE]

Encoding = Annotated[
    str | None,
    typer.Option(metavar="CODEC", help="Override the character set that UNB declares."),
]

LimitOptions = Annotated[
    list[str] | None,
    typer.Option(
        "--limit",
        metavar="NAME=N",
        help="Change a limit, such as message_size=500000000.",
    ),
]


def check_class_name(name: str | None) -> None:
    """Refuses a --name that a new guide's class cannot have."""
    from typedifact_gen.authoring.naming import is_class_name

    if name is not None and not is_class_name(name):
        raise RequestError(
            f"--name takes a class name that Python does not need, such as Order; not {name!r}"
        )
