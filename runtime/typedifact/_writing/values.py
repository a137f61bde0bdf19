"""Turns a segment's values into text, and reports those of the wrong type."""

from decimal import Decimal

from .._model.layout import Node, Part, Segment, Value
from .._syntax.dialect import BARE, Dialect
from .._syntax.findings import Issue
from .._syntax.numbers import NotANumber, is_writable, write_number, write_numeral
from .._syntax.plain import Elements, trimmed


def type_name(value: object) -> str:
    """Returns the name of a class or of a value's type. A generated one has its release."""
    cls = value if isinstance(value, type) else type(value)
    if value is None:
        return "None"
    release = cls.__module__.rsplit(".", 2)[0].rpartition(".")[2]
    return f"{release}.{cls.__name__}" if hasattr(cls, "_layout") else cls.__name__


def wrong_type(
    owner: object, member: Value | Part, value: object, expected: str = ""
) -> Issue:
    """Returns the issue for a field of `owner` that holds a value of the wrong type."""
    if isinstance(member, Part):
        expected = expected or type_name(member.cls)
    else:
        expected = expected or ("Decimal" if member.is_decimal else "str")
    given = ("the class " if isinstance(value, type) else "") + type_name(value)
    message = f"{type(owner).__name__}.{member.attr} holds {given}; expected {expected}"
    if expected == "Decimal" and isinstance(value, float | int):
        message += f", such as Decimal({str(value)!r})"
    is_element = isinstance(owner, Segment) or isinstance(member, Value)
    return Issue("wrong-type", message, element_id=member.id if is_element else None)


def contents(owner: object, member: Value | Part, issues: list[Issue]) -> list[object]:
    """Returns a field's items. A repeating field that is no list gets an issue and counts as empty."""
    value = getattr(owner, member.attr)
    if member.max == 1:
        return [] if value is None else [value]
    if isinstance(value, list):
        return value
    if value:
        issues.append(wrong_type(owner, member, value, "a list"))
    return []


def value_text(
    owner: object, member: Value, value: object, dialect: Dialect
) -> str | Issue:
    """Returns the text of one value, or an issue if its type is wrong."""
    if value is None:
        return ""
    if member.is_decimal and isinstance(value, Decimal):
        if is_writable(value) or isinstance(value, NotANumber):
            text = write_number(value, dialect)
            if member.fixed and value.is_finite():
                # Neither a sign nor a decimal mark counts towards a fixed length.
                return text.zfill(member.length + sum(map(text.count, "-.,")))
            return text
        message = f"{type(owner).__name__}.{member.attr} holds {value!r}; expected a finite Decimal of ordinary size"
        return Issue("wrong-type", message, element_id=member.id)
    if not member.is_decimal and isinstance(value, str):
        if member.is_numeral:
            return write_numeral(value, dialect)
        return str.__str__(value)  # its characters, whatever a subclass prints as
    return wrong_type(owner, member, value)


def segment_elements(
    segment: Segment, dialect: Dialect = BARE
) -> tuple[Elements, list[Issue]]:
    """Returns a typed segment split as on the wire, and an issue for each mistyped field."""
    elements: Elements = [[[segment._layout.id]]]
    issues: list[Issue] = []
    for position, member in enumerate(segment._layout.members, 1):
        found: list[Issue] = []
        occurrences = []
        for item in contents(segment, member, found):
            occurrences.append(_components(segment, member, item, dialect, found))
        elements.append(occurrences)
        for issue in found:
            issues.append(issue._replace(element=position))
    return trimmed(elements), issues


def _components(
    owner: Node, member: Value | Part, item: object, dialect: Dialect, out: list[Issue]
) -> list[str]:
    """Returns the texts of one occurrence of an element.

    A mistyped value is left empty, and its issue goes to `out`.
    """
    if isinstance(member, Value):
        text = value_text(owner, member, item, dialect)
        if isinstance(text, str):
            return [text]
        out.append(text)
        return []
    if not isinstance(item, member.cls):
        out.append(wrong_type(owner, member, item))
        return []
    texts = []
    for index, value in enumerate(member.values, 1):
        text = value_text(item, value, getattr(item, value.attr), dialect)
        if isinstance(text, Issue):
            out.append(text._replace(component=index))
            text = ""
        texts.append(text)
    return texts
