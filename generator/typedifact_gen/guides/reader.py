"""Reads a partner's guide; docs/guide-format.md describes the format."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from typedifact.tooling import MessageIdentifier, quote

from ..model.errors import GuideError, Mistakes
from ..model.nodes import Origin
from ..model.releases import ANY_IDENTIFIER
from ..scrape.text import Document, prose
from .code_reader import read_code, read_heading
from .segment_reader import read_line
from .slot_reader import CLASS, FileContext
from .tree import (
    NEEDS_FORMAT_2,
    VERSION,
    GuideCodeList,
    GuideFile,
    GuideLine,
    MessageGuide,
)

KEYWORDS = ("message", "codes")
"""The words that start a message or a code list, however they are indented."""

IDENTIFIER = re.compile(
    r"[A-Z][A-Z0-9]{0,5}(?::[A-Za-z0-9.]{1,3}){3}(?::[A-Za-z0-9._-]{1,6})?"
)
"""Matches a whole identifier, which has a release and an agency."""
_DEEPEST = 30


@dataclass
class _FileLine:
    """Holds a line of the file as text, with its description and the lines under it."""

    raw: str
    origin: Origin
    description: str = ""
    rows: "list[_FileLine]" = field(default_factory=list)
    has_stray_lines: bool = False
    """For the first line: whether something that is no message or code list follows it."""

    @property
    def indent(self) -> int:
        return len(self.raw) - len(self.raw.lstrip())

    @property
    def first_word(self) -> str:
        return self.raw.split()[0]


def read_guide(document: Document, name: str, mistakes: Mistakes) -> GuideFile:
    """Reads as much of a guide as it can. A file of no known version raises."""
    top, version = _outline(document, mistakes)
    blocks = {word: [r for r in top.rows if r.first_word == word] for word in KEYWORDS}
    code_lists = tuple(_code_lists(blocks["codes"], version, mistakes))
    file = FileContext(version, {code_list.name for code_list in code_lists})
    messages = [_message(row, file, mistakes) for row in blocks["message"]]
    if not (messages or top.has_stray_lines):
        cause = "the guide has no line such as 'message Order ORDERS:D:96A:UN'"
        mistakes.add(GuideError(top.origin, 1, cause))
    return GuideFile(
        name,
        tuple(messages),
        code_lists,
        version=version,
        origin=top.origin,
        description=top.description,
    )


def _outline(document: Document, mistakes: Mistakes) -> tuple[_FileLine, int]:
    """Returns the first line, with all others nested under it, and the version that it states."""
    rows = [
        _FileLine(re.sub(r"\s", " ", raw), document.origin(index))
        for index, raw in enumerate(document.lines)
        if raw.strip() and raw.strip()[0] != "#"
    ]
    if not rows:
        cause = f"expected 'typedifact-guide {VERSION}' as the first line"
        raise GuideError(document.origin(0), 1, cause)
    version = _version(rows, mistakes)
    stack = [
        _FileLine("", rows[0].origin) if rows[0].first_word in KEYWORDS else rows.pop(0)
    ]
    for row in rows:
        if row.first_word[0] == ">":
            stack[-1].description = prose([stack[-1].description, row.raw.strip()[1:]])
        elif len(stack) > 1 or row.first_word in KEYWORDS:
            _place(row, stack, mistakes)
            stack.append(row)
        elif not stack[0].has_stray_lines:
            stack[0].has_stray_lines = True
            cause = "a line such as 'message Order ORDERS:D:96A:UN' must come first"
            mistakes.add(GuideError(row.origin, row.indent + 1, cause))
    return stack[0], version


def _place(row: _FileLine, stack: list[_FileLine], mistakes: Mistakes) -> None:
    """Puts a line under its parent. A segment may stand at the margin, as it does when pasted."""
    if row.first_word in KEYWORDS:
        del stack[1:]
    elif stack[1:] and stack[1].first_word == "codes":
        del stack[2:]
        stack[1].rows.append(row)
        return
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


def _version(rows: list[_FileLine], mistakes: Mistakes) -> int:
    """Reads the first line. If that is faulty, a file with a message is read as the latest."""
    row = rows[0]
    match = re.fullmatch(r"typedifact-guide ([0-9]{1,9})", prose([row.raw]))
    if match is None:
        cause = f"cannot read {quote(row.raw.strip())}; expected 'typedifact-guide {VERSION}' as the first line"
        if all(other.first_word != "message" for other in rows):
            raise GuideError(row.origin, 1, cause)
        mistakes.add(GuideError(row.origin, 1, cause))
        return VERSION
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
    """Yields each code list whose name can be read, with those of its codes that can."""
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
        if not row.rows:
            name = " ".join(row.raw.split()[1:2])
            mistakes.add(GuideError(row.origin, 1, f"the list {name} has no codes"))
        try:
            heading = read_heading(row.raw, row.origin)
        except GuideError as error:
            mistakes.add(error)
            # The holes that name it have no mistake of their own.
            named = re.search(r"codes +(\w+)", row.raw)
            if named is None:
                continue
            heading = GuideCodeList(named[1], (), origin=row.origin)
        yield replace(heading, codes=tuple(codes), description=row.description)


def _message(row: _FileLine, file: FileContext, mistakes: Mistakes) -> MessageGuide:
    """Reads a line such as `message Order ORDERS:D:96A:UN` and those under it, as far as it can."""
    _, *words = re.finditer(r"\S+", row.raw.partition("#")[0])
    is_open = bool(words) and words[-1][0] == "open"
    words = words[: len(words) - is_open]
    name = words.pop(0)[0] if words and ":" not in words[0][0] else ""
    if not (words and re.fullmatch(CLASS, name)):
        cause = (
            "expected a class and identifiers, as in 'message Order ORDERS:D:96A:UN'"
        )
        mistakes.add(GuideError(row.origin, row.indent + 9, cause))
        name = f"Message_{row.origin.line}"
    elif not row.rows:
        mistakes.add(GuideError(row.origin, 1, f"message {name} has no segments"))
    identifiers: list[str] = []
    for word in words:
        if cause := _identifier_fault(word[0], identifiers):
            mistakes.add(GuideError(row.origin, word.start() + 1, cause))
            is_open |= ":" not in word[0]  # it may be a misspelt `open`
        else:
            identifiers.append(word[0])
    return MessageGuide(
        name,
        tuple(dict.fromkeys(identifiers)) if row.rows else (),
        is_open,
        tuple(_line(inner, file, mistakes) for inner in row.rows),
        origin=row.origin,
        description=row.description,
    )


def _identifier_fault(word: str, earlier: list[str]) -> str:
    """Says why a word cannot be the next identifier of a message; empty if it can."""
    if not re.fullmatch(ANY_IDENTIFIER, word):
        return f"{quote(word)} is not an identifier such as ORDERS:D:96A:UN"
    if len({MessageIdentifier.parse(id).type for id in (*earlier, word)}) > 1:
        return "the identifiers of a message must be of one type"
    return ""


def _line(row: _FileLine, file: FileContext, mistakes: Mistakes) -> GuideLine:
    return replace(
        read_line(row.raw, row.origin, file, mistakes),
        description=row.description,
        children=tuple(_line(inner, file, mistakes) for inner in row.rows),
    )
