"""What is noticed about the characters of a run of segments."""

from collections.abc import Iterator

from .._syntax.charsets import OUTSIDE, outside_issue
from .._syntax.findings import Issue
from .._syntax.plain import ELEMENT, SEGMENT
from .blocks import Run, Spot


def notes_on(run: Run, charset: str | None = None) -> Iterator[tuple[Spot, Issue]]:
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
        yield Spot(texts[position - run.position], block, position), issue
