"""Prints drafts in the guide format."""

import re
from collections.abc import Iterator, Sequence

from typedifact.tooling import counted

from ..drafts.model import Count, Draft, Hole, Line
from ..scrape.guide_format import VERSION

_WIDEST_ALIGNED = 64


def guide_text(drafts: Sequence[Draft]) -> str:
    lines = [f"typedifact-guide {VERSION}"]
    for draft in drafts:
        rows = [
            row for depth, line in flattened(draft.lines) for row in _rows(line, depth)
        ]
        widths = (len(text) for text, tail in rows if tail)
        width = max((w for w in widths if w <= _WIDEST_ALIGNED), default=0)
        lines += [
            "",
            f"# Drafted from {counted(draft.samples, 'message')}. It allows only what was seen there.",
            f"message {draft.name} {' '.join(draft.identifiers.values())}",
            *(f"{text:{width}}  {tail}".rstrip() for text, tail in rows),
        ]
    return "\n".join([*lines, ""])


def _rows(line: Line, depth: int) -> Iterator[tuple[str, str]]:
    indent = "  " * depth
    if line.comment:
        yield f"{indent}# {line.comment}", ""
    yield indent + _segment(line), _tail(line)


def flattened(lines: Sequence[Line], depth: int = 1) -> Iterator[tuple[int, Line]]:
    for line in lines:
        yield depth, line
        yield from flattened(line.children, depth + 1)


def _segment(line: Line) -> str:
    text, element, component = line.tag, 0, 1
    for at, slot in sorted(line.slots.items()):
        if at[0] > element:
            text, component = text + "+" * (at[0] - element), 1
        text += ":" * (at[1] - component) + _slot(slot)
        element, component = at
    return text + "'"


def _slot(slot: str | Hole | Count) -> str:
    if isinstance(slot, str):
        return _released(slot)
    if isinstance(slot, Count):
        return f"{{= count({slot.of.name})}}"
    codes = [_released(code) for code in slot.codes]
    if len(codes) == 1 and codes[0] != codes[0].upper():
        codes *= 2  # alone, small letters would be taken for the name of a type
    type = "|".join(codes) or slot.type
    return f"{{{slot.name}{'?' * slot.optional}{f': {type}' if type else ''}}}"


def _released(code: str) -> str:
    return re.sub(r"([?+:'|])", r"?\1", code)


def _tail(line: Line) -> str:
    least = int(not line.optional)
    span = f"{least}.." if line.repeats else "" if least else "0..1"
    return f"{span:4}  {line.name}: {line.cls}" if line.cls else span
