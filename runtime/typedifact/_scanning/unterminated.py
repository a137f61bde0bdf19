"""Cuts a segment that runs on into the next, and says why it did."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

from .._rules.tags import junk_before
from .._syntax.dialect import Dialect
from .._syntax.findings import Issue
from .._syntax.plain import COMPONENT, ELEMENT, SEGMENT, TAG, tag_of
from .blocks import Block, LocatedSegment, SourceText
from .sniffing import LOOK_ALIKE, named, wrapped
from .text_warnings import issue_at, needless_releases

_E, _C, _VALUE = ELEMENT, COMPONENT, f"[^{ELEMENT}{COMPONENT}]*"
# No element of a header or trailer could hold these, so finding one leaves no doubt.
_AFTER_HEADER = re.compile(
    f"U[NI]H{_E}(?:{_VALUE}{_E})?{_VALUE}{_C}{_VALUE}{_C}|UNG(?:{_E}[^{_E}]*){{3}}{_E}[0-9]+{_C}"
)
_AFTER_TRAILER = re.compile(
    f"U[NI][TEP]{_E}[^{_E}]*{_E}[^{_E}]*?(U[NI][HGEZO]){_E}[^{_E}]"
)
_AFTER_JUNK = re.compile(f"[^{_E}]{{1,20}}?(U[NI][HGEZ]){_E}")


class SplitPoint(NamedTuple):
    """A place in a segment at which another one may start."""

    located: LocatedSegment
    at: int

    @property
    def is_marked(self) -> bool:
        """Whether a line starts there, or something stands where the terminator belongs."""
        before, block = self.located.text[: self.at], self.located.block
        if LOOK_ALIKE.search(before) or _is_released(before, block.dialect):
            return True
        return not block.line_before(self.wire_index()).strip(" \t")

    def wire_index(self) -> int:
        (text, block, position), tag = (
            self.located,
            self.located.text[self.at : self.at + 3],
        )
        start, end = block.span(position)
        pattern = re.compile(
            wrapped(*tag) + re.escape(block.dialect.separators.element)
        )
        found = pattern.finditer(block.source.wire, start, end)
        match = next(islice(found, text.count(tag + ELEMENT, 0, self.at), None), None)
        return match.start() if match else end


def service_run_on(located: LocatedSegment) -> SplitPoint | None:
    """Where a segment of the envelope has swallowed the next, or junk precedes one."""
    text, tag = located.text, tag_of(located.text)
    if tag in ("UNB", "UIB", "UNG"):
        match = _AFTER_HEADER.search(text, 4)
        is_past_reference = match and text.count(ELEMENT, 0, match.start()) >= (
            1 if tag == "UIB" else 5
        )
        return (
            SplitPoint(located, match.start()) if match and is_past_reference else None
        )
    match = (_AFTER_TRAILER if TAG.fullmatch(tag) else _AFTER_JUNK).match(text)
    return SplitPoint(located, match.start(1)) if match else None


def parts_of(cuts: Sequence[SplitPoint]) -> list[LocatedSegment]:
    """The segments that one becomes. Each but the last has a note with the cause."""
    text, block, position = located = cuts[0].located
    start, end = block.span(position)
    places = [
        (0, start),
        *((cut.at, cut.wire_index()) for cut in cuts),
        (len(text), end),
    ]
    parts = []
    for (at, index), (next_at, next_index) in pairwise(places):
        own, notes = text[at:next_at], []
        if next_at < len(text):
            own, issue = ended(own, text[next_at : next_at + 3], block.dialect)
            notes = [
                (
                    issue_at(text[:next_at], issue)
                    if issue.code == "lost-terminator"
                    else issue
                )
            ]
        source = block.source_text(index, next_index)
        notes += _notes_kept(located, own, source.wire)
        plain, cut_from = SEGMENT + own + SEGMENT, (
            located if next_at < len(text) else None
        )
        part = Block(
            source,
            plain,
            block.dialect,
            block.feed,
            [(0, n) for n in notes],
            cut_from=cut_from,
        )
        part.lead = block.line_before(index)
        parts.append(LocatedSegment(own, part, 0))
    return parts


def _notes_kept(whole: LocatedSegment, text: str, wire: str) -> Iterator[Issue]:
    """Of the notes on the whole, those about the encoding go to the parts that they concern."""
    for position, issue in whole.block.notes:
        if (
            position == whole.position
            and "encoding" in issue.code
            and not text.isascii()
        ):
            yield issue
    block = replace(whole.block, source=SourceText(wire, 0, 0), _spans=[], _sizes=[])
    yield from (issue for _, issue in needless_releases(block))


def _is_released(before: str, dialect: Dialect) -> bool:
    s = dialect.separators
    return s.release is not None and before.rstrip(" \t\r\n").endswith(s.terminator)


def ended(text: str, following: str, dialect: Dialect) -> tuple[str, Issue]:
    """What a segment that lacks its terminator was meant to be, and the cause."""
    s, tag = dialect.separators, tag_of(text)
    if ELEMENT not in text and not TAG.fullmatch(text.rstrip()):
        return text, junk_before(text, following)
    text = text.rstrip(" \t\r\n")
    if look_alike := LOOK_ALIKE.search(text):
        text = text[: look_alike.start()]
        cause = f"ends in {named(look_alike[0])} in place of the terminator; replace it by {s.terminator}"
    elif _is_released(text, dialect):
        text = f"{text[:-1]}{s.release}"
        cause = (
            f"ends in {s.release}{s.terminator}, which releases its terminator, so it runs on into "
            f"{following}; a {s.release} in a value is written {s.release}{s.release}"
        )
    else:
        cause = f"runs on: its terminator is probably missing before {following}; end it with {s.terminator}"
    return text, Issue("lost-terminator", f"{tag} {cause}")
