"""`typedifact sample`: a valid interchange to start from."""

from typing import Annotated

import typer

from typedifact.tooling import (
    identifiers_in,
)
from typedifact_gen.model.errors import RequestError, suggestion
from typedifact_gen.model.releases import release_name
from typedifact_gen.python.names import package as package_name

from .classes import find_classes
from .guide_samples import guided_sample
from .options import (
    Guides,
    Packages,
    SpecOptions,
)
from .samples import sample_interchange, sample_message
from .terminal import BinaryOutput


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
    if guide:
        guides = find_classes(
            package or [], spec or [], list, guides=guide
        ).guide_classes()
        BinaryOutput().write(
            sample_interchange(
                guided_sample(guides, message_type, release, full)
            ).serialize()
        )
        return
    if release is None:
        raise RequestError("give --release, such as --release D96A, or --guide")
    name, release = message_type.upper(), release_name(release)
    classes = find_classes(package or [], spec or [], lambda: [name], release)
    known: dict[str, dict[str, str]] = {}
    for found in reversed(classes.packages):
        for identifier, target in identifiers_in(found).items():
            known.setdefault(target.partition(".")[0].upper(), {})[
                identifier.partition(":")[0]
            ] = identifier
    types = known.get(package_name(release).upper())
    cls = classes.registry().find(types[name]) if types and name in types else None
    if cls is None:
        hint = suggestion(name, types) if types else suggestion(release, known)
        having = ", ".join(sorted(other for other in known if name in known[other]))
        raise RequestError(
            f"there is no class for {name} of {release}{hint or '.'} "
            + (f"It is known in {having}. " if having else "")
            + "For another message, add --spec with the release's archive"
        )
    BinaryOutput().write(sample_interchange(sample_message(cls, full)).serialize())
