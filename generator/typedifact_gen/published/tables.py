"""Reads the segment tables, the examples and the overview from a document's pages."""

import re
from collections import Counter
from collections.abc import Sequence

from typedifact.tooling import Dialect, check_value

from ..model.guides import MessageTable, value_of
from ..model.nodes import Element
from .alignment import align, places_of
from .codes import CodeFinder, CodeTests
from .examples import LABEL, examples_in, values_of
from .headings import group_of, labelled_usage, leading_tag, tags_above, usage_in
from .model import Contents, ElementRow, SegmentTable, Status, Usage
from .pages import TextLine
from .regions import RowRegion, TableRegion, find_regions
from .rows import Column, find_rows
from .tokens import GROUP, joined_lines

_NOTE_LABEL = re.compile(
    r"(?i)(?:segment )?(?:bemerkung|remarks?|notes?|comments?)\w* ?(?::|$) *"
)
_CODED_IN_ENVELOPE = frozenset({"0001", "0002", "0007", "0029", "0031", "0035"})
_LONGEST_NOTE = 60
"""In lines. What follows the last table of a chapter is not all about that table."""


def read_tables(lines: Sequence[TextLine], message: MessageTable) -> Contents:
    """Returns what a document's lines say about the segments of a message."""
    places = places_of(message)
    rows = find_rows(lines, {*places, *(p.id for own in places.values() for p in own)})
    starts = [0, *(row.index + 1 for row in rows)]
    above = [
        tags_above(lines[start : row.index + 1]) for start, row in zip(starts, rows)
    ]
    aligned = align([(row.ids, tags) for row, tags in zip(rows, above)], places)
    front, regions = find_regions(lines, rows, aligned)
    tables = [_table(region) for region in regions]
    contents = Contents(tables)
    contents.overview = _overview(front, set(places))
    contents.group_usages = _group_usages(lines)
    _add_examples(contents, regions, {*places, "UNS", *(t.tag for t in tables)})
    _RowReader(regions, tables, message).read()
    _add_section_tables(contents)
    return contents


def _table(region: TableRegion) -> SegmentTable:
    """Reads the heading of a table."""
    heading = region.heading
    table = SegmentTable(
        region.tag, (region.title or region.rows[0].row.line).page.number
    )
    is_own = [line is region.title or bool(group_of(line)) for line in heading]
    starts = [n for n, own in enumerate(is_own) if own]
    for start, end in zip(starts, [*starts[1:], len(heading)]):
        line = heading[start]
        near = [
            x
            for x in heading[max(0, start - 1) : start + 3]
            if not is_own[heading.index(x)]
        ]
        usage = usage_in(line, near)
        if line is region.title and region.above_title:
            usage.label = joined_lines(
                [*(x.text for x in region.above_title), usage.label]
            )
        is_title = line is region.title
        # Labels such as "Usage:" under the tag are the segment's, even below "Group:".
        is_below_title = region.title in heading[:start]
        block = (
            [x for x in heading[start:] if x is line or not group_of(x)]
            if is_title
            else heading[start : start + 1 if is_below_title else end]
        )
        labelled = labelled_usage(
            [*near[:1], *block] if near and abs(near[0].y - line.y) < 6.5 else block
        )
        usage = Usage(
            labelled.status or usage.status, labelled.max or usage.max, usage.label
        )
        if is_title:
            table.usage = usage
            for match in GROUP.finditer(line.text):
                table.groups.setdefault(int(match[1]), Usage())
        elif number := group_of(line):
            known = table.groups.pop(number, Usage())
            table.groups[number] = Usage(
                usage.status or known.status,
                usage.max or known.max,
                known.label or usage.label,
            )
    if region.title is None:
        table.review(f"no heading names this table; its ids are those of {table.tag}")
    return table


def _overview(lines: Sequence[TextLine], tags: set[str]) -> list[tuple[str, int]]:
    """Reads the list of segments before the first table: the longest run from UNH to UNT."""
    runs: list[list[tuple[str, int]]] = [[]]
    is_group_unused = False
    for line in lines:
        tag = leading_tag(line)
        if group_of(line):
            is_group_unused = usage_in(line).status == "unused"
        elif tag in tags:
            if tag == "UNH" or any(last == "UNT" for last, _ in runs[-1][-1:]):
                runs.append([])
            if tag == "UNT" or not (
                is_group_unused or usage_in(line).status == "unused"
            ):
                runs[-1].append((tag, line.page.number))
    whole = [run for run in runs if any(tag == "UNT" for tag, _ in run)]
    return max(whole, key=len, default=[])


def _group_usages(lines: Sequence[TextLine]) -> dict[int, Usage]:
    """Returns the usage of each group, where all the lines that state one agree."""
    stated: dict[int, list[Usage]] = {}
    for n, line in enumerate(lines):
        if (number := group_of(line)) and not leading_tag(line):
            usage = usage_in(line, lines[n + 1 : n + 2])
            stated.setdefault(number, []).extend([usage] * bool(usage.status))
    agreed = {}
    for number, usages in stated.items():
        maximums = {usage.max for usage in usages if usage.max}
        if len({usage.status for usage in usages}) == 1:
            maximum = maximums.pop() if len(maximums) == 1 else None
            agreed[number] = Usage(usages[0].status, maximum)
    return agreed


def _add_examples(
    contents: Contents, regions: Sequence[TableRegion], tags: set[str]
) -> None:
    """Gives each example to the nearest table of its tag, and the other lines to the notes."""
    tables = contents.tables
    for index, region in enumerate(regions):
        is_last = region.tag in ("UNT", "UNZ") or region is regions[-1]
        # A chapter with a whole message may follow the last table.
        notes = [
            x
            for x in region.notes[:_LONGEST_NOTE]
            if not is_last or x.page is region.rows[-1].row.line.page
        ]
        taken: set[TextLine] = set()
        for example, own in examples_in([*region.heading, *notes], tags):
            taken.update(own)
            before = tables[index::-1]
            nearby = [*before[:7], *tables[index + 1 :][:3], *before[7:]]
            owner = next((t for t in nearby if t.tag == example.text[:3]), None)
            (owner.examples if owner else contents.stray_examples).append(example)
        texts: list[str] = []
        for line in notes:
            if line in taken or (
                LABEL.fullmatch(line.text) and re.search(r"\w", line.text)
            ):
                if texts or not taken.intersection(notes[:1]):
                    break  # what follows explains the example
            else:
                texts.append(
                    _NOTE_LABEL.sub("", line.text, count=1)
                    if _NOTE_LABEL.match(line.text)
                    else line.text
                )
        tables[index].notes = joined_lines([text for text in texts if text])


def _add_section_tables(contents: Contents) -> None:
    """Makes a table for each UNS that has only an example, as its one code needs no row."""
    for example in [e for e in contents.stray_examples if e.text[:3] == "UNS"]:
        contents.stray_examples.remove(example)
        table = SegmentTable(
            "UNS", example.page, Usage("required", 1), examples=[example]
        )
        if code := values_of(example).get((1, 1)):
            table.rows.append(
                ElementRow("0081", example.page, (1, 1), "required", codes={code: ""})
            )
        # It opens the summary, and so comes before the other tables of its page.
        earlier = [t for t in contents.tables if t.page < example.page]
        contents.tables.insert(len(earlier), table)


class _RowReader:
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
        tests = [self._tests(table, region) for table, region in self._rows]
        finder = CodeFinder(
            (region.remark, own) for (_, region), own in zip(self._rows, tests)
        )
        for (table, region), own in zip(self._rows, tests):
            row = region.row
            page = row.line.page.number
            found = finder.find(region.remark, own)
            is_composite = region.place is not None and not region.place.at[1]
            status = row.statuses.get(self._column) or self._blank
            if self._column not in row.statuses and self._blank:
                # A blank composite leaves it to its components.
                status = "" if is_composite else "optional" if found.codes else status
            format = row.formats[-1][0] if row.formats else ""
            if format and not self._has_dots and ".." not in format:
                format = re.sub("(?<=[an])(?=[0-9])", "..", format)
            # Where stars mark the lists that are restricted, the others are not.
            is_unstarred = len(self._starred) >= 5 and region not in self._starred
            at = region.place.at if region.place else None
            table.rows.append(
                ElementRow(
                    row.ids[-1],
                    page,
                    at,
                    status,
                    format,
                    found.codes,
                    found.source,
                    found.is_sample or is_unstarred,
                    found.rest,
                )
            )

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
            agreeing[column] += status == ("required" if place.required else "optional")
            with_unused |= {column} if status == "unused" else set()
    columns = [column for column, count in counts.items() if count > len(placed) / 10]
    columns.sort(
        key=lambda column: (-round(agreeing[column] / counts[column], 2), column)
    )
    if len(columns) < 2:
        return next(iter(columns), (True, 0)), ""
    # A partner who never writes "not used" leaves those rows blank.
    return columns[-1], "optional" if columns[-1] in with_unused else "unused"
