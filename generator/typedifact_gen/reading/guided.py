"""Reads the objects of a guide from a file, and lays them out as the rows of a table."""

from collections.abc import Callable, Iterable, Iterator

from typedifact import (
    EdifactError,
    Finding,
    GuideMessage,
    Message,
    RawMessage,
    UsageError,
)
from typedifact.tooling import Reader, columns_of, errors_in, read_events

from ..classes.lookup import Classes
from ..inputs import Input, ReadOptions, findings_of
from ..model.errors import RequestError


def objects_in(
    item: Input,
    classes: Classes,
    options: ReadOptions,
    report: Callable[[Finding], object],
) -> Iterator[GuideMessage]:
    """Yields each message whose fields can have their types, whatever else is wrong with it.

    If one class was asked for by name, the messages of other classes are skipped.
    """
    registry = classes.registry(item)
    wanted = classes.guide_classes()
    try:
        for event in read_events(Reader(item.source, **options), registry):
            if isinstance(event, Finding):
                report(event)
            if not isinstance(event, Message | RawMessage):
                continue
            for finding in event.findings:
                report(finding)
            outcome = registry.outcome
            if outcome is None or outcome.cls not in wanted:
                continue
            if outcome.item is not None:
                yield outcome.typed()
            elif not errors_in(event.findings):
                # The user may ignore the cause, but must learn that a message is missing.
                text = f"message {event.reference} is left out: a field cannot have its type"
                report(Finding("bad-value", "error", text))
    except (EdifactError, OSError) as error:
        if isinstance(error, BrokenPipeError):
            raise
        for finding in findings_of(error):
            report(finding)


def columns_by_class(guides: Iterable[type], path: str) -> dict[type, list[str]]:
    """Returns the columns of the rows at `path`, for each class that has that path."""
    found: dict[type, list[str]] = {}
    refusals = []
    for cls in guides:
        try:
            found[cls] = list(columns_of(cls, path))
        except UsageError as refusal:
            refusals.append(str(refusal))
    if not found:
        raise RequestError("\n".join(refusals))
    return found
