"""The UN's data element directory and code lists: the same entries, with or without codes."""

import re
from collections.abc import Iterator

from ..model.errors import not_understood, spec_error
from ..model.nodes import Code, CodeList, ElementEntry
from .directories import DirectoryEntry, directory_entries, element_entry
from .text import Document, prose

_VALUE = re.compile(r"[A-Z0-9][A-Za-z0-9./-]*")
_MARKERS = re.compile(r"[-+*#|X ]*")


def read_elements(document: Document) -> Iterator[ElementEntry | CodeList]:
    for entry in directory_entries(document):
        yield element_entry(entry)
        if codes := tuple(_codes(document, entry)):
            yield CodeList(
                entry.id,
                entry.name,
                codes,
                origin=entry.origin,
                description=entry.description,
            )


def _codes(document: Document, entry: DirectoryEntry) -> Iterator[Code]:
    """Only the column tells the marker X from the code X, and a name from a description."""
    start = next(
        (n for n, (_, line) in enumerate(entry.lines) if "Repr:" in line), None
    )
    if start is None:
        raise spec_error(entry.origin, f"the element {entry.id} has no 'Repr:' line")
    margin = entry.lines[start][1].index("Repr:")
    value_column, name_column = (3, 10) if margin < 5 else (margin, margin + 6)
    found: list[tuple[int, str, list[str], list[str]]] = []
    name, description, in_note, after_blank = None, list[str](), False, True
    for index, line in entry.lines[start + 1 :]:
        if not line:
            name, after_blank = None, True
            continue
        left, right = line[:name_column], line[name_column:]
        value = left[value_column:].strip()
        is_code = (
            value
            and left[-1] == " "
            and _VALUE.fullmatch(value)
            and _MARKERS.fullmatch(left[:value_column])
        )
        if line.lstrip("-+*#|X ").startswith(("Note:", "Notes:")):
            name, description, in_note = None, [], True
        elif is_code and right and (not in_note or (after_blank and right[0] != " ")):
            name, description, in_note = [right], [], False
            if "-" not in left[:value_column]:
                found.append((index, value, name, description))
        elif in_note or line.strip() == "Code Values:":
            pass
        elif not _MARKERS.fullmatch(left):
            raise not_understood(
                document.origin(index),
                line,
                "a code and its name, in the columns of the other codes",
            )
        elif name is not None and right[:1] != " ":
            name.append(right)
        else:
            name = None
            description.append(right)
        after_blank = False
    for index, value, name, description in found:
        yield Code(
            value,
            prose(name),
            origin=document.origin(index),
            description=prose(description),
        )
