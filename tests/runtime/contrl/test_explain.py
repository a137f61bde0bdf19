import pytest
from helpers import BODY, interchange, message

import typedifact
from typedifact import UsageError, ValidationError, Verdict, explain

BAD = message(BODY.replace("QTY+21:12", "QTY+21:X"), "2")
SENT = interchange(message(), BAD).replace("'", "'\n")
UCI = "UCI+IC1+SENDER:ZZ+RECIPIENT:ZZ+"
UCM = "UCM+2+ORDERS:D:96A:UN+"


def contrl(body, kind="CONTRL:D:3:UN:2.0b"):
    return interchange(message(body, kind=kind))


def summary(verdicts):
    return [(v.message, v.accepted, [f.message for f in v.findings]) for v in verdicts]


def answer(text=SENT, **options):
    (subject,) = typedifact.read(text, strict=False)
    return (
        typedifact.acknowledge(subject, **options)
        .messages[0]
        .serialize()
        .split("'")[:-2]
    )


def test_each_message_lists_the_accepted_ones():
    assert answer(each_message=True)[1:] == [
        f"{UCI}7",
        "UCM+1+ORDERS:D:96A:UN+7",
        f"{UCM}4",
        "UCS+7",
        "UCD+37+2:2",
    ]
    group = f"UNG+ORDERS+A+B+260115:0930+G+UN+D:96A'{message()}UNE+1+G'"
    assert answer(interchange(group), each_message=True)[2:] == [
        "UCF+G+A+B+7",
        "UCM+1+ORDERS:D:96A:UN+7",
    ]


def test_a_receipt_gives_no_verdict():
    assert answer(receipt=True)[1:] == [f"{UCI}8"]


@pytest.mark.parametrize(
    "identifier", ["CONTRL:D:3:UN:2.0b", "CONTRL:2:2:UN", "CONTRL:4:1:UN"]
)
def test_a_markets_own_identifier(identifier):
    assert answer(identifier=identifier) == [f"UNH+1+{identifier}", *answer()[1:]]


@pytest.mark.parametrize(
    "options",
    [
        {"identifier": "APERAK:D:96A:UN"},
        {"identifier": "CONTRL:D:3:UN'X"},
        {"receipt": True, "each_message": True},
    ],
)
def test_options_that_cannot_be_used(options):
    with pytest.raises(UsageError):
        answer(**options)


def test_without_what_was_sent():
    first, second = explain(contrl(f"{UCI}7'{UCM}4'UCS+7'UCD+37+2:2'"))
    assert first == Verdict("IC1", None, True, [])
    (finding,) = second.findings
    assert (second.interchange, second.message, second.accepted) == ("IC1", "2", False)
    assert (finding.code, finding.severity) == ("rejected", "error")
    assert finding.message == "Invalid type of character(s) (syntax error 37)"
    assert (
        finding.segment_number,
        finding.element,
        finding.component,
        finding.line,
    ) == (7, 1, 2, None)


def test_with_what_was_sent():
    _, silent, refused = explain(
        contrl(f"{UCI}7'{UCM}4'UCS+7'UCD+37+2:2'UCS+4+13'UCS+99+15'"), SENT
    )
    assert silent == Verdict("IC1", "1", True, [])
    value, missing, beyond = refused.findings
    assert (value.line, value.path, value.segment_text, value.span) == (
        21,
        "SG25/QTY",
        "QTY+21:X'",
        (7, 8),
    )
    assert (missing.segment_number, missing.segment_text) == (5, "NAD+SU+S1::92'")
    assert (beyond.line, beyond.segment_text) == (15, None)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("8'", [(None, False, [])]),
        ("7'", [(None, True, []), ("1", True, []), ("2", True, [])]),
        (
            "4+26'",
            [
                (m, False, ["Duplicate detected (syntax error 26)"])
                for m in (None, "1", "2")
            ],
        ),
        (
            f"7'{UCM}4'UCM+9+X:1:1:UN+4+Z9'",
            [
                (None, True, []),
                ("1", True, []),
                ("2", False, ["the message '2' is rejected, and no reason is given"]),
                ("9", False, ["Syntax error 'Z9'"]),
            ],
        ),
    ],
)
def test_verdicts(body, expected):
    assert summary(explain(contrl(UCI + body), SENT)) == expected


def test_an_error_in_a_trailer_is_shown_there():
    (finding,) = explain(contrl(f"{UCI}4+29+UNZ'"), SENT)[0].findings
    assert (finding.line, finding.segment_text, finding.span) == (
        28,
        "UNZ+2+IC1'",
        (4, 5),
    )


def test_a_rejected_group_rejects_its_messages():
    groups = [
        f"UNG+ORDERS+A+B+260115:0930+{g}+UN+D:96A'{message()}UNE+1+{g}'" for g in "GH"
    ]
    reply = contrl(f"{UCI}7'UCF+H+A+B+4+29+UNE'")
    found = [
        (v.group, v.message, v.accepted) for v in explain(reply, interchange(*groups))
    ]
    assert found == [
        (None, None, True),
        ("G", "1", True),
        ("H", None, False),
        ("H", "1", False),
    ]
    assert [(v.group, v.accepted) for v in explain(reply)] == [
        (None, True),
        ("H", False),
    ]


def test_messages_that_share_a_reference_are_both_in_doubt():
    verdicts = explain(contrl(f"{UCI}7'{UCM}4'"), interchange(BAD, BAD))
    assert [v.accepted for v in verdicts] == [True, False, False]


@pytest.mark.parametrize(
    "sent",
    [SENT.replace("IC1", "IC2"), SENT.replace("RECIPIENT", "OTHER"), message(), "%PDF"],
)
def test_a_contrl_for_something_else(sent):
    with pytest.raises(UsageError, match="what was sent"):
        explain(contrl(f"{UCI}7'"), sent)


def test_the_right_interchange_is_found_among_several():
    assert (
        len(explain(contrl(f"{UCI}7'"), interchange().replace("IC1", "IC0") + SENT))
        == 3
    )


def test_what_is_no_whole_contrl_accepts_nothing():
    with pytest.raises(UsageError, match="no CONTRL"):
        explain(SENT)
    with pytest.raises(ValidationError):
        explain(contrl(f"{UCI}7'{UCM}4'").partition("UCM")[0], SENT)


def verdicts_of(body, sent=None):
    return [(v.message, v.accepted) for v in explain(contrl(body), sent)]


@pytest.mark.parametrize("sent", [None, SENT])
def test_a_rejected_interchange_rejects_the_messages_that_it_calls_accepted(sent):
    body = f"{UCI}4'UCM+1+ORDERS:D:96A:UN+7'{UCM}4'UCS+7'UCD+12+2:2'"
    whole = "the interchange 'IC1' is rejected as a whole, for an error in message '2'"
    assert summary(explain(contrl(body), sent)) == [
        (None, False, [whole]),
        ("1", False, [whole]),
        ("2", False, ["Invalid value (syntax error 12)"]),
    ]


def test_a_rejected_group_rejects_the_messages_that_it_calls_accepted():
    group = "UNG+ORDERS+A+B+260115:0930+{0}+UN+D:96A'{1}UNE+1+{0}'"
    sent = interchange(group.format("G", message()), group.format("H", message()))
    ucm = "UCM+1+ORDERS:D:96A:UN+7'"
    body = f"{UCI}7'UCF+G+A+B+4'{ucm}UCF+H+A+B+7'{ucm}"
    for source in (None, sent):
        verdicts = explain(contrl(body), source)
        assert [(v.group, v.message, v.accepted) for v in verdicts] == [
            (None, None, True),
            ("G", None, False),
            ("G", "1", False),
            ("H", "1", True),
        ]
        assert "no reason is given" in verdicts[2].findings[0].message
    body = f"{UCI}4'UCF+G+A+B+7'{ucm}UCF+H+A+B+4+29+UNE'"
    assert not any(v.accepted for v in explain(contrl(body), sent))
    assert "an error in group 'H'" in explain(contrl(body))[0].findings[0].message


@pytest.mark.parametrize(
    ("named", "accepted"),
    [
        (["INVOIC:D:96A:UN+4"], [True, False, True]),
        (["ORDERS:D:01B:UN+4"], [True, True, False]),
        (["ORDERS:D:96A:UN+4", "INVOIC:D:96A:UN+7"], [False, True, True]),
        (
            ["INVOIC:D:96A:UN+4", "ORDERS:D:01B:UN+7", "ORDERS:D:96A:UN+7"],
            [True, False, True],
        ),
        (["ORDERS+4"], [False, True, False]),
        (["CONTRL:D:3:UN+4"], [False, False, False]),
    ],
)
def test_a_message_is_named_by_its_reference_and_its_identifier(named, accepted):
    kinds = ["ORDERS:D:96A:UN:EAN008", "INVOIC:D:96A:UN", "ORDERS:D:01B:UN"]
    sent = interchange(*(message(kind=kind) for kind in kinds))
    body = f"{UCI}7'" + "".join(f"UCM+1+{one}'" for one in named)
    verdicts = explain(contrl(body), sent)[1:]
    assert [(v.identifier, v.accepted) for v in verdicts] == list(zip(kinds, accepted))


def test_our_answer_names_all_messages_that_share_a_reference():
    bad = (
        BAD.replace("+2'", "+1'").replace("UNH+2", "UNH+1").replace("LIN+1'", "LIN+2'")
    )
    sent = interchange(message(), message(reference="9"), bad, message())
    ucm = "UCM+1+ORDERS:D:96A:UN+"
    body = answer(sent)[1:]
    assert [s for s in body if s[:3] == "UCM"] == [f"{ucm}7", f"{ucm}4", f"{ucm}7"]
    assert verdicts_of("'".join([*body, ""]), sent)[1:] == [
        ("1", True),
        ("9", True),
        ("1", False),
        ("1", True),
    ]


def test_our_answer_names_all_groups_that_share_a_reference():
    group = "UNG+ORDERS+A+B+260115:0930+G+UN+D:96A'{}UNE+{}+G'"
    sent = interchange(group.format(message(), 1), group.format(message(), 5))
    body = answer(sent)[1:]
    assert body[1:] == ["UCF+G+A+B+7", "UCF+G+A+B+4+29+UNE"]
    verdicts = verdicts_of("'".join([*body, ""]), sent)
    assert [accepted for name, accepted in verdicts if name] == [True, False]
