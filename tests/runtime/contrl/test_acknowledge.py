import re
from datetime import datetime

import pytest
from helpers import BODY, DATA, HEAD, errors, interchange, message, needs_data

import typedifact

UNG = "UNG+ORDERS+A+B+260115:0930+G{}+UN+D:96A'"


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
