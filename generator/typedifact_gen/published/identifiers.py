"""Finds out which message and which release a document is about."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from .examples import values_of
from .model import SegmentTable
from .pages import TextLine
from .tokens import ids_in

_TYPE = r"\b[A-Z]{6}\b"
_RELEASE = r"[0-9]{2} ?[ABCabc]\b"
_WHOLE = re.compile(
    r"UNH ?\+[^+']{0,40}\+ ?([A-Z]{6}) ?: ?(\w{1,3}) ?: ?(\w{1,3}) ?: ?([A-Z]{2})"
)
_IN_TITLE = re.compile(rf"({_TYPE})\W{{1,4}}(?:\w+\W+){{0,3}}?(?:D\W?)?({_RELEASE})")
_ASSOCIATION = re.compile("[A-Za-z0-9._-]{1,6}")


def identifier_in(lines: Sequence[TextLine]) -> str | None:
    """Returns the identifier that the example of UNH states, or else the rows of UNH, or a title."""
    shown = Counter(
        ":".join(m.groups()) for x in lines for m in _WHOLE.finditer(x.text)
    )
    if shown:
        return shown.most_common(1)[0][0].upper()
    titles = Counter(m.groups() for x in lines for m in _IN_TITLE.finditer(x.text))
    titled = titles.most_common(1)[0][0] if titles else ("", "")
    type = _in_row(lines, "0065", _TYPE) or titled[0]
    release = _in_row(lines, "0054", rf"(?<![0-9]){_RELEASE}") or titled[1]
    return (
        f"{type}:D:{release.upper().replace(' ', '')}:UN" if type and release else None
    )


def _in_row(lines: Sequence[TextLine], id: str, pattern: str) -> str:
    """Returns what matches a pattern in the first row of an element, or on its further lines."""
    starts = [n for n, x in enumerate(lines) if any(map(ids_in, x.words[:4]))]
    for start, end in pairwise([*starts, len(lines)]):
        if any(id in ids_in(word) for word in lines[start].words[:4]):
            text = " ".join(line.text for line in lines[start : min(end, start + 6)])
            # The name of the element may be in capitals too.
            found = [word for word in re.findall(pattern, text) if word != "NUMBER"]
            if found:
                return str(found[0])
    return ""


def association_codes(header: SegmentTable) -> list[str]:
    """Returns the association codes that the table of UNH allows. An empty one stands for none."""
    row = next((row for row in header.rows if row.id == "0057"), None)
    shown = [values_of(example).get((2, 5), "") for example in header.examples]
    if row is None or row.status == "unused":
        return [""] if row else shown[:1] or [""]
    codes = [code for code in row.codes or shown[:1] if _ASSOCIATION.fullmatch(code)]
    return codes if codes and row.status in ("required", "") else [*codes, ""]
