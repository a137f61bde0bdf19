"""Reads the segment tables, the examples and the overview from a document's pages."""

from collections.abc import Sequence
from dataclasses import replace

from ..guides.checked import MessageTable
from . import wording
from .alignment import align, places_of
from .elements import RowReader
from .examples import examples_in, values_of
from .headings import (
    group_of,
    heading_usages,
    tags_above,
)
from .model import Contents, ElementRow, SegmentTable, Usage
from .notes import conditions_above, notes_below
from .overview import fill_from_overview, group_usages, read_overview
from .pages import TextLine
from .regions import TableRegion, find_regions
from .rows import find_rows
from .tokens import joined_lines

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
    contents.overview = read_overview(front, places)
    fill_from_overview(tables, contents.overview)
    contents.group_usages = group_usages(lines)
    _add_examples(contents, regions, {*places, "UNS", *(t.tag for t in tables)})
    RowReader(regions, tables, message).read()
    _add_section_tables(contents)
    return contents


def _table(region: TableRegion) -> SegmentTable:
    """Reads the heading of a table."""
    table = SegmentTable(
        region.tag, (region.title or region.rows[0].row.line).page.number
    )
    for line, usage in heading_usages(region.heading, region.title).items():
        if line is region.title:
            above = [x.text for x in region.above_title]
            table.usage = replace(usage, label=joined_lines([*above, usage.label]))
            for match in wording.GROUP.finditer(line.text):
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
        texts = conditions_above(region, taken), notes_below(notes, taken)
        tables[index].notes = " ".join(filter(None, texts))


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
