"""What is noticed about the text of segments, before any table is at hand."""

import re
from collections.abc import Iterator

from .._syntax.charsets import OUTSIDE, outside_issue
from .._syntax.findings import Issue
from .._syntax.plain import COMPONENT, ELEMENT, SEGMENT
from .blocks import LONGEST_LINE, Block, LocatedSegment, SegmentRange

# Some senders give each segment a line, and still fold the long ones.
_USUAL_WIDTHS = frozenset(
    {64, 70, 72, 76, 78, 79, 80, 128, 132, 255, 256, 512, LONGEST_LINE}
)


def notes_on(
    run: SegmentRange, charset: str | None = None
) -> Iterator[tuple[LocatedSegment, Issue]]:
    """The scanner's notes, and the first character that `charset` does not have."""
    block, stop = run.block, run.position + run.size
    notes = [note for note in block.notes if run.position <= note[0] < stop]
    outside = OUTSIDE.get(charset or "")
    if outside and (match := outside.search(block.plain, run.start, run.end)):
        position = run.position + block.plain.count(
            SEGMENT, run.start + 1, match.start()
        )
        before = block.plain[
            block.plain.rindex(SEGMENT, 0, match.start()) : match.start()
        ]
        issue = outside_issue(match[0], charset or "")
        notes.append((position, issue._replace(element=before.count(ELEMENT) or None)))
    texts = run.texts() if notes else []
    for position, issue in sorted(notes, key=lambda note: note[0]):
        yield LocatedSegment(texts[position - run.position], block, position), issue


def needless_releases(block: Block) -> Iterator[tuple[int, Issue]]:
    """Each segment's first release character that stands before an ordinary one."""
    dialect, wire = block.dialect, block.source.wire
    release = dialect.separators.release
    if not release or release not in wire:
        return
    hint, exact = dialect.needless_release
    for position, (start, end) in enumerate(block.spans if hint.search(wire) else ()):
        if match := exact.match(wire, start, end):
            shown = repr(match[1]) if match[1].isascii() else "a letter"
            message = (
                f"the {release} before {shown} releases nothing, and is dropped; "
                f"a {release} in a value is written {release}{release}"
            )
            before = dialect.to_plain(wire[start : match.start(1)] + "X")
            yield position, issue_at(before, Issue("needless-release", message))


def run_on_lines(block: Block, width: int) -> Iterator[tuple[int, Issue]]:
    """Where each segment has its own line, the lines that run on into a tag.

    `width` is that of the header's line, which a file of fixed width may end by chance.
    """
    wire, s = block.source.wire, block.dialect.separators
    end = "\r" if "\r" in wire else "\n"
    released = s.release is not None and s.release + s.terminator + end in wire
    if not released and wire.count(end) == wire.count(s.terminator + end):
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
    length = len(block.line_before(line_end))
    if length != width:
        return length in _USUAL_WIDTHS
    above = block.source.wire[: max(0, line_end - length)].rstrip("\r\n")
    previous = block.line_before(len(above))
    return len(previous) in (width, len(above)) if above else True


def issue_at(before: str, issue: Issue) -> Issue:
    """The issue, pointing at the value in which the plain text `before` ends."""
    *earlier, element = before.split(ELEMENT)
    component = element.count(COMPONENT) + 1 if COMPONENT in element else None
    return issue._replace(element=len(earlier) or None, component=component)
