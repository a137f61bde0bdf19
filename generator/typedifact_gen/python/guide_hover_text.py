"""Writes the docstrings of a guide's classes and fields, which an editor shows on hover.

The description of every line reaches one of them, since it may hold a partner's condition.
"""

from collections.abc import Iterator, Sequence

from ..guides.checked import CheckedMessage, GuideField
from ..guides.tree import GuideLine
from .text import docstring


def class_docstring(uses: Sequence[tuple[CheckedMessage, GuideLine | None]]) -> str:
    """Describes a class by the lines that use it; a message's class has None for its line."""
    message = uses[0][0].message
    lines = [line for _, line in uses if line]
    if lines:
        texts = [*(x.description for x in lines), *(f"`{x.text}`" for x in lines)]
    else:
        identifiers = ", ".join(message.identifiers)
        texts = [message.description, f"{identifiers}{'; open' * message.is_open}."]
    for checked, line in uses:
        inner = line.children if line else checked.message.lines
        texts += map(_described, _without_fields(checked, inner))
    return docstring(*dict.fromkeys(texts))


def _without_fields(
    checked: CheckedMessage, lines: Sequence[GuideLine]
) -> Iterator[GuideLine]:
    """Yields the lines of one class that have a description, and no field to show it."""
    for line in lines:
        if line.description and not (line.class_name or checked.own_fields[line]):
            yield line
        if line.class_name in ("", "bool"):
            yield from _without_fields(checked, line.children)


def _described(line: GuideLine) -> str:
    return f"`{line.text}`: {line.description}"


def field_docstring(
    field: GuideField, uses: Sequence[tuple[CheckedMessage, GuideField]]
) -> str:
    """Describes a field by its lines, its element or range, and their descriptions."""
    inner = field.inner or field
    texts = ", ".join(
        dict.fromkeys(f"`{(other.inner or other).line.text}`" for _, other in uses)
    )
    about = []
    if inner.hole:
        element = uses[0][0].tables[0].element(inner.line, inner.hole)
        about.append(f"{element.id} {element.name.rstrip('.')}.")
        if inner.hole.code_list and inner.type.base == "str":
            about.append(f"Usually a code of {inner.hole.code_list}.")
    if field.hole is None:
        about.append(f"{_how_often(field)}.")
    descriptions = (text for use in uses for text in _descriptions(*use))
    return docstring(" ".join([texts, *about]), *dict.fromkeys(descriptions))


def _descriptions(checked: CheckedMessage, field: GuideField) -> Iterator[str]:
    """Yields the descriptions of a field's lines, and of the groups around them in its class."""
    nested = [field]
    while inner := nested[-1].inner:
        nested.append(inner)
    own = [each.line for each in nested]
    yield from (line.description for line in own)
    for line in checked.own_fields:
        is_group = line.description and line.children and not line.class_name
        if (
            is_group
            and line not in own
            and any(f is x for f in checked.own_fields[line] for x in nested)
        ):
            yield _described(line)


def _how_often(field: GuideField) -> str:
    min_occurs = field.line.min_occurs
    max_occurs = field.line.max_occurs
    if field.type.base == "bool":
        return "Whether it is there"
    if max_occurs == 1:
        return "Exactly one" if min_occurs else "At most one"
    if max_occurs is None:
        return f"At least {min_occurs}" if min_occurs else "Any number"
    if min_occurs == max_occurs:
        return f"Exactly {max_occurs}"
    return (
        f"From {min_occurs} to {max_occurs}" if min_occurs else f"At most {max_occurs}"
    )
