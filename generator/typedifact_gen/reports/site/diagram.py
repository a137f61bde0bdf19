"""Lays out a message's branching diagram.

Rows hang from a line, left to right, and a group's members hang below its trigger.
A line that is full goes on below; a group too wide for one gets a panel of its own.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...model.nodes import Entry, Group, Message, Segment, label, status

WIDTH = 1000
_BOX_WIDTH = 60
_BOX_HEIGHT = 38
_COLUMN = 69
_DROP = 14  # the length of the line from which a box hangs
_MARGIN = 12
_COLUMNS = (WIDTH - 2 * _MARGIN) // _COLUMN


@dataclass(frozen=True)
class Box:
    """Describes the rectangle of one segment or group. `hint` is its tooltip."""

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
    """Holds one SVG drawing: of the message, or of a group that is too wide for its place."""

    anchor: str
    caption: str
    width: int = 0
    height: int = 0
    boxes: list[Box] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    """SVG path data."""
    continuations: list[str] = field(default_factory=list)
    """SVG path data of the dashed lines which show that a full line goes on below."""
    notes: list[tuple[int, int, str]] = field(default_factory=list)
    """The position and the link of each "see below" under a group that has its own panel."""


def _columns(entry: Entry) -> int:
    """Returns how many columns a row takes up. A trigger stands in its group's first column."""
    members = entry.children[1:] if isinstance(entry, Group) else ()
    return max(1, sum(map(_columns, members)))


class _DiagramBuilder:
    """Lays out the panels of one message."""

    def __init__(
        self, segments: Mapping[str, Segment], anchors: Mapping[int, str]
    ) -> None:
        self._segments = segments
        self._anchors = anchors
        self.panels: list[Panel] = []

    def panel(self, anchor: str, caption: str, structure: Sequence[Entry]) -> None:
        """Adds a panel for some rows, and then one for each group that is too wide for it."""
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
                title = f"{label(entry)} {self._segments[entry.tag].name}"
                self.panel(f"panel-sg{entry.number}", title, entry.children)

    def _hang(
        self, panel: Panel, items: list[tuple[Entry, int]], column: int, y: int
    ) -> int:
        """Draws rows of the given widths below a line at `y`, and returns their lowest edge."""
        first = _centre(column)
        last = first
        bottom = y
        for entry, width in items:
            last = _centre(column)
            panel.lines.append(f"M{last} {y}v{_DROP}")
            bottom = max(bottom, self._entry(panel, entry, column, y + _DROP, width))
            column += width
        panel.lines.append(f"M{first} {y}H{last}")
        return bottom

    def _entry(
        self, panel: Panel, entry: Entry, column: int, y: int, width: int
    ) -> int:
        """Draws a row, and a group's members if they fit in `width`. Returns the lowest edge."""
        self._box(panel, entry, column, y)
        y += _BOX_HEIGHT
        if not isinstance(entry, Group):
            return y
        trigger, *members = entry.children
        self._box(panel, trigger, column, y)
        y += _BOX_HEIGHT
        if _columns(entry) > width:
            link = f"#panel-sg{entry.number}"
            panel.notes.append((_centre(column), y + _DROP + 2, link))
            return y + _DROP + 4
        if not members:
            return y
        panel.lines.append(f"M{_centre(column)} {y}v{_DROP}")
        items = [(member, _columns(member)) for member in members]
        return self._hang(panel, items, column, y + _DROP)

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
    """Returns the x coordinate of the middle of a box in a column."""
    return _MARGIN + column * _COLUMN + _BOX_WIDTH // 2


def panels(
    message: Message, segments: Mapping[str, Segment], anchors: Mapping[int, str]
) -> list[Panel]:
    """Returns the panels of a message's diagram.

    `anchors` gives the anchor of each entry's row in the page's table, by the entry's
    `id()`.
    """
    builder = _DiagramBuilder(segments, anchors)
    builder.panel("panel-message", f"{message.id} {message.name}", message.structure)
    return builder.panels
