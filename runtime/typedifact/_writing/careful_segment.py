"""The careful writing of a typed segment, with what lenient reading kept of it."""

from collections import defaultdict

from .._model.kept import Kept, Surplus
from .._model.layout import Segment
from .._reading.fast import CODECS
from .._rules.meaning import check_meaning
from .._rules.slips import check_segment
from .._syntax.plain import Irregular, put_value
from .draft import Draft
from .values import segment_elements


class SegmentDrafter:
    def __init__(self, draft: Draft, kept: Kept | None) -> None:
        self._draft = draft
        self._surplus: dict[int, list[Surplus]] = defaultdict(list)
        self._unreleased: dict[int, list[int]] = defaultdict(list)
        for surplus in kept.surplus if kept else ():
            self._surplus[id(surplus.segment)].append(surplus)
        for segment, position in kept.unreleased if kept else ():
            self._unreleased[id(segment)].append(position)

    def add(self, segment: Segment, path: str, original: Segment | None = None) -> None:
        """`original` is the segment that this one is an altered copy of."""
        key = id(original or segment)
        layout, dialect = segment._layout, self._draft.target.dialect
        codes = list(check_meaning(segment)) if self._draft.warnings else []
        if plain := self._plainly_right(segment):
            for issue in codes:
                self._draft.report(issue, plain, path)
            self._draft.texts.append(plain)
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
        self._draft.add(elements, issues + codes, layout, path)

    def _plainly_right(self, segment: Segment) -> str | None:
        """The generated writer's text, if neither it nor the target has an objection."""
        codec = CODECS.get(type(segment))
        if (
            not (codec and self._draft.texts)
            or id(segment) in self._surplus
            or id(segment) in self._unreleased
        ):
            return None
        try:
            plain: str = codec.write(segment)
        except (Irregular, AttributeError, TypeError):
            return None
        return plain if self._draft.takes(plain) else None


def _split_at(components: list[str], separator: str) -> list[list[str]]:
    occurrences: list[list[str]] = [[]]
    for component in components:
        first, *rest = component.split(separator)
        occurrences[-1].append(first)
        occurrences += [[value] for value in rest]
    return occurrences
