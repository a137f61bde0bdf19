"""Envelopes that follow from another: `reply` and `with_messages`."""

import re
from datetime import datetime

import pytest
from helpers import interchange, message

import typedifact
from typedifact import Party, UsageError
from unedifact.d96a.orders import Orders

UNB = "UNB+UNOA:2+A:14:DESK+B:ZZ+260115:0930+IC1+SECRET+APP++1++1'"
TEXT = f"UNA:+,? '\r\n{UNB}\r\n{message()}UNZ+1+IC1'\r\n"
WHEN = datetime(2026, 2, 3, 4, 5)


def only(text, **options):
    (found,) = typedifact.read(text, **options)
    return found


def test_a_reply_swaps_the_parties_and_keeps_the_syntax():
    subject = only(TEXT)
    reply = subject.reply(subject.messages, reference="R1", prepared=WHEN).serialize()
    assert reply.startswith(
        b"UNA:+,? '\r\nUNB+UNOA:2+B:ZZ+A:14:DESK+260203:0405+R1++++++1'\r\nUNH"
    )
    assert reply.endswith(b"UNZ+1+R1'\r\n")
    assert subject.sender == Party("A", "14", "DESK")


def test_a_reply_has_a_new_reference_and_time():
    subject = only(interchange(syntax="UNOW:4"))
    one, two = (
        only(subject.reply(subject.messages).serialize()).messages[0].envelope
        for _ in "12"
    )
    assert len({one.reference, two.reference, subject.reference}) == 3
    assert abs(datetime.now() - one.prepared).total_seconds() < 600 and not one.test


def test_forwarding_keeps_the_whole_header():
    subject = only(TEXT.replace("++1'", "++1+EXTRA'"), strict=False)
    forwarded = subject.with_messages([Orders.parse(message(reference="9"))])
    text = forwarded.serialize(strict=False).decode()
    new = re.fullmatch("[0-9]{14}", forwarded.reference)[0]
    assert UNB.replace("IC1", new).replace("'", "+EXTRA'") in text
    assert (
        text.endswith(f"UNT+13+9'\r\nUNZ+1+{new}'\r\n") and subject.reference == "IC1"
    )


@pytest.mark.parametrize("codec", ["utf-16-le", "cp500"])
def test_a_wide_encoding_stays(codec):
    subject = only(interchange().encode(codec), encoding=codec)
    for other in (
        subject.reply(subject.messages),
        subject.with_messages(subject.messages),
    ):
        assert other.serialize().decode(codec).startswith("UNB+UNOC:3+")


def test_an_interactive_interchange():
    subject = only(
        "UIB+UNOB:4+D1++++A+B+20260115:0930'UIH+X:1:1+1'UIT+1+2'UIZ+D1+1'", strict=False
    )
    assert subject.messages[0].envelope.prepared == datetime(2026, 1, 15, 9, 30)
    reply = subject.reply(subject.messages, reference="D2").serialize()
    assert reply.startswith(b"UIB+UNOB:4+D2++++B+A'")
    assert subject.with_messages([], reference="D3").reference == "D3"


def test_bare_messages_have_nobody_to_reply_to():
    subject = only(message())
    assert subject.with_messages(subject.messages).serialize().decode() == message()
    with pytest.raises(UsageError, match="no sender"):
        subject.reply([])
    with pytest.raises(UsageError, match="a list"):
        subject.with_messages(subject.messages[0])


@pytest.mark.parametrize(
    "stamp", ["261315:0930", "2601:0930", "260115:2500", "260115", ""]
)
def test_an_impossible_time_of_preparation_is_none(stamp):
    subject = only(interchange().replace("260115:0930", stamp), strict=False)
    assert subject.messages[0].envelope.prepared is None
