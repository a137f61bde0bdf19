"""Checks the elements of one split segment: status, repeats and format."""

import re
from collections.abc import Container, Iterator
from functools import cache
from typing import NamedTuple

from .._model.layout import Layout, Part, Value
from .._syntax.dialect import Dialect
from .._syntax.findings import Issue, quote
from .._syntax.numbers import match_number, other_mark_is_a_fault
from .._syntax.plain import Elements

_DIGIT = re.compile(r"[0-9]")
_DIGITS = re.compile(r"[0-9]+")

# One class serves all versions of UNB, UNG and UNH. It has the layout of syntax 4,
# and these tables narrow it for the earlier ones.
_NARROWED_TAGS = frozenset({"UNB", "UNG", "UNH"})
_NEW_IN_4 = {"0042", "0046", "0076", "0080", "0110", "0113", "0133"}
_NEW_IN_4 |= {"S016", "S017", "S018"}
_FORMAT_BEFORE_4 = {"0008": "an..14", "0014": "an..14", "0017": "n6", "0051": "an..2"}
OPTIONAL_IN_1 = {"0051", "0054"}
_REQUIRED_BEFORE_4 = {"0038", "0051", "S004", "S006", "S007", "S008"}

_Fault = tuple[str, str]
"""A finding's code, and its text without the name of the element."""


class ElementRule(NamedTuple):
    """Describes an element of a segment as one syntax version defines it."""

    member: Value | Part
    required: bool
    values: tuple[Value, ...]


def _with_status_in(version: int, value: Value) -> Value:
    """Gives the release and the agency of an identifier the status that a syntax version asks."""
    is_affected = value.id in OPTIONAL_IN_1
    return _altered(value, version > 1, value.format) if is_affected else value


def _altered(value: Value, required: bool, format: str) -> Value:
    """Returns a copy of a data element with another status and format."""
    other = Value(value.id, "M" if required else "C", format, value.name)
    other.attr = value.attr
    return other


@cache
def element_rules(layout: Layout, version: int) -> tuple[ElementRule, ...]:
    """Returns the rule for each element of a segment in a syntax version."""
    # UCM copies values from a UNH. The UNH of a table with a short identifier is lenient.
    if (layout.id == "UCM" and version <= 1) or (layout.id, version) == ("UNH", 4):
        return tuple(
            ElementRule(
                m,
                m.required,
                tuple(
                    _with_status_in(version, v) if m.id == "S009" else v
                    for v in m.values
                ),
            )
            for m in layout.members
        )
    if layout.id not in _NARROWED_TAGS or version not in (1, 2, 3):
        return tuple(ElementRule(m, m.required, m.values) for m in layout.members)

    def narrowed(value: Value) -> Value:
        if version == 1 or layout.id == "UNH":
            value = _with_status_in(version, value)
        format = _FORMAT_BEFORE_4.get(value.id, value.format)
        return _altered(value, value.required, format)

    return tuple(
        ElementRule(
            member,
            member.required or member.id in _REQUIRED_BEFORE_4,
            tuple(narrowed(v) for v in member.values if v.id not in _NEW_IN_4),
        )
        for member in layout.members
        if member.id not in _NEW_IN_4
    )


def label(member: Value | Part) -> str:
    """Returns the name by which findings call an element, such as `6060 Quantity`."""
    return f"{member.id} {member.name}"


def other_version(version: int) -> int:
    """Returns the version whose rules a header may follow instead, with only a warning.

    Headers often do, and that leaves no doubt about their values.
    """
    return 3 if version == 4 else 4


def check_elements(layout: Layout, elements: Elements, dialect: Dialect) -> list[Issue]:
    """Returns all that is wrong with the elements of a split segment."""
    issues = _check_for_version(layout, elements, dialect, dialect.version)
    if not issues or layout.id not in _NARROWED_TAGS or not dialect.version:
        return issues
    other = other_version(dialect.version)
    faulty = {issue.element for issue in issues}
    other_issues = _check_for_version(layout, elements, dialect, other, only=faulty)
    also_wrong = {issue.element for issue in other_issues}
    for index, issue in enumerate(issues):
        if issue.element not in also_wrong:
            text = f"{issue.message}; that suits syntax {other}, not {dialect.version}"
            issues[index] = issue._replace(code="other-syntax-version", message=text)
    return issues


def _check_for_version(
    layout: Layout,
    elements: Elements,
    dialect: Dialect,
    version: int,
    only: Container[int | None] | None = None,
) -> list[Issue]:
    """Checks a segment by the rules of one syntax version, or `only` some of its elements."""
    rules = element_rules(layout, version)
    issues = []
    if len(elements[0]) > 1:
        message = f"a repetition separator follows the tag {layout.id}"
        issues.append(Issue("bad-tag", message))
    elif len(elements[0][0]) > 1:
        message = f"the tag {layout.id} carries nesting counters"
        issues.append(Issue("explicit-nesting", message))
    for position, rule in enumerate(rules, 1):
        occurrences = elements[position] if position < len(elements) else []
        if (occurrences or rule.required) and (only is None or position in only):
            issues += check_element(rule, position, occurrences, dialect)
    if len(elements) - 1 > len(rules):
        first = next(n for n in range(len(rules) + 1, len(elements)) if elements[n])
        message = f"{layout.id} has {len(elements) - 1} elements; expected at most {len(rules)}"
        issues.append(Issue("too-many-elements", message, first))
    return issues


def check_element(
    rule: ElementRule, position: int, occurrences: list[list[str]], dialect: Dialect
) -> Iterator[Issue]:
    """Checks one element: that it is there if mandatory, its values, and their number."""
    member = rule.member
    values = rule.values
    if not occurrences and rule.required:
        message = f"{label(member)} is mandatory, and has no value"
        yield Issue("missing-value", message, position, element_id=member.id)
    for count, components in enumerate(occurrences[: member.max], 1):
        if not components:
            continue
        repetition = count if len(occurrences) > 1 else None
        for index, value in enumerate(values):
            text = components[index] if index < len(components) else ""
            if text:
                fault = check_value(value, text, dialect)
            elif value.required:
                fault = "missing-value", "is mandatory, and has no value"
            else:
                continue
            if fault:
                component = index + 1 if isinstance(member, Part) else None
                place = position, repetition, component
                yield Issue(fault[0], f"{label(value)} {fault[1]}", *place, value.id)
        if len(components) > len(values):
            extra = range(len(values), len(components))
            place = position, repetition, next(n + 1 for n in extra if components[n])
            message = f"{label(member)} has {len(components)} components; expected at most {len(values)}"
            yield Issue("too-many-components", message, *place, member.id)
    if len(occurrences) > member.max:
        message = f"{label(member)} occurs {len(occurrences)} times; expected at most {member.max}"
        place = position, member.max + 1, None
        yield Issue("too-many-repeats", message, *place, member.id)


def check_value(value: Value, text: str, dialect: Dialect) -> _Fault | None:
    """Checks a value against its element's format, and returns the fault if it has one."""
    if value.kind == "n":
        return _check_number(value, text, dialect)
    if value.kind == "a" and _DIGIT.search(text):
        reason = f"is {quote(text)}; expected no digits ({value.format})"
        return "not-alphabetic", reason
    if len(text) > value.length or (value.fixed and len(text) < value.length):
        return _wrong_length(value, len(text), "characters")
    if value.is_decimal and not match_number(text, dialect):
        cause = f"{value.format} allows text, but --names-from {value.type_from} keeps the field a Decimal"
        return "not-a-number", f"is {quote(text)}; expected a number: {cause}"
    return None


def _check_number(value: Value, text: str, dialect: Dialect) -> _Fault | None:
    """Checks a numeric value. Its sign, decimal mark and exponent do not count as length."""
    match = match_number(text, dialect)
    # Service elements, whose numbers start with 0, use fixed lengths for dates and times.
    digits_only = value.fixed and value.id[0] == "0"
    if match is None or (digits_only and not _DIGITS.fullmatch(text)):
        return "not-a-number", f"is {quote(text)}; expected a number ({value.format})"
    whole, mark, fraction, _ = match.groups("")
    digits = len(whole) + len(fraction)
    if digits > value.length or (value.fixed and digits < value.length):
        return _wrong_length(value, digits, "digits")
    if mark and mark != dialect.separators.decimal and other_mark_is_a_fault(dialect):
        reason = f"UNA declares {dialect.separators.decimal!r} as the decimal mark"
    elif mark and not (fraction and (whole or dialect.version >= 4)):
        reason = "expected a digit on each side of the decimal mark"
    else:
        return None
    return "number-form", f"is {quote(text)}; {reason}"


def _wrong_length(value: Value, length: int, unit: str) -> _Fault:
    code = "too-long" if length > value.length else "too-short"
    expected = f"{'exactly' if value.fixed else 'at most'} {value.length}"
    return code, f"has {length} {unit}; expected {expected} ({value.format})"
