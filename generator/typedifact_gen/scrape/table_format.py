"""Reads the project's own table format; docs/table-format.md describes it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..model.errors import RequestError, not_understood, spec_error
from ..model.nodes import (
    Code,
    CodeList,
    Composite,
    CompositeUse,
    Element,
    Group,
    Message,
    Origin,
    Segment,
    SegmentUse,
)
from ..model.releases import identifier, is_official, release_name
from .directories import FORMAT
from .nesting import Tree
from .text import Document, prose

VERSION = 1
SIGNATURE = re.compile(r"(?m)^typedifact-table\b|^release [A-Za-z]\S*(?: uses \S+)? *$")

_TAG, _COMPOSITE, _ELEMENT = r"[A-Z][A-Z0-9]{2}", r"[A-Z][A-Z0-9]{3}", r"[A-Z0-9]{4}"
_USE = r"(?P<status>[MC]) (?P<max>[1-9][0-9]{0,8})"
_NAMED = r"(?: (?P<name>.+))?"
_HEADS = {
    "message": (
        r"[A-Z][A-Z0-9]{0,5}(?:(?::[A-Za-z0-9.]{1,3}){3}(?::[A-Za-z0-9._-]{1,6})?)?",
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
    """`release ACME uses D96A`: where the definitions that a release lacks come from."""

    id: str
    origin: Origin


@dataclass
class _Line:
    text: str
    indent: int
    origin: Origin
    description: str = ""
    rows: "list[_Line]" = field(default_factory=list)


Definition = Message | Segment | Composite | CodeList | Base


def read_table(document: Document) -> Iterator[tuple[str, Definition]]:
    release, defined = None, dict[tuple[str, str, str], Origin]()
    for block in _blocks(document):
        keyword, _, rest = block.text.partition(" ")
        if keyword == "release":
            release, base = _release(block, rest)
            if base:
                yield release, Base(base, block.origin)
            continue
        if keyword not in _HEADS:
            raise not_understood(
                block.origin,
                block.text,
                f"release, {', '.join(_HEADS)}; rows are indented",
            )
        head = re.fullmatch(f"(?P<id>{_HEADS[keyword][0]}){_NAMED}", rest)
        if head is None:
            raise not_understood(
                block.origin, block.text, f"{_HEADS[keyword][1]} after '{keyword}'"
            )
        if release is None:
            raise spec_error(
                block.origin, "a line such as 'release D96A' must come first"
            )
        if not block.rows:
            raise spec_error(
                block.origin, f"{keyword} {head['id']} has no indented rows"
            )
        definition = _definition(
            keyword, head["id"], head["name"] or head["id"], block, release
        )
        if earlier := defined.get((release, keyword, definition.id)):
            raise spec_error(
                block.origin,
                f"{keyword} {definition.id} is already defined at line {earlier.line}",
            )
        defined[release, keyword, definition.id] = block.origin
        yield release, definition


def _blocks(document: Document) -> list[_Line]:
    blocks: list[_Line] = []
    last = None
    for index, raw in enumerate(document.lines):
        line = _Line(prose([raw]), len(raw) - len(raw.lstrip()), document.origin(index))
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


def _check_version(line: _Line) -> None:
    match = re.fullmatch(r"typedifact-table ([1-9][0-9]{0,5})", line.text)
    if match is None:
        raise not_understood(
            line.origin, line.text, f"'typedifact-table {VERSION}' as the first line"
        )
    if int(match[1]) > VERSION:
        raise spec_error(
            line.origin,
            f"this is table format {match[1]}, and this typedifact reads up to {VERSION}; upgrade it",
        )


def _release(block: _Line, text: str) -> tuple[str, str | None]:
    match = re.fullmatch(r"(\S+)(?: uses (\S+))?", text)
    if match is None or block.rows:
        line = block.rows[0] if match else block
        raise not_understood(
            line.origin,
            line.text,
            "'release NAME' or 'release NAME uses D96A', with no rows",
        )
    try:
        return release_name(match[1]), release_name(match[2]) if match[2] else None
    except RequestError as error:
        raise spec_error(block.origin, str(error)) from None


def _definition(
    keyword: str, id: str, name: str, block: _Line, release: str
) -> Message | Segment | Composite | CodeList:
    origin, text = block.origin, block.description
    if keyword == "message":
        return _message(id, name, block, release)
    if keyword == "codes":
        return CodeList(id, name, _codes(block.rows), origin=origin, description=text)
    if keyword == "composite":
        return Composite(
            id,
            name,
            tuple(map(_component, block.rows)),
            origin=origin,
            description=text,
        )
    return Segment(
        id,
        name,
        tuple(map(_member, block.rows)),
        keyword != "segment",
        origin=origin,
        description=text,
    )


def _message(id: str, name: str, block: _Line, release: str) -> Message:
    if ":" not in id and not is_official(release):
        raise spec_error(
            block.origin,
            f"outside a UN release a message needs its whole identifier, such as {id}:1:1:ZZ",
        )
    tree, indents = Tree(), [block.rows[0].indent]
    for line in block.rows:
        row = _ENTRY.fullmatch(line.text)
        if row is None:
            raise not_understood(
                line.origin,
                line.text,
                "a tag or SG and a number, M or C, and a maximum, such as 'DTM M 35'",
            )
        if len(indents) == tree.depth:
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
            tree.close(line.origin)
        required, maximum = row["status"] == "M", int(row["max"])
        if row["tag"]:
            tree.add(
                SegmentUse(
                    row["tag"],
                    required,
                    maximum,
                    origin=line.origin,
                    description=line.description,
                )
            )
        else:
            tree.open(
                Group(
                    int(row["number"]),
                    required,
                    maximum,
                    (),
                    origin=line.origin,
                    description=line.description,
                )
            )
    tree.close(block.rows[-1].origin, tree.depth)
    full = id if ":" in id else identifier(id, release)
    return Message(
        id.partition(":")[0],
        full,
        name,
        tree.finish(block.origin),
        origin=block.origin,
        description=block.description,
    )


def _simple(line: _Line) -> Element | None:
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


def _member(line: _Line) -> Element | CompositeUse:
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
    raise not_understood(
        line.origin,
        line.text,
        "a row such as '3035 M 1 an..3 Party qualifier' or 'C082 C 1'",
    )


def _component(line: _Line) -> Element:
    element = _simple(line)
    if element is None:
        raise not_understood(
            line.origin,
            line.text,
            "a row such as '3039 M 1 an..35 Party identification'",
        )
    if element.max != 1:
        raise spec_error(
            line.origin, "a component cannot repeat; list it several times instead"
        )
    return element


def _codes(lines: list[_Line]) -> tuple[Code, ...]:
    codes: dict[str, Code] = {}
    for line in lines:
        row = _CODE.fullmatch(line.text)
        if row is None:
            raise not_understood(
                line.origin, line.text, "a code and its name, such as 'BY Buyer'"
            )
        if earlier := codes.get(row["value"]):
            raise spec_error(
                line.origin,
                f"the code {row['value']} is already at line {earlier.origin.line}",
            )
        codes[row["value"]] = Code(
            row["value"], row["name"], origin=line.origin, description=line.description
        )
    return tuple(codes.values())
