"""Lays a Word file out as pages of words, so that it can be read as a PDF is.

Cells, indents and tab stops give the x of each word. Widths are only estimated, since
what matters is which words share a column.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from .pages import (
    MAX_PAGES,
    MAX_UNPACKED_SIZE,
    MAX_WORDS,
    DocumentError,
    Page,
    Rule,
    Word,
)
from .safe_xml import parse_xml

_BODY = "word/document.xml"
_SIZE = 9.0
_LETTER = 3.6
"""Narrower than any real font, so that a line which fits its cell is not wrapped here."""
_SPACE = 2.0
_LINE = 11.0
_PAGE_WIDTH = 760.0
_TAB = 36.0
_TWIPS = 20
_NOT_TEXT = {"pPr", "rPr", "del", "moveFrom", "drawing", "pict", "AlternateContent"}
_SIGNS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}


class _Box(NamedTuple):
    """Holds the left and right edges of a cell or of the page."""

    left: float
    right: float


def read_word(data: bytes, progress: Callable[[int, int], None]) -> list[Page]:
    """Returns the pages of a .docx file, broken where Word last broke them."""
    root = parse_xml(_unpacked(data))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {k.rpartition("}")[2]: v for k, v in element.attrib.items()}
    layout = _Layout()
    blocks = list(_children(root, "p", "tbl"))
    for done, block in enumerate(blocks, 1):
        layout.add_top_block(block)
        progress(done, len(blocks))
    layout.end_page()
    return layout.pages


def _unpacked(data: bytes) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if _BODY not in archive.namelist():
                raise DocumentError("it is a zip archive, but no Word file")
            with archive.open(_BODY) as member:
                text = member.read(MAX_UNPACKED_SIZE + 1)
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        ValueError,
        RuntimeError,
        OSError,
    ):
        raise DocumentError("the Word file is damaged; get a new copy") from None
    if len(text) > MAX_UNPACKED_SIZE:
        raise DocumentError(
            f"its text unpacks to more than {MAX_UNPACKED_SIZE >> 20} MB"
        )
    return text


def _children(parent: Element, *tags: str) -> Iterator[Element]:
    """Yields the nearest elements with these tags, through wrappers such as content controls."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag not in _NOT_TEXT:
            yield from _children(child, *tags)


def _points(parent: Element, path: str, *names: str) -> float:
    """Returns a length that is given in twentieths of a point; 0 if it is not given so."""
    element = parent.find(path)
    stated = [element.get(name, "") for name in names] if element is not None else []
    numbers = (text for text in stated if re.fullmatch("-?[0-9]{1,6}", text))
    return int(next(numbers, 0)) / _TWIPS


def _width(text: str) -> float:
    return sum(len(word) * _LETTER + _SPACE for word in text.split()) - _SPACE


class _Layout:
    """Places paragraphs and tables one below the other."""

    def __init__(self) -> None:
        self.pages: list[Page] = []
        self._words: list[Word] = []
        self._rules: list[Rule] = []
        self._count = 0
        self._y = 0.0

    def end_page(self) -> None:
        self._count += len(self._words)
        if len(self.pages) >= MAX_PAGES or self._count > MAX_WORDS:
            raise DocumentError(
                f"it has more than {MAX_PAGES} pages or {MAX_WORDS:,} words"
            )
        # A height of 0 says that it has no margins: Word keeps headers and footers apart.
        self.pages.append(Page(len(self.pages) + 1, 0, self._rules))
        self.pages[-1].add_words(self._words)
        self._words = []
        self._rules = []
        self._y = 0.0

    def add_top_block(self, block: Element) -> None:
        """Adds a paragraph or a table of the body. A page can start at each paragraph or row."""
        box = _Box(0, _PAGE_WIDTH)
        parts = _children(block, "tr") if block.tag == "tbl" else [block]
        for part in parts:
            if self._starts_a_page(part) and self._words:
                self.end_page()
            if part is block:
                self._y = self._paragraph(part, box, self._y)
            else:
                self._y = self._row(part, block, box, self._y)

    def _starts_a_page(self, part: Element) -> bool:
        paths = ".//lastRenderedPageBreak", ".//br[@type='page']", ".//pageBreakBefore"
        marks = (mark for path in paths for mark in part.iterfind(path))
        return any(mark.get("val") not in ("0", "false") for mark in marks)

    def _row(self, row: Element, table: Element, box: _Box, top: float) -> float:
        """Places the cells of a row side by side, and returns the y below them."""
        grid = [
            _points(column, ".", "w") for column in table.findall("tblGrid/gridCol")
        ]
        start = box.left + _points(table, "tblPr/tblInd", "w")
        column = round(_points(row, "trPr/gridBefore", "val") * _TWIPS)
        left = start + sum(grid[:column])
        bottom = top
        for cell in _children(row, "tc"):
            span = round(_points(cell, "tcPr/gridSpan", "val") * _TWIPS) or 1
            width = sum(grid[column : column + span]) or _points(cell, "tcPr/tcW", "w")
            own = _Box(left, left + max(width, 1))
            merge = cell.find("tcPr/vMerge")
            if merge is None or merge.get("val") == "restart":
                self._rules.append(Rule(top + 2, *own))
            bottom = max(bottom, self._cell(cell, own, top + 3))
            left = own.right
            column += span
        return bottom

    def _cell(self, cell: Element, box: _Box, y: float) -> float:
        for block in _children(cell, "p", "tbl"):
            if block.tag == "p":
                y = self._paragraph(block, box, y)
            else:
                for row in _children(block, "tr"):
                    y = self._row(row, block, box, y)
        return y

    def _paragraph(self, paragraph: Element, box: _Box, y: float) -> float:
        """Places the words of a paragraph, and returns the y of its last line."""
        indent = box.left + _points(paragraph, "pPr/ind", "left", "start")
        hanging = _points(paragraph, "pPr/ind", "hanging")
        x = indent - hanging + _points(paragraph, "pPr/ind", "firstLine")
        stops = [(indent, "left")] if hanging else []
        for stop in paragraph.findall("pPr/tabs/tab"):
            stops.append((box.left + _points(stop, ".", "pos"), stop.get("val", "")))
        parts = _children(paragraph, "t", *_SIGNS)
        text = "".join(_SIGNS.get(part.tag) or part.text or "" for part in parts)
        for line in text.replace("\xad", "").split("\n"):
            y += _LINE
            for tabs, piece in enumerate(line.split("\t")):
                x = _after_tab(x, piece, stops, box) if tabs else x
                x, y = self._place(piece, x, y, _Box(indent, box.right))
            x = indent
        return y

    def _place(self, text: str, x: float, y: float, box: _Box) -> tuple[float, float]:
        """Places a text without tabs, wrapping it, and returns where the next word would start."""
        for word in text.split():
            follows_one = self._words and self._words[-1].y == y
            # The margin leaves a gap before the next cell's text.
            is_full = x + _width(word) > box.right - _SIZE / 2
            if follows_one and is_full and x > box.left + _SIZE:
                x = box.left
                y += _LINE
            right = min(x + _width(word), max(x + 1, box.right - _SIZE * 0.6))
            self._words.append(Word(word, x, right, y, _SIZE))
            x = right + _SPACE
        return (x if text.strip() else x + _SPACE), y


def _after_tab(x: float, text: str, stops: list[tuple[float, str]], box: _Box) -> float:
    """Returns where a text starts that follows a tab."""
    default = box.left + ((x - box.left) // _TAB + 1) * _TAB, "left"
    stop, kind = min((s for s in stops if s[0] > x - _SPACE), default=default)
    share = {"right": 1, "end": 1, "center": 0.5}.get(kind, 0)
    return max(x - _SPACE / 2, stop - share * _width(text))
