"""Declares the arguments and options that several commands share."""

from dataclasses import fields
from pathlib import Path
from typing import Annotated

import typer

from typedifact import Limits, UsageError
from typedifact.tooling import Policy, codec_name
from typedifact_gen.inputs import ReadOptions
from typedifact_gen.model.errors import RequestError, suggestion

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

ClassName = Annotated[
    str | None,
    typer.Option("--name", metavar="CLASS", help="One message class of the guide."),
]

Encoding = Annotated[
    str | None,
    typer.Option(metavar="CODEC", help="Override the character set that UNB declares."),
]

KeepLineBreaks = Annotated[
    bool, typer.Option("--keep-line-breaks", help="Line breaks inside values are data.")
]

AnyRelease = Annotated[
    bool,
    typer.Option(
        "--any-release",
        help="Read a message that has no class with that of the nearest release.",
    ),
]

LimitOptions = Annotated[
    list[str] | None,
    typer.Option(
        "--limit",
        metavar="NAME=N",
        help="Change a limit, such as message_size=500000000.",
    ),
]

Jobs = Annotated[
    int,
    typer.Option("--jobs", "-j", min=1, metavar="N", help="Work on N files at once."),
]


Ignore = Annotated[
    list[str] | None,
    typer.Option(
        metavar="CODE[@PATH]", help="Leave out these findings. May be repeated."
    ),
]
Warn = Annotated[
    list[str] | None,
    typer.Option(metavar="CODE[@PATH]", help="Make these findings warnings."),
]
Error = Annotated[
    list[str] | None,
    typer.Option(metavar="CODE[@PATH]", help="Make these findings errors."),
]


def reading(
    encoding: str | None,
    keep_line_breaks: bool,
    limits: list[str] | None,
    severity: dict[str, str],
    any_release: bool = False,
) -> ReadOptions:
    """Checks the options for reading, and returns them in the form that `Reader` takes."""
    known = [field.name for field in fields(Limits)]
    values = {}
    for limit in limits or ():
        name, _, value = limit.replace("-", "_").partition("=")
        if name not in known or not (value.isascii() and value.isdigit()):
            raise RequestError(
                f"--limit takes NAME=NUMBER, with one of {', '.join(known)}{suggestion(name, set(known) - {name})}"
            )
        values[name] = int(value)
    try:
        return ReadOptions(
            strict=False,
            encoding=encoding and codec_name(encoding),
            keep_line_breaks=keep_line_breaks,
            limits=Limits(**values),
            severity=severity,
            any_release=any_release,
        )
    except UsageError as error:
        raise RequestError(str(error)) from None


def severities(ignore: Ignore, warn: Warn, error: Error) -> dict[str, str]:
    """Merges --ignore, --warn and --error into one checked mapping from code to severity."""
    found: dict[str, str] = {}
    for level, keys in (("ignore", ignore), ("warning", warn), ("error", error)):
        for key in ",".join(keys or ()).replace(",", " ").split():
            if found.setdefault(key, level) != level:
                raise RequestError(
                    f"{key} is given two severities: {found[key]} and {level}"
                )
    try:
        Policy(found)  # raises for an unknown code
    except UsageError as refusal:
        raise RequestError(str(refusal)) from None
    return found


def check_class_name(name: str | None) -> None:
    """Refuses a --name that a new guide's class cannot have."""
    from typedifact_gen.authoring.naming import is_class_name

    if name is not None and not is_class_name(name):
        raise RequestError(
            f"--name takes a class name that Python does not need, such as Order; not {name!r}"
        )
