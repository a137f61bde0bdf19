"""A web page with descriptions first, then a table whose groups are closed by rule lines."""

import re

from ..model.errors import UntitledError, not_understood
from ..model.nodes import (
    Entry,
    Group,
    Message,
    SegmentUse,
    entries,
    label,
    status,
)
from ..model.releases import identifier
from .nesting import MEMBER_LIST, Tree, ambiguous, members_of
from .text import Document, prose

FIRST_ROW = re.compile(r"(?m)^ *+U[NI]H, [^\n]{1,100} M +1 *$")
_TITLE = re.compile(r" *Message ([A-Z])\.?([0-9]{2}[A-Z])/([A-Z]{6})$")
_TAIL = r"(?P<status>[MC]) ++(?P<max>[0-9]{1,9})"
_SEGMENT = re.compile(
    rf" *+(?P<tag>[A-Z]{{3}}), .{{1,200}}?(?<= ){_TAIL} *+(?P<bars>\|*)$"
)
_GROUP = re.compile(
    rf" *+-++ *+Segment [Gg]roup ++(?P<number>[0-9]{{1,4}}) *+-++ *+{_TAIL} *+-*+(?P<bars>\+\|*)$"
)
_CLOSING = re.compile(r" *+-[- ]*+(?P<corners>\++)\|*$")
_DESCRIBED = re.compile(
    r"(?m)^ *+(?:(?P<tag>[A-Z]{3})\s{1,200}|(?P<group>SG[0-9]{1,4}) ++)"
    r"(?P<status>[MC])\((?P<max>[0-9]{1,9})\) *: *(?P<rest>.*)$"
)


def read_message(document: Document, release: str | None) -> tuple[str | None, Message]:
    lines = document.lines
    start = document.line_of(FIRST_ROW)
    index, title = next(
        ((n, m) for n, line in enumerate(lines[:start]) if (m := _TITLE.match(line))),
        (0, None),
    )
    if title is None:
        raise UntitledError(
            document.file,
            "no line such as 'Message D01B/ORDERS' stands above the table",
        )
    release = title[1] + title[2]
    head = "\n".join(lines[index + 1 : start])
    described = list(_DESCRIBED.finditer(head))
    ends = [match.start() for match in described[1:]] + [len(head)]
    texts = [
        prose([head[m.end() : end]])
        .removesuffix("Message structure")
        .partition(" Note: ")[0]
        .strip()
        for m, end in zip(described, ends, strict=False)
    ]
    structure = _table(document, start, texts)
    _compare(structure, described)
    intro = head[: described[0].start()] if described else head
    name, *function = [
        p
        for line in intro.split("\n")
        if (p := prose([line]))
        and p not in ("Message description", "Message structure")
    ] or [title[3]]
    return release, Message(
        title[3],
        identifier(title[3], release),
        name,
        structure,
        description=prose(function),
        origin=document.origin(start),
    )


def _table(
    document: Document, start: int, descriptions: list[str]
) -> tuple[Entry, ...]:
    tree, texts = Tree(), iter(descriptions)
    for index, line in enumerate(document.lines[start:], start):
        origin = document.origin(index)
        if not line.strip(" |"):
            continue
        if closing := _CLOSING.match(line):
            tree.close(origin, len(closing["corners"]))
            continue
        row = _GROUP.match(line) or _SEGMENT.match(line)
        if row is None:
            raise not_understood(
                origin, line, "a row with a tag, a name, M or C, and a maximum"
            )
        required, maximum, text = row["status"] == "M", int(row["max"]), next(texts, "")
        if row.re is _GROUP:
            tree.open(
                Group(
                    int(row["number"]),
                    required,
                    maximum,
                    (),
                    origin=origin,
                    description=text,
                )
            )
        else:
            tree.add(
                SegmentUse(
                    row["tag"], required, maximum, origin=origin, description=text
                )
            )
        if len(row["bars"]) != tree.depth:
            raise ambiguous(
                origin,
                f"this row is drawn inside {len(row['bars'])} groups, but {tree.depth} are open there",
            )
        if row.re is _SEGMENT and row["tag"] in ("UNT", "UIT"):
            break
    return tree.finish(document.origin(start))


def _compare(structure: tuple[Entry, ...], described: list[re.Match[str]]) -> None:
    """The page gives every row twice, and has no positions: only this shows a lost row."""
    rows = list(entries(structure))
    for entry, match in zip(rows, described, strict=False):
        drawn = f"{label(entry)} {status(entry.required)} {entry.max}"
        stated = f"{match['tag'] or match['group']} {match['status']} {match['max']}"
        if (
            isinstance(entry, Group)
            and drawn == stated
            and re.fullmatch(MEMBER_LIST, match["rest"])
        ):
            drawn, stated = "-".join(map(label, entry.children)), "-".join(
                members_of(match["rest"])
            )
        if drawn != stated:
            raise ambiguous(
                entry.origin,
                f"the table has {drawn} where the description above it has {stated}",
            )
