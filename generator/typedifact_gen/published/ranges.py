"""Decides how often each line of an imported guide may occur."""

import re
from collections.abc import Iterator, Mapping, Sequence

from ..model.nodes import Group
from .model import Usage
from .placing import PlacedTable

# With one qualifier, each of these says one thing, which nobody sends twice.
_SAID_ONCE = frozenset({"DTM", "MOA", "NAD", "CUX", "PRI", "QTY", "CNT"})
_LONG_LIST = 100
_REPEATS = re.compile(
    r"(?i)more than (?:1|one)|repeat|several|multiple|mehrfach|wiederhol"
)


def all_tables(placed: Sequence[PlacedTable]) -> Iterator[PlacedTable]:
    for one in placed:
        yield one
        yield from all_tables(one.children)


def settle_usages(top: Sequence[PlacedTable], overview: Mapping[int, Usage]) -> None:
    """Gives each table that opens a group the usage of that group.

    A trigger's own "M 1" says nothing, unless the document has one pair for both.
    """
    triggers = [one for one in all_tables(top) if isinstance(one.entry, Group)]
    bare = [one.table.usage for one in triggers if not _of_group(one).status]
    has_one_pair = any(
        u.status not in ("", "required") or (u.max or 1) > 1 for u in bare
    )
    for one in triggers:
        listed = overview.get(next(reversed(one.table.groups), 0), Usage())
        _settle_usage(one, listed, has_one_pair)


def _settle_usage(one: PlacedTable, listed: Usage, has_one_pair: bool) -> None:
    """Settles the usage of one trigger. `listed` is what the document says of its group elsewhere."""
    table = one.table
    own = table.usage
    group = _of_group(one)
    if has_one_pair and not group.status:
        group = own
    status = group.status or listed.status
    if not status:
        status = "required" if one.entry.required else "optional"
        table.review("no status was found for this group, so the UN's was taken")
    # The UN's triggers are all mandatory, so any other status is the partner's word.
    if status == "required" and own.status in ("optional", "dependent"):
        status = "optional"
        table.review(
            "the document requires this segment's group but not the segment, so the line is optional"
        )
    elif own.status == "unused":
        status = "unused"
    table.usage = Usage(status, group.max or listed.max, own.label or group.label)
    if has_one_pair and table.tag == "LIN" and group.max == 1 < one.entry.max:
        table.usage.max = None
        table.review("LIN is marked as occurring once, and was taken to repeat")


def _of_group(one: PlacedTable) -> Usage:
    return next(reversed(one.table.groups.values()), Usage())


def copies_maximums(top: Sequence[PlacedTable]) -> bool:
    """Says whether a document just repeats the UN's maximums, or gives none."""
    repeatable = [one for one in all_tables(top) if one.entry.max > 1]
    copied = sum(one.table.usage.max in (one.entry.max, None) for one in repeatable)
    return copied >= 0.7 * len(repeatable)


def range_of(one: PlacedTable, is_one_thing: bool) -> tuple[int, int | None]:
    """Returns the range of a line. `is_one_thing` says that a copied maximum means little."""
    usage = one.table.usage
    limit = one.entry.max
    least = int(usage.status == "required" or (not usage.status and one.entry.required))
    if not usage.status:
        one.table.review("no status was found for this segment, so the UN's was taken")
    if usage.max and usage.max > limit:
        one.table.review(
            f"the maximum is {usage.max} here, but the UN allows only {limit}"
        )
    most = min(usage.max or limit, limit)
    if (
        most == limit > 1
        and is_one_thing
        and one.table.tag in _SAID_ONCE
        and not _REPEATS.search(one.table.notes)
        and limit <= _LONG_LIST
    ):
        one.table.review(
            f"the maximum of {limit} is only the UN's; with one qualifier it was taken as 1"
        )
        return least, 1
    return least, None if most == limit > 1 else most
