"""Writes rows as CSV in which a partner's text stays text."""

import csv
import io
import re
from collections.abc import Callable, Iterable

from .._syntax.numbers import NUMBER
from .rows import cell_text

# A spreadsheet may start a cell after a semicolon, a tab or a line break too: its user
# chooses the separators, and quotes count only at the start of a cell.
_PIECE = re.compile(r"[^;\t\r\n]+")
_FORMULA = re.compile(r'[\s"]*[=+@-]')


def csv_text(
    rows: Iterable[Iterable[object]], shown: Callable[[str], str] = str
) -> str:
    """Returns rows as CSV. Each cell passes through `shown`, for a terminal."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [shown(_guarded(value)) for value in row] for row in rows
    )
    return text.getvalue()


def _guarded(value: object) -> str:
    """Puts an apostrophe before all that a spreadsheet would run as a formula."""
    if not isinstance(value, str):
        return cell_text(value)
    text = _PIECE.sub(_guarded_piece, value)
    return f"'{text}" if text.startswith(("\t", "\r", "\n")) else text


def _guarded_piece(piece: re.Match[str]) -> str:
    is_formula = _FORMULA.match(piece[0]) and not NUMBER.fullmatch(piece[0].strip())
    return f"'{piece[0]}" if is_formula else piece[0]
