"""Recognises the small words of a segment table: ids, tags, groups, statuses and formats."""

import re
from collections.abc import Sequence

from . import wording
from .model import Status
from .pages import Word

_STATUS_OF = {
    (word if len(word) < 4 else word.lower().replace("_", " ")): status
    for status, words in wording.STATUSES.items()
    for word in words.split()
}
_IDS = re.compile(
    r"(?:([CScs][0-9]{3})[./:-]?)?(?:(?:DE|[Ee])?([0-9]{4})(?:[_/#(-][0-9]{1,2}\)?)?)?[:*]?"
)
_TAG = re.compile(
    r"[(\[]?(?:(?:SG|GR|G)[0-9]+[-/.>_])*([A-Z]{3})(?:[-+/_(][\w+:()-]*)?[:.,)\]]?"
)
_FORMAT = re.compile(
    r"(?i)\(?(an|a|n) ?(\.{1,3}|…|[0-9]{1,2} ?/)? ?([1-9][0-9]{0,3})\)?"
)
_STATUS_WITH_COUNT = re.compile(r"\(?([MRCODNXAK])[/,-]?([0-9]{1,7})\)?")
_FILLER = re.compile(
    r"(?i)[0-9.,/_-]+[):]?|\W+|[A-Z]|[A-Z]{3}[0-9]{2,4}(?:[-.][0-9]+)?|(?:SG[0-9]+\W?)+|use|used|not"
    r"|(?:segment|seg|tag|no|nr|pos|de)\W*"
)


def ids_in(word: Word) -> list[str]:
    """Returns the composite's and the element's id in a word such as `3035` or `c507.e2005`."""
    match = _IDS.fullmatch(word.text)
    return [id.upper() for id in match.groups() if id] if match else []


def tag_in(word: Word) -> str:
    """Returns the tag in a word such as `NAD` or `SG2-NAD`; empty if it has none."""
    match = _TAG.fullmatch(word.text)
    return match[1] if match else ""


def status_named(text: str) -> Status:
    """Returns the status that a letter or a word stands for; empty if it is none."""
    text = text.strip("(),:.")
    return _STATUS_OF.get(text if len(text) < 4 else text.lower(), "")


def status_at(words: Sequence[Word], index: int) -> tuple[Status, int]:
    """Returns the status that starts at a word, and the index of the word after it."""
    pair = words[index : index + 2]
    if pair[1:] and (status := status_named(f"{pair[0].text} {pair[1].text}")):
        return status, index + 2
    return status_named(words[index].text), index + 1


def status_with_count(word: Word) -> tuple[Status, int] | None:
    """Reads a word such as `(M9)`, which gives a status and a maximum."""
    match = _STATUS_WITH_COUNT.fullmatch(word.text)
    return (status_named(match[1]), int(match[2])) if match else None


def format_at(words: Sequence[Word], index: int) -> tuple[str, int]:
    """Returns the format that starts at a word, and the index of the word after it.

    Documents put spaces and further dots into formats, as in `an ..3` and `n...18`.
    """
    for end in range(index + 1, min(index + 3, len(words)) + 1):
        match = _FORMAT.fullmatch(" ".join(word.text for word in words[index:end]))
        # "a 3" is prose, and "A1" is a code.
        if match and (match[2] or (end == index + 1 and match[1] not in "AN")):
            is_fixed = (match[2] or match[3]).strip(" /") == match[3]  # as in 13/13
            return f"{match[1].lower()}{'' if is_fixed else '..'}{match[3]}", end
        if words[index].text.lstrip("(")[:1] not in "aAnN":
            break
    return "", index


def is_filler(word: Word) -> bool:
    """Says whether a word may stand before the id of a row or the tag of a heading."""
    return bool(_FILLER.fullmatch(word.text) or status_named(word.text))


def joined_lines(lines: Sequence[str]) -> str:
    """Joins wrapped lines. A hyphen at the end of one stays only if it is part of the word."""
    text = ""
    for line in lines:
        if not re.search(r"\w-$", text) or wording.CONJUNCTION.match(line):
            text = f"{text} {line}"
        else:
            text = text[: -1 if line[:1].islower() else None] + line
    return text.strip()
