"""The lines of `show` for one segment, fitted to the terminal."""

import sys
from collections.abc import Iterator
from functools import lru_cache

from typedifact.tooling import (
    TRAILER_OF,
    Dialect,
    Elements,
    Layout,
    Part,
    Value,
    elements_of,
    raw_segment,
    split_segment,
)

from ..console.terminal import Styled, as_line
from ..console.wrapping import length, path_lines, screen_width, wrapped

_TRAILERS = {trailer.tag: trailer for trailer in TRAILER_OF.values()}
_NAME_WIDTH = 56
_LONGEST_REMEMBERED = 200


class TreeLines:
    """An empty path is not shown."""

    def __init__(self) -> None:
        self._width = screen_width()
        self._column = min(_NAME_WIDTH, (self._width or 100) * _NAME_WIDTH // 100)
        # Most lines of a file, and many whole segments, have stood in it before.
        self.heading = lru_cache(4096)(self._heading)
        self._known_value = lru_cache(4096)(self._value)
        self._known_segment = lru_cache(1024)(self._segment)

    def wrapped(self, indent: int, *pieces: Styled) -> str:
        if self._width is None or length(pieces) <= self._width:
            return as_line(pieces, sys.stdout)
        lines = wrapped([*pieces], indent, self._width)
        return "".join(as_line(line, sys.stdout) for line in lines)

    def segment(
        self, text: str, dialect: Dialect, layout: Layout | None, path: str, depth: int
    ) -> str:
        is_short = len(text) <= _LONGEST_REMEMBERED
        lines = self._known_segment if is_short else self._segment
        return lines(text, dialect, layout, path, depth)

    def _segment(
        self, text: str, dialect: Dialect, layout: Layout | None, path: str, depth: int
    ) -> str:
        raw = raw_segment(text, dialect)
        trailer, labels = _TRAILERS.get(raw.tag), {}
        name = layout.name if layout else ""
        if trailer:
            name = name or f"{trailer.holder.capitalize()} trailer"
            labels[trailer.count_at] = f"{trailer.count_id} Count"
            labels[trailer.reference_at] = f"{trailer.reference_id} Reference"
        title = f"{raw.tag} {name}".strip()
        if layout is None:
            heading = self._heading(depth, title, "name", "")
        else:
            heading = self.heading(depth, title, "name", path)
        elements = elements_of(raw)
        for position in layout.repeatable if layout else ():
            elements[position : position + 1] = split_segment(text)[
                position : position + 1
            ]
        return heading + "".join(
            self._values(elements, layout, labels, path, depth + 1)
        )

    def _values(
        self,
        elements: Elements,
        layout: Layout | None,
        labels: dict[int, str],
        path: str,
        depth: int,
    ) -> Iterator[str]:
        members = layout.members if layout else ()
        for position, occurrences in enumerate(elements[1:], 1):
            member = members[position - 1] if position <= len(members) else None
            values, inside = member.values if member else (), isinstance(member, Part)
            for count, components in enumerate(occurrences):
                here = ""
                if path and member and count < member.max:
                    here = f"{path}.{member.attr}" + f"[{count}]" * (member.max > 1)
                if member and inside and components:
                    yield self.heading(depth, f"{member.id} {member.name}", "dim", "")
                for index, text in enumerate(components):
                    if text and layout and index < len(values):
                        value = values[index]
                        own = f"{here}.{value.attr}" if inside and here else here
                        line = self._known_value if len(text) < 20 else self._value
                        yield line(depth + inside, layout, value, text, own)
                    elif text:
                        number = f"element {position}" + f".{index + 1}" * (
                            len(components) > 1
                        )
                        title = labels.get(position, number)
                        yield self._line(
                            depth + inside, title, "", [(text, "bold")], ""
                        )

    def _value(
        self, depth: int, layout: Layout, value: Value, text: str, path: str
    ) -> str:
        meaning = layout.code_lists[value.id].get(text)
        shown: list[Styled] = [(text, "bold"), f" {meaning}" if meaning else ""]
        return self._line(depth, f"{value.id} {value.name}", "", shown, path)

    def _heading(self, depth: int, title: str, style: str, path: str) -> str:
        return self._line(depth, title, style, [], path)

    def _line(
        self, depth: int, title: str, style: str, value: list[Styled], path: str
    ) -> str:
        title, out = "  " * depth + title, sys.stdout
        pieces: list[Styled] = [(title, style) if style else title]
        gap = " " * max(1, self._column + 1 - len(title))
        if value:
            pieces += [gap, *value]
        beside = [*pieces, "  " if value else gap, (path, "dim")] if path else pieces
        if self._width is None or length(beside) <= self._width:
            return as_line(beside, out)
        column, indent = self._column + 1, 2 * depth + 5
        if value and length(pieces) > self._width >= column + length(value):
            text = self.wrapped(indent, pieces[0]) + as_line(
                [" " * column, *value], out
            )
        else:
            text = self.wrapped(column if value else indent, *pieces)
        below = path_lines(path, indent, self._width) if path else []
        return text + "".join(as_line([(line, "dim")], out) for line in below)
