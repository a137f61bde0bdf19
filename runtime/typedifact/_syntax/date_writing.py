"""Writes a date, time, range or duration in a format of list 2379, and chooses one.

Whatever a format cannot hold raises ValueError, with the reason.
"""

from collections.abc import Collection
from datetime import UTC, date, datetime, time, timedelta, timezone
from typing import Any, cast

from .date_formats import (
    DAYS_IN,
    FIRST_YEAR,
    LAST_PART,
    MINUTES_AND_SECONDS,
    MONTHS,
    MONTHS_IN,
    OFFSET,
    POINTS,
    RANGES,
    SECONDS,
    DateValue,
    Moment,
)

_WIDTHS = {"Y": 4, "j": 3, "F": 3} | dict.fromkeys("uspqbaw", 1)
# Formats that came after D96A. A release that has no list is taken to be older.
_LATE = frozenset({"205", "208", "209", "210", "308", "406", "719"})


def write_date(value: DateValue, code: str) -> str:
    if isinstance(value, tuple) and len(value) != 2:
        raise ValueError(f"a range has a start and an end, not {len(value)} values")
    if code == OFFSET and isinstance(value, timezone):
        return _offset_text(time(tzinfo=value), "z")
    if code in MONTHS and type(value) is int and not value % MONTHS[code]:
        return str(value // MONTHS[code])
    if code in POINTS:
        return _text(POINTS[code], value)
    if code in RANGES and isinstance(value, tuple):
        return "".join(_text(RANGES[code], end) for end in value)
    if code in (*SECONDS, MINUTES_AND_SECONDS) and isinstance(value, timedelta):
        count, rest = divmod(value, timedelta(seconds=SECONDS.get(code, 1)))
        if rest:
            raise ValueError("it is not a whole number of that unit")
        if code in SECONDS:
            return str(count)
        if 0 <= count < 600_000:
            return f"{count // 60:04}{count % 60:02}"
    raise ValueError(f"it is not supported for a {type(value).__name__}")


def write_in_known_format(value: DateValue, known: Collection[str]) -> tuple[str, str]:
    """The text, and the code of the first usual format among `known` that holds the value.

    If none holds an offset of 5:30, the same instant is written in UTC.
    """
    usual = _usual_formats(value)
    codes = (
        [c for c in usual if c in known]
        if known
        else sorted(usual, key=_LATE.__contains__)
    )
    refusal = ValueError(
        f"this release has no format for it; name one, such as {usual[0]}"
    )
    for attempt in (value, _in_utc(value)):
        for code in codes:
            try:
                return write_date(attempt, code), code
            except ValueError as error:
                refusal = error
    raise refusal


def _usual_formats(value: DateValue) -> list[str]:
    if isinstance(value, timezone | int):
        return [OFFSET if isinstance(value, timezone) else "802"]
    if isinstance(value, timedelta):
        return ["804", "805", "806", "807"]
    is_range, ends = isinstance(value, tuple), (
        value if isinstance(value, tuple) else [value]
    )
    timed = [end for end in ends if isinstance(end, datetime | time)]
    zoned, seconds = any(end.tzinfo for end in timed), any(end.second for end in timed)
    if not timed:
        return ["718", "711", "717"] if is_range else ["102"]
    if isinstance(timed[0], time):
        if is_range:
            return ["503", "210"] if zoned else ["502" if seconds else "501"]
        return ["404", "209"] if zoned else ["402" if seconds else "401"]
    if is_range and seconds:
        raise ValueError("no range format holds its seconds; name one that drops them")
    if is_range:
        return ["308"] if zoned else ["719", "713"]
    if zoned:
        return ["208", "304"] if seconds else ["205", "303"]
    return ["204" if seconds else "203"]


def _in_utc(value: DateValue) -> DateValue:
    def shifted(end: object) -> Any:
        if isinstance(end, time) and end.utcoffset() is not None:
            return datetime.combine(date(2000, 1, 1), end).astimezone(UTC).timetz()
        return end.astimezone(UTC) if isinstance(end, datetime) and end.tzinfo else end

    result: Any = (
        tuple(map(shifted, value)) if isinstance(value, tuple) else shifted(value)
    )
    return cast("DateValue", result)


def _offset_text(value: Moment, letter: str) -> str:
    offset = value.utcoffset() if isinstance(value, datetime | time) else None
    if offset is None:
        raise ValueError("the value has no time zone")
    hours, minutes = divmod(abs(offset) // timedelta(minutes=1), 60)
    if letter == "Z" and minutes:
        raise ValueError("its zone holds whole hours only")
    return f"{'-' if offset < timedelta(0) else '+'}{hours:02}" + (
        f"{minutes:02}" if letter == "z" else ""
    )


def _text(letters: str, value: object) -> str:
    kind = time if letters[0] == "H" else datetime if "H" in letters else date
    if not isinstance(value, date | time) or not isinstance(value, kind):
        raise ValueError(f"it is not for a {type(value).__name__}")
    if set(letters) & set("xX"):
        raise ValueError("the value has no shift or period")
    numbers = _day_numbers(letters, value) if isinstance(value, date) else {}
    if isinstance(value, datetime | time):
        numbers |= {
            "H": value.hour,
            "M": value.minute,
            "S": value.second,
            "F": value.microsecond // 1000,
        }
    texts = {c: f"{n:0{_WIDTHS.get(c, 2)}}" for c, n in numbers.items()} | {"T": "T"}
    return "".join(texts.get(c) or _offset_text(value, c) for c in letters)


def _day_numbers(letters: str, day: date) -> dict[str, int]:
    week = day.isocalendar()
    year = week.year if "W" in letters else day.year
    if "y" in letters and not FIRST_YEAR <= year < FIRST_YEAR + 100:
        raise ValueError(f"two digits stand for {FIRST_YEAR} to {FIRST_YEAR + 99}")
    numbers = {
        "C": year // 100,
        "Y": year,
        "y": year % 100,
        "m": day.month,
        "d": day.day,
    }
    numbers |= {"W": week.week, "u": week.weekday, "j": day.timetuple().tm_yday}
    numbers |= {c: (day.month - 1) // months + 1 for c, months in MONTHS_IN.items()}
    return numbers | {
        c: min((day.day - 1) // days + 1, LAST_PART[c]) for c, days in DAYS_IN.items()
    }
