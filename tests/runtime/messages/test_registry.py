"""Which class a header gets."""

import sys

from helpers import codes, interchange, message

import typedifact
from typedifact import RawMessage
from unedifact.d96a.orders import Orders


def test_a_message_without_a_class():
    text = message(kind="ORDERS:D:39B:UN")
    (only,) = typedifact.read(text)[0].messages
    assert isinstance(only, RawMessage) and only.segments[1].value(2) == "PO1"
    assert "typedifact generate D39B --messages ORDERS" in only.findings[0].message
    assert only.serialize() == text


def test_a_header_cannot_choose_what_is_imported():
    typedifact.read(message(kind="X:D:96A:UN"))
    before = set(sys.modules)
    for kind in ("CODES:D:96A:UN", "this:D:96A:UN", "..:D:..:UN", "ORDERS:os:::"):
        assert isinstance(
            typedifact.read(message(kind=kind))[0].messages[0], RawMessage
        )
    assert set(sys.modules) == before


def test_syntax_1_may_leave_out_the_agency():
    assert (
        Orders.parse(
            interchange(message(kind="ORDERS:D:96A"), syntax="UNOA:1")
        ).findings
        == []
    )
    found = Orders.parse(
        interchange(message(kind="ORDERS:D:96A")), strict=False
    ).findings
    assert codes(found) == ["missing-value"]
