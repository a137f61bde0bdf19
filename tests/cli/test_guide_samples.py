"""`sample --guide` gives a message that its guide accepts without a warning."""

import re

import pytest
from forked import cli
from helpers import ROOT

from typedifact._samples.dates import date_text
from typedifact.tooling import DATE_FORMATS

TABLE = ROOT / "tests/runtime/guides/lab.table"
HEAD = "typedifact-guide 2\nmessage A PROBE:1:1:ZZ\n  BGM+220'\n"


@pytest.fixture
def sample(write):
    """Returns the segments of a guide's full sample, once `validate` has accepted it."""

    def run(guide, name="PROBE", specs=("--spec", TABLE)):
        options = "--guide", write("own.guide", guide), *specs
        result = cli("sample", name, "--full", *options)
        assert result.returncode == 0, result.err
        verdict = cli("validate", "-", *options, stdin=result.stdout)
        assert verdict.out == "1 file, 1 message: valid\n"
        return result.out.splitlines()[3:-2]

    return run


def test_a_date_that_is_read_as_text_has_the_format_beside_it(sample):
    formats = "303", "106", "501", "718", "802", "804", "406"
    lines = (f"  DTM+{n}:{{v{n}}}:{code}'\n" for n, code in enumerate(formats, 1))
    assert sample(HEAD + "".join(lines) + "  DTM+8:{v}:{format: 401|303}'\n")[1:] == [
        "DTM+1:202601150930?+00:303'",
        "DTM+2:0122:106'",
        "DTM+3:09301700:501'",
        "DTM+4:2026011520260116:718'",
        "DTM+5:12:802'",
        "DTM+6:14:804'",
        "DTM+7:?+0000:406'",
        "DTM+8:0930:401'",
    ]


def test_the_formats_of_a_point_in_time_have_a_sample():
    # These two name a shift, which no Python value has.
    assert [code for code in DATE_FORMATS if not date_text(code)] == ["8", "9"]
    assert (date_text("404"), date_text("Z01")) == ("093000+00", "")


def test_a_time_has_no_day_and_a_date_no_time_of_day(sample):
    lines = "  DTM+1:{at: time}:402'\n  DTM+2:{day: date}:203'\n"
    assert sample(HEAD + lines)[1:] == ["DTM+1:093000:402'", "DTM+2:202601220000:203'"]


def test_optional_variants_stop_at_the_maximum_of_their_row(sample):
    lines = "".join(f"  DTM+{n}:{{v{n}: date}}:102'  0..1\n" for n in range(1, 12))
    found = sample(HEAD + lines + "  DTM+137:{issued: date}:102'\n")
    qualifiers = [segment.partition(":")[0] for segment in found[1:]]
    assert qualifiers == [f"DTM+{n}" for n in (*range(1, 9), 137)]


@pytest.mark.parametrize("kind", ["", " open"])
def test_totals_are_computed(sample, kind):
    lines = """  PAC+{count}'  2..  packs: Pack
  CNT+2+{= count(packs)}'
"""
    guide = HEAD.replace("ZZ", "ZZ" + kind) + lines
    assert sample(guide)[1:] == ["PAC+1'", "PAC+1'", "CNT+2+2'"]


def test_an_open_guide_has_totals_and_the_rows_that_it_does_not_name(sample):
    guide = """typedifact-guide 1
message A ORDERS:D:96A:UN open
  LIN+{number: int}'  1..  lines: Line
  CNT+2:{= count(lines)}'
"""
    found = sample(guide, "ORDERS", ())
    assert found == [
        "BGM+220+DOC-2026-001+9'",
        "DTM+137:20260115:102'",
        "LIN+1'",
        "UNS+S'",
        "CNT+2:1'",
    ]


def test_the_name_of_a_class_wins_over_the_type_of_an_earlier_one(sample):
    guide = HEAD + "message Probe PROBE:1:1:ZZ\n  BGM+221'\n"
    assert sample(guide, "Probe") == ["BGM+221'"]


def test_parties_get_different_identifiers(sample):
    guide = "typedifact-guide 2\nmessage A ORDERS:D:96A:UN\n  BGM+220'\n  DTM+137:{day}'\n  NAD+BY+{a}'\n  NAD+SU+{b}'\n  UNS+S'\n"
    parties = [line for line in sample(guide, "A", ()) if line.startswith("NAD")]
    assert parties == ["NAD+BY+2000000000015'", "NAD+SU+2000000000022'"]


def test_values_follow_their_qualifiers(sample):
    guide = """typedifact-guide 2
message A ORDERS:D:96A:UN
  BGM+220'
  DTM+137:{issued}:102'
  DTM+2:{wanted}:102'
  NAD+SU+{supplier: n..13}::9++{name}++{city}++{postcode}+{country: XK|AT}'
    LOC+7+{place}:::{place_name}'
    RFF+VA:{vat}'
    CTA+IC'
      COM+{a}:EM'
      COM+{b}:TE'
      COM+{fax}:{channel: FX|TL}'
  NAD+BY+{buyer}::92'
    CTA+IC'
      COM+{email}:{kind}'
  NAD+DP+{site: gln}:{code_list?}:{agency?}+++{street}+{town}+++CH'
  LIN+{n}++{item: n..14}:EN'  2..  lines: Line
    PIA+5+{upc}:UP+{own}:SA+{gtin: n14}:{type}'
  UNS+S'
"""
    assert sample(guide, "A", ())[1:-1] == [
        "DTM+137:20260115:102'",
        "DTM+2:20260122:102'",
        "NAD+SU+2000000000022::9++SAMPLE SUPPLIES LTD++WIEN++1010+AT'",
        "LOC+7+ATVIE:::WIEN'",
        "RFF+VA:ATU10000014'",
        "CTA+IC'",
        "COM+sales@example.com:EM'",
        "COM+?+43 1 0000200:TE'",
        "COM+?+43 1 0000299:FX'",
        "NAD+BY+C-1001::92'",
        "CTA+IC'",
        "COM+office@example.com:EM'",
        "NAD+DP+2000000000053::9+++5 HARBOUR ROAD+BASEL+++CH'",
        "LIN+1++2000000000039:EN'",
        "PIA+5+200000000035:UP+ART-100:SA+12000000000036:EN'",
        "LIN+2++2000000000046:EN'",
        "PIA+5+200000000042:UP+ART-100:SA+12000000000043:EN'",
    ]


def test_an_invoice_comes_from_the_supplier_and_adds_up():
    guide = ROOT / "examples/retail.guide"
    text = cli("sample", "Invoice", "--full", "--guide", guide).out
    assert "UNB+UNOC:3+2000000000022:14+" in text and "NAD+SU+2000000000022:" in text
    amounts = dict(re.findall(r"MOA\+(\d+):(.*)'", text))
    found = [amounts[code] for code in ("203", "204", "125", "124", "86")]
    assert found == ["125.00", "5.00", "120.00", "25.20", "145.20"]


def test_a_ship_does_not_discharge_where_it_loads():
    guide = ROOT / "examples/baplie.guide"
    text = cli("sample", "BAPLIE", "--full", "--guide", guide).out
    assert "LOC+9+NLRTM'\nLOC+11+DEHAM'" in text and "EQD+CN+XXXU0000002" in text


def test_a_literal_beyond_latin_1_is_sent_in_utf_8(sample):
    guide = "typedifact-guide 2\nmessage A ORDERS:D:96A:UN open\n  BGM+220+Łódź'\n"
    assert sample(guide, "A", ())[0] == "BGM+220+Łódź'"
