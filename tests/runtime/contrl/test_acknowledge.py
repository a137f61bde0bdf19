import re
from datetime import datetime
from itertools import islice

import pytest
from helpers import BODY, DATA, HEAD, errors, interchange, message, needs_data

import typedifact
from typedifact.tooling.receiving import references_from

UNG = "UNG+ORDERS+A+B+260115:0930+G{}+UN+D:96A'"
UNO = "UNO+P1+1:A+1:B+3'"


def answer(text):
    """The segments between UNH and UNT of the reply, which must itself be valid."""
    reply = typedifact.acknowledge(typedifact.read(text, strict=False)[0])
    (again,) = typedifact.read(reply.serialize())
    assert errors(again.validate()) == []
    assert (again.sender.identification, again.recipient.identification[:6]) == (
        "RECIPIENT",
        "SENDER",
    )
    return " ".join(again.messages[0].serialize().split("'")[1:-2]).replace(
        "UCI+IC1+SENDER:ZZ+RECIPIENT:ZZ", "UCI"
    )


def faulty(old, new, **options):
    return interchange(message(BODY.replace(old, new, 1)), **options)


UCM = "UCM+1+ORDERS:D:96A:UN+4"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (interchange(), "UCI+7"),
        (faulty("NAD+BY", "NAD+Z9Z"), "UCI+7"),
        (faulty("DTM+137:20260115:102'", ""), f"UCI+7 {UCM} UCS+2+13"),
        (faulty("UNS+S'", ""), f"UCI+7 {UCM} UCS+11+13"),
        (faulty("21:12", "2222:1X"), f"UCI+7 {UCM} UCS+7 UCD+39+2:1 UCD+37+2:2"),
        (faulty("21:12", "21:1:A:B"), f"UCI+7 {UCM} UCS+7 UCD+16+2:4"),
        (faulty("UNS+S", "UNS+S+X"), f"UCI+7 {UCM} UCS+12+16"),
        (faulty("DTM", "ZZZ'DTM"), f"UCI+7 {UCM} UCS+3+15"),
        (faulty("DTM", "BGM'DTM"), f"UCI+7 {UCM} UCS+3+35"),
        (faulty(HEAD, HEAD + "RFF+ON'" * 11), f"UCI+7 {UCM} UCS+14+36"),
        (
            faulty("BGM+220", "BGM+220*221", syntax="UNOC:4"),
            f"UCI+7 {UCM} UCS+2 UCD+35+2::2",
        ),
        (interchange(message(count=3)), f"UCI+7 {UCM}+29+UNT"),
        (
            interchange(message(reference="R" * 15)),
            f"UCI+7 UCM+{'R' * 14}+ORDERS:D:96A:UN+4+39+UNH+2",
        ),
        (interchange(message(kind=":D:96A:UN")), "UCI+4+13"),
        (interchange(count=2), "UCI+4+29+UNZ"),
        (interchange().replace(":0930", ":930"), "UCI+4+40+UNB+5:2"),
        (interchange().removesuffix("UNZ+1+IC1'"), "UCI+4+13+UNZ"),
        (interchange()[:-30], "UCI+4+13+UNZ"),
        (
            interchange(
                f"{UNG.format(1)}{message()}UNE+1+G1'",
                f"{UNG.format(2)}{message()}UNE+1+X'",
            ),
            "UCI+7 UCF+G2+A+B+4+28+UNE",
        ),
        (
            interchange(f"{UNG.format(1)}{message(count=3)}UNE+1+G1'"),
            f"UCI+7 UCF+G1+A+B+7 {UCM}+29+UNT",
        ),
        (
            interchange(
                f"{UNG.format(1)}{message()}UNE+1+G1'",
                f"{UNG.format(2)}{message()}UNE+2+X'",
            ),
            "UCI+7 UCF+G2+A+B+4+29+UNE",
        ),
        (
            interchange(f"{UNG.format(1).replace(':0930', ':9')}{message()}UNE+2+X'"),
            "UCI+7 UCF+G1+A+B+4+40+UNG+5:2",
        ),
        (
            interchange(
                message(reference="2"),
                message(count=3, kind="ORDERS:D:96A"),
                syntax="UNOA:1",
            ),
            "UCI+7 UCM+1+ORDERS:D:96A+4+29+UNT",
        ),
        (interchange(message(kind="ORDERS:D:96A")), f"UCI+7 {UCM}+13+UNH+3:4"),
        (
            interchange(message(), f"{UNO}abcUNP+2+X'", syntax="UNOC:4"),
            "UCI+7 UCM+++4+29+UNP++P1+1:A",
        ),
        (
            interchange(f"{UNG.format(1)}{UNO}abcUNP+3+X'UNE+1+G1'", syntax="UNOC:4"),
            "UCI+7 UCF+G1+A+B+7 UCM+++4+28+UNP++P1+1:A",
        ),
        (interchange(message(), f"{UNO}abcUNP+2+P1'"), "UCI+4+29"),
        (
            interchange(
                message(
                    "BGM'NAD+MS'GID+1'" + "SGP+1'" * 1000 + "EQD+CN'CNT+1:1'",
                    kind="CODECO:D:95B:UN",
                )
            ),
            "UCI+7 UCM+1+CODECO:D:95B:UN+4 UCS+1004+35",
        ),
    ],
)
def test_codes_and_positions(text, expected):
    assert answer(text) == expected


def test_the_version_follows_the_subject_and_a_contrl_is_not_answered():
    for syntax, identifier in (
        ("UNOA:1", "CONTRL:D:3:UN"),
        ("UNOW:4", "CONTRL:4:1:UN"),
    ):
        reply = typedifact.acknowledge(typedifact.read(interchange(syntax=syntax))[0])
        assert (
            f"UNB+{syntax}+".encode() in reply.serialize()
            and reply.messages[0].identifier == identifier
        )
        with pytest.raises(typedifact.UsageError, match="never answered"):
            typedifact.acknowledge(typedifact.read(reply.serialize())[0])
    with pytest.raises(typedifact.UsageError, match="UNB"):
        typedifact.acknowledge(typedifact.read(message())[0])


def reply_to(data, **options):
    return typedifact.acknowledge(
        typedifact.read(data, strict=False, **options)[0]
    ).serialize()


def test_the_reply_has_the_separators_of_its_subject():
    level_b = interchange(syntax="UNOB:2").translate(
        str.maketrans(":+'", "\x1f\x1d\x1c")
    )
    assert reply_to(level_b).startswith(b"UNB\x1dUNOB\x1f2\x1dRECIPIENT\x1fZZ\x1d")
    assert reply_to(interchange(una="UNA:+.  '")).startswith(b"UNA:+.  'UNB+")
    assert reply_to(interchange(una="UNA:+.? '", syntax="UNOC:4")).startswith(
        b"UNA:+.? 'UNB+"
    )


@pytest.mark.parametrize(
    ("syntax", "sender", "sent", "encoding", "answered", "codec"),
    [
        ("KECA:3", "서울", "euc_kr", None, "KECA:3", "cp949"),
        ("KECA:3", "서울", "euc_kr", "euc_kr", "KECA:3", "cp949"),
        ("KECA:3", "서울", "utf-8", None, "KECA:3", "cp949"),
        ("UNOC:4::7", "Łódź", "utf-8", None, "UNOC:4::7", "utf-8"),
        ("UNOE:4::2", "ОМСК", "iso8859-5", None, "UNOE:4::2", "iso8859-5"),
        ("UNOY:4::8", "仓库", "utf-16-le", None, "UNOY:4::8", "utf-16-le"),
        ("UNOC:3", "MÜLLER", "utf-8", None, "UNOC:3", "latin-1"),
        ("UNOA:3", "MÜLLER", "utf-8", None, "UNOC:3", "latin-1"),
        ("UNOC:3", "ŁÓDŹ", "utf-8", None, "UNOD:3", "iso8859-2"),
        ("IATB:3", "ŁÓDŹ", "cp1250", "cp1250", "UNOD:3", "iso8859-2"),
        ("UNOA:2", "MÜLLER", "latin-1", None, "UNOC:3", "latin-1"),
        ("UNOA:1", "ОМСК", "utf-8", None, "UNOE:3", "iso8859-5"),
        ("UNOC:2", "MÜLLER", "latin-1", None, "UNOC:3", "latin-1"),
        ("UNOC:2", "PLAIN", "ascii", None, "UNOB:2", "ascii"),
        ("UNOW:3", "MÜLLER", "utf-8", None, "UNOC:3", "latin-1"),
        ("UNOK:3", "PLAIN", "ascii", None, "UNOC:3", "ascii"),
        ("UNOY:3", "仓库", "utf-8", None, "UNOY:4", "utf-8"),
        ("UNOC:3", "仓库", "utf-8", None, "UNOW:4", "utf-8"),
        ("UNOC:3", "MÜLLER", "cp500", "cp500", "UNOC:3", "cp500"),
    ],
)
def test_the_replys_header_is_true_of_its_bytes(
    syntax, sender, sent, encoding, answered, codec
):
    data = interchange(syntax=syntax).replace("SENDER", sender).encode(sent)
    reply = reply_to(data, encoding=encoding).decode(codec)
    assert f"UNB+{answered}+RECIPIENT:ZZ+{sender}:ZZ+" in reply
    assert ("CONTRL:4:1" in reply) == (":4" in answered)
    assert typedifact.read(reply)[0].findings == []


@pytest.mark.parametrize(
    ("sent", "answered"),
    [("", None), ("0", None), ("3", "4"), *((n, n) for n in "1245")],
)
def test_the_reply_to_a_test_is_a_test(sent, answered):
    text = interchange(syntax="UNOC:4").replace("+IC1'", f"+IC1++++++{sent}'", 1)
    assert typedifact.read(reply_to(text))[0].header.test_indicator == answered
    assert typedifact.read(text)[0].reply([]).header.test_indicator == answered


@pytest.mark.parametrize(
    "expected",
    [
        "5 6 7",
        "R09 R10 R11",
        "ACK ACK2 ACK3",
        "ABCDEFGHIJKLM9 ABCDEFGHIJKL10 ABCDEFGHIJKL11",
    ],
)
def test_references_count_on(expected):
    first, *_ = expected = expected.split()
    assert list(islice(references_from(first), 3)) == expected


def test_more_errors_than_a_contrl_has_room_for():
    assert answer(faulty(HEAD, HEAD + "ZZZ'" * 1500)).count("UCS") == 999


@needs_data
def test_the_worked_example():
    subject, reply = re.findall(
        r"```\n(UNB.*?)```", (DATA / "syntax/syntax-rules.md").read_text(), re.DOTALL
    )
    (found,) = typedifact.read(subject.replace("\n", ""), strict=False)
    ours = typedifact.acknowledge(
        found, reference="AK7", prepared=datetime(2024, 1, 31, 9, 20)
    )
    assert ours.serialize().decode() == reply.replace("\n", "")


@pytest.mark.parametrize(
    ("code", "old", "new", "in_3", "in_4"),
    [
        ("number-form", "21:12", "21:.5", "UCD+38+2:2", None),
        ("number-form", "21:12", "21:-.5", "UCD+38+2:2", None),
        ("number-form", "21:12", "21:1,5", "UCD+19+2:2", None),
        ("number-form", "21:12", "21:5.", "UCD+19+2:2", "UCD+12+2:2"),
        ("explicit-nesting", "LIN+1", "LIN:1+1", "UCS+6+34", "UCS+6+16"),
        ("unknown-syntax", "UNOC", "IATB", "+4+2+UNB+2:1", "+4+46+UNB+2:1"),
        ("security-segment", "BGM", "USH+1'BGM", "UCS+2+27", "UCS+2+15"),
    ],
)
def test_a_raised_warning_has_the_code_of_its_version(code, old, new, in_3, in_4):
    for version, expected in ((3, in_3), (4, in_4)):
        text = faulty(old, new, syntax=f"UNOC:{version}", una="UNA:+.? '")
        text = text.replace(old, new) if old == "UNOC" else text
        (subject,) = typedifact.read(text, strict=False, severity={code: "error"})
        (reply,) = typedifact.read(typedifact.acknowledge(subject).serialize())
        assert "unknown-code" not in [f.code for f in reply.messages[0].validate()]
        last = reply.messages[0].serialize().split("'")[-3]
        assert last.endswith(expected or "RECIPIENT:ZZ+7")
