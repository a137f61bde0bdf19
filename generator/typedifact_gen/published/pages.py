"""Defines a document as the importer sees it: pages with words and ruling lines at their places.

Places are in points, from the top left corner of the page.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..model.errors import SpecError
from .tolerances import GAP_AFTER_PHRASE, GAP_IN_WORD, SAME_EDGE, SAME_LINE

MAX_FILE_SIZE = 100 << 20
MAX_UNPACKED_SIZE = 100 << 20
MAX_PAGES = 2000
MAX_WORDS = 1_000_000
AHB = (
    "it is an application handbook (AHB), which lists use cases and no segment layouts; "
    "import the message implementation guide (MIG) that it refers to"
)


class DocumentError(SpecError):
    """Says why a document cannot be imported."""


class Word(NamedTuple):
    """Holds a text without spaces, its left and right edges, and its baseline."""

    text: str
    left: float
    right: float
    y: float
    size: float = 10.0
    """The height of its font."""


class Rule(NamedTuple):
    """Holds a horizontal ruling line."""

    y: float
    left: float
    right: float


@dataclass(eq=False, slots=True)
class TextLine:
    """Holds the words on one baseline, from left to right."""

    words: list[Word]
    y: float
    page: "Page"
    text: str = field(init=False)

    def __post_init__(self) -> None:
        self.text = text_of(self.words)


@dataclass(eq=False, slots=True)
class Page:
    """Holds one page. `number` counts from 1, whatever is printed on the page."""

    number: int
    height: float
    rules: list[Rule] = field(default_factory=list)
    lines: list[TextLine] = field(default_factory=list)

    def add_words(self, words: Iterable[Word]) -> None:
        """Sorts words into lines, from top to bottom."""
        groups: list[list[Word]] = []
        for word in sorted(words, key=lambda word: word.y):
            if not groups or word.y - groups[-1][0].y > SAME_LINE:
                groups.append([])
            groups[-1].append(word)
        for group in groups:
            self.lines.append(TextLine(_in_order(group), group[0].y, self))


def _in_order(words: list[Word]) -> list[Word]:
    """Sorts the words of a line, and joins those that were drawn in pieces or twice."""
    result: list[Word] = []
    for word in sorted(words, key=lambda word: word.left):
        last = result[-1] if result else None
        if last and last.text == word.text and word.left - last.left < SAME_EDGE:
            continue  # bold print that is made by drawing twice
        if last and abs(word.left - last.right) < GAP_IN_WORD * word.size:
            result[-1] = last._replace(text=last.text + word.text, right=word.right)
        else:
            result.append(word)
    return result


def text_of(words: Iterable[Word]) -> str:
    return " ".join(word.text for word in words)


def phrases(words: Iterable[Word]) -> list[list[Word]]:
    """Splits the words of a line wherever the gap is clearly wider than a space."""
    groups: list[list[Word]] = []
    for word in words:
        if (
            not groups
            or word.left - groups[-1][-1].right > GAP_AFTER_PHRASE * word.size
        ):
            groups.append([])
        groups[-1].append(word)
    return groups
