"""A composite that the UN makes mandatory keeps its literals when its holes are empty."""

import pytest
from helpers import codes, message

GUIDE = """typedifact-guide 1
message Probe PROBE:1:1:ZZ
  BGM'
  DTM+1:{first?}'
  DTM+2:{second?: date}:102'
  DTM+3:{others?}'              0..2
  PIA+1+{article?}:SA'
"""


@pytest.fixture(scope="module")
def probe(from_lab):
    return from_lab(GUIDE).Probe


@pytest.mark.parametrize(
    ("fields", "body"),
    [
        ({}, "DTM+1'DTM+2::102'PIA+1'"),
        ({"first": "A", "article": "B"}, "DTM+1:A'DTM+2::102'PIA+1+B:SA'"),
        ({"others": [None, "C"]}, "DTM+1'DTM+2::102'DTM+3'DTM+3:C'PIA+1'"),
    ],
)
def test_there_and_back(probe, fields, body):
    text = message(f"BGM'{body}", kind="PROBE:1:1:ZZ")
    assert (
        probe(**fields).serialize() == probe(**fields).to_message().serialize() == text
    )
    assert probe.parse(text) == probe(**fields) and probe(**fields).validate() == []


def test_the_qualifier_is_still_needed(probe):
    text = message("BGM'DTM+1'DTM+2::102'DTM'PIA+1'", kind="PROBE:1:1:ZZ")
    assert codes(probe.parse(text, strict=False).findings) == ["missing-value"]
