"""Checks the elements of one split segment: status, repeats and format."""

import re
from collections.abc import Iterator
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
_NEW_IN_4 = {
    "0042",
    "0046",
    "0076",
    "0080",
    "0110",
    "0113",
    "0133",
    "S016",
    "S017",
    "S018",
}
_FORMAT_BEFORE_4 = {"0008": "an..14", "0014": "an..14", "0017": "n6", "0051": "an..2"}
OPTIONAL_IN_1 = {"0051", "0054"}
_REQUIRED_BEFORE_4 = {"0038", "0051", "S004", "S006", "S007", "S008"}


class ElementRule(NamedTuple):
    """An element of a segment, as one syntax version has it."""

    member: Value | Part
    required: bool
    values: tuple[Value, ...]


def _as_in_1(value: Value) -> Value:
    return _altered(value, False, value.format) if value.id in OPTIONAL_IN_1 else value


def _altered(value: Value, required: bool, format: str) -> Value:
    other = Value(value.id, "M" if required else "C", format, value.name)
    other.attr = value.attr
    return other


@cache
def element_rules(layout: Layout, version: int) -> tuple[ElementRule, ...]:
    if layout.id == "UCM" and version <= 1:  # it names a message as that one's UNH did
        return tuple(
            ElementRule(m, m.required, tuple(map(_as_in_1, m.values)))
            for m in layout.members
        )
    if layout.id not in _NARROWED_TAGS or version not in (1, 2, 3):
        return tuple(ElementRule(m, m.required, m.values) for m in layout.members)

    def narrowed(value: Value) -> Value:
        value = _as_in_1(value) if version == 1 else value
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
    return f"{member.id} {member.name}"


def check_elements(layout: Layout, elements: Elements, dialect: Dialect) -> list[Issue]:
    issues = list(_check(layout, elements, dialect, dialect.version))
    if not issues or layout.id not in _NARROWED_TAGS or not dialect.version:
        return issues
    # A header written by another version's rules is common, and leaves no doubt.
    other = 3 if dialect.version == 4 else 4
    also_wrong = {issue.element for issue in _check(layout, elements, dialect, other)}
    return [
        (
            issue
            if issue.element in also_wrong
            else issue._replace(
                code="other-syntax-version",
                message=f"{issue.message}; that suits syntax {other}, not {dialect.version}",
            )
        )
        for issue in issues
    ]


def _check(
    layout: Layout, elements: Elements, dialect: Dialect, version: int
) -> Iterator[Issue]:
    shapes = element_rules(layout, version)
    if len(elements[0]) > 1:
        yield Issue("bad-tag", f"a repetition separator follows the tag {layout.id}")
    elif len(elements[0][0]) > 1:
        yield Issue("explicit-nesting", f"the tag {layout.id} carries nesting counters")
    for position, shape in enumerate(shapes, 1):
        occurrences = elements[position] if position < len(elements) else []
        yield from check_element(shape, position, occurrences, dialect)
    if len(elements) - 1 > len(shapes):
        first = next(n for n in range(len(shapes) + 1, len(elements)) if elements[n])
        message = f"{layout.id} has {len(elements) - 1} elements; expected at most {len(shapes)}"
        yield Issue("too-many-elements", message, first)


def check_element(
    shape: ElementRule, position: int, occurrences: list[list[str]], dialect: Dialect
) -> Iterator[Issue]:
    member, values = shape.member, shape.values
    if not occurrences and shape.required:
        message = f"{label(member)} is mandatory, and has no value"
        yield Issue("missing-value", message, position, None, None, member.id)
    for count, components in enumerate(occurrences[: member.max], 1):
        if not components:
            continue
        repetition = count if len(occurrences) > 1 else None
        for index, value in enumerate(values):
            text = components[index] if index < len(components) else ""
            component = index + 1 if isinstance(member, Part) else None
            if text:
                fault = check_value(value, text, dialect)
            elif value.required:
                fault = "missing-value", "is mandatory, and has no value"
            else:
                continue
            if fault:
                message = f"{label(value)} {fault[1]}"
                yield Issue(
                    fault[0], message, position, repetition, component, value.id
                )
        if len(components) > len(values):
            first = next(
                n for n in range(len(values), len(components)) if components[n]
            )
            message = (
                f"{label(member)} has {len(components)} components; "
                f"expected at most {len(values)}"
            )
            yield Issue(
                "too-many-components",
                message,
                position,
                repetition,
                first + 1,
                member.id,
            )
    if len(occurrences) > member.max:
        message = f"{label(member)} occurs {len(occurrences)} times; expected at most {member.max}"
        yield Issue(
            "too-many-repeats", message, position, member.max + 1, None, member.id
        )


def check_value(value: Value, text: str, dialect: Dialect) -> tuple[str, str] | None:
    length, unit, warning = len(text), "characters", None
    if value.kind == "n":
        match = match_number(text, dialect)
        if match is None or (
            value.fixed and value.id[0] == "0" and not _DIGITS.fullmatch(text)
        ):
            return (
                "not-a-number",
                f"is {quote(text)}; expected a number ({value.format})",
            )
        whole, mark, fraction = match[1], match[2], match[3] or ""
        length, unit = len(whole) + len(fraction), "digits"
        if (
            mark
            and mark != dialect.separators.decimal
            and other_mark_is_a_fault(dialect)
        ):
            warning = f"is {quote(text)}; UNA declares {dialect.separators.decimal!r} as the decimal mark"
        elif mark and not (fraction and (whole or dialect.version >= 4)):
            warning = (
                f"is {quote(text)}; expected a digit on each side of the decimal mark"
            )
    elif value.kind == "a" and _DIGIT.search(text):
        return (
            "not-alphabetic",
            f"is {quote(text)}; expected no digits ({value.format})",
        )
    if length > value.length or (value.fixed and length < value.length):
        bound = "exactly" if value.fixed else "at most"
        return (
            "too-long" if length > value.length else "too-short",
            f"has {length} {unit}; expected {bound} {value.length} ({value.format})",
        )
    return ("number-form", warning) if warning else None
