"""What users stored under each format version still opens, whole.

The files in tests/stored/ were written by that version. Never change them; add a folder.
"""

import pickle
import shutil
from datetime import date, datetime, time
from decimal import Decimal
from importlib import import_module

import pytest
from helpers import ROOT, cli, codes, interchange, message
from ways import agreed

import typedifact
from typedifact_gen.assemble.sources import load
from unedifact.d96a.orders import Orders

V1 = ROOT / "tests/stored/v1"
V2 = ROOT / "tests/stored/v2"
V3 = ROOT / "tests/stored/v3"


def check_package(name):
    first, second = typedifact.read(V1 / "interchanges.edi", [name], strict=False)
    note, ask = first.messages[0], second.messages[0]
    box = note.sg1_box[0].box
    assert (box.count, [size.width for size in box.size]) == (
        7,
        [Decimal("1.5"), Decimal("2.5")],
    )
    assert note.dtm[0].as_date() == date(2026, 1, 15)
    assert (ask.qry[0].words, codes(ask.validate())) == (["HI", "HO"], ["unknown-code"])
    assert import_module(f"{name}.kept.codes").Words.HELLO == "HI"
    written = first.serialize(strict=False) + second.serialize()
    assert written == (V1 / "interchanges.edi").read_bytes()
    text = "UNH+1+NOTE:1:1:ZZ'TXX'DTM+1'BOX+1+:CM'TXX+HI'UNT+6+1'"
    assert type(note).parse(text).serialize() == text


def test_generated_package(monkeypatch):
    monkeypatch.syspath_prepend(V1)
    check_package("stored_v1")


def test_a_numeral_of_version_1_stays_as_it_stands(tmp_path, monkeypatch):
    package = shutil.copytree(V1 / "stored_v1", tmp_path / "numeral_v1")
    module = package / "kept/segments/_txx.py"
    module.write_text(module.read_text().replace("Z001", "6060"))
    monkeypatch.syspath_prepend(tmp_path)
    text = interchange(message("TXX+1.5'", kind="NOTE:1:1:ZZ"), una="UNA:+,? '")

    def written():
        (found,) = typedifact.read(text, ["numeral_v1"])
        found.messages[0].txx.words = "2.5"
        return [found.serialize()]

    assert agreed(written) == [text.replace("1.5", "2.5").encode()]


def test_table_format(generate):
    check_package(generate(load([V1 / "tables.table"])).__name__)


@pytest.mark.parametrize("name", ["interchanges.json", "interchanges.jsonl"])
def test_interchange_json(name):
    result = cli("from-json", V1 / name, "--package", V1 / "stored_v1")
    assert result.stdout == (V1 / "interchanges.edi").read_bytes()


def test_message_json():
    order = Orders.from_json((V1 / "order.json").read_text())
    assert order.bgm.document_message_number == "PO-2026-0042"
    assert order.serialize().endswith(
        "QTY+21:250:PCE'PRI+AAA:0.12'UNS+S'CNT+2:2'UNT+18+1'"
    )


def check_guide(module):
    text = (V2 / "advice.edi").read_text().strip()
    advice = module.Advice.parse(text)
    assert advice == module.Advice(
        number="A-1",
        sender="2000000000015",
        article="2000000000039",
        account="NO1300000000000",
        container="XXXU0000002",
        notes=["KEEP THIS PARCEL DRY AND COOL"],
        address=["QUAY 7", "GATE B"],
        urgent=True,
        day=date(2026, 1, 15),
        ready=datetime(2026, 1, 15, 9, 30),
        closing=time(17),
        boxes=[
            module.Box(
                sscc="020000000000000015",
                weight=Decimal("1.50"),
                kind="TIN",
                pieces=3,
                value=Decimal("9.90"),
                mark=module.Mark(reference="R1"),
            ),
            module.Box(sscc="020000000000000022", weight=Decimal(2)),
        ],
    )
    assert advice == module.Advice.from_json((V2 / "advice.json").read_text())
    assert advice.serialize() == text
    assert advice.to_message("NEW").serialize() == text.replace(
        "PARCEL:1", "PARCEL:2"
    ).replace("A-1:A", "A-1:B")
    glance = module.Glance.parse(text.replace(":ZZ'", ":ZZ:X'"))
    assert glance.labels == [box.sscc for box in advice.boxes]
    return advice


def test_guide_format(from_guide):
    check_guide(from_guide(V2 / "carrier.guide", V2 / "parcels.table"))


def test_package_and_pickle_of_a_guide(monkeypatch):
    monkeypatch.syspath_prepend(V2)
    advice = check_guide(import_module("stored_v2.carrier"))
    stored = pickle.loads((V2 / "advice.pickle").read_bytes())
    assert (stored, stored.source) == (advice, advice.source)


def check_format_2(module):
    text = (V3 / "visit.edi").read_text().strip()
    visit = module.Visit.parse(text)
    assert visit == module.Visit(
        case="CASE-7",
        reason=module.Reason.METER_REPLACED,
        note="RING TWICE AND WAIT",
        address=["QUAY 7", "GATE B"],
        key="0123456789AB",
        issued=date(2026, 1, 15),
        slots=[date(2026, 2, 1), datetime(2026, 2, 2)],
        born=date(1955, 1, 1),
        people=[
            module.Person(role="TEN", name="MILLER", unit="B", floor=module.Floor("1")),
            module.Person(role="OWN"),
        ],
    )
    assert visit.people[0].floor is module.Floor.CODE_1ST_FLOOR
    assert {member.name: member.value for member in module.Reason} == {
        "METER_REPLACED": "Z74",
        "ZAHLER_GEPRUFT": "Z75",
        "CODE_A_B": "a b",
    }
    assert codes(visit.validate()) == ["unknown-code"]
    assert visit == module.Visit.from_json((V3 / "visit.json").read_text())
    written = text.replace("20260115", "20260115:102").replace("92+EXTRA", "9")
    assert agreed(lambda: [visit.serialize()]) == [written.replace("OWN", "OWN+++9")]
    return visit


def test_guide_format_2(from_guide):
    check_format_2(from_guide(V3 / "utility.guide", V3 / "visits.table"))


def test_package_and_pickle_of_format_2(monkeypatch):
    monkeypatch.syspath_prepend(V3)
    visit = check_format_2(import_module("stored_v3.utility"))
    stored = pickle.loads((V3 / "visit.pickle").read_bytes())
    assert (stored, stored.source) == (visit, visit.source)
    assert stored.reason is visit.reason


def test_xml(monkeypatch):
    stored = typedifact.Interchange.from_xml(V3 / "order.xml")
    assert stored.serialize() == (V3 / "order.edi").read_bytes()
    (order,) = stored.messages
    assert order.ftx[0].text_literal.free_text == "<Öl> & 'more'"
    assert order.sg25_lin[0].sg28_pri[0].pri.price_information.price == Decimal("1.50")


@pytest.mark.parametrize(
    ("folder", "package", "file"),
    [(V1, "stored_v1", "interchanges.edi"), (V2, "stored_v2", "advice.edi")],
)
def test_xml_with_the_packages_of_earlier_releases(monkeypatch, folder, package, file):
    monkeypatch.syspath_prepend(folder)
    found = typedifact.read(folder / file, [package], strict=False)
    last = found[-1].messages[0]
    assert type(last).from_xml(last.to_xml()).serialize() == last.serialize()
