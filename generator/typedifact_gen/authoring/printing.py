"""Prints the model of a guide in the guide format."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..model.guides import AnySlot, GuideFile, GuideLine, HoleSlot, TotalSlot
from ..model.nodes import Origin
from ..scrape.guide_format import VERSION
from ..scrape.guide_segments import TERMINATORS

_WIDEST_ALIGNED = 64
_WIDTH = 96


class PrintedGuide(NamedTuple):
    """Holds a guide's text, and its model with the line and column of everything in it."""

    text: str
    file: GuideFile


def print_guide(file: GuideFile) -> PrintedGuide:
    """Prints a guide. Its mistakes can then be reported at their places in the text."""
    rows = [f"typedifact-guide {VERSION}", *_prose(file.description, "> ")]
    messages = []
    for message in file.messages:
        rows += ["", *(row for text in message.comments for row in _prose(text, "# "))]
        words = ["message", message.name, *message.identifiers]
        rows.append(" ".join(words + ["open"] * message.is_open))
        origin = Origin(file.origin.file, len(rows))
        rows += _prose(message.description, "  > ")
        widths = [w for w in _widths(message.lines, 1) if w <= _WIDEST_ALIGNED]
        printer = _LinePrinter(rows, origin.file, max(widths, default=0))
        lines = printer.print(message.lines, 1)
        messages.append(replace(message, origin=origin, lines=lines))
    return PrintedGuide("\n".join([*rows, ""]), replace(file, messages=tuple(messages)))


class _LinePrinter:
    """Appends the lines of one message to `rows`, with their ranges in the column `width`."""

    def __init__(self, rows: list[str], file: str, width: int) -> None:
        self._rows = rows
        self._file = file
        self._width = width

    def print(self, lines: Sequence[GuideLine], depth: int) -> tuple[GuideLine, ...]:
        """Prints some lines, and returns them with their places."""
        return tuple(self._line(line, depth) for line in lines)

    def _line(self, line: GuideLine, depth: int) -> GuideLine:
        indent = "  " * depth
        for comment in line.comments:
            self._rows += _prose(comment, f"{indent}# ")
        text, slots = _segment(line, indent)
        self._rows.append(f"{text:{self._width}}  {_tail(line)}".rstrip())
        origin = Origin(self._file, len(self._rows))
        self._rows += _prose(line.description, f"{indent}  > ")
        return replace(
            line,
            slots=slots,
            children=self.print(line.children, depth + 1),
            origin=origin,
            text=text.lstrip(),
            column=len(indent) + 1,
            field_column=len(text) + 1,
        )


def _widths(lines: Sequence[GuideLine], depth: int) -> Iterator[int]:
    """Yields the width of each segment that has a range or a class after it."""
    for line in lines:
        if _tail(line):
            yield len(_segment(line, "  " * depth)[0])
        yield from _widths(line.children, depth + 1)


def _prose(text: str, prefix: str) -> list[str]:
    """Wraps a comment or a description. No character in it can end its line."""
    words = "".join(c if c.isprintable() else " " for c in text).split()
    rows = textwrap.wrap(
        " ".join(words), _WIDTH, break_long_words=False, break_on_hyphens=False
    )
    return [prefix + row for row in rows]


def _segment(line: GuideLine, indent: str) -> tuple[str, tuple[AnySlot, ...]]:
    """Returns a line's segment, and its slots with their columns."""
    text = indent + line.tag
    slots = []
    before = (0, 1)
    for slot in sorted(line.slots, key=lambda slot: slot.at):
        if slot.element > before[0]:
            text += "+" * (slot.element - before[0]) + ":" * (slot.component - 1)
        else:
            text += ":" * (slot.component - before[1])
        slots.append(replace(slot, column=len(text) + 1))
        text += _slot(slot)
        before = slot.at
    return text + "'", tuple(slots)


def _slot(slot: AnySlot) -> str:
    if isinstance(slot, TotalSlot):
        return f"{{= {slot.function}({slot.path})}}"
    if isinstance(slot, HoleSlot):
        type = _type(slot)
        return f"{{{slot.name}{'?' * slot.optional}{f': {type}' if type else ''}}}"
    if "" in slot.codes:
        return _codes(slot.codes[""])
    stated = (f"{release}: {_codes(codes)}" for release, codes in slot.codes.items())
    return f"{{= {', '.join(stated)}}}"


def _type(hole: HoleSlot) -> str:
    if hole.type == "codes":
        # One code in small letters would be taken for the name of a type.
        is_like_a_type = len(hole.codes) == 1 and hole.codes[0] != hole.codes[0].upper()
        return _codes(hole.codes * (1 + is_like_a_type))
    return (
        hole.format if hole.type == "format" else f"{hole.type} {hole.format}".strip()
    )


def _codes(codes: Sequence[str]) -> str:
    return "|".join(
        re.sub(rf"([?+:|{{}}{TERMINATORS}])", r"?\1", code) for code in codes
    )


def _tail(line: GuideLine) -> str:
    """Returns what follows a line's segment: its range and its class."""
    is_once = (line.min_occurs, line.max_occurs) == (1, 1)
    span = "" if is_once else f"{line.min_occurs}..{line.max_occurs or ''}"
    return f"{span:4}  {line.field}: {line.class_name}" if line.class_name else span
