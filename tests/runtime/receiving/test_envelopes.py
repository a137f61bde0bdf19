"""What an envelope decides for its messages: damage, unknown senders and duplicates."""

import json

import pytest
from helpers import BODY, codes, interchange, message

import typedifact
from typedifact import Party, UsageError, receive
from unedifact.d96a.orders import Orders

UNA = "UNA:+.? '"
UNB = "UNB+UNOC:3+SENDER:ZZ+RECIPIENT:ZZ+260115:0930+IC1'"
TWO = message() + message(reference="2")
KEY = '["SENDER","ZZ","RECIPIENT","ZZ","IC1"]'
UNG = "UNG+ORDERS+A+B+260115:0930+G+UN+D:96A'"


def uci(delivery):
    _, segment, *rest = delivery.acknowledge().messages[0].serialize().split("'")
    assert len(rest) == 2
    return segment.split("+", 4)[4]


@pytest.mark.parametrize(
    ("text", "accepted"),
    [
        (f"{UNA}{UNB.replace('UNB', 'UB')}{TWO}UNZ+2+IC1'", 0),
        (f"{UNB.replace('UNB', 'UB')}{TWO}UNZ+2+IC1'", 0),
        (f"{UNA}{UNB.replace('UNB', 'UXB')}{TWO}", 0),
        (f"{TWO}UNZ+2+IC1'", 0),
        (f"{UNG}{TWO}UNE+3+G'", 0),
        (UNA + TWO, 2),
        (f"{message()}FTX+AAI'{message(reference='2')}", 2),
    ],
)
def test_an_error_rejects_bare_messages_only_if_an_envelope_was_meant(text, accepted):
    (delivery,) = receive(text, [Orders])
    rejected = [r for r in delivery.rejected if r.reference]
    assert (len(delivery.accepted), len(rejected)) == (accepted, 2 - accepted)
    assert delivery.key is None


def test_an_unknown_sender_is_one_error_of_the_envelope():
    (delivery,) = receive(interchange(TWO, count=2), partners={"OTHER": [Orders]})
    (finding,) = delivery.findings
    assert (finding.code, finding.tag, finding.element) == ("wrong-message", "UNB", 2)
    assert [r.findings for r in delivery.rejected] == [[finding]] * 2
    assert (uci(delivery), delivery.key) == ("4+23+UNB+3:1", None)


def test_a_sender_with_another_qualifier_is_told_so():
    (delivery,) = receive(interchange(), partners={Party("SENDER", "14"): [Orders]})
    assert delivery.findings[0].message == (
        "no classes are given for the sender 'SENDER' with the qualifier 'ZZ', "
        "only for that sender with the qualifier '14'"
    )


def test_spaces_after_a_sender_mean_nothing():
    text = interchange().replace("SENDER:ZZ", "SENDER  :ZZ ").replace("IC1", "IC1 ")
    (delivery,) = receive(text, partners={Party("SENDER", "ZZ"): [Orders]})
    assert (len(delivery.accepted), delivery.key) == (1, KEY)


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("", "", KEY),
        ("QTY+21:12", "QTY+21:X", KEY),
        (":ZZ", "", '["SENDER",null,"RECIPIENT",null,"IC1"]'),
        ("SENDER", 'É",?:', r'["\u00c9\",:","ZZ","RECIPIENT","ZZ","IC1"]'),
        ("UNZ+1", "UNZ+2", None),
        ("UNZ+1+IC1'", "", None),
    ],
)
def test_the_key_is_that_of_an_accepted_envelope(old, new, key):
    (delivery,) = receive(interchange().replace(old, new), [Orders])
    assert delivery.key == key
    assert key is None or len(json.loads(key)) == 5


def test_an_interchange_that_was_seen_is_rejected():
    seen = set()
    deliveries = []
    other = interchange().replace("IC1", "IC2")
    for delivery in receive(interchange() * 2 + other, [Orders], seen=seen):
        deliveries.append(delivery)
        seen |= {delivery.key} - {None}
    assert [len(d.accepted) for d in deliveries] == [1, 0, 1]
    again = deliveries[1]
    assert codes(again.rejected[0].findings) == ["duplicate-interchange"]
    assert (uci(again), again.key) == ("4+26+UNB+6", None)
    assert [
        v.accepted for v in typedifact.explain(again.acknowledge().serialize())
    ] == [False]


def test_seen_is_only_asked():
    class Store:
        def __contains__(self, key):
            asked.append(key)
            return False

    asked = []
    assert [
        len(d.accepted) for d in receive(interchange() * 2, [Orders], seen=Store())
    ] == [1, 1]
    assert asked == [KEY, KEY]
    for wrong in (KEY, iter([KEY]), 1):
        with pytest.raises(UsageError, match="seen is a collection"):
            receive(b"", [Orders], seen=wrong)


def test_one_partner_may_send_duplicates():
    waiver = typedifact.Partner([Orders], {"duplicate-interchange": "warning"})
    text = interchange() + interchange().replace("SENDER", "B")
    seen = {KEY, KEY.replace("SENDER", "B")}
    first, second = receive(text, [Orders], partners={"SENDER": waiver}, seen=seen)
    assert (len(first.accepted), first.key, second.accepted) == (1, KEY, [])


@pytest.mark.parametrize(
    ("sent", "asked"),
    [("", None), ("0", None), ("1", "acknowledgement"), ("2", "receipt")],
)
def test_an_envelope_says_which_answer_is_asked_for(sent, asked):
    text = interchange(message(BODY)).replace("+IC1'", f"+IC1++++{sent}'", 1)
    assert next(receive(text, [Orders])).envelope.acknowledgement_request == asked
