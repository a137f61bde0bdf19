"""Writing and validating messages."""

from decimal import Decimal

import pytest
from helpers import BODY, HEAD, codes, interchange, message, text_of, with_text
from orders import build, order, written

import typedifact
from typedifact import (
    Separators,
    ValidationError,
)
from unedifact.d01b import orders as orders_01b
from unedifact.d01b import segments as segments_01b
from unedifact.d96a.composites import C507
from unedifact.d96a.delfor import Delfor, Sg18Lin
from unedifact.d96a.orders import Orders, Sg25Lin
from unedifact.d96a.segments import BGM, DTM, LIN, UNS


def test_a_message_is_counted_and_escaped():
    assert order().serialize() == written()


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("1E+3", "1000"),
        ("1E-7", "0.0000001"),
        ("-0.50", "-0.50"),
        ("0E-2", "0.00"),
        ("-1234567890.12345", "-1234567890.12345"),
    ],
)
def test_a_decimal_never_has_an_exponent(value, text):
    assert f"QTY+21:{text}'" in order(Decimal(value)).serialize()


@pytest.mark.parametrize("number", ["007", "0.50", "-00.10", "0", "1,5", "0.0000001"])
def test_a_number_keeps_its_spelling(number):
    text = message(BODY.replace("21:12", f"21:{number}"))
    parsed = Orders.parse(text)
    assert parsed.sg25_lin[0].qty[0].quantity_details.quantity == Decimal(
        number.replace(",", ".")
    )
    assert parsed.serialize() == text
    assert Orders.from_json(parsed.to_json()).serialize() == text.replace(",", ".")


def test_decimal_marks_and_exponents_follow_the_interchange():
    data = interchange(
        message(BODY.replace("21:12", "21:1,5")), una="UNA:+,? '"
    ).encode()
    (found,) = typedifact.read(data)
    assert (codes(found.findings), found.serialize()) == (["number-form"], data)
    assert b"QTY+21:1.5'PRI+AAA:1.50'" in build(*found.messages).serialize()
    data = interchange(
        message(BODY.replace("21:12", "21:3E2")), syntax="UNOC:4"
    ).encode()
    (found,) = typedifact.read(data)
    assert found.serialize() == data and "QTY+21:300'" in found.messages[0].serialize()


@pytest.mark.parametrize(
    ("field", "value", "says"),
    [
        ("bgm", segments_01b.BGM(), "Orders.bgm holds d01b.BGM; expected d96a.BGM"),
        (
            "bgm",
            BGM(document_message_number=7),
            "BGM.document_message_number holds int; expected str",
        ),
        ("bgm", BGM("220"), "BGM.document_message_name holds str; expected d96a.C002"),
        ("dtm", DTM(C507("137")), "Orders.dtm holds d96a.DTM; expected a list"),
        ("dtm", [UNS("S")], "Orders.dtm holds d96a.UNS; expected d96a.DTM"),
        ("unh", "1", "Orders.unh holds str"),
        ("sg25_lin", [LIN()], "expected d96a.Sg25Lin"),
        (
            "sg25_lin",
            order(1.5).sg25_lin,
            "C186.quantity holds float; expected Decimal, such as Decimal('1.5')",
        ),
        ("sg25_lin", order(Decimal("NaN")).sg25_lin, "expected a finite Decimal"),
        ("sg25_lin", order(Decimal("1E+999999")).sg25_lin, "expected a finite Decimal"),
    ],
)
def test_a_wrong_type_is_a_clear_error_even_when_lenient(field, value, says):
    broken = order()
    setattr(broken, field, value)
    assert codes(broken.validate()) == ["wrong-type"]
    for write in (broken.serialize, build(broken).serialize):
        with pytest.raises(ValidationError) as refusal:
            write(strict=False)
        assert says in str(refusal.value)


def test_status_repeats_and_lengths_are_checked_on_writing():
    broken = order(Decimal(10**15))
    broken.dtm = []
    broken.sg25_lin[0].qty += order().sg25_lin[0].qty * 10
    found = [(f.code, f.path) for f in broken.validate()]
    assert found == [
        ("missing-segment", "DTM"),
        ("too-long", "SG25/QTY"),
        ("too-many-repeats", "SG25/QTY"),
    ]
    broken = order()
    broken.unh.message_identifier.message_type = "INVOIC"
    with pytest.raises(ValidationError, match="wrong-message"):
        broken.serialize()


def test_what_the_interchange_cannot_carry_names_the_field():
    polish = Orders.parse(with_text("Łódź", syntax="UNOW:4"))
    with pytest.raises(
        ValidationError, match=r"4440 Free text \(free_text\) has 'Ł', which UNOC"
    ):
        build(polish).serialize(strict=False)
    assert text_of(Orders.parse(build(polish, charset="UNOD").serialize())) == "Łódź"
    with pytest.raises(ValidationError, match="no release character"):
        build(separators=Separators(release=None)).serialize(strict=False)
    polish.ftx[0].text_literal.free_text = "A\nB"
    with pytest.raises(ValidationError, match="line-break"):
        polish.serialize()
    repeats = orders_01b.Orders.parse(
        message(f"{HEAD}NAD+BY'CTA+PD'COM+1?*:TE*2:FX'UNS+S'", kind="ORDERS:D:01B:UN")
    )
    assert b"COM+1?*:TE*2:FX'" in build(repeats, syntax_version=4).serialize()
    with pytest.raises(ValidationError, match="syntax 4"):
        build(repeats).serialize()


def test_a_collision_follows_the_rule_and_is_warned_of():
    schedule = Delfor.parse(
        message(f"{HEAD}UNS+D'NAD+CN'LIN+1'UNS+S'", kind="DELFOR:D:96A:UN")
    )
    assert (
        len(schedule.sg4_nad[0].sg8_lin),
        schedule.sg18_lin,
        schedule.validate(),
    ) == (1, [], [])
    schedule.sg18_lin.append(Sg18Lin(lin=LIN()))
    assert [(f.code, f.path) for f in schedule.validate()] == [
        ("ambiguous-position", "SG18/LIN")
    ]
    assert "SG4/SG8/LIN before SG18/LIN" in " ".join(Delfor.__doc__.split())


def test_repr_leaves_out_empty_fields_and_classes_have_slots():
    assert repr(order().sg25_lin[0].lin) == "LIN(line_item_number=Decimal('1'))"
    assert "None" not in repr(order()) and "[]" not in repr(order())
    with pytest.raises(AttributeError):
        order().bgm.misspelt = 1
    with pytest.raises(TypeError):
        Sg25Lin(LIN())
