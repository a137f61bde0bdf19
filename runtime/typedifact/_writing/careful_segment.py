"""The careful writing of a typed segment, with what lenient reading kept of it."""

from collections import defaultdict
from typing import Any

from .._model.layout import Part, Segment
from .._model.leftovers import Leftovers, Surplus
from .._reading.generated_support import CODECS, pattern_of
from .._rules.codes_and_dates import check_codes_and_dates
from .._rules.wrong_separator import check_segment
from .._syntax.plain import COMPONENT, ELEMENT, Irregular, put_value
from .segment_buffer import SegmentBuffer
from .values import segment_elements

_HEADERS = ("UNB", "UNG", "UNH")


class CarefulSegmentWriter:
    def __init__(self, buffer: SegmentBuffer, kept: Leftovers | None) -> None:
        self._buffer = buffer
        self._surplus: dict[int, list[Surplus]] = defaultdict(list)
        self._unreleased: dict[int, list[int]] = defaultdict(list)
        for surplus in kept.surplus if kept else ():
            self._surplus[id(surplus.segment)].append(surplus)
        for segment, position in kept.unreleased if kept else ():
            self._unreleased[id(segment)].append(position)

    def add(self, segment: Segment, path: str, original: Segment | None = None) -> None:
        """`original` is the segment that this one is an altered copy of."""
        key = id(original or segment)
        layout, dialect = segment._layout, self._buffer.target.dialect
        codes = list(check_codes_and_dates(segment)) if self._buffer.warnings else []
        is_kept = key in self._surplus or key in self._unreleased
        if not is_kept and (plain := self._plainly_right(segment)):
            for issue in codes:
                self._buffer.report(issue, plain, path)
            self._buffer.texts.append(plain)
            return
        elements, issues = segment_elements(segment, dialect)
        for surplus in self._surplus.get(key, ()):
            put_value(
                elements,
                surplus.element,
                surplus.repetition,
                surplus.component,
                surplus.value,
            )
        mistyped = {issue.element for issue in issues}
        issues += [
            i
            for i in check_segment(layout, elements, dialect)
            if i.element is None or i.element not in mistyped
        ]
        if dialect.version >= 4 and dialect.repetition:
            for position in self._unreleased.get(key, ()):
                if position < len(elements) and elements[position]:
                    elements[position] = _split_at(
                        elements[position][0], dialect.repetition
                    )
        self._buffer.add(elements, issues + codes, layout, path)

    def _plainly_right(self, segment: Segment) -> str | None:
        """The fast path's text, if neither it nor the target has an objection."""
        try:
            if not self._buffer.texts:
                plain = _header(segment, self._buffer.target.dialect.version)
            elif codec := CODECS.get(type(segment)):
                plain = codec.write(segment)
            else:
                return None
        except (Irregular, AttributeError, TypeError):
            return None
        return plain if self._buffer.takes(plain) else None


def _header(segment: Segment, version: int) -> str:
    """A header's layout depends on the version, which no generated writer knows."""
    layout, elements = segment._layout, []
    for member, held in zip(layout.members, layout.fields_of(segment)):
        values: tuple[Any, ...] = (held,)
        if isinstance(member, Part) and held is not None:
            if type(held) is not member.cls or any(v.is_decimal for v in member.values):
                raise Irregular
            values = member.cls._layout.fields_of(held)
        texts = ["" if value is None else value for value in values]
        if not "".join(texts).isprintable():
            raise Irregular
        elements.append(COMPONENT.join(texts).rstrip(COMPONENT))
    plain = ELEMENT.join([layout.id, *elements]).rstrip(ELEMENT)
    if layout.id in _HEADERS and pattern_of(layout, version).fullmatch(plain):
        return plain
    raise Irregular


def _split_at(components: list[str], separator: str) -> list[list[str]]:
    occurrences: list[list[str]] = [[]]
    for component in components:
        first, *rest = component.split(separator)
        occurrences[-1].append(first)
        occurrences += [[value] for value in rest]
    return occurrences
