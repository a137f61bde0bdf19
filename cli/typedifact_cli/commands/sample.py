"""`typedifact sample`: a valid interchange to start from."""

from typing import Annotated

import typer

from typedifact.tooling import (
    identifiers_in,
)
from typedifact_gen.classes.fetched import fetched
from typedifact_gen.classes.lookup import find_classes
from typedifact_gen.home import can_fetch, fetched_identifiers
from typedifact_gen.model.errors import RequestError, suggestion
from typedifact_gen.model.releases import identifier as identifier_in
from typedifact_gen.model.releases import release_name
from typedifact_gen.python.names import package as package_name
from typedifact_gen.samples.guides import guided_sample
from typedifact_gen.samples.messages import sample_interchange, sample_message

from ..arguments.options import (
    Guides,
    Packages,
    SpecOptions,
)
from ..console.advice import own_release_advice
from ..console.terminal import BinaryOutput


def _no_class(name: str, release: str, known: dict[str, dict[str, str]]) -> str:
    """`known` has the types of each release in the packages."""
    types = {
        *known.get(package_name(release).upper(), ()),
        *(other.partition(":")[0] for other in fetched_identifiers(release)),
    }
    cure = own_release_advice(identifier_in(name, release))
    if types:
        hint = suggestion(name, types - {name})
    else:
        hint = "" if can_fetch(release) else suggestion(release, known)
    having = {other for other in known if name in known[other]}
    having |= {*fetched().of_type(name).values()}
    return (
        f"there is no class for {name} of {release}{hint or '.'} "
        + (f"It is known in {', '.join(sorted(having))}. " if having else "")
        + (
            f"For the messages of {release}, {cure}"
            if cure
            else "For another message, add --spec with its table file"
        )
    )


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
    if types and name in types:
        cls = classes.registry().find(types[name])
    else:
        listed = {own: other for other, own in fetched().of_type(name).items()}
        cls = fetched().find(listed.get(release, identifier_in(name, release)))
    if cls is None:
        raise RequestError(_no_class(name, release, known))
    BinaryOutput().write(sample_interchange(sample_message(cls, full)).serialize())
