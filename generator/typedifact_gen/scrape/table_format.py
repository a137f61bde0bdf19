"""Reads the project's own table format; docs/table-format.md describes it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from typedifact.tooling import MessageIdentifier

from ..model.errors import RequestError, SpecError, not_understood, spec_error
from ..model.nodes import (
    Code,
    CodeList,
    Composite,
    CompositeUse,
    Element,
    Message,
    Origin,
    Segment,
)
from ..model.releases import (
    ANY_IDENTIFIER,
    MESSAGE_TYPE,
    identifier,
    is_official,
    release_name,
)
from .directories import FORMAT
from .nesting import TableBuilder, table_entry
from .text import Document, prose

VERSION = 1
SIGNATURE = re.compile(r"(?m)^typedifact-table\b|^release [A-Za-z]\S*(?: uses \S+)? *$")

_TAG = r"[A-Z][A-Z0-9]{2}"
_COMPOSITE = r"[A-Z][A-Z0-9]{3}"
_ELEMENT = r"[A-Z0-9]{4}"
_USE = r"(?P<status>[MC]) (?P<max>[1-9][0-9]{0,8})"
_NAMED = r"(?: (?P<name>.+))?"
# For each keyword: the pattern of the id that follows it, and how to describe that.
_HEADS = {
    "message": (
        f"{ANY_IDENTIFIER}|{MESSAGE_TYPE}",
        "a type or an identifier such as PAORES:93:1:IA",
    ),
    "segment": (_TAG, "a tag of three characters"),
    "interactive-segment": (_TAG, "a tag of three characters"),
    "composite": (_COMPOSITE, "an identifier such as C082"),
    "codes": (_ELEMENT, "an element's number such as 3035"),
}
_ENTRY = re.compile(rf"(?:SG(?P<number>[0-9]{{1,4}})|(?P<tag>{_TAG})) {_USE}{_NAMED}")
_SIMPLE = re.compile(rf"(?P<id>{_ELEMENT}) {_USE} (?P<format>{FORMAT}) (?P<name>.+)")
# A name here is only a reminder. One that starts like a format is a mistyped element.
_COMPOSITE_USE = re.compile(
    rf"(?P<id>{_COMPOSITE}) {_USE}(?! (?i:an|a|n)[.0-9]){_NAMED}"
)
_CODE = re.compile(r"(?P<value>\S+) (?P<name>.+)")


@dataclass(frozen=True)
class Base:
    """Names the release that supplies what another lacks: D96A in `release ACME uses D96A`."""

    id: str
    origin: Origin


@dataclass
class _TableLine:
    """Holds one line of a table file, with its `>` description and any rows indented below it."""

    text: str
    indent: int
    origin: Origin
    description: str = ""
    rows: "list[_TableLine]" = field(default_factory=list)

    def unreadable(self, expected: str) -> SpecError:
        return not_understood(self.origin, self.text, expected)


Definition = Message | Segment | Composite | CodeList | Base


def read_table(document: Document) -> Iterator[tuple[str, Definition]]:
    """Yields each definition in a table file, with the name of its release."""
    release = None
    defined: dict[tuple[str, str, str], Origin] = {}
    for block in _blocks(document):
        origin = block.origin
        keyword, _, rest = block.text.partition(" ")
        if keyword == "release":
            release, base = _release(block, rest)
            if base:
                yield release, Base(base, origin)
            continue
        if keyword not in _HEADS:
            raise block.unreadable(f"release, {', '.join(_HEADS)}; rows are indented")
        pattern, expected = _HEADS[keyword]
        head = re.fullmatch(f"(?P<id>{pattern}){_NAMED}", rest)
        if head is None:
            raise block.unreadable(f"{expected} after '{keyword}'")
        if release is None:
            raise spec_error(origin, "a line such as 'release D96A' must come first")
        if not (block.rows or keyword.endswith("segment")):
            raise spec_error(origin, f"{keyword} {head['id']} has no indented rows")
        name = head["name"] or head["id"]
        definition = _definition(keyword, head["id"], name, block, release)
        if earlier := defined.get((release, keyword, definition.id)):
            cause = (
                f"{keyword} {definition.id} is already defined at line {earlier.line}"
            )
            raise spec_error(origin, cause)
        defined[release, keyword, definition.id] = origin
        yield release, definition


def _blocks(document: Document) -> list[_TableLine]:
    """Returns the lines that are not indented, each with its rows. Comments are dropped."""
    blocks: list[_TableLine] = []
    last = None
    for index, raw in enumerate(document.lines):
        line = _TableLine(
            prose([raw]), len(raw) - len(raw.lstrip()), document.origin(index)
        )
        if not line.text or line.text[0] == "#":
            continue
        if last is None:
            _check_version(line)
        elif line.text[0] == ">":
            last.description = prose([last.description, line.text[1:]])
            continue
        elif not line.indent:
            blocks.append(line)
        elif blocks:
            blocks[-1].rows.append(line)
        else:
            raise spec_error(
                line.origin,
                "this row is indented, but no message, segment, composite or codes stands above it",
            )
        last = line
    return blocks


def _check_version(line: _TableLine) -> None:
    match = re.fullmatch(r"typedifact-table ([1-9][0-9]{0,5})", line.text)
    if match is None:
        raise line.unreadable(f"'typedifact-table {VERSION}' as the first line")
    if int(match[1]) > VERSION:
        raise spec_error(
            line.origin,
            f"this is table format {match[1]}, and this typedifact reads up to {VERSION}; upgrade it",
        )


def _release(block: _TableLine, text: str) -> tuple[str, str | None]:
    """Returns the two names in `release NAME uses BASE`. The second may be None."""
    match = re.fullmatch(r"(\S+)(?: uses (\S+))?", text)
    if match is None or block.rows:
        line = block.rows[0] if match else block
        raise line.unreadable(
            "'release NAME' or 'release NAME uses D96A', with no rows"
        )
    try:
        return release_name(match[1]), release_name(match[2]) if match[2] else None
    except RequestError as error:
        raise spec_error(block.origin, str(error)) from None


def _definition(
    keyword: str, id: str, name: str, block: _TableLine, release: str
) -> Message | Segment | Composite | CodeList:
    """Builds what a block defines, according to its keyword."""
    origin = block.origin
    text = block.description
    if keyword == "message":
        return _message(id, name, block, release)
    if keyword == "codes":
        return CodeList(id, name, _codes(block.rows), origin=origin, description=text)
    if keyword == "composite":
        components = tuple(map(_component, block.rows))
        return Composite(id, name, components, origin=origin, description=text)
    elements = tuple(map(_member, block.rows))
    interactive = keyword == "interactive-segment"
    return Segment(id, name, elements, interactive, origin=origin, description=text)


def _message(id: str, name: str, block: _TableLine, release: str) -> Message:
    """Builds a message from its block, in which indentation shows the nesting."""
    if ":" not in id and not is_official(release):
        raise spec_error(
            block.origin,
            f"outside a UN release a message needs its whole identifier, such as {id}:1:1:ZZ",
        )
    builder = TableBuilder()
    indents = [block.rows[0].indent]  # of the top level, and of each open group's rows
    for line in block.rows:
        row = _ENTRY.fullmatch(line.text)
        if row is None:
            raise line.unreadable(
                "a tag or SG and a number, M or C, and a maximum, such as 'DTM M 35'"
            )
        if len(indents) == builder.depth:  # this is the first row of a group
            if line.indent <= indents[-1]:
                raise spec_error(
                    line.origin,
                    "the rows of the group above must be indented further than it",
                )
            indents.append(line.indent)
        if line.indent not in indents:
            raise spec_error(
                line.origin, "this row's indentation matches no level above it"
            )
        while indents[-1] > line.indent:
            indents.pop()
            builder.close(line.origin)
        builder.add(table_entry(row, line.origin, line.description))
    builder.close(block.rows[-1].origin, builder.depth)
    full = id if ":" in id else identifier(id, release)
    structure = builder.finish(block.origin)
    if structure[0].tag == "UIH" and not MessageIdentifier.parse(full).release:
        cause = f"UIH needs a release in the identifier, as in {full}:1"
        raise spec_error(block.origin, cause)
    return Message(
        MessageIdentifier.parse(id).type,
        full,
        name,
        structure,
        origin=block.origin,
        description=block.description,
    )


def _simple(line: _TableLine) -> Element | None:
    """Returns the simple data element that a row states, or None if it states none."""
    row = _SIMPLE.fullmatch(line.text)
    if row is None:
        return None
    return Element(
        row["id"],
        row["name"],
        row["status"] == "M",
        int(row["max"]),
        row["format"],
        origin=line.origin,
        description=line.description,
    )


def _member(line: _TableLine) -> Element | CompositeUse:
    """Reads a row of a segment: a simple data element or a composite."""
    if element := _simple(line):
        return element
    if row := _COMPOSITE_USE.fullmatch(line.text):
        return CompositeUse(
            row["id"],
            row["status"] == "M",
            int(row["max"]),
            origin=line.origin,
            description=line.description,
        )
    raise line.unreadable(
        "a row such as '3035 M 1 an..3 Party qualifier' or 'C082 C 1'"
    )


def _component(line: _TableLine) -> Element:
    """Reads a row of a composite."""
    element = _simple(line)
    if element is None:
        raise line.unreadable("a row such as '3039 M 1 an..35 Party identification'")
    if element.max != 1:
        raise spec_error(
            line.origin, "a component cannot repeat; list it several times instead"
        )
    return element


def _codes(lines: list[_TableLine]) -> tuple[Code, ...]:
    """Reads the rows of a code list, in which no value may stand twice."""
    codes: dict[str, Code] = {}
    for line in lines:
        row = _CODE.fullmatch(line.text)
        if row is None:
            raise line.unreadable("a code and its name, such as 'BY Buyer'")
        if earlier := codes.get(row["value"]):
            raise spec_error(
                line.origin,
                f"the code {row['value']} is already at line {earlier.origin.line}",
            )
        codes[row["value"]] = Code(
            row["value"], row["name"], origin=line.origin, description=line.description
        )
    return tuple(codes.values())
