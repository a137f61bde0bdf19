"""What is generated from format 2: enums for any codes and names, and hover text."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest
from guide_text import as_built, read
from helpers import ROOT

import typedifact
from typedifact_gen.guides.printer import print_guide
from typedifact_gen.guides.tree import UNPRINTED, GuideCodeList
from typedifact_gen.model.nodes import Code

LAB = ROOT / "tests/runtime/guides/lab.table"
ODD = [
    ("Z1", "Zählerwechsel, außerplanmäßig", "ZAHLERWECHSEL_AUSSERPLANMASSIG"),
    ("Z2", "Relevé d'index", "RELEVE_DINDEX"),
    ("Z3", "2. Mahnung (> 5 kW) # alt", "CODE_2_MAHNUNG_5_KW_ALT"),
    ("a b", "name", "NAME"),
    ("A-B", "Name", "NAME_A_B"),
    ("a_b", "name", "NAME_A_B_2"),
    ("N", "None", "NONE"),
    ("e", "", "CODE_E"),
    ("E", "", "CODE_E_2"),
    ("+", "", "CODE_2"),
    ('"\\', '""" + \\ {x} <b>', "X_B"),
    ("#", "_ignore_", "IGNORE"),
    ("ü", "Счётчик", "CODE_U"),
]
BODY = """typedifact-guide 2
message M PROBE:1:1:ZZ
  BGM+{only: One}'
  DTM+1:{date: moment}:102|203'  0..1
  VAL+A+{odd: Odd}'    0..
  VAL+B+{many?: Many}'  0..1
"""


def listed(name, pairs):
    codes = tuple(Code(code, text, origin=UNPRINTED) for code, text, *_ in pairs)
    return GuideCodeList(name, codes, origin=UNPRINTED)


@pytest.fixture(scope="module")
def odd(from_guide, tmp_path_factory):
    many = [(f"C{n}", "Same") for n in range(300)]
    lists = listed("Odd", ODD), listed("One", [("1", "I")]), listed("Many", many)
    path = tmp_path_factory.mktemp("odd") / "odd.guide"
    path.write_text(print_guide(as_built(read(BODY), code_lists=lists)), "utf-8")
    return from_guide(path, LAB)


def test_members(odd):
    assert [(m.value, m.name) for m in odd.Odd] == [(c, name) for c, _, name in ODD]
    assert (len(odd.Many), odd.Many.SAME, odd.Many.SAME_C299) == (300, "C0", "C299")
    item = odd.M(only=odd.One.CODE_I, odd=list(odd.Odd), many=odd.Many.SAME_C7)
    assert "VAL+A+a b'VAL+A+A-B'" in item.serialize()
    assert odd.M.parse(item.serialize()) == odd.M.from_json(item.to_json()) == item


def test_a_long_list_is_only_named(odd):
    with pytest.raises(typedifact.ValidationError, match="of the 300 codes of Many"):
        odd.M(only=odd.One.CODE_I, many="X").serialize()


def test_it_passes_mypy(odd):
    folder = Path(odd.__file__).parent
    command = [sys.executable, "-m", "mypy", "--strict", f"{folder.parent.name}/odd"]
    result = subprocess.run(command, cwd=folder.parents[1], capture_output=True)
    assert result.returncode == 0, result.stdout.decode()


def test_every_description_reaches_hover_text(from_guide, write):
    text = """typedifact-guide 2
codes Reason
  > Of the list.
  A  First
    > Of the code.
message M PROBE:1:1:ZZ
  BGM'
    > Of a line without fields.
  VAL+A+{a: Reason}'  one: Part
    > Of the first use.
  VAL+B+{a: Reason}'  other: Part
    > Of the second use.
  PAC'  0..1
    > Of the group.
    LIN+{number}'
      > Of its line.
"""
    module = from_guide(write("hover.guide", text), LAB)
    tree = ast.parse(Path(module.__file__).with_name("model.py").read_text())
    reason, part, message = (
        [" ".join(x.value.value.split()) for x in cls.body if isinstance(x, ast.Expr)]
        for cls in tree.body
        if isinstance(cls, ast.ClassDef)
    )
    assert reason == ["The codes of Reason. Of the list.", "A: First Of the code."]
    assert all("Of the first use. Of the second use." in text for text in part)
    assert message[0].endswith("`BGM'`: Of a line without fields.")
    assert message[-1].endswith("Of its line. `PAC'`: Of the group.")
