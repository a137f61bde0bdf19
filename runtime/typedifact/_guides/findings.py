"""Gives a guide's issues their place in the message, beside the findings of its table."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from .._messages.message import Message
from .._model.layout import Node, Part, Segment, items_of
from .._model.leftovers import Leftovers
from .._rules.elements import check_value
from .._rules.locating import finding_in
from .._rules.tags import lacking_before
from .._scanning.blocks import LocatedSegment, finding_at
from .._scanning.unparsed import UnparsedMessage
from .._syntax.dialect import BARE, Dialect
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Finding, Issue, Severity, severity_of
from .._syntax.plain import join_segment
from .._syntax.raw import RawSegment
from .._writing.values import segment_elements
from .binding import BoundRow
from .kinds import text_of
from .segment_values import cells_of, values_of

_EXCUSABLE = ("too-long", "not-a-number")


def in_wire_order(message: Message) -> list[Segment | RawSegment]:
    """Lists a message's segments as they are written, the unplaced ones included."""
    kept = message._kept or Leftovers()
    placeholders = set(map(id, kept.placeholders))
    following = defaultdict(list)
    for stray in kept.unplaced:
        following[id(stray.after)].append(stray.segment)
    found: list[Segment | RawSegment] = []
    for _, segment in message.walk():
        if id(segment) not in placeholders:
            found.append(segment)
        found += following.get(id(segment), ())
    return found


class GuideFindings:
    """Collects the findings of a guide on one message, so that no fault is reported twice.

    `unparsed` is what the message was just read from. Without it, findings have no line.
    """

    def __init__(
        self,
        message: Message,
        collector: FindingCollector,
        unparsed: UnparsedMessage | None,
    ) -> None:
        self.message = message
        self.collector = collector
        self._unparsed = unparsed
        placeholders = message._kept.placeholders if message._kept else ()
        self._placeholders = set(map(id, placeholders))
        self.fatal: list[Finding] = []
        """Why there can be no object, whatever is waived."""
        self._from_table = list(collector.kept)

    @cached_property
    def _segments(self) -> list[Segment | RawSegment]:
        return in_wire_order(self.message)

    @cached_property
    def _numbers(self) -> dict[int, int]:
        return {id(segment): number for number, segment in enumerate(self._segments, 1)}

    @cached_property
    def _located_segments(self) -> list[LocatedSegment]:
        unparsed = self._unparsed
        return (
            [
                *unparsed.located_segments(),
                *([unparsed.trailer] if unparsed.trailer else []),
            ]
            if unparsed
            else []
        )

    @cached_property
    def _errors_by_segment(self) -> dict[int | None, list[Finding]]:
        found = defaultdict(list)
        for finding in self._from_table:
            if (
                severity_of(finding.code) == "error"
                and finding.code != "missing-segment"
            ):
                found[finding.segment_number].append(finding)
        return found

    def add(
        self,
        segment: Segment,
        issue: Issue,
        path: str,
        is_fatal: bool = False,
        severity: Severity | None = None,
    ) -> None:
        """Reports an issue, unless the table has found a fault at the same value."""
        number = self._numbers.get(id(segment))
        said = [f for f in self._errors_by_segment.get(number, ()) if covers(f, issue)]
        if number is None:  # a group's first segment is missing, as the table has said
            said = [
                f
                for f in self._from_table
                if (f.code, f.path) == ("missing-segment", path)
            ]
        if is_fatal:
            self.fatal.append(
                replace(said[0], severity="error")
                if said
                else self._finding(number, issue, path)
            )
        if not said and number is not None:
            self.collector.report(
                issue, path, lambda: self._finding(number, issue, path), severity
            )

    def add_missing(
        self, node: Node, row: BoundRow, issue: Issue, is_fatal: bool
    ) -> None:
        """Reports a missing line, in place of the table's finding about the same row."""
        number = self._number_after(node, row.part)
        said = [
            f for f in self._from_table if (f.code, f.path) == (issue.code, row.path)
        ]
        if row.part.required and not self.sent(node, row.part):
            if late := self._late(row, number):
                if is_fatal:
                    self.fatal.append(replace(late, severity="error"))
                return
            if said:
                finding = min(said, key=lambda f: abs((f.segment_number or 0) - number))
                self._from_table.remove(finding)
                self.collector.discard(finding)
        if is_fatal:
            self.fatal.append(self._finding(number, issue, row.path))
        if not (
            self._unparsed
            and self._unparsed.trailer is None
            and number > self._unparsed.count
        ):
            self.collector.report(
                issue, row.path, lambda: self._finding(number, issue, row.path)
            )

    def _late(self, row: BoundRow, number: int) -> Finding | None:
        """Returns the table's finding if the segment that a row lacks at `number` came later."""
        late = (f for f in self._from_table if f.tag == row.segment._layout.id)
        return next(
            (f for f in late if f.message.endswith(lacking_before(number))), None
        )

    def excuse_values(self) -> None:
        """Takes back the table's findings that come from trailing spaces or `--names-from`."""
        for finding in self._from_table.copy():
            number = finding.segment_number or 0
            if finding.code not in _EXCUSABLE or not 1 < number <= len(self._segments):
                continue
            segment = self._segments[number - 1]
            if not isinstance(segment, Segment):
                continue
            dialect = self._unparsed.dialect if self._unparsed else BARE
            if is_excused(finding, segment, dialect):
                self._from_table.remove(finding)
                self.collector.discard(finding)

    def add_at_gap(
        self, node: Node, row: BoundRow, issue: Issue, severity: Severity
    ) -> None:
        """Reports an issue where a row lacks a segment. The finding has no segment's text."""
        number = self._number_after(node, row.part)

        def locate() -> Finding:
            line, offset = None, None
            if self._located_segments:
                following = self._finding(number, issue, row.path)
                line, offset = following.line, following.offset
            reference = str(self.message.reference)
            return finding_in(
                None, issue, BARE, reference, number, row.path, line, offset
            )

        self.collector.report(issue, row.path, locate, severity)

    def sent(self, node: Node, part: Part) -> list[Any]:
        """Returns a row's contents, without the placeholders for missing segments."""
        if not self._placeholders:
            return items_of(node, part)
        return [
            item for item in items_of(node, part) if self._last_in(item) is not None
        ]

    def _last_in(self, item: object) -> Segment | None:
        """Returns the last segment that was sent in a segment or group."""
        if isinstance(item, Segment):
            return None if id(item) in self._placeholders else item
        return (
            self._last_of(item, item._layout.parts) if isinstance(item, Node) else None
        )

    def _last_of(self, node: Node, parts: Sequence[Part]) -> Segment | None:
        items = (
            item for part in reversed(parts) for item in reversed(items_of(node, part))
        )
        return next(filter(None, map(self._last_in, items)), None)

    def _number_after(self, node: Node, part: Part) -> int:
        """Returns the number that one more segment in a row would have."""
        parts = node._layout.parts
        last = self._last_of(node, parts[: parts.index(part) + 1])
        return self._numbers.get(id(last or self._last_in(node)), 1) + 1

    def _finding(self, number: int | None, issue: Issue, path: str) -> Finding:
        reference = str(self.message.reference)
        if self._located_segments and number:
            return finding_at(
                self._located_segments[min(number, len(self._located_segments)) - 1],
                issue,
                reference,
                number,
                path,
            )
        segment = (
            self._segments[number - 1]
            if number and issue.code != "missing-segment"
            else None
        )
        plain = (
            join_segment(segment_elements(segment)[0])
            if isinstance(segment, Segment)
            else None
        )
        return finding_in(plain, issue, BARE, reference, number, path)


def is_excused(fault: Finding | Issue, segment: Segment, dialect: Dialect) -> bool:
    """Says whether the table refuses a value only for trailing spaces, or for `--names-from`."""
    if fault.code not in _EXCUSABLE or not fault.element:
        return False
    at = fault.element, fault.component or 1
    value = segment._layout.members[at[0] - 1].values[at[1] - 1]
    own = values_of(segment._layout)
    text = text_of(cells_of(segment).get(at, ""))
    sent = own.as_sent(segment)[own.index[at]]
    was_padded = sent is not None and text != text_of(sent)
    if not (was_padded or value.type_from):
        return False
    return not (text and check_value(value.as_standard(), text, dialect))


def covers(finding: Finding, issue: Issue) -> bool:
    """Says whether a finding of the table is about the same value as an issue."""
    if issue.element is None or finding.element is None:
        return issue.element is None and finding.element is None
    # A + for a : shifts the values of the element before it.
    is_shift = (
        finding.code == "too-many-elements" and "probably stands for" in finding.message
    )
    return is_shift or (
        finding.element == issue.element
        and finding.component in (None, issue.component)
    )
