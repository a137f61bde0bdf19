import pickle

import pytest
from helpers import interchange, message

import typedifact
from typedifact import Party
from unedifact.d96a.orders import Orders


def test_each_message_knows_the_interchange_that_it_came_in():
    first = interchange(message(), message(reference="2", kind="PAXLST:D:02B:UN"))
    second = interchange().replace("SENDER:ZZ", "OTHER:14:R1").replace("IC1", "IC2")
    seen = [
        m.envelope and (m.envelope.sender, m.envelope.recipient, m.envelope.reference)
        for m in typedifact.iter_messages(first + second + message())
    ]
    assert seen == [
        (Party("SENDER", "ZZ"), Party("RECIPIENT", "ZZ"), "IC1"),
        (Party("SENDER", "ZZ"), Party("RECIPIENT", "ZZ"), "IC1"),
        (Party("OTHER", "14", "R1"), Party("RECIPIENT", "ZZ"), "IC2"),
        None,
    ]


@pytest.mark.parametrize("strict", [True, False])
def test_a_group_does_not_hide_it(strict):
    grouped = f"UNG+ORDERS+A+B+260115:0930+G1+UN+D:96A'{message()}UNE+1+G1'"
    order = Orders.parse(interchange(grouped), strict)
    assert order.envelope.header.date_and_time_of_preparation.time == "0930"
    assert order.envelope.reference == "IC1"


def test_it_is_no_part_of_the_message():
    (read,) = typedifact.read(interchange())
    (order,) = read.messages
    assert order.envelope.header is read.header
    assert order == Orders.parse(message())
    assert order.to_dict() == Orders.parse(message()).to_dict()
    assert Orders.from_json(order.to_json()).envelope is None
    assert pickle.loads(pickle.dumps(order)).envelope == order.envelope


def test_a_mended_message_has_it_too():
    text = interchange().replace("PO1+9'", "PO1+9")
    (order,) = typedifact.iter_messages(text, strict=False)
    assert order.findings[0].code == "lost-terminator"
    assert order.envelope.reference == "IC1"


def test_an_interactive_header_may_name_nobody():
    text = "UIB+UNOC:4+D1'UIH+PAORES:93:1+1'UIT+1+2'UIZ+D1+1'"
    (read,) = typedifact.iter_messages(text)
    assert (read.envelope.sender, read.envelope.reference) == (Party(""), "D1")
