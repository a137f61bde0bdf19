"""Makes every choice that the fillers leave open: what is sent, how often, and with which value.

All choices come from one function, which draws a number. 0 always stands for the usual
choice. So a source that only gives 0 makes a plain sample, and Hypothesis shrinks a failing
object towards that sample.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from typing import TypeVar

from .._model.layout import Value
from .dates import date_text
from .plausible import Beside, PlausibleValues, fits

T = TypeVar("T")
Draw = Callable[[int], int]
"""Returns a number from 0 up to, but not including, its argument."""

_CHARACTERS = {
    "an": "A'+:?* z09.,-^|~!#\\\"<&{}%éß",
    "a": "A'+:?* zé",
    "n": "1092",
}
_AWKWARD_DAYS = (
    datetime(2024, 2, 29),
    datetime(1999, 12, 31),
    datetime(1969, 1, 1),  # the first and the last day with a year of two digits
    datetime(2068, 12, 31),
    datetime(1, 1, 2),
    datetime(9999, 12, 29),
)
# These keep an object small enough for Hypothesis's limits on size and time.
_MAX_DRAWS = 800
_LONGEST_LIST = 100
_SPARE_ITEMS = 150
"""How many items all the full lists of one object may have."""
_DETAIL_REPEATS = 1000
"""A row that may repeat so often, such as the line items, is what a message is about."""
_VARIED_ITEMS = 3
"""The later items of a list are the usual ones."""


class Choices:
    """Makes the choices for one object.

    Without `draw` they are the usual ones. With it the shape and the codes vary, and if
    `is_awkward` so do texts, numbers and dates. With `full`, optional rows are usual.
    """

    def __init__(
        self,
        seed: int = 0,
        full: bool = False,
        draw: Draw | None = None,
        is_awkward: bool = False,
    ) -> None:
        self.full = full
        self.plausible = PlausibleValues("", seed)
        self._seed = seed
        self._source = draw
        self._is_awkward = is_awkward
        self._draws = 0
        self._spare_items = _SPARE_ITEMS

    def start(self, message_type: str) -> None:
        """Makes the plausible values those of a message such as INVOIC."""
        self.plausible = PlausibleValues(message_type, self._seed)

    def _draw(self, count: int) -> int:
        if self._source is None or count < 2 or self._draws >= _MAX_DRAWS:
            return 0
        self._draws += 1
        return self._source(count)

    def pick(self, usual: T, others: Sequence[T]) -> T:
        """Returns the usual value, or one of the others."""
        number = self._draw(len(others) + 1)
        return others[number - 1] if number else usual

    def flips(self, one_in: int = 2) -> bool:
        """Says whether to depart from the usual, which happens about once in so many times."""
        return one_in > 1 and self._draw(one_in) == 1

    def occurrences(
        self, least: int, most: int, usual: int, siblings: int = 1
    ) -> Iterator[int]:
        """Yields once for each occurrence of a row or an element.

        The more `siblings` it has, the rarer an optional one is, so that objects stay small.
        """
        count = usual
        is_rare = not usual and most < _DETAIL_REPEATS
        if least < most and self.flips(max(2, siblings // 3) if is_rare else 2):
            some = min(least + 1, most)
            longest = min(most, _LONGEST_LIST)
            if not some < longest <= self._spare_items:
                longest = some
            other = least if usual > least else some
            count = self.pick(other, [other, min(some + 1, most), longest, longest])
            if count > _VARIED_ITEMS:
                self._spare_items -= count
        source = self._source
        for number in range(count):
            if number == _VARIED_ITEMS:
                self._source = None
            yield number
        self._source = source

    def text(self, value: Value, beside: Beside, codes: Collection[str]) -> str:
        """Returns a valid text for an element, which is one of its `codes` if it has any."""
        if value.id == "2380" and not (codes or value.is_decimal):
            text = self.date(beside.get("2379") or "102", beside)
            if fits(text, value.format):
                return text
        # Only a number will do for a text element that is typed as one.
        format = f"n..{value.length}" if value.is_decimal else value.format
        usual = self.plausible.text(value.id, format, beside, codes)
        if value.id == "2379":
            if not self.flips():
                return usual
            codes = [code for code in codes or ["203"] if date_text(code)]
        if codes:
            code = self.pick(usual, list(codes)) if self.flips() else usual
            return code if fits(code, format) else usual
        shape = self._draw(4) if self._is_awkward else 0
        if not shape:
            return usual
        is_longest = shape == 1 or value.fixed
        length = value.length if is_longest else 1 + self._draw(value.length)
        if value.is_decimal or value.is_numeral:
            return self._number(length, value, is_largest=shape == 1)
        if value.kind == "n" and not value.fixed:
            return str(self._draw(10**length))
        characters = _CHARACTERS[value.kind]
        # The separators come first in each alphabet, and so are drawn most often.
        counts = min(5, len(characters)), len(characters), len(characters)
        piece = "".join(characters[self._draw(count)] for count in counts)
        return (piece * length)[:length]

    def _number(self, digits: int, value: Value, is_largest: bool) -> str:
        """Returns a number of up to so many digits, perhaps negative or with decimals."""
        whole = 10**digits - 1 if is_largest else self._draw(10**digits)
        signed = -whole if self.flips(3) else whole
        places = self._draw(digits) if self.flips() else 0
        text = f"{Decimal(f'{signed}E-{places}'):f}"
        # In a text element, the sign and the decimal mark count towards the length.
        has_room = not value.fixed and (value.kind == "n" or len(text) <= value.length)
        return (
            text if has_room else str(whole).zfill(value.length if value.fixed else 1)
        )

    def date(self, code: str, beside: Beside, is_day: bool = False) -> str:
        """Returns a date in a format of list 2379. With `is_day`, its time is midnight."""
        usual = self.plausible.date(code, beside, is_day)
        if not (self._is_awkward and self.flips()):
            return usual
        day = self.pick(
            datetime(1970, 1, 1) + timedelta(self._draw(36_000)), _AWKWARD_DAYS
        )
        start = day + timedelta(seconds=self._draw(86_400))
        zone = timezone(timedelta(hours=self.pick(0, [1, -11, 14])))
        return date_text(code, is_day, start=start, zone=zone) or usual

    def identifier(self, value: Value, beside: Beside, scheme: str) -> str:
        """Returns an identifier with a check digit, such as a `gln`."""
        plausible = self.plausible
        format = value.format
        if self._is_awkward and self.flips():
            plausible = PlausibleValues("", self._draw(10**6))
            if scheme == "gtin" and not value.fixed:
                format = self.pick(
                    format, [f"n{n}" for n in (8, 12, 14) if n <= value.length]
                )
        return plausible.text(value.id, format, beside, scheme=scheme)
