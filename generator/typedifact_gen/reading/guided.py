"""Reads the objects of a guide from a file, and counts what has no place among them."""

from collections.abc import Iterator

from typedifact import BinaryObject, GuideMessage, Message, RawMessage, RawSegment
from typedifact.tooling import InterchangeEvent, Reader, errors_in, read_events

from ..classes.lookup import Classes
from ..inputs import Input, ReadOptions
from .file_report import FileReport


class GuidedFile:
    """Reads one file with the classes of some guides."""

    def __init__(
        self, item: Input, classes: Classes, options: ReadOptions, report: FileReport
    ) -> None:
        self._reader = Reader(item.source, **options)
        self._registry = classes.registry(item)
        self._wanted = classes.guide_classes()
        self._report = report

    def events(self) -> Iterator[InterchangeEvent]:
        """Yields the events of the file, and counts the contents that are no messages."""
        for event in read_events(self._reader, self._registry):
            if isinstance(event, BinaryObject):
                self._report.left_out["binary object", "a guide has only messages"] += 1
            elif isinstance(event, RawSegment) and not errors_in(self._report.findings):
                self._report.left_out["stray segment", "a guide has only messages"] += 1
            yield event

    def object_of(self, message: Message | RawMessage) -> GuideMessage | None:
        """Returns the object of the message that was just read, if it has one that is wanted.

        If one class was asked for by name, the objects of other classes are not wanted.
        """
        outcome = self._registry.outcome
        if outcome and outcome.cls in self._wanted:
            found: GuideMessage | None = outcome.item
            return found
        if not errors_in(message.findings):
            cause = f"no guide has a class for {message.identifier}"
            if outcome:
                cause = f"the class is {outcome.cls.__name__}, which was not asked for"
            self._report.left_out["message", cause] += 1
        return None
