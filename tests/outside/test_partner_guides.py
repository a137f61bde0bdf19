"""A guide that someone else wrote, BDEW's for MSCONS 2.2e, on the public files of that version."""

from datetime import datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path

import pytest
from helpers import DATA, needs_data

from typedifact import Breach, ValidationError

pytestmark = needs_data
CET = timezone(timedelta(hours=1))
MISCOUNTED = ("wrong-count", 302, "UNT", 1, None)


@pytest.fixture(scope="module")
def market(from_guide):
    return from_guide(Path(__file__).with_name("energy_market.guide"))


def public(number):
    return (DATA / f"interchanges/D04B_MSCONS_00{number}.edi").read_text("latin-1")


def places(findings):
    return [(f.code, f.segment_number, f.tag, f.element, f.component) for f in findings]


@pytest.mark.parametrize(
    ("number", "code", "first", "days", "total", "found"),
    [
        (1, "1-1:1.29.0*255", (2019, 12, 14), 1, "3719.250", [MISCOUNTED]),
        (2, "1-1:2.29.0*255", (2019, 12, 14), 1, "7.050", [MISCOUNTED]),
        (3, "1-1:5.29.0*255", (2019, 12, 14), 1, "1407.300", [MISCOUNTED]),
        (6, "1-1:1.10.0", (2015, 12, 1), 31, "680.282", []),
    ],
)
def test_the_files_are_read_and_written_back(
    market, number, code, first, days, total, found
):
    report = market.Report.parse(public(number), strict=False)
    assert places(report.findings) == found
    assert (report.kind, report.function, report.use_case) == ("7", "9", "13008")
    (site,) = report.sites
    (channel,) = site.channels
    assert (site.role, site.location_kind, len(site.location)) == ("DP", "172", 33)
    assert (channel.number, channel.code, channel.code_list) == (1, code, "SRW")

    values, start = channel.values, datetime(*first, tzinfo=CET)
    assert len(values) == days * 96
    assert sum(value.amount for value in values) == Decimal(total)
    assert {value.quality for value in values} == {"220"}
    assert (site.start, values[0].starts) == (start, [start])
    assert values[-1].ends == [start + timedelta(days)]

    def body(text):
        return text[text.index("BGM") : text.index("UNT")]

    assert body(report.serialize()) == body(public(number)).replace(",", ".")


@pytest.fixture(scope="module")
def with_rules(market):
    class Report(market.Report):
        pass

    @Report.rule
    def values_lie_in_the_period(report):
        for site in report.sites:
            values = [value for channel in site.channels for value in channel.values]
            if any(start < site.start for value in values for start in value.starts):
                yield Breach(site, "start", "a value begins before the period")
            if any(end > site.end for value in values for end in value.ends):
                yield Breach(site, "end", "a value ends after the period")
            for value in values:
                if value.ends < value.starts:
                    yield Breach(value, "ends", "it ends before it begins")

    return Report


@pytest.mark.parametrize("number", [1, 2, 3])
def test_three_files_have_a_period_that_holds_none_of_their_values(with_rules, number):
    report = with_rules.parse(
        public(number), severity={"wrong-count": "ignore"}, strict=False
    )
    assert report.sites[0].start == report.sites[0].end
    assert places(report.findings) == [("broken-rule", 11, "DTM", 1, 2)]


def test_one_value_of_the_fourth_ends_before_it_begins(with_rules):
    report = with_rules.parse(public(6), strict=False)
    assert places(report.findings) == [("broken-rule", 5677, "DTM", 1, 2)]


@pytest.mark.parametrize(
    ("old", "new", "found"),
    [
        ("Z13:13008", "Z13:13004", ("wrong-code", 4, "RFF", 1, 2)),
        ("::293", "::92", ("wrong-code", 5, "NAD", 2, 3)),
        (":SRW", ":SA", ("wrong-code", 13, "PIA", 2, 2)),
        ("BGM+7", "BGM+380", ("wrong-code", 2, "BGM", 1, 1)),
        ("36.300", "36.300:KWH", ("not-in-guide", 14, "QTY", 1, 3)),
        ("137:201912", "137:201913", ("bad-value", 3, "DTM", 1, 2)),
    ],
)
def test_an_edit_breaks_the_guide_in_one_place(market, old, new, found):
    text = public(1).replace("UNT+109", "UNT+302").replace(old, new, 1)
    with pytest.raises(ValidationError) as refusal:
        market.Report.parse(text)
    assert places(refusal.value.findings) == [found]
