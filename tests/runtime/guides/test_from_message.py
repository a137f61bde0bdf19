"""`from_message` keeps what reading found, and says where its own findings stood."""

import copy
import pickle

import pytest
from helpers import ROOT, codes

from typedifact import ValidationError
from unedifact.d96a.orders import Orders

SENT = (ROOT / "examples/acme_order.edi").read_text()


def places(findings):
    return [(f.code, f.line, f.offset) for f in findings]


def test_a_lost_line_still_shows(acme):
    text = SENT.replace("PIA+1+B-77:IN'\n", "")
    order = acme.Order.from_message(Orders.parse(text, strict=False))
    assert places(order.findings) == [("wrong-count", 16, text.index("UNT"))]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("0039:", "0038:"),
        ("CNT+2:2", "CNT+2:3"),
        ("UNS+S'", "UNS+S'ZZZ+1'"),
        ("UNS+S'\n", ""),
        ("CNT+2:2'\n", ""),
        ("+9'", "+9'BGM+220+2'"),
        ("RING TWICE", "JOE'S"),
        ("RING TWICE", "X" * 71),
        ("NAD+SU+2000000000022::9", "NAD+SU+2000000000021::9:X"),
    ],
)
def test_the_findings_are_those_of_reading_through_the_guide(acme, old, new):
    text = SENT.replace(old, new, 1)
    direct = acme.Order.parse(text, strict=False)
    order = acme.Order.from_message(Orders.parse(text, strict=False), strict=False)
    assert direct.findings and places(order.findings) == places(direct.findings)
    assert order == direct


def test_lines_stay_true_when_the_message_is_edited(acme):
    message = copy.deepcopy(Orders.parse(SENT.replace("0046:", "0045:")))
    del message.sg25_lin[0]
    message.ftx.append(type(message.ftx[0]).parse("FTX+ZZZ"))
    assert [
        (f.code, f.line) for f in acme.Order.from_message(message, False).findings
    ] == [
        ("not-in-guide", None),
        ("bad-value", 13),
        ("wrong-total", 16),
    ]


def test_only_todays_errors_raise(acme):
    message = Orders.parse(SENT.replace("PO-42", "X" * 36), strict=False)
    with pytest.raises(ValidationError) as caught:
        acme.Order.from_message(message)
    assert [(f.code, f.line) for f in caught.value.findings] == [("too-long", 2)]
    message.bgm.document_message_number = "PO-42"
    assert codes(acme.Order.from_message(message).findings) == ["too-long"]
    assert not acme.Order.from_message(
        message, severity={"too-long": "ignore"}
    ).findings


def test_a_pickle_keeps_the_findings_but_not_the_text(acme):
    message = Orders.parse(SENT.replace("PO-42", "X" * 36), strict=False)
    data = pickle.dumps(message)
    assert b"Positions" not in data
    order = acme.Order.from_message(pickle.loads(data), strict=False)
    assert codes(order.findings) == ["too-long"]
