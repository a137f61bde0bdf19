import json

import pytest
from dataclasses_json import DataClassJsonMixin
from helpers import BODY, message

from typedifact import JsonError
from unedifact.d96a.orders import Orders


def test_shape():
    order = Orders.parse(message())
    assert isinstance(order, DataClassJsonMixin)
    data = json.loads(order.to_json())
    assert list(data) == ["unh", "bgm", "dtm", "sg2_nad", "sg25_lin", "uns"]
    assert data["sg25_lin"][0]["sg28_pri"] == [
        {"pri": {"price_information": {"price_qualifier": "AAA", "price": "1.50"}}}
    ]
    del data["unh"]
    assert Orders.from_dict(data) == order


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ('"qty"', '"qtty"', "sg25_lin[0].qtty: unknown key; did you mean qty?"),
        ('"bgm"', '"bmg"', "bmg: unknown key; did you mean bgm?"),
        (
            '"12"',
            "12.0",
            "sg25_lin[0].qty[0].quantity_details.quantity: expected a number in a string",
        ),
        ('"12"', '"NaN"', "quantity: 'NaN' is not a number"),
        ('"PO1"', "1", "bgm.document_message_number: expected a string, not a number"),
        (
            '{"section_identification": "S"}',
            "[]",
            "uns: expected an object, not a list",
        ),
        (
            '{"section_identification": "S"}',
            "{}",
            "uns.section_identification: 0081 Section identification is mandatory",
        ),
        (
            '"S"}',
            '"S", "_surplus": [{"element": -1}]}',
            "uns._surplus[0].element: expected a position",
        ),
        ('"uns"', "uns", "not JSON"),
    ],
)
def test_what_does_not_fit_is_an_error_with_its_path(old, new, says):
    with pytest.raises(JsonError) as refusal:
        Orders.from_json(Orders.parse(message()).to_json().replace(old, new, 1))
    assert says in str(refusal.value)


def test_a_wrong_type_is_not_written():
    order = Orders.parse(message())
    order.sg25_lin[1].qty[0].quantity_details.quantity = 1.5
    with pytest.raises(
        JsonError, match=r"sg25_lin\[1\].qty\[0\].quantity_details.quantity: .*float"
    ):
        order.to_json()


def test_schema_agrees(recwarn):
    orders = [
        Orders.parse(message()),
        Orders.parse(message(BODY.replace("21:3", "21:X'ZZZ")), strict=False),
    ]
    schema = Orders.schema(many=True)
    assert schema.dump(orders) == [order.to_dict() for order in orders]
    assert schema.loads(schema.dumps(orders)) == orders
    assert set(Orders.schema().validate({"typo": 1})) == {"typo", "bgm", "uns"}
    assert not recwarn
