"""Reads the text of a guide into its tree: the first line, the code lists and the messages."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import PureWindowsPath

from typedifact.tooling import MessageIdentifier, quote

from ..model.errors import GuideError, Mistakes
from ..model.nodes import Code
from ..model.releases import ANY_IDENTIFIER
from ..scrape.text import prose
from .segment_reader import TERMINATORS, read_lines
from .slot_reader import CLASS, FileContext, unreleased
from .tokens import SourceLine, source_lines
from .tree import NEEDS_FORMAT_2, VERSION, GuideCodeList, GuideFile, MessageGuide

KEYWORDS = ("message", "codes")
"""The words that start a message or a code list, however they are indented."""
_FIRST_LINE = re.compile(r" *(?P<keyword>typedifact-guide) +(?P<version>[0-9]{1,9})$")
_COMMENT = re.compile(r" *(?P<comment>#.*)")
_DESCRIPTION = re.compile(r" *(?P<description>>.*)")
_HEADING = re.compile(r" *(?P<keyword>\S+)([^#]*)(?P<comment>#.*)?")
_LIST_NAME = re.compile(rf" +(?P<class>{CLASS})(?: +(?P<keyword>open))? *$")
# In a code, ? releases the next character, so that it can hold a space.
_CODE = re.compile(r" *(?P<code>(?:\?.|[^ ?])+)(?: +(?P<name>.*))?$")
_SEGMENT = re.compile(rf" *[A-Z][A-Z0-9]{{2}}\+.*[{TERMINATORS}]")
_DEEPEST = 30


def read_guide(text: str, path: str, mistakes: Mistakes) -> GuideFile:
    """Reads as much of a guide as it can, and adds what is wrong with it to `mistakes`.

    Every text gives a tree that has all of its tokens, even one that is no guide.
    """
    lines = list(source_lines(text, path, mistakes))
    name = PureWindowsPath(path).stem  # an archive may use either slash
    file = GuideFile(name, (), origin=lines[0].origin)
    try:
        file = _filled(file, [x for x in lines if x.text and not x.match(_COMMENT)])
    except GuideError as error:
        mistakes.add(error)
    return replace(file, tokens=tuple(t for line in lines for t in line.tokens()))


def _filled(file: GuideFile, lines: list[SourceLine]) -> GuideFile:
    """Reads the lines that are no comments. Raises if there is no way to read on."""
    if not lines:
        cause = f"expected 'typedifact-guide {VERSION}' as the first line"
        raise GuideError(file.origin, 1, cause)
    version = _version(lines)
    top = replace(lines[0], children=[], faults=0)
    _nest(lines if top.first_word in KEYWORDS else lines[1:], top)
    headings = [line for line in top.children if line.first_word == "codes"]
    code_lists = tuple(filter(None, (_code_list(line, version) for line in headings)))
    context = FileContext(version, {code_list.name for code_list in code_lists})
    messages = [_message(x, context) for x in top.children if x.first_word == "message"]
    if not (messages or top.faults):
        top.report(0, "the guide has no line such as 'message Order ORDERS:D:96A:UN'")
    return replace(
        file,
        messages=tuple(messages),
        code_lists=code_lists,
        version=version,
        origin=top.origin,
        description=top.description,
    )


def _version(lines: list[SourceLine]) -> int:
    """Reads the first line. If that is faulty, a file with a message is read as the latest."""
    first = lines[0]
    match = first.match(_FIRST_LINE)
    if match is None:
        cause = f"cannot read {quote(first.text.strip())}; expected 'typedifact-guide {VERSION}' as the first line"
        if all(line.first_word != "message" for line in lines):
            raise GuideError(first.origin, 1, cause)
        first.report(0, cause)
        return VERSION
    if not 1 <= int(match["version"]) <= VERSION:
        cause = f"this typedifact reads guides up to version {VERSION}, not {match['version']}; upgrade it"
        raise GuideError(first.origin, 1, cause)
    return int(match["version"])


def _nest(lines: list[SourceLine], top: SourceLine) -> None:
    """Gives each line to its parent, and each description to the line above it."""
    stack = [top]
    for line in lines:
        if match := line.match(_DESCRIPTION):
            above = stack[-1]
            above.description = prose([above.description, match["description"][1:]])
        elif line.first_word in KEYWORDS:
            stack[1:] = [line]
            top.children.append(line)
        elif len(stack) > 1:
            _put_under_parent(line, stack)
        elif not top.faults:
            top.faults += 1  # only the first such line is reported
            cause = "a line such as 'message Order ORDERS:D:96A:UN' must come first"
            line.report(line.indent, cause)


def _put_under_parent(line: SourceLine, stack: list[SourceLine]) -> None:
    """Nests a code or a segment. A segment may stand at the margin, as it does when pasted."""
    is_code = stack[1].first_word == "codes"
    while len(stack) > 2 and (is_code or stack[-1].indent >= line.indent):
        stack.pop()
    siblings = stack[-1].children
    if siblings and siblings[0].indent != line.indent and not is_code:
        cause = f"this line is indented unlike line {siblings[0].origin.line}, and unlike its parent"
        # The line itself can still be read and checked, so it does not count as faulty.
        line.mistakes.add(GuideError(line.origin, line.indent + 1, cause))
    if len(stack) > _DEEPEST:
        cause = f"groups are nested deeper than {_DEEPEST}"
        raise GuideError(line.origin, line.indent + 1, cause)
    siblings.append(line)
    stack.append(line)


def _after_keyword(line: SourceLine) -> tuple[int, int]:
    """Returns the span between the keyword of a line and its comment."""
    match = line.match(_HEADING)
    assert match  # the line starts with a keyword
    return match.span(2)


def _code_list(line: SourceLine, version: int) -> GuideCodeList | None:
    """Reads a line such as `codes Reason open` and those under it; None if it has no name."""
    if version < 2:
        line.report(line.indent, f"a code list {NEEDS_FORMAT_2}")
    if not line.children:
        line.report(0, f"the list {' '.join(line.text.split()[1:2])} has no codes")
    codes = tuple(_codes(line.children))
    match = line.match(_LIST_NAME, *_after_keyword(line))
    is_open = bool(match and match["keyword"])
    if match is None:
        cause = (
            "expected the name of a class, as in 'codes Reason' or 'codes Reason open'"
        )
        line.report(line.indent + len("codes "), cause)
        # With what name it has, the holes that use it cause no further mistake.
        match = re.search(r"codes +(\w+)", line.text)
    if match is None:
        return None
    return GuideCodeList(
        match[1], codes, is_open, origin=line.origin, description=line.description
    )


def _codes(lines: list[SourceLine]) -> Iterator[Code]:
    """Reads lines such as `Z74  Meter replaced`. The name may be left out."""
    for line in lines:
        if _SEGMENT.match(line.text):
            cause = "this segment stands in a code list; put the list before or after the message"
            line.report(line.indent, cause)
        elif match := line.match(_CODE):
            value, name = unreleased(match["code"]), prose([match["name"] or ""])
            yield Code(value, name, origin=line.origin, description=line.description)
        else:
            cause = "a ? in a code releases the next character, so write ?? for one"
            line.report(line.indent, f"cannot read {quote(line.text.strip())}; {cause}")


def _message(line: SourceLine, file: FileContext) -> MessageGuide:
    """Reads a line such as `message Order ORDERS:D:96A:UN` and those under it, as far as it can."""
    words = list(re.compile(r"\S+").finditer(line.text, *_after_keyword(line)))
    is_open = bool(words) and words[-1][0] == "open"
    if is_open:
        line.mark("keyword", *words.pop().span())
    name = ""
    if words and ":" not in words[0][0]:
        name = words[0][0]
        line.mark("class", *words.pop(0).span())
    if not (words and re.fullmatch(CLASS, name)):
        cause = (
            "expected a class and identifiers, as in 'message Order ORDERS:D:96A:UN'"
        )
        line.report(line.indent + len("message "), cause)
        name = f"Message_{line.origin.line}"
    elif not line.children:
        line.report(0, f"message {name} has no segments")
    identifiers: list[str] = []
    for word in words:
        line.mark("identifier", *word.span())
        if cause := _identifier_fault(word[0], identifiers):
            line.report(word.start(), cause)
            is_open |= ":" not in word[0]  # it may be a misspelt `open`
        else:
            identifiers.append(word[0])
    return MessageGuide(
        name,
        tuple(dict.fromkeys(identifiers)) if line.children else (),
        is_open,
        read_lines(line.children, file),
        origin=line.origin,
        description=line.description,
    )


def _identifier_fault(word: str, earlier: list[str]) -> str:
    """Says why a word cannot be the next identifier of a message; empty if it can."""
    if not re.fullmatch(ANY_IDENTIFIER, word):
        return f"{quote(word)} is not an identifier such as ORDERS:D:96A:UN"
    if len({MessageIdentifier.parse(id).type for id in (*earlier, word)}) > 1:
        return "the identifiers of a message must be of one type"
    return ""
