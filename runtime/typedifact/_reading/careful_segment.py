"""Reads one segment on the careful path, which reports every fault and keeps every value."""

from typing import TypeVar

from .._model.layout import Part, Segment, Value, blank
from .._model.leftovers import Leftovers, Surplus
from .._rules.elements import ElementRule, check_element, element_rules, label
from .._rules.segment import check_segment
from .._syntax.dialect import Dialect
from .._syntax.findings import Issue, severity_of
from .._syntax.numbers import read_number, read_numeral
from .._syntax.plain import REPEAT, Elements, as_one_occurrence, split_segment, trimmed

S = TypeVar("S", bound=Segment)


def read_carefully(
    cls: type[S], plain: str, dialect: Dialect, leftovers: Leftovers
) -> tuple[S, list[Issue]]:
    """Returns the typed segment and its issues. Values without a field go to `leftovers`."""
    elements = split_segment(plain)
    segment = blank(cls, {})
    issues = []
    if REPEAT in plain:
        issues += _resolve_repeats(segment, elements, dialect, leftovers)
    issues += check_segment(cls._layout, elements, dialect)
    members = dict(enumerate(cls._layout.members, 1))
    for position, occurrences in enumerate(elements):
        member = members.get(position)
        for count, components in enumerate(occurrences, 1):
            placed = 1 if position == 0 and count == 1 else 0  # the tag is no surplus
            if member and count <= member.max:
                placed = len(member.values)
                item = _read_element(member, components, dialect)
                if member.max > 1:
                    getattr(segment, member.attr).append(item)
                else:
                    setattr(segment, member.attr, item)
            for index in range(placed, len(components)):
                if text := components[index]:
                    surplus = Surplus(segment, position, count, index + 1, text)
                    leftovers.surplus.append(surplus)
    return segment, issues


def _read_element(member: Value | Part, texts: list[str], dialect: Dialect) -> object:
    """Returns one occurrence of a simple or composite element, made from its components."""
    if isinstance(member, Value):
        text = texts[0] if texts else ""
        if not text and not member.required and member.max == 1:
            return None
        return _read_value(member, text, dialect)
    composite = blank(member.cls, {})
    for value, text in zip(member.values, texts):
        if text:
            setattr(composite, value.attr, _read_value(value, text, dialect))
    return composite


def _read_value(value: Value, text: str, dialect: Dialect) -> object:
    if value.is_numeral:
        return read_numeral(text, dialect.separators.decimal)
    return read_number(text, dialect) if value.is_decimal else text


def _resolve_repeats(
    segment: Segment, elements: Elements, dialect: Dialect, leftovers: Leftovers
) -> list[Issue]:
    """Changes `elements` so that repetition separators are data where only that fits.

    Syntax 4 made `*` a separator, but senders still leave it unreleased in text. Without
    an envelope the version is 0, for unknown, and `*` as data is then no fault.
    """
    issues = []
    separator = dialect.repetition or "*"
    rules = dict(enumerate(element_rules(segment._layout, 4), 1))

    def fits(rule: ElementRule, occurrences: list[list[str]]) -> bool:
        (tidy,) = trimmed([[list(components) for components in occurrences]])
        found = check_element(rule, 1, tidy, dialect)
        return all(severity_of(issue.code) == "warning" for issue in found)

    for position, occurrences in enumerate(elements):
        if len(occurrences) < 2:
            continue
        rule = rules.get(position)
        repeatable = rule is not None and rule.member.max > 1
        joined = [as_one_occurrence(occurrences, separator)]
        if dialect.version == 0:
            while len(occurrences) > 1 and not occurrences[-1]:
                occurrences[-2:] = [as_one_occurrence(occurrences[-2:], separator)]
            # Nobody who repeats an element leaves a component separator dangling.
            repeatable &= all(parts[-1] for parts in occurrences if parts)
            if not (rule and repeatable) or (
                fits(rule, joined) and not fits(rule, occurrences)
            ):
                elements[position] = joined
        elif rule and not repeatable and fits(rule, joined):
            elements[position] = joined
            leftovers.unreleased.append((segment, position))
            message = (
                f"{label(rule.member)} cannot repeat, so its {separator!r} is read as data; "
                "syntax 4 needs a release character before it"
            )
            issue = Issue("unreleased-repetition", message, position)
            issues.append(issue._replace(element_id=rule.member.id))
    trimmed(elements)
    return issues
