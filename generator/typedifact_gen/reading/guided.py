"""Reads the objects of a guide from a file, and lays them out as the rows of a table."""

from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from typedifact import (
    EdifactError,
    Finding,
    GuideMessage,
    Message,
    RawMessage,
    UsageError,
)
from typedifact.tooling import (
    GuideRegistry,
    Reader,
    columns_of,
    errors_in,
    from_accepted,
    read_events,
)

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
    take = partial(_wanted_object, registry, classes.guide_classes())
    with _reporting(report):
        for event in read_events(Reader(item.source, **options), registry):
            if isinstance(event, Finding):
                report(event)
            elif isinstance(event, Message | RawMessage):
                found = take()
                for finding in event.findings:
                    report(finding)
                yield from [found] if found else ()


class MessageRows(NamedTuple):
    """Holds the rows of one message in a table."""

    class_name: str
    columns: list[str] | None
    """None if its class lacks the path of the rows."""
    rows: list[list[object]]


def accepted_rows(
    item: Input,
    classes: Classes,
    options: ReadOptions,
    path: str,
    report: Callable[[Finding], object],
) -> Iterator[MessageRows]:
    """Yields the rows at `path` of each message that a CONTRL would accept."""
    registry = classes.registry(item)
    wanted = classes.guide_classes()
    columns = columns_by_class(wanted, path)

    def rows_of(message: Message | RawMessage) -> MessageRows | None:
        found = _wanted_object(registry, wanted)
        if found is None or errors_in(message.findings):
            return None
        own = columns.get(type(found))
        rows = [list(row.values()) for row in found.rows(path)] if own else []
        return MessageRows(type(found).__name__, own, rows)

    with _reporting(report):
        for result in from_accepted(Reader(item.source, **options), registry, rows_of):
            if isinstance(result, Finding):
                report(result)
            else:
                yield result


def _wanted_object(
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
def _reporting(report: Callable[[Finding], object]) -> Iterator[None]:
    """Reports an error that ends the reading of a file, in place of raising it."""
    try:
        yield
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
