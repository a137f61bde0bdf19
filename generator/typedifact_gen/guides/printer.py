"""Prints the model of a guide in the guide format."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from ..model.nodes import Code, Origin
from .reader import KEYWORDS
from .segment_reader import TERMINATORS
from .slot_reader import FileContext
from .tree import (
    AnySlot,
    GuideCodeList,
    GuideFile,
    GuideLine,
    HoleSlot,
    IgnoredSlot,
    LiteralSlot,
    MessageGuide,
    TotalSlot,
    all_lines,
)

_WIDEST_ALIGNED = 64
_WIDTH = 96


class PrintedGuide(NamedTuple):
    """Holds a guide's text, and its model with the line and column of everything in it."""

    text: str
    file: GuideFile


def print_guide(file: GuideFile, *, version: int = 1) -> PrintedGuide:
    """Prints a guide. Its mistakes can then be reported at their places in the text.

    It is printed in the format `version`, or in a later one if it needs that.
    """
    version = max(version, 2 if _needs_format_2(file) else 1)
    printer = _Printer(file, version)
    code_lists = tuple(map(printer.code_list, file.code_lists))
    messages = tuple(map(printer.message, file.messages))
    printed = replace(file, code_lists=code_lists, messages=messages, version=version)
    return PrintedGuide("\n".join([*printer.rows, ""]), printed)


def _needs_format_2(file: GuideFile) -> bool:
    lines = [line for message in file.messages for line in all_lines(message.lines)]
    if file.code_lists or any(x.tag == "UNH" or x.optional_elements for x in lines):
        return True
    return any(
        isinstance(slot, IgnoredSlot)
        or (isinstance(slot, LiteralSlot) and slot.optional)
        or (isinstance(slot, HoleSlot) and slot.needs_format_2)
        for line in lines
        for slot in line.slots
    )


class _Printer:
    """Appends the parts of one file to `rows`, and returns each with its place."""

    def __init__(self, file: GuideFile, version: int) -> None:
        self._name = file.origin.file
        self._context = FileContext(version, {own.name for own in file.code_lists})
        self.rows = [f"typedifact-guide {version}", *_prose(file.description, "> ")]
        self.rows += _comments(file.comments, "")

    def _add(self, row: str, description: str) -> Origin:
        """Appends a row with its description under it, and returns the row's place."""
        self.rows.append(row.rstrip())
        origin = Origin(self._name, len(self.rows))
        indent = " " * (len(row) - len(row.lstrip()))
        self.rows += _prose(description, f"{indent}  > ")
        return origin

    def code_list(self, code_list: GuideCodeList) -> GuideCodeList:
        self.rows += ["", *_comments(code_list.comments, "")]
        heading = f"codes {code_list.name}{' open' * code_list.is_open}"
        origin = self._add(heading, code_list.description)
        codes = _merged(code_list.codes)
        texts = [_listed_code(code.value) for code in codes]
        width = max(map(len, texts), default=0)
        printed = tuple(
            replace(
                code,
                origin=self._add(f"  {text:{width}}  {code.name}", code.description),
            )
            for code, text in zip(codes, texts)
        )
        return replace(code_list, codes=printed, origin=origin)

    def message(self, message: MessageGuide) -> MessageGuide:
        self.rows += ["", *_comments(message.comments, "")]
        words = ["message", message.name, *message.identifiers]
        heading = " ".join(words + ["open"] * message.is_open)
        origin = self._add(heading, message.description)
        widths = [w for w in self._widths(message.lines, 1) if w <= _WIDEST_ALIGNED]
        width = max(widths, default=0)
        lines = tuple(self._line(line, 1, width) for line in message.lines)
        return replace(message, origin=origin, lines=lines)

    def _line(self, line: GuideLine, depth: int, width: int) -> GuideLine:
        """Prints a line and those under it, with their ranges in the column `width`."""
        indent = "  " * depth
        self.rows += _comments(line.comments, indent)
        text, slots = _segment(line, indent, self._context)
        row = f"{text:{width}}  {_tail(line)}"
        if line.remark:
            row = f"{row.rstrip():{width + 6}}  # {_one_line(line.remark)}"
        origin = self._add(row, line.description)
        return replace(
            line,
            slots=slots,
            children=tuple(self._line(x, depth + 1, width) for x in line.children),
            origin=origin,
            text=text.lstrip(),
            column=len(indent) + 1,
            field_column=len(text) + 1,
        )

    def _widths(self, lines: Sequence[GuideLine], depth: int) -> Iterator[int]:
        """Yields the width of each segment that has a range or a class after it."""
        for line in lines:
            if _tail(line):
                yield len(_segment(line, "  " * depth, self._context)[0])
            yield from self._widths(line.children, depth + 1)


def _one_line(text: str) -> str:
    """Returns the words of a text. No character in them can end a line."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def _prose(text: str, prefix: str) -> list[str]:
    """Wraps a comment or a description."""
    rows = textwrap.wrap(
        _one_line(text), _WIDTH, break_long_words=False, break_on_hyphens=False
    )
    return [prefix + row for row in rows]


def _comments(comments: Iterable[str], indent: str) -> list[str]:
    return [row for text in comments for row in _prose(text, f"{indent}# ")]


def _merged(codes: Iterable[Code]) -> list[Code]:
    """Returns each code once, with all the names and descriptions that it was given."""
    by_value: dict[str, list[Code]] = {}
    for code in codes:
        by_value.setdefault(code.value, []).append(code)

    def joined(separator: str, texts: Iterable[str]) -> str:
        return separator.join(dict.fromkeys(filter(None, map(_one_line, texts))))

    return [
        replace(
            same[0],
            name=joined(" / ", (code.name for code in same)),
            description=joined(" ", (code.description for code in same)),
        )
        for same in by_value.values()
    ]


def _listed_code(code: str) -> str:
    """Releases what would end a code in a list, or make its line something else."""
    text = _printable(re.sub(r"([? +]|^[#>])", r"?\1", code))
    return f"?{text}" if text in KEYWORDS else text


def _printable(code: str) -> str:
    """Marks the characters that no code may have, so that none of them can end a line."""
    return "".join(c if c.isprintable() else "\N{REPLACEMENT CHARACTER}" for c in code)


def _segment(
    line: GuideLine, indent: str, file: FileContext
) -> tuple[str, tuple[AnySlot, ...]]:
    """Returns a line's segment, and its slots with their columns."""
    text = indent + line.tag
    slots = []
    last_element = 0
    ordered = sorted(line.slots, key=lambda slot: slot.at)
    for element, own in groupby(ordered, lambda slot: slot.element):
        is_bracketed = element in line.optional_elements
        text += "+" * (element - last_element) + "[" * is_bracketed
        last_component = 1
        for slot in own:
            is_optional = isinstance(slot, LiteralSlot) and slot.optional
            text += ":" * (slot.component - last_component) + "[" * is_optional
            slots.append(replace(slot, column=len(text) + 1))
            text += _slot(slot, file) + "]" * is_optional
            last_component = slot.component
        text += "]" * is_bracketed
        last_element = element
    return text + "'", tuple(slots)


def _slot(slot: AnySlot, file: FileContext) -> str:
    if isinstance(slot, IgnoredSlot):
        return "{_}"
    if isinstance(slot, TotalSlot):
        return f"{{= {slot.function}({slot.path})}}"
    if isinstance(slot, HoleSlot):
        type = _type(slot, file)
        return f"{{{slot.name}{'?' * slot.optional}{f': {type}' if type else ''}}}"
    if "" in slot.codes:
        return _codes(slot.codes[""], file)
    stated = (
        f"{release}: {_codes(codes, file)}" for release, codes in slot.codes.items()
    )
    return f"{{= {', '.join(stated)}}}"


def _type(hole: HoleSlot, file: FileContext) -> str:
    if hole.code_list:
        return hole.code_list
    if hole.type == "codes":
        # One code that looks like the name of a type or a list is printed twice.
        code = hole.codes[0] if len(hole.codes) == 1 else ""
        is_like_a_type = code != code.upper() or " " in code or code in file.code_lists
        return _codes(hole.codes * (1 + is_like_a_type), file)
    if hole.type == "format":
        return hole.format
    return f"{hole.type} {hole.format or hole.max_components or ''}".strip()


def _codes(codes: Sequence[str], file: FileContext) -> str:
    special = "?+:|{}" + TERMINATORS + "[]" * (file.version > 1)
    released = ("".join("?" * (c in special) + c for c in code) for code in codes)
    return _printable("|".join(released))


def _tail(line: GuideLine) -> str:
    """Returns what follows a line's segment: its range and its class."""
    is_once = (line.min_occurs, line.max_occurs) == (1, 1)
    span = "" if is_once else f"{line.min_occurs}..{line.max_occurs or ''}"
    return f"{span:4}  {line.field}: {line.class_name}" if line.class_name else span
