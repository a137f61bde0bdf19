"""A message as the UN publishes it: a title page, clarifications, then the segment table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..model.errors import UntitledError, not_understood, spec_error
from ..model.nodes import Entry, Group, Message, Origin, SegmentUse, label
from .nesting import Tree, ambiguous, members_of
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
# Against the rule, 94A has the marker S, and 01C HANMOV the status c.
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
    """What section 4.1 says of one row."""

    label: str
    position: str | None
    indent: int
    members: str
    text: list[str] = field(default_factory=list)


def read_message(document: Document, release: str | None) -> tuple[str | None, Message]:
    lines = document.lines
    start = document.line_of(HEADING)
    kind, release = _identity(document, release)
    clarifications = _clarifications(lines[:start])
    structure = _table(document, start, kind, clarifications)
    return release, Message(
        kind,
        f"{kind}:{release[0]}:{release[1:]}:UN" if release else "",
        _title(document.text, kind),
        structure,
        description=_function(lines[:start]),
        origin=document.origin(start),
    )


def _identity(document: Document, release: str | None) -> tuple[str, str | None]:
    kind, stated, note = (
        _TYPE.search(document.text),
        _RELEASE.search(document.text),
        _IN_NOTE.search(document.text),
    )
    found = kind or note
    if found is None:
        raise UntitledError(
            document.file,
            "the table has no 'Message Type' above it; save the whole page",
        )
    if stated:
        return found[1], stated[1] + stated[2]
    return found[1], note[2] + note[3] if note else release


def _title(text: str, kind: str) -> str:
    """What stands between CONTENTS and its first entry, as every release has it."""
    match = _TITLE.search(text)
    title = prose([match[1]]) if match else kind
    return title.capitalize() if match and title.isupper() else title


def _function(lines: list[str]) -> str:
    starts = [
        n
        for n, line in enumerate(lines)
        if "1.1" in line and re.match(r"(?i) *1\.1\.? +Functional definition", line)
    ]
    body = lines[starts[-1] + 1 :] if starts else []
    return prose(
        body[
            : next(
                (n for n, line in enumerate(body) if _SECTION.match(line.lstrip())), 0
            )
        ]
    )


def _clarifications(lines: list[str]) -> list[_Clarification]:
    found: list[_Clarification] = []
    current, after_blank = None, True
    for line in lines:
        match = (
            _CLARIFICATION.match(line) if after_blank or line[:1].isdigit() else None
        )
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


def _rows(document: Document, start: int) -> Iterator[tuple[Origin, str]]:
    is_numbered = True
    for index, line in enumerate(document.lines[start:], start):
        if index == start and (heading := HEADING.search(line)):
            is_numbered = "REPT" not in heading[0]
            line = line[heading.end() :]
        if len(line) > 120 or index == start:
            line = " ".join(line.split())
            pieces = (_ROW_START if is_numbered else _UNNUMBERED_ROW_START).split(
                " " + line
            )
            yield from ((document.origin(index), piece.rstrip()) for piece in pieces)
        else:
            yield document.origin(index), line


def _matches(document: Document, start: int) -> Iterator[tuple[Origin, re.Match[str]]]:
    """The rows up to the trailer, with wrapped names joined."""
    rows, origin = _rows(document, start), document.origin(start)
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
            raise not_understood(
                origin, line, "a row with a tag, a name, M or C, and a maximum"
            )
        yield origin, match
        if trailer:
            return
    raise spec_error(origin, "the table ends before UNT; the document is cut off")


def _table(
    document: Document, start: int, kind: str, clarifications: list[_Clarification]
) -> tuple[Entry, ...]:
    tree, descriptions = Tree(), _Descriptions(clarifications)
    printed: dict[int, list[str]] = {}
    deleted: list[bool] = []  # for each group that is drawn as open
    for origin, row in _matches(document, start):
        if row["position"] and not _is_new(
            int(row["position"]), row[0].split(), printed, origin
        ):
            continue
        is_deleted, brackets = "-" in row["markers"], row["brackets"] or ""
        required, maximum = row["status"] == "M", int(row["max"])
        name = f"SG{row['number']}" if row.re is _GROUP else row["tag"]
        text = "" if is_deleted else descriptions.take(name)
        if row.re is _GROUP:
            deleted.append(is_deleted)
            if not is_deleted:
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
        elif not is_deleted:
            required |= not tree.siblings and (kind, name) in _MANDATORY_TRIGGERS
            tree.add(
                SegmentUse(name, required, maximum, origin=origin, description=text)
            )
        if len(brackets) != len(deleted):
            raise ambiguous(
                origin,
                f"{name} is drawn inside {len(brackets)} groups, but {len(deleted)} are open there",
            )
        for _ in range(0 if row.re is _GROUP else brackets.count("+")):
            if not deleted.pop():
                tree.close(origin)
    structure = tree.finish(document.origin(start))
    _compare_nesting(structure, None, _parents(clarifications))
    return structure


def _is_new(
    position: int, row: list[str], printed: dict[int, list[str]], origin: Origin
) -> bool:
    """False for a row that is printed twice. A gap in the positions is a lost row."""
    if printed.get(position) == row:
        return False
    expected = 10 * (len(printed) + 1)
    if position != expected:
        raise ambiguous(
            origin,
            f"position {position:04} stands where {expected:04} should; a row is missing or misplaced",
        )
    printed[position] = row
    return True


class _Descriptions:
    """Hands out the clarifications in order, stepping over the few that are missing or extra."""

    def __init__(self, clarifications: list[_Clarification]) -> None:
        self._all, self._next = clarifications, 0

    def take(self, name: str) -> str:
        reach = (
            len(self._all)
            if name.startswith("SG") and name[2:].isdigit()
            else self._next + 2
        )
        for index, item in enumerate(self._all[self._next : reach], self._next):
            if item.label == name:
                self._next = index + 1
                return (
                    prose(item.text).partition(" Note: ")[0]
                    if name in ("UNH", "UIH")
                    else prose(item.text)
                )
            if item.members and reach != len(self._all):
                break
        return ""


def _parents(clarifications: list[_Clarification]) -> dict[tuple[str | None, str], str]:
    """By the group that section 4.1 last opened and a row's label: the row's parent there.

    Only where indentation and member list agree. Either alone is often wrong.
    """
    parents: dict[tuple[str | None, str], str] = {}
    stack: list[_Clarification] = []
    for item in clarifications:
        closed = []
        while stack and stack[-1].indent >= item.indent:
            closed.append(stack.pop())
        if item.position and stack and item.label in members_of(stack[-1].members):
            for group in closed:
                if item.label not in members_of(group.members) or item.members:
                    parents[group.label, item.label] = stack[-1].label
        if item.members:
            stack.append(item)
    return parents


def _compare_nesting(
    structure: tuple[Entry, ...],
    parent: str | None,
    parents: dict[tuple[str | None, str], str],
) -> None:
    for entry in structure:
        if other := parents.get((parent, label(entry))):
            raise ambiguous(
                entry.origin,
                f"the table puts {label(entry)} in {parent}; the clarifications put it in {other}",
            )
        if isinstance(entry, Group):
            _compare_nesting(entry.children, label(entry), parents)
