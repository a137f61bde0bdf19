"""Prints an interchange as a tree, with its findings in place."""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

from typedifact import Finding, Group, Message, RawMessage, Segment
from typedifact.headers import UIB, UNB, UNG
from typedifact.tooling import (
    BinaryData,
    EnvelopeEnd,
    EnvelopeStart,
    GuideRegistry,
    Layout,
    LocatedSegment,
    Node,
    Reader,
    Registry,
    SegmentOutsideMessage,
    TableRow,
    UnparsedMessage,
    items_of,
    noting_rejections,
    read_events,
    tag_of,
)
from typedifact.tooling.guides import CodeNames, code_names
from typedifact_gen.classes.fetched import own_release_advice
from typedifact_gen.reading.file_report import Repeats

from ..console.findings import times_note
from ..console.terminal import Styled, counted
from .lines import TreeLines

_HEADERS = {cls._layout.id: cls._layout for cls in (UNB, UIB, UNG)}

_Groups = tuple[tuple[str, str], ...]
"""The groups around a segment, outermost first, each as its heading and its Python path."""


def _typed_segments(
    node: Node, path: str, groups: _Groups
) -> Iterator[tuple[Segment, str, _Groups]]:
    """Yields each segment under a node, with its Python path and the groups around it."""
    layout = node._layout
    for part in compress(layout.parts, layout.fields_of(node)):
        for index, item in enumerate(items_of(node, part)):
            here = f"{path}.{part.attr}" + (f"[{index}]" if part.max > 1 else "")
            if isinstance(item, Segment):
                yield item, here, groups
            elif isinstance(item, Group):
                heading = f"{part.id} {part.name}"
                yield from _typed_segments(item, here, (*groups, (heading, here)))


def _places(
    message: Message, registry: Registry
) -> Iterator[tuple[str, _Groups, CodeNames]]:
    """Yields each segment's path, its groups, and the names that a guide gives its codes.

    The placeholders for missing segments are left out.
    """
    outcome = registry.outcome if isinstance(registry, GuideRegistry) else None
    names = code_names(outcome.cls, message) if outcome else {}
    absent = set(map(id, message._kept.placeholders if message._kept else ()))
    for segment, path, groups in _typed_segments(message, "message", ()):
        if id(segment) not in absent:
            yield path, groups, names.get(id(segment), ())


def _with_advice(finding: Finding, identifier: str, registry: Registry) -> Finding:
    """Adds to `other-release` how to get the message's own class.

    Only `show` falls back on another release without being asked, so only it gives this advice.
    """
    is_guided = isinstance(registry, GuideRegistry) and registry.outcome
    if finding.code != "other-release" or is_guided:
        return finding
    cure = own_release_advice(identifier)
    return replace(finding, message=f"{finding.message}; {cure}") if cure else finding


class Tree:
    """Prints one file. With `paths`, each line gets its Python attribute path."""

    def __init__(self, paths: bool) -> None:
        self.has_errors = False
        self._paths = paths
        self._lines = TreeLines()
        self._unparsed: UnparsedMessage
        self._segments: list[tuple[LocatedSegment, TableRow | None]] = []
        """The segments of the current message, each with the row that the reader gave it."""
        self._waiting: list[Finding] = []
        """The findings of the envelope that are not printed yet."""
        self._repeats: Repeats = Counter()
        self._shown: dict[tuple[str, str], tuple[Finding, int]] = {}
        """Each warning that was printed, with the count that it had then."""

    def show(self, reader: Reader, registry: Registry) -> None:
        """Prints the file as it is read, and at the end how often warnings were repeated."""
        reader = replace(
            reader,
            repeats=self._repeats,
            observer=lambda located, row: self._segments.append((located, row)),
        )
        events = read_events(reader, registry, watch=self._watch)
        try:
            for event in noting_rejections(events, self._rejection):
                if isinstance(event, Finding):
                    self._waiting.append(event)
                elif isinstance(event, Message | RawMessage):
                    self._findings_before(self._unparsed.start)
                    self._message(self._unparsed, event, registry)
        finally:
            self._findings(self._waiting, 0)
            for key, (finding, times) in self._shown.items():
                if (total := self._repeats[key] + 1) > times:
                    text = f"! the warning of line {finding.line} occurs {total:,} times in all"
                    self._say(2, (text, "warning"))

    def _watch(self, event: object) -> None:
        """Prints what stands outside the messages, and remembers the message being read."""
        if isinstance(event, EnvelopeStart | EnvelopeEnd | SegmentOutsideMessage):
            if event.located:
                layout = _HEADERS.get(tag_of(event.located.text))
                self._findings_before(event.located)
                self._segment(event.located, layout, "header", 0)
        elif isinstance(event, BinaryData):
            size = counted(len(event.data), "byte")
            self._say(4, "  ", (f"binary object, {size}", "dim"))
        elif isinstance(event, UnparsedMessage):
            self._unparsed = event

    def _rejection(self, note: str) -> None:
        """Prints the last findings of an interchange, and which messages they reject."""
        self._findings(self._waiting, 0)
        self._waiting = []
        self._say(2, (f"! {note}", "error"))

    def _findings_before(self, located: LocatedSegment) -> None:
        """Prints the waiting findings that belong before a segment.

        The reader gives the envelope's findings a little before or after their own segment.
        """
        if not self._waiting:
            return
        offset = located.block.locate(located.position).offset
        later = []
        for finding in self._waiting:
            if (finding.offset or 0) < offset or finding.code == "missing-segment":
                self._findings([finding], 0)
            else:
                later.append(finding)
        self._waiting = later

    def _message(
        self,
        unparsed: UnparsedMessage,
        message: Message | RawMessage,
        registry: Registry,
    ) -> None:
        """Prints a message's title, and then its segments and findings."""
        by_number: dict[int | None, list[Finding]] = defaultdict(list)
        for finding in message.findings:
            advised = _with_advice(finding, unparsed.identifier, registry)
            by_number[finding.segment_number].append(advised)
        typed = message if isinstance(message, Message) else None
        name = f" {typed._layout.name}" if typed else ""
        self._say(4, "  ", (unparsed.identifier, "bold"), name)
        self._segments += [
            (s, None) for s in (unparsed.trailer, unparsed.truncated_segment) if s
        ]
        self._body(
            _places(typed, registry) if typed else iter(()), by_number, unparsed.trailer
        )
        self._segments.clear()
        self._findings([f for found in by_number.values() for f in found], 2)

    def _body(
        self,
        places: Iterator[tuple[str, _Groups, CodeNames]],
        by_number: dict[int | None, list[Finding]],
        trailer: LocatedSegment | None,
    ) -> None:
        """Prints the segments under their groups, and takes their findings out of `by_number`.

        `places` has an entry for each segment with a row. Any other stays in the open groups.
        """
        open_groups: _Groups = ()
        for number, (located, row) in enumerate(self._segments, 1):
            if found := by_number.pop(number, None):
                missing = [f for f in found if f.code == "missing-segment"]
                self._findings(missing, 2 + len(open_groups))
            path, groups, names = next(places) if row else ("", open_groups, ())
            if located is trailer:
                groups = ()
            for depth, group in enumerate(groups, 2):
                if group not in open_groups:
                    shown = group[1] if self._paths else ""
                    sys.stdout.write(
                        self._lines.heading(depth, group[0], "bold", shown)
                    )
            open_groups = groups
            layout = row.part.cls._layout if row else None
            self._segment(located, layout, path, 2 + len(groups), names)
            if found:
                others = [f for f in found if f.code != "missing-segment"]
                self._findings(others, 3 + len(groups))

    def _findings(self, findings: list[Finding], depth: int) -> None:
        """Prints findings, but only counts a warning that has been printed before."""
        for finding in findings:
            key = finding.code, finding.message
            times = 1
            if finding.severity == "warning":
                if key in self._shown:
                    self._repeats[key] += 1
                    continue
                times += self._repeats[key]
                self._shown[key] = finding, times
            self.has_errors |= finding.severity == "error"
            line = f" (line {finding.line})" if finding.line else ""
            self._say(
                2 * depth + 2,
                "  " * depth,
                (f"! {finding.severity} {finding.code}: ", finding.severity),
                finding.message,
                (line, "dim"),
                times_note(times),
            )

    def _say(self, indent: int, *spans: Styled) -> None:
        sys.stdout.write(self._lines.wrapped(indent, *spans))

    def _segment(
        self,
        located: LocatedSegment,
        layout: Layout | None,
        path: str,
        depth: int,
        names: CodeNames = (),
    ) -> None:
        path = path if self._paths else ""
        dialect = located.block.dialect
        sys.stdout.write(
            self._lines.segment(located.text, dialect, layout, path, depth, names)
        )
