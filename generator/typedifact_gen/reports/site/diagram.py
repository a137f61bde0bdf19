"""Lays out a message's branching diagram.

Rows hang from a line, left to right, and a group's members hang below its trigger.
A line that is full goes on below; a group too wide for one gets a panel of its own.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...model.nodes import Entry, Group, Message, Segment, label, status

WIDTH = 1000
_BOX_WIDTH, _BOX_HEIGHT, _COLUMN, _DROP, _MARGIN = 60, 38, 69, 14, 12
_COLUMNS = (WIDTH - 2 * _MARGIN) // _COLUMN


@dataclass(frozen=True)
class Box:
    x: int
    y: int
    title: str
    usage: str
    kind: str
    """`group` or `segment`."""
    required: bool
    link: str
    hint: str


@dataclass
class Panel:
    anchor: str
    caption: str
    width: int = 0
    height: int = 0
    boxes: list[Box] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    """SVG path data."""
    continuations: list[str] = field(default_factory=list)
    notes: list[tuple[int, int, str]] = field(default_factory=list)
    """Position and link of each "below" under a group that has its own panel."""


def _columns(entry: Entry) -> int:
    return (
        max(1, sum(map(_columns, entry.children[1:])))
        if isinstance(entry, Group)
        else 1
    )


class _Layout:
    def __init__(
        self, segments: Mapping[str, Segment], anchors: Mapping[int, str]
    ) -> None:
        self._segments, self._anchors = segments, anchors
        self.panels: list[Panel] = []

    def panel(self, anchor: str, caption: str, structure: Sequence[Entry]) -> None:
        panel = Panel(anchor, caption)
        self.panels.append(panel)
        bands: list[list[tuple[Entry, int]]] = [[]]
        for entry in structure:
            width = _columns(entry) if _columns(entry) <= _COLUMNS else 1
            if sum(w for _, w in bands[-1]) + width > _COLUMNS:
                bands.append([])
            bands[-1].append((entry, width))
        top = _MARGIN
        for number, band in enumerate(bands):
            bottom = self._hang(panel, band, 0, top)
            end = _centre(sum(width for _, width in band[:-1]))
            if number:
                panel.continuations.append(f"M2 {top}H{_centre(0)}")
            if number < len(bands) - 1:
                panel.continuations.append(f"M{end} {top}h{_BOX_WIDTH // 2 + 8}")
            top = bottom + 2 * _DROP
        panel.height = top - _DROP
        panel.width = max(box.x for box in panel.boxes) + _BOX_WIDTH + _MARGIN
        for entry in structure:
            if isinstance(entry, Group) and _columns(entry) > _COLUMNS:
                name = self._segments[entry.tag].name
                self.panel(
                    f"panel-sg{entry.number}", f"{label(entry)} {name}", entry.children
                )

    def _hang(
        self, panel: Panel, items: list[tuple[Entry, int]], column: int, y: int
    ) -> int:
        """Draw items below a line at `y`; return the lowest edge."""
        first = last = _centre(column)
        bottom = y
        for entry, width in items:
            last = _centre(column)
            panel.lines.append(f"M{last} {y}v{_DROP}")
            bottom = max(
                bottom,
                self._entry(panel, entry, column, y + _DROP, _columns(entry) > width),
            )
            column += width
        panel.lines.append(f"M{first} {y}H{last}")
        return bottom

    def _entry(
        self, panel: Panel, entry: Entry, column: int, y: int, elsewhere: bool
    ) -> int:
        self._box(panel, entry, column, y)
        y += _BOX_HEIGHT
        if not isinstance(entry, Group):
            return y
        trigger, *members = entry.children
        self._box(panel, trigger, column, y)
        y += _BOX_HEIGHT
        if elsewhere:
            panel.notes.append(
                (_centre(column), y + _DROP + 2, f"#panel-sg{entry.number}")
            )
            return y + _DROP + 4
        if not members:
            return y
        panel.lines.append(f"M{_centre(column)} {y}v{_DROP}")
        return self._hang(
            panel, [(member, _columns(member)) for member in members], column, y + _DROP
        )

    def _box(self, panel: Panel, entry: Entry, column: int, y: int) -> None:
        segment = self._segments.get(entry.tag)
        panel.boxes.append(
            Box(
                _centre(column) - _BOX_WIDTH // 2,
                y,
                label(entry),
                f"{status(entry.required)} {entry.max}",
                "group" if isinstance(entry, Group) else "segment",
                entry.required,
                f"#{self._anchors[id(entry)]}",
                segment.name if segment else "Message trailer",
            )
        )


def _centre(column: int) -> int:
    return _MARGIN + column * _COLUMN + _BOX_WIDTH // 2


def panels(
    message: Message, segments: Mapping[str, Segment], anchors: Mapping[int, str]
) -> list[Panel]:
    """`anchors` gives the anchor of each entry's table row, by the entry's `id()`."""
    layout = _Layout(segments, anchors)
    layout.panel("panel-message", f"{message.id} {message.name}", message.structure)
    return layout.panels
