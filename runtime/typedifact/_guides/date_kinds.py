"""Defines the types of a guide's fields that hold a date or a time."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time
from functools import lru_cache
from typing import Any, Literal

from .._syntax.date_formats import POINTS, read_moments, split_moments, time_of_day
from .._syntax.date_writing import write_date
from .._syntax.findings import quote
from .kinds import InvalidValue, Kind, RawValue, expect_type, text_of

_IN_WORDS = {
    "date": "A date",
    "datetime": "A date and time",
    "time": "A time",
    "moment": "A date, with or without a time",
}


class DateTime(Kind):
    """Gives a field the type `date`, `datetime` or `time`.

    `format` is for a value that is sent with no format code.
    """

    def __init__(
        self, type: Literal["date", "datetime", "time", "moment"], format: str = ""
    ) -> None:
        self.type = type
        self.format = format
        self.arguments = (type, format)
        self.python_type = type
        self.in_words = _IN_WORDS[type]

    def read(self, raw: RawValue, code: str) -> Any:
        text = text_of(raw)
        code = code or self.format
        try:
            moment = _read_date(text, code, self.type == "time", self._latest(code))
        except (ValueError, OverflowError) as error:
            format = f"in format {code}: {error}" if code else "without a format code"
            why = f"is {quote(text)}, which is no {self.type} {format}"
            raise InvalidValue("bad-value", why) from None
        if self.type != "date" or not isinstance(moment, datetime):
            return moment
        if moment.time() != time():
            why = f"is {quote(text)}; a date has no room for the time {moment.time()}"
            raise InvalidValue("lost-precision", why, moment.date())
        return moment.date()

    def _latest(self, code: str) -> date | None:
        """Returns the last day that a two-digit year may stand for; None for the usual years."""
        return None

    def format_for(self, value: object, codes: Sequence[str]) -> str:
        """Chooses the first format that holds a value whole, or else the first of all."""
        for code in codes:
            with suppress(InvalidValue):
                if self.loss(value, code) is None:
                    return code
        return codes[0]

    def loss(self, value: object, code: str) -> InvalidValue | None:
        """Returns a warning if a format would give back another value than it was given."""
        back = self.read(self.write(value, code), code)
        # `==` is false for every time in the repeated hour of a clock change.
        if isinstance(value, date | time) and _clock(back) == _clock(value):
            return None
        why = f"is {value}, of which format {code} holds only {back}"
        return InvalidValue("lost-precision", why)

    def write(self, value: object, code: str) -> str:
        code = code or self.format
        if self.type == "date":
            value = datetime.combine(expect_type(value, date, but=datetime), time())
        moment = (
            expect_type(value, time)
            if self.type == "time"
            else expect_type(value, datetime)
        )
        try:
            if code not in POINTS:
                raise ValueError("that format is not known")
            if moment.tzinfo and not set(POINTS[code]) & set("zZ"):
                raise ValueError("it would lose its time zone")
            return self._text(moment, code)
        except ValueError as error:
            format = f"in format {code}: {error}" if code else "without a format code"
            raise InvalidValue("bad-value", f"cannot be written {format}") from None

    def _text(self, moment: datetime | time, code: str) -> str:
        """Writes a value in a known format, or raises ValueError."""
        return write_date(moment, code)


class PastDate(DateTime):
    """Is the type `past date`: a two-digit year is the latest that is not in the future."""

    def __init__(self, format: str = "") -> None:
        super().__init__("date", format)
        self.in_words = "A date in the past"
        self.arguments = (format,)

    def _latest(self, code: str) -> date | None:
        return date.today() if "y" in POINTS.get(code, "") else None

    def _text(self, moment: datetime | time, code: str) -> str:
        assert isinstance(moment, datetime)
        text = write_date(moment, code, first_year=moment.year - 1)
        if latest := self._latest(code):
            back = _read_date(text, code, False, latest)
            # The first week of a year may start in the year before.
            if isinstance(back, datetime) and abs(back.year - moment.year) > 1:
                raise ValueError(f"two digits would be read as {back.year}")
        return text


class DateOrDateTime(DateTime):
    """Is the type `moment`: a `datetime` in a format with a time of day, or else a `date`."""

    def __init__(self, format: str = "") -> None:
        super().__init__("moment", format)
        self.arguments = (format,)

    def read(self, raw: RawValue, code: str) -> Any:
        moment = super().read(raw, code)
        return moment if "H" in POINTS[code or self.format] else moment.date()

    def format_for(self, value: object, codes: Sequence[str]) -> str:
        """Chooses as for any date, but among the formats that the value can be written in."""
        if not isinstance(value, date):
            return codes[0]
        possible = []
        for code in codes:
            with suppress(InvalidValue):
                self.write(value, code)
                possible.append(code)
        own = [c for c in codes if ("H" in POINTS[c]) == isinstance(value, datetime)]
        return super().format_for(value, possible or own or codes)

    def write(self, value: object, code: str) -> str:
        code = code or self.format
        day = expect_type(value, date)
        has_time = isinstance(day, datetime)
        if code in POINTS and ("H" in POINTS[code]) != has_time:
            why = f"that is not one for a {'datetime' if has_time else 'date'}"
            raise InvalidValue(
                "bad-value", f"cannot be written in format {code}: {why}"
            )
        return super().write(day if has_time else datetime.combine(day, time()), code)


def moment_from_iso(text: str) -> date:
    """Reads ISO 8601 as a `date`, or as a `datetime` if it has a time, be that midnight."""
    with suppress(ValueError):
        return date.fromisoformat(text)
    return datetime.fromisoformat(text)


def _clock(value: date | time) -> object:
    """Returns what a value shows on the calendar and the clock, with its offset."""
    if isinstance(value, datetime | time):
        return value.replace(tzinfo=None), value.utcoffset()
    return value


@lru_cache(maxsize=4096)
def _read_date(
    text: str, code: str, is_time: bool, latest: date | None
) -> datetime | time:
    """Reads a text in a date format. A date comes back as its midnight."""
    if code not in POINTS:
        raise ValueError("that format is not known")
    if is_time:
        return time_of_day(split_moments(text, POINTS[code], 1)[0])
    (value,) = read_moments(text, POINTS[code], 1, latest)
    if isinstance(value, time):
        raise ValueError("it has no date")
    return value if isinstance(value, datetime) else datetime.combine(value, time())
