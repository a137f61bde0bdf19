"""Makes up the text of a date, a time, a range or a duration in a format of code list 2379."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone

from .._syntax.date_writing import write_date

START = datetime(2026, 1, 15, 9, 30)
_RANGE = timedelta(days=1, hours=7, minutes=30)
_DURATIONS = (timedelta(minutes=30), timedelta(weeks=2), timedelta(days=30), 12)


def date_text(
    code: str,
    is_day: bool = False,
    days: int = 0,
    start: datetime = START,
    zone: timezone = UTC,
) -> str:
    """Returns a value in the format with this code; empty if the format cannot hold one.

    With `is_day`, a time of day in it is midnight. A point in time is `days` after `start`.
    `zone` shows only in a format that has one.
    """
    start = start.replace(tzinfo=zone)
    end = start + _RANGE
    point = start + timedelta(days=days)
    if is_day:
        point = point.replace(hour=0, minute=0, second=0)
    ranges = (start, end), (start.timetz(), end.timetz())
    for value in (point, start.timetz(), *ranges, *_DURATIONS, zone):
        with suppress(ValueError):
            return write_date(value, code)
    return ""
