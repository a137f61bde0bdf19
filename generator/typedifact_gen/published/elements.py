"""Reads what each row of a segment table says: its status, its format and its codes."""

import re
from collections import Counter
from collections.abc import Sequence

from typedifact.tooling import Dialect, check_value

from ..guides.checked import MessageTable, value_of
from ..model.nodes import Element
from .codes import CodeFinder, CodeTests
from .examples import values_of
from .model import ElementRow, SegmentTable, Status
from .regions import RowRegion, TableRegion
from .rows import Column

_CODED_IN_ENVELOPE = frozenset({"0001", "0002", "0007", "0029", "0031", "0035"})
_FEWEST_STARS = 5
_STATED_FORMAT = re.compile(r"\bFormat:? ((?:an|a|n)(?:\.\.)?[1-9][0-9]{0,3})\b")


class RowReader:
    """Reads the status, the format and the codes of every row, by what holds for them all."""

    def __init__(
        self,
        regions: Sequence[TableRegion],
        tables: Sequence[SegmentTable],
        message: MessageTable,
    ) -> None:
        self._message = message
        self._rows = [
            (t, row) for t, region in zip(tables, regions) for row in region.rows
        ]
        rows = [row for _, row in self._rows]
        self._column, self._blank = _partners_column(rows)
        formats = [format for row in rows for format, _ in row.row.formats]
        # Without any dots, "an35" is a maximum and no fixed length.
        self._has_dots = sum(".." in format for format in formats) > len(formats) / 10
        self._starred = {row for row in rows if _take_star(row)}

    def read(self) -> None:
        """Adds the rows to their tables."""
        tests = [self._tests(table, region) for table, region in self._rows]
        finder = CodeFinder(
            (region.remark, own) for (_, region), own in zip(self._rows, tests)
        )
        for (table, region), own in zip(self._rows, tests):
            found = finder.find(region.remark, own)
            row = ElementRow(
                region.row.ids[-1],
                region.row.line.page.number,
                region.place.at if region.place else None,
                self._status(region, bool(found.codes)),
                self._format(region, found.rest),
                found.codes,
                found.source,
                found.is_sample,
                found.rest,
                self._has_un_format(region) and not _STATED_FORMAT.search(found.rest),
            )
            # Where stars mark the lists that are restricted, the others are not.
            if len(self._starred) >= _FEWEST_STARS:
                row.is_sample = region not in self._starred
                row.code_source = row.code_source if row.is_sample else "column"
            table.rows.append(row)

    def _status(self, region: RowRegion, has_codes: bool) -> Status:
        if status := region.row.statuses.get(self._column):
            return status
        if region.place and not region.place.at[1]:
            return ""  # a blank composite leaves it to its components
        return "optional" if has_codes and self._blank else self._blank

    def _has_un_format(self, region: RowRegion) -> bool:
        """Says whether a row's only format stands between the UN's status and the partner's."""
        row = region.row
        marks = row.marks_on(is_right=True)
        if len(row.formats) != 1 or len(marks) != 2:
            return False
        return row.formats[0][1].left < marks[1].word.left

    def _format(self, region: RowRegion, remark: str) -> str:
        if stated := _STATED_FORMAT.search(remark):
            return stated[1]
        format = region.row.formats[-1][0] if region.row.formats else ""
        if self._has_dots or ".." in format:
            return format
        return re.sub("(?<=[an])(?=[0-9])", "..", format)

    def _tests(self, table: SegmentTable, region: RowRegion) -> CodeTests:
        at = region.place.at if region.place else (0, 0)
        element = self._message.element_at(table.tag, at) if at[1] else None
        if element is None:
            is_simple = region.row.ids[-1].isdigit()
            return CodeTests(
                lambda code: is_simple and len(code) <= 14,
                lambda _: False,
                region.row.ids[-1] in _CODED_IN_ENVELOPE,
            )
        shown = {values_of(example).get(at) for example in table.examples}
        listed = self._message.release.code_lists.get(element.id)
        known = shown | {code.value for code in listed.codes} if listed else shown
        value = value_of(element)
        return CodeTests(
            lambda code: not check_value(value, code, Dialect()),
            known.__contains__,
            is_coded(element) or listed is not None,
            may_be_coded=value.length <= 17 or listed is not None,
            is_shown=shown.__contains__,
        )


def is_coded(element: Element) -> bool:
    """Says whether an element takes codes, by its name and its length."""
    is_named_so = re.search(r"(?i)qualifier|coded$", element.name) is not None
    is_short = value_of(element).length <= 3 and element.format.startswith("a")
    return is_named_so or is_short or element.id == "0057"


def _take_star(region: RowRegion) -> bool:
    """Removes the star that some documents put before a restricted list, and says if it had one."""
    has_star = bool(region.remark) and region.remark[0][0].text == "*"
    if has_star:
        region.remark[:1] = [line for line in [region.remark[0][1:]] if line]
    return has_star


def _partners_column(rows: Sequence[RowRegion]) -> tuple[Column, Status]:
    """Returns the column of the partner's statuses, and what a blank in it means.

    Of two columns, the UN's is the one that agrees with the directory.
    """
    counts = Counter[Column]()
    agreeing = Counter[Column]()
    with_unused = set()
    placed = [(row.row.statuses, row.place) for row in rows if row.place]
    for statuses, place in placed:
        for column, status in statuses.items():
            counts[column] += 1
            if status == ("required" if place.required else "optional"):
                agreeing[column] += 1
            elif status == "unused":
                with_unused.add(column)
    columns = [column for column, count in counts.items() if count > len(placed) / 10]
    columns.sort(
        key=lambda column: (-round(agreeing[column] / counts[column], 2), column)
    )
    if len(columns) < 2:
        return next(iter(columns), (True, 0)), ""
    # A partner who never writes "not used" leaves those rows blank.
    return columns[-1], "optional" if columns[-1] in with_unused else "unused"
