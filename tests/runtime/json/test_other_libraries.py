"""Messages inside pydantic, FastAPI, dataclasses-json and marshmallow."""

import json
from dataclasses import dataclass

import marshmallow
import pydantic
import pytest
from dataclasses_json import dataclass_json
from fastapi import FastAPI
from fastapi.testclient import TestClient
from helpers import BODY, message

from typedifact import JsonError, RawMessage, RawSegment
from unedifact.d96a.orders import Orders

VALID = message(BODY.replace("LIN+1", "LIN+007"))
FAULTY = [
    message(BODY.replace("BGM+220+PO1+9'", "").replace("21:3", "21:3:PCE:X'ZZZ+1")),
    message(BODY.replace("21:3", "21:3X")),
]


class Job(pydantic.BaseModel):
    order: Orders
    others: list[Orders] = []


@dataclass_json
@dataclass
class Batch:
    order: Orders
    others: list[Orders]
    last: Orders | None


@pytest.mark.filterwarnings("ignore::marshmallow.warnings.RemovedInMarshmallow4Warning")
@pytest.mark.parametrize("text", [VALID, *FAULTY])
def test_a_message_comes_back_whole_from_anothers_model(text):
    order = Orders.parse(text, strict=False)
    job, batch = Job(order=order, others=[order]), Batch(order, [order], order)
    for again in (
        Job.model_validate_json(job.model_dump_json()),
        Job.model_validate(job.model_dump(mode="json")),
        Batch.from_json(batch.to_json()),
        Batch.from_dict(batch.to_dict()),
        Batch.schema().loads(Batch.schema().dumps(batch)),
    ):
        for found in (again.order, *again.others, getattr(again, "last", order)):
            assert found.serialize(strict=False) == text


def test_a_misspelt_key_is_refused_at_any_depth():
    for old, new in (
        ("sg25_lin", "sg25_lines"),
        ("item_number_type_coded", "item_type"),
    ):
        data = json.loads(Orders.parse(VALID).to_json().replace(old, new))
        with pytest.raises(pydantic.ValidationError, match=new):
            Job(order=data)
        with pytest.raises(JsonError, match=new):
            Batch.from_dict({"order": data, "others": [], "last": None})


def test_they_still_take_bare_numbers():
    data = json.loads(Orders.parse(message()).to_json().replace('"1.50"', "1.5"))
    assert Job(order=data).order == Orders.parse(message())
    assert Batch.from_dict(
        {"order": data, "others": [], "last": None}
    ).order == Orders.parse(message())


def test_fastapi():
    app = FastAPI()

    @app.post("/orders")
    def echo(order: Orders) -> Orders:
        return order

    client, sent = TestClient(app), Orders.parse(VALID).to_json()
    for text in (VALID, *FAULTY):
        answer = client.post("/orders", json=Orders.parse(text, strict=False).to_dict())
        assert Orders.from_dict(answer.json()).serialize(strict=False) == text
    refusal = client.post("/orders", json=json.loads(sent.replace("sg25_lin", "lines")))
    assert (refusal.status_code, refusal.json()["detail"][0]["loc"]) == (
        422,
        ["body", "lines"],
    )
    schemas = app.openapi()["components"]["schemas"]
    orders = [schema for name, schema in schemas.items() if name.startswith("Orders")]
    assert orders and all("sg25_lin" in schema["properties"] for schema in orders)


@pytest.mark.parametrize("number", ["abc", "1,5", "NaN", "", "1_0"])
def test_marshmallow_refuses_what_is_no_number(number):
    data = json.loads(Orders.parse(VALID).to_json().replace('"12"', json.dumps(number)))
    assert "quantity" in str(Orders.schema().validate(data))
    with pytest.raises(marshmallow.ValidationError) as refusal:
        Orders.schema().load(data)
    assert isinstance(
        refusal.value, JsonError
    ) and refusal.value.messages == Orders.schema().validate(data)
    assert Orders.schema().validate(Orders.parse(VALID).to_dict()) == {}


def test_pydantic_takes_a_raw_message():
    raw = RawMessage([RawSegment("UNH", [["1"], ["PAORES", "93", "1", "IA"]])])
    data = pydantic.TypeAdapter(RawMessage).dump_python(raw)
    assert data["segments"][0]["tag"] == "UNH"
