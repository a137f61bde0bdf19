"""One wrong separator shifts every value after it. This finds it, and reports it once."""

from collections.abc import Iterator

from .._model.layout import Layout
from .._syntax.dialect import Dialect
from .._syntax.findings import Issue, quote, severity_of
from .._syntax.plain import Elements, trimmed
from .elements import check_elements

_SHIFTED = ("too-many-elements", "missing-value")
_MOST_ELEMENTS = 40


def check_segment(layout: Layout, elements: Elements, dialect: Dialect) -> list[Issue]:
    issues = check_elements(layout, elements, dialect)
    errors = [issue for issue in issues if severity_of(issue.code) == "error"]
    if (
        not errors
        or len(elements) > _MOST_ELEMENTS
        or any(len(e) > 1 for e in elements)
    ):
        return issues
    s, rows = dialect.separators, [
        occurrences[0] if occurrences else [""] for occurrences in elements
    ]
    first = min(errors, key=lambda error: error.code != "too-many-elements")
    is_shifted = len(errors) > 1 or first.code in _SHIFTED
    slips = [
        (n, fixed, s.element, s.component)
        for n, fixed in _joined(rows)
        if is_shifted or n == first.element
    ]
    if len(errors) > 1:
        slips += [(n, fixed, s.component, s.element) for n, fixed in _split(rows)]
    for position, fixed, typed, meant in slips:
        if _is_sound(layout, fixed, dialect):
            written = s.element.join(s.component.join(row) for row in fixed)
            message = f"{first.message}; {typed!r} probably stands for {meant!r}: {quote(written, 70)}"
            return [
                (
                    Issue(first.code, message, position)
                    if errors[1:]
                    else first._replace(message=message)
                )
            ]
    return issues


def _joined(rows: list[list[str]]) -> Iterator[tuple[int, list[list[str]]]]:
    """With a few elements made components of the one before them."""
    for extra in range(1, 6):
        for start in range(1, len(rows) - extra):
            merged = [value for row in rows[start : start + extra + 1] for value in row]
            if merged[0] and merged[-1]:
                yield start + 1, [*rows[:start], merged, *rows[start + extra + 1 :]]


def _split(rows: list[list[str]]) -> Iterator[tuple[int, list[list[str]]]]:
    """With a component made the start of the next element."""
    for position, row in enumerate(rows):
        for at in range(1, min(len(row), 12)):
            yield max(position, 1), [
                *rows[:position],
                row[:at],
                row[at:],
                *rows[position + 1 :],
            ]


def _is_sound(layout: Layout, rows: list[list[str]], dialect: Dialect) -> bool:
    """Shifted values may fit by chance, but they are seldom codes as well."""
    if check_elements(layout, trimmed([[list(row)] for row in rows]), dialect):
        return False
    return all(
        not text or text in (layout.code_lists[value.id] or (text,))
        for member, row in zip(layout.members, rows[1:])
        for value, text in zip(member.values[1:], row[1:])
    )
