"""Each thing that a guide can demand, broken on reading and on writing."""

import gc
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import pytest
from helpers import ROOT, codes, interchange

import typedifact
from typedifact import Breach, ValidationError

ORDER = (ROOT / "examples/acme_order.edi").read_text()
SHAPES = (Path(__file__).parent / "shapes.edi").read_text().replace("\n", "")
NOTE = "FTX+AAI+++RING TWICE'"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        # Literals, code sets, and literals of one release.
        ("BGM+220", "BGM+221", ("wrong-code", 2, 1, 1)),
        ("PO-42+9", "PO-42+5", ("wrong-code", 2, 3, None)),
        ("PO-42+9", "PO-42", ("missing-value", 2, 3, None)),
        (NOTE, f"DTM+63:20260120:102'{NOTE}", ("not-in-guide", 4, 1, 1)),
        ("400:PCE", "400:BOX", ("wrong-code", 11, 1, 3)),
        ("39:EN", "39:SRV", ("wrong-code", 9, 3, 2)),
        ("46:EN", "46:SRV", ("wrong-code", 13, 3, 2)),
        ("46:EN", "46", ("missing-value", 13, 3, 2)),
        ("EAN008", "EAN009", ("wrong-message", 1, 2, None)),
        # What the guide does not use.
        ("PO-42+9", "PO-42+9+AB", ("not-in-guide", 2, 4, None)),
        ("15::9", "15:160:9", ("not-in-guide", 6, 2, 2)),
        ("STORE+", "STORE:ANNEX+", ("not-in-guide", 8, 4, 2)),
        (NOTE, f"ALI+DE'{NOTE}", ("not-in-guide", 4, None, None)),
        ("LIN+1", "CUX+2:EUR'DTM+134'LIN+1", ("not-in-guide", 9, None, None)),
        ("22::9'", "22::9'RFF+VA:1'", ("not-in-guide", 6, None, None)),
        ("NAD+DP", "NAD+IV+2000000000015::9'NAD+DP", ("not-in-guide", 8, 1, None)),
        ("FTX+AAI", "FTX+ZZZ", ("not-in-guide", 4, 1, None)),
        # Holes, and composites that may be absent.
        ("+PO-42+", "++", ("missing-value", 2, 2, None)),
        ("+QUAY 7:GATE B+", "++", ("missing-value", 8, 5, 1)),
        ("DP++", "DP+2000000000015+", ("missing-value", 8, 2, 3)),
        ("DP++", "DP+2000000000015::92+", ("wrong-code", 8, 2, 3)),
        ("DP++", "DP+2000000000016::9+", ("bad-value", 8, 2, 1)),
        # Ranges.
        ("DTM+137:20260115:102'", "", ("missing-segment", 3, None, None)),
        ("NAD+SU+2000000000022::9'", "", ("missing-segment", 8, None, None)),
        ("QTY+21:2.5:KGM'", "", ("missing-segment", 14, None, None)),
        ("UNS+S'", "", ("missing-segment", 15, None, None)),
        (NOTE, NOTE * 6, ("too-many-repeats", 9, None, None)),
        ("PRI", "QTY+21:1'PRI", ("too-many-repeats", 12, None, None)),
        (
            "NAD+DP",
            "NAD+SU+2000000000022::9'NAD+DP",
            ("too-many-repeats", 8, None, None),
        ),
        # A near miss.
        ("NAD+BY", "NAD+IV", ("wrong-code", 6, 1, None)),
        ("15::9", "15::92", ("wrong-code", 6, 2, 3)),
        ("DTM+137", "DTM+138", ("wrong-code", 3, 1, 1)),
        ("20260115:102", "260115:101", ("wrong-code", 3, 1, 3)),
        ("20260115:102", "20260115:999", ("wrong-code", 3, 1, 3)),
        ("B-77:IN", "B-77:SA", ("wrong-code", 10, 2, 2)),
        ("QTY+21:2.5", "QTY+12:2.5", ("wrong-code", 14, 1, 1)),
        # Types and totals. What the table has said is not said again.
        ("20260115", "20260230", ("bad-value", 3, 1, 2)),
        ("LIN+2", "LIN+2.5", ("bad-value", 13, 1, None)),
        ("21:400", "21:4O0", ("not-a-number", 11, 1, 2)),
        ("PO-42", "P" * 36, ("too-long", 2, 2, None)),
        ("CNT+2:2", "CNT+2:3", ("wrong-total", 16, 1, 2)),
    ],
)
def test_one_fault_is_one_finding(acme, changed, faults, old, new, expected):
    assert faults(acme.Order, changed(ORDER, old, new)) == [expected]


def test_two_wrong_codes_in_the_only_variant_are_not_a_missing_segment(
    acme, changed, faults
):
    text = changed(ORDER, "220+PO-42+9", "221+PO-42+5")
    assert faults(acme.Order, text) == [
        ("wrong-code", 2, 1, 1),
        ("wrong-code", 2, 3, None),
    ]


def test_findings_speak_in_the_words_of_the_guide(acme, changed):
    text = changed(ORDER, "NAD+BY+2000000000015::9'\nRFF+VA:XX123456789'", "")
    with pytest.raises(ValidationError, match=r"NAD\+BY \(buyer\) is missing"):
        acme.Order.parse(text)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("VAL+TAG+B'", "", ("missing-segment", 4, None, None)),
        ("VAL+TAG+B'", "VAL+TAG+B'" * 3, ("too-many-repeats", 6, None, None)),
        ("N1+9", "N1+7", ("wrong-code", 2, 3, None)),
        ("O:SA", "O:XX", ("wrong-code", 7, 2, 2)),
        ("T:IN", "T:XX", ("wrong-code", 8, 2, 2)),
        ("T:IN", "T:SA", ("too-many-repeats", 8, None, None)),
        ("CCI+Z39", "CCI+Z39+X", ("not-in-guide", 5, 2, None)),
        ("CCI+++ZA8", "CCI+++ZA9", ("not-in-guide", 6, 3, 1)),
        ("CNT+1+3.5", "CNT+1+3.4", ("wrong-total", 15, 2, None)),
        ("CNT+2+2", "CNT+2+1", ("wrong-total", 16, 2, None)),
        ("CNT+3+1", "CNT+3+2", ("wrong-total", 17, 2, None)),
        ("12+2'", "12+X'", ("not-a-number", 13, 2, None)),
        ("B:EN", "B:XX", ("wrong-code", 12, 2, 2)),
        ("CNT+1", "PAC+2'CNT+1", ("missing-segment", 16, None, None)),
    ],
)
def test_variants_ranges_and_totals(lab, changed, faults, old, new, expected):
    assert faults(lab.Shapes, changed(SHAPES, old, new)) == [expected]


@pytest.fixture
def shapes(lab):
    items = [
        lab.Item(article="A", quantity=Decimal("1.5")),
        lab.Item(article="B", quantity=Decimal(2), free=True),
    ]
    return lab.Shapes(
        number="N1",
        tags=["A", "B"],
        fragile=True,
        colour="RED",
        ours="O",
        theirs="T",
        packs=[lab.Pack(size=1, items=items)],
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("PIA+1+O:SA'PIA+1+T:IN'", "PIA+1+T:IN'PIA+1+O:SA'"),
        ("CCI+Z39'CCI+++ZA8:RED'", "CCI+++ZA8:RED'CCI+Z39'"),
        ("N1+9", "N1+5"),
        ("+3.5", "+3,50"),
        ("CNT+3+1'", ""),
    ],
)
def test_what_may_be_sent_is_written_in_the_form_of_the_guide(
    lab, shapes, changed, old, new
):
    found = lab.Shapes.parse(changed(SHAPES, old, new))
    assert (found, found.findings) == (shapes, [])
    assert found.serialize() == shapes.serialize() == SHAPES


def test_an_identifier_with_no_association_code_accepts_any(lab, shapes):
    assert lab.Shapes.parse(SHAPES.replace(":ZZ", ":ZZ:ANY")) == shapes


def test_flags_and_empty_totals(lab):
    bare = lab.Shapes(number="N1", tags=["A", "B"], ours="O")
    text = bare.serialize()
    assert text.endswith("VAL+TAG+B'PIA+1+O:SA'CNT+1+0'CNT+2+0'CNT+3+0'UNT+9+1'")
    assert lab.Shapes.parse(text).fragile is False


@pytest.mark.parametrize(
    ("sent", "day"), [("010203:101", date(2001, 2, 3)), ("010203:2", date(2003, 2, 1))]
)
def test_a_date_is_read_by_the_code_that_was_sent(lab, changed, sent, day):
    assert lab.Shapes.parse(changed(SHAPES, "VAL", f"DTM+7:{sent}'VAL")).day == day
    assert lab.Peek.parse(changed(SHAPES, "VAL", f"DTM+137:{sent}'VAL")).day == day


def test_a_composite_with_only_empty_holes_is_absent(acme, order):
    assert "NAD+DP+++HARBOUR" in order.serialize()
    order.delivery.gln = "2000000000015"
    assert "NAD+DP+2000000000015::9++HARBOUR" in order.serialize()
    assert acme.Order.parse(order.serialize()) == order


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"number": ""}, ("missing-value", 2, 2, None)),
        ({"number": None}, ("missing-value", 2, 2, None)),
        ({"number": "P" * 36}, ("too-long", 2, 2, None)),
        ({"number": 42}, ("wrong-type", 2, 2, None)),
        ({"issued": "20260115"}, ("wrong-type", 3, 1, 2)),
        ({"issued": datetime(2026, 1, 15, 9)}, ("wrong-type", 3, 1, 2)),
        ({"notes": ["A"] * 6}, ("too-many-repeats", 9, None, None)),
        ({"notes": "A"}, ("wrong-type", 4, None, None)),
        ({"notes": ["A" * 351]}, ("too-long", 4, 4, 1)),
        ({"buyer": "2000000000016"}, ("bad-value", 5, 2, 1)),
        ({"delivery": "QUAY"}, ("wrong-type", 8, None, None)),
        ({"lines": []}, ("missing-segment", 9, None, None)),
        ({"lines": None}, ("wrong-type", 9, None, None)),
        ({"lines": [{}]}, ("wrong-type", 9, None, None)),
    ],
)
def test_writing_a_faulty_message(order, refusals, change, expected):
    assert refusals(replace(order, **change)) == [expected]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"unit": "BOX"}, ("wrong-code", 11, 1, 3)),
        ({"quantity": 1.5}, ("wrong-type", 11, 1, 2)),
        ({"quantity": Decimal("NaN")}, ("wrong-type", 11, 1, 2)),
        ({"quantity": Decimal("1" * 16)}, ("too-long", 11, 1, 2)),
        ({"number": True}, ("wrong-type", 9, 1, None)),
        ({"gtin": "123"}, ("bad-value", 9, 3, 1)),
    ],
)
def test_writing_a_faulty_line(order, refusals, change, expected):
    order.lines[0] = replace(order.lines[0], **change)
    assert refusals(order) == [expected]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"tags": ["A"]}, ("missing-segment", 4, None, None)),
        ({"purpose": "7"}, ("missing-value", 3, 1, 2)),
        ({"fragile": "no"}, ("wrong-type", 5, None, None)),
    ],
)
def test_writing_faulty_shapes(shapes, refusals, change, expected):
    assert refusals(replace(shapes, **change)) == [expected]


def test_lengths_are_those_of_the_release_written(order):
    order.notes = ["A" * 351]
    assert f"+++{'A' * 351}'" in order.to_message("D01B").serialize()


def test_lenient_writing_and_severity(order):
    order.buyer = "2000000000016"
    assert "BY+2000000000016::9" in order.serialize(strict=False)
    assert order.serialize(severity={"bad-value": "warning"}) == order.serialize(
        strict=False
    )
    order.issued = "soon"
    with pytest.raises(ValidationError, match="not even with strict=False"):
        order.serialize(strict=False)


@pytest.mark.parametrize(
    ("old", "new", "code", "value", "expected"),
    [
        ("15::9", "16::9", "bad-value", lambda o: o.buyer, "2000000000016"),
        ("NAD+BY", "NAD+IV", "wrong-code", lambda o: o.buyer, "2000000000015"),
        ("400:PCE", "400:BOX", "wrong-code", lambda o: o.lines[0].unit, None),
        ("AAA:0.35", "AAA:X", "not-a-number", lambda o: o.lines[0].price, None),
        (NOTE, "DTM+2:20261301:102'", "bad-value", lambda o: o.wanted, None),
        ("46:EN", "46:SRV", "wrong-code", lambda o: len(o.lines), 2),
        (NOTE, "ALI+DE'", "not-in-guide", lambda o: len(o.source.ali), 1),
        ("+QUAY 7:GATE B+", "++", "missing-value", lambda o: o.delivery.street, []),
    ],
)
def test_lenient_reading_gives_an_object_whose_types_are_true(
    acme, changed, old, new, code, value, expected
):
    text = changed(ORDER, old, new)
    found = acme.Order.parse(text, strict=False)
    assert (codes(found.findings), value(found)) == ([code], expected)
    waived = acme.Order.parse(text, severity={code: "warning"})
    assert (waived, [f.severity for f in waived.findings]) == (found, ["warning"])


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("20260115", "20260230", "bad-value"),
        ("21:400", "21:4O0", "not-a-number"),
        ("+PO-42+", "++", "missing-value"),
        ("NAD+SU+2000000000022::9'", "", "missing-segment"),
        ("BGM+220+PO-42+9'", "", "missing-segment"),
    ],
)
def test_no_object_has_a_field_without_its_type(acme, changed, old, new, code):
    for options in ({"strict": False}, {"severity": {code: "ignore"}}):
        with pytest.raises(
            ValidationError, match="not even with strict=False"
        ) as caught:
            acme.Order.parse(changed(ORDER, old, new), **options)
        assert codes(caught.value.findings) == [code]


def test_a_total_is_not_blamed_for_a_value_that_could_not_be_read(lab, changed, faults):
    text = changed(SHAPES, "CNT+1", "PAC+2'LIN++C:EN'QTY+12+X'CNT+1").replace(
        "CNT+2+2", "CNT+2+3"
    )
    assert faults(lab.Shapes, text) == [("not-a-number", 17, 2, None)]


def test_own_codes_are_not_unknown(lab):
    assert lab.Types().validate() == []
    assert codes(lab.Types().to_message().validate()) == ["unknown-code"]


def test_an_open_guide_reads_what_it_names(lab, changed):
    text = changed(SHAPES, "PAC+1", "PIA+5+M:SA'PIA+9+X'PAC+1").replace("Z39", "Z39+X")
    found = lab.Peek.parse(text)
    packs = [lab.Glance(quantities=[Decimal("1.5"), Decimal(2)])]
    assert found == lab.Peek(
        fragile=True, colour="RED", ours="O", main="M", packs=packs
    )
    assert found.findings == []


def test_an_open_guide_holds_to_what_it_names(lab, changed, faults, refusals):
    assert faults(lab.Peek, changed(SHAPES, "VAL", "DTM+137:011301'VAL")) == [
        ("bad-value", 3, 1, 2)
    ]
    assert faults(lab.Peek, changed(SHAPES, "QTY+12+2", "QTY+21+2")) == [
        ("missing-segment", 14, None, None)
    ]
    assert refusals(lab.Peek()) == [("missing-segment", 2, None, None)]


@pytest.fixture
def priced(acme):
    class Priced(acme.Order):
        pass

    @Priced.rule
    def has_prices(order):
        for line in order.lines:
            if line.price is None:
                yield Breach(line, "price", "a line needs a price")
            if line.quantity > 100:
                yield Breach(line, "quantity", "that is a lot", "warning")

    return Priced


def test_a_rule_is_located_and_binds_only_its_class(acme, priced, refusals):
    found = priced.parse(ORDER, strict=False)
    assert [
        (f.code, f.severity, f.line, f.element, f.component) for f in found.findings
    ] == [
        ("broken-rule", "warning", 11, 1, 2),
        ("broken-rule", "error", 15, None, None),
    ]
    assert refusals(found) == [("broken-rule", 15, None, None)]
    assert acme.Order.parse(ORDER).findings == []
    assert priced.parse(ORDER, severity={"broken-rule": "ignore"}).findings == []
    found.lines[1].price = Decimal(1)
    assert found.serialize().endswith("PRI+AAA:1'UNS+S'CNT+2:2'UNT+18+1'")


@pytest.mark.parametrize(
    ("breach", "expected"),
    [
        (lambda o: Breach(o, None, "no"), (1, None, None)),
        (lambda o: Breach(o, "wanted", "no"), (4, None, None)),
        (lambda o: Breach(o, "buyer", "no"), (6, 2, 1)),
        (lambda o: Breach(o, "notes", "no"), (4, 4, 1)),
        (lambda o: Breach(o, "lines", "no"), (9, None, None)),
        (lambda o: Breach(o.delivery, "city", "no"), (8, 6, None)),
    ],
)
def test_where_a_breach_is(acme, faults, breach, expected):
    cls = type("Ruled", (acme.Order,), {})
    cls.rule(lambda order: [breach(order)])
    assert faults(cls, ORDER) == [("broken-rule", *expected)]


@pytest.mark.parametrize(
    ("result", "cause"),
    [
        (lambda o: ["wrong"], "must yield a Breach"),
        (lambda o: [Breach(o.buyer, None, "no")], "must yield a Breach"),
        (lambda o: [Breach(o, "byuer", "no")], "has no field 'byuer'"),
    ],
)
def test_a_mistake_in_a_rule(acme, result, cause):
    cls = type("Ruled", (acme.Order,), {})
    cls.rule(result)
    with pytest.raises(typedifact.UsageError, match=cause):
        cls.parse(ORDER)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", "", "UCS+14+13'"),
        ("15::9", "16::9", "UCS+6'UCD+12+3:1'UCS+14+13'"),
        (NOTE, "ALI+DE'", "UCS+4+15'UCS+14+13'"),
        ("CNT+2:2", "CNT+2:3", "UCS+14+13'UCS+16'UCD+12+2:2'"),
    ],
)
def test_findings_and_rules_reach_contrl(priced, changed, old, new, expected):
    text = interchange(changed(ORDER, old, new))
    (found,) = typedifact.read(text, strict=False, guides=[priced])
    reply = typedifact.acknowledge(found).messages[0].serialize()
    assert f"UCM+1+ORDERS:D:96A:UN:EAN008+4'{expected}UNT" in reply


@pytest.mark.parametrize("is_on", [True, False])
def test_a_rule_finds_the_collector_as_the_program_left_it(acme, is_on):
    class Watched(acme.Order):
        pass

    seen = []
    Watched.rule(lambda _: seen.append(gc.isenabled()))
    text = (ROOT / "examples/acme_order.edi").read_text()
    gc.enable() if is_on else gc.disable()
    try:
        Watched.parse(text).validate()
        typedifact.read(text, guides=[Watched])
        next(typedifact.iter_messages(text, Watched))
        assert seen == [is_on] * 4 and gc.isenabled() == is_on
    finally:
        gc.enable()
