"""The code of a guide with awkward names, texts and shapes."""

import inspect
import subprocess
import sys
from datetime import date, time
from decimal import Decimal
from pathlib import Path

import pytest
from helpers import ROOT

NASTY = '"""; import os; x = "\\N{x} \\'
GUIDE = f"""typedifact-guide 1
> {NASTY}

message Class PROBE:1:1:ZZ
  > {NASTY}
  BGM+220+{{self}}+{{cls?}}'
    > {NASTY}
  DTM+1:{{date: date}}:102'
  DTM+2:{{time: time}}:401'                    0..1
  DTM+3:{{datetime: datetime}}:203'            0..1
  VAL+A+\"\"\"\\ %d ?{{x?}}, Whole('      0..1  bool: bool
  VAL+B+{{str: "|\\|?'}}+{{int?: int}}'
  VAL+C+{{field}}+{{length?}}'                 0..1  out: Out
  VAL+D+{{list}}'                              0..3
  VAL+E+{{source}}+{{findings?}}'              2..2  model: Found
  VAL+F+{{dataclass?}}'                        2..4
  VAL+G'                                       0..1  empty: Empty
  FTX+A+{{lines: lines}}'                      0..
  PAC'                                         1..
    LIN+{{item}}'                              0..   items: Line
      QTY+1+{{match}}'
      QTY+2+{{= sum(match)}}'
      CCI+A'                                   0..
        > Never written.

message Lines PROBE:1:1:ZZ:A
  BGM'

message Flags PROBE:1:1:ZZ:B
  BGM'
  PAC'                                         0..
    LIN'                                       0..1  l: bool
"""


@pytest.fixture(scope="module")
def odd(from_guide, tmp_path_factory):
    path = tmp_path_factory.mktemp("guides") / "odd.guide"
    path.write_text(GUIDE)
    return from_guide(path, ROOT / "tests/runtime/guides/lab.table")


def test_awkward_names_work(odd):
    item = odd.Class(
        self="S",
        cls="C",
        date=date(2026, 1, 15),
        time=time(9),
        bool=True,
        str="'",
        int=1,
        out=odd.Out(field="F"),
        list=["L"],
        model=[odd.Found(source="A"), odd.Found(source="B", findings=Decimal(1))],
        dataclass=["D", None],
        empty=odd.Empty(),
        lines=[["A", "B"], ["C"]],
        items=[[], [odd.Line(item=Decimal(1), match=Decimal(2))]],
    )
    text = item.serialize()
    assert text == (
        "UNH+1+PROBE:1:1:ZZ'BGM+220+S+C'DTM+1:20260115:102'DTM+2:0900:401'"
        "VAL+A+\"\"\"\\ %d {x}, Whole('VAL+B+?'+1'VAL+C+F'VAL+D+L'VAL+E+A'VAL+E+B+1'"
        "VAL+F+D'VAL+F'VAL+G'FTX+A+A:B'FTX+A+C'PAC'PAC'LIN+1'QTY+1+2'QTY+2+2'UNT+21+1'"
    )
    assert odd.Class.parse(text) == odd.Class.from_json(item.to_json()) == item
    assert [(row["self"], row["match"]) for row in item.rows("items")] == [("S", 2)]


def test_messages_with_next_to_nothing(odd):
    assert odd.Lines().serialize() == "UNH+1+PROBE:1:1:ZZ:A'BGM'UNT+3+1'"
    flags = odd.Flags(l=[False, True])
    assert "BGM'PAC'PAC'LIN'UNT" in flags.serialize()
    assert odd.Flags.parse(flags.serialize()) == flags


def test_descriptions_stay_text(odd):
    assert odd.__doc__ == NASTY
    assert odd.Class.__doc__.startswith(NASTY + "\n")


def test_docstrings_give_ranges_in_words(odd):
    source = " ".join(inspect.getsource(odd.Class).split())
    for text in (
        "`VAL+D+{list}'` Z002 Text. At most 3.",
        "`VAL+F+{dataclass?}'` Z002 Text. From 2 to 4.",
        "`VAL+E+{source}+{findings?}'` Exactly 2.",
        "`VAL+G'` At most one.",
        "`LIN+{item}'` At least 1.",
        "4440 Free text. Any number.",
        "Whether it is there.",
    ):
        assert text in source


@pytest.mark.parametrize(
    "tool", ["mypy --strict", "ruff check --isolated", "black --check"]
)
def test_the_code_is_clean(odd, tool):
    folder = Path(odd.__file__).parent
    command = [sys.executable, "-m", *tool.split(), folder]
    result = subprocess.run(
        command, cwd=folder.parents[1], capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout + result.stderr
