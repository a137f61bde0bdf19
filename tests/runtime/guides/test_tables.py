"""A guide's objects as rows, and those as CSV."""

import csv
import io
from datetime import datetime
from decimal import Decimal

import pytest

from typedifact.tooling.guides import CsvDialect, rows_at

GUIDE = """typedifact-guide 1
message Load PROBE:1:1:ZZ
  BGM++{marks}'
  DTM+1:{times: datetime}:203'  0..
  VAL+A+{amounts: decimal}'     0..
  FTX+A+{address: lines}'
  PAC'                          0..  packs: Pack
    LIN+{number: int}'          0..  items: Item
      CCI+A++{marks}'           0..
      CCI+B++{codes}'           0..
"""


@pytest.fixture(scope="module")
def load(from_lab):
    module = from_lab(GUIDE)
    return module.Load(
        marks="M",
        times=[datetime(2026, 1, 15, 9, 30), datetime(2026, 1, 16)],
        amounts=[Decimal("1E+3"), Decimal("-0.0000001")],
        address=["SHOP", "GATE"],
        packs=[
            module.Pack(items=[module.Item(number=1, marks=["A", "B"], codes=["C"])])
        ],
    )


def test_the_lists_of_parents_are_columns_and_take_no_name_from_another(load):
    assert load.rows("packs.items.codes") == [
        {
            "marks": "M",
            "times": [datetime(2026, 1, 15, 9, 30), datetime(2026, 1, 16)],
            "amounts": [Decimal(1000), Decimal("-0.0000001")],
            "address": "SHOP\nGATE",
            "number": 1,
            "item_marks": "A\nB",
            "codes": "C",
        }
    ]


def test_for_csv_every_list_is_one_text(load):
    (row,) = rows_at(load, "", ",")
    assert (row["times"], row["amounts"]) == (
        "2026-01-15T09:30:00\n2026-01-16T00:00:00",
        "1000\n-0,0000001",
    )


def test_a_row_does_not_share_its_list_with_the_object(load):
    load.rows()[0]["times"].clear()
    assert len(load.times) == 2


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        ("-18.0", "-18.0"),
        ("-18,5", "-18,5"),
        ("-1\n-2", "-1\n-2"),
        (Decimal("-1E+2"), "-100"),
        ("A=B; C-D", "A=B; C-D"),
        ("-1+2", "'-1+2"),
        ("+4930123", "'+4930123"),
        (" =A1", "' =A1"),
        ("see note;=1+1;x", "see note;'=1+1;x"),
        ("a\t@A1;-5", "a\t'@A1;-5"),
        ('a; "=1+1"', 'a;\' "=1+1"'),
        ("a\n=1+1", "a\n'=1+1"),
        ("\t=1", "'\t'=1"),
    ],
)
def test_only_what_could_be_a_formula_is_guarded(value, cell):
    assert list(csv.reader(io.StringIO(CsvDialect().text([[value]])))) == [[cell]]
