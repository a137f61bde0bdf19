"""How rules, waivers, versions and trailing spaces bear on a guide's verdict."""

from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest
from helpers import codes, errors, interchange, message

import typedifact
from typedifact import Breach, Interchange, Limits, ValidationError, receive
from typedifact._rules.releases import nearest
from typedifact.tooling import generated_for
from unedifact.d96a.orders import Orders

GUIDE = """typedifact-guide 2
codes Unit
  PCE  Piece
message Order ORDERS:D:96A:UN
  BGM+220+{number: an..6}+9'
  DTM+137:{issued: date}:102'
  FTX+AAI+++{note: text}'  0..1
  RFF+CT:{contract}'   0..1
  NAD+BY+{buyer: gln}::9++{name?: lines}'
  LIN+{line: int}'  1..  lines: Line
    QTY+21:{quantity: int}:{unit?: Unit}'
    PRI+AAA:{price}'  0..1
  UNS+S'
"""
VERSIONS = "".join(
    f"message V{n} ORDERS:D:96A:UN:{version} open\n  BGM+220+{{number}}+9'\n"
    for n, version in enumerate(["2.2e", "2.4b", "3.0"])
)
BODY = "BGM+220+PO1+9'DTM+137:20260115:102'NAD+BY+2000000000015::9'LIN+1'QTY+21:5:PCE'UNS+S'"


@pytest.fixture(scope="module")
def own(from_guide, tmp_path_factory):
    path = tmp_path_factory.mktemp("guide") / "own.guide"
    both = "message Both ORDERS:D:96A:UN:2.2e ORDERS:D:96A:UN:2.4b open\n  BGM+220+{number}'\n"
    path.write_text(GUIDE + VERSIONS + both)
    return from_guide(path)


def contrl_body(delivery):
    return " ".join(delivery.acknowledge().messages[0].serialize().split("'")[2:-2])


def with_rule(own, rule):
    cls = type("Ruled", (own.Order,), {})
    cls.rule(rule)
    return cls


@pytest.mark.parametrize("level", ["warning", "ignore"])
def test_a_message_without_an_object_is_rejected_whatever_is_waived(own, level):
    text = interchange(message(BODY.replace("21:5", "21:2.5")))
    options = {"severity": {"bad-value": level}}
    (delivery,) = receive(text, [own.Order], **options)
    (read,) = typedifact.read(text, guides=[own.Order], strict=False, **options)
    assert [(f.code, f.severity) for f in read.findings] == [("bad-value", "error")]
    assert delivery.rejected[0].findings == read.findings
    assert "UCS+6'UCD+12+2:2" in typedifact.acknowledge(read).serialize().decode()


@pytest.mark.parametrize("zero", [0, Decimal(0)])
def test_a_rule_that_divides_by_zero_rejects_only_its_message(own, zero):
    def per_piece(order):
        yield Breach(order, "number", "noted", "warning")
        assert (zero + 1) / order.lines[0].quantity

    good = interchange(message(BODY))
    text = good.replace("21:5", "21:0") + good
    first, second = receive(text, [with_rule(own, per_piece)])
    error, warning = first.rejected[0].findings
    assert error.code == "broken-rule" and "per_piece cannot calculate" in error.message
    assert (warning.message, len(second.accepted)) == ("noted", 1)
    assert contrl_body(first) == "UCM+1+ORDERS:D:96A:UN+4+18"


def test_any_other_exception_of_a_rule_names_the_message(own):
    def in_stock(order):
        raise ConnectionError("the database is down")

    with pytest.raises(ConnectionError) as caught:
        list(receive(interchange(message(BODY, "M7")), [with_rule(own, in_stock)]))
    assert caught.value.__notes__ == [
        "The rule in_stock raised this at message 'M7' of interchange 'IC1' from 'SENDER'."
    ]


@pytest.mark.parametrize(
    ("breach", "path", "answer"),
    [
        (lambda o: (o, "contract"), "SG1/RFF", "UCS+3+13"),
        (lambda o: (o.lines[0], "price"), "SG25/SG28/PRI", "UCS+6+13"),
        (lambda o: (o, "name"), "SG2/NAD", "UCS+4 UCD+13+5:1"),
        (lambda o: (o, "number"), "BGM", "UCS+2 UCD+12+3"),
        (lambda o: (o.lines[0], None), "SG25/LIN", "UCS+5+12"),
    ],
)
def test_a_breach_stands_at_its_field_or_where_that_is_lacking(
    own, breach, path, answer
):
    cls = with_rule(own, lambda order: [Breach(*breach(order), "no")])
    (delivery,) = receive(interchange(message(BODY)), [cls])
    assert contrl_body(delivery) == f"UCM+1+ORDERS:D:96A:UN+4 {answer}"
    (read,) = delivery.findings
    (written,) = cls.parse(message(BODY), strict=False).validate()
    assert (read.path, read.segment_number) == (path, written.segment_number)


@pytest.mark.parametrize(
    ("sent", "name"),
    [("2.4c", "V1"), ("2.1", "V0"), ("2.3a", "V1"), ("2.9", "V1"), ("4", "V2")],
)
def test_the_nearest_version_reads_a_message_in_any_order(own, sent, name):
    text = message(BODY, kind=f"ORDERS:D:96A:UN:{sent}")
    for classes in permutations([own.V0, own.V1, own.V2]):
        (delivery,) = receive(text, classes, any_release=True)
        assert type(delivery.accepted[0]).__name__ == name


def test_the_nearest_version_of_one_class_stands_in(own):
    guide = generated_for(own.Both).guide
    assert guide.nearest_table("ORDERS:D:96A:UN:2.4c").identifier.endswith("2.4b")
    known = [f"ORDERS:D:96A:UN:{v}" for v in ("EAN007", "EAN011", "EAN008")]
    assert nearest("ORDERS:D:96A:UN:EAN009", known) == known[2]
    assert nearest("ORDERS:D:96A:UN", known) == known[1]


def test_a_late_segment_is_one_finding_with_a_guide_too(own):
    text = message("DTM+137:20260115:102'BGM+220+PO1+9'" + BODY.split("'", 2)[2])
    with pytest.raises(ValidationError) as caught:
        own.Order.parse(text, strict=False)
    assert codes(caught.value.findings) == ["segment-out-of-place"]


@pytest.mark.parametrize("severity", [None, {"bad-value": "ignore"}])
def test_a_refusal_keeps_to_the_limit_on_findings(own, severity):
    text = message(BODY.replace("LIN+1'QTY+21:5:PCE'", "LIN+1'QTY+21:2.5'" * 30))
    with pytest.raises(ValidationError) as caught:
        own.Order.parse(
            text, strict=False, limits=Limits(findings=5), severity=severity
        )
    assert codes(caught.value.findings) == ["bad-value"] * 5 + ["too-many-findings"]
    assert "25 more" in caught.value.findings[-1].message


@pytest.mark.parametrize(
    "value",
    [
        "220",
        "PO1",
        "137",
        "20260115",
        "102",
        "BY",
        "2000000000015",
        "LIN+1",
        "21:5",
        "PCE",
        "UNS+S",
    ],
)
@pytest.mark.parametrize("spaces", [" ", " " * 40])
def test_a_guide_ignores_trailing_spaces(own, value, spaces):
    text = message(BODY.replace(value, value + spaces, 1))
    order = own.Order.parse(text)
    assert (order, order.findings) == (own.Order.parse(message(BODY)), [])
    assert order.serialize() == message(BODY)
    assert order.source.serialize(strict=False) == text
    assert own.Order.from_message(Orders.parse(text, strict=False)) == order


def test_a_value_of_spaces_alone_is_no_value(own):
    order = own.Order.parse(message(BODY.replace("::9'", "::9+ +A :  + '")))
    assert order.name == ["A"]
    with pytest.raises(ValidationError, match="missing-value"):
        own.Order.parse(message(BODY.replace("PO1", "  ")))


def test_a_guide_writes_no_trailing_spaces(own):
    note = "A" * 69 + " B  "
    order = own.Order(
        number="PO1   ",
        issued=date(2026, 1, 15),
        note=note,
        buyer="2000000000015 ",
        name=["A ", "B"],
        lines=[own.Line(line=1, quantity=5)],
    )
    text = order.serialize()
    assert "+PO1+9'" in text and "0015::9++A:B'" in text and "A: B'" in text
    assert own.Order.parse(text).note == note.rstrip()
    assert own.Order.parse(text.replace("A: B'", "A :B '")).note == note.rstrip()


def test_find_ignores_trailing_spaces():
    order = Orders.parse(message(BODY.replace("BY", "BY ")))
    assert typedifact.find(order.sg2_nad, "BY").nad.party_qualifier == "BY "


def test_a_guide_checks_and_cuts_values_after_they_are_transliterated(own):
    order = own.Order.parse(message(BODY))
    order.note = "Ж" * 40
    order.name = ["Mu\u0308ller", "Łukasz"]
    sending = Interchange("A", "B", [order], transliterate=True)
    text = sending.serialize().decode("latin-1")
    assert f"+++{'Zh' * 35}:{'Zh' * 5}'" in text and "++Müller:Lukasz'" in text
    assert [f.tag for f in sending.validate() if f.code == "transliterated"] == [
        "FTX",
        "NAD",
    ]
    order.number = "ЖЖЖЖ"
    assert codes(errors(sending.validate())) == ["too-long"]
    with pytest.raises(ValidationError, match="too-long"):
        sending.serialize()


def test_a_finding_shows_a_number_with_the_mark_that_is_written(own):
    cls = with_rule(own, lambda order: [Breach(order.lines[0], "price", "no")])
    text = message(BODY.replace("UNS", "PRI+AAA:1.5'UNS"))
    comma = typedifact.Separators(decimal=",")
    sending = Interchange("A", "B", [cls.parse(text, strict=False)], separators=comma)
    assert [f.segment_text for f in sending.validate()] == ["PRI+AAA:1,5'"]
