"""Reads the UN's data element directory, and its code lists, which have the same layout."""

import re
from collections.abc import Iterator

from ..model.errors import not_understood, spec_error
from ..model.nodes import Code, CodeList, ElementEntry, Origin
from .directories import DirectoryEntry, directory_entries
from .text import Document, prose

_VALUE = re.compile(r"[A-Z0-9][A-Za-z0-9./-]*")
# The UN marks changes since the last release in the margin; `-` is a deletion.
_MARKERS = re.compile(r"[-+*#|X ]*")


def read_elements(document: Document) -> Iterator[ElementEntry | CodeList]:
    """Yields each data element, followed by its code list if it has one."""
    for entry in directory_entries(document):
        origin = entry.origin
        text = entry.description
        yield ElementEntry(entry.id, entry.name, origin=origin, description=text)
        if codes := _codes(document, entry):
            yield CodeList(entry.id, entry.name, codes, origin=origin, description=text)


def _columns(entry: DirectoryEntry) -> tuple[int, int, int]:
    """Returns where the codes of an element stand, judging by its `Repr:` line.

    These are the index of their first line, the column of a value, and that of a name.
    """
    for index, (_, line) in enumerate(entry.lines, 1):
        if (margin := line.find("Repr:")) >= 0:
            return (index, 3, 10) if margin < 5 else (index, margin, margin + 6)
    raise spec_error(entry.origin, f"the element {entry.id} has no 'Repr:' line")


def _codes(document: Document, entry: DirectoryEntry) -> tuple[Code, ...]:
    """Returns the codes of an element, without those that are marked as deleted.

    It goes by columns, since only they tell the change marker X from the code X, and
    the second line of a name from a description.
    """
    start, value_column, name_column = _columns(entry)
    found: list[tuple[Origin, str, list[str], list[str]]] = []
    name: list[str] | None = None  # the lines of the name, while more may follow
    description: list[str] = []
    in_note = False
    after_blank = True
    for index, line in entry.lines[start:]:
        if not line:
            name = None
            after_blank = True
            continue
        left = line[:name_column]
        right = line[name_column:]
        if line.lstrip("-+*#|X ").startswith(("Note:", "Notes:")):
            in_note = True
        elif (
            (value := _code_value(left, value_column))
            and right
            and (not in_note or (after_blank and right[0] != " "))
        ):
            name = [right]
            description = []
            in_note = False
            if "-" not in left[:value_column]:
                found.append((document.origin(index), value, name, description))
        elif in_note or line.strip() == "Code Values:":
            pass
        elif not _MARKERS.fullmatch(left):
            expected = "a code and its name, in the columns of the other codes"
            raise not_understood(document.origin(index), line, expected)
        elif name is not None and right[:1] != " ":
            name.append(right)
        else:
            name = None
            description.append(right)
        after_blank = False
    return tuple(
        Code(value, prose(name), origin=origin, description=prose(description))
        for origin, value, name, description in found
    )


def _code_value(left: str, column: int) -> str:
    """Returns the code in the part of a line that is left of the names, or "" if it has none."""
    value = left[column:].strip()
    is_code = value and left[-1] == " " and _VALUE.fullmatch(value)
    return value if is_code and _MARKERS.fullmatch(left[:column]) else ""
