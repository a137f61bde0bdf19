"""Makes up the text of a date, a time, a range or a duration in a format of code list 2379."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta

from .._syntax.date_writing import write_date

_START = datetime(2026, 1, 15, 9, 30)
_END = datetime(2026, 1, 16, 17, 0)
# The first of these that a format can hold is its sample.
_VALUES = (
    _START,
    _START.replace(tzinfo=UTC),
    _START.time(),
    _START.time().replace(tzinfo=UTC),
    (_START, _END),
    (_START.time(), _END.time()),
    (_START.time().replace(tzinfo=UTC), _END.time().replace(tzinfo=UTC)),
    (_START.replace(tzinfo=UTC), _END.replace(tzinfo=UTC)),
    timedelta(minutes=30),
    timedelta(weeks=2),
    timedelta(days=30),
    12,
    UTC,
)


def date_text(code: str, is_day: bool = False, days: int = 0) -> str:
    """Returns a value in the format with this code; empty if the format is not known.

    With `is_day`, a time of day in it is midnight. `days` moves a point in time by that many.
    """
    for value in _VALUES:
        if isinstance(value, datetime):
            value += timedelta(days=days)
            if is_day:
                value = value.replace(hour=0, minute=0)
        with suppress(ValueError):
            return write_date(value, code)
    return ""
