"""DTM values as dates, times, ranges and durations, by format code (2379)."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta, timezone
from functools import partial
from typing import TypeVar

from .._syntax.date_formats import (
    POINTS,
    RANGES,
    DateValue,
    clock_of,
    read_duration,
    read_moments,
    read_months,
    read_offset,
    split_moments,
)
from .._syntax.errors import UsageError
from .._syntax.findings import quote
from .layout import Segment, filled

D = TypeVar("D", bound="DateSegment")
T = TypeVar("T")


class DateSegment(Segment):
    """The base of DTM. A conversion that the value does not allow raises UsageError.

    The `as_` methods use `format` if the segment has no format code. Where a value leaves
    its century or year open, they take the last day that is not after `latest`.
    """

    __slots__ = ()

    @classmethod
    def of(
        cls: type[D], qualifier: str, value: DateValue, format: str | None = None
    ) -> D:
        """A DTM for a date, time, datetime, pair of those, timedelta, timezone or count of months.

        Without a `format` code, the usual one of this release that holds the value is used.
        """
        from .._syntax.date_writing import write_date, write_in_known_format

        try:
            if format:
                return filled(cls, qualifier, write_date(value, format), format)
            return filled(
                cls,
                qualifier,
                *write_in_known_format(value, cls._layout.code_lists["2379"]),
            )
        except (ValueError, OverflowError) as error:
            raise UsageError(
                f"cannot write {value!r} in format {format or 'of DTM'}: {error}"
            ) from None

    def as_date(
        self, format: str | None = None, latest: date | int | None = None
    ) -> date:
        """The date; the first day of a year, month or week; the day of a datetime."""
        return self.as_datetime(format, latest).date()

    def as_datetime(
        self, format: str | None = None, latest: date | int | None = None
    ) -> datetime:
        """The date and time, with its offset if it has one. A plain date is at midnight."""
        (value,) = self._read(partial(_datetimes, POINTS, latest), format)
        return value

    def as_time(self, format: str | None = None) -> time:
        """The time of day, with its offset if it has one."""
        (value,) = self._read(partial(_times, POINTS), format)
        return value

    def as_date_range(
        self, format: str | None = None, latest: date | int | None = None
    ) -> tuple[date, date]:
        """The first and the last day."""
        start, end = self.as_datetime_range(format, latest)
        return start.date(), end.date()

    def as_datetime_range(
        self, format: str | None = None, latest: date | int | None = None
    ) -> tuple[datetime, datetime]:
        """The start and the end. Plain dates are at midnight."""
        start, end = self._read(partial(_datetimes, RANGES, latest), format)
        return start, end

    def as_time_range(self, format: str | None = None) -> tuple[time, time]:
        """The start and the end, as times of day."""
        start, end = self._read(partial(_times, RANGES), format)
        return start, end

    def as_duration(self, format: str | None = None) -> timedelta:
        """A number of weeks, days, hours, minutes or seconds."""
        return self._read(read_duration, format)

    def as_months(self, format: str | None = None) -> int:
        """A number of years or months, in months: these have no fixed length."""
        return self._read(read_months, format)

    def as_offset(self, format: str | None = None) -> timezone:
        """An offset from UTC, given on its own."""
        return self._read(read_offset, format)

    def _stated(self) -> tuple[str, str]:
        """The value and the format code; empty where there is none."""
        part = self._layout.parts[0]
        composite, (_, value, format) = getattr(self, part.attr), part.values
        text = getattr(composite, value.attr, None)
        code = getattr(composite, format.attr, None)
        return (text if isinstance(text, str) else ""), str(code or "")

    def _read(self, read: Callable[[str, str], T], format: str | None) -> T:
        text, code = self._stated()
        code = code or str(format or "")
        if not text:
            raise UsageError("the DTM has no value (2380)")
        if not code:
            raise UsageError("the DTM has no format code (2379); pass format=")
        try:
            return read(text, code)
        except (ValueError, OverflowError) as error:
            raise UsageError(
                f"DTM value {quote(text)} in format {quote(code)}: {error}"
            ) from None


def _letters(formats: dict[str, str], code: str, wanted: str) -> tuple[str, int]:
    if code not in formats:
        raise ValueError(
            f"that format is not known as {'a range' if formats is RANGES else wanted}"
        )
    return formats[code], 2 if formats is RANGES else 1


def _datetimes(
    formats: dict[str, str], latest: date | int | None, text: str, code: str
) -> list[datetime]:
    if not isinstance(latest, date | int | None):
        raise ValueError(f"latest is a date or a year, not {latest!r}")
    last_day = date(latest, 12, 31) if isinstance(latest, int) else latest
    last_day = last_day.date() if isinstance(last_day, datetime) else last_day
    found = []
    for value in read_moments(text, *_letters(formats, code, "a date"), last_day):
        if isinstance(value, time):
            raise ValueError("it has no date")
        found.append(
            value if isinstance(value, datetime) else datetime.combine(value, time())
        )
    return found


def _times(formats: dict[str, str], text: str, code: str) -> list[time]:
    return [
        clock_of(parts)
        for parts in split_moments(text, *_letters(formats, code, "a time"))
    ]
