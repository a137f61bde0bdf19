"""Writes one typed segment on the careful path, with the leftovers of lenient reading."""

from collections.abc import Iterable

from .._model.layout import Segment
from .._model.leftovers import Leftovers, Surplus
from .._reading.generated_support import CODECS, matches_layout
from .._rules.codes_and_dates import check_codes_and_dates
from .._rules.segment import check_segment
from .._syntax.findings import Issue
from .._syntax.plain import Irregular, put_value
from .header_segment import plain_header
from .segment_buffer import SegmentBuffer
from .values import segment_elements


class CarefulSegmentWriter:
    """Adds typed segments to a buffer, and reports all that is wrong with them."""

    def __init__(self, buffer: SegmentBuffer, leftovers: Leftovers | None) -> None:
        self._buffer = buffer
        self._surplus: dict[int, list[Surplus]] = {}
        self._unreleased: dict[int, list[int]] = {}
        if leftovers is not None:
            for surplus in leftovers.surplus:
                self._surplus.setdefault(id(surplus.segment), []).append(surplus)
            for segment, position in leftovers.unreleased:
                self._unreleased.setdefault(id(segment), []).append(position)

    def add(
        self,
        segment: Segment,
        path: str,
        original: Segment | None = None,
        found: Iterable[Issue] = (),
    ) -> None:
        """Adds a segment with its leftovers, or with those of the `original` it is a copy of.

        `found` has the issues that only its place in the message shows.
        """
        key = id(original or segment)
        buffer = self._buffer
        dialect = buffer.target.dialect
        other_issues = list(found)
        if buffer.warnings:
            other_issues += check_codes_and_dates(segment)
        has_leftovers = key in self._surplus or key in self._unreleased
        if not has_leftovers and (plain := self._plain_if_valid(segment)):
            for issue in other_issues:
                buffer.report(issue, plain, path)
            buffer.texts.append(plain)
            return
        elements, issues = segment_elements(segment, dialect)
        for one in self._surplus.get(key, ()):
            put_value(elements, one.element, one.repetition, one.component, one.value)
        # A value of the wrong type was left out, and must not be reported as missing too.
        mistyped = {issue.element for issue in issues}
        layout = segment._layout
        issues += buffer.fit(elements, layout)
        if buffer.errors:
            for issue in check_segment(layout, elements, dialect):
                if issue.element is None or issue.element not in mistyped:
                    issues.append(issue)
        if dialect.version >= 4 and (separator := dialect.repetition):
            for position in self._unreleased.get(key, ()):
                if position < len(elements) and elements[position]:
                    elements[position] = _split_at(elements[position][0], separator)
        buffer.add(elements, issues + other_issues, layout, path)

    def _plain_if_valid(self, segment: Segment) -> str | None:
        """Returns the plain form of a segment that is valid and that the target can carry."""
        layout = segment._layout
        dialect = self._buffer.target.dialect
        if codec := CODECS.get(type(segment)):
            try:
                plain = codec.write(segment)
            except (Irregular, AttributeError, TypeError):
                return None
            if layout.id == "UNH" and not matches_layout(
                layout, plain, dialect.version
            ):
                return None
        else:
            plain = plain_header(segment, dialect.version)
        return plain if plain and self._buffer.accepts(plain) else None


def _split_at(components: list[str], separator: str) -> list[list[str]]:
    """Splits an element at repetition separators, so that they are written unreleased."""
    occurrences: list[list[str]] = [[]]
    for component in components:
        first, *rest = component.split(separator)
        occurrences[-1].append(first)
        occurrences += [[value] for value in rest]
    return occurrences
