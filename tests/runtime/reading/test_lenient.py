"""Findings, recovery, and that nothing is lost."""

import copy
import pickle
from decimal import Decimal

import pytest
from helpers import BODY, HEAD, LINES, codes, errors, interchange, message, paths

import typedifact
from typedifact import ValidationError
from unedifact.d96a.orders import Orders
from unedifact.d96a.segments import BGM

VALID_PATHS = paths(Orders.parse(message()))


def lenient(body):
    """Reads a faulty order, and checks that every way of keeping it gives it back."""
    text = message(body)
    order = Orders.parse(text, strict=False)
    for same in (
        order,
        Orders.from_json(order.to_json()),
        pickle.loads(pickle.dumps(order)),
        copy.deepcopy(order),
    ):
        assert (same, same.serialize(strict=False)) == (order, text)
    assert errors(order.validate())
    with pytest.raises(ValidationError, match="strict=False"):
        order.serialize()
    with pytest.raises(ValidationError, match="strict=False") as refusal:
        Orders.parse(text)
    assert refusal.value.findings == order.findings
    return order


@pytest.mark.parametrize(
    ("old", "new", "code", "path", "number", "element", "component"),
    [
        ("PO1", "P" * 36, "too-long", "BGM", 2, 2, None),
        ("21:12", "21:1234567890.123456", "too-long", "SG25/QTY", 7, 1, 2),
        ("21:12", "21:1X", "not-a-number", "SG25/QTY", 7, 1, 2),
        ("21:12", "21:1E3", "not-a-number", "SG25/QTY", 7, 1, 2),
        ("21:12", "21:NaN", "not-a-number", "SG25/QTY", 7, 1, 2),
        ("21:12", "21:1_0", "not-a-number", "SG25/QTY", 7, 1, 2),
        ("21:12", "21:١٢", "not-a-number", "SG25/QTY", 7, 1, 2),
        ("21:12", "21", "missing-value", "SG25/QTY", 7, 1, 2),
        ("QTY+21:12", "QTY", "missing-value", "SG25/QTY", 7, 1, None),
        ("BY+B1::92", "BY+::92", "missing-value", "SG2/NAD", 4, 2, 1),
        ("21:12", "21:12:PCE::X", "too-many-components", "SG25/QTY", 7, 1, 5),
        ("PO1", "PO1:X", "too-many-components", "BGM", 2, 2, 2),
        ("UNS+S", "UNS+S++X:Y", "too-many-elements", "UNS", 12, 3, None),
        ("UNS+S", "UNS+1", "not-alphabetic", "UNS", 12, 1, None),
        (
            "UNS+S'",
            "UNS+S'MOA+1:1'ALC+C'MOA+" + "1" * 4 + "'",
            "too-long",
            "SG54/MOA",
            15,
            1,
            1,
        ),
        ("BGM+220+PO1+9'", "", "missing-segment", "BGM", 2, None, None),
        ("DTM+137:20260115:102'", "", "missing-segment", "DTM", 3, None, None),
        ("UNS+S'", "", "missing-segment", "UNS", 12, None, None),
        ("DTM", "BGM+221'DTM", "too-many-repeats", "BGM", 3, None, None),
        (
            "QTY+21:12'",
            "QTY+21:12'" * 13,
            "too-many-repeats",
            "SG25/QTY",
            17,
            None,
            None,
        ),
        (
            "QTY+21:12'",
            "XYZ+1:2'QTY+21:12'",
            "segment-out-of-place",
            "SG25/XYZ",
            7,
            None,
            None,
        ),
    ],
)
def test_one_fault_is_one_located_finding(
    old, new, code, path, number, element, component
):
    (finding,) = lenient(BODY.replace(old, new, 1)).findings
    assert (finding.code, finding.severity, finding.path) == (code, "error", path)
    assert (finding.segment_number, finding.element, finding.component) == (
        number,
        element,
        component,
    )
    assert finding.message_reference == "1"


@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_line_offset_and_span(codec, end):
    text = interchange(
        message(BODY.replace("B1", "Bü").replace("21:3", "2?+:1X")), syntax="UNOW:4"
    )
    data = text.replace("'", f"'{end}  ").encode(codec)
    (finding,) = Orders.parse(data, strict=False).findings
    assert (finding.line, finding.offset) == (11, data.index("QTY+2?".encode(codec)))
    assert (finding.segment_text, finding.span, finding.element_id) == (
        "QTY+2?+:1X'",
        (8, 10),
        "6060",
    )


@pytest.mark.parametrize(
    "stray",
    ["CUX+2:EUR", "CNT+2:2", "UNS+S", "MOA+1:1", "BGM+1", "TDT+20", "COM+1:TE", "ZZZ"],
)
def test_a_stray_segment_anywhere_gives_at_most_one_finding(stray):
    segments = (f"{HEAD}NAD+BY'NAD+SU'NAD+DP'{LINES * 3}UNS+S'").split("'")[:-1]
    for position in range(len(segments) + 1):
        text = message(
            "'".join([*segments[:position], stray, *segments[position:], ""])
        )
        order = Orders.parse(text, strict=False)
        assert len(order.findings) <= 1, text
        assert [line.lin.line_item_number for line in order.sg25_lin] == [1, 2] * 3
        assert order.serialize(strict=False) == text


def test_a_missing_trigger_still_opens_its_group():
    order = lenient(
        f"{HEAD}LIN+1'QTY+21:1'PRI+AAA:1'IMD+F'QTY+21:2'PRI+AAA:2'LIN+3'QTY+21:3'UNS+S'"
    )
    assert [(f.code, f.path) for f in order.findings] == [
        ("missing-segment", "SG25/LIN")
    ]
    assert [line.qty[0].quantity_details.quantity for line in order.sg25_lin] == [
        1,
        2,
        3,
    ]


def test_a_second_occurrence_of_a_single_group_is_kept_whole():
    order = lenient(f"{HEAD}ALC+A'QTY+1:1'RNG+3'QTY+1:2'RNG+4'{LINES}UNS+S'")
    assert codes(order.findings) == ["too-many-repeats"]
    assert [stray.segment.tag for stray in order.unplaced] == ["QTY", "RNG"]


def test_an_unreleased_apostrophe_does_not_also_make_the_count_wrong():
    text = message(f"{HEAD}FTX+AAI+++JOE'S BAR'UNS+S'", count=6)
    order = Orders.parse(text, strict=False)
    assert codes(order.findings) == ["bad-tag"]
    assert order.serialize(strict=False) == text


def test_placeholders_keep_annotations_true_and_write_nothing_until_filled():
    order = lenient("DTM+137:20260115:102'LIN+1'QTY+21'UNS+S'")
    quantity = order.sg25_lin[0].qty[0].quantity_details.quantity
    assert (
        order.bgm == BGM() and isinstance(quantity, Decimal) and (quantity + 1).is_nan()
    )
    order.bgm.document_message_number = "PO2"
    order.sg25_lin[0].qty[0].quantity_details.quantity = Decimal(4)
    assert order.serialize() == message(
        "BGM++PO2'DTM+137:20260115:102'LIN+1'QTY+21:4'UNS+S'"
    )


def test_what_was_kept_can_be_reached_survives_edits_and_can_be_dropped():
    order = lenient(BODY.replace("'DTM", "+AB+EXTRA'ZZZ+1'DTM"))
    assert [(s.segment, s.element, s.value) for s in order.surplus] == [
        (order.bgm, 5, "EXTRA")
    ]
    assert [(u.segment.tag, u.after) for u in order.unplaced] == [("ZZZ", order.bgm)]
    order.bgm = BGM(document_message_number="NEW")
    assert "BGM++NEW'ZZZ+1'DTM" in order.serialize(strict=False)
    assert "BGM++NEW'ZZZ+1'DTM" in Orders.from_json(order.to_json()).serialize(
        strict=False
    )
    order.unplaced.clear()
    assert paths(Orders.parse(order.serialize())) == VALID_PATHS


@pytest.mark.parametrize(
    ("broken", "code"),
    [
        (message(count=3), "wrong-count"),
        (message().replace("UNT+13+1", "UNT+13+01"), "wrong-reference"),
        (message().removesuffix("UNT+13+1'"), "missing-segment"),
        (message().removeprefix("UNH+1+ORDERS:D:96A:UN'"), "outside-message"),
    ],
)
def test_one_broken_message_leaves_the_others_whole(broken, code):
    good = message(reference="9")
    (found,) = typedifact.read(interchange(good, broken, good), strict=False)
    assert codes(found.findings) == [code]
    assert found.messages[0] == found.messages[-1] == Orders.parse(good)
    assert found.serialize(strict=False).count(b"PO1") == 3


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (interchange(count=2), ["wrong-count"]),
        (interchange().replace("UNZ+1+IC1", "UNZ+1+IC2"), ["wrong-reference"]),
        (interchange("", count="0"), ["empty-envelope"]),
        (interchange().replace("SENDER", "S" * 36), ["too-long"]),
        (interchange().replace(":0930", ":930"), ["too-short"]),
        (interchange().replace("+260115", "+20260115"), ["other-syntax-version"]),
        (interchange(message(kind="ORDERS:D:96A:UN::1")), ["other-syntax-version"]),
        (
            interchange(
                message(),
                f"UNG+ORDERS+A+B+260115:0930+G+UN+D:96A'{message()}UNE+1+G'",
                count=1,
            ),
            ["mixed-envelope"],
        ),
        (
            interchange(f"UNG+ORDERS+A+B+260115:0930+G+UN+D:96A'{message()}"),
            ["missing-segment"],
        ),
        (interchange()[:-30], ["truncated"]),
    ],
)
def test_envelope_findings(text, found):
    assert codes(typedifact.read(text, strict=False)[0].findings) == found


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("21:12", "21:.5", "number-form"),
        ("LIN+1", "LIN:1+1", "explicit-nesting"),
        ("BGM", "USH+1'BGM", "security-segment"),
    ],
)
def test_warnings_stop_nothing_and_lose_nothing(old, new, code):
    text = message(BODY.replace(old, new))
    order = Orders.parse(text)
    assert (codes(order.findings), order.serialize()) == ([code], text)


def test_code_lists_are_open_and_validate_reports_strangers():
    order = Orders.parse(message(BODY.replace("NAD+BY", "NAD+Z9Z")))
    (finding,) = order.validate()
    assert (order.findings, finding.code, finding.severity, finding.path) == (
        [],
        "unknown-code",
        "warning",
        "SG2/NAD",
    )


def test_exceptions_and_interchanges_pickle():
    text = interchange(message(BODY.replace("21:12", "21:1X")))
    with pytest.raises(ValidationError) as refusal:
        typedifact.read(text)
    again = pickle.loads(pickle.dumps(refusal.value))
    assert (type(again), str(again), again.findings) == (
        ValidationError,
        str(refusal.value),
        refusal.value.findings,
    )
    found = pickle.loads(pickle.dumps(typedifact.read(text, strict=False)[0]))
    assert (found.findings, found.serialize(strict=False)) == (
        again.findings,
        text.encode(),
    )
