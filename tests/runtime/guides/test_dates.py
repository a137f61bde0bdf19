"""A date keeps its value through a guide, or a finding says what it loses."""

from datetime import UTC, date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest
from helpers import codes, message

from typedifact import ValidationError

GUIDE = """typedifact-guide 1
message Dates PROBE:1:1:ZZ
  BGM'
  DTM+1:{due: datetime}:102|203|204'                    0..1
  DTM+2:{ship: date}:616|610|102'                       0..1
  DTM+3:{issued: datetime}:203|303|205'                 0..1
  DTM+4:{clock: time}:401|402'                          0..1
  DTM+5:{wanted: date}:{wanted_format: 102|610}'        0..1
  DTM+6:{month: date}:610'                              0..1
  DTM+7:{day: date}:203'                                0..1
  DTM+8:{free: datetime}:{free_format}'                 0..1
  DTM+9:{usual: date}:{usual_format?: 102|101}'         0..1
  VAL+B+{born: datetime 101}'                           0..1
"""
BERLIN = ZoneInfo("Europe/Berlin")
INDIA = timezone(timedelta(hours=5, minutes=30))


@pytest.fixture(scope="module")
def dates(from_lab):
    return from_lab(GUIDE).Dates


def sent(segment):
    return message(f"BGM'{segment}'", kind="PROBE:1:1:ZZ")


@pytest.mark.parametrize(
    ("fields", "segment"),
    [
        ({"due": datetime(2026, 1, 20)}, "DTM+1:20260120:102"),
        ({"due": datetime(2026, 1, 20, 8, 30)}, "DTM+1:202601200830:203"),
        ({"due": datetime(2026, 1, 20, 8, 30, 5)}, "DTM+1:20260120083005:204"),
        ({"ship": date(2026, 2, 2)}, "DTM+2:202606:616"),
        ({"ship": date(2026, 2, 1)}, "DTM+2:202602:610"),
        ({"ship": date(2026, 2, 4)}, "DTM+2:20260204:102"),
        ({"issued": datetime(2026, 1, 2, 3, tzinfo=UTC)}, "DTM+3:202601020300?+00:303"),
        (
            {"issued": datetime(2026, 1, 2, tzinfo=INDIA)},
            "DTM+3:202601020000?+0530:205",
        ),
        ({"clock": time(8, 30)}, "DTM+4:0830:401"),
        ({"clock": time(8, 30, 5)}, "DTM+4:083005:402"),
        ({"wanted": date(2026, 4, 1), "wanted_format": "610"}, "DTM+5:202604:610"),
        ({"wanted": date(2026, 4, 1), "wanted_format": "102"}, "DTM+5:20260401:102"),
        ({"free": datetime(2026, 4, 1), "free_format": "201"}, "DTM+8:2604010000:201"),
        ({"usual": date(2026, 4, 1)}, "DTM+9:20260401"),
        ({"usual": date(2026, 4, 1), "usual_format": "101"}, "DTM+9:260401:101"),
    ],
)
def test_a_value_is_written_whole(dates, fields, segment):
    item = dates(**fields)
    assert item.serialize() == item.to_message().serialize() == sent(segment)
    assert item.validate() == [] and dates.parse(sent(segment)) == item


@pytest.mark.parametrize(("fold", "offset"), [(0, "02"), (1, "01")])
def test_the_repeated_hour_of_a_clock_change(dates, fold, offset):
    item = dates(issued=datetime(2026, 10, 25, 2, 30, fold=fold, tzinfo=BERLIN))
    assert item.serialize() == sent(f"DTM+3:202610250230?+{offset}:303")
    assert item.validate() == []


@pytest.mark.parametrize(
    ("fields", "segment", "kept"),
    [
        ({"month": date(2026, 4, 15)}, "DTM+6:202604:610", "2026-04-01"),
        ({"clock": time(8, 30, 5, 1)}, "DTM+4:0830:401", "08:30:00"),
        ({"born": datetime(2001, 2, 3, 4)}, "VAL+B+010203", "2001-02-03 00:00:00"),
        (
            {"wanted": date(2026, 4, 15), "wanted_format": "610"},
            "DTM+5:202604:610",
            "2026-04-01",
        ),
    ],
)
def test_what_no_format_holds_is_written_with_a_warning(dates, fields, segment, kept):
    item = dates(**fields)
    assert item.serialize() == sent(segment)
    (finding,) = item.validate()
    assert (finding.code, finding.severity) == ("lost-precision", "warning")
    assert finding.segment_number == 3 and finding.message.endswith(f"only {kept}")
    with pytest.raises(ValidationError, match="lost-precision"):
        item.serialize(severity={"lost-precision": "error"})


def test_a_date_that_was_sent_with_a_time(dates):
    item = dates.parse(sent("DTM+7:202604010830:203"))
    assert (item.day, codes(item.findings)) == (date(2026, 4, 1), ["lost-precision"])
    assert dates.parse(sent("DTM+7:202604010000:203")).findings == []


@pytest.mark.parametrize(
    ("segment", "code"),
    [
        ("DTM+5:260401:101", "wrong-code"),
        ("DTM+5:20260401:999", "wrong-code"),
        ("DTM+5:202604", "missing-value"),
        ("DTM+5:20260401:610", "bad-value"),
        ("DTM+8:20260401:999", "bad-value"),
    ],
)
def test_a_fault_beside_a_format_field_is_one_finding(dates, segment, code):
    assert codes(dates.parse(sent(segment), strict=False).findings) == [code]


def test_a_format_that_is_not_known_cannot_be_written(dates):
    with pytest.raises(ValidationError, match="format 999: that format is not known"):
        dates(free=datetime(2026, 4, 1), free_format="999").serialize(strict=False)
