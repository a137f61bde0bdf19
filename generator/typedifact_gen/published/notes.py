"""Reads the prose above and below a segment table."""

import re
from collections.abc import Container, Sequence

from . import wording
from .headings import group_of, is_labelled_usage
from .pages import TextLine, phrases, text_of
from .regions import TableRegion
from .tokens import joined_lines

_ANY_LABEL = re.compile(r"^\w+(?: \w+)?: +")


def notes_below(lines: Sequence[TextLine], examples: Container[TextLine]) -> str:
    """Returns the notes under a table. What follows an example only explains that."""
    texts: list[str] = []
    for line in (line for line in lines if not wording.TABLE_NUMBER.match(line.text)):
        has_word = re.search(r"\w", line.text)
        is_label = has_word and wording.EXAMPLE_LABEL.fullmatch(line.text)
        if line not in examples and not is_label:
            label = wording.NOTE_LABEL.match(line.text)
            texts.append(line.text[label.end() if label else 0 :])
        elif texts or lines[0] not in examples:
            break
    return joined_lines([text for text in texts if text])


def conditions_above(region: TableRegion, examples: Container[TextLine]) -> str:
    """Returns the sentences between a table's title and its rows that state a condition.

    The others mostly repeat what the UN says of the segment.
    """
    remarks = {word for row in region.rows for line in row.remark for word in line}
    texts = []
    for line in region.below_title():
        is_other = line in examples or line.words[-1] in remarks or group_of(line)
        if not (
            is_other or is_labelled_usage(line) or line.text in region.column_heads
        ):
            groups = phrases(line.words)
            # A label stands apart, and ends the sentence before it.
            has_label = _ANY_LABEL.match(line.text) or (
                groups[1:] and len(groups[0]) < 3
            )
            text = text_of(line.words[len(groups[0]) :]) if groups[1:] else line.text
            texts += ["\n", _ANY_LABEL.sub("", text)] if has_label else [line.text]
    sentences = re.split(r"(?<=[^.]{3}[.;]) (?=[A-Z])| ?\n ?", joined_lines(texts))
    return " ".join(filter(wording.CONDITION.search, sentences))
