"""The additions of guide format 2 are read, checked and printed."""

import pytest
from guide_text import as_built, meaning, read
from helpers import ROOT

from typedifact_gen.guides.printer import print_guide
from typedifact_gen.guides.tree import UNPRINTED, GuideCodeList, IgnoredSlot
from typedifact_gen.model.nodes import Code

LAB = ROOT / "tests/runtime/guides/lab.table"
ONE = "typedifact-guide 1\n"
TWO = "typedifact-guide 2\n"
MESSAGE = "message M PROBE:1:1:ZZ\n"
BODY = f"{MESSAGE}  BGM'\n"
LIST = "codes Reason\n  A  One\n  B  Two\n"
CHANGE = "needs format 2; change the first line to 'typedifact-guide 2'"


def line_of(text, first=TWO):
    return read(f"{first}{MESSAGE}  {text}").messages[0].lines[0]


@pytest.mark.parametrize(
    ("text", "optional_literals", "optional_elements"),
    [
        ("BGM+[9|92]'", [(1, 1)], []),
        ("BGM+ [ 9 ] '", [(1, 1)], []),
        ("BGM+[{= LAB: 9}]'", [(1, 1)], []),
        ("PIA+1+[A]:[B]'", [(2, 1), (2, 2)], []),
        ("PIA+1+[A:B]'", [], [2]),
        ("PIA+1+[[A]:{b}]'", [(2, 1)], [2]),
        ("PIA+1+[{a}:[B]]'", [(2, 2)], [2]),
        ("PIA+1+[:{b}]'", [], [2]),
        ("PIA+1+[{a}:]+[{b}]'", [], [2, 3]),
        ("PIA+?[1?]'", [], []),
    ],
)
def test_brackets(text, optional_literals, optional_elements):
    line = line_of(text)
    literals = [slot for slot in line.slots if slot not in line.holes]
    assert [slot.at for slot in literals if slot.optional] == optional_literals
    assert sorted(line.optional_elements) == optional_elements


def test_types():
    line = line_of("FTX+{_}+{a: words  3}+{b: moment}+{c: past date 101}+{d: AB}'")
    assert isinstance(line.slots[0], IgnoredSlot)
    assert [(h.type, h.format, h.max_components, h.codes) for h in line.holes] == [
        ("words", "", 3, ()),
        ("moment", "", 0, ()),
        ("past date", "101", 0, ()),
        ("codes", "", 0, ("AB",)),
    ]


def test_in_format_1_a_bracket_is_part_of_a_code():
    file = read(f"{ONE}{MESSAGE}  BGM+[9]'")
    (slot,) = file.messages[0].lines[0].slots
    assert (slot.codes, slot.optional) == ({"": ("[9]",)}, False)
    assert print_guide(as_built(file)) == f"{ONE}\n{MESSAGE}  BGM+[9]'\n"
    assert print_guide(as_built(file, version=2)) == f"{TWO}\n{MESSAGE}  BGM+?[9?]'\n"


@pytest.mark.parametrize(
    "text",
    [
        f"^{LIST}{BODY}  VAL+^{{a: Reason}}'",
        f"{MESSAGE}  ^UNH+++{{a}}'\n  BGM'",
        f"{BODY}  VAL+^[102|203]'",
        f"{BODY}  DTM+1:^{{a: date}}:^[102]'",
        f"{BODY}  PIA+1+[^{{a}}:{{b?}}]'",
        f"{BODY}  PIA+1+[A:{{b?}}^]'",
        f"{BODY}  VAL+A+^{{_}}'",
        *(
            f"{BODY}  FTX+A+^{{a: {type}}}'"
            for type in ("words", "lines 2", "text 2", "moment", "past date 101")
        ),
    ],
)
def test_an_addition_in_format_1(check, text):
    check(ONE + text, CHANGE, LAB)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("PIA+1+^[{a}:{b}'", "this [ is not closed within its element"),
        ("PIA+^[1+{a}^]'", "this ] has no [ within its element"),
        ("PIA+1+{a}:^[{b}]'", "for an optional field, write {name?}"),
        ("PIA+1+[{a}^]:{b}'", "brackets enclose one literal or a whole composite"),
        ("PIA+1+^[]'", "these brackets are empty"),
        ("PIA+1+A^[B'", "? releases one in a code"),
        ("PIA+1+^{a: [A|B]}'", "has a bracket; release it with ?"),
        ("DTM+[^1:{a}]'", "C507 Date is mandatory in LAB, so it cannot stand in"),
        ("VAL+A+{a}+[^{= count(a)}]'", "a total is always written"),
        ("VAL+^{_}'", "Z001 Kind is mandatory in LAB, and {_} is not written"),
        ("FTX+A+^{a: lines 4}'", "lines 4 is too many: there is room for 3"),
        ("FTX+A+^{a: words 0}'", "'words 0' allows no component"),
        ("DTM+1:^{a: moment}:102|401'", "format 401 is not one for a moment"),
        ("DTM+1:^{a: past date}'", "as in {a: past date 101}"),
        ("DTM+1:^{a: date}:{b: Reason}'", "format A is not one for a date"),
        ("VAL+^{a: Raeson}'", "there is no code list Raeson; did you mean Reason?"),
        ("VAL+^{a: Other}'", "start one with the line 'codes Other'"),
        ("VAL+^{a: Date}'", "there is no type 'Date'; did you mean date?"),
        ("VAL+A++^{a: Reason}'", "the code 'A' of Reason does not fit: Z003 Amount"),
        ("VAL+{a: Reason}'\n  ^VAL+B'", "could fit both this line and line 7"),
        ("VAL+A+[X]'\n  ^VAL+A+[Y]'", "could fit both"),
        ("VAL+A+{_}'\n  ^VAL+A+Y'", "could fit both"),
        ("^UNH+++{a}'", "a UNH line must be the first of its message"),
    ],
)
def test_in_a_line(check, text, cause):
    check(f"{TWO}{LIST}{BODY}  {text}", cause, LAB)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{MESSAGE}  UNH+^1+^{{a}}'\n  BGM'", "the identifier are implied"),
        (f"{MESSAGE}  ^UNH+++{{a}}' 0..1\n  BGM'", "this line takes no range"),
        (f"{MESSAGE}  UNH'\n    ^DTM+1'\n  BGM'", "UNH opens no group"),
        (f"codes ^reason\n  A\n{BODY}", "as in 'codes Reason'"),
        (f"^codes Reason\n{BODY}", "the list Reason has no codes"),
        (f"{LIST}  ^A  Again\n{BODY}", "the code 'A' is already at line 3"),
        (f"{LIST}  ^A?\n{BODY}", "write ?? for one"),
        (f"{LIST}codes ^Reason\n  C\n{BODY}", "used twice; also at line 2"),
        (f"codes ^M\n  C\n{BODY}", "the name M is used twice"),
        (f"codes ^None\n  C\n{BODY}", "Python needs the name None"),
        (f"{BODY}{LIST}  ^VAL+A'", "this segment stands in a code list"),
        (f"codes R open\n  A\n{BODY}  VAL+{{a: R}}'\n  ^VAL+B'", "could fit both"),
    ],
)
def test_in_the_file(check, text, cause):
    check(TWO + text, cause, LAB)


def test_any_code_and_name_is_printed_and_read_back():
    values = ["A B", "#1", ">", "?", "a-b_c", "message", "codes", "NAD+A'", "[1]", "X"]
    names = ["Zähler # 1", "> 5 kW", "#", "", "a\nb\x1b", "None", "name", "", "'", "X"]
    codes = [Code(*pair, origin=UNPRINTED) for pair in zip(values, names)]
    codes += [Code("X", "Y", origin=UNPRINTED, description="Rare.")]
    own = GuideCodeList("AB", tuple(codes), True, ("review: p. 3",), origin=UNPRINTED)
    file = read(f"{ONE}{MESSAGE}  BGM+{{a: AB}}'")
    text = print_guide(as_built(file, code_lists=(own,), comments=("Top.",)))
    assert text.splitlines()[:7] == [
        "typedifact-guide 2",
        "# Top.",
        "",
        "# review: p. 3",
        "codes AB open",
        "  A? B      Zähler # 1",
        "  ?#1       > 5 kW",
    ]
    (back,) = read(text).code_lists
    names[4] = "a b"
    names[9] = "X / Y"
    assert [(code.value, code.name) for code in back.codes] == list(zip(values, names))
    assert (back.origin.line, back.codes[-1].description) == (5, "Rare.")
    assert meaning(read(text)) == meaning(file)
