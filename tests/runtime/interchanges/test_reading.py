"""Envelopes as they are read: groups, UIB and binary objects."""

import pytest
from helpers import interchange, message, text_of, with_text

import typedifact
from typedifact import UnreadableError


def test_groups_and_several_interchanges():
    ung = "UNG+ORDERS+A+B+260115:0930+G{}+UN+D:96A'"
    grouped = interchange(
        ung.format(1) + message() + message(reference="2") + "UNE+2+G1'",
        ung.format(2) + message() + "UNE+01+G2'",
    )
    latin_2 = with_text("Łódź", syntax="UNOD:3").encode("iso8859-2")
    first, second = typedifact.read(grouped.encode() + b"\n" + latin_2)
    assert [len(group.messages) for group in first.groups] == [2, 1]
    assert first.groups[1].header.group_reference_number == "G2"
    assert len(first.messages) == 3
    assert first.sender == typedifact.Party("SENDER", "ZZ")
    assert first.reference == "IC1"
    assert text_of(second.messages[0]) == "Łódź"
    assert first.serialize() == grouped.encode() + b"\n"
    assert second.serialize() == latin_2
    with pytest.raises(typedifact.UsageError, match="functional groups"):
        first.messages.append(second.messages[0])


def test_interactive_envelope():
    data = b"UIB+UNOB:4+D1'UIH+SKDUPD:D:04A+1+D1'PRD+1*2'UIT+1+3'UIZ+D1+1'"
    (found,) = typedifact.read(data)
    (only,) = found.messages
    assert found.reference == "D1"
    assert only.identifier == "SKDUPD:D:04A"
    assert only.segments[1].repeats == {0: [["2"]]}
    assert found.serialize() == data


@pytest.mark.parametrize("gap", [b"", b"\r\n"])
def test_binary_objects_stay_bytes(gap):
    blob = b"\n'UNZ+1'?\x00\xff\x1c\r\n"
    head = interchange(syntax="UNOC:4", count=2).encode().removesuffix(b"UNZ+2+IC1'")
    uno = b"UNO+P1+1:A+1:B+%d'" % len(blob)
    tail = b"UNP+%d+P1'UNZ+2+IC1'" % len(blob)
    (found,) = typedifact.read(head + uno + gap + blob + gap + tail)
    assert [package.data for package in found.objects] == [blob]
    assert found.serialize() == head + uno + blob + tail
    assert list(typedifact.iter_segments(found.serialize()))[-2].data == blob
    with pytest.raises(UnreadableError, match="UNP does not follow"):
        typedifact.read(head + uno + blob + b"extra" + tail)
