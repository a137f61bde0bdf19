"""Prints the tree of a guide."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from ..model.nodes import Code
from .reader import KEYWORDS
from .segment_reader import TERMINATORS
from .slot_reader import FileContext
from .tree import (
    UNPRINTED,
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


def print_guide(file: GuideFile) -> str:
    """Prints a guide that was read as it stood, and lays out one that a program has built."""
    if file.origin != UNPRINTED:
        return "".join(token.text for token in file.tokens)
    version = max(file.version, 2 if _needs_format_2(file) else 1)
    context = FileContext(version, {own.name for own in file.code_lists})
    rows = [f"typedifact-guide {version}", *_prose(file.description, "> ")]
    rows += _comments(file.comments, "")
    for code_list in file.code_lists:
        rows += _code_list(code_list)
    for message in file.messages:
        rows += _heading(message, ["message", message.name, *message.identifiers])
        rows += _lines(message.lines, context)
    return "".join(f"{row.rstrip()}\n" for row in rows)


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


def _heading(node: GuideCodeList | MessageGuide, words: list[str]) -> list[str]:
    """Returns the row that starts a code list or a message, with the rows around it."""
    heading = " ".join([*words, "open"] if node.is_open else words)
    return [
        "",
        *_comments(node.comments, ""),
        heading,
        *_prose(node.description, "  > "),
    ]


def _code_list(code_list: GuideCodeList) -> Iterator[str]:
    """Yields the rows of a list. A code that it has twice gets one row, with both names."""
    yield from _heading(code_list, ["codes", code_list.name])
    by_value: dict[str, list[Code]] = {}
    for code in code_list.codes:
        by_value.setdefault(code.value, []).append(code)
    width = max((len(_listed_code(value)) for value in by_value), default=0)
    for value, same in by_value.items():
        name = _joined(" / ", (code.name for code in same))
        yield f"  {_listed_code(value):{width}}  {name}"
        yield from _prose(_joined(" ", (code.description for code in same)), "    > ")


def _lines(lines: Sequence[GuideLine], file: FileContext) -> Iterator[str]:
    """Yields the rows of a message's lines, with their ranges in one column."""
    rows = [(x, indent, indent + _segment(x, file)) for x, indent in _indented(lines)]
    widths = [len(text) for line, _, text in rows if _tail(line)]
    width = max((width for width in widths if width <= _WIDEST_ALIGNED), default=0)
    for line, indent, text in rows:
        row = f"{text:{width}}  {_tail(line)}".rstrip()
        if line.remark:
            row = f"{row:{width + 6}}  # {_one_line(line.remark)}"
        yield from _comments(line.comments, indent)
        yield row
        yield from _prose(line.description, f"{indent}  > ")


def _indented(
    lines: Sequence[GuideLine], indent: str = "  "
) -> Iterator[tuple[GuideLine, str]]:
    """Yields some lines and those under them, each with its indentation."""
    for line in lines:
        yield line, indent
        yield from _indented(line.children, indent + "  ")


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


def _joined(separator: str, texts: Iterable[str]) -> str:
    """Joins the different texts that are not empty."""
    return separator.join(dict.fromkeys(filter(None, map(_one_line, texts))))


def _listed_code(code: str) -> str:
    """Releases what would end a code in a list, or make its line something else."""
    text = _printable(re.sub(r"([? +]|^[#>])", r"?\1", code))
    return f"?{text}" if text in KEYWORDS else text


def _printable(code: str) -> str:
    """Marks the characters that no code may have, so that none of them can end a line."""
    return "".join(c if c.isprintable() else "\N{REPLACEMENT CHARACTER}" for c in code)


def _segment(line: GuideLine, file: FileContext) -> str:
    """Returns the segment of a line, from its tag to its terminator."""
    elements: dict[int, dict[int, str]] = {}
    for slot in line.slots:
        text = _slot(slot, file)
        if isinstance(slot, LiteralSlot) and slot.optional:
            text = f"[{text}]"
        elements.setdefault(slot.element, {})[slot.component] = text
    texts = {}
    for element, components in elements.items():
        text = ":".join(_from_1(components))
        texts[element] = f"[{text}]" if element in line.optional_elements else text
    return "+".join([line.tag, *_from_1(texts)]) + "'"


def _from_1(texts: dict[int, str]) -> list[str]:
    """Lists numbered texts in order, with an empty one for each number that is left out."""
    return [texts.get(n, "") for n in range(1, max(texts, default=0) + 1)]


def _slot(slot: AnySlot, file: FileContext) -> str:
    if isinstance(slot, IgnoredSlot):
        return "{_}"
    if isinstance(slot, TotalSlot):
        return f"{{= {slot.function}({slot.path})}}"
    if isinstance(slot, HoleSlot):
        name = f"{slot.name}?" if slot.optional else slot.name
        type = _type(slot, file)
        return f"{{{name}: {type}}}" if type else f"{{{name}}}"
    if "" in slot.codes:
        return _codes(slot.codes[""], file)
    stated = [f"{name}: {_codes(codes, file)}" for name, codes in slot.codes.items()]
    return f"{{= {', '.join(stated)}}}"


def _type(hole: HoleSlot, file: FileContext) -> str:
    if hole.code_list:
        return hole.code_list
    if hole.type == "codes":
        # One code that looks like the name of a type or a list is printed twice.
        code = hole.codes[0] if len(hole.codes) == 1 else ""
        is_like_a_type = code != code.upper() or " " in code or code in file.code_lists
        return _codes(hole.codes * 2 if is_like_a_type else hole.codes, file)
    if hole.type == "format":
        return hole.format
    return f"{hole.type} {hole.format or hole.max_components or ''}".strip()


def _codes(codes: Sequence[str], file: FileContext) -> str:
    special = "?+:|{}" + TERMINATORS + ("[]" if file.version > 1 else "")
    released = (re.sub(f"[{re.escape(special)}]", r"?\g<0>", code) for code in codes)
    return _printable("|".join(released))


def _tail(line: GuideLine) -> str:
    """Returns what follows a line's segment: its range and its class."""
    is_once = (line.min_occurs, line.max_occurs) == (1, 1)
    span = "" if is_once else f"{line.min_occurs}..{line.max_occurs or ''}"
    return f"{span:4}  {line.field}: {line.class_name}" if line.class_name else span
