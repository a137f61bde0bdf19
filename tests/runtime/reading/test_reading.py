"""The ways of reading a message."""

import subprocess
import sys
from decimal import Decimal

import pytest
from helpers import BODY, HEAD, codes, interchange, message, raw

import typedifact
from typedifact import UnreadableError, ValidationError
from unedifact.d96a.codes import PartyQualifier
from unedifact.d96a.invoic import Invoic
from unedifact.d96a.orders import Orders


def test_values_land_in_their_fields():
    order = Orders.parse(interchange())
    assert order.bgm.document_message_number == "PO1"
    assert order.dtm[0].date_time_period.date_time_period == "20260115"
    assert [line.lin.line_item_number for line in order.sg25_lin] == [1, 2]
    price = order.sg25_lin[0].sg28_pri[0].pri.price_information.price
    assert (type(price), str(price)) == (Decimal, "1.50")
    assert (order.pai, order.ftx, order.findings) == (None, [], [])


def test_find_goes_by_the_first_value():
    order = Orders.parse(message())
    assert typedifact.find(order.sg2_nad, PartyQualifier.SUPPLIER) is order.sg2_nad[1]
    assert typedifact.find(order.sg2_nad, "IV") is None
    assert typedifact.find(order.sg25_lin, Decimal(2)) is order.sg25_lin[1]
    assert typedifact.find_all(order.dtm, "137") == order.dtm

    class Indexed:
        __getitem__ = staticmethod(order.dtm.__getitem__)

    assert typedifact.find_all(Indexed(), "137") == order.dtm


def test_iter_messages_skips_other_types_but_not_other_releases():
    invoice = message(f"{HEAD}UNS+S'MOA+86:1'", "2", "INVOIC:D:96A:UN")
    assert [
        m.reference
        for m in typedifact.iter_messages(interchange(message(), invoice), Invoic)
    ] == ["2"]
    assert [
        type(m) for m in typedifact.iter_messages(interchange(message(), invoice))
    ] == [Orders, Invoic]
    newer = interchange(message(kind="ORDERS:D:01B:UN"))
    with pytest.raises(ValidationError, match="ORDERS:D:01B:UN"):
        list(typedifact.iter_messages(newer, Orders))
    assert codes(
        next(typedifact.iter_messages(newer, Orders, strict=False)).findings
    ) == ["wrong-message"]


def test_iter_messages_does_not_hide_the_envelopes_errors():
    data = interchange(message(), message(reference="2"), count=3)
    stream = typedifact.iter_messages(data, Orders)
    assert [next(stream).reference, next(stream).reference] == ["1", "2"]
    with pytest.raises(ValidationError, match="UNZ says 3"):
        next(stream)
    lenient = typedifact.iter_messages(data, Orders, strict=False)
    assert [codes(order.findings) for order in lenient] == [[], ["wrong-count"]]


def test_iter_messages_yields_what_precedes_an_unreadable_interchange():
    stream = typedifact.iter_messages(interchange() + "UNA++.? 'UNB+", strict=False)
    assert next(stream).reference == "1"
    with pytest.raises(UnreadableError, match="bad-una"):
        next(stream)


def test_parse_wants_exactly_one_message_of_its_type():
    with pytest.raises(ValidationError, match="several messages"):
        Orders.parse(interchange(message(), message()), strict=False)
    with pytest.raises(ValidationError, match="not INVOIC"):
        Invoic.parse(message(), strict=False)


def test_segments_need_no_envelope():
    assert raw(BODY, strict=True)[:2] == [
        ["BGM", ["220"], ["PO1"], ["9"]],
        ["DTM", ["137", "20260115", "102"]],
    ]


def test_reading_loads_nothing_that_it_does_not_need():
    program = (
        "import sys; from unedifact.d96a.orders import Orders; Orders.parse(sys.argv[1]);"
        "print([m for m in sys.modules if m.split('.')[0] in ('jinja2', 'black', 'typer', 'rich', 'typedifact_gen')"
        " or m.endswith(('.codes', '.invoic', '.d01b', '._erc', '.serializer', '.segment_buffer', '._json', '._interchanges'))])"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", program, message()], text=True)
        == "[]\n"
    )


def test_the_date_of_an_interactive_header_is_a_decimal_and_is_written_back():
    text = "UIB+UNOC:4+R++++A+B+20200101:1200'UIZ+R'"
    (found,) = typedifact.read(text, strict=False)
    assert found.header.date_and_or_time_of_initiation.event_date == Decimal(20200101)
    assert b"+20200101:1200'" in found.serialize(strict=False)
