"""Waiving and raising findings, and which ones a full finding collector keeps."""

import pytest
from helpers import BODY, HEAD, codes, errors, interchange, message

import typedifact
from typedifact import UsageError, ValidationError
from unedifact.d96a.orders import Orders, Sg25Lin

NO_DATE = interchange(message(BODY.replace("DTM+137:20260115:102'", "")))
LONG = interchange(message(BODY.replace("PO1", "P" * 36).replace("21:3", "2121:3")))
STRANGER = interchange(message(BODY.replace("NAD+BY", "NAD+Z9Z")))

READERS = {
    "parse": lambda text, **o: Orders.parse(text, **o).findings,
    "read": lambda text, **o: typedifact.read(text, **o)[0].findings,
    "iter_messages": lambda text, **o: list(typedifact.iter_messages(text, **o))
    .pop()
    .findings,
    "stream_groups": lambda text, **o: [
        s := typedifact.stream_groups(text, Orders, Sg25Lin, **o),
        list(s),
    ][0].message.findings,
}


def graded(findings):
    return [(f.code, f.severity, f.path) for f in findings]


@pytest.mark.parametrize("read", READERS.values(), ids=READERS)
def test_every_reader_follows_it(read):
    assert read(NO_DATE, severity={"missing-segment": "ignore"}) == []
    assert graded(read(NO_DATE, severity={"missing-segment@DTM": "warning"})) == [
        ("missing-segment", "warning", "DTM")
    ]
    assert read(interchange(count=2), severity={"wrong-count@UNZ": "ignore"}) == []
    assert read(STRANGER) == []
    assert codes(read(STRANGER, severity={"unknown-code": "warning"})) == [
        "unknown-code"
    ]
    for text, severity in (
        (NO_DATE, {"missing-segment@SG2/DTM": "ignore"}),
        (STRANGER, {"unknown-code": "error"}),
        ("MAILBOX " + interchange(), {"surrounding-text": "error"}),
    ):
        with pytest.raises(ValidationError):
            read(text, severity=severity)


def test_segments_follow_it():
    text = interchange(message(count=3), count=2)
    found = typedifact.iter_segments(
        text, severity={"wrong-count": "warning", "wrong-count@UNZ": "ignore"}
    )
    assert [(s.tag, graded(s.findings)) for s in found if s.findings] == [
        ("UNT", [("wrong-count", "warning", "UNT")])
    ]


@pytest.mark.parametrize(
    ("severity", "left"),
    [
        ({"too-long@BGM": "ignore"}, ["SG25/QTY"]),
        ({"too-long@sg25/qty": "ignore"}, ["BGM"]),
        ({"too-long@SG25": "ignore"}, ["BGM"]),
        ({"too-long@QTY": "ignore", "too-long@SG2": "ignore"}, ["BGM", "SG25/QTY"]),
        ({"too-long": "ignore", "too-long@SG25": "error"}, ["SG25/QTY"]),
        ({"too-long@SG25": "error", "too-long@SG25/QTY": "ignore"}, ["BGM"]),
    ],
)
def test_the_narrowest_path_wins(severity, left):
    order = Orders.parse(LONG, strict=False, severity=severity)
    assert (
        [f.path for f in order.findings]
        == [f.path for f in order.validate(severity=severity)]
        == left
    )


def test_writing_follows_it():
    waiver = {"missing-segment@DTM": "ignore"}
    (found,) = typedifact.read(NO_DATE, severity=waiver)
    assert (
        found.serialize(severity=waiver) == NO_DATE.encode()
        and found.validate(severity=waiver) == []
    )
    assert found.messages[0].serialize(severity=waiver) in NO_DATE
    with pytest.raises(ValidationError, match="missing-segment"):
        found.serialize()
    (found,) = typedifact.read(
        interchange(message(BODY.replace("NAD+BY", "NAD+Z9Z")), message())
    )
    for code in ("unknown-code", "duplicate-reference"):
        with pytest.raises(ValidationError, match=code):
            found.serialize(severity={code: "error"})
    with pytest.raises(ValidationError, match="unknown-code"):
        found.messages[0].serialize(severity={"unknown-code": "error"})


@pytest.mark.parametrize(
    ("severity", "says"),
    [
        ({"unknown-cod": "ignore"}, "did you mean unknown-code?"),
        ({"too_long@BGM": "ignore"}, "did you mean too-long?"),
        ({"too-long": "warn"}, "did you mean warning?"),
        ({"too-long@SG2.DTM": "ignore"}, "is not a path"),
        ({"wrong-type": "ignore"}, "cannot be waived"),
        (["too-long"], "is a dict"),
    ],
)
def test_a_mistake_is_refused_before_anything_is_read(severity, says):
    with pytest.raises(UsageError) as refusal:
        typedifact.iter_messages(b"", severity=severity)
    assert says in str(refusal.value)


def test_a_warning_never_displaces_an_error():
    lines = "LIN+1'QTY+21:.5'" * 1200 + "LIN+2'QTY+21:X'"
    text = interchange(message(f"{HEAD}{lines}UNS+S'"))
    (found,) = typedifact.read(text, strict=False)
    assert len(found.findings) == 1001 and found.findings[-1].severity == "warning"
    assert (
        codes(errors(found.findings))
        == codes(errors(found.validate()))
        == ["not-a-number"]
    )
    assert b"UCS+2405'UCD+37+2:2'" in typedifact.acknowledge(found).serialize()
    with pytest.raises(ValidationError, match="not-a-number"):
        Orders.parse(text)
