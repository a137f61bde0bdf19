"""Writes a date, time, range or duration in a format of code list 2379, or chooses one.

A value that a format cannot hold raises ValueError, with the reason.
"""

from collections.abc import Collection
from datetime import UTC, date, datetime, time, timedelta, timezone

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
# These are tried last in a release without a code list, which may be an old one.
_AFTER_D96A = frozenset({"205", "208", "209", "210", "308", "406", "719"})


def write_date(value: object, code: str, first_year: int = FIRST_YEAR) -> str:
    """Returns a value as text, in the format with this code.

    A year of two digits must be one of the hundred that start with `first_year`.
    """
    if isinstance(value, tuple) and len(value) != 2:
        raise ValueError(f"a range has a start and an end, not {len(value)} values")
    if code == OFFSET and isinstance(value, timezone):
        return _offset_text(time(tzinfo=value), "z")
    if code in MONTHS and type(value) is int and not value % MONTHS[code]:
        return str(value // MONTHS[code])
    if code in POINTS:
        return _moment_text(POINTS[code], value, first_year)
    if code in RANGES and isinstance(value, tuple):
        return "".join(_moment_text(RANGES[code], end, first_year) for end in value)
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
    """Returns a value as text, with the code of the format that was chosen for it.

    That is the first preferred format among `known` that holds the value. If none can
    hold its offset, such as 5:30, the same instant is written in UTC.
    """
    preferred = _preferred_formats(value)
    if known:
        codes = [code for code in preferred if code in known]
    else:
        codes = sorted(preferred, key=_AFTER_D96A.__contains__)
    advice = f"name one, such as {preferred[0]}"
    refusal = ValueError(f"this release has no format for it; {advice}")
    for attempt in (value, _in_utc(value)):
        for code in codes:
            try:
                return write_date(attempt, code), code
            except ValueError as error:
                refusal = error
    raise refusal


def _preferred_formats(value: DateValue) -> list[str]:
    """Returns the codes of the common formats for such a value, the best first."""
    if isinstance(value, timezone | int):
        return [OFFSET if isinstance(value, timezone) else "802"]
    if isinstance(value, timedelta):
        return ["804", "805", "806", "807"]
    if isinstance(value, tuple):
        return _preferred_range_formats(value)
    if not isinstance(value, datetime | time):
        return ["102"]
    if isinstance(value, time):
        if value.tzinfo:
            return ["404", "209"]
        return ["402" if value.second else "401"]
    if value.tzinfo:
        return ["208", "304"] if value.second else ["205", "303"]
    return ["204" if value.second else "203"]


def _preferred_range_formats(ends: tuple[Moment, ...]) -> list[str]:
    timed = [end for end in ends if isinstance(end, datetime | time)]
    if not timed:
        return ["718", "711", "717"]
    has_zone = any(end.tzinfo for end in timed)
    has_seconds = any(end.second for end in timed)
    if isinstance(timed[0], time):
        return ["503", "210"] if has_zone else ["502" if has_seconds else "501"]
    if has_seconds:
        raise ValueError("no range format holds its seconds; name one that drops them")
    return ["308"] if has_zone else ["719", "713"]


def _in_utc(value: object) -> object:
    """Converts a time or datetime that has a zone, or each end of a range, to UTC."""
    if isinstance(value, tuple):
        return tuple(map(_in_utc, value))
    if isinstance(value, time) and value.utcoffset() is not None:
        return datetime.combine(date(2000, 1, 1), value).astimezone(UTC).timetz()
    if isinstance(value, datetime) and value.tzinfo:
        return value.astimezone(UTC)
    return value


def _offset_text(value: Moment, letter: str) -> str:
    """Writes the offset from UTC: with minutes for the letter `z`, without for `Z`."""
    offset = value.utcoffset() if isinstance(value, datetime | time) else None
    if offset is None:
        raise ValueError("the value has no time zone")
    hours, minutes = divmod(abs(offset) // timedelta(minutes=1), 60)
    if letter == "Z" and minutes:
        raise ValueError("its zone holds whole hours only")
    sign = "-" if offset < timedelta(0) else "+"
    return f"{sign}{hours:02}{minutes:02}" if letter == "z" else f"{sign}{hours:02}"


def _moment_text(letters: str, value: object, first_year: int) -> str:
    """Writes one date, time or datetime in the format that the letters spell."""
    kind = time if letters[0] == "H" else datetime if "H" in letters else date
    if not isinstance(value, date | time) or not isinstance(value, kind):
        raise ValueError(f"it is not for a {type(value).__name__}")
    if set(letters) & set("xX"):
        raise ValueError("the value has no shift or period")
    numbers = (
        _day_numbers(letters, value, first_year) if isinstance(value, date) else {}
    )
    if isinstance(value, datetime | time):
        numbers |= {"H": value.hour, "M": value.minute, "S": value.second}
        numbers["F"] = value.microsecond // 1000
    texts = {
        c: str(numbers[c]).zfill(_WIDTHS.get(c, 2)) for c in letters if c in numbers
    }
    texts["T"] = "T"
    return "".join([texts.get(c) or _offset_text(value, c) for c in letters])


def _day_numbers(letters: str, day: date, first_year: int) -> dict[str, int]:
    """Returns the number that each letter of a format stands for on this day."""
    week = day.isocalendar()
    year = week.year if "W" in letters else day.year
    if "y" in letters and not first_year <= year < first_year + 100:
        raise ValueError(f"two digits stand for {first_year} to {first_year + 99}")
    numbers = {"C": year // 100, "Y": year, "y": year % 100, "m": day.month}
    numbers |= {"d": day.day, "j": day.timetuple().tm_yday}
    numbers |= {"W": week.week, "u": week.weekday}
    numbers |= {c: (day.month - 1) // months + 1 for c, months in MONTHS_IN.items()}
    for letter, days in DAYS_IN.items():
        numbers[letter] = min((day.day - 1) // days + 1, LAST_PART[letter])
    return numbers
