"""Whole interchanges as JSON, in the format of `typedifact to-json`."""

import json
from datetime import datetime

import pytest
from helpers import BODY, ROOT, interchange, message, with_text

import typedifact
from typedifact import FunctionalGroup, Interchange, JsonError, Separators, UsageError
from unedifact.d96a.orders import Orders

STORED = ROOT / "tests/stored/v1"


def test_a_faulty_interchange_survives_the_round_trip():
    (found,) = typedifact.read(STORED / "pickles/lenient.edi", strict=False)
    again = Interchange.from_json(found.to_json(indent=2))
    assert type(again) is Interchange and again == found
    assert again.serialize(strict=False) == found.serialize(strict=False)
    assert again.messages[0].unplaced[0].segment.tag == "ZZZ"


@pytest.mark.parametrize("name", ["interchanges.json", "interchanges.jsonl"])
def test_index_chooses_among_several(name, monkeypatch):
    monkeypatch.syspath_prepend(STORED)
    text = (STORED / name).read_bytes()
    with pytest.raises(JsonError, match="there are 2, not one; choose one with index"):
        Interchange.from_json(text, ["stored_v1"])
    both = [Interchange.from_json(text, ["stored_v1"], index=n) for n in (0, 1)]
    written = b"".join(found.serialize(strict=False) for found in both)
    assert written == (STORED / "interchanges.edi").read_bytes()
    with pytest.raises(UsageError, match="index is 2"):
        Interchange.from_json(text, ["stored_v1"], index=2)


def test_a_new_interchange_is_stored_as_it_would_be_written():
    read = Orders.parse(message(BODY.replace("21:12", "21:1,5")))
    new = Orders(bgm=read.bgm, dtm=read.dtm, sg25_lin=read.sg25_lin, uns=read.uns)
    built = Interchange(
        "S",
        "R",
        groups=[FunctionalGroup([new, new])],
        reference="7",
        prepared=datetime(2026, 1, 15),
        separators=Separators(repetition="*"),
    )
    (entry,) = json.loads(built.to_json())["interchanges"]
    (group,) = entry["contents"]
    assert group["ung"]["group_reference_number"] == "1"
    headers = [item["message"]["unh"] for item in group["contents"]]
    assert [header["message_reference_number"] for header in headers] == ["1", "2"]
    assert Interchange.from_json(built.to_json()).serialize() == built.serialize()
    assert built.groups[0].header is None and new.reference == "1"


def test_kept_line_breaks_survive():
    order = Orders.parse(with_text("A\nB"), keep_line_breaks=True)
    again = Interchange.from_json(Interchange("S", "R", [order]).to_json())
    assert b"A\nB" in again.serialize() and "A\nB" in again.messages[0].serialize()


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ('"una"', '"unaa"', "interchanges[0].unaa: unknown key; did you mean una?"),
        ('"12"', "12", "contents[0].message.sg25_lin[0].qty[0].quantity_details"),
        ("96A:UN", "39B:UN", "there is no class for 'ORDERS:D:39B:UN'"),
        ('"format_version":1', '"format_version":2', "upgrade"),
        ("[", "", "not JSON"),
    ],
)
def test_what_does_not_fit_is_an_error_with_its_path(old, new, says):
    text = typedifact.read(interchange())[0].to_json()
    with pytest.raises(JsonError) as refusal:
        Interchange.from_json(text.replace(old, new))
    assert says in str(refusal.value)
