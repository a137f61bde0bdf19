"""Reads the objects of a guide from a file."""

from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from functools import partial

from typedifact import (
    EdifactError,
    Finding,
    GuideMessage,
    Message,
    RawMessage,
)
from typedifact.tooling import (
    GuideRegistry,
    Reader,
    read_events,
)

from ..classes.lookup import Classes
from ..inputs import Input, ReadOptions, findings_of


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
    take = partial(wanted_object, registry, classes.guide_classes())
    with reporting(report):
        for event in read_events(Reader(item.source, **options), registry):
            if isinstance(event, Finding):
                report(event)
            elif isinstance(event, Message | RawMessage):
                found = take()
                for finding in event.findings:
                    report(finding)
                yield from [found] if found else ()


def wanted_object(
    registry: GuideRegistry, wanted: Container[type]
) -> GuideMessage | None:
    """Returns the object of the message that was just read, if its class is wanted."""
    outcome = registry.outcome
    if outcome is None or outcome.cls not in wanted:
        return None
    # The user may ignore the cause, but must learn that a message is missing.
    outcome.reject_if_untyped()
    found: GuideMessage | None = None if outcome.item is None else outcome.typed()
    return found


@contextmanager
def reporting(report: Callable[[Finding], object]) -> Iterator[None]:
    """Reports an error that ends the reading of a file, in place of raising it."""
    try:
        yield
    except (EdifactError, OSError) as error:
        if isinstance(error, BrokenPipeError):
            raise
        for finding in findings_of(error):
            report(finding)
