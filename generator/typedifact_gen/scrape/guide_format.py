"""Reads a partner's guide; docs/guide-format.md describes the format."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from typedifact.tooling import MessageIdentifier, quote

from ..model.errors import GuideError, Mistakes
from ..model.guides import (
    NEEDS_FORMAT_2,
    VERSION,
    GuideCodeList,
    GuideFile,
    GuideLine,
    MessageGuide,
)
from ..model.nodes import Origin
from .guide_codes import read_code, read_heading
from .guide_segments import read_line
from .guide_slots import FileContext
from .text import Document, prose

KEYWORDS = ("message", "codes")
"""The words that start a message or a code list, however they are indented."""
SIGNATURE = re.compile(r"(?:\s*#.*\n)*\s*typedifact-guide\b")

IDENTIFIER = re.compile(
    r"[A-Z][A-Z0-9]{0,5}(?::[A-Za-z0-9.]{1,3}){3}(?::[A-Za-z0-9._-]{1,6})?"
)
_DEEPEST = 30


@dataclass
class _FileLine:
    """Holds a line of the file as text, with its description and the lines under it."""

    raw: str
    origin: Origin
    description: str = ""
    rows: "list[_FileLine]" = field(default_factory=list)

    @property
    def indent(self) -> int:
        return len(self.raw) - len(self.raw.lstrip())

    @property
    def first_word(self) -> str:
        return self.raw.split()[0]


def read_guide(document: Document, name: str, mistakes: Mistakes) -> GuideFile:
    """Reads as much of a guide as it can. Only a file that is no guide at all raises."""
    top = _outline(document, mistakes)
    version = _version(top)
    blocks = {word: [r for r in top.rows if r.first_word == word] for word in KEYWORDS}
    code_lists = tuple(_code_lists(blocks["codes"], version, mistakes))
    file = FileContext(version, {code_list.name for code_list in code_lists})
    messages = []
    for row in blocks["message"]:
        lines = tuple(_line(inner, file, mistakes) for inner in row.rows)
        try:
            messages.append(_message(row, lines))
        except GuideError as error:
            mistakes.add(error)
    if not blocks["message"]:
        raise GuideError(
            top.origin,
            1,
            "the guide has no line such as 'message Order ORDERS:D:96A:UN'",
        )
    return GuideFile(
        name,
        tuple(messages),
        code_lists,
        version=version,
        origin=top.origin,
        description=top.description,
    )


def _outline(document: Document, mistakes: Mistakes) -> _FileLine:
    """Returns the first line, with the lists and messages under it, and their lines under those."""
    stack: list[_FileLine] = []
    for index, raw in enumerate(document.lines):
        row = _FileLine(re.sub(r"\s", " ", raw), document.origin(index))
        text = raw.strip()
        if not text or text[0] == "#":
            continue
        if not stack:
            _version(row)
        elif text[0] == ">":
            stack[-1].description = prose([stack[-1].description, text[1:]])
            continue
        else:
            _place(row, stack, mistakes)
        stack.append(row)
    if not stack:
        raise GuideError(
            document.origin(0),
            1,
            f"expected 'typedifact-guide {VERSION}' as the first line",
        )
    return stack[0]


def _place(row: _FileLine, stack: list[_FileLine], mistakes: Mistakes) -> None:
    """Puts a line under its parent. A segment may stand at the margin, as it does when pasted."""
    if row.first_word in KEYWORDS:
        del stack[1:]
    elif stack[1:] and stack[1].first_word == "codes":
        del stack[2:]
        stack[1].rows.append(row)
        return
    elif len(stack) == 1:
        raise GuideError(
            row.origin,
            row.indent + 1,
            "a line such as 'message Order ORDERS:D:96A:UN' must come first",
        )
    while len(stack) > 2 and stack[-1].indent >= row.indent:
        stack.pop()
    siblings = stack[-1].rows
    if len(stack) > 1 and siblings and siblings[0].indent != row.indent:
        cause = f"this line is indented unlike line {siblings[0].origin.line}, and unlike its parent"
        mistakes.add(GuideError(row.origin, row.indent + 1, cause))
    if len(stack) > _DEEPEST:
        raise GuideError(
            row.origin, row.indent + 1, f"groups are nested deeper than {_DEEPEST}"
        )
    siblings.append(row)


def _version(row: _FileLine) -> int:
    """Reads the first line of the file."""
    match = re.fullmatch(r"typedifact-guide ([0-9]{1,9})", prose([row.raw]))
    if match is None:
        raise GuideError(
            row.origin,
            1,
            f"cannot read {quote(row.raw.strip())}; expected 'typedifact-guide {VERSION}' as the first line",
        )
    if not 1 <= int(match[1]) <= VERSION:
        raise GuideError(
            row.origin,
            1,
            f"this typedifact reads guides up to version {VERSION}, not {match[1]}; upgrade it",
        )
    return int(match[1])


def _code_lists(
    rows: list[_FileLine], version: int, mistakes: Mistakes
) -> Iterator[GuideCodeList]:
    """Yields each code list whose heading can be read, with those of its codes that can."""
    for row in rows:
        if version < 2:
            mistakes.add(
                GuideError(row.origin, row.indent + 1, f"a code list {NEEDS_FORMAT_2}")
            )
        codes = []
        for inner in row.rows:
            try:
                codes.append(read_code(inner.raw, inner.origin, inner.description))
            except GuideError as error:
                mistakes.add(error)
        try:
            heading = read_heading(row.raw, row.origin)
            yield replace(heading, codes=tuple(codes), description=row.description)
        except GuideError as error:
            mistakes.add(error)


def _message(row: _FileLine, lines: tuple[GuideLine, ...]) -> MessageGuide:
    """Reads a line such as `message Order ORDERS:D:96A:UN`."""
    _, *words = re.finditer(r"\S+", row.raw.partition("#")[0])
    is_open = bool(words) and words[-1][0] == "open"
    if len(words) < 2 + is_open or not re.fullmatch(
        "[A-Z][A-Za-z0-9_]{0,79}", words[0][0]
    ):
        raise GuideError(
            row.origin,
            row.indent + 9,
            "expected a class and identifiers, as in 'message Order ORDERS:D:96A:UN'",
        )
    name, *identifiers = words[: len(words) - is_open]
    type = MessageIdentifier.parse(identifiers[0][0]).type
    for word in identifiers:
        if not IDENTIFIER.fullmatch(word[0]):
            raise GuideError(
                row.origin,
                word.start() + 1,
                f"{quote(word[0])} is not an identifier such as ORDERS:D:96A:UN",
            )
        if MessageIdentifier.parse(word[0]).type != type:
            raise GuideError(
                row.origin,
                word.start() + 1,
                "the identifiers of a message must be of one type",
            )
    if not row.rows:
        raise GuideError(row.origin, 1, f"message {name[0]} has no segments")
    stated = tuple(dict.fromkeys(word[0] for word in identifiers))
    return MessageGuide(
        name[0],
        stated,
        is_open,
        lines,
        origin=row.origin,
        description=row.description,
    )


def _line(row: _FileLine, file: FileContext, mistakes: Mistakes) -> GuideLine:
    return replace(
        read_line(row.raw, row.origin, file, mistakes),
        description=row.description,
        children=tuple(_line(inner, file, mistakes) for inner in row.rows),
    )
