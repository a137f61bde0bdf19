"""Checks one segment on the careful path, for both reading and writing.

`elements.py` has the checks of each value. This module adds the search for a `+` that
was typed for a `:`, or the reverse. One wrong separator shifts every value after it,
which would otherwise give many findings.
"""

from collections.abc import Iterator

from .._model.layout import Layout
from .._syntax.dialect import Dialect
from .._syntax.findings import Issue, quote, severity_of
from .._syntax.plain import Elements, trimmed
from .elements import check_elements

_SIGNS_OF_A_SHIFT = ("too-many-elements", "missing-value")
_MAX_ELEMENTS = 40  # a longer segment would take too long to search

_Components = list[list[str]]
"""The components of each element, in a segment where nothing repeats. The tag is first."""


def check_segment(layout: Layout, elements: Elements, dialect: Dialect) -> list[Issue]:
    """Returns a segment's issues, or a single one if a wrong separator explains them all."""
    issues = check_elements(layout, elements, dialect)
    errors = [issue for issue in issues if severity_of(issue.code) == "error"]
    if not errors or len(elements) > _MAX_ELEMENTS or max(map(len, elements)) > 1:
        return issues
    s = dialect.separators
    sent = [occurrences[0] if occurrences else [""] for occurrences in elements]
    first = min(errors, key=lambda error: error.code != "too-many-elements")
    is_shifted = len(errors) > 1 or first.code in _SIGNS_OF_A_SHIFT
    positions = [n for n in range(2, len(sent)) if is_shifted or n == first.element]
    guesses = [
        (position, fixed, s.element, s.component)
        for position, fixed in _with_elements_joined(sent, positions)
    ]
    if len(errors) > 1:
        for position, fixed in _with_an_element_split(sent):
            guesses.append((position, fixed, s.component, s.element))
    for position, fixed, typed, meant in guesses:
        if _is_valid(layout, fixed, dialect):
            written = s.element.join(map(s.component.join, fixed))
            message = f"{first.message}; {typed!r} probably stands for {meant!r}: {quote(written, 70)}"
            if len(errors) > 1:
                return [Issue(first.code, message, position)]
            return [first._replace(message=message)]
    return issues


def _with_elements_joined(
    sent: _Components, positions: list[int]
) -> Iterator[tuple[int, _Components]]:
    """Yields each way to make up to five elements components of the one before them.

    Each comes after the position of the element that follows the wrong separator, which
    is one of `positions`.
    """
    for count in range(1, 6):
        for position in positions:
            end = position + count
            if end <= len(sent) and sent[position - 1][0] and sent[end - 1][-1]:
                joined = [text for texts in sent[position - 1 : end] for text in texts]
                yield position, [*sent[: position - 1], joined, *sent[end:]]


def _with_an_element_split(sent: _Components) -> Iterator[tuple[int, _Components]]:
    """Yields each way to split an element in two, after that element's position."""
    for position, texts in enumerate(sent):
        for at in range(1, min(len(texts), 12)):
            fixed = [*sent[:position], texts[:at], texts[at:], *sent[position + 1 :]]
            yield max(position, 1), fixed


def _is_valid(layout: Layout, guess: _Components, dialect: Dialect) -> bool:
    """Says whether a corrected segment has no issues, and known codes in later components.

    Shifted values may fit their formats by chance, but they are seldom codes as well.
    """
    if check_elements(layout, trimmed([[list(texts)] for texts in guess]), dialect):
        return False
    return all(
        not text or text in (layout.code_lists[value.id] or (text,))
        for member, texts in zip(layout.members, guess[1:])
        for value, text in zip(member.values[1:], texts[1:])
    )
