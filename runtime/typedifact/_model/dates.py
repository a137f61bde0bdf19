"""DTM values as dates, times, ranges and durations, by format code (2379)."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cache
from typing import NamedTuple, TypeVar

from .._syntax.errors import UsageError
from .._syntax.findings import quote
from .layout import Segment, blank

# Y: four-digit year, y: two-digit year, W: ISO week, z: signed HHMM, Z: a zone of three.
_POINTS = {
    "2": "dmy", "3": "mdy", "4": "dmY", "5": "dmYHM", "101": "ymd", "102": "Ymd",
    "103": "yWu", "105": "yj", "201": "ymdHM", "202": "ymdHMS", "203": "YmdHM",
    "204": "YmdHMS", "205": "YmdHMz", "208": "YmdHMSz", "301": "ymdHMZ",
    "302": "ymdHMSZ", "303": "YmdHMZ", "304": "YmdHMSZ", "401": "HM", "402": "HMS",
    "404": "HMSZ", "602": "Y", "609": "ym", "610": "Ym", "615": "yW", "616": "YW",
}  # fmt: skip
_RANGES = {
    "501": "HM", "502": "HMS", "503": "HMSZ", "709": "ym", "710": "Ym", "711": "Ymd",
    "713": "ymdHM", "715": "yW", "716": "YW", "717": "ymd", "718": "Ymd", "719": "YmdHM",
}  # fmt: skip
_SECONDS = {"803": 604800, "804": 86400, "805": 3600, "806": 60, "807": 1}
_MONTHS = {"801": 12, "802": 1}
_OFFSET = "406"
_PATTERNS = {
    "Y": "[0-9]{4}",
    "j": "[0-9]{3}",
    "u": "[1-7]",
    "z": "[-+][0-9]{4}",
    "Z": "[-+][0-9]{2}|[A-Z]{1,3}",
}
_ZONES = {"UTC": 0, "GMT": 0, "Z": 0, "WET": 0, "CET": 1, "EET": 2}
_FIRST_YEAR = 1969  # two-digit years run from here, as in POSIX

D = TypeVar("D", bound="DateSegment")
Moment = date | time | datetime
DateValue = Moment | tuple[date, date] | tuple[time, time] | timedelta | timezone | int


@cache
def _regex(letters: str) -> str:
    return "".join(f"({_PATTERNS.get(letter, '[0-9]{2}')})" for letter in letters)


def _zone(text: str | None) -> timezone | None:
    if text is None:
        return None
    if text[0] not in "+-":
        if text not in _ZONES:
            raise ValueError(f"the time zone {text} has no single offset")
        return timezone(timedelta(hours=_ZONES[text]))
    if int(text[3:] or 0) > 59:
        raise ValueError("the minutes of the offset must be in 0..59")
    offset = timedelta(hours=int(text[1:3]), minutes=int(text[3:] or 0))
    return timezone(-offset if text[0] == "-" else offset) if offset else UTC


def _moment(letters: str, texts: tuple[str, ...], last_day: bool = False) -> Moment:
    """A year, month or week stands for its first day, or its last at the end of a range."""
    parts = dict(zip(letters, texts, strict=True))
    zone = _zone(parts.pop("z", None) or parts.pop("Z", None))
    n = {letter: int(text) for letter, text in parts.items()}
    clock = time(n.get("H", 0), n.get("M", 0), n.get("S", 0), tzinfo=zone)
    if letters[0] == "H":
        return clock
    year = n["Y"] if "Y" in n else _FIRST_YEAR + (n["y"] - _FIRST_YEAR) % 100
    if "W" in n:
        day = date.fromisocalendar(year, n["W"], n.get("u", 7 if last_day else 1))
    elif "j" in n:
        day = date(year, 1, 1) + timedelta(n["j"] - 1)
        if day.year != year:
            raise ValueError("the day is out of range for the year")
    else:
        day = date(year, n.get("m", 1), n.get("d", 1))
        if last_day and "d" not in n:
            day = (day + timedelta(31)).replace(day=1) - timedelta(1)
    return datetime.combine(day, clock) if "H" in n else day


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
    if not isinstance(
        value, time if letters[0] == "H" else datetime if "H" in letters else date
    ):
        raise ValueError(f"it is not for a {type(value).__name__}")
    numbers: dict[str, int] = {}
    if isinstance(value, date):
        week = value.isocalendar()
        year = week.year if "W" in letters else value.year
        if "y" in letters and not _FIRST_YEAR <= year < _FIRST_YEAR + 100:
            raise ValueError(
                f"two digits stand for {_FIRST_YEAR} to {_FIRST_YEAR + 99}"
            )
        numbers |= {"Y": year, "y": year % 100, "m": value.month, "d": value.day}
        numbers |= {"W": week.week, "u": week.weekday, "j": value.timetuple().tm_yday}
    if isinstance(value, datetime | time):
        numbers |= {"H": value.hour, "M": value.minute, "S": value.second}
    widths = {"Y": 4, "j": 3, "u": 1}
    return "".join(
        _offset_text(value, c) if c in "zZ" else f"{numbers[c]:0{widths.get(c, 2)}}"
        for c in letters
        if isinstance(value, date | time)
    )


def _default_format(value: DateValue) -> str:
    if isinstance(value, timezone | int):
        return _OFFSET if isinstance(value, timezone) else "802"
    if isinstance(value, timedelta):
        fitting = (
            c
            for c in ("804", "805", "806")
            if not value % timedelta(seconds=_SECONDS[c])
        )
        return next(fitting, "807")
    if isinstance(value, tuple):
        timed = [end for end in value if isinstance(end, datetime | time)]
        if any(end.tzinfo for end in timed) or any(
            isinstance(end, datetime) and end.second for end in timed
        ):
            raise ValueError(
                "no range format holds its offset or seconds; name one that drops them"
            )
        if isinstance(value[0], time):
            return "502" if any(end.second for end in timed) else "501"
        return "719" if timed else "718"
    if isinstance(value, datetime):
        if value.tzinfo:
            return "208" if value.second else "205"
        return "204" if value.second else "203"
    if isinstance(value, time):
        return "404" if value.tzinfo else "402" if value.second else "401"
    return "102"


def _encode(value: DateValue, code: str) -> str:
    if code == _OFFSET and isinstance(value, timezone):
        return _offset_text(time(tzinfo=value), "z")
    if code in _MONTHS and isinstance(value, int) and not value % _MONTHS[code]:
        return str(value // _MONTHS[code])
    if code in _POINTS:
        return _text(_POINTS[code], value)
    if code in _RANGES and isinstance(value, tuple):
        return "".join(_text(_RANGES[code], end) for end in value)
    if code in _SECONDS and isinstance(value, timedelta):
        count, rest = divmod(value, timedelta(seconds=_SECONDS[code]))
        if rest:
            raise ValueError("it is not a whole number of that unit")
        return str(count)
    raise ValueError(f"it is not supported for a {type(value).__name__}")


class _Stated(NamedTuple):
    text: str
    code: str

    def fault(self, why: object) -> UsageError:
        return UsageError(
            f"DTM value {quote(self.text)} in format {quote(self.code)}: {why}"
        )


class DateSegment(Segment):
    """The base of DTM. A conversion that the value does not allow raises UsageError."""

    __slots__ = ()

    @classmethod
    def of(
        cls: type[D], qualifier: str, value: DateValue, format: str | None = None
    ) -> D:
        """A DTM for a date, time, datetime, pair of those, timedelta, timezone or count of months.

        Without a `format` code, the shortest usual one that holds the value is used.
        """
        try:
            code = format or _default_format(value)
            text = _encode(value, code)
        except ValueError as error:
            raise UsageError(
                f"cannot write {value!r} in format {format or 'of DTM'}: {error}"
            ) from None
        segment, part = blank(cls, {}), cls._layout.parts[0]
        composite = blank(part.cls, {})
        for member, item in zip(part.values, (qualifier, text, code), strict=False):
            setattr(composite, member.attr, item)
        setattr(segment, part.attr, composite)
        return segment

    def as_date(self) -> date:
        """The date; the first day of a year, month or week; the day of a datetime."""
        (value,) = self._moments(_POINTS, "a date")
        return self._as_date(value)

    def as_datetime(self) -> datetime:
        """The date and time, with its offset if it has one. A plain date is at midnight."""
        (value,) = self._moments(_POINTS, "a date and time")
        return self._as_datetime(value)

    def as_time(self) -> time:
        """The time of day, with its offset if it has one."""
        (value,) = self._moments(_POINTS, "a time")
        return self._as_time(value)

    def as_date_range(self) -> tuple[date, date]:
        """The first and the last day."""
        start, end = self._moments(_RANGES, "a range")
        return self._as_date(start), self._as_date(end)

    def as_datetime_range(self) -> tuple[datetime, datetime]:
        """The start and the end. Plain dates are at midnight."""
        start, end = self._moments(_RANGES, "a range")
        return self._as_datetime(start), self._as_datetime(end)

    def as_time_range(self) -> tuple[time, time]:
        """The start and the end, as times of day."""
        start, end = self._moments(_RANGES, "a range")
        return self._as_time(start), self._as_time(end)

    def as_duration(self) -> timedelta:
        """A number of weeks, days, hours, minutes or seconds."""
        return timedelta(
            seconds=self._count(
                _SECONDS, "weeks to seconds (for years and months use as_months)"
            )
        )

    def as_months(self) -> int:
        """A number of years or months, in months: these have no fixed length."""
        return self._count(_MONTHS, "years or months")

    def as_offset(self) -> timezone:
        """An offset from UTC, given on its own."""
        stated = self._stated()
        if stated.code != _OFFSET or not re.fullmatch(
            "[-+](?:[01][0-9]|2[0-3])[0-5][0-9]", stated.text
        ):
            raise stated.fault(f"expected a sign and HHMM, in format {_OFFSET}")
        return _zone(stated.text) or UTC

    def _stated(self) -> _Stated:
        part = self._layout.parts[0]
        composite = getattr(self, part.attr)
        text, code = (
            getattr(composite, value.attr, None) or "" for value in part.values[1:3]
        )
        if not text or not code:
            raise UsageError(
                f"the DTM has no {'format code (2379)' if text else 'value (2380)'}"
            )
        return _Stated(text, str(code))

    def _moments(self, formats: dict[str, str], wanted: str) -> list[Moment]:
        stated = self._stated()
        letters = formats.get(stated.code)
        if letters is None:
            raise stated.fault(f"that format is not known as {wanted}")
        # The standard does not transmit the hyphen of a range; many senders do.
        match = re.fullmatch(
            "-?".join([_regex(letters)] * (2 if formats is _RANGES else 1)), stated.text
        )
        if match is None:
            raise stated.fault("the value does not fit the format")
        size, texts = len(letters), match.groups()
        try:
            return [
                _moment(letters, texts[n : n + size], n > 0)
                for n in range(0, len(texts), size)
            ]
        except (ValueError, OverflowError) as error:
            raise stated.fault(error) from None

    def _count(self, units: dict[str, int], wanted: str) -> int:
        stated = self._stated()
        if stated.code not in units:
            raise stated.fault(f"that format is not a duration in {wanted}")
        if not re.fullmatch(
            "-?[0-9]{1,8}" if stated.code != "807" else "-?[0-9]{1,12}", stated.text
        ):
            raise stated.fault("expected a whole number")
        return int(stated.text) * units[stated.code]

    def _as_date(self, value: Moment) -> date:
        return self._as_datetime(value).date()

    def _as_datetime(self, value: Moment) -> datetime:
        if isinstance(value, time):
            raise self._stated().fault("it has no date")
        return value if isinstance(value, datetime) else datetime.combine(value, time())

    def _as_time(self, value: Moment) -> time:
        if isinstance(value, time):
            return value
        if not isinstance(value, datetime):
            raise self._stated().fault("it has no time of day")
        return value.timetz()
