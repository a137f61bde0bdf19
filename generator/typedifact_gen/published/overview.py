"""Reads the list of segments that comes before a document's tables."""

from collections import Counter
from collections.abc import Container, Sequence
from difflib import SequenceMatcher

from .headings import group_of, leading_tag, usage_in
from .model import OverviewEntry, SegmentTable, Usage
from .pages import TextLine


def read_overview(
    lines: Sequence[TextLine], tags: Container[str]
) -> list[OverviewEntry]:
    """Returns the segments that are used, from the longest run of lines that ends in UNT."""
    runs: list[list[OverviewEntry]] = []
    run: list[OverviewEntry] = []
    group: dict[int, Usage] = {}
    is_group_unused = False
    for line in lines:
        tag = leading_tag(line)
        if number := group_of(line):
            group = {number: usage_in(line)}
            is_group_unused = group[number].status == "unused"
        elif tag in tags:
            entry = OverviewEntry(tag, line.page.number, usage_in(line), group)
            group = {}
            run = [] if tag == "UNH" else run
            if tag == "UNT":
                runs.append([*run, entry])
                run = []
            elif not is_group_unused and entry.usage.status != "unused":
                run.append(entry)
    return max(runs, key=len, default=[])


def fill_from_overview(
    tables: Sequence[SegmentTable], overview: Sequence[OverviewEntry]
) -> None:
    """Gives a table whose heading has no status that of its entry in the overview."""
    listed = [entry.tag for entry in overview]
    found = [table.tag for table in tables]
    differing = (Counter(listed) - Counter(found)) | (Counter(found) - Counter(listed))
    for start, other, size in SequenceMatcher(
        None, found, listed, False
    ).get_matching_blocks():
        for table, entry in zip(tables[start : start + size], overview[other:]):
            if table.usage.status or table.tag in differing:
                continue
            table.usage.status = entry.usage.status
            table.usage.max = table.usage.max or entry.usage.max
            if not any(usage.status for usage in table.groups.values()):
                table.groups |= entry.group


def group_usages(lines: Sequence[TextLine]) -> dict[int, Usage]:
    """Returns the usage of each group, where all the lines that state one agree."""
    stated: dict[int, list[Usage]] = {}
    for n, line in enumerate(lines):
        if (number := group_of(line)) and not leading_tag(line):
            usage = usage_in(line, lines[n + 1 : n + 2])
            if usage.status:
                stated.setdefault(number, []).append(usage)
    agreed = {}
    for number, usages in stated.items():
        maximums = {usage.max for usage in usages if usage.max}
        if len({usage.status for usage in usages}) == 1:
            maximum = maximums.pop() if len(maximums) == 1 else None
            agreed[number] = Usage(usages[0].status, maximum)
    return agreed
