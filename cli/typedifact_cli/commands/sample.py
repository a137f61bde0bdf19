"""Implements `sample`, which prints a valid interchange to start from."""

from functools import partial
from typing import Annotated

import typer

from typedifact import testing
from typedifact_gen.classes.by_release import class_of
from typedifact_gen.classes.lookup import find_classes
from typedifact_gen.model.errors import RequestError
from typedifact_gen.model.releases import release_name
from typedifact_gen.samples.sampling import guided_sample, sample_interchange

from ..arguments.options import Guides, Packages, SpecOptions
from ..arguments.reading import TERMINAL
from ..console.terminal import BinaryOutput


def sample(
    message_type: Annotated[
        str, typer.Argument(metavar="TYPE", help="A message type, such as ORDERS.")
    ],
    release: Annotated[
        str | None,
        typer.Option(
            metavar="R",
            help="Its release, such as D96A; with --guide, by default its first.",
        ),
    ] = None,
    full: Annotated[
        bool,
        typer.Option(
            "--full", help="Every row of the table, not only the mandatory ones."
        ),
    ] = False,
    guide: Guides = None,
    package: Packages = None,
    spec: SpecOptions = None,
) -> None:
    """Print a valid interchange with plausible values."""
    kind = message_type.upper()
    find = partial(find_classes, package or [], spec or [], lambda: [kind], TERMINAL)
    if guide:
        guides = find(guides=guide).guide_classes()
        message = guided_sample(guides, message_type, release, full)
    elif release is None:
        raise RequestError("give --release, such as --release D96A, or --guide")
    else:
        release = release_name(release)
        cls = class_of(kind, release, find(release=release))
        message = testing.sample(cls, full=full)
    BinaryOutput().write(sample_interchange(message).serialize())
