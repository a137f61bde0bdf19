"""Building and writing interchanges."""

import io
from decimal import Decimal

import pytest
from helpers import codes
from orders import WHEN, build, order, written

from typedifact import (
    FunctionalGroup,
    Interchange,
    Separators,
    UsageError,
    ValidationError,
)


def test_an_interchange_from_scratch_numbers_its_messages():
    first = order()
    own = order()
    own.unh.message_reference_number = "2"
    body = written("1") + written("3") + written("2")
    assert (
        build(first, first, own).serialize()
        == f"UNA:+.? 'UNB+UNOC:3+S:14+R+260115:0930+IC1'{body}UNZ+3+IC1'".encode()
    )
    assert first.reference == "1"
    assert codes(build(own, own).validate()) == ["duplicate-reference"]


def test_options():
    separators = Separators(
        component="^", element="|", decimal=",", release="!", terminator="~"
    )
    built = build(
        order(Decimal("1.50")),
        separators=separators,
        syntax_version=4,
        charset="UNOW",
        line_end="\r\n",
        test=True,
    )
    lines = built.serialize().decode().split("\r\n")
    assert lines[:2] == ["UNA^|,!*~", "UNB|UNOW^4|S^14|R|20260115^0930|IC1||||||1~"]
    assert (lines[3], lines[6], lines[-2:]) == (
        "BGM||A+B~",
        "QTY|21^1,50~",
        ["UNZ|1|IC1~", ""],
    )
    assert build(una=False).serialize().startswith(b"UNB+")
    with pytest.raises(UsageError, match="una=True"):
        build(separators=separators, una=False).serialize()
    with pytest.raises(UsageError, match="both"):
        Separators(component="+")
    with pytest.raises(ValidationError, match="no messages"):
        Interchange("S", "R").serialize()


def test_a_group_gets_a_header():
    built = Interchange(
        "S",
        "R",
        groups=[FunctionalGroup([order()])],
        reference="7",
        prepared=WHEN,
        una=False,
    )
    assert (
        built.serialize().decode()
        == f"UNB+UNOC:3+S+R+260115:0930+7'UNG+ORDERS+S+R+260115:0930+1+UN+D:96A'{written()}UNE+1+1'UNZ+1+7'"
    )


def test_the_streaming_writer_gives_the_same_bytes_and_no_trailer_after_a_failure():
    file = io.BytesIO()
    envelope = build()
    envelope.messages.clear()
    with envelope.writer(file) as writer:
        writer.write(order())
        writer.write(order())
    assert file.getvalue() == build(order(), order()).serialize()
    file = io.BytesIO()
    with pytest.raises(ValidationError), envelope.writer(file) as writer:
        writer.write(order())
        writer.write(order(1.5))
    assert file.getvalue().endswith(written().encode())
