"""A guide's class, given where a list or a UN class is expected."""

import pytest
from helpers import ROOT, codes

import typedifact

V2 = ROOT / "tests/stored/v2"


@pytest.fixture(scope="module")
def advice(from_guide):
    return from_guide(V2 / "carrier.guide", V2 / "parcels.table").Advice


def test_guides_are_given_in_a_list(advice):
    text = (V2 / "advice.edi").read_text().replace("CNT+2", "CNT+3")
    (found,) = typedifact.read(text, guides=[advice], strict=False)
    assert codes(found.findings) == ["wrong-total"]
    with pytest.raises(typedifact.UsageError, match=r"takes a list: \[Advice\]"):
        typedifact.read(text, guides=advice)


def test_groups_are_not_streamed_through_a_guide(advice):
    with pytest.raises(typedifact.UsageError, match="Advice is a guide's"):
        typedifact.stream_groups(V2 / "advice.edi", advice, advice)


@pytest.mark.parametrize("search", [typedifact.find, typedifact.find_all])
def test_only_segments_and_groups_are_searched(advice, search):
    item = advice.parse((V2 / "advice.edi").read_text())
    for given in (item, [item]):
        with pytest.raises(typedifact.UsageError, match="found Advice; a guide's"):
            search(given, "BY")
    with pytest.raises(typedifact.UsageError, match=r"a list of .*, and found .*UNH$"):
        search(item.source.unh, "BY")
