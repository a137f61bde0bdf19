"""Converts DTM values to and from dates, times, ranges and durations, by format code (2379)."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta, timezone
from functools import partial
from typing import TypeVar

from .._syntax.date_formats import (
    POINTS,
    RANGES,
    DateValue,
    read_duration,
    read_moments,
    read_months,
    read_offset,
    split_moments,
    time_of_day,
)
from .._syntax.errors import UsageError
from .._syntax.findings import quote
from .layout import Segment, filled

D = TypeVar("D", bound="DateSegment")
T = TypeVar("T")


class DateSegment(Segment):
    """This is the base of DTM. A conversion that the value does not allow raises UsageError.

    The `as_` methods use `format` if the segment has no format code. Where a value
    leaves its century or year open, they take the last day that is not after `latest`.
    """

    __slots__ = ()

    @classmethod
    def of(
        cls: type[D], qualifier: str, value: DateValue, format: str | None = None
    ) -> D:
        """Builds a DTM from a date, time, datetime, pair of those, timedelta or timezone.

        An int is a count of months. Without a `format` code, the most common format of
        this release that holds the value is used.
        """
        from .._syntax.date_writing import write_date, write_in_known_format

        try:
            if format:
                return filled(cls, qualifier, write_date(value, format), format)
            known = cls._layout.code_lists["2379"]
            return filled(cls, qualifier, *write_in_known_format(value, known))
        except (ValueError, OverflowError) as error:
            message = f"cannot write {value!r} in format {format or 'of DTM'}: {error}"
            raise UsageError(message) from None

    def as_date(
        self, format: str | None = None, latest: date | int | None = None
    ) -> date:
        """Returns the date. A year, month or week gives its first day, and a datetime its day."""
        return self.as_datetime(format, latest).date()

    def as_datetime(
        self, format: str | None = None, latest: date | int | None = None
    ) -> datetime:
        """Returns the date and time, with any offset. A date alone is at midnight."""
        (value,) = self._read(partial(_datetimes, POINTS, latest), format)
        return value

    def as_time(self, format: str | None = None) -> time:
        """Returns the time of day, with its offset if it has one."""
        (value,) = self._read(partial(_times, POINTS), format)
        return value

    def as_date_range(
        self, format: str | None = None, latest: date | int | None = None
    ) -> tuple[date, date]:
        """Returns the first and the last day of a range."""
        start, end = self.as_datetime_range(format, latest)
        return start.date(), end.date()

    def as_datetime_range(
        self, format: str | None = None, latest: date | int | None = None
    ) -> tuple[datetime, datetime]:
        """Returns the start and the end of a range. A date alone is at midnight."""
        start, end = self._read(partial(_datetimes, RANGES, latest), format)
        return start, end

    def as_time_range(self, format: str | None = None) -> tuple[time, time]:
        """Returns the start and the end of a range, as times of day."""
        start, end = self._read(partial(_times, RANGES), format)
        return start, end

    def as_duration(self, format: str | None = None) -> timedelta:
        """Returns a length of time in weeks, days, hours, minutes or seconds."""
        return self._read(read_duration, format)

    def as_months(self, format: str | None = None) -> int:
        """Returns a number of years or months in months, since these have no fixed length."""
        return self._read(read_months, format)

    def as_offset(self, format: str | None = None) -> timezone:
        """Returns an offset from UTC that is given on its own."""
        return self._read(read_offset, format)

    def _stated(self) -> tuple[str, str]:
        """Returns the value and the format code, with "" for one that is absent."""
        part = self._layout.parts[0]
        composite = getattr(self, part.attr)
        _, value, format = part.values
        text = getattr(composite, value.attr, None)
        code = getattr(composite, format.attr, None)
        return (text if isinstance(text, str) else ""), str(code or "")

    def _read(self, read: Callable[[str, str], T], format: str | None) -> T:
        """Calls `read` with the value and its format code, and turns a fault into UsageError."""
        text, code = self._stated()
        code = code or str(format or "")
        if not text:
            raise UsageError("the DTM has no value (2380)")
        if not code:
            raise UsageError("the DTM has no format code (2379); pass format=")
        try:
            return read(text, code)
        except (ValueError, OverflowError) as error:
            message = f"DTM value {quote(text)} in format {quote(code)}: {error}"
            raise UsageError(message) from None


def _letters(formats: dict[str, str], code: str, wanted: str) -> tuple[str, int]:
    """Returns the letters that spell a format, and how many points in time it holds."""
    if code not in formats:
        kind = "a range" if formats is RANGES else wanted
        raise ValueError(f"that format is not known as {kind}")
    return formats[code], 2 if formats is RANGES else 1


def _datetimes(
    formats: dict[str, str], latest: date | int | None, text: str, code: str
) -> list[datetime]:
    """Reads a point in time, or both ends of a range, as datetimes."""
    if not isinstance(latest, date | int | None):
        raise ValueError(f"latest is a date or a year, not {latest!r}")
    last_day = date(latest, 12, 31) if isinstance(latest, int) else latest
    last_day = last_day.date() if isinstance(last_day, datetime) else last_day
    found = []
    for value in read_moments(text, *_letters(formats, code, "a date"), last_day):
        if isinstance(value, time):
            raise ValueError("it has no date")
        if not isinstance(value, datetime):
            value = datetime.combine(value, time())
        found.append(value)
    return found


def _times(formats: dict[str, str], text: str, code: str) -> list[time]:
    """Reads a point in time, or both ends of a range, as times of day."""
    letters, count = _letters(formats, code, "a time")
    return [time_of_day(parts) for parts in split_moments(text, letters, count)]
