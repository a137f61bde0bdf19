"""The format codes of list 2379, and the reading of a value in one.

Whatever does not fit raises ValueError, with the reason.
"""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cache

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
SECONDS = {"803": 604800, "804": 86400, "805": 3600, "806": 60, "807": 1, "812": 864000}
MONTHS = {"801": 12, "802": 1, "808": 6, "809": 4, "810": 3}
MINUTES_AND_SECONDS, OFFSET = "405", "406"
MONTHS_IN = {"s": 6, "p": 4, "q": 3}
DAYS_IN = {"b": 15, "a": 10, "w": 7, "v": 7}
FIRST_YEAR = 1969  # two-digit years run from here, as in POSIX

_LAST_DAY = date(FIRST_YEAR + 99, 12, 31)
_PATTERNS = {
    "Y": "[0-9]{4}", "j": "[0-9]{3}", "F": "[0-9]{3}", "u": "[1-7]", "T": "T", "s": "[12]",
    "p": "[1-3]", "q": "[1-4]", "b": "[12]", "a": "[1-3]", "w": "[1-5]", "v": "0[1-5]",
    "x": "[1-9]", "z": "[-+][0-9]{4}", "Z": "[-+][0-9]{2}|[A-Z]{1,3}|[0-9]{3}",
}  # fmt: skip
_PLAIN_PARTS = {
    "Y": "[12][0-9]{3}", "y": "[0-9]{2}", "H": "[01][0-9]|2[0-3]", "M": "[0-5][0-9]",
    "S": "[0-5][0-9]", "Z": "[-+][01][0-9]|UTC", "z": "[-+][01][0-9][0-5][0-9]",
    "md": "(?:0[1-9]|1[0-2])(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])(?:29|30)"
          "|(?:0[13578]|1[02])31",
}  # fmt: skip
_ZONES = {"UTC": 0, "GMT": 0, "Z": 0, "WET": 0, "CET": 1, "EET": 2}
LAST_PART = {"b": 2, "a": 3, "w": 5, "v": 5}
_ANY_COUNT = re.compile(r"-?[0-9]+(?:[.,][0-9]+)?")

Moment = date | time | datetime

DateValue = Moment | tuple[date, date] | tuple[time, time] | timedelta | timezone | int
Parts = dict[str, str]


@cache
def _pattern(letters: str, count: int) -> re.Pattern[str]:
    one = "".join(f"({_PATTERNS.get(letter, '[0-9]{2}')})" for letter in letters)
    # The standard does not transmit the hyphen of a range; many senders do.
    return re.compile("-?".join([one] * count))


def split_moments(text: str, letters: str, count: int) -> list[Parts]:
    match = _pattern(letters, count).fullmatch(text)
    if match is None:
        raise ValueError("the value does not fit the format")
    texts, size = match.groups(), len(letters)
    return [dict(zip(letters, texts[n : n + size])) for n in range(0, len(texts), size)]


def read_moments(
    text: str, letters: str, count: int, latest: date | None
) -> list[Moment]:
    """One moment, or the two of a range. What they leave open is settled by `latest`."""
    found: list[Moment] = []
    for index, parts in reversed(list(enumerate(split_moments(text, letters, count)))):
        if letters[0] == "H":
            found.insert(0, clock_of(parts))
            continue
        day = _day(parts, latest, is_end=index > 0)
        latest = latest and day
        if "H" in parts:
            day = datetime.combine(day, clock_of(parts)) + timedelta(parts["H"] == "24")
        found.insert(0, day)
    return found


def clock_of(parts: Parts) -> time:
    """Hour 24, the end of a day, is the next one's midnight."""
    if "H" not in parts:
        raise ValueError("it has no time of day")
    hour, minute, second, milli = (int(parts.get(letter, 0)) for letter in "HMSF")
    if (hour, minute, second, milli) == (24, 0, 0, 0):
        hour = 0
    zone = parts.get("z") or parts.get("Z")
    return time(hour, minute, second, 1000 * milli, _zone(zone) if zone else None)


def _zone(text: str) -> timezone:
    if text[0] not in "+-":
        if text not in _ZONES:
            raise ValueError(f"the time zone {text} has no single offset")
        return timezone(timedelta(hours=_ZONES[text]))
    if int(text[1:3]) > 23 or int(text[3:] or 0) > 59:
        raise ValueError("the offset is out of range")
    offset = timedelta(hours=int(text[1:3]), minutes=int(text[3:] or 0))
    return timezone(-offset if text[0] == "-" else offset) if offset else UTC


def _day(parts: Parts, latest: date | None, is_end: bool) -> date:
    """A year, month or week stands for its first day, or its last at the end of a range."""
    n = {letter: int(text) for letter, text in parts.items() if letter not in "zZT"}
    if "Y" in n:
        return _span(n, n["Y"])[is_end]
    if "C" in n:
        return date(100 * n["C"], 1, 1)
    if latest is None and "y" not in n:
        raise ValueError("it has no year; pass latest= to say when it is at the latest")
    if latest is None:
        return _span(n, FIRST_YEAR + (n["y"] - FIRST_YEAR) % 100)[is_end]
    if not n.keys() & set("ymjWd"):
        return latest - timedelta((latest.isoweekday() - n["u"]) % 7)
    refusal = ValueError(f"no such day comes before {latest}")
    for year, more in _candidates(n, latest):
        try:
            first, last = _span(n | more, year)
        except ValueError as error:
            refusal = error
            continue
        if first <= latest:
            return last if is_end else first
    raise refusal


def _candidates(n: dict[str, int], latest: date) -> list[tuple[int, dict[str, int]]]:
    """Years, with a month if that is open too, from the latest that might do."""
    if "y" in n:
        newest = latest.year + 1 - (latest.year + 1 - n["y"]) % 100
        return [(newest, {}), (newest - 100, {})]
    if n.keys() & set("mjW"):
        return [(latest.year + 1 - back, {}) for back in range(10)]
    months = (
        divmod(12 * latest.year + latest.month - 1 - back, 12) for back in range(3)
    )
    return [(year, {"m": month + 1}) for year, month in months]


def _span(n: dict[str, int], year: int) -> tuple[date, date]:
    """The first and the last day of what the numbers name."""
    if "W" in n:
        first = date.fromisocalendar(year, n["W"], n.get("u", 1))
        return first, first + timedelta(0 if "u" in n else 6)
    if "j" in n:
        day = date(year, 1, 1) + timedelta(n["j"] - 1)
        if day.year != year:
            raise ValueError("the day is out of range for the year")
        return day, day
    first_month, last_month = n.get("m", 1), n.get("m", 12)
    for letter in n.keys() & MONTHS_IN:
        last_month = n[letter] * MONTHS_IN[letter]
        first_month = last_month - MONTHS_IN[letter] + 1
    first = date(year, first_month, n.get("d", 1))
    last_day = n.get("d") or _days_in(year, last_month)
    for letter in n.keys() & DAYS_IN:
        first = first.replace(day=(n[letter] - 1) * DAYS_IN[letter] + 1)
        if n[letter] < LAST_PART[letter]:
            last_day = n[letter] * DAYS_IN[letter]
    return first, date(year, last_month, last_day)


def _days_in(year: int, month: int) -> int:
    return 31 if month == 12 else (date(year, month + 1, 1) - timedelta(1)).day


def read_duration(text: str, code: str) -> timedelta:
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
    if code not in MONTHS:
        raise ValueError("that format is not a duration in years or months")
    return _count(text) * MONTHS[code]


def _count(text: str) -> int:
    if not re.fullmatch("-?[0-9]{1,12}", text):
        raise ValueError("expected a whole number")
    return int(text)


def read_offset(text: str, code: str) -> timezone:
    if code != OFFSET or not re.fullmatch(_PATTERNS["z"], text):
        raise ValueError(f"expected a sign and HHMM, in format {OFFSET}")
    return _zone(text)


@cache
def _plain_moment(letters: str) -> re.Pattern[str]:
    parts = re.findall("md|.", letters)
    return re.compile(
        "".join(f"(?:{_PLAIN_PARTS.get(part, '(?!)')})" for part in parts)
    )


def plainly_fits(text: str, code: str) -> bool:
    """A quick yes for the usual values in the usual formats."""
    return code in POINTS and _plain_moment(POINTS[code]).fullmatch(text) is not None


def mismatch(text: str, code: str) -> str | None:
    """Why no value in that format is written so. A code that is not known passes."""
    if plainly_fits(text, code):
        return None
    try:
        if letters := POINTS.get(code) or RANGES.get(code):
            for parts in split_moments(text, letters, 1 if code in POINTS else 2):
                _check_moment(parts)
        elif code == OFFSET:
            read_offset(text, code)
        elif code == MINUTES_AND_SECONDS:
            read_duration(text, code)
        elif code in (*SECONDS, *MONTHS, "811", "814") and not _ANY_COUNT.fullmatch(
            text
        ):
            return "expected a number"
    except (ValueError, OverflowError) as error:
        return str(error)
    return None


def _check_moment(parts: Parts) -> None:
    # The list fixes neither the names of zones nor how the weeks of a year are counted.
    if parts.get("Z", "+")[0] not in "+-":
        del parts["Z"]
    if parts.get("W") == "53":
        parts["W"] = "52"
    if "H" in parts:
        clock_of(parts)
    if next(iter(parts)) != "H":
        _day(parts, _LAST_DAY, is_end=False)
