"""Finds the lines that are rows of segment tables, with their statuses and formats.

A row is known by the id of a data element near its start. Nothing is assumed about where
its statuses stand: the columns are learnt from the document.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from . import wording
from .model import Status
from .pages import TextLine, Word, phrases, text_of
from .tokens import format_at, ids_in, is_filler, status_at, tag_in
from .tolerances import COLUMN_SPREAD, SAME_ROW

Column = tuple[bool, int]
"""A column of statuses: whether it is right of the ids, and its order on that side."""


class Mark(NamedTuple):
    """Holds a status that stands in a row."""

    status: Status
    word: Word
    right: float
    is_sure: bool
    """Whether it must be a status: it stands before the id, or before a format."""
    follows_one: bool
    """Whether it comes straight after another status or a format."""

    @property
    def column(self) -> int:
        return round((self.word.left + self.word.right) / 2)


@dataclass(eq=False)
class RowLine:
    """Holds a line that starts a row. `index` is its place among the document's lines."""

    index: int
    line: TextLine
    ids: list[str]
    """An element's id, a composite's, or both."""
    id_word: Word
    marks: list[Mark] = field(default_factory=list)
    formats: list[tuple[str, Word]] = field(default_factory=list)
    """Each format, with its last word."""
    statuses: dict[Column, Status] = field(default_factory=dict)

    def marks_on(self, is_right: bool) -> list[Mark]:
        """Returns the marks that stand right of the id, or those left of it."""
        return [m for m in self.marks if (m.word.left > self.id_word.right) == is_right]


def find_rows(lines: Sequence[TextLine], known: Container[str]) -> list[RowLine]:
    """Returns the rows among a document's lines. `known` has the message's tags and ids."""
    leading = list(_candidates(lines, known, is_name_first=False))
    name_first = list(_candidates(lines, known, is_name_first=True))
    rows = name_first if len(name_first) > 2 * len(leading) else leading
    starts = {row.line for row in rows}
    for row in rows:
        _read_marks(row, _words_of(row, lines, starts))
    _drop_reference_letters(rows)
    _drop_false_marks(rows)
    marked = [row for row in rows if row.marks or row.formats]
    # A row may lack its status, but then its id must stand where the others do.
    models = marked if len(marked) > len(rows) / 2 else rows
    columns = Counter(round(row.id_word.left) for row in models)

    def is_row(row: RowLine) -> bool:
        is_known = row.ids[-1] in known
        is_in_column = columns[round(row.id_word.left)] >= 5
        if row.formats or row.marks:
            return bool(
                is_known or row.formats or is_in_column or row.ids[0][0].isalpha()
            )
        is_in_prose = row.id_word.text.startswith(wording.ID_IN_PROSE)
        return is_known and is_in_column and not is_in_prose

    rows = list(filter(is_row, rows))
    for is_right in (False, True):
        _assign_columns(rows, is_right)
    return rows


def _candidates(
    lines: Sequence[TextLine], known: Container[str], is_name_first: bool
) -> Iterator[RowLine]:
    for index, line in enumerate(lines):
        words = line.words
        if is_name_first:
            groups = phrases(words)
            start = next(
                (g[0] for g in groups[1:3] if len(g) == 1 and ids_in(g[0])), None
            )
            words = words[words.index(start) :] if start else []
        ids = _leading_ids(words, known)
        # Of several numbers the others are positions, or a code that the text starts with.
        composites = [pair for pair in ids if pair[0][0].isalpha()][:1]
        numbers = [pair for pair in ids if pair[0][0].isdigit()]
        after = [
            p for p in numbers if not composites or p[1].left >= composites[0][1].left
        ]
        elements = [pair for pair in after if pair[0] in known][:1] or after[-1:]
        if chosen := composites + elements:
            yield RowLine(index, line, [id for id, _ in chosen], chosen[-1][1])


def _leading_ids(
    words: Sequence[Word], known: Container[str]
) -> list[tuple[str, Word]]:
    """Returns what looks like ids at the start of a line, past any statuses and numbers."""
    ids: list[tuple[str, Word]] = []
    is_heading = False
    for n, word in enumerate(words):
        is_tag = (
            tag_in(word) == word.text and word.text in known
        ) or wording.GROUP.match(text_of(words[n : n + 3]))
        if own := ids_in(word):
            # After a tag, a number such as 9999 is its maximum.
            ids += [(id, word) for id in own if id in known or not is_heading]
        elif ids and is_tag:
            return []  # what looked like an id is the position of a segment or group
        elif (ids and not word.text.isdigit()) or not (is_filler(word) or tag_in(word)):
            break
        is_heading |= bool(is_tag or tag_in(word))
    return ids


def _words_of(
    row: RowLine, lines: Sequence[TextLine], starts: set[TextLine]
) -> list[Word]:
    """Returns the words among which a row's statuses and formats are to be found."""
    words = list(row.line.words)
    for other in lines[max(0, row.index - 2) : row.index + 3]:
        if other in starts or other.page is not row.line.page:
            continue
        if abs(other.y - row.line.y) <= SAME_ROW:
            words += other.words
    words.sort(key=lambda word: word.left)
    for below in takewhile(
        lambda line: line not in starts, lines[row.index + 1 : row.index + 5]
    ):
        first = phrases(below.words)[0]
        # Fixed-width text may give them under the id, as in "(M an..3)".
        if first[0].text.startswith("(") and first[0].left <= row.id_word.right:
            return [*first[:3], *words]
    return words


def _read_marks(row: RowLine, words: list[Word]) -> None:
    """Notes each word of a row that may be a status, and each format."""
    starts = {group[0] for group in phrases(words)}
    id_index = words.index(row.id_word)
    index = 0
    last_end = -1
    while index < len(words):
        status, end = status_at(words, index)
        format, format_end = format_at(words, index)
        is_placed = words[index] in starts or index in (last_end, id_index + 1)
        if format and is_placed:
            row.formats.append((format, words[format_end - 1]))
            index = last_end = format_end
            continue
        if status:
            has_format = end < len(words) and bool(format_at(words, end)[0])
            is_sure = index < id_index or has_format
            if is_sure or is_placed or end == len(words) or words[end] in starts:
                right = words[end - 1].right
                follows_one = index == last_end
                row.marks.append(
                    Mark(status, words[index], right, is_sure, follows_one)
                )
                last_end = end
        index = end if status else index + 1


def _drop_reference_letters(rows: list[RowLine]) -> None:
    """Drops the letters before the ids if they only count the rows, as A, B, C and so on."""
    letters = Counter(row.line.words[0].text for row in rows)
    if letters["B"] >= 3 and letters["A"] >= letters["B"] >= letters["C"]:
        for row in rows:
            row.marks = [m for m in row.marks if m.word is not row.line.words[0]]


def _sure_columns(rows: list[RowLine]) -> dict[int, set[int]]:
    """Returns the columns of each page that must hold statuses, since they may move.

    If most rows have a status straight after another or after the format, that is one.
    """
    sure: dict[int, set[int]] = defaultdict(set)
    following = sum(any(mark.follows_one for mark in row.marks) for row in rows)
    for row in rows:
        second = [m for m in row.marks if m.follows_one and following > len(rows) * 0.6]
        first = [mark for mark in row.marks if mark.is_sure]
        sure[row.line.page.number] |= {mark.column for mark in first + second[:1]}
    return sure


def _drop_false_marks(rows: list[RowLine]) -> None:
    """Drops the letters that are codes or words: those outside every column of statuses."""
    counts = Counter(mark.column for row in rows for mark in row.marks)
    lefts = Counter(round(mark.word.left) for row in rows for mark in row.marks)
    sure = _sure_columns(rows)

    def is_in_a_column(mark: Mark, page: int) -> bool:
        around = range(mark.column - COLUMN_SPREAD, mark.column + COLUMN_SPREAD + 1)
        count = max(sum(counts[x] for x in around), lefts[round(mark.word.left)])
        return count >= max(4, len(rows) / 12) or not sure[page].isdisjoint(around)

    for row in rows:
        page = row.line.page.number
        row.marks = [m for m in row.marks if m.is_sure or is_in_a_column(m, page)]
        # "Not used" after an N is a remark.
        if [mark.status for mark in row.marks[-2:]] == ["unused", "unused"]:
            row.marks.pop()
    most_marks = _usual_most(len(row.marks) for row in rows)
    most_formats = _usual_most(len(row.formats) for row in rows)
    for row in rows:
        del row.marks[most_marks:], row.formats[most_formats:]


def _assign_columns(rows: list[RowLine], is_right: bool) -> None:
    """Notes the column of each status on one side of the ids.

    A row that leaves a column blank takes its columns from the nearest row that does not.
    """
    count = _usual_most(len(row.marks_on(is_right)) for row in rows)
    whole: dict[int, list[RowLine]] = defaultdict(list)
    for row in (row for row in rows if len(row.marks_on(is_right)) == count):
        whole[row.line.page.number].append(row)
    for row in rows:
        nearby = whole[row.line.page.number]
        model = min(nearby, key=lambda one: abs(one.index - row.index), default=row)
        columns = [mark.column for mark in model.marks_on(is_right)]
        marks = row.marks_on(is_right)
        for order, mark in enumerate(marks):
            if len(marks) < len(columns):
                distances = [abs(column - mark.column) for column in columns]
                order = distances.index(min(distances))
            row.statuses.setdefault((is_right, order), mark.status)


def _usual_most(counts: Iterable[int]) -> int:
    """Returns the highest count that more than a few rows reach."""
    ordered = sorted(counts)
    return max(ordered[len(ordered) * 9 // 10], 1) if ordered else 0
