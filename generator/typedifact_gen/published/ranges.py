"""Decides how often each line of an imported guide may occur."""

from collections.abc import Iterator, Mapping, Sequence

from ..model.nodes import Group
from .model import Usage
from .placing import PlacedTable

# With one qualifier, each of these says one thing, which nobody sends twice.
_SAID_ONCE = frozenset({"DTM", "MOA", "NAD", "CUX", "PRI", "QTY", "CNT"})
_LONG_LIST = 100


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
        own = one.table.usage
        group = _of_group(one)
        listed = overview.get(next(reversed(one.table.groups), 0), Usage())
        if has_one_pair and not group.status:
            group = own
        status = (
            group.status
            or listed.status
            or ("optional" if not one.entry.required else "required")
        )
        # The UN's triggers are all mandatory, so any other status is the partner's word.
        if status == "required" and own.status in ("optional", "dependent"):
            status = "optional"
            one.table.review("its group is required, but it is not; it was taken as optional")
        elif own.status == "unused":
            status = "unused"
        one.table.usage = Usage(
            status, group.max or listed.max, own.label or group.label
        )
        if (
            one.table.tag == "LIN"
            and group.max == 1
            and one.entry.max > 1
            and has_one_pair
        ):
            one.table.usage.max = None
            one.table.review("LIN is marked as occurring once, and was taken to repeat")
        elif not (group.status or listed.status):
            one.table.review(
                "no status was found for this group, so the UN's was taken"
            )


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
        and limit <= _LONG_LIST
    ):
        one.table.review(
            f"the maximum of {limit} is only the UN's; with one qualifier it was taken as 1"
        )
        return least, 1
    return least, None if most == limit > 1 else most
