"""Divides a document's lines among its segment tables: the heading, each row, and the notes."""

import math
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass, field

from . import wording
from .alignment import Aligned, Place
from .headings import (
    group_of,
    is_contents_line,
    labelled_usage,
    leading_tag,
    stands_above,
    usage_in,
)
from .pages import TextLine, Word, phrases, text_of
from .rows import RowLine
from .tokens import tag_in
from .tolerances import ID_CELL, INDENT, INTO_REMARKS, SAME_ROW


@dataclass(eq=False)
class RowRegion:
    """Holds a row with its place in the segment, and the words of its remarks, line by line."""

    row: RowLine
    place: Place | None
    remark: list[list[Word]] = field(default_factory=list)


@dataclass(eq=False)
class TableRegion:
    """Holds the lines of one segment table."""

    tag: str
    rows: list[RowRegion]
    title: TextLine | None = None
    """The line of its heading that has its tag."""
    above_title: list[TextLine] = field(default_factory=list)
    """The start of its title's text, where that stands at the bottom of its cell."""
    heading: list[TextLine] = field(default_factory=list)
    notes: list[TextLine] = field(default_factory=list)
    column_heads: Container[str] = ()
    """The texts that stand above the first row of every table."""

    def below_title(self) -> list[TextLine]:
        """Returns the lines between its title and its first row, which may be that row's."""
        if self.title in self.heading:
            return self.heading[self.heading.index(self.title) + 1 :]
        return []


def find_regions(
    lines: Sequence[TextLine], rows: Sequence[RowLine], aligned: Sequence[Aligned]
) -> tuple[list[TextLine], list[TableRegion]]:
    """Returns the lines before the first table, and the tables."""
    tables: list[TableRegion] = []
    for row, (tag, starts_table, place) in zip(rows, aligned, strict=True):
        if starts_table:
            tables.append(TableRegion(tag, []))
        if tables and (place or row.marks or row.formats):
            tables[-1].rows.append(RowRegion(row, place))
    tables = [table for table in tables if table.rows]
    column_heads = _column_heads(lines, tables)
    is_beside = _has_remarks_beside(tables)
    starts = []
    for before, table in zip([None, *tables], tables):
        after = before.rows[-1].row.index + 1 if before else 0
        table.column_heads = column_heads
        starts.append(_find_heading(table, lines, after, column_heads))
    for table, end in zip(tables, [*starts[1:], len(lines)]):
        body = lines[table.rows[0].row.index - len(table.below_title()) : end]
        _divide(
            table, [line for line in body if line.text not in column_heads], is_beside
        )
    return list(lines[: starts[0]] if starts else lines), tables


def _column_heads(lines: Sequence[TextLine], tables: Sequence[TableRegion]) -> set[str]:
    """Returns the texts that recur above first rows, and so also on a table's later pages."""
    firsts = [table.rows[0].row.index for table in tables]
    tags = {table.tag for table in tables}
    counts = Counter(
        text
        for index in firsts
        for text in {
            x.text
            for x in lines[max(0, index - 8) : index]
            if leading_tag(x) not in tags and not group_of(x)
        }
    )
    return {
        text
        for text, count in counts.items()
        if count >= max(3, len(tables) / 4)
        and not re.search(": *[^ ]", text)
        and not wording.NOTES.match(text)
    }


def _right_edge(row: RowLine) -> float:
    """Returns where a row's last status or format ends; 0 if none stands right of its id."""
    ends = [(m.word, m.right) for m in row.marks] + [
        (w, w.right) for _, w in row.formats
    ]
    return max(
        (x for w, x in ends if w.left > row.id_word.right and w.y < row.line.y + 7),
        default=0,
    )


def _has_remarks_beside(tables: Sequence[TableRegion]) -> bool:
    """Says whether remarks have a column right of the statuses, or else stand under the name."""
    rows = [region.row for table in tables for region in table.rows]
    beside = [
        row
        for row in rows
        if 0 < _right_edge(row) < row.line.words[-1].left
        and not row.line.words[-1].text.isdigit()
    ]
    return len(beside) > len(rows) / 10


def _find_heading(
    table: TableRegion, lines: Sequence[TextLine], after: int, column_heads: set[str]
) -> int:
    """Finds a table's heading among the lines since the last table, and returns its start."""
    first = table.rows[0].row
    own = [
        n
        for n in range(max(after, first.index - 70), first.index + 1)
        if lines[n].page.number >= first.line.page.number - 1
        and not is_contents_line(lines[n])
    ]
    title = _title_among(own, lines, table)
    table.title = None if title is None else lines[title]
    title = first.index if title is None else title
    start = title
    # The lines of its groups stand above it, with little between them.
    gap = 0
    for n in reversed([n for n in own if n < title]):
        if group_of(lines[n]) and not _ends_a_table(lines[n + 1 : start]):
            start = n
            gap = 0
        elif (gap := gap + 1) > 6 or (
            lines[n].page is not lines[start].page and after == 0
        ):
            break
    if table.title and start == title:
        table.above_title = _in_same_cell(
            lines[max(after, title - 8) : title], table.title
        )
        start -= len(table.above_title)
    while (
        start > after
        and lines[start - 1].page is lines[start].page
        and _is_furniture(lines[start - 1], lines[start], column_heads)
    ):
        start -= 1
    table.heading = list(lines[start : first.index])
    return start


def _title_among(
    own: list[int], lines: Sequence[TextLine], table: TableRegion
) -> int | None:
    """Returns the index of the line that is most like a table's title, if any has its tag."""
    titles = [n for n in own if leading_tag(lines[n]) == table.tag]
    titles = titles or [n for n in own[-6:] if table.tag in map(tag_in, lines[n].words)]

    def rank(n: int) -> tuple[bool, bool, bool, int]:
        is_labelled = lines[n].text.lower().startswith("segment")
        near = lines[n - 1 : n + 2 : 2] if n else ()
        beside = [x for x in (lines[n], *near) if abs(x.y - lines[n].y) < SAME_ROW]
        status = usage_in(lines[n], near).status or labelled_usage(beside).status
        is_near = lines[n].page is table.rows[0].row.line.page
        return bool(status) or is_labelled, is_near, len(lines[n].words) > 1, n

    return max(titles, key=rank, default=None)


def _in_same_cell(before: Sequence[TextLine], title: TextLine) -> list[TextLine]:
    """Returns the lines above a title that are in its ruled row, to the right of its tag."""
    x = title.words[-1].left
    same = [line for line in before if _cell_of(line, x) == _cell_of(title, x)]
    is_beside = all(
        line.words[0].left > title.words[0].right + ID_CELL for line in same
    )
    return same if is_beside and len(same) < 6 and _cell_of(title, x)[1] else []


def _ends_a_table(between: Sequence[TextLine]) -> bool:
    """Says whether lines under a group's line show that it belongs to what came before."""
    return any(
        wording.NOTES.match(line.text) and len(line.words) < 3 for line in between[-3:]
    ) and not any(":" in x.text[:10] and group_of(x) for x in between)


def _is_furniture(line: TextLine, below: TextLine, column_heads: set[str]) -> bool:
    """Says whether a line above a heading belongs to it: it recurs, or shares a cell with it."""
    return line.text in column_heads or stands_above(line, below)


def _cell_of(line: TextLine, x: float) -> tuple[int, int]:
    """Returns the page of a line, and how many ruling lines at some x are above it."""
    heights = sorted({r.y for r in line.page.rules if r.left <= x <= r.right})
    return line.page.number, bisect_left(heights, line.y - 1)


def _divide(table: TableRegion, lines: list[TextLine], is_beside: bool) -> None:
    """Gives each line of a table to its row, and what follows the last row to the notes."""
    regions = {region.row.line: region for region in table.rows}
    edges: dict[int, float] = {}
    for line, region in regions.items():
        edges[line.page.number] = max(
            edges.get(line.page.number, 0), _right_edge(region.row)
        )
    edge = max(edges.values()) if is_beside else 0
    cells: dict[tuple[int, int], list[TextLine]] = {}
    for line in filter(None, [*regions, table.title]):
        cells.setdefault(_cell_of(line, edge + INTO_REMARKS), []).append(line)
    current = None
    is_over = False
    for line in lines:
        if line in regions:
            current = regions[line]
            is_over = False
        elif current:
            is_over |= _starts_notes(line, current, table, is_beside)
        # Text may be centred in its cell or stand at the bottom, and so above the id.
        is_ruled = is_beside and line.page.rules
        sharing = cells.get(_cell_of(line, edge + INTO_REMARKS), []) if is_ruled else []
        is_above = len(sharing) == 1 and sharing[0].y > line.y
        owner = regions.get(sharing[0]) if is_above else None
        if is_over:
            table.notes.append(line)
        elif owner := owner or current:
            page_edge = edges.get(line.page.number) or edge
            if words := _remark_words(line, owner.row, page_edge if is_beside else 0):
                owner.remark.append(words)


def _starts_notes(
    line: TextLine, current: RowRegion, table: TableRegion, is_beside: bool
) -> bool:
    """Says whether a line under a row is no longer that row's."""
    id_left = min(region.row.id_word.left for region in table.rows)
    if (
        line.words[0].left >= id_left + INDENT
        or abs(line.y - current.row.line.y) <= SAME_ROW
    ):
        return False
    is_labelled = wording.NOTES.match(line.text) is not None
    if current is table.rows[-1]:
        return is_beside or is_labelled
    return is_labelled and line.page is current.row.line.page


def _remark_words(line: TextLine, row: RowLine, edge: float) -> list[Word]:
    """Returns the words of a line that are remarks on a row, and not its name or status.

    `edge` is where the column of remarks starts, or 0 if they stand under the name.
    """
    if edge:
        words = [word for word in line.words if word.left > edge]
        # A column of sample values has them after their separators.
        while words and words[0].text[0] in "+:" and len(phrases(words)[0]) < 4:
            words = words[len(phrases(words)[0]) :]
        return words
    marks = [mark.word for mark in row.marks] + [word for _, word in row.formats]
    if line is row.line:
        return _after_name(row, marks)
    near = [
        w for w in marks if w in line.words and w.left <= row.id_word.right + ID_CELL
    ]
    start = max((word.right for word in near), default=0)
    words = [word for word in line.words if word.left >= start]
    return words if re.search(r"\w", text_of(words)) else []


def _after_name(row: RowLine, marks: list[Word]) -> list[Word]:
    """Returns the remarks on a row's own line, which follow a colon after the element's name."""
    lefts = [word.left for word in marks if word.left > row.id_word.right + 20]
    end = min(lefts, default=math.inf)
    words = [word for word in row.line.words if row.id_word.right < word.left < end]
    colons = [n for n, word in enumerate(words) if word.text[-1] in ":."]
    if colons:
        return words[colons[0] + 1 :]
    return [] if lefts else words
