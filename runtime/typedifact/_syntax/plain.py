"""Defines plain form, the text that everything between scanning and writing works on.

In plain form each separator is one fixed control character and nothing is released, so
a segment can be split or matched without knowing the interchange's UNA. Data that holds
one of those control characters is written as ESCAPE and a letter.
"""

import re

MARK = "\x1a"  # the decimal mark, in text being written
ESCAPE = "\x1b"
SEGMENT = "\x1c"
ELEMENT = "\x1d"
REPEAT = "\x1e"
COMPONENT = "\x1f"

RESERVED = MARK + ESCAPE + SEGMENT + ELEMENT + REPEAT + COMPONENT
ESCAPED = {c: ESCAPE + letter for c, letter in zip(RESERVED, "abcdef", strict=True)}
_ESCAPE_TABLE = str.maketrans(ESCAPED)
_UNESCAPED = {escaped: c for c, escaped in ESCAPED.items()}
DATA_STAR = ESCAPE + "s"
"""An asterisk in an element that may repeat: released even where `*` is often data."""

TAG = re.compile(r"[A-Z][A-Z0-9]{2}")
PADDING = re.compile(f" [{SEGMENT}{ELEMENT}{REPEAT}{COMPONENT}]")
"""Matches a space at the end of a value."""

_TRAILING = ELEMENT + COMPONENT
_ESCAPES = re.compile(ESCAPE + ".")
Elements = list[list[list[str]]]
"""A split segment: elements, their occurrences, their components. The tag comes first."""


class Irregular(Exception):
    """The fast path met something that only the careful path can judge."""


def escape(value: str) -> str:
    """Escapes the characters of a value that plain form reserves."""
    return value if value.isprintable() else value.translate(_ESCAPE_TABLE)


def unescape(value: str) -> str:
    return _ESCAPES.sub(lambda match: _UNESCAPED.get(match[0], "*"), value)


def split_segment(plain: str) -> Elements:
    """Splits one segment, and drops trailing empty elements and components.

    Empty ones before a repetition separator stay, since that may turn out to be data.
    """
    elements: Elements = []
    for element in plain.rstrip(_TRAILING).split(ELEMENT):
        if REPEAT in element:
            parts = element.rstrip(COMPONENT).split(REPEAT)
            elements.append([part.split(COMPONENT) if part else [] for part in parts])
        elif COMPONENT not in element:
            elements.append([[element]] if element else [])
        else:
            element = element.rstrip(COMPONENT)
            elements.append([element.split(COMPONENT)] if element else [])
    if ESCAPE in plain:
        return [[[unescape(v) for v in part] for part in parts] for parts in elements]
    return elements


def join_segment(elements: Elements, repeatable: frozenset[int] = frozenset()) -> str:
    """Joins a split segment into plain form. `repeatable` holds the positions that may repeat."""
    texts: list[str] = []
    for occurrences in elements:
        parts = []
        for part in occurrences:  # a comprehension would cost a call
            is_plain = "".join(part).isprintable()
            parts.append(COMPONENT.join(part if is_plain else map(escape, part)))
        text = REPEAT.join(parts).rstrip(COMPONENT)
        texts.append(text.replace("*", DATA_STAR) if len(texts) in repeatable else text)
    return ELEMENT.join(texts).rstrip(ELEMENT)


def trimmed(elements: Elements) -> Elements:
    """Drops trailing empty values at every level, in place, and returns the same list."""
    for occurrences in elements:
        for components in occurrences:
            while components and not components[-1]:
                components.pop()
        while occurrences and not occurrences[-1]:
            occurrences.pop()
    while len(elements) > 1 and not elements[-1]:
        elements.pop()
    return elements


def as_one_occurrence(occurrences: list[list[str]], separator: str) -> list[str]:
    """Returns an element's components, with its repetition separators read as data."""
    components: list[list[str]] = [[]]
    for occurrence in occurrences:
        first, *rest = occurrence or [""]
        components[-1].append(first)
        components += [[value] for value in rest]
    return [separator.join(texts) for texts in components]


def value_at(elements: Elements, element: int, component: int = 1) -> str:
    """Returns the value at a position counted from 1, or "" if there is none."""
    try:
        return elements[element][0][component - 1]
    except IndexError:
        return ""


def put_value(
    elements: Elements, element: int, repetition: int, component: int, value: str
) -> None:
    """Sets the value at a position counted from 1, and fills any gap with empty values."""
    while len(elements) <= element:
        elements.append([])
    occurrences = elements[element]
    while len(occurrences) < repetition:
        occurrences.append([])
    components = occurrences[repetition - 1]
    while len(components) < component:
        components.append("")
    components[component - 1] = value


def tag_of(plain: str) -> str:
    """Returns a segment's first three characters, or "" if its tag runs on after them."""
    return plain[:3] if plain[3:4] in ("", ELEMENT, COMPONENT) else ""
