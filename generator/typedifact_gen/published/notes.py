"""Reads the prose above and below a segment table."""

import re
from collections.abc import Container, Sequence

from .examples import LABEL
from .headings import group_of, is_labelled_usage
from .pages import TextLine, phrases, text_of
from .regions import TableRegion
from .tokens import joined_lines

CONDITION = re.compile(
    r"(?i)\b(?:if|only|when|unless|must|wenn|nur|falls|sofern|muss|si)\b"
)
_NOTE_LABEL = re.compile(
    r"(?i)(?:segment )?(?:bemerkung|remarks?|notes?|comments?)\w* ?(?::|$) *"
)
_NUMBER = re.compile(r"(?i)segment (?:no|nr|number)\b\W*[0-9]")
"""The running number of a table, which may stand above its heading."""
_ANY_LABEL = re.compile(r"^\w+(?: \w+)?: +")


def notes_below(lines: Sequence[TextLine], examples: Container[TextLine]) -> str:
    """Returns the notes under a table. What follows an example only explains that."""
    texts: list[str] = []
    for line in (line for line in lines if not _NUMBER.match(line.text)):
        is_label = LABEL.fullmatch(line.text) and re.search(r"\w", line.text)
        if line not in examples and not is_label:
            label = _NOTE_LABEL.match(line.text)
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
    return " ".join(filter(CONDITION.search, sentences))
