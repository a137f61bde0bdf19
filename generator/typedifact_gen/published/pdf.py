"""Reads the words and the ruling lines of a PDF. Only this module loads pypdfium2."""

import ctypes
import math
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import pairwise
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from .pages import MAX_PAGES, MAX_WORDS, DocumentError, Page, Rule, Word
from .tolerances import GAP_AFTER_WORD

Point = tuple[float, float]
Turn = Callable[[float, float], Point]
"""Converts PDF coordinates to those of a page that is held with its text upright."""

# pdfium marks a hyphen at the end of a line with one of the first two.
_CHARACTERS = {0x2: "-", 0xFFFE: "-", 0xAD: "-", 0x2010: "-", 0x2011: "-"}
_SHORTEST_RULE = 15
_MOST_PATH_SEGMENTS = 20_000
"""A page with more has a drawing, and the rest of it is not searched for ruling lines."""


def read_pdf(data: bytes, progress: Callable[[int, int], None]) -> list[Page]:
    """Returns the pages of a PDF. `progress` is told how many of how many are read."""
    pages: list[Page] = []
    words = 0
    try:
        with closing(pdfium.PdfDocument(data)) as document:
            count = len(document)
            if count > MAX_PAGES:
                raise DocumentError(f"it has {count} pages; the limit is {MAX_PAGES}")
            for index in range(count):
                with closing(document[index]) as page:
                    pages.append(_read_page(page, index + 1))
                words += sum(len(line.words) for line in pages[-1].lines)
                if words > MAX_WORDS:
                    raise DocumentError(f"it has more than {MAX_WORDS:,} words")
                progress(index + 1, count)
    except pdfium.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            cure = "open it with its password, and save a copy without one"
            raise DocumentError(f"the PDF is encrypted; {cure}") from None
        raise DocumentError("the PDF is damaged; get a new copy") from None
    return pages


def _read_page(source: Any, number: int) -> Page:
    with closing(source.get_textpage()) as text:
        count = text.count_chars()
        samples = range(0, count, max(1, count // 40))
        angles = Counter(_quarter_turns(text.raw, index) for index in samples)
        turns = angles.most_common(1)[0][0] if angles else 0
        turn, height = _upright(source.get_mediabox(), turns)
        page = Page(number, height, sorted(set(_rules(source, turn))))
        page.add_words(_words(text.raw, count, turns, turn))
    return page


def _quarter_turns(text: Any, index: int) -> int:
    """Returns how often a character is turned clockwise by a right angle; -1 if it is askew."""
    turns = raw.FPDFText_GetCharAngle(text, index) / (math.pi / 2)
    # Made-up italics lean by up to a quarter of a right angle.
    return round(turns) % 4 if abs(turns - round(turns)) < 0.3 else -1


def _upright(box: tuple[float, float, float, float], turns: int) -> tuple[Turn, float]:
    """Returns the conversion for a page whose text is turned so often, and its height then."""
    left, bottom, right, top = box
    ways: dict[int, Turn] = {
        1: lambda x, y: (top - y, right - x),
        2: lambda x, y: (right - x, y - bottom),
        3: lambda x, y: (y - bottom, x - left),
    }
    height = right - left if turns in (1, 3) else top - bottom
    return ways.get(turns, lambda x, y: (x - left, top - y)), height


def _words(text: Any, count: int, turns: int, turn: Turn) -> Iterator[Word]:
    """Builds words from characters, since a run of text in a PDF may cross several cells."""
    box = raw.FS_RECTF()
    origin = ctypes.c_double(), ctypes.c_double()
    letters = ""
    start = Word("", 0, 0, 0)
    end = 0.0
    for index in range(count):
        code = raw.FPDFText_GetUnicode(text, index)
        letter = _CHARACTERS.get(code) or chr(code if code < 0x110000 else 0xFFFD)
        if (
            letter.isspace()
            and letters[-1:].isalnum()
            and raw.FPDFText_IsGenerated(text, index)
        ):
            continue  # pdfium guesses at spaces, and within a word the gap tells better
        if letter.isspace() or not letter.isprintable():
            if letters:
                yield start._replace(text=letters, right=end)
            letters = ""
            continue
        raw.FPDFText_GetLooseCharBox(text, index, box)
        raw.FPDFText_GetCharOrigin(text, index, *origin)
        x, y = turn(origin[0].value, origin[1].value)
        is_apart = (
            not -start.size < x - end < GAP_AFTER_WORD * start.size
            or abs(y - start.y) > 2
        )
        if letters and is_apart:
            yield start._replace(text=letters, right=end)
            letters = ""
        one = turn(box.left, box.top)
        other = turn(box.right, box.bottom)
        if not letters:
            if _quarter_turns(text, index) != turns:
                continue  # a watermark, or a note in the margin
            start = Word("", x, x, y, max(4, min(abs(one[1] - other[1]), 30)))
        letters += letter
        end = max(one[0], other[0])
    if letters:
        yield start._replace(text=letters, right=end)


def _rules(page: Any, turn: Turn) -> Iterator[Rule]:
    """Yields the horizontal edges of all paths, since a rule may be part of a larger one."""
    x = ctypes.c_float()
    y = ctypes.c_float()
    budget = _MOST_PATH_SEGMENTS
    for path in page.get_objects([raw.FPDF_PAGEOBJ_PATH], max_depth=1):
        count = raw.FPDFPath_CountSegments(path.raw)
        if (budget := budget - count) < 0:
            return
        matrix = path.get_matrix()
        points = []
        for index in range(count):
            segment = raw.FPDFPath_GetPathSegment(path.raw, index)
            raw.FPDFPathSegment_GetPoint(segment, x, y)
            is_line = raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_LINETO
            points.append((*turn(*matrix.on_point(x.value, y.value)), is_line))
        if _is_shading(path.raw, [point[1] for point in points]):
            continue
        for (x1, y1, _), (x2, y2, is_line) in pairwise(points):
            if is_line and abs(y1 - y2) < 0.5 and abs(x1 - x2) >= _SHORTEST_RULE:
                yield Rule(round(y1), round(min(x1, x2)), round(max(x1, x2)))


def _is_shading(path: Any, heights: list[float]) -> bool:
    """Says whether a path is one filled box, such as the background of a line of text."""
    if not 0 < len(heights) <= 5 or max(heights) - min(heights) < 3:
        return False
    fill = ctypes.c_int()
    stroke = ctypes.c_int()
    raw.FPDFPath_GetDrawMode(path, fill, stroke)
    return not stroke.value
