"""Reads the heading above a segment table, and the lines of a message's overview."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from . import wording
from .model import Status, Usage
from .pages import TextLine, Word, phrases, text_of
from .tokens import (
    is_filler,
    joined_lines,
    status_at,
    status_named,
    status_with_count,
    tag_in,
)
from .tolerances import NEXT_LINE, SAME_EDGE, SAME_ROW

_LEADING = -0.8
_MENTIONED = -3.0
_CARDINALITY = re.compile(r"[\[(]?([01])\.\.([0-9]{1,7}|[nN*])[\])]?")
_STRUCTURE = re.compile(r"[A-Z]{3}-(?:\w{3,5}-|$)")
"""The members of a group, as in `DTM-LOC-SG7`, which may be wrapped to a line of their own."""
_UN_STATUSES = ("m", "c", "mandatory", "conditional")
_LEADER = re.compile(r"\.{5}|(?:\. ){4}")
"""The dots in a table of contents."""


def leading_tag(line: TextLine) -> str:
    """Returns the tag that a line starts with, after any numbers, statuses and groups.

    A title such as `3.2 Order date (DTM)` has it at its end instead.
    """
    for word in line.words[:8]:
        if _STRUCTURE.match(word.text):
            break
        if tag := tag_in(word):
            return "" if re.search("['’‘]", line.text) and "+" in word.text else tag
        if not (is_filler(word) or wording.GROUP_WORD.fullmatch(word.text)):
            break
    last = line.words[-1]
    is_title = len(line.words) < 8 and re.fullmatch(r"\([A-Z]{3}\)", last.text)
    return (
        tag_in(last)
        if is_title and line.text[0].isalnum() and not line.text[0].islower()
        else ""
    )


def tags_above(lines: Sequence[TextLine]) -> dict[str, float]:
    """Returns the tags in the lines before a row, with the score for a table of each."""
    mentioned = (tag_in(word) for line in lines[-12:] for word in line.words)
    tags = {tag: _MENTIONED for tag in mentioned if tag}
    # Of two that fit the rows equally well, the nearer is the heading.
    for distance, line in enumerate(reversed(lines[-40:])):
        if tag := leading_tag(line):
            tags[tag] = max(tags.get(tag, _MENTIONED), _LEADING - distance / 100)
    return tags


def group_of(line: TextLine) -> int | None:
    """Returns the number of the group that a line is the heading of, if it is one."""
    match = wording.GROUP.search(line.text)
    if match is None or _LEADER.search(line.text):
        return None
    before = line.words[: len(line.text[: match.start()].split())]
    if before[1:] and before[0].text == "Group:" and tag_in(before[1]):
        del before[1]  # the tag of its trigger
    is_heading = all(
        is_filler(w) or wording.GROUP_WORD.fullmatch(w.text) for w in before
    )
    return int(match[1]) if is_heading else None


def usage_in(line: TextLine, near: Sequence[TextLine] = ()) -> Usage:
    """Reads the status, the maximum and the label of a segment's or a group's line.

    `near` are lines that may continue it: a little higher or lower, or just below.
    """
    words = list(line.words)
    for other in (other for other in near if other.page is line.page):
        if abs(other.y - line.y) < SAME_ROW:
            words = sorted([*words, *other.words], key=lambda word: word.left)
    label = _label(words)
    for other in near:
        if other.page is not line.page or not SAME_ROW <= other.y - line.y < NEXT_LINE:
            continue
        if other.text.startswith("(") and len(first := phrases(other.words)[0]) <= 2:
            words += [word._replace(left=word.left + 999) for word in first]
        elif (
            label
            and abs(other.words[0].left - label[0].left) < SAME_EDGE
            and ":" not in other.text
        ):
            return Usage(*_range_in(words), joined_lines([text_of(label), other.text]))
    return Usage(*_range_in(words), text_of(label))


def _range_in(words: Sequence[Word]) -> tuple[Status, int | None]:
    """Returns the partner's status among some words, and the maximum after the last status."""
    for word in words:
        if match := _CARDINALITY.fullmatch(word.text):
            most = int(match[2]) if match[2].isdecimal() else None
            return "required" if match[1] == "1" else "optional", most or None
    found = list(_statuses_in(words))
    if not found:
        return "", None
    # The UN's own are only ever M and C, so any other is the partner's.
    own = [one for one in found if one.text.lower() not in _UN_STATUSES]
    return (own or found)[-1].status, found[-1].max


class _Stated(NamedTuple):
    """Holds a status in a heading, its text, and the number that follows it."""

    status: Status
    text: str
    max: int | None


def _statuses_in(words: Sequence[Word]) -> Iterator[_Stated]:
    """Yields the statuses of a heading: those before its label, apart, or with a number."""
    starts = {group[0] for group in phrases(words)}
    is_leading = True
    has_one = False
    index = 0
    while index < len(words):
        word = words[index]
        status, end = status_at(words, index)
        count = _count_in(words[end : end + 2])
        ends_phrase = all(w in starts or w.text[0] == "(" for w in words[end : end + 1])
        is_placed = is_leading or (word in starts and ends_phrase)
        if (pair := status_with_count(word)) and is_placed:
            has_one = True
            yield _Stated(pair[0], word.text.strip("(")[0], pair[1])
        elif status and (is_placed or count or (has_one and word.text[0] == "(")):
            has_one = True
            maximum = int(count[:9]) if count[:1] not in ("", "0") else None
            yield _Stated(status, word.text.strip("("), maximum)
        is_leading &= _is_before_label(word)
        index = end if status else index + 1


def _count_in(words: Sequence[Word]) -> str:
    """Returns the digits of the number that some words start with, after any dash."""
    text = next((word.text for word in words if word.text not in "-–/"), "")
    digits = re.sub("[.,>)]", "", text)
    return digits if digits.isdecimal() else ""


def _is_before_label(word: Word) -> bool:
    return bool(
        is_filler(word) or tag_in(word) or wording.GROUP_WORD.fullmatch(word.text)
    )


def _label(words: Sequence[Word]) -> list[Word]:
    """Returns the first phrase of a heading that is no tag, group, number or status."""
    for group in phrases(words):
        while group and _is_before_label(group[0]):
            group = group[1:]
        if (
            group
            and not group[-1].text.endswith(":")
            and not wording.USAGE_LABEL.match(text_of(group))
            and not status_with_count(group[0])
        ):
            return (
                group[:-1] if re.fullmatch(r"\([A-Z]{3}\)", group[-1].text) else group
            )
    return []


def labelled_usage(lines: Sequence[TextLine]) -> Usage:
    """Reads a status and a maximum that have labels, as in `Usage: Mandatory` and `Max Use: 9`.

    Of two on one line, the first is the UN's.
    """
    usage = Usage()
    for line in lines:
        for match in wording.LABELLED_STATUS.finditer(line.text):
            words = match[1].split()
            pair = status_named(" ".join(words[:2]))
            # "Conditional (Required)" gives the UN's and then the partner's.
            bracketed = [status_named(w) for w in words[1:2] if w.startswith("(")]
            first = status_named(words[0]) if words else ""
            usage.status = pair or next(filter(None, bracketed), first) or usage.status
        if stated := wording.LABELLED_MAX.findall(line.text):
            usage.max = usage.max or int(stated[-1]) or None
    return usage


def _usage_in_words(lines: Sequence[TextLine]) -> Usage:
    """Reads a line such as `Optional, up to 5 times`."""
    for line in lines:
        if len(line.words[0].text) > 4 and (status := status_at(line.words, 0)[0]):
            return Usage(status, _times_in(line.text.partition(". ")[0]))
    return Usage()


def _times_in(text: str) -> int | None:
    match = wording.TIMES.search(text)
    return int(match[1] or match[2] or 1) or None if match else None


def heading_usages(
    heading: Sequence[TextLine], title: TextLine | None
) -> dict[TextLine, Usage]:
    """Returns the usage that a heading gives its title, and each of its groups' lines."""
    owners = [line for line in heading if line is title or group_of(line)]
    blocks = {line: [line] for line in owners}
    current = None
    for line, below in zip(heading, [*heading[1:], None]):
        if line in blocks:
            # Labels such as "Usage:" under the tag are the segment's, even below "Group:".
            current = current if title and current is title else line
        elif below and below in blocks and stands_above(line, below):
            blocks[below].insert(0, line)
        elif current:
            blocks[current].append(line)
    usages = {}
    for line, block in blocks.items():
        start = heading.index(line)
        near = [x for x in heading[max(0, start - 1) : start + 3] if x not in blocks]
        own = usage_in(line, near)
        found = [labelled_usage(block), own, _usage_in_words(block[1:3])]
        usages[line] = Usage(
            next((usage.status for usage in found if usage.status), ""),
            next((usage.max for usage in found if usage.max), None),
            own.label,
        )
    return usages


def stands_above(line: TextLine, below: TextLine) -> bool:
    """Says whether a line belongs to the next: it shares its cell, or opens a box beside it."""
    is_box = line.text.startswith(wording.POSITION_BOX)
    has_max = wording.LABELLED_MAX.search(line.text) is not None
    is_near = below.y - line.y < SAME_ROW
    return line.page is below.page and (is_near or (is_box and has_max))


def is_labelled_usage(line: TextLine) -> bool:
    """Says whether a line of a heading gives a status, a level or the like under a label."""
    return any(
        wording.USAGE_LABEL.match(text_of(group)) for group in phrases(line.words)
    ) or bool(labelled_usage([line]).status)


def is_contents_line(line: TextLine) -> bool:
    """Says whether a line is an entry in a table of contents."""
    return _LEADER.search(line.text) is not None
