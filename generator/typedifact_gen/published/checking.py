"""Checks an imported guide against the document's own examples and overview."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import cast

from typedifact import Segment
from typedifact.tooling import Dialect, blank, check_elements, severity_of
from typedifact.tooling.guides import BoundLine, read_segment

from ..guides.checked import CheckedMessage
from ..guides.tree import GuideLine
from ..model.nodes import ENVELOPE_TAGS
from ..python.guide_binding import BoundMessage
from .examples import elements_of, values_of
from .model import Example, OverviewEntry, Review, SegmentTable


class ExampleChecker:
    """Judges single segments by the lines of one message, as its classes will."""

    def __init__(self, checked: CheckedMessage) -> None:
        bound = BoundMessage(checked)
        by_line = {own.line: own for own in bound.level(checked.tables[0]).all_lines()}
        self._lines = {
            source: by_line[own]
            for source, own in bound.lines.items()
            if own in by_line
        }

    def fault_in(self, example: Example, line: GuideLine) -> str | None:
        """Says why an example does not fit its line. One that fits another variant is fine."""
        own = self._lines[line]
        if any(_first_fault(example, variant) is None for variant in own.row.lines):
            return None
        return _first_fault(example, own)

    def fits_elsewhere(self, example: Example) -> bool:
        """Says whether any line of the message accepts an example."""
        lines = (x for x in self._lines.values() if x.layout.id == example.text[:3])
        return any(_first_fault(example, line) is None for line in lines)


def _first_fault(example: Example, line: BoundLine) -> str | None:
    elements = [
        [components] if any(components) else [] for components in elements_of(example)
    ]
    for components in (components for element in elements for components in element):
        while not components[-1]:
            components.pop()
    issues = check_elements(line.layout, elements, Dialect())
    if not any(severity_of(issue.code) == "error" for issue in issues):
        # An empty segment will do, since only the repetitions of its elements are looked at.
        segment = cast("Segment", blank(line.row.segment, {}))
        values = tuple(map(dict(values_of(example)).get, line.row.values.index))
        faults = read_segment(
            line, segment, values, values, line.mismatches(values), {}
        )
        issues = [fault.issue for fault in faults]
    return next((i.message for i in issues if severity_of(i.code) == "error"), None)


def overview_reviews(
    overview: Sequence[OverviewEntry], tables: Sequence[SegmentTable]
) -> Iterator[Review]:
    """Yields a review for each tag that the overview lists more or less often than it has tables."""
    listed = Counter(e.tag for e in overview if e.tag not in ENVELOPE_TAGS)
    found = Counter(table.tag for table in tables)
    for tag, page in {e.tag: e.page for e in reversed(overview)}.items():
        # An overview that lists a row once, however many variants it has, is no contradiction.
        if listed[tag] > found[tag]:
            yield Review(
                page,
                f"the overview lists {listed[tag]} of {tag}, but {found[tag]} have a table",
            )
