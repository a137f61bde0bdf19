"""Builds the entries of the site's search index, which `site.js` matches and ranks."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .guide_page import MessagePage, SegmentSection


class SearchEntry(NamedTuple):
    id: str
    name: str
    where: str
    """What it is, as in `D96A segment`."""
    page: str
    keys: Sequence[str] = ()
    """Other spellings that find it as its id does, such as `NAD+BY`."""
    text: str = ""
    """Further words that find it, and that are not shown."""


ENVELOPE_ENTRIES = [
    SearchEntry(tag, name, "envelope", f"envelope.html#{anchor}")
    for tag, name, anchor in (
        ("UNA", "Service string advice: separators and release character", "separators"),
        ("UNB", "Interchange header", "UNB"),
        ("UNZ", "Interchange trailer", "UNZ"),
        ("UNT", "Message trailer", "UNT"),
        ("UNG", "Group header", "others"),
        ("UNE", "Group trailer", "others"),
        ("UIB", "Interactive interchange header", "others"),
        ("UIT", "Interactive message trailer", "others"),
        ("UIZ", "Interactive interchange trailer", "others"),
    )
]  # fmt: skip


def guide_entries(
    name: str, description: str, page: str, messages: Sequence[MessagePage]
) -> Iterator[SearchEntry]:
    """Yields an entry for a guide, for each of its messages, and for each of their segments."""
    classes = ", ".join(message.name for message in messages)
    yield SearchEntry(name, classes, "guide", page, text=description)
    for message in messages:
        link = f"{page}#{message.name}"
        text = " ".join([*message.identifiers, message.description])
        yield SearchEntry(message.name, message.title, f"guide {name}", link, text=text)
        for section in message.sections:
            yield SearchEntry(
                section.label,
                section.summary or section.purpose or section.name,
                f"guide {name}, {message.name}",
                f"{link}-{section.number}",
                [
                    *section.keys,
                    *(g.split()[0] for g in section.group.split(", ") if g),
                ],
                " ".join(dict.fromkeys(filter(None, _texts(section)))),
            )


def _texts(section: SegmentSection) -> Iterator[str]:
    """Yields what a section shows, and the names of its fields."""
    yield from (section.name, section.purpose, section.description, *section.fields)
    for row in section.elements:
        yield from (row.id, row.name, *row.notes)
        for code in row.codes:
            yield from (code.value, code.name, code.remark)


def search_script(entries: Iterable[SearchEntry]) -> str:
    """Returns the index as a script, since a page on a disk may load no JSON."""
    rows = [entry if entry.keys or entry.text else entry[:4] for entry in entries]
    return f"const SEARCH = {json.dumps(rows, separators=(',', ':'))};\n"
