"""Breaks lines that are too long for the terminal: text between words, a path at its dots."""

import re
import shutil
import sys
from collections.abc import Iterable, Iterator

from typedifact.tooling import printable

from .terminal import Styled, width_of

_WORD = re.compile(r"( *)(`[^`]*`[^ ]*|[^ ]+)")
"""A command in backticks counts as one word, so that it can be copied."""


def screen_width() -> int | None:
    """Returns the terminal's columns, or None for a pipe or a file, where whole lines suit grep."""
    return shutil.get_terminal_size().columns or 80 if sys.stdout.isatty() else None


def length(spans: Iterable[Styled]) -> int:
    """Returns the number of columns that the spans take on one line."""
    return width_of("".join(p if isinstance(p, str) else p[0] for p in spans))


def wrapped(spans: list[Styled], indent: int, width: int) -> Iterator[list[Styled]]:
    """Breaks the spans into lines between words.

    Later lines start at `indent`, or further left for a word that needs the room.
    """
    line: list[Styled] = []
    used = 0
    pending = ""  # the spaces that end a span go before the next word
    for span in spans:
        text, style = (span, "") if isinstance(span, str) else span
        text = pending + printable(text)
        words = text.rstrip(" ")
        pending = text[len(words) :]
        for gap, word in _WORD.findall(words):
            size = width_of(word)
            if used + len(gap) + size > width and (gap or not line):
                if line:
                    yield line
                line = []
                used = 0
                gap = " " * min(indent, width - size)
            line.append((gap + word, style) if style else gap + word)
            used += len(gap) + size
    yield line


def path_lines(path: str, indent: int, width: int) -> Iterator[str]:
    """Breaks a Python path at its dots, with backslashes, so that a copy is still valid."""
    while len(path) > width - indent:
        cut = path.rfind(".", 1, max(0, width - indent - 1))
        cut = cut if cut > 0 else path.find(".", 1)
        if cut < 0:
            break
        yield " " * min(indent, width - cut - 2) + path[:cut] + " \\"
        path = path[cut:]
    yield " " * min(indent, width - len(path)) + path
