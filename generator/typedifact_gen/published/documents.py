"""Opens a document of any kind that can be imported, and refuses the others with their cause."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..guides.checked import MessageTable
from .identifiers import identifier_in
from .margins import body_lines
from .mig_xml import identifier_in_mig, mig_contents, read_mig
from .model import Contents
from .pages import AHB, MAX_FILE_SIZE, DocumentError, Page
from .tables import read_tables
from .word import read_word

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
"""The start of an old .doc, and of a .docx that is encrypted."""
_XML = re.compile(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*<")
_AHB_TITLE = re.compile(r"(?i:anwendungshandbuch)|\bAHB\b")
_FEWEST_WORDS = 5
"""On the average page. A scan has none, or a stamp."""


class PublishedGuide(NamedTuple):
    """Holds an open document."""

    identifier: str | None
    """The message that it is about, if it says so."""
    contents: Callable[[MessageTable], Contents]
    """Reads what it says about the segments of a message."""
    unit: str = "page"
    """What places in it are counted in."""


def open_document(path: Path, progress: Callable[[int, int], None]) -> PublishedGuide:
    """Reads a PDF, a Word file or the BDEW's XML. The kind is told by the content."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_SIZE + 1)
    except OSError as error:
        raise DocumentError(f"it cannot be read: {error.strerror}") from None
    if len(data) > MAX_FILE_SIZE:
        raise DocumentError(f"it is larger than {MAX_FILE_SIZE >> 20} MB")
    if data.startswith(b"PK"):
        return _of_pages(read_word(data, progress))
    if b"%PDF" in data[:1024]:
        from .pdf import read_pdf

        return _of_pages(read_pdf(data, progress))
    if _XML.match(data) and not re.search(rb"(?i)<html", data[:1024]):
        root = read_mig(data)
        return PublishedGuide(
            identifier_in_mig(root), partial(mig_contents, root), "segment"
        )
    raise DocumentError(_why_not(data))


def _why_not(data: bytes) -> str:
    if not data.startswith(_COMPOUND_FILE):
        kind = "not a PDF, a Word file (.docx) or the BDEW's XML" if data else "empty"
        return f"it is {kind}"
    if "EncryptedPackage".encode("utf-16-le") in data:
        return "the Word file is encrypted; open it with its password, and save a copy without one"
    return "it is an old Word file (.doc); open it in Word or LibreOffice, and save it as .docx"


def _of_pages(pages: list[Page]) -> PublishedGuide:
    words = sum(len(line.words) for page in pages for line in page.lines)
    if not pages or words < _FEWEST_WORDS * len(pages):
        raise DocumentError(
            "it has no text, so it is probably a scan; ask your partner for the original file"
        )
    title = " ".join(line.text for line in pages[0].lines[:15])
    if _AHB_TITLE.search(title) and "nachrichtenbeschreibung" not in title.lower():
        raise DocumentError(AHB)
    lines = body_lines(pages)
    return PublishedGuide(identifier_in(lines), partial(read_tables, lines))
