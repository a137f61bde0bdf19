"""The careful reading of one segment: every fault reported, every value kept."""

from typing import TypeVar

from .._model.layout import Part, Segment, Value, blank
from .._model.leftovers import Leftovers, Surplus
from .._rules.elements import ElementRule, check_element, element_rules, label
from .._rules.wrong_separator import check_segment
from .._syntax.dialect import Dialect
from .._syntax.findings import Issue, severity_of
from .._syntax.numbers import read_number, read_numeral
from .._syntax.plain import REPEAT, Elements, as_one_occurrence, split_segment, trimmed

S = TypeVar("S", bound=Segment)


def read_carefully(
    cls: type[S], plain: str, dialect: Dialect, kept: Leftovers
) -> tuple[S, list[Issue]]:
    layout, elements = cls._layout, split_segment(plain)
    segment = blank(cls, {})
    issues = (
        _settle_repeats(segment, elements, dialect, kept) if REPEAT in plain else []
    )
    issues += check_segment(layout, elements, dialect)
    for position, occurrences in enumerate(elements):
        member = (
            layout.members[position - 1]
            if 0 < position <= len(layout.members)
            else None
        )
        if member and occurrences:
            items = [
                _element(member, parts, dialect) for parts in occurrences[: member.max]
            ]
            setattr(segment, member.attr, items if member.max > 1 else items[0])
        # The tag, at position 0, is the one value there that has a place.
        repeats, width = (
            (member.max, len(member.values)) if member else (int(position == 0), 1)
        )
        for count, components in enumerate(occurrences, 1):
            start = width if count <= repeats else 0
            kept.surplus += [
                Surplus(segment, position, count, index, value)
                for index, value in enumerate(components[start:], start + 1)
                if value
            ]
    return segment, issues


def _element(member: Value | Part, components: list[str], dialect: Dialect) -> object:
    if isinstance(member, Value):
        text = components[0] if components else ""
        if not text and not member.required and member.max == 1:
            return None
        return _value(member, text, dialect)
    composite = blank(member.cls, {})
    for value, text in zip(member.values, components, strict=False):
        if text:
            setattr(composite, value.attr, _value(value, text, dialect))
    return composite


def _value(value: Value, text: str, dialect: Dialect) -> object:
    if value.is_numeral:
        return read_numeral(text, dialect.separators.decimal)
    return read_number(text, dialect) if value.is_decimal else text


def _settle_repeats(
    segment: Segment, elements: Elements, dialect: Dialect, kept: Leftovers
) -> list[Issue]:
    """Read repetition separators as data where that is the only reading that fits."""
    issues, separator = [], dialect.repetition or "*"
    shapes = element_rules(segment._layout, 4)

    def fits(shape: ElementRule, occurrences: list[list[str]]) -> bool:
        (tidy,) = trimmed([[list(components) for components in occurrences]])
        found = check_element(shape, 1, tidy, dialect)
        return all(severity_of(issue.code) == "warning" for issue in found)

    for position, occurrences in enumerate(elements):
        if len(occurrences) < 2:
            continue
        shape = shapes[position - 1] if 0 < position <= len(shapes) else None
        repeatable = shape is not None and shape.member.max > 1
        joined = [as_one_occurrence(occurrences, separator)]
        if dialect.version == 0:
            while len(occurrences) > 1 and not occurrences[-1]:
                occurrences[-2:] = [as_one_occurrence(occurrences[-2:], separator)]
            # Nobody who repeats an element leaves a component separator dangling.
            repeatable &= all(parts[-1] for parts in occurrences if parts)
            if not (shape and repeatable) or (
                fits(shape, joined) and not fits(shape, occurrences)
            ):
                elements[position] = joined
        elif shape and not repeatable and fits(shape, joined):
            elements[position] = joined
            kept.unreleased.append((segment, position))
            message = (
                f"{label(shape.member)} cannot repeat, so its {separator!r} is read as data; "
                "syntax 4 needs a release character before it"
            )
            issues.append(
                Issue(
                    "unreleased-repetition",
                    message,
                    position,
                    element_id=shape.member.id,
                )
            )
    trimmed(elements)
    return issues
