"""Prints an interchange as a tree, with its findings in place."""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

from typedifact import Finding, Group, Message, Segment
from typedifact.headers import UIB, UNB, UNG
from typedifact.tooling import (
    BinaryData,
    GuideRegistry,
    Header,
    Layout,
    LocatedSegment,
    Node,
    Reader,
    Registry,
    SegmentOutsideMessage,
    ServiceSegment,
    TableRow,
    UnparsedMessage,
    items_of,
    tag_of,
)

from ..console.advice import own_release_advice
from ..console.findings import Repeats, times_note
from ..console.terminal import Styled, counted
from .lines import TreeLines

_HEADERS = {cls._layout.id: cls._layout for cls in (UNB, UIB, UNG)}

_Step = tuple[str, str]
"""A group's heading, and its Python path."""


def _typed_segments(
    node: Node, path: str, groups: tuple[_Step, ...]
) -> Iterator[tuple[Segment, str, tuple[_Step, ...]]]:
    layout = node._layout
    for part in compress(layout.parts, layout.fields_of(node)):
        for index, item in enumerate(items_of(node, part)):
            here = f"{path}.{part.attr}" + (f"[{index}]" if part.max > 1 else "")
            if isinstance(item, Segment):
                yield item, here, groups
            elif isinstance(item, Group):
                yield from _typed_segments(
                    item, here, (*groups, (f"{part.id} {part.name}", here))
                )


def _with_cure(
    finding: Finding, unparsed: UnparsedMessage, registry: Registry
) -> Finding:
    """Nobody asked `show` for a stand-in, so it says how to get the message's own class."""
    if finding.code != "other-release" or (
        isinstance(registry, GuideRegistry) and registry.outcome
    ):
        return finding
    cure = own_release_advice(unparsed.identifier)
    return replace(finding, message=f"{finding.message}; {cure}") if cure else finding


class Tree:
    def __init__(self, paths: bool) -> None:
        self.has_errors = False
        self._paths, self._lines = paths, TreeLines()
        self._seen: list[tuple[LocatedSegment, TableRow | None]] = []
        self._waiting: list[Finding] = []
        self._repeats: Repeats = Counter()
        self._shown: dict[tuple[str, str], tuple[Finding, int]] = {}
        """Each warning that was printed, with the count that it had then."""

    def show(self, reader: Reader, registry: Registry) -> None:
        reader = replace(
            reader,
            repeats=self._repeats,
            observer=lambda located, row: self._seen.append((located, row)),
        )
        try:
            for event in reader.events_with_headers():
                if isinstance(event, Finding):
                    self._waiting.append(event)
                elif (
                    isinstance(event, Header | ServiceSegment | SegmentOutsideMessage)
                    and event.located
                ):
                    layout = _HEADERS.get(tag_of(event.located.text))
                    self._findings_before(event.located)
                    self._segment(event.located, layout, "header", 0)
                elif isinstance(event, BinaryData):
                    self._say(
                        4,
                        "  ",
                        (f"binary object, {counted(len(event.data), 'byte')}", "dim"),
                    )
                elif isinstance(event, UnparsedMessage):
                    event.enforce(reader.limits)
                    if event.done:
                        self._findings_before(event.start)
                        message = registry.build(reader, event)
                        typed = message if isinstance(message, Message) else None
                        findings = [
                            _with_cure(f, event, registry) for f in message.findings
                        ]
                        self._message(event, typed, findings)
        finally:
            self._print_findings(self._waiting, 0)
            for key, (finding, times) in self._shown.items():
                if (total := self._repeats[key] + 1) > times:
                    self._say(
                        2,
                        (
                            f"! the warning of line {finding.line} occurs {total:,} times in all",
                            "warning",
                        ),
                    )

    def _findings_before(self, located: LocatedSegment) -> None:
        """The envelope's findings come a little before or after their segment."""
        if not self._waiting:
            return
        offset = located.block.locate(located.position).offset
        self._print_findings(
            [
                f
                for f in self._waiting
                if (f.offset or 0) < offset or f.code == "missing-segment"
            ],
            0,
        )
        self._waiting = [
            f
            for f in self._waiting
            if (f.offset or 0) >= offset and f.code != "missing-segment"
        ]

    def _message(
        self,
        unparsed: UnparsedMessage,
        message: Message | None,
        findings: list[Finding],
    ) -> None:
        by_number: dict[int | None, list[Finding]] = defaultdict(list)
        for finding in findings:
            by_number[finding.segment_number].append(finding)
        absent = (
            {id(segment) for segment in message._kept.placeholders}
            if message and message._kept
            else set()
        )
        typed = (
            entry
            for entry in (_typed_segments(message, "message", ()) if message else ())
            if id(entry[0]) not in absent
        )
        open_groups: tuple[_Step, ...] = ()
        self._say(
            4,
            "  ",
            (unparsed.identifier, "bold"),
            f" {message._layout.name}" if message else "",
        )
        ending = [
            (located, None) for located in (unparsed.trailer, unparsed.cut) if located
        ]
        for number, (located, row) in enumerate([*self._seen, *ending], 1):
            found = by_number.pop(number, [])
            if found:
                self._print_findings(
                    [f for f in found if f.code == "missing-segment"],
                    2 + len(open_groups),
                )
            _, path, groups = (
                next(typed)
                if row
                else (None, "", () if located is unparsed.trailer else open_groups)
            )
            for depth, step in enumerate(groups):
                if step not in open_groups:
                    sys.stdout.write(
                        self._lines.heading(
                            2 + depth, step[0], "bold", step[1] if self._paths else ""
                        )
                    )
            open_groups = groups
            self._segment(
                located, row.part.cls._layout if row else None, path, 2 + len(groups)
            )
            if found:
                self._print_findings(
                    [f for f in found if f.code != "missing-segment"], 3 + len(groups)
                )
        self._seen.clear()
        self._print_findings(
            [finding for found in by_number.values() for finding in found], 2
        )

    def _print_findings(self, findings: list[Finding], depth: int) -> None:
        for finding in findings:
            key, times = (finding.code, finding.message), 1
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

    def _say(self, indent: int, *pieces: Styled) -> None:
        sys.stdout.write(self._lines.wrapped(indent, *pieces))

    def _segment(
        self, located: LocatedSegment, layout: Layout | None, path: str, depth: int
    ) -> None:
        path = path if self._paths else ""
        sys.stdout.write(
            self._lines.segment(
                located.text, located.block.dialect, layout, path, depth
            )
        )
