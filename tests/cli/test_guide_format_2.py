"""The commands know the additions of guide format 2."""

import json
import re

import pytest
from forked import cli
from helpers import ROOT

HERE = ROOT / "tests/runtime/guides"
SPECS = HERE / "additions.guide", HERE / "lab.table"
OPTIONS = "--guide", SPECS[0], "--spec", SPECS[1]
MESSAGE = HERE / "additions.edi"


def test_show_prints_the_names_of_the_guide():
    text = MESSAGE.read_text().replace("Z02", "220")
    shown = re.sub(" +", " ", cli("show", "-", *OPTIONS, stdin=text).out)
    for line in (
        "1001 Document name 220 Plain order",
        "Z002 Text Z74 Meter replaced",
        "Z003 Amount 02 Large",
        "7037 Characteristic Z75 Reading estimated",
    ):
        assert f" {line}\n" in shown


def test_validate_warns_about_an_open_list():
    result = cli("validate", MESSAGE, *OPTIONS)
    assert result.returncode == 0
    assert "is 'Z02', which is not in the list Kind" in result.out + result.err


def test_json_and_csv_hold_the_codes():
    record = cli("to-json", MESSAGE, *OPTIONS).out
    assert json.loads(record)["feature"] == {"feature": "Z75", "detail": "X"}
    assert "VAL+R+Z74+02'" in cli("from-json", "-", *OPTIONS, stdin=record).out
    assert (
        cli("to-csv", MESSAGE, *OPTIONS)
        .out.splitlines()[1]
        .startswith(
            "REF,2,F,Z02,N1,2026-01-15,2026-02-01T00:00:00,1955-01-01,2026-02-01,102,Z74,02,"
        )
    )


@pytest.mark.parametrize("full", [[], ["--full"]])
def test_sample(full):
    text = cli("sample", "PROBE", *OPTIONS, *full).out
    assert "UNH+1+PROBE:1:1:ZZ+CASE-7+1:C'\nBGM+220+2026001+9'" in text
    assert ("DTM+329:841221:101'" in text, "VAL+R+Z74+1'" in text) == (bool(full),) * 2
    assert cli("validate", "-", *OPTIONS, stdin=text).out.endswith(": valid\n")


def test_inspect(write):
    text = SPECS[0].read_text().replace("Plain order", "<b>Plain\x1b[2J")
    specs = write("own.guide", text), SPECS[1]
    shown = cli("inspect", *specs).out
    assert "guide own: codes Kind open\n  220    <b>Plain\\x1b[2J\n" in shown
    described = cli("inspect", *specs, "--json").out
    for words in (
        "Z74 = Meter replaced (Also for a repair.)",
        "Other codes may be sent too",
        "Any value; it is not read",
        "Mandatory if C240 is sent",
        "Text, in up to 2 components",
        "Sent only for packed goods.",
    ):
        assert words in described
