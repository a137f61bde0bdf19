"""Reads a message from a web page that describes each row, and then draws the table.

In the drawing, a line of dashes closes one group for each `+` at its end.
"""

import re

from ..model.errors import UntitledError, not_understood
from ..model.nodes import Entry, Group, Message, entries, label, status
from ..model.releases import identifier
from .nesting import MEMBER_LIST, TableBuilder, ambiguous, member_labels, table_entry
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
    """Returns the release that the page's title states, and the message."""
    lines = document.lines
    start = document.line_of(FIRST_ROW)
    titles = [(n, m) for n in range(start) if (m := _TITLE.match(lines[n]))]
    if not titles:
        cause = "no line such as 'Message D01B/ORDERS' stands above the table"
        raise UntitledError(document.file, cause)
    index, title = titles[0]
    release = title[1] + title[2]
    head = "\n".join(lines[index + 1 : start])
    described = list(_DESCRIBED.finditer(head))
    starts = [*(match.start() for match in described), len(head)]
    texts = [_description(head[m.end() : end]) for m, end in zip(described, starts[1:])]
    structure = _table(document, start, texts)
    _compare(structure, described)
    intro = [prose([line]) for line in head[: starts[0]].split("\n")]
    headings = ("", "Message description", "Message structure")
    name, *function = [line for line in intro if line not in headings] or [title[3]]
    return release, Message(
        title[3],
        identifier(title[3], release),
        name,
        structure,
        description=prose(function),
        origin=document.origin(start),
    )


def _description(text: str) -> str:
    """Returns a row's description, without its note or the heading that follows the last one."""
    text = prose([text]).removesuffix("Message structure")
    return text.partition(" Note: ")[0].strip()


def _table(
    document: Document, start: int, descriptions: list[str]
) -> tuple[Entry, ...]:
    """Reads the drawn table. Each row must have one bar for each group that is open."""
    builder = TableBuilder()
    texts = iter(descriptions)
    for index, line in enumerate(document.lines[start:], start):
        origin = document.origin(index)
        if not line.strip(" |"):
            continue
        if closing := _CLOSING.match(line):
            builder.close(origin, len(closing["corners"]))
            continue
        row = _GROUP.match(line) or _SEGMENT.match(line)
        if row is None:
            expected = "a row with a tag, a name, M or C, and a maximum"
            raise not_understood(origin, line, expected)
        builder.add(table_entry(row, origin, next(texts, "")))
        if len(row["bars"]) != builder.depth:
            cause = f"this row is drawn inside {len(row['bars'])} groups, but {builder.depth} are open there"
            raise ambiguous(origin, cause)
        if row.re is _SEGMENT and row["tag"] in ("UNT", "UIT"):
            break
    return builder.finish(document.origin(start))


def _compare(structure: tuple[Entry, ...], described: list[re.Match[str]]) -> None:
    """Checks the table against the descriptions above it, which state every row again.

    The page has no positions, so only this shows that a row was lost.
    """
    for entry, match in zip(entries(structure), described, strict=False):
        drawn = f"{label(entry)} {status(entry.required)} {entry.max}"
        stated = f"{match['tag'] or match['group']} {match['status']} {match['max']}"
        has_members = re.fullmatch(MEMBER_LIST, match["rest"])
        if isinstance(entry, Group) and drawn == stated and has_members:
            drawn = "-".join(map(label, entry.children))
            stated = "-".join(member_labels(match["rest"]))
        if drawn != stated:
            cause = f"the table has {drawn} where the description above it has {stated}"
            raise ambiguous(entry.origin, cause)
