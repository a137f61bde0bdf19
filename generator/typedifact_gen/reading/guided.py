"""A guide's objects for the commands: read from a file, or made from JSON."""

from collections.abc import Callable, Iterator, Sequence

from typedifact import (
    EdifactError,
    Finding,
    GuideMessage,
    JsonError,
    Message,
    RawMessage,
)
from typedifact.tooling import (
    Reader,
    errors_in,
    read_events,
)
from typedifact_cli.arguments.inputs import Input
from typedifact_cli.arguments.options import Reading
from typedifact_cli.console.findings import findings_of

from ..classes.lookup import Classes


def objects_in(
    item: Input, classes: Classes, options: Reading, report: Callable[[Finding], object]
) -> Iterator[GuideMessage]:
    """Yields each message whose fields can have their types, whatever else is wrong with it.

    With --name, the messages of other classes are passed over.
    """
    registry, wanted = classes.registry(item), classes.guide_classes()
    try:
        for piece in read_events(Reader(item.source, **options), registry):
            if isinstance(piece, Finding):
                report(piece)
            if not isinstance(piece, Message | RawMessage):
                continue
            for finding in piece.findings:
                report(finding)
            outcome = registry.outcome
            if outcome is None or outcome.cls not in wanted:
                continue
            if outcome.item is not None:
                yield outcome.typed()
            elif not errors_in(piece.findings):
                # A severity can hide why, but not that a message is missing from the output.
                text = f"message {piece.reference} is left out: a field cannot have its type"
                report(Finding("bad-value", "error", text))
    except (EdifactError, OSError) as error:
        if isinstance(error, BrokenPipeError):
            raise
        for finding in findings_of(error):
            report(finding)


def object_from(
    value: object, guides: Sequence[type[GuideMessage]], place: str
) -> GuideMessage:
    """JSON names no class, so it takes the one class that it fits."""
    if not isinstance(value, dict):
        raise JsonError(f"{place}expected a JSON object with a message's fields")
    fitting, refusals = [], []
    for cls in guides:
        try:
            fitting.append(cls.from_dict(value))
        except JsonError as refusal:
            refusals.append(f"as {cls.__name__}: {refusal}")
    if not fitting:
        raise JsonError(place + "; ".join(refusals))
    if fitting[1:]:
        raise JsonError(
            f"{place}this fits {' and '.join(type(item).__name__ for item in fitting)}; choose with --name"
        )
    return fitting[0]
