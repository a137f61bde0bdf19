"""Finds the example segments in a document's text, and splits them."""

import re
from collections.abc import Container, Iterator, Sequence

from typedifact.tooling.guides import Position

from ..guides.segment_reader import TERMINATORS
from . import wording
from .model import Example
from .pages import TextLine

_START = re.compile(r"(?<![\w+:])([A-Z]{3}) ?\+")
_BODY = re.compile(rf"(?:\?.|[^{TERMINATORS}])*(?=[{TERMINATORS}]|$)")
_MOST_LINES = 8


def examples_in(
    lines: Sequence[TextLine], tags: Container[str]
) -> Iterator[tuple[Example, Sequence[TextLine]]]:
    """Yields each example in some lines, with the lines that it takes.

    Prose also speaks of "RFF+ON", so an example must start its line or follow a label.
    """
    for index, line in enumerate(lines):
        match = _START.search(line.text)
        if not match or match[1] not in tags:
            continue
        before = line.text[: match.start()].rpartition(": ")
        is_labelled = wording.EXAMPLE.search(line.text[: match.start()])
        if not wording.EXAMPLE_LABEL.fullmatch(before[2]) and not (
            is_labelled and _is_ended(line.text)
        ):
            continue
        count = _length(lines[index : index + _MOST_LINES], match.start())
        own = lines[index : index + (count or 1)]
        text = "".join(x.text for x in own)[match.start() :]
        is_after_label = index and wording.EXAMPLE_LABEL.fullmatch(
            lines[index - 1].text.rpartition(": ")[2]
        )
        if count or ((is_labelled or is_after_label) and " " not in text):
            for segment in segments_in(text, tags):
                yield Example(segment, line.page.number), own


def _is_ended(text: str) -> bool:
    body = _BODY.match(text)
    return bool(body and body.end() < len(text))


def _length(lines: Sequence[TextLine], start: int) -> int:
    """Returns how many lines an example takes up to its terminator; 0 if it has none."""
    text = ""
    for count, line in enumerate(lines, 1):
        if count > 1 and (_START.match(line.text) or len(lines[count - 2].text) < 40):
            break
        text += line.text[start if count == 1 else 0 :]
        if _is_ended(text):
            # An apostrophe in the middle of a later line is only prose.
            return count if count == 1 or text[-1] in TERMINATORS else 0
    return 0


def segments_in(text: str, tags: Container[str]) -> Iterator[str]:
    """Yields the segments at the start of a text, without spaces around their separators."""
    while (
        (start := _START.match(text))
        and start[1] in tags
        and (body := _BODY.match(text))
    ):
        yield re.sub(r"(\?.)| *([+:]) *", lambda m: m[1] or m[2], body[0]).strip()
        text = text[body.end() + 1 :].lstrip()


def elements_of(example: Example) -> list[list[str]]:
    """Splits an example into the components of its elements. The tag comes first."""
    elements = [[""]]
    for released, letter in re.findall(r"\?(.)|(.)", example.text):
        if letter == "+":
            elements.append([""])
        elif letter == ":":
            elements[-1].append("")
        else:
            elements[-1][-1] += released or letter
    return elements


def values_of(example: Example) -> dict[Position, str]:
    """Returns the values of an example by their positions."""
    return {
        (n, c): value
        for n, components in enumerate(elements_of(example)[1:], 1)
        for c, value in enumerate(components, 1)
        if value
    }
