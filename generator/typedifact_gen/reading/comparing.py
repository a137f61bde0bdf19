"""Compares the messages of two files, which are paired by position."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from typedifact import (
    BinaryObject,
    Difference,
    Finding,
    GuideMessage,
    Message,
    RawMessage,
    RawSegment,
    diff,
)
from typedifact.tooling import Reader, noting_rejections, read_events

from ..classes.lookup import Classes
from ..inputs import Input, ReadOptions
from .file_report import FileReport


class _Read(NamedTuple):
    message: Message | RawMessage
    guide_object: GuideMessage | None


class FileComparison:
    """Reads two files side by side, and keeps what there is to say about them."""

    def __init__(
        self, inputs: list[Input], classes: Classes, options: ReadOptions
    ) -> None:
        self._inputs = inputs
        self._classes = classes
        self._options = options
        self._finished: set[int] = set()
        """The sides that have been read to their end."""
        self._notes: dict[str, list[int]] = {}
        """The positions of the messages that each note is about."""
        self.reports = [FileReport(item.name) for item in inputs]

    @property
    def is_whole(self) -> bool:
        """Says whether both files could be read to their end."""
        return len(self._finished) == 2

    def differences(self) -> Iterator[tuple[int, list[Difference]]]:
        """Yields each position, counted from 1, with the differences of its messages."""
        pairs = zip_longest(self._messages(0), self._messages(1))
        for number, (old, new) in enumerate(pairs, 1):
            if old and new:
                yield number, self._compare(number, old, new)
            elif old and 1 in self._finished:
                yield number, [Difference("", old.message, None)]
            elif new and 0 in self._finished:
                yield number, [Difference("", None, new.message)]
            else:
                self._note(number, "not compared, since the other file is unreadable")

    def notes(self) -> Iterator[str]:
        """Says what was not compared, or not in the way that was asked for."""
        for text, numbers in self._notes.items():
            more = f" and {len(numbers) - 1} more" if len(numbers) > 1 else ""
            yield f"message {numbers[0]}{more}: {text}"
        ignored = "envelopes, separators and the spelling of numbers are not compared"
        if self._classes.has_guides:
            ignored += ", nor is what the guide has no field for"
        if self.is_whole or all(report.messages for report in self.reports):
            yield ignored

    def _note(self, number: int, text: str) -> None:
        self._notes.setdefault(text, []).append(number)

    def _compare(self, number: int, old: _Read, new: _Read) -> list[Difference]:
        if old.guide_object and new.guide_object:
            found = diff(old.guide_object, new.guide_object)
            if not found and diff(old.message, new.message):
                self._note(number, "there are differences, but only without --guide")
            return found
        if self._classes.has_guides:
            self._note(number, "compared without the guide, which cannot read both")
        found = diff(old.message, new.message)
        if type(old.message) is not type(new.message) and found and found[0].path:
            self._note(
                number,
                "a field that the two releases name differently is listed as removed and inserted",
            )
        return found

    def _messages(self, side: int) -> Iterator[_Read]:
        item, report = self._inputs[side], self.reports[side]
        registry = self._classes.registry(item)
        with report.catching():
            events = read_events(Reader(item.source, **self._options), registry)
            for event in noting_rejections(events, report.rejections.append):
                if isinstance(event, Finding):
                    report.findings.append(event)
                elif isinstance(event, Message | RawMessage):
                    report.messages += 1
                    report.findings += event.findings
                    outcome = registry.outcome
                    yield _Read(event, outcome.item if outcome else None)
                elif isinstance(event, BinaryObject):
                    report.left_out["binary object", "only messages are compared"] += 1
                elif isinstance(event, RawSegment):
                    report.left_out["stray segment", "only messages are compared"] += 1
            self._finished.add(side)
