"""examples/acme.guide, through every way in and out."""

import copy
import io
import json
import pickle
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import pytest
from helpers import ROOT, codes, interchange, message

import typedifact
from typedifact import FunctionalGroup, Interchange, JsonError, UsageError
from unedifact.d96a.orders import Orders

FILE = ROOT / "examples/acme_order.edi"
SENT = FILE.read_text()
D96A = (
    "UNH+1+ORDERS:D:96A:UN:EAN008'BGM+220+PO-42+9'DTM+137:20260115:102'"
    "FTX+AAI+++RING TWICE'NAD+BY+2000000000015::9'RFF+VA:XX123456789'"
    "NAD+SU+2000000000022::9'NAD+DP+++HARBOUR STORE+QUAY 7:GATE B+PORTVILLE'"
    "LIN+1++2000000000039:EN'PIA+1+B-77:IN'QTY+21:400:PCE'PRI+AAA:0.35'"
    "LIN+2++2000000000046:EN'QTY+21:2.5:KGM'UNS+S'CNT+2:2'UNT+17+1'"
)
D01B = D96A.replace("96A:UN:EAN008", "01B:UN:EAN010").replace(":EN'", ":SRV'")
SECOND = D96A.replace("UNH+1", "UNH+2").replace("UNT+17+1", "UNT+17+2")
DATA = {
    "number": "PO-42",
    "issued": "2026-01-15",
    "notes": ["RING TWICE"],
    "buyer": "2000000000015",
    "buyer_vat": "XX123456789",
    "supplier": "2000000000022",
    "delivery": {"name": "HARBOUR STORE", "street": ["QUAY 7", "GATE B"], "city": "PORTVILLE"},
    "lines": [
        {"number": 1, "gtin": "2000000000039", "article": "B-77", "quantity": "400", "unit": "PCE", "price": "0.35"},
        {"number": 2, "gtin": "2000000000046", "quantity": "2.5", "unit": "KGM"},
    ],
}  # fmt: skip


def envelope(*messages, **options):
    return Interchange(
        "A",
        "B",
        messages,
        reference="R",
        prepared=datetime(2026, 1, 15),
        una=False,
        **options,
    )


@pytest.mark.parametrize(
    ("source", "release"),
    [(FILE, "D96A"), (D01B, "D01B"), (interchange(D96A).encode(), "D96A")],
)
def test_reading(acme, order, source, release):
    found = acme.Order.parse(source)
    assert (found, found.findings, found.release) == (order, [], release)
    assert type(found.lines[0].number) is int


def test_writing(acme, order):
    assert (order.source, order.findings, order.validate()) == (None, [], [])
    for item in (order, acme.Order.parse(FILE), acme.Order.parse(D01B)):
        assert item.serialize() == item.to_message().serialize() == D96A
        assert item.to_message("D01B").serialize() == D01B
    with pytest.raises(UsageError, match="no release 'D93A'; it has D96A, D01B"):
        order.to_message("D93A")


def test_the_source_is_the_whole_message(acme):
    assert acme.Order.parse(FILE).source.serialize() == SENT.replace("\n", "")


def test_from_message(acme, order):
    assert acme.Order.from_message(order.to_message("D01B")) == order
    typed = Orders.parse(FILE)
    found = acme.Order.from_message(typed)
    assert found == order and found.source is typed
    typed.bgm.message_function_coded = "5"
    with pytest.raises(typedifact.ValidationError, match="is '5'; expected '9'"):
        acme.Order.from_message(typed)
    (finding,) = acme.Order.from_message(typed, strict=False).findings
    assert (finding.code, finding.segment_number, finding.element) == (
        "wrong-code",
        2,
        3,
    )
    with pytest.raises(UsageError, match="from a typed message, not from str"):
        acme.Order.from_message(SENT)


def test_json(acme, order):
    assert order.to_dict() == json.loads(order.to_json()) == DATA
    assert acme.Order.from_dict(DATA) == acme.Order.from_json(order.to_json()) == order


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"isued": "2026-01-15"}, "isued"),
        ({"issued": "15.01.2026"}, "issued.*not a date in ISO 8601"),
        ({"buyer": None}, "buyer.*is missing"),
        ({"notes": "A"}, "notes"),
        (
            {"lines": [DATA["lines"][0] | {"unit": "BOX"}]},
            "unit.*expected 'PCE' or 'KGM'",
        ),
        ({"lines": [DATA["lines"][0] | {"number": True}]}, r"lines\[0\].number"),
        ({"lines": [DATA["lines"][0] | {"quantity": "NaN"}]}, "quantity"),
    ],
)
def test_json_that_does_not_fit(acme, change, cause):
    with pytest.raises(JsonError, match=cause):
        acme.Order.from_dict(DATA | change)


def test_json_is_not_made_of_what_it_would_refuse(order):
    for change in ({"number": True}, {"unit": "BOX"}, {"quantity": 1.5}):
        wrong = replace(order, lines=[replace(order.lines[0], **change)])
        with pytest.raises(JsonError, match=rf"lines\[0\].{next(iter(change))}"):
            wrong.to_dict()


def test_rows(order):
    first, second = order.rows("lines")
    assert second == {
        "notes": "RING TWICE",
        "delivery_street": "QUAY 7\nGATE B",
        "order_number": "PO-42",
        "issued": date(2026, 1, 15),
        "wanted": None,
        "buyer": "2000000000015",
        "buyer_vat": "XX123456789",
        "supplier": "2000000000022",
        "delivery_gln": None,
        "delivery_name": "HARBOUR STORE",
        "delivery_city": "PORTVILLE",
        "number": 2,
        "gtin": "2000000000046",
        "article": None,
        "quantity": Decimal("2.5"),
        "unit": "KGM",
        "price": None,
    }
    assert list(first) == list(second)
    assert [row["notes"] for row in order.rows("notes")] == ["RING TWICE"]
    with pytest.raises(
        UsageError, match=r"no field 'line'; its paths are notes, .*lines"
    ):
        order.rows("line")


@pytest.mark.parametrize(
    "clone", [lambda o: pickle.loads(pickle.dumps(o)), copy.deepcopy]
)
def test_a_copy_keeps_source_and_findings(acme, order, clone):
    found = acme.Order.parse(SENT.replace("CNT+2:2", "CNT+2:3"), strict=False)
    again = clone(found)
    assert (again, again.source, again.findings) == (
        order,
        found.source,
        found.findings,
    )
    assert codes(again.findings) == ["wrong-total"]
    assert (clone(order), clone(order).source) == (order, None)


def test_classes_have_slots_and_keywords_only(acme, order):
    assert not hasattr(order, "__dict__") and not hasattr(order.lines[0], "__dict__")
    with pytest.raises(TypeError, match="positional"):
        acme.Address(None, "A", ["B"], "C")


def test_an_interchange_takes_objects(order):
    expected = f"UNB+UNOC:3+A+B+260115:0000+R'{D96A}{SECOND}UNZ+2+R'".encode()
    both = envelope(order, order)
    assert (both.serialize(), both.validate()) == (expected, [])
    assert Interchange.from_json(both.to_json()).serialize() == expected
    assert [m.identifier for m in both.messages] == ["ORDERS:D:96A:UN:EAN008"] * 2
    assert both.serialize() == expected
    grouped = envelope(groups=[FunctionalGroup([order])]).serialize().decode()
    assert "UNG+ORDERS+A+B+" in grouped and f"+UN+D:96A'{D96A}UNE+1+" in grouped


def test_the_writer_takes_objects_and_skips_a_refused_one(order):
    file = io.BytesIO()
    with envelope().writer(file) as writer:
        writer.write(order)
        with pytest.raises(typedifact.ValidationError, match="check digit"):
            writer.write(replace(order, buyer="2000000000016"))
        writer.write(order)
    (found,) = typedifact.read(file.getvalue())
    assert [m.bgm.document_message_number for m in found.messages] == ["PO-42"] * 2


def test_an_interchange_holds_objects_to_its_character_set(acme, order):
    order.notes = ["Grüße + 'x'"]
    assert acme.Order.parse(envelope(order).serialize()) == order
    order.notes = ["Łódź"]
    (finding,) = [f for f in envelope(order).validate() if f.severity == "error"]
    assert (finding.tag, finding.element) == ("FTX", 4)
    with pytest.raises(typedifact.ValidationError):
        envelope(order).serialize()


def test_iter_messages_takes_those_of_its_type(acme, order):
    other = message("BGM+380'DTM+137'UNS+S'MOA+9'", "3", "INVOIC:D:96A:UN")
    text = interchange(D01B, other, SECOND)
    found = list(typedifact.iter_messages(text, acme.Order))
    assert found == [order, order]
    assert [item.source.reference for item in found] == ["1", "2"]


def test_read_checks_against_guides(acme):
    text = interchange(
        D96A, SECOND.replace("NAD+BY+2000000000015", "NAD+BY+2000000000016")
    )
    assert typedifact.read(text)[0].findings == []
    with pytest.raises(typedifact.ValidationError, match="check digit should be 5"):
        typedifact.read(text, guides=[acme.Order])
    (found,) = typedifact.read(text, strict=False, guides=[acme.Order])
    assert [codes(m.findings) for m in found.messages] == [[], ["bad-value"]]
    with pytest.raises(UsageError, match="generated from a guide"):
        typedifact.read(text, guides=[Orders])
