"""Drops the headers and footers that recur on a document's pages."""

import re
from collections import defaultdict
from collections.abc import Sequence

from . import wording
from .pages import Page, TextLine
from .tokens import format_at, ids_in, is_filler, status_with_count, tag_in

_MARGIN = 0.14
"""The share of a page's height, at its top and at its bottom, in which they are looked for."""


def body_lines(pages: Sequence[Page]) -> list[TextLine]:
    """Returns the lines of all pages, without those that recur in a margin."""
    recurring: dict[tuple[str, bool], list[TextLine]] = defaultdict(list)
    for page in (page for page in pages if page.height):
        for line in page.lines:
            if not _MARGIN < line.y / page.height < 1 - _MARGIN:
                text = re.sub(r"[0-9]+", "0", line.text.replace(" ", ""))
                recurring[text, line.y < page.height / 2].append(line)
    dropped = {
        line
        for lines in recurring.values()
        if len(lines) >= max(3, len(pages) // 8) and not _may_be_data(lines, len(pages))
        for line in lines
    }
    return [line for page in pages for line in page.lines if line not in dropped]


def _may_be_data(lines: list[TextLine], pages: int) -> bool:
    """Says whether lines that recur may be the headings of segments, which often open a page."""
    first = next((word for word in lines[0].words if not is_filler(word)), None)
    words = lines[0].words
    has_format = any(format_at(words, n)[0] for n in range(len(words)))
    if status_with_count(words[0]) or (has_format and any(map(ids_in, words))):
        return True
    if wording.GROUP.search(lines[0].text) or ids_in(lines[0].words[0]):
        return len({line.text for line in lines}) > 1 or len(lines) < 0.8 * pages
    is_top = lines[0].y < lines[0].page.height / 2
    has_count = re.search(r"(?i)\b(?:max|level|pos|status|usage)", lines[0].text)
    return is_top and bool(
        has_count or (first and tag_in(first) and len(lines) < pages / 2)
    )
