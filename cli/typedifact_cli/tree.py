"""Prints an interchange as a tree, with its findings in place."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from typedifact import Finding, Group, Message, Segment
from typedifact.headers import UIB, UNB, UNG
from typedifact.tooling import (
    TRAILER_OF,
    Checking,
    Elements,
    Frame,
    Header,
    Layout,
    Loose,
    Node,
    Octets,
    Part,
    Reader,
    Registry,
    Row,
    Service,
    Spot,
    elements_of,
    items_of,
    raw_segment,
    split_segment,
    tag_of,
)

from .advice import own_release_advice
from .findings import Repeats, times_note
from .terminal import Styled, counted, say
from .wrapping import length, path_lines, screen_width, wrapped

_HEADERS = {cls._layout.id: cls._layout for cls in (UNB, UIB, UNG)}
_TRAILERS = {trailer.tag: trailer for trailer in TRAILER_OF.values()}
_NAME_WIDTH = 56

_Step = tuple[str, str]
"""A group's heading, and its Python path."""


def _typed_segments(
    node: Node, path: str, groups: tuple[_Step, ...]
) -> Iterator[tuple[Segment, str, tuple[_Step, ...]]]:
    for part in node._layout.parts:
        for index, item in enumerate(items_of(node, part)):
            here = f"{path}.{part.attr}" + (f"[{index}]" if part.max > 1 else "")
            if isinstance(item, Segment):
                yield item, here, groups
            elif isinstance(item, Group):
                yield from _typed_segments(
                    item, here, (*groups, (f"{part.id} {part.name}", here))
                )


def _with_cure(finding: Finding, frame: Frame, registry: Registry) -> Finding:
    """Nobody asked `show` for a stand-in, so it says how to get the message's own class."""
    if finding.code != "other-release" or (
        isinstance(registry, Checking) and registry.guide_for(frame.identifier)
    ):
        return finding
    cure = own_release_advice(frame.identifier)
    return replace(finding, message=f"{finding.message}; {cure}") if cure else finding


class Tree:
    def __init__(self, paths: bool) -> None:
        self.has_errors = False
        self._paths = paths
        self._width = screen_width()
        self._column = min(_NAME_WIDTH, (self._width or 100) * _NAME_WIDTH // 100)
        self._seen: list[tuple[Spot, Row | None]] = []
        self._waiting: list[Finding] = []
        self._repeats: Repeats = Counter()
        self._shown: dict[tuple[str, str], tuple[Finding, int]] = {}
        """Each warning that was printed, with the count that it had then."""

    def show(self, reader: Reader, registry: Registry) -> None:
        reader = replace(
            reader,
            repeats=self._repeats,
            observer=lambda spot, row: self._seen.append((spot, row)),
        )
        try:
            for event in reader.events_with_headers():
                if isinstance(event, Finding):
                    self._waiting.append(event)
                elif isinstance(event, Header | Service | Loose) and event.spot:
                    layout = _HEADERS.get(tag_of(event.spot.text))
                    self._findings_before(event.spot)
                    self._segment(event.spot, layout, "header", 0)
                elif isinstance(event, Octets):
                    self._say(
                        4,
                        "  ",
                        (f"binary object, {counted(len(event.data), 'byte')}", "dim"),
                    )
                elif isinstance(event, Frame):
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

    def _findings_before(self, spot: Spot) -> None:
        """The envelope's findings come a little before or after their segment."""
        offset = spot.block.locate(spot.position).offset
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
        self, frame: Frame, message: Message | None, findings: list[Finding]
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
            (frame.identifier, "bold"),
            f" {message._layout.name}" if message else "",
        )
        ending = [(spot, None) for spot in (frame.trailer, frame.cut) if spot]
        for number, (spot, row) in enumerate([*self._seen, *ending], 1):
            found = by_number.pop(number, [])
            self._print_findings(
                [f for f in found if f.code == "missing-segment"], 2 + len(open_groups)
            )
            _, path, groups = (
                next(typed)
                if row
                else (None, "", () if spot is frame.trailer else open_groups)
            )
            for depth, step in enumerate(groups):
                if step not in open_groups:
                    self._line(2 + depth, step[0], "bold", [], step[1])
            open_groups = groups
            self._segment(
                spot, row.part.cls._layout if row else None, path, 2 + len(groups)
            )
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
        if self._width is None or length(pieces) <= self._width:
            say(*pieces)
        else:
            for line in wrapped([*pieces], indent, self._width):
                say(*line)

    def _line(
        self, depth: int, title: str, style: str, value: list[Styled], path: str
    ) -> None:
        title, path = "  " * depth + title, path if self._paths else ""
        pieces: list[Styled] = [(title, style) if style else title]
        gap = " " * max(1, self._column + 1 - len(title))
        if value:
            pieces += [gap, *value]
        beside = [*pieces, "  " if value else gap, (path, "dim")] if path else pieces
        if self._width is None or length(beside) <= self._width:
            say(*beside)
            return
        column = self._column + 1
        if value and length(pieces) > self._width >= column + length(value):
            self._say(2 * depth + 5, pieces[0])
            say(" " * column, *value)
        else:
            self._say(column if value else 2 * depth + 5, *pieces)
        if path:
            for line in path_lines(path, 2 * depth + 5, self._width):
                say((line, "dim"))

    def _segment(
        self, spot: Spot, layout: Layout | None, path: str, depth: int
    ) -> None:
        raw = raw_segment(spot.text, spot.block.dialect)
        trailer = _TRAILERS.get(raw.tag)
        name = (
            layout.name
            if layout
            else f"{trailer.holder.capitalize()} trailer" if trailer else ""
        )
        self._line(
            depth, f"{raw.tag} {name}".strip(), "name", [], path if layout else ""
        )
        elements, split = elements_of(raw), split_segment(spot.text)
        for position in layout.repeatable if layout else ():
            elements[position : position + 1] = split[position : position + 1]
        labels = (
            {
                trailer.count_at: f"{trailer.count_id} Count",
                trailer.reference_at: f"{trailer.reference_id} Reference",
            }
            if trailer
            else {}
        )
        self._values(elements, layout, labels, path, depth + 1)

    def _values(
        self,
        elements: Elements,
        layout: Layout | None,
        labels: dict[int, str],
        path: str,
        depth: int,
    ) -> None:
        members = layout.members if layout else ()
        for position, occurrences in enumerate(elements[1:], 1):
            member = members[position - 1] if position <= len(members) else None
            for count, components in enumerate(occurrences):
                here = (
                    f"{path}.{member.attr}" + (f"[{count}]" if member.max > 1 else "")
                    if member and count < member.max
                    else ""
                )
                inside = isinstance(member, Part)
                if member and inside and components:
                    self._line(depth, f"{member.id} {member.name}", "dim", [], "")
                for index, text in enumerate(components):
                    value = (
                        member.values[index]
                        if member and index < len(member.values)
                        else None
                    )
                    if text and layout and value:
                        meaning = layout.code_lists[value.id].get(text)
                        shown: list[Styled] = [
                            (text, "bold"),
                            f" {meaning}" if meaning else "",
                        ]
                        self._line(
                            depth + inside,
                            f"{value.id} {value.name}",
                            "",
                            shown,
                            f"{here}.{value.attr}" if inside and here else here,
                        )
                    elif text:
                        number = f"element {position}" + (
                            f".{index + 1}" if len(components) > 1 else ""
                        )
                        self._line(
                            depth + inside,
                            labels.get(position, number),
                            "",
                            [(text, "bold")],
                            "",
                        )
