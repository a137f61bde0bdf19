from datetime import UTC, date, datetime, time, timedelta, timezone

import pytest

from typedifact import UsageError
from unedifact.d96a.composites import C507
from unedifact.d96a.segments import DTM

CET, INDIA = timezone(timedelta(hours=1)), timezone(-timedelta(hours=5, minutes=30))
DAY, MOMENT = date(2026, 1, 31), datetime(2026, 1, 31, 9, 15)


@pytest.mark.parametrize(
    ("code", "text", "method", "value", "is_default"),
    [
        ("102", "20260131", "as_date", DAY, True),
        ("101", "990131", "as_date", date(1999, 1, 31), False),
        ("2", "310126", "as_date", DAY, False),
        ("3", "013126", "as_date", DAY, False),
        ("4", "31012026", "as_date", DAY, False),
        ("610", "202602", "as_date", date(2026, 2, 1), False),
        ("616", "202601", "as_date", date(2025, 12, 29), False),
        ("203", "202601310915", "as_datetime", MOMENT, True),
        ("204", "20260131091507", "as_datetime", MOMENT.replace(second=7), True),
        ("205", "202601310915-0530", "as_datetime", MOMENT.replace(tzinfo=INDIA), True),
        ("303", "202601310915+01", "as_datetime", MOMENT.replace(tzinfo=CET), False),
        ("401", "0915", "as_time", time(9, 15), True),
        ("406", "-0530", "as_offset", INDIA, True),
        ("718", "2026010120260131", "as_date_range", (date(2026, 1, 1), DAY), True),
        (
            "710",
            "202601202602",
            "as_date_range",
            (date(2026, 1, 1), date(2026, 2, 28)),
            False,
        ),
        (
            "719",
            "202601310915202601310915",
            "as_datetime_range",
            (MOMENT, MOMENT),
            True,
        ),
        ("501", "08001730", "as_time_range", (time(8), time(17, 30)), True),
        ("804", "30", "as_duration", timedelta(30), True),
        ("806", "90", "as_duration", timedelta(minutes=90), True),
        ("801", "2", "as_months", 24, False),
    ],
)
def test_both_ways(code, text, method, value, is_default):
    dtm = DTM(C507("137", text, code))
    assert repr(getattr(dtm, method)()) == repr(value)
    assert DTM.of("137", value, None if is_default else code) == dtm


def test_forms_that_senders_use():
    assert DTM(C507("1", "202601310915UTC", "303")).as_datetime() == MOMENT.replace(
        tzinfo=UTC
    )
    assert DTM(C507("1", "20260101-20260131", "718")).as_date_range()[1] == DAY
    assert DTM(C507("1", "202601310915", "203")).as_date() == DAY


@pytest.mark.parametrize(
    ("text", "code", "says"),
    [
        ("20260231", "102", "day is out of range"),
        ("2026013", "102", "does not fit"),
        ("0915", "401", "no date"),
        ("1", "804", "not known as a date"),
        ("1", None, "no format code"),
    ],
)
def test_a_value_that_is_no_date(text, code, says):
    with pytest.raises(UsageError, match=says):
        DTM(C507("137", text, code)).as_date()


@pytest.mark.parametrize(
    ("value", "code", "says"),
    [
        (MOMENT, "303", "no time zone"),
        (MOMENT.replace(tzinfo=INDIA), "303", "whole hours"),
        (DAY, "203", "not for a date"),
        (date(1950, 1, 1), "101", "two digits"),
        (timedelta(hours=1), "804", "whole number"),
    ],
)
def test_a_format_that_cannot_hold_the_value(value, code, says):
    with pytest.raises(UsageError, match=says):
        DTM.of("137", value, code)
