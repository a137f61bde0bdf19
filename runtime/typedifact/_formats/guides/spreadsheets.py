"""Writes rows as CSV in which a partner's text stays text."""

import csv
import io
import re
from collections.abc import Callable, Iterable

from ..._syntax.errors import UsageError
from ..._syntax.numbers import NUMBER
from .rows import cell_text

_FORMULA = re.compile(r'[\s"]*[=+@-]')
_DELIMITERS = ",;\t|: "


class CsvDialect:
    """Holds the delimiter and the decimal mark that a spreadsheet expects.

    With `raw`, text that a spreadsheet would run as a formula is left as it is.
    """

    def __init__(
        self, delimiter: str = ",", decimal: str = ".", raw: bool = False
    ) -> None:
        if len(delimiter) != 1 or delimiter not in _DELIMITERS:
            raise UsageError(
                f"the delimiter is one of , ; | : a space or a tab, not {delimiter!r}"
            )
        if decimal not in (".", ","):
            raise UsageError(f"the decimal mark is . or , not {decimal!r}")
        self._delimiter = delimiter
        self.decimal = decimal
        self._raw = raw
        # A spreadsheet's user chooses the separators, and quotes count only at the start
        # of a cell. So it may start one at each usual separator that is not the delimiter.
        comma = "" if delimiter == "," else ","
        self._piece = re.compile(f"[^;{comma}\t\r\n]+")

    def text(
        self, rows: Iterable[Iterable[object]], shown: Callable[[str], str] = str
    ) -> str:
        """Returns rows as CSV. Each cell passes through `shown`, for a terminal."""
        text = io.StringIO()
        csv.writer(text, delimiter=self._delimiter).writerows(
            [shown(self._guarded(value)) for value in row] for row in rows
        )
        return text.getvalue()

    def _guarded(self, value: object) -> str:
        """Puts an apostrophe before all that a spreadsheet would run as a formula."""
        if self._raw or not isinstance(value, str):
            return cell_text(value, self.decimal)
        text = self._piece.sub(_guarded_piece, value)
        return f"'{text}" if text.startswith(("\t", "\r", "\n")) else text


def _guarded_piece(piece: re.Match[str]) -> str:
    is_formula = _FORMULA.match(piece[0]) and not NUMBER.fullmatch(piece[0].strip())
    return f"'{piece[0]}" if is_formula else piece[0]
