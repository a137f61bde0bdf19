"""Sets rows of text on A4 pages. All measures are in points."""

from typing import NamedTuple

WIDTH, HEIGHT, LEFT, TOP, BOTTOM = 595, 842, 50, 72, 775
BODY = WIDTH - 2 * LEFT
PAD = 3
TAB = 42
"""From the start of a cell to what follows a tab in it."""

# The widths of Helvetica's characters from the space on, in thousandths of its size.
_WIDTHS = """278 278 355 556 556 889 667 191 333 333 389 584 278 333 278 278 556 556 556 556 556
556 556 556 556 556 278 278 584 584 584 556 1015 667 667 722 722 667 611 778 722 278 500 667 556
833 722 778 667 778 722 667 611 722 667 944 667 667 611 278 278 278 469 556 333 556 556 500 556
556 278 556 556 222 222 500 222 833 556 556 556 556 333 500 278 556 500 722 500 500 500 334 260
334 584"""
_WIDTH_OF = {chr(n): int(width) for n, width in enumerate(_WIDTHS.split(), 32)}


class Style(NamedTuple):
    size: float = 8
    font: str = "Helvetica"
    rules: str = ""
    """`grid` around each cell, or a line `under` the row."""
    shade: bool = False
    centred: bool = False
    """Whether a cell that is shorter than its row stands at half its height."""

    @property
    def leading(self):
        return self.size * 1.25

    @property
    def padding(self):
        return 0 if self.font == "Courier" else 2

    def width(self, text):
        if self.font == "Courier":
            return len(text) * self.size * 0.6
        scale = 1.08 if self.font == "Helvetica-Bold" else 1
        return sum(_WIDTH_OF.get(c, 556) for c in text) * self.size * scale / 1000


class Band(NamedTuple):
    """A row, or the part of one that is on one page."""

    top: float
    widths: tuple
    cells: list
    """The lines of each cell."""
    style: Style
    source: tuple | None
    """The cells before they were cut into lines. Only a row's first part has them."""
    is_repeat: bool = False

    @property
    def height(self):
        lines = max(map(len, self.cells))
        return lines * self.style.leading + 2 * self.style.padding


class Page(NamedTuple):
    bands: list
    is_forced: bool


def wrap(text, width, style):
    """Cuts a cell into lines. What follows a tab, or blanks at the start, is indented."""
    if style.font == "Courier":
        return text.split("\n")
    lines = []
    for paragraph in text.split("\n"):
        head, tab, rest = paragraph.rpartition("\t")
        first, *words = rest.lstrip(" ").split(" ")
        indent = " " * (len(rest) - len(rest.lstrip(" ")))
        line = indent + first
        for word in words:
            if style.width(f"{line} {word}") > width - 2 * PAD - TAB * len(tab):
                lines.append(head + tab + line)
                head, line = "", indent + word
            else:
                line += f" {word}"
        lines.append(head + tab + line)
    return lines


class Sheet:
    """Takes a document from top to bottom, and breaks it into pages."""

    def __init__(self, header="Acme purchase orders", footer="Edition 1, January 2026"):
        self.header, self.footer = header, footer
        self.pages = []
        self.spans = []
        """The first and last page of each segment table."""
        self._headings = []
        self.new_page()

    def new_page(self, is_forced=True):
        self.pages.append(Page([], is_forced))
        self._y = TOP

    def skip(self, points=8):
        self._y += points

    def need(self, points):
        if self._y + points > BOTTOM:
            self.new_page()

    def each(self, tables, room=HEIGHT):
        """Yields the tables, each on a new page unless there is that much room."""
        for table in tables:
            self.skip(16)
            self.need(room)
            first = len(self.pages)
            yield table
            self._headings = []
            self.spans.append((first, len(self.pages)))

    def text(self, text, size=9, bold=False, **style):
        font = "Helvetica-Bold" if bold else "Helvetica"
        self.row([BODY], [text], **{"size": size, "font": font} | style)

    def headings(self, widths, cells, **style):
        """Adds column headings, which are repeated on each page until `end_table`."""
        style = {"font": "Helvetica-Bold"} | style
        self.row(widths, cells, **style)
        self._headings.append(self.pages[-1].bands[-1]._replace(is_repeat=True))

    def end_table(self):
        self._headings = []
        self.skip()

    def row(self, widths, cells, **style):
        style, source = Style(**style), tuple(map(str, cells))
        lines = [wrap(c, w, style) for c, w in zip(source, widths, strict=True)]
        while any(lines):
            room = int((BOTTOM - self._y - 2 * style.padding) // style.leading)
            if room < min(4, max(map(len, lines))):
                self.new_page(is_forced=False)
                for band in self._headings:
                    self._add(band)
                continue
            self._add(Band(0, tuple(widths), [c[:room] for c in lines], style, source))
            lines, source = [cell[room:] for cell in lines], None

    def _add(self, band):
        self.pages[-1].bands.append(band._replace(top=self._y))
        self._y += band.height
