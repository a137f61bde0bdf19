"""Reads a message as the UN publishes it: a title page, clarifications, then the segment table.

UNTDID is the UN's name for its directories. The table alone gives the structure. The
clarifications of section 4.1 give the descriptions, and serve to check the nesting.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ..model.errors import UntitledError, not_understood, spec_error
from ..model.nodes import Entry, Group, Message, Origin, label
from ..model.releases import identifier
from .nesting import TableBuilder, ambiguous, member_labels, table_entry
from .text import Document, prose

HEADING = re.compile(r"T(?:ag|AG) +N(?:ame|AME) +S +R(?:EPT +S +REPT)?\b")
_TYPE = re.compile(r"Message Type *: *([A-Z][A-Z0-9]{5})\b")
_RELEASE = re.compile(r"Version *: *([A-Z])\s+Release *: *([0-9]{2}[A-Z])\b")
_TITLE = re.compile(
    r"CONTENTS\s++([A-Za-z].{0,300}?\S)\s++[0-9]\.[0-9.]* +[A-Z]", re.DOTALL
)
_IN_NOTE = re.compile(r"0065 +([A-Z]{6})\s+0052 +([A-Z])\s+0054 +([0-9]{2}[A-Z])\b")

# row := [position] markers (tag name | "---- Segment group N ----") status max brackets
# Columns are not used: they differ between releases, and pasting loses them.
# Two exceptions are allowed for: 94A has the marker S, and 01C HANMOV the status c.
_LEAD = r" *+(?:(?P<position>[0-9]{4,5})(?![0-9]))?(?P<markers>(?: *+(?:[-+*#|](?!-)|[XS](?![A-Z])))*+) *+"
_TAIL = r"(?P<status>[MCc]) ++(?P<max>[0-9]{1,9})(?: *+-*+(?P<brackets>[+|]++))?[ |]*+$"
_GROUP = re.compile(
    rf"{_LEAD}-{{2,}}+ *+Segment [Gg]roup ++(?P<number>[0-9]{{1,4}}) *+-++ *+{_TAIL}"
)
_SEGMENT = re.compile(rf"{_LEAD}(?P<tag>[A-Z]{{3}}) .{{1,200}}?(?<= ){_TAIL}")
_TRAILER = re.compile(rf"{_LEAD}U[NI]T [A-Za-z ]{{1,80}}? M +1\b")
_WRAPPED = re.compile(rf"{_LEAD}[A-Z]{{3}} [^|]{{1,100}}[ |]*+$")
_FILLER = re.compile(
    rf"[ |]*+(?:(?:HEADER|DETAIL|SUMMARY) SECTION[ |]*+)?$| *+(?:Pos +)?{HEADING.pattern}[ |]*+$",
    re.IGNORECASE,
)
# Where a browser has run the rows together, each position or section starts a new one.
_ROW_START = re.compile(
    r"(?<= )(?=[0-9]{4,5} [-+*#|XS ]{0,8}?(?:[A-Z]{3} [A-Z]|-{2,} ?Segment)|(?:HEADER|DETAIL|SUMMARY) SECTION)"
)
_UNNUMBERED_ROW_START = re.compile(
    r"(?:(?<=[0-9+|] )|(?<=REPT )|(?<=SECTION ))"
    r"(?<! \+ )(?=(?:[-+*X] )?(?:[A-Z]{3} [A-Z]|--- Segment)|[A-Z]+ SECTION)"
)

# Corrections to the official text: triggers printed as conditional. D01B has AVLREQ right.
_MANDATORY_TRIGGERS = {("AVLREQ", "SSR")}

_CLARIFICATION = re.compile(
    r"(?P<lead>(?P<position>[0-9]{4,5})?[-+*#|X ]{0,40}?)"
    r"(?:(?P<tag>[A-Z]{3}), +[A-Z]|Segment [Gg]roup +(?P<number>[0-9]{1,4}) *: *(?P<members>.*))"
)
_SECTION = re.compile(r"[0-9]\.[0-9. ]* [A-Z]")


@dataclass
class _Clarification:
    """Holds what section 4.1 says of one row. Only a group has `members`."""

    label: str
    position: str | None
    indent: int
    members: str
    text: list[str] = field(default_factory=list)


def read_message(document: Document, release: str | None) -> tuple[str | None, Message]:
    """Returns the release that a document states, or else `release`, and then its message."""
    lines = document.lines
    start = document.line_of(HEADING)
    message_type, release = _type_and_release(document, release)
    clarifications = _clarifications(lines[:start])
    structure = _table(document, start, message_type, clarifications)
    return release, Message(
        message_type,
        identifier(message_type, release) if release else "",
        _title(document.text, message_type),
        structure,
        description=_functional_definition(lines[:start]),
        origin=document.origin(start),
    )


def _type_and_release(
    document: Document, release: str | None
) -> tuple[str, str | None]:
    """Returns the message type and the release, from the title page or else the note on UNH."""
    note = _IN_NOTE.search(document.text)
    found = _TYPE.search(document.text) or note
    if found is None:
        cause = "the table has no 'Message Type' above it; save the whole page"
        raise UntitledError(document.file, cause)
    if stated := _RELEASE.search(document.text):
        return found[1], stated[1] + stated[2]
    return found[1], note[2] + note[3] if note else release


def _title(text: str, message_type: str) -> str:
    """Returns the message's name, which every release prints between CONTENTS and its first entry."""
    match = _TITLE.search(text)
    title = prose([match[1]]) if match else message_type
    return title.capitalize() if match and title.isupper() else title


def _functional_definition(lines: list[str]) -> str:
    """Returns the text of section 1.1, which says what the message is for."""
    starts = [
        n
        for n, line in enumerate(lines)
        if "1.1" in line and re.match(r"(?i) *1\.1\.? +Functional definition", line)
    ]
    body = lines[starts[-1] + 1 :] if starts else []
    end = next((n for n, line in enumerate(body) if _SECTION.match(line.lstrip())), 0)
    return prose(body[:end])


def _clarifications(lines: list[str]) -> list[_Clarification]:
    """Returns the clarifications in the lines above the table, less those of deleted rows."""
    found: list[_Clarification] = []
    current = None
    after_blank = True
    for line in lines:
        match = (after_blank or line[:1].isdigit()) and _CLARIFICATION.match(line)
        after_blank = not line
        if match and (found or match["tag"] in ("UNH", "UIH")):
            name = match["tag"] or f"SG{match['number']}"
            current = _Clarification(
                name, match["position"], len(match["lead"]), match["members"] or ""
            )
            if "-" not in match["lead"]:
                found.append(current)
        elif _SECTION.match(line):
            current = None
        elif current and current.members.endswith("-") and not current.text:
            current.members += line.strip()
        elif current:
            current.text.append(line)
    return found


def _table_lines(document: Document, start: int) -> Iterator[tuple[Origin, str]]:
    """Yields the lines of the table, splitting those in which rows were run together."""
    row_start = _ROW_START
    for index, line in enumerate(document.lines[start:], start):
        if index == start and (heading := HEADING.search(line)):
            row_start = _UNNUMBERED_ROW_START if "REPT" in heading[0] else _ROW_START
            line = line[heading.end() :]
        if len(line) > 120 or index == start:
            line = " ".join(line.split())
            rows = row_start.split(" " + line)
            yield from ((document.origin(index), row.rstrip()) for row in rows)
        else:
            yield document.origin(index), line


def _table_rows(
    document: Document, start: int
) -> Iterator[tuple[Origin, re.Match[str]]]:
    """Yields the rows up to the trailer, with wrapped names joined."""
    rows = _table_lines(document, start)
    origin = document.origin(start)
    for origin, line in rows:
        if _FILLER.match(line):
            continue
        if trailer := _TRAILER.match(line):
            line = trailer[0]  # a page's footer may have been run together with it
        match = _GROUP.match(line) or _SEGMENT.match(line)
        if match is None and _WRAPPED.match(line):
            rest = next((text for _, text in rows if text), "")
            if re.match(r" *[a-z(]", rest):
                match = _SEGMENT.match(f"{line.rstrip(' |')} {rest.strip()}")
        if match is None:
            expected = "a row with a tag, a name, M or C, and a maximum"
            raise not_understood(origin, line, expected)
        yield origin, match
        if trailer:
            return
    raise spec_error(origin, "the table ends before UNT; the document is cut off")


def _table(
    document: Document,
    start: int,
    message_type: str,
    clarifications: list[_Clarification],
) -> tuple[Entry, ...]:
    """Reads the segment table, whose nesting is drawn in brackets at the right of each row.

    There is one `|` or `+` for each open group, and a `+` after a segment closes that
    group. Deleted groups are still drawn, so they count for the brackets but not for the
    table.
    """
    builder = TableBuilder()
    descriptions = _Descriptions(clarifications)
    printed: dict[int, list[str]] = {}
    deleted: list[bool] = []  # for each group that is drawn as open
    for origin, row in _table_rows(document, start):
        if row["position"] and not _is_new(row, printed, origin):
            continue
        is_deleted = "-" in row["markers"]
        brackets = row["brackets"] or ""
        name = f"SG{row['number']}" if row.re is _GROUP else row["tag"]
        if row.re is _GROUP:
            deleted.append(is_deleted)
        if not is_deleted:
            entry = table_entry(row, origin, descriptions.take(name))
            if (message_type, name) in _MANDATORY_TRIGGERS and not builder.siblings:
                entry = replace(entry, required=True)
            builder.add(entry)
        if len(brackets) != len(deleted):
            raise ambiguous(
                origin,
                f"{name} is drawn inside {len(brackets)} groups, but {len(deleted)} are open there",
            )
        for _ in range(0 if row.re is _GROUP else brackets.count("+")):
            if not deleted.pop():
                builder.close(origin)
    structure = builder.finish(document.origin(start))
    _compare_nesting(structure, None, _parents(clarifications))
    return structure


def _is_new(row: re.Match[str], printed: dict[int, list[str]], origin: Origin) -> bool:
    """Records a row's words in `printed`, and says whether it is not there already.

    Some documents print a row twice. A gap in the positions means that a row was lost.
    """
    position = int(row["position"])
    if printed.get(position) == row[0].split():
        return False
    expected = 10 * (len(printed) + 1)
    if position != expected:
        cause = f"position {position:04} stands where {expected:04} should; a row is missing or misplaced"
        raise ambiguous(origin, cause)
    printed[position] = row[0].split()
    return True


class _Descriptions:
    """Hands out the clarifications in order, stepping over the few that are missing or extra."""

    def __init__(self, clarifications: list[_Clarification]) -> None:
        self._all = clarifications
        self._next = 0

    def take(self, name: str) -> str:
        """Returns the description of the next row, which has this label, or "" if it has none.

        A group's number is unique, so it is looked for to the end. A tag is not, so it is
        looked for only among the next two, and not beyond a group.
        """
        is_group = name.startswith("SG") and name[2:].isdigit()
        reach = len(self._all) if is_group else self._next + 2
        for index, item in enumerate(self._all[self._next : reach], self._next):
            if item.label == name:
                self._next = index + 1
                text = prose(item.text)
                return text.partition(" Note: ")[0] if name in ("UNH", "UIH") else text
            if item.members and reach != len(self._all):
                break
        return ""


def _parents(clarifications: list[_Clarification]) -> dict[tuple[str | None, str], str]:
    """Returns the groups that the clarifications put rows in, just after an inner group ends.

    The key is the label of the group that ended and that of the row. A row is there only if
    its indentation and the member lists agree, since either alone is often wrong.
    """
    parents: dict[tuple[str | None, str], str] = {}
    stack: list[_Clarification] = []
    for item in clarifications:
        closed = []
        while stack and stack[-1].indent >= item.indent:
            closed.append(stack.pop())
        if item.position and stack and item.label in member_labels(stack[-1].members):
            for group in closed:
                if item.label not in member_labels(group.members) or item.members:
                    parents[group.label, item.label] = stack[-1].label
        if item.members:
            stack.append(item)
    return parents


def _compare_nesting(
    structure: tuple[Entry, ...],
    parent: str | None,
    parents: dict[tuple[str | None, str], str],
) -> None:
    """Refuses a table that has a row in a group which the clarifications have already ended."""
    for entry in structure:
        if other := parents.get((parent, label(entry))):
            raise ambiguous(
                entry.origin,
                f"the table puts {label(entry)} in {parent}; the clarifications put it in {other}",
            )
        if isinstance(entry, Group):
            _compare_nesting(entry.children, label(entry), parents)
