"""A segment's values as text, and those that cannot be written."""

from collections.abc import Iterator
from decimal import Decimal

from .._model.layout import Layout, Part, Segment, Value
from .._rules.elements import label
from .._syntax.charsets import OUTSIDE, can_encode, outside_issue
from .._syntax.dialect import BARE, Dialect
from .._syntax.findings import Issue
from .._syntax.numbers import NotANumber, is_writable, write_number, write_numeral
from .._syntax.plain import Elements, trimmed

UNWRITABLE = frozenset({"wrong-type", "bad-character", "no-repetition"})
"""The codes that stop lenient writing too, since no text would stand for the value."""


def type_name(value: object) -> str:
    cls = value if isinstance(value, type) else type(value)
    if value is None:
        return "None"
    release = cls.__module__.rsplit(".", 2)[0].rpartition(".")[2]
    return f"{release}.{cls.__name__}" if hasattr(cls, "_layout") else cls.__name__


def wrong_type(
    owner: object, member: Value | Part, value: object, expected: str = ""
) -> Issue:
    if not expected and isinstance(member, Part):
        expected = type_name(member.cls)
    elif not expected and isinstance(member, Value):
        expected = "Decimal" if member.is_decimal else "str"
    given = (
        f"the class {type_name(value)}" if isinstance(value, type) else type_name(value)
    )
    message = f"{type(owner).__name__}.{member.attr} holds {given}; expected {expected}"
    if expected == "Decimal" and isinstance(value, float | int):
        message += f", such as Decimal({str(value)!r})"
    return Issue(
        "wrong-type",
        message,
        element_id=(
            member.id
            if isinstance(owner, Segment) or isinstance(member, Value)
            else None
        ),
    )


def contents(owner: object, member: Value | Part, issues: list[Issue]) -> list[object]:
    """A field's items. A repeating field that is no list gets an issue and counts as empty."""
    value = getattr(owner, member.attr)
    if member.max == 1:
        return [] if value is None else [value]
    if isinstance(value, list):
        return value
    if value:
        issues.append(wrong_type(owner, member, value, "a list"))
    return []


def _text(owner: object, member: Value, value: object, dialect: Dialect) -> str | Issue:
    if value is None:
        return ""
    if member.is_decimal and isinstance(value, Decimal):
        if is_writable(value) or isinstance(value, NotANumber):
            return write_number(value, dialect)
        message = f"{type(owner).__name__}.{member.attr} holds {value!r}; expected a finite Decimal of ordinary size"
        return Issue("wrong-type", message, element_id=member.id)
    if not member.is_decimal and isinstance(value, str):
        # Joined, they are the characters themselves, whatever a subclass prints as.
        return write_numeral(value, dialect) if member.is_numeral else "".join(value)
    return wrong_type(owner, member, value)


def segment_elements(
    segment: Segment, dialect: Dialect = BARE
) -> tuple[Elements, list[Issue]]:
    """A typed segment split as on the wire, and the fields whose type is wrong."""
    elements, issues = [[[segment._layout.id]]], list[Issue]()
    for position, member in enumerate(segment._layout.members, 1):
        occurrences, found = [], list[Issue]()
        for item in contents(segment, member, found):
            if isinstance(member, Value):
                texts = [_text(segment, member, item, dialect)]
            elif isinstance(item, member.cls):
                texts = [
                    _text(item, v, getattr(item, v.attr), dialect)
                    for v in member.values
                ]
            else:
                texts = []
                found.append(wrong_type(segment, member, item))
            for index, text in enumerate(texts, 1):
                if isinstance(text, Issue):
                    found.append(
                        text._replace(
                            component=index if isinstance(member, Part) else None
                        )
                    )
            occurrences.append(
                [text if isinstance(text, str) else "" for text in texts]
            )
        issues += [issue._replace(element=position) for issue in found]
        elements.append(occurrences)
    return trimmed(elements), issues


def check_characters(
    elements: Elements,
    layout: Layout | None,
    dialect: Dialect,
    codec: str,
    charset: str | None,
) -> Iterator[Issue]:
    """The values that the separators or the character set cannot carry."""
    unreleasable = "" if dialect.separators.release else dialect.special
    outside = OUTSIDE.get(charset or "")
    for position, occurrences in enumerate(elements):
        member = (
            layout.members[position - 1]
            if layout and 0 < position <= len(layout.members)
            else None
        )
        if len(occurrences) > 1 and not dialect.repetition:
            name = label(member) if member else f"element {position}"
            message = f"{name} occurs {len(occurrences)} times, which needs the repetition separator of syntax 4"
            yield Issue(
                "no-repetition",
                message,
                position,
                2,
                None,
                member.id if member else None,
            )
        for count, components in enumerate(occurrences, 1):
            for index, text in enumerate(components, 1):
                if not can_encode(text, codec):
                    c = next(c for c in text if not can_encode(c, codec))
                    code, why = (
                        "bad-character",
                        f"which {charset or 'EDIFACT'} ({codec}) cannot encode",
                    )
                elif c := next((c for c in unreleasable if c in text), ""):
                    code, why = (
                        "bad-character",
                        "a separator, and there is no release character",
                    )
                elif c := next((c for c in dialect.dropped if c in text), ""):
                    code, why = (
                        "line-break",
                        "which readers drop; use a further component or segment",
                    )
                elif outside and (match := outside.search(text)):
                    c, code, why = match[0], "outside-character-set", ""
                else:
                    continue
                value = (
                    member.values[index - 1]
                    if member and index <= len(member.values)
                    else None
                )
                name = (
                    f"{label(value)} ({value.attr})" if value else f"element {position}"
                )
                message = (
                    f"{name} has {c!r}, {why}"
                    if why
                    else outside_issue(c, charset or "").message
                )
                repetition = count if len(occurrences) > 1 else None
                component = None if isinstance(member, Value) else index
                yield Issue(
                    code,
                    message,
                    position,
                    repetition,
                    component,
                    value.id if value else None,
                )
