"""Describes the date and time formats of code list 2379, and reads values in them.

A DTM carries its value as text, beside the code of its format: 102 is CCYYMMDD. A value
that does not fit raises ValueError, with the reason.
"""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cache

# A format is spelled with one letter for each of its parts. POINTS holds the formats of
# one point in time, and RANGES the format of each end of a range.
# C century, Y year, y year of two digits, m month, d day, j day of the year, W ISO week,
# u day of the week, H M S, F milliseconds, z signed HHMM, Z a zone of three, T itself.
# Parts of a year: s half, p third, q quarter. Of a month: b half, a ten days, w or v week.
# Of a day: x shift, X period.
POINTS = {
    "2": "dmy", "3": "mdy", "4": "dmY", "5": "dmYHM", "6": "Ymb", "7": "Ymw", "8": "Ymdx",
    "9": "YmdX", "10": "YmdTHM", "101": "ymd", "102": "Ymd", "103": "yWu", "105": "yj",
    "106": "md", "107": "j", "108": "W", "109": "m", "110": "d", "201": "ymdHM",
    "202": "ymdHMS", "203": "YmdHM", "204": "YmdHMS", "205": "YmdHMz", "206": "ymdHMz",
    "207": "ymdHMSz", "208": "YmdHMSz", "209": "HMSz", "301": "ymdHMZ", "302": "ymdHMSZ",
    "303": "YmdHMZ", "304": "YmdHMSZ", "305": "mdHM", "306": "dHM", "307": "YmdHMSF",
    "401": "HM", "402": "HMS", "404": "HMSZ", "600": "C", "601": "y", "602": "Y",
    "603": "ys", "604": "Ys", "608": "Yq", "609": "ym", "610": "Ym", "613": "yma",
    "614": "Yma", "615": "yW", "616": "YW", "813": "u",
}  # fmt: skip
RANGES = {
    "104": "mv", "210": "HMSz", "308": "YmdHMZ", "501": "HM", "502": "HMS", "503": "HMSZ",
    "701": "y", "702": "Y", "703": "ys", "704": "Ys", "705": "yp", "706": "Yp", "707": "yq",
    "708": "Yq", "709": "ym", "710": "Ym", "711": "Ymd", "713": "ymdHM", "715": "yW",
    "716": "YW", "717": "ymd", "718": "Ymd", "719": "YmdHM", "720": "uHM",
}  # fmt: skip
# The formats that count a unit, each with the length of its unit.
SECONDS = {"803": 604800, "804": 86400, "805": 3600, "806": 60, "807": 1, "812": 864000}
MONTHS = {"801": 12, "802": 1, "808": 6, "809": 4, "810": 3}
MINUTES_AND_SECONDS = "405"
OFFSET = "406"
MONTHS_IN = {"s": 6, "p": 4, "q": 3}  # by letter, for the parts of a year
DAYS_IN = {"b": 15, "a": 10, "w": 7, "v": 7}  # by letter, for the parts of a month
LAST_PART = {"b": 2, "a": 3, "w": 5, "v": 5}  # the part that runs to the month's end
FIRST_YEAR = 1969  # two-digit years run from here, as in POSIX

_LAST_DAY = date(FIRST_YEAR + 99, 12, 31)
_PATTERNS = {
    "Y": "[0-9]{4}", "j": "[0-9]{3}", "F": "[0-9]{3}", "u": "[1-7]", "T": "T", "s": "[12]",
    "p": "[1-3]", "q": "[1-4]", "b": "[12]", "a": "[1-3]", "w": "[1-5]", "v": "0[1-5]",
    "x": "[1-9]", "z": "[-+][0-9]{4}", "Z": "[-+][0-9]{2}|[A-Z]{1,3}|[0-9]{3}",
}  # fmt: skip
_VALID_PARTS = {
    "Y": "[12][0-9]{3}", "y": "[0-9]{2}", "H": "[01][0-9]|2[0-3]", "M": "[0-5][0-9]",
    "S": "[0-5][0-9]", "Z": "[-+][01][0-9]|UTC", "z": "[-+][01][0-9][0-5][0-9]",
    "md": "(?:0[1-9]|1[0-2])(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])(?:29|30)"
          "|(?:0[13578]|1[02])31",
}  # fmt: skip
_ZONES = {"UTC": 0, "GMT": 0, "Z": 0, "WET": 0, "CET": 1, "EET": 2}
_COUNTING_FORMATS = {*SECONDS, *MONTHS, "811", "814"}
_ANY_COUNT = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?")

Moment = date | time | datetime

DateValue = Moment | tuple[date, date] | tuple[time, time] | timedelta | timezone | int
Parts = dict[str, str]
"""The text of each part of a date or time, by its letter."""
_Numbers = dict[str, int]


@cache
def _pattern(letters: str, count: int) -> re.Pattern[str]:
    """Returns the pattern for `count` values in a row, with a group for each letter."""
    one = "".join(f"({_PATTERNS.get(letter, '[0-9]{2}')})" for letter in letters)
    # The standard does not transmit the hyphen of a range; many senders do.
    return re.compile("-?".join([one] * count))


def split_moments(text: str, letters: str, count: int) -> list[Parts]:
    """Splits a value into its parts. `count` is 1 for a point in time, and 2 for a range."""
    match = _pattern(letters, count).fullmatch(text)
    if match is None:
        raise ValueError("the value does not fit the format")
    texts = match.groups()
    size = len(letters)
    return [dict(zip(letters, texts[n : n + size])) for n in range(0, len(texts), size)]


def read_moments(
    text: str, letters: str, count: int, latest: date | None
) -> list[Moment]:
    """Returns the point in time that a value states, or the two ends of its range.

    If the value leaves its century, year or month open, the last day that is not after
    `latest` is taken.
    """
    found: list[Moment] = []
    for index, parts in reversed(list(enumerate(split_moments(text, letters, count)))):
        if letters[0] == "H":
            found.insert(0, time_of_day(parts))
            continue
        day = _day(parts, latest, is_end=index > 0)
        latest = latest and day  # the start of a range is not after its end
        if "H" in parts:
            day = datetime.combine(day, time_of_day(parts)) + timedelta(
                parts["H"] == "24"
            )
        found.insert(0, day)
    return found


def time_of_day(parts: Parts) -> time:
    """Returns the time of day. Hour 24, the end of a day, becomes midnight."""
    if "H" not in parts:
        raise ValueError("it has no time of day")
    hour, minute, second, milli = (int(parts.get(letter, 0)) for letter in "HMSF")
    if (hour, minute, second, milli) == (24, 0, 0, 0):
        hour = 0
    zone = parts.get("z") or parts.get("Z")
    return time(hour, minute, second, 1000 * milli, _zone(zone) if zone else None)


def _zone(text: str) -> timezone:
    """Reads a signed offset, or the name of a zone that has only one offset."""
    if text[0] not in "+-":
        if text not in _ZONES:
            raise ValueError(f"the time zone {text} has no single offset")
        return timezone(timedelta(hours=_ZONES[text]))
    if int(text[1:3]) > 23 or int(text[3:] or 0) > 59:
        raise ValueError("the offset is out of range")
    offset = timedelta(hours=int(text[1:3]), minutes=int(text[3:] or 0))
    return timezone(-offset if text[0] == "-" else offset) if offset else UTC


def _day(parts: Parts, latest: date | None, is_end: bool) -> date:
    """Returns the day that the parts state.

    A year, month or week stands for its first day, or for its last at the end of a
    range.
    """
    numbers = {c: int(text) for c, text in parts.items() if c not in "zZT"}
    if "Y" in numbers:
        return _first_and_last_day(numbers, numbers["Y"])[is_end]
    if "C" in numbers:
        return date(100 * numbers["C"], 1, 1)
    if latest is None and "y" not in numbers:
        raise ValueError("it has no year; pass latest= to say when it is at the latest")
    if latest is None:
        year = FIRST_YEAR + (numbers["y"] - FIRST_YEAR) % 100
        return _first_and_last_day(numbers, year)[is_end]
    if not numbers.keys() & set("ymjWd"):
        return latest - timedelta((latest.isoweekday() - numbers["u"]) % 7)
    refusal = ValueError(f"no such day comes before {latest}")
    for year, month in _candidate_years(numbers, latest):
        try:
            first, last = _first_and_last_day(numbers | month, year)
        except ValueError as error:
            refusal = error
            continue
        if first <= latest:
            return last if is_end else first
    raise refusal


def _candidate_years(numbers: _Numbers, latest: date) -> list[tuple[int, _Numbers]]:
    """Returns the years to try, newest first, each with a month if the value has none."""
    if "y" in numbers:
        newest = latest.year + 1 - (latest.year + 1 - numbers["y"]) % 100
        return [(newest, {}), (newest - 100, {})]
    if numbers.keys() & set("mjW"):
        return [(latest.year + 1 - back, {}) for back in range(10)]
    this_month = 12 * latest.year + latest.month - 1
    months = (divmod(this_month - back, 12) for back in range(3))
    return [(year, {"m": month + 1}) for year, month in months]


def _first_and_last_day(numbers: _Numbers, year: int) -> tuple[date, date]:
    """Returns the bounds of the day, week, month or longer period that the numbers name."""
    if "W" in numbers:
        first = date.fromisocalendar(year, numbers["W"], numbers.get("u", 1))
        return first, first + timedelta(0 if "u" in numbers else 6)
    if "j" in numbers:
        day = date(year, 1, 1) + timedelta(numbers["j"] - 1)
        if day.year != year:
            raise ValueError("the day is out of range for the year")
        return day, day
    first_month = numbers.get("m", 1)
    last_month = numbers.get("m", 12)
    for letter in numbers.keys() & MONTHS_IN:
        last_month = numbers[letter] * MONTHS_IN[letter]
        first_month = last_month - MONTHS_IN[letter] + 1
    first = date(year, first_month, numbers.get("d", 1))
    last_day = numbers.get("d") or _days_in(year, last_month)
    for letter in numbers.keys() & DAYS_IN:
        first = first.replace(day=(numbers[letter] - 1) * DAYS_IN[letter] + 1)
        if numbers[letter] < LAST_PART[letter]:
            last_day = numbers[letter] * DAYS_IN[letter]
    return first, date(year, last_month, last_day)


def _days_in(year: int, month: int) -> int:
    return 31 if month == 12 else (date(year, month + 1, 1) - timedelta(1)).day


def read_duration(text: str, code: str) -> timedelta:
    """Reads a length of time in weeks, days, hours, minutes or seconds."""
    if code == MINUTES_AND_SECONDS:
        if not re.fullmatch("[0-9]{4}[0-5][0-9]", text):
            raise ValueError("expected MMMMSS")
        return timedelta(minutes=int(text[:4]), seconds=int(text[4:]))
    if code not in SECONDS:
        raise ValueError(
            "that format is not a duration in weeks to seconds (for years and months use as_months)"
        )
    return timedelta(seconds=_count(text) * SECONDS[code])


def read_months(text: str, code: str) -> int:
    """Reads a length of time in years or months, and returns it in months."""
    if code not in MONTHS:
        raise ValueError("that format is not a duration in years or months")
    return _count(text) * MONTHS[code]


def _count(text: str) -> int:
    if not re.fullmatch("-?[0-9]{1,12}", text):
        raise ValueError("expected a whole number")
    return int(text)


def read_offset(text: str, code: str) -> timezone:
    """Reads an offset from UTC that is a value of its own."""
    if code != OFFSET or not re.fullmatch(_PATTERNS["z"], text):
        raise ValueError(f"expected a sign and HHMM, in format {OFFSET}")
    return _zone(text)


@cache
def _valid_pattern(letters: str) -> re.Pattern[str]:
    """Returns a pattern that matches only valid values of a format, though not all of them."""
    parts = re.findall("md|.", letters)
    patterns = (_VALID_PARTS.get(part, "(?!)") for part in parts)  # (?!) never matches
    return re.compile("".join(f"(?:{pattern})" for pattern in patterns))


def is_surely_valid(text: str, code: str) -> bool:
    """Says whether one pattern shows a value to be valid. If not, `format_mismatch` must decide."""
    return code in POINTS and _valid_pattern(POINTS[code]).fullmatch(text) is not None


def format_mismatch(text: str, code: str) -> str | None:
    """Returns why a value does not fit its format. None means it fits, or the code is unknown."""
    if is_surely_valid(text, code):
        return None
    try:
        if letters := POINTS.get(code) or RANGES.get(code):
            for parts in split_moments(text, letters, 1 if code in POINTS else 2):
                _check_moment(parts)
        elif code == OFFSET:
            read_offset(text, code)
        elif code == MINUTES_AND_SECONDS:
            read_duration(text, code)
        elif code in _COUNTING_FORMATS and not _ANY_COUNT.fullmatch(text):
            return "expected a number"
    except (ValueError, OverflowError) as error:
        return str(error)
    return None


def _check_moment(parts: Parts) -> None:
    """Raises ValueError if the parts state a day or a time that does not exist."""
    # The list fixes neither the names of zones nor how the weeks of a year are counted.
    if parts.get("Z", "+")[0] not in "+-":
        del parts["Z"]
    if parts.get("W") == "53":
        parts["W"] = "52"
    if "H" in parts:
        time_of_day(parts)
    if next(iter(parts)) != "H":
        _day(parts, _LAST_DAY, is_end=False)
