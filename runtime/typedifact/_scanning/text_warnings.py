"""Finds the issues that the text of a segment shows without any table."""

import re
from collections.abc import Iterator

from .._syntax.charsets import OUTSIDE, outside_issue
from .._syntax.findings import Issue
from .._syntax.plain import COMPONENT, ELEMENT, SEGMENT
from .blocks import LONGEST_LINE, Block, LocatedSegment, SegmentRange

_COMMON_WIDTHS = frozenset(
    {64, 70, 72, 76, 78, 79, 80, 128, 132, 255, 256, 512, LONGEST_LINE}
)
"""Some senders give each segment a line, and still wrap long ones at these widths."""


def issues_in(
    segments: SegmentRange, charset: str | None = None
) -> Iterator[tuple[LocatedSegment, Issue]]:
    """Yields the framer's issues in a range, and its first character outside `charset`."""
    block = segments.block
    start = segments.start
    first = segments.position
    issues = [entry for entry in block.issues if 0 <= entry[0] - first < segments.size]
    outside = OUTSIDE.get(charset or "")
    if outside and (match := outside.search(block.plain, start, segments.end)):
        at = match.start()
        position = first + block.plain.count(SEGMENT, start + 1, at)
        element = block.plain.count(ELEMENT, block.plain.rindex(SEGMENT, 0, at), at)
        issue = outside_issue(match[0], charset or "")
        issues.append((position, issue._replace(element=element or None)))
    texts = segments.texts() if issues else []
    for position, issue in sorted(issues, key=lambda entry: entry[0]):
        yield LocatedSegment(texts[position - first], block, position), issue


def needless_releases(block: Block) -> list[tuple[int, Issue]]:
    """Finds each segment's first release character that precedes no separator."""
    dialect = block.dialect
    wire = block.source.wire
    release = dialect.separators.release
    if not release or release not in wire:
        return []
    hint, exact = dialect.needless_release
    if not hint.search(wire):
        return []
    issues = []
    for position, (start, end) in enumerate(block.spans):
        if match := exact.match(wire, start, end):
            shown = repr(match[1]) if match[1].isascii() else "a letter"
            message = (
                f"the {release} before {shown} releases nothing, and is dropped; "
                f"a {release} in a value is written {release}{release}"
            )
            before = dialect.to_plain(wire[start : match.start(1)] + "X")
            issues.append(
                (position, issue_at(before, Issue("needless-release", message)))
            )
    return issues


def run_on_lines(block: Block, width: int) -> Iterator[tuple[int, Issue]]:
    """Finds the lines that end without a terminator although a tag starts the next.

    This is for files that give each segment a line. `width` is the length of the
    header's line: a file that is wrapped at that width only looks like one of them.
    """
    wire = block.source.wire
    s = block.dialect.separators
    end = "\r" if "\r" in wire else "\n"
    released = s.release is not None and s.release + s.terminator + end in wire
    lines = wire.count(end)
    # Another program may have added the envelope, with other line ends than the messages'.
    has_envelope = wire.startswith(("UNB", "UIB")) or "UNZ" in wire[-64:]
    is_mixed = has_envelope and end == "\r" and wire.count("\n") not in (0, lines)
    if not (released or is_mixed) and lines == wire.count(s.terminator + end):
        return
    next_line = re.compile(rf"[\r\n]+[ \t]*([A-Z]{{3}}){re.escape(s.element)}")
    for position, (start, stop) in enumerate(block.spans):
        match = next_line.search(wire, start, stop)
        if match and not _is_wrapped(block, match.start(), width):
            before = block.dialect.to_plain(wire[start : match.start()])
            message = (
                f"the line runs on into {match[1]}, which is read as data; "
                f"if that is a segment, a {s.terminator} is missing or released before it"
            )
            yield position, issue_at(before, Issue("run-on-line", message))


def _is_wrapped(block: Block, line_end: int, width: int) -> bool:
    """Says whether a line seems to end only because it has reached a fixed width."""
    length = len(block.line_before(line_end))
    if length != width:
        return length in _COMMON_WIDTHS
    above = block.source.wire[: max(0, line_end - length)].rstrip("\r\n")
    previous = block.line_before(len(above))
    return len(previous) in (width, len(above)) if above else True


def issue_at(before: str, issue: Issue) -> Issue:
    """Returns the issue, pointing at the value in which the plain text `before` ends."""
    *earlier, element = before.split(ELEMENT)
    component = element.count(COMPONENT) + 1 if COMPONENT in element else None
    return issue._replace(element=len(earlier) or None, component=component)
