from datetime import UTC, date, datetime, time, timedelta, timezone

import pytest
from helpers import interchange, message

import typedifact
from typedifact import UsageError
from unedifact.d04b.composites import C507
from unedifact.d04b.segments import DTM
from unedifact.d96a import segments as segments_96a
from unedifact.d96a.orders import Orders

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
        ("810", "2", "as_months", 6, False),
        ("405", "012005", "as_duration", timedelta(minutes=120, seconds=5), False),
        ("812", "3", "as_duration", timedelta(30), False),
        ("6", "2026022", "as_date", date(2026, 2, 16), False),
        ("7", "2026023", "as_date", date(2026, 2, 15), False),
        ("10", "20260131T0915", "as_datetime", MOMENT, False),
        ("206", "2601310915+0100", "as_datetime", MOMENT.replace(tzinfo=CET), False),
        (
            "307",
            "20260131091500250",
            "as_datetime",
            MOMENT.replace(microsecond=250000),
            False,
        ),
        ("209", "091500-0530", "as_time", time(9, 15, tzinfo=INDIA), False),
        ("600", "20", "as_date", date(2000, 1, 1), False),
        ("604", "20262", "as_date", date(2026, 7, 1), False),
        ("608", "20264", "as_date", date(2026, 10, 1), False),
        ("614", "2026023", "as_date", date(2026, 2, 21), False),
        ("701", "2627", "as_date_range", (date(2026, 1, 1), date(2027, 12, 31)), False),
        (
            "706",
            "2026120262",
            "as_date_range",
            (date(2026, 1, 1), date(2026, 8, 31)),
            False,
        ),
        (
            "707",
            "262263",
            "as_date_range",
            (date(2026, 4, 1), date(2026, 9, 30)),
            False,
        ),
        (
            "716",
            "202601202602",
            "as_date_range",
            (date(2025, 12, 29), date(2026, 1, 11)),
            False,
        ),
        (
            "503",
            "080000+01173000+01",
            "as_time_range",
            (time(8, tzinfo=CET), time(17, 30, tzinfo=CET)),
            True,
        ),
        (
            "308",
            "202601310915+01" * 2,
            "as_datetime_range",
            (MOMENT.replace(tzinfo=CET),) * 2,
            False,
        ),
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
        ("20260231", "102", "day.* range"),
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
        ((DAY, DAY, DAY), None, "not 3 values"),
        ((DAY,), "718", "not 1 values"),
        ((DAY, MOMENT), None, "not for a date"),
        ((MOMENT.replace(tzinfo=CET),) * 2, None, "this release has no format for it"),
        ("20260131", None, "not for a str"),
    ],
)
def test_a_format_that_cannot_hold_the_value(value, code, says):
    with pytest.raises(UsageError, match=says):
        DTM.of("137", value, code)


@pytest.mark.parametrize(
    ("value", "text", "code"),
    [
        (MOMENT.replace(tzinfo=CET), "202601310915+01", "303"),
        (MOMENT.replace(second=7, tzinfo=CET), "20260131091507+01", "304"),
        (MOMENT.replace(tzinfo=INDIA), "202601311445+00", "303"),
        (time(9, 15, tzinfo=INDIA), "144500+00", "404"),
        ((MOMENT, MOMENT), "26013109152601310915", "713"),
    ],
)
def test_the_format_is_one_that_the_release_has(value, text, code):
    assert segments_96a.DTM.of("137", value)._stated() == (text, code)


def test_hour_24_ends_a_day():
    assert DTM(C507("1", "202612312400", "203")).as_datetime() == datetime(2027, 1, 1)
    assert DTM(C507("1", "08002400", "501")).as_time_range() == (time(8), time(0))
    with pytest.raises(UsageError, match="hour"):
        DTM(C507("1", "2401", "401")).as_time()


def test_format_is_for_when_none_is_sent():
    assert DTM(C507("1", "310126")).as_date(format="2") == DAY
    assert DTM(C507("1", "260131", "101")).as_date(format="2") == DAY
    assert DTM(C507("1", "30")).as_duration(format="804") == timedelta(30)


@pytest.mark.parametrize(
    ("text", "code", "expected"),
    [
        ("550101", "101", date(1955, 1, 1)),
        ("260131", "101", DAY),
        ("260201", "101", date(1926, 2, 1)),
        ("20550101", "102", date(2055, 1, 1)),
        ("0229", "106", date(2024, 2, 29)),
        ("032", "107", date(2025, 2, 1)),
        ("01", "108", date(2025, 12, 29)),
        ("12", "109", date(2025, 12, 1)),
        ("15", "110", date(2026, 1, 15)),
        ("7", "813", date(2026, 1, 25)),
        ("12242000", "305", date(2025, 12, 24)),
    ],
)
def test_latest_settles_what_is_open(text, code, expected):
    assert DTM(C507("1", text, code)).as_date(latest=DAY) == expected


def test_latest_in_other_forms():
    assert DTM(C507("1", "680101", "101")).as_date(latest=2026).year == 1968
    assert DTM(C507("1", "250101250102", "717")).as_date_range(
        latest=datetime(2025, 1, 1)
    ) == (date(1925, 1, 1), date(1925, 1, 2))
    assert DTM(C507("1", "12242000", "305")).as_time() == time(20)
    with pytest.raises(UsageError, match="pass latest="):
        DTM(C507("1", "1224", "106")).as_date()


def date_findings(dtm):
    order = Orders.parse(message(f"BGM'DTM+137:{dtm}'UNS+S'"))
    assert order.findings == []
    return [f for f in order.validate() if f.code == "bad-date"]


@pytest.mark.parametrize(
    "dtm",
    [
        "20260004:102",
        "20260115:204",
        "20260229:102",
        "2599:401",
        "202654:616",
        "20265:608",
        "1332:106",
        "X:804",
        "2026010120260132:718",
        "202601150930?+99:303",
        "20260115093000:303",
        "?+0160:406",
    ],
)
def test_validate_warns_of_a_date_that_does_not_fit(dtm):
    (finding,) = date_findings(dtm)
    assert (finding.severity, finding.path, finding.element, finding.component) == (
        "warning",
        "DTM",
        1,
        2,
    )


@pytest.mark.parametrize(
    "dtm",
    [
        "000229:101",
        "0229:106",
        "202601152400:203",
        "202601150930EST:303",
        "202553:616",
        "1.5:805",
        "ASAP",
        "ASAP:Z01",
        ":102",
        "20260101-20260131:718",
        "1080051700:720",
    ],
)
def test_and_only_of_that(dtm):
    assert date_findings(dtm) == []


def test_the_dates_of_the_envelope():
    group = f"UNG+ORDERS+A+B+260115:0960+G+UN+D:96A'{message()}UNE+1+G'"
    text = interchange(group).replace("260115:0930", "261345:2599")
    (found,) = typedifact.read(text)
    expected = [("bad-date", "UNB", 4, 1), ("bad-date", "UNG", 4, 2)]
    asked = typedifact.read(text, severity={"bad-date": "warning"})[0].findings
    for findings in (found.validate(), asked):
        assert [(f.code, f.path, f.element, f.component) for f in findings] == expected
    assert found.findings == []
