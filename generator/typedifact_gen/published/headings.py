"""Reads the heading above a segment table, and the lines of a message's overview."""

import re
from collections.abc import Sequence

from .model import Status, Usage
from .pages import TextLine, Word, phrases, text_of
from .tokens import (
    GROUP,
    is_filler,
    joined_lines,
    status_at,
    status_named,
    status_with_count,
    tag_in,
)

_LEADING = -0.8
_MENTIONED = -3.0
_LABELLED_STATUS = re.compile(
    r"(?i)\b(?:usage|status|use|option|st)\b[\w ()]{0,10}: *(.{1,30})"
)
_LABELLED_MAX = re.compile(
    r"(?i)\b(?:max[a-z. ]{0,14}|repeats?|repetitions?|occurrences?|wdh\.?) ?: *>?([0-9]{1,7})\b"
)
_LABELLED = re.compile(
    r"(?i)(?:usage|status|level|pos|max|rep|occ|elements)[\w. ]{0,14}:"
)
_GROUP_FILLER = re.compile(
    r"(?i)(?:segment|group|gruppe|groupe|segmentgruppe|grp\w*|SG|GR[0-9]+)\W*"
)
_LEADER = re.compile(r"\.{5}|(?:\. ){4}")
"""The dots in a table of contents."""


def leading_tag(line: TextLine) -> str:
    """Returns the tag that a line starts with, after any numbers, statuses and groups."""
    for word in line.words[:8]:
        if tag := tag_in(word):
            return "" if re.search("['’‘]", line.text) and "+" in word.text else tag
        if not (is_filler(word) or _GROUP_FILLER.fullmatch(word.text)):
            break
    return ""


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
    match = GROUP.search(line.text)
    if match is None or _LEADER.search(line.text):
        return None
    before = line.words[: len(line.text[: match.start()].split())]
    is_heading = all(is_filler(w) or _GROUP_FILLER.fullmatch(w.text) for w in before)
    return int(match[1]) if is_heading else None


def usage_in(line: TextLine, near: Sequence[TextLine] = ()) -> Usage:
    """Reads the status, the maximum and the label of a segment's or a group's line.

    `near` are lines that may continue it: a little higher or lower, or just below.
    """
    words = list(line.words)
    for other in (other for other in near if other.page is line.page):
        if abs(other.y - line.y) < 6.5:
            words = sorted([*words, *other.words], key=lambda word: word.left)
    label = _label(words)
    for other in (x for x in near if x.page is line.page and 6.5 <= x.y - line.y < 15):
        if other.text.startswith("(") and len(first := phrases(other.words)[0]) <= 2:
            words += [word._replace(left=word.left + 999) for word in first]
        elif (
            label
            and abs(other.words[0].left - label[0].left) < 1
            and ":" not in other.text
        ):
            return Usage(*_range_in(words), joined_lines([text_of(label), other.text]))
    return Usage(*_range_in(words), text_of(label))


def _range_in(words: Sequence[Word]) -> tuple[Status, int | None]:
    """Returns the partner's status among some words, and the maximum after the last status."""
    statuses: list[tuple[Status, str]] = []
    maximum = None
    starts = {group[0] for group in phrases(words)}
    is_leading = True
    index = 0
    while index < len(words):
        word = words[index]
        status, end = status_at(words, index)
        after = [w.text for w in words[end : end + 2] if w.text not in "-–/"][:1]
        count = re.sub("[.,>)]", "", after[0]) if after else ""
        is_alone = word in starts and (
            end == len(words) or words[end] in starts or words[end].text[0] == "("
        )
        if pair := status_with_count(word):
            if is_leading or is_alone:
                statuses.append((pair[0], word.text.strip("(")[0]))
                maximum = pair[1]
        elif status and (
            is_leading
            or is_alone
            or count.isdecimal()
            or (statuses and word.text[0] == "(")
        ):
            statuses.append((status, word.text.strip("(")))
            maximum = int(count[:9]) if count.isdecimal() and count[0] != "0" else None
        is_leading &= bool(
            is_filler(word) or tag_in(word) or _GROUP_FILLER.fullmatch(word.text)
        )
        index = end if status else index + 1
    # The UN's own are only ever M and C, so any other is the partner's.
    own = [
        s
        for s, text in statuses
        if text.lower() not in ("m", "c", "mandatory", "conditional")
    ]
    return (own or [status for status, _ in statuses] or [""])[-1], maximum


def _label(words: Sequence[Word]) -> list[Word]:
    """Returns the first phrase of a heading that is no tag, group, number or status."""
    for group in phrases(words):
        while group and (
            is_filler(group[0])
            or tag_in(group[0])
            or _GROUP_FILLER.fullmatch(group[0].text)
        ):
            group = group[1:]
        if (
            group
            and not group[-1].text.endswith(":")
            and not _LABELLED.match(text_of(group))
            and not status_with_count(group[0])
        ):
            return group
    return []


def labelled_usage(lines: Sequence[TextLine]) -> Usage:
    """Reads a status and a maximum that have labels, as in `Usage: Mandatory` and `Max Use: 9`."""
    usage = Usage()
    for line in lines:
        for match in _LABELLED_STATUS.finditer(line.text):
            words = match[1].split()
            pair = status_named(" ".join(words[:2]))
            # "Conditional (Required)" gives the UN's and then the partner's.
            bracketed = [status_named(w) for w in words[1:2] if w.startswith("(")]
            first = status_named(words[0]) if words else ""
            usage.status = pair or next(filter(None, bracketed), first) or usage.status
        if stated := _LABELLED_MAX.search(line.text):
            usage.max = usage.max or int(stated[1]) or None
    return usage


def is_contents_line(line: TextLine) -> bool:
    """Says whether a line is an entry in a table of contents."""
    return _LEADER.search(line.text) is not None
