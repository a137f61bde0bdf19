"""Joins the segment tables that stand for one row, and that no code tells apart."""

from dataclasses import replace

from .model import ElementRow, Usage
from .placing import PlacedTable


def merge(first: PlacedTable, second: PlacedTable) -> None:
    """Widens one table so that it also allows all that another does."""
    table = first.table
    other = second.table
    table.review(
        f"no code tells this {table.tag} from another, so they share a line", other.page
    )
    ours = {row.at: row for row in table.rows if row.at and row.status != "unused"}
    theirs = {row.at: row for row in other.rows if row.at and row.status != "unused"}
    table.rows = [
        _merged_row(ours.get(at), theirs.get(at)) for at in sorted(ours | theirs)
    ]
    statuses = [table.usage.status, other.usage.status]
    maximum = table.usage.max and other.usage.max and table.usage.max + other.usage.max
    table.usage = Usage(
        "required" if "required" in statuses else statuses[0],
        maximum and min(maximum, first.entry.max),
    )
    table.examples += other.examples
    table.reviews += other.reviews
    table.notes = " ".join(dict.fromkeys([table.notes, other.notes]))
    for child in (*first.children, *second.children):
        child.table.usage.status = "optional"
    first.children = sorted([*first.children, *second.children], key=lambda c: c.index)


def _merged_row(one: ElementRow | None, other: ElementRow | None) -> ElementRow:
    if one and other:
        return replace(
            one,
            status=one.status if one.status == other.status else "optional",
            format=one.format if one.format == other.format else "",
            codes=other.codes | one.codes if one.codes and other.codes else {},
            is_sample=one.is_sample or other.is_sample,
        )
    only = one or other
    assert only
    return replace(only, status="optional")
