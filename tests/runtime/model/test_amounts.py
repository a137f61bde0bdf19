"""Numbers, where a release types them as text and where it does not."""

import dataclasses
import pickle
from decimal import Decimal
from importlib import import_module

import pytest
from helpers import ROOT, interchange, message

import typedifact
from typedifact import Interchange, Separators, UsageError
from unedifact.d01b.invoic import Invoic
from unedifact.d01b.segments import QTY

LINE = "LIN+1'MEA+PD+AAA+KGM:0,25'QTY+47:1,5'PCD+1:12,5'MOA+203:3,75'PRI+AAA:2,5'TAX+7+VAT++1,5+:::19,6'"


def invoice(line=LINE, release="01B"):
    return message(
        f"BGM+380'DTM+137'{line}UNS+S'CNT+2:1'MOA+86:1'", kind=f"INVOIC:D:{release}:UN"
    )


WITH_COMMAS = interchange(invoice(), una="UNA:+,? '").encode()


@pytest.mark.parametrize("release", ["96A", "01B"])
def test_as_decimal_is_alike_in_every_release(release):
    (found,) = typedifact.iter_messages(invoice(release=release))
    numbers = [
        (path[-3:], s.as_decimal())
        for path, s in found.walk()
        if hasattr(s, "as_decimal")
    ]
    assert [f"{tag} {number}" for tag, number in numbers] == [
        "MEA 0.25",
        "QTY 1.5",
        "PCD 12.5",
        "MOA 3.75",
        "PRI 2.5",
        "TAX 19.6",
        "CNT 1",
        "MOA 1",
    ]
    assert all(isinstance(number, Decimal) for _, number in numbers)
    faulty = invoice("LIN+1'QTY+47:25O'MOA+203'TAX+7'", release)
    (found,) = typedifact.iter_messages(faulty, strict=False)
    for (_, segment), says in zip(
        list(found.walk())[4:7], ["'25O', which is no", "has no value", "has no value"]
    ):
        with pytest.raises(UsageError, match=says):
            segment.as_decimal()


@pytest.mark.parametrize(
    ("release", "kind"), [("d96a", Decimal), ("d01b", str), ("d04b", str)]
)
def test_a_quantity_of_a_number(release, kind):
    of = import_module(f"unedifact.{release}.segments").QTY.of
    made = of("21", Decimal("1.50"), "KGM")
    assert dataclasses.astuple(made) == (("21", kind("1.50"), "KGM"),)
    assert (
        str(of("21", 5).as_decimal()) == "5"
        and of("21", Decimal("1E+3")).as_decimal() == 1000
    )
    for wrong in (1.5, True, "1", Decimal("NaN")):
        with pytest.raises(UsageError, match="int or a finite Decimal"):
            of("21", wrong)


@pytest.mark.parametrize("stray", ["", "ZZZ'"], ids=["fast", "careful"])
def test_a_new_interchange_has_one_decimal_mark(stray):
    sent = interchange(invoice(LINE + stray), una="UNA:+,? '")
    read = Invoic.parse(sent, strict=False)
    assert read.sg26_lin[0].qty[0].quantity_details.quantity == "1,5"
    for mark in ".,":
        built = Interchange("A", "B", [read], separators=Separators(decimal=mark))
        assert LINE.replace(",", mark) in built.serialize(strict=False).decode()
        assert Interchange.from_json(built.to_json()).serialize(
            False
        ) == built.serialize(False)
    assert LINE.replace(",", ".") in read.serialize(strict=False)
    assert Invoic.parse(read.serialize(strict=False), strict=False) == read
    assert QTY.of("1", 15) != QTY.of("1", Decimal("1.5"))
    assert read.sg26_lin[0].qty[0].quantity_details.quantity == "1,5"


def test_what_is_added_takes_the_mark_and_text_stays_text():
    (found,) = typedifact.read(WITH_COMMAS)
    line = found.messages[0].sg26_lin[0]
    line.qty += [QTY.of("46", Decimal("2.5")), QTY.of("1", 1)]
    line.qty[2].quantity_details.quantity = "CA. 1.5"
    assert b"QTY+47:1,5'QTY+46:2,5'QTY+1:CA. 1.5'" in found.serialize()


@pytest.mark.parametrize("una", ["", "UNA:+,? '", "UNA:+.? '"])
def test_what_was_read_comes_back_with_its_own_marks(una):
    data = interchange(invoice(LINE.replace("0,25", "0.25")), una=una).encode()
    (found,) = typedifact.read(data)
    for same in (
        found,
        pickle.loads(pickle.dumps(found)),
        Interchange.from_json(found.to_json()),
    ):
        assert same.serialize() == data


def test_so_does_what_version_1_stored():
    stored = ROOT / "tests/stored/v1"
    sent = (stored / "numerals.edi").read_bytes()
    assert b"QTY+47:1,5'MOA+203:3,75'" in sent
    assert (
        Interchange.from_json((stored / "numerals.json").read_text()).serialize()
        == sent
    )
    assert (
        pickle.loads((stored / "pickles/numerals.pickle").read_bytes()).serialize()
        == sent
    )


def test_validate_warns_of_a_quantity_that_is_no_number():
    found = Invoic.parse(invoice("LIN+1'MEA+PD+AAA+KGM:XL'QTY+47:25O'QTY+46:-1,5'"))
    assert found.findings == []
    assert [
        (f.code, f.severity, f.path, f.element, f.component) for f in found.validate()
    ] == [("non-numeric-quantity", "warning", "SG26/QTY", 1, 2)]
