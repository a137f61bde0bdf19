import io
import pickle
import socket
import weakref
from datetime import datetime

import pytest
from helpers import BODY, HEAD, ROOT, codes, interchange, message

import typedifact
from typedifact import LimitError, Limits, Partner, Party, UsageError, receive
from unedifact.d01b.orders import Orders as NewOrders
from unedifact.d96a.invoic import Invoic
from unedifact.d96a.orders import Orders

ACME = (ROOT / "examples/inbox/acme.edi").read_bytes()
BETA = (ROOT / "examples/inbox/beta.edi").read_bytes()
BAD = message(BODY.replace("QTY+21:12", "QTY+21:X"), "2")
UNG = "UNG+ORDERS+A+B+260115:0930+{}+UN+D:96A'"


def sorted_by(source, classes=(Orders,), **options):
    """The references of the accepted and of the rejected messages, for each delivery."""
    return [
        (
            [getattr(m, "source", m).reference for m in delivery.accepted],
            [rejection.reference for rejection in delivery.rejected],
        )
        for delivery in receive(source, classes, **options)
    ]


def test_each_sender_has_their_own_classes(acme, beta):
    partners = {"2000000000015": [acme.Order], "BETA": [beta.Order]}
    one, two, other = receive(
        ACME + BETA + interchange().encode(), [Orders], partners=partners
    )
    assert [type(m) for d in (one, two, other) for m in d.accepted] == [
        acme.Order,
        beta.Order,
        Orders,
    ]
    assert two.accepted[0].items == [beta.Item(number=1, part="GASKET-7", quantity=60)]
    assert (two.envelope.test, two.envelope.prepared) == (
        True,
        datetime(2026, 1, 16, 8),
    )
    assert not one.envelope.test and two.accepted[0].envelope == two.envelope
    (rejection,) = two.rejected
    assert (rejection.reference, rejection.identifier) == ("2", "ORDERS:D:96A:UN")
    assert rejection.original == BETA[BETA.index(b"UNH+2") : BETA.index(b"\nUNZ")]
    assert codes(rejection.findings) == codes(two.findings) == ["bad-value"]
    assert pickle.loads(pickle.dumps(rejection)) == rejection


def test_a_party_is_a_key_if_the_qualifier_matters():
    partners = {Party("SENDER", "14"): [Invoic], "SENDER": [Orders]}
    both = interchange() + interchange().replace("SENDER:ZZ", "SENDER:14:DESK")
    assert sorted_by(both, (), partners=partners) == [(["1"], []), ([], ["1"])]


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"classes": [Invoic]}, "'ORDERS:D:96A:UN'; expected INVOIC"),
        ({"classes": [NewOrders]}, "Orders is for ORDERS:D:01B:UN"),
        (
            {"partners": {"OTHER": [Orders]}},
            "no classes are given for the sender 'SENDER'",
        ),
        ({"classes": [Orders], "partners": {"SENDER": [Invoic]}}, "expected INVOIC"),
    ],
)
def test_a_message_that_no_class_takes(options, says):
    (delivery,) = receive(interchange(), **options)
    ((finding,),) = [rejection.findings for rejection in delivery.rejected]
    assert finding.code == "wrong-message" and says in finding.message
    answer = b"+4+23+UNB" if "sender" in says else b"UCM+1+ORDERS:D:96A:UN+4+14+UNH"
    assert answer in delivery.acknowledge().serialize()


def test_the_classes_of_two_releases_and_of_a_guide_may_be_mixed(beta):
    newer = message(f"{HEAD}UNS+S'", "3", "ORDERS:D:01B:UN")
    text = BETA.replace(b"UNZ+2", newer.encode() + b"UNZ+3")
    (delivery,) = receive(text, [Invoic, Orders, NewOrders, beta.Order])
    assert list(map(type, delivery.accepted)) == [beta.Order, NewOrders]


def test_the_options_of_a_partner_hold_only_for_them():
    miscounted = interchange(message(f"{HEAD}UNS+S'"), count=2)
    other = miscounted.replace("SENDER", "OTHER")
    lenient = Partner([NewOrders], {"wrong-count": "ignore"}, any_release=True)
    found = receive(other + miscounted + other, [Orders], partners={"SENDER": lenient})
    assert [(len(d.accepted), codes(d.findings)) for d in found] == [
        (0, ["wrong-count"]),
        (1, ["other-release"]),
        (0, ["wrong-count"]),
    ]


def test_they_hold_for_the_header_too_and_add_to_those_for_all():
    text = "MAILBOX 7\n" + interchange(BAD, syntax="UNOQ:3")
    strict = Partner(
        [Orders], {"unknown-syntax": "error", "surrounding-text": "ignore"}
    )
    (delivery,) = receive(
        text, partners={"SENDER": strict}, severity={"not-a-number": "warning"}
    )
    assert [(f.code, f.severity) for f in delivery.findings] == [
        ("unknown-syntax", "error"),
        ("not-a-number", "warning"),
    ]


def test_a_waived_error_that_leaves_no_object_rejects_all_the_same(beta):
    (delivery,) = receive(BETA, [beta.Order], severity={"bad-value": "ignore"})
    assert [r.reference for r in delivery.rejected] == ["2"]
    assert b"UCM+2+ORDERS:D:96A:UN+4" in delivery.acknowledge().serialize()


def grouped(*groups, counts=(1, 1)):
    return [f"{UNG.format(n)}{g}UNE+{counts[n]}+{n}'" for n, g in enumerate(groups)]


@pytest.mark.parametrize(
    ("text", "accepted", "rejected"),
    [
        (interchange(message(), BAD), ["1"], ["2"]),
        (interchange(message(), BAD, count=3), [], ["1", "2"]),
        (interchange(message(), message(reference="2"))[:-20], [], ["1", "2"]),
        (interchange(message(), message(reference="")), [], ["1", ""]),
        (interchange(*grouped(message(), BAD)), ["1"], ["2"]),
        (
            interchange(*grouped(message(), message(reference="2"), counts=(5, 1))),
            ["2"],
            ["1"],
        ),
        (
            interchange(message(), message()[len("UNH+1+ORDERS:D:96A:UN'") :]),
            [],
            ["1", None],
        ),
        (message() + BAD + message(reference="3")[:-5], ["1"], ["2", "3"]),
    ],
)
def test_what_is_accepted_is_what_the_contrl_accepts(text, accepted, rejected):
    assert sorted_by(text) == [(accepted, rejected)]
    (delivery,) = receive(text, [Orders])
    assert all(
        any(f.severity == "error" for f in r.findings) for r in delivery.rejected
    )
    if answer := delivery.acknowledge():
        verdicts = typedifact.explain(answer.serialize(), text)
        assert [v.message for v in verdicts if v.accepted and v.message] == accepted


@pytest.mark.parametrize(
    "codec", ["utf-8", "latin-1", "utf-16", "utf-32-be", "cp500", None]
)
def test_the_original_is_the_bytes_as_they_came(codec):
    bad = (
        BAD.replace("A1", "Ä?'1")
        .replace("'LIN", "'\r\n LIN")
        .replace("+PO1", "+P\r\nO1")
    )
    good = message(BODY.replace("A1", "Öl"))
    text = interchange(*[good] * 900, bad, good)
    source = io.BytesIO(text.encode(codec)) if codec else text
    (delivery,) = receive(
        source, [Orders], encoding="cp500" if codec == "cp500" else None
    )
    (rejection,) = delivery.rejected
    assert rejection.original == bad.encode(
        {"utf-16": "utf-16-le", None: "utf-8"}.get(codec, codec)
    )


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"", "empty-input"),
        (b"%PDF-1.7" + bytes(200_000), "not-edifact"),
        (b"UNA::::::UNB", "bad-una"),
    ],
    ids=["empty", "pdf", "una"],
)
def test_input_that_cannot_be_read_is_a_rejection(data, code, write):
    (delivery,) = receive(write("input", data), [Orders])
    (rejection,) = delivery.rejected
    assert (rejection.reference, rejection.identifier, rejection.original) == (
        None,
        None,
        data,
    )
    assert codes(rejection.findings) == codes(delivery.findings) == [code]
    assert delivery.envelope is delivery.acknowledge() is None
    with pytest.raises(UsageError, match="no sender"):
        delivery.reply([])


def test_what_came_before_unreadable_input_is_delivered():
    rest = b"UNA::::::UNB" + b"X" * 200_000
    whole, broken = receive(interchange().encode() + rest, [Orders])
    assert len(whole.accepted) == 1 and [r.original for r in broken.rejected] == [rest]


def test_an_interchange_that_turns_unreadable_is_rejected():
    rest = "UNO+P+1:A+1:B+X'abcUNP+3+P'UNZ+2+IC1'"
    (delivery,) = receive(interchange().replace("UNZ+1+IC1'", rest), [Orders])
    assert [r.original.decode() for r in delivery.rejected] == [message(), rest]
    assert b"RECIPIENT:ZZ+4+" in delivery.acknowledge().serialize()


def test_only_a_limit_and_a_missing_file_raise(tmp_path):
    with pytest.raises(LimitError):
        list(receive(interchange(), [Orders], limits=Limits(message_segments=3)))
    with pytest.raises(LimitError):
        list(receive(b"%PDF" * 100, [Orders], limits=Limits(message_size=50)))
    with pytest.raises(FileNotFoundError):
        list(receive(tmp_path / "missing", [Orders]))


def test_there_is_no_answer_to_a_contrl_or_to_an_unnamed_sender():
    (delivery,) = receive(interchange(), [Orders])
    for text in (
        delivery.acknowledge().serialize(),
        interchange().replace("SENDER", ""),
    ):
        assert [d.acknowledge() for d in receive(text, [Orders])] == [None]


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"classes": Orders},
        {"classes": [str]},
        {"classes": "ORDERS"},
        {"classes": [typedifact.Message]},
        {"partners": [Orders]},
        {"partners": {2000000000015: [Orders]}},
        {"partners": {"A": Partner([Orders], {"no-such": "ignore"})}},
    ],
)
def test_wrong_arguments_raise_at_once(arguments):
    with pytest.raises(UsageError):
        receive(b"", **arguments)


def test_a_partner_on_a_socket_gets_an_answer_before_sending_more():
    ours, theirs = socket.socketpair()
    ours.settimeout(20)
    with ours, theirs, ours.makefile("rb") as file:
        deliveries = receive(file, [Orders])
        for reference in "12":
            theirs.sendall(interchange(message(reference=reference)).encode())
            assert [m.reference for m in next(deliveries).accepted] == [reference]
        theirs.close()
        assert list(deliveries) == []


def test_earlier_deliveries_are_let_go():
    seen = []
    for delivery in receive(interchange() * 50, [Orders]):
        seen.append(weakref.ref(delivery.accepted[0]))
        assert sum(one() is not None for one in seen) <= 2
    assert len(seen) == 50


def test_a_rejection_gives_its_reason_before_any_warning():
    lower_case = message(BODY.replace("PO1", "po1").replace("QTY+21:12", "QTY+21:X"))
    text = interchange(lower_case, syntax="UNOA:3")
    (delivery,) = receive(text, [Orders])
    streamed = []
    assert not list(typedifact.iter_messages(text, Orders, on_error=streamed.append))
    for (rejection,) in delivery.rejected, streamed:
        assert codes(rejection.findings) == ["not-a-number", "outside-character-set"]
    assert codes(delivery.findings) == ["outside-character-set", "not-a-number"]
