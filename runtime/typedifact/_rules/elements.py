"""The checks on one split segment. Reading and writing both use them."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from .._model.layout import Layout, Part, Segment, Value, items_of
from .._syntax.dialect import Dialect, Elements, value_at
from .._syntax.findings import quote
from .._syntax.numbers import match_number, other_mark_is_a_fault

TAG = re.compile(r"[A-Z][A-Z0-9]{2}")

_SECURITY_TAGS = frozenset({"USH", "USA", "USC", "USR", "UST", "USD", "USU"})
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
_OPTIONAL_IN_1 = {"0051", "0054"}
_REQUIRED_BEFORE_4 = {"0038", "0051", "S004", "S006", "S007", "S008"}


class Issue(NamedTuple):
    """A finding that does not yet know where its segment is."""

    code: str
    message: str
    element: int | None = None
    repetition: int | None = None
    component: int | None = None
    element_id: str | None = None


class Shape(NamedTuple):
    """An element of a segment, as one syntax version has it."""

    member: Value | Part
    required: bool
    values: tuple[Value, ...]


@cache
def shapes_of(layout: Layout, version: int) -> tuple[Shape, ...]:
    if layout.id not in _NARROWED_TAGS or version not in (1, 2, 3):
        return tuple(Shape(m, m.required, m.values) for m in layout.members)

    def narrowed(value: Value) -> Value:
        optional = not value.required or (version == 1 and value.id in _OPTIONAL_IN_1)
        format = _FORMAT_BEFORE_4.get(value.id, value.format)
        return Value(value.id, "C" if optional else "M", format, value.name)

    return tuple(
        Shape(
            member,
            member.required or member.id in _REQUIRED_BEFORE_4,
            tuple(narrowed(v) for v in member.values if v.id not in _NEW_IN_4),
        )
        for member in layout.members
        if member.id not in _NEW_IN_4
    )


def label(member: Value | Part) -> str:
    return f"{member.id} {member.name}"


def check_segment(layout: Layout, elements: Elements, dialect: Dialect) -> list[Issue]:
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
    shapes = shapes_of(layout, version)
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
    shape: Shape, position: int, occurrences: list[list[str]], dialect: Dialect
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
                fault = _check_value(value, text, dialect)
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


def _check_value(value: Value, text: str, dialect: Dialect) -> tuple[str, str] | None:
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


def each_value(
    layout: Layout, elements: Elements
) -> Iterator[tuple[Value, str, Issue]]:
    """Each value that has a place in the layout, with an Issue that points at it."""
    pairs = zip(layout.members, elements[1:], strict=False)
    for position, (member, occurrences) in enumerate(pairs, 1):
        for count, components in enumerate(occurrences, 1):
            repetition = count if len(occurrences) > 1 else None
            for index, (value, text) in enumerate(
                zip(member.values, components, strict=False), 1
            ):
                if text:
                    component = index if isinstance(member, Part) else None
                    yield value, text, Issue(
                        "", "", position, repetition, component, value.id
                    )


@cache
def _coded(
    layout: Layout,
) -> list[tuple[int, Value | Part, list[tuple[int, Value, dict[str, str]]]]]:
    """The elements that have code lists, and which of their values do."""
    lists = layout.code_lists
    found = [
        (
            position,
            member,
            [
                (n, v, lists[v.id])
                for n, v in enumerate(member.values, 1)
                if lists[v.id]
            ],
        )
        for position, member in enumerate(layout.members, 1)
    ]
    return [entry for entry in found if entry[2]]


def check_codes(segment: Segment) -> Iterator[Issue]:
    for position, member, coded in _coded(segment._layout):
        if getattr(segment, member.attr) is None:
            continue
        items = items_of(segment, member)
        for count, item in enumerate(items, 1):
            for index, value, codes in coded:
                code = item if value is member else getattr(item, value.attr, None)
                if (
                    isinstance(code, str)
                    and code not in codes
                    and 0 < len(code) <= value.length
                ):
                    message = f"{label(value)} is {quote(str(code))}, which is not in its code list"
                    repetition = count if len(items) > 1 else None
                    component = None if value is member else index
                    yield Issue(
                        "unknown-code",
                        message,
                        position,
                        repetition,
                        component,
                        value.id,
                    )


def bad_tag(text: str, previous: str, dialect: Dialect) -> Issue:
    terminator = dialect.separators.terminator
    name = "an apostrophe" if terminator == "'" else repr(terminator)
    what = f"{quote(text)} after {previous} is not a segment tag"
    if not text:
        what = f"an empty segment follows {previous}"
    if TAG.fullmatch(text.upper()):
        return Issue("bad-tag", f"{what}; tags are in capitals")
    return Issue(
        "bad-tag", f"{what}; {name} in a value probably lacks its release character"
    )


def stray_issue(
    tag: str, previous: str, dialect: Dialect, known: bool, name: str
) -> Issue:
    """What is wrong with a segment that has no place in the message called `name`."""
    if not TAG.fullmatch(tag):
        return bad_tag(tag, previous, dialect)
    if tag in _SECURITY_TAGS:
        return Issue("security-segment", f"{tag} is kept, but not checked")
    if known:
        return Issue(
            "segment-out-of-place", f"{tag} cannot stand here, after {previous}"
        )
    return Issue("segment-out-of-place", f"{name} has no segment {tag}")


def is_service_segment(tag: str) -> bool:
    """Whether a segment may stand between messages."""
    return tag in _SECURITY_TAGS or tag == "UIR"


def suits_every_version(header: Elements) -> bool:
    """Whether a message header needs none of what only syntax 4 allows."""
    if header[0][0][0] != "UNH":
        return True
    identifier = header[2][0] if len(header) > 2 and header[2] else []
    return (
        len(header) <= 5 and len(identifier) <= 5 and len("".join(identifier[3:4])) <= 2
    )


def check_raw_header(header: Elements) -> Iterator[Issue]:
    """The least that a header without a class needs."""
    needed: list[tuple[int, int | None, str]] = [(1, 1, "0065 Message type")]
    if header[0][0][0] == "UNH":
        needed = [
            (1, None, "0062 Message reference number"),
            (2, 1, "0065 Message type"),
        ]
    for element, component, name in needed:
        if not value_at(header, element):
            message = f"{name} is mandatory, and has no value"
            yield Issue("missing-value", message, element, None, component, name[:4])
