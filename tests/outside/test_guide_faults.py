"""The inputs of `guide-faults/`, through the commands, against the results in its README."""

import csv
import json
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from forked import cli
from helpers import DATA, codes, needs_data

import typedifact
from unedifact.d96a.orders import Orders

pytestmark = needs_data
FOLDER = DATA and DATA / "guide-faults"


def run(command, **options):
    return cli(*command.split(), cwd=FOLDER, **options)


def found(command):
    (report,) = json.loads(run(f"validate --json {command}").out)["files"]
    return report["findings"]


def archive(release):
    return f"--spec ../directories/{release}.zip"


@pytest.fixture(scope="module")
def strict(from_guide):
    return from_guide(FOLDER / "strict.guide").Order


@pytest.mark.parametrize("name", ["", "--name Credit"])
def test_a_credit_note_is_no_invoice(name):
    options = f"credit-note.edi --guide credit-note.guide {name}"
    assert run(f"validate {options}").out.endswith("valid\n")
    reply = run(f"ack {options}").out
    assert "+7'" in reply and "+4" not in reply.partition("UCI")[2].partition("UNT")[0]


def test_the_first_guide_judges():
    options = "usd.edi --guide strict.guide --guide loose.guide"
    assert [f["code"] for f in found(options)] == ["wrong-code"]
    assert "loose" in run(f"validate {options}").err


def test_dates_come_back_in_their_formats(from_guide):
    as_json = run("to-json formats.edi --guide formats.guide").out
    text = run("from-json - --guide formats.guide", stdin=as_json).out
    assert "DTM+2:202601200830:203'" in text and "DTM+10:20260204:102'" in text
    order = from_guide(FOLDER / "formats.guide").Order(number="1")
    for fold, zone in enumerate(["02", "01"]):
        berlin = ZoneInfo("Europe/Berlin")
        order.issued = datetime(2026, 10, 25, 2, 30, tzinfo=berlin, fold=fold)
        assert f"202610250230?+{zone}:303" in order.serialize()


def test_a_month_needs_its_format_as_a_field(tmp_path):
    notes = run(f"generate strict.guide --out {tmp_path}/edi").err
    assert "{wanted: date}:{wanted_format: 102|610}" in notes


def test_lost_precision_is_a_warning(strict):
    order = strict.parse(FOLDER / "month.edi")
    order.earliest = date(2026, 4, 15)
    order.latest = datetime(2026, 4, 20, 17, 30)
    assert "DTM+64:202604:610'DTM+63:20260420:102'" in order.serialize()
    assert codes(order.validate()) == ["lost-precision"] * 2


def test_a_lost_line_stays_known(strict):
    message = Orders.parse(FOLDER / "lost-line.edi", strict=False)
    findings = strict.from_message(message).findings
    assert "wrong-count" in codes(findings)
    assert all(f.line and f.offset is not None for f in findings)


def test_tables():
    def rows(command):
        return list(csv.DictReader(run(command).out.splitlines(keepends=True)))

    command = "to-csv name-lost.edi --guide name-lost.guide"
    name = rows(command)[0]["delivery_party_name"]
    assert name and rows(f"{command} --rows lines")[0]["delivery_party_name"] == name
    command = f"to-csv reefer.edi --guide reefer.guide {archive('d95b')}"
    (cell,) = rows(f"{command} --rows stowage_cells")
    assert cell["transport_temperature_setting"] == "-18.0"


def test_a_number_of_fixed_length(write, from_guide):
    text = (FOLDER / "reefer.guide").read_text().replace("g}:", "g: decimal}:")
    cls = from_guide(write("reefer.guide", text), DATA / "directories/d95b.zip").BayPlan
    plan = cls.parse(FOLDER / "reefer.edi")
    plan.stowage_cells[0].transport_temperature_setting = Decimal("6.5")
    assert "TMP+2+06.5:CEL'" in plan.serialize()


def test_three_mistakes_in_one_run():
    said = run("inspect three-mistakes.guide").err
    assert all(f"three-mistakes.guide:{line}:" in said for line in (4, 5, 6))


def test_drafts():
    assert run(f"draft copies.edi {archive('d96a')}").out.count("GIR+") == 1
    text = (FOLDER / "paxlst.edi").read_text().replace("05B", "04B")
    guide = run(f"draft - {archive('d04b')}", stdin=text).out
    assert "# No sample has this DTM" in guide and "scheduled_departure:" in guide
    assert "has 1 error" in run("draft bad-unz.edi").err


def test_a_late_reference():
    findings = found(f"late-rff.edi {archive('d95b')}")
    errors = [f["message"] for f in findings if f["severity"] == "error"]
    assert len(errors) == 2 and "RFF" in errors[0] and "NAD" in errors[1]


def test_envelopes():
    (error,) = [f for f in found("unt-colon.edi") if f["severity"] == "error"]
    assert "':'" in error["message"] and "'+'" in error["message"]
    (interchange,) = typedifact.read(FOLDER / "unt-colon.edi", strict=False)
    assert b"UNT+5+1'" in interchange.serialize()
    replies = run("ack two-interchanges.edi --reference 5").out
    assert "UNZ+1+5'" in replies and "UNZ+1+6'" in replies
    assert "1 message and 1 object" in run("validate object.edi").out
