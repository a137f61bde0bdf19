"""Splits a segment that has lost its terminator, and says how it was lost.

Such a segment "runs on": the framer takes the next segment for a part of its data.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from .._rules.tags import junk_before
from .._syntax.dialect import Dialect
from .._syntax.findings import Issue
from .._syntax.plain import COMPONENT, ELEMENT, SEGMENT, TAG, tag_of
from .blocks import Block, LocatedSegment
from .sniffing import LOOK_ALIKE, describe_look_alike, wrapped
from .text_warnings import issue_at, needless_releases

_E = ELEMENT
_C = COMPONENT
_VALUE = f"[^{_E}{_C}]*"
# No element of a header or trailer could hold these, so finding one leaves no doubt.
_AFTER_HEADER = re.compile(
    f"U[NI]H{_E}(?:{_VALUE}{_E})?{_VALUE}{_C}{_VALUE}{_C}|UNG(?:{_E}[^{_E}]*){{3}}{_E}[0-9]+{_C}"
)
_AFTER_TRAILER = re.compile(
    f"U[NI][TEP]{_E}[^{_E}]*{_E}[^{_E}]*?(U[NI][HGEZO]){_E}[^{_E}]"
)
_AFTER_JUNK = re.compile(f"[^{_E}]{{1,20}}?(U[NI][HGEZ]){_E}")


class SplitPoint(NamedTuple):
    """Marks the index in a segment's plain form at which another segment may start."""

    located: LocatedSegment
    at: int

    @property
    def is_marked(self) -> bool:
        """Says whether the source text itself suggests that a segment starts here.

        It does at the start of a line, and after a released or look-alike terminator.
        """
        block = self.located.block
        before = self.located.text[: self.at]
        if LOOK_ALIKE.search(before) or _ends_released(before, block.dialect):
            return True
        return not block.line_before(self.wire_index()).strip(" \t")

    def wire_index(self) -> int:
        """Returns the index of the same place in the block's source text."""
        text = self.located.text
        block = self.located.block
        tag = text[self.at : self.at + 3]
        start, end = block.span(self.located.position)
        pattern = wrapped(*tag) + re.escape(block.dialect.separators.element)
        found = re.compile(pattern).finditer(block.source.wire, start, end)
        match = next(islice(found, text.count(tag + ELEMENT, 0, self.at), None), None)
        return match.start() if match else end


def service_split_point(located: LocatedSegment) -> SplitPoint | None:
    """Finds a service segment that hides in a header or trailer, or behind stray text."""
    text = located.text
    tag = tag_of(text)
    if tag in ("UNB", "UIB", "UNG"):
        match = _AFTER_HEADER.search(text, 4)
        fewest_elements = 1 if tag == "UIB" else 5
        if match and text.count(ELEMENT, 0, match.start()) >= fewest_elements:
            return SplitPoint(located, match.start())
        return None
    match = (_AFTER_TRAILER if TAG.fullmatch(tag) else _AFTER_JUNK).match(text)
    return SplitPoint(located, match.start(1)) if match else None


def split_at(points: Sequence[SplitPoint]) -> list[LocatedSegment]:
    """Splits one segment into several, each in a block of its own.

    In every block but the last, the first issue says how the terminator was lost.
    """
    whole = points[0].located
    text = whole.text
    block = whole.block
    start, end = block.span(whole.position)
    inner = [(point.at, point.wire_index()) for point in points]
    places = [(0, start), *inner, (len(text), end)]
    parts = []
    for (at, index), (next_at, next_index) in pairwise(places):
        own = text[at:next_at]
        source = block.source_text(index, next_index)
        part = Block(source, "", block.dialect, block.encoding, [])
        part.line_prefix = block.line_before(index)
        if next_at < len(text):
            own, issue = terminated(own, text[next_at : next_at + 3], block.dialect)
            if issue.code == "lost-terminator":
                issue = issue_at(text[:next_at], issue)
            part.issues.append((0, issue))
            part.cut_from = whole
        part.plain = SEGMENT + own + SEGMENT
        part.issues += [(0, issue) for issue in _issues_of_part(whole, part)]
        parts.append(LocatedSegment(own, part, 0))
    return parts


def _issues_of_part(whole: LocatedSegment, part: Block) -> Iterator[Issue]:
    """Yields the whole segment's encoding issues that concern a part, then the part's own."""
    if not part.plain.isascii():
        for position, issue in whole.block.issues:
            if position == whole.position and "encoding" in issue.code:
                yield issue
    yield from (issue for _, issue in needless_releases(part))


def _ends_released(before: str, dialect: Dialect) -> bool:
    """Says whether plain text ends in a terminator, which can only be a released one."""
    s = dialect.separators
    return s.release is not None and before.rstrip(" \t\r\n").endswith(s.terminator)


def terminated(text: str, following: str, dialect: Dialect) -> tuple[str, Issue]:
    """Returns what a segment without its terminator was meant to be, and the cause.

    `following` is the tag of the segment that it runs on into.
    """
    s = dialect.separators
    tag = tag_of(text)
    if ELEMENT not in text and not TAG.fullmatch(text.rstrip()):
        return text, junk_before(text, following)
    text = text.rstrip(" \t\r\n")
    if look_alike := LOOK_ALIKE.search(text):
        text = text[: look_alike.start()]
        cause = f"ends in {describe_look_alike(look_alike[0])} in place of the terminator; replace it by {s.terminator}"
    elif _ends_released(text, dialect):
        text = f"{text[:-1]}{s.release}"
        cause = (
            f"ends in {s.release}{s.terminator}, which releases its terminator, so it runs on into "
            f"{following}; a {s.release} in a value is written {s.release}{s.release}"
        )
    else:
        cause = f"runs on: its terminator is probably missing before {following}; end it with {s.terminator}"
    return text, Issue("lost-terminator", f"{tag} {cause}")
