"""Formats the lines that `show` prints for one segment, fitted to the terminal."""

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
from typedifact.tooling.guides import CodeNames, Position

from ..console.terminal import Styled, as_line
from ..console.wrapping import length, path_lines, screen_width, wrapped

_TRAILERS = {trailer.tag: trailer for trailer in TRAILER_OF.values()}
_NAME_WIDTH = 56
_MAX_CACHED_LENGTH = 200


class TreeLines:
    """Formats the lines of the tree. A `path` is a Python attribute path, or empty for none."""

    def __init__(self) -> None:
        self._width = screen_width()
        self._column = min(_NAME_WIDTH, (self._width or 100) * _NAME_WIDTH // 100)
        # Most lines of a file, and many whole segments, repeat earlier ones.
        self.heading = lru_cache(4096)(self._heading)
        self._cached_value = lru_cache(4096)(self._value)
        self._cached_segment = lru_cache(1024)(self._segment)

    def wrapped(self, indent: int, *spans: Styled) -> str:
        """Returns one line, or several that continue at `indent` if it is too wide."""
        if self._width is None or length(spans) <= self._width:
            return as_line(spans, sys.stdout)
        lines = wrapped([*spans], indent, self._width)
        return "".join(as_line(line, sys.stdout) for line in lines)

    def segment(
        self,
        text: str,
        dialect: Dialect,
        layout: Layout | None,
        path: str,
        depth: int,
        names: CodeNames,
    ) -> str:
        """Returns the heading and the values of a segment that is given in plain form.

        `names` are a guide's names for its codes, which take the place of the UN's.
        """
        is_short = len(text) <= _MAX_CACHED_LENGTH
        lines = self._cached_segment if is_short else self._segment
        return lines(text, dialect, layout, path, depth, names)

    def _segment(
        self,
        text: str,
        dialect: Dialect,
        layout: Layout | None,
        path: str,
        depth: int,
        names: CodeNames,
    ) -> str:
        raw = raw_segment(text, dialect)
        name = layout.name if layout else ""
        labels = {}
        if trailer := _TRAILERS.get(
            raw.tag
        ):  # a trailer has no layout to name its values
            name = name or f"{trailer.holder.capitalize()} trailer"
            labels[trailer.count_at] = f"{trailer.count_id} Count"
            labels[trailer.reference_at] = f"{trailer.reference_id} Reference"
        title = f"{raw.tag} {name}".strip()
        if layout is None:
            heading = self._heading(depth, title, "name", "")
        else:
            heading = self.heading(depth, title, "name", path)
        elements = elements_of(raw)
        # Without a syntax version, only the layout tells a repetition separator from data.
        for n in layout.repeatable if layout else ():
            elements[n : n + 1] = split_segment(text)[n : n + 1]
        values = self._values(elements, layout, labels, dict(names), path, depth + 1)
        return heading + "".join(values)

    def _values(
        self,
        elements: Elements,
        layout: Layout | None,
        labels: dict[int, str],
        names: dict[Position, str],
        path: str,
        depth: int,
    ) -> Iterator[str]:
        """Yields a line for each composite and value. Those beyond the layout get a number."""
        members = layout.members if layout else ()
        for position, occurrences in enumerate(elements[1:], 1):
            member = members[position - 1] if position <= len(members) else None
            values = member.values if member else ()
            is_composite = isinstance(member, Part)
            inner = depth + is_composite
            for count, components in enumerate(occurrences):
                here = _path_of(member, count, path)
                if member and is_composite and components:
                    yield self.heading(depth, f"{member.id} {member.name}", "dim", "")
                for index, text in enumerate(components):
                    if text and layout and index < len(values):
                        value = values[index]
                        own = f"{here}.{value.attr}" if is_composite and here else here
                        line = self._cached_value if len(text) < 20 else self._value
                        name = None if count else names.get((position, index + 1))
                        yield line(inner, layout, value, text, own, name)
                    elif text:
                        component = f".{index + 1}" * (len(components) > 1)
                        title = labels.get(position, f"element {position}{component}")
                        yield self._line(inner, title, "", [(text, "bold")], "")

    def _value(
        self,
        depth: int,
        layout: Layout,
        value: Value,
        text: str,
        path: str,
        name: str | None,
    ) -> str:
        meaning = name or layout.code_lists[value.id].get(text)
        shown: list[Styled] = [(text, "bold"), f" {meaning}" if meaning else ""]
        return self._line(depth, f"{value.id} {value.name}", "", shown, path)

    def _heading(self, depth: int, title: str, style: str, path: str) -> str:
        return self._line(depth, title, style, [], path)

    def _line(
        self, depth: int, title: str, style: str, value: list[Styled], path: str
    ) -> str:
        """Sets a title, a value and a path side by side, or below each other if too wide."""
        out = sys.stdout
        title = "  " * depth + title
        spans: list[Styled] = [(title, style) if style else title]
        gap = " " * max(1, self._column + 1 - len(title))
        if value:
            spans += [gap, *value]
        beside = [*spans, "  " if value else gap, (path, "dim")] if path else spans
        if self._width is None or length(beside) <= self._width:
            return as_line(beside, out)
        column = self._column + 1
        indent = 2 * depth + 5
        if value and length(spans) > self._width >= column + length(value):
            text = self.wrapped(indent, spans[0]) + as_line([" " * column, *value], out)
        else:
            text = self.wrapped(column if value else indent, *spans)
        below = path_lines(path, indent, self._width) if path else []
        return text + "".join(as_line([(line, "dim")], out) for line in below)


def _path_of(member: Part | Value | None, count: int, segment_path: str) -> str:
    """Returns the Python path of one occurrence of an element; empty if it has no field."""
    if not (segment_path and member and count < member.max):
        return ""
    return f"{segment_path}.{member.attr}" + f"[{count}]" * (member.max > 1)
