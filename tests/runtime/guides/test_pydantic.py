"""pydantic enforces the lengths that the schema of a guide's class shows."""

from importlib import import_module

import pytest
from helpers import ROOT
from pydantic import TypeAdapter, ValidationError

GUIDE = """typedifact-guide 1
message Lists PROBE:1:1:ZZ
  BGM'
  VAL+A+{parties: gln}'     0..
  VAL+B+{maybe?: an..4}'    0..2
  FTX+A+{address: lines}'   0..1
  FTX+B+{pages: lines}'     0..
  PAC'                      0..  packs: Pack
    LIN++{articles}'        0..
"""


@pytest.fixture(scope="module")
def adapter(from_lab):
    return TypeAdapter(from_lab(GUIDE).Lists)


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ({"address": ["12345"]}, {"address": ["123456"]}),
        ({"parties": ["2000000000015"]}, {"parties": ["200000000001"]}),
        ({"maybe": [None, "1234"]}, {"maybe": [None, "12345"]}),
        ({"pages": [["12345"]]}, {"pages": [["123456"]]}),
        ({"pages": [["A", "B", "C"]]}, {"pages": [["A", "B", "C", "D"]]}),
        ({"packs": [{"articles": ["X" * 35]}]}, {"packs": [{"articles": ["X" * 36]}]}),
    ],
)
def test_the_items_of_a_list(adapter, good, bad):
    assert adapter.validate_python(good).validate() == []
    with pytest.raises(ValidationError, match=r"too_long|too_short"):
        adapter.validate_python(bad)


def test_the_schema_shows_them(adapter):
    shown = adapter.json_schema()["properties"]
    assert shown["address"]["items"] == {"type": "string", "maxLength": 5}
    assert shown["maybe"]["items"] == {
        "anyOf": [{"type": "string", "maxLength": 4}, {"type": "null"}]
    }


def test_a_package_of_version_2_need_not_be_generated_again(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tests/stored/v2")
    adapter = TypeAdapter(import_module("stored_v2.carrier").Glance)
    with pytest.raises(ValidationError, match="at most 18 characters"):
        adapter.validate_python({"labels": ["0" * 19]})
