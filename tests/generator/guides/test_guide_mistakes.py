"""A mistake in a guide is named with its line, column and cause."""

import codecs
from dataclasses import replace
from itertools import combinations

import pytest
from helpers import ROOT

from typedifact_gen.assemble.sources import load_sources
from typedifact_gen.guides.tree import all_lines

LAB = ROOT / "tests/runtime/guides/lab.table"
ACME = (ROOT / "examples/acme.guide").read_text()
FIRST = "typedifact-guide 1\n"
START = f"{FIRST}message M PROBE:1:1:ZZ\n"
HEAD = f"{START}  BGM'\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("^# Nothing.", "expected 'typedifact-guide 2' as the first line"),
        ("^message M PROBE:1:1:ZZ", "expected 'typedifact-guide 2'"),
        ("^typedifact-guide 3", "up to version 2, not 3"),
        (f"^{FIRST}", "has no line such as 'message"),
        (f"{FIRST}  ^BGM'", "must come first"),
        (f"{FIRST}message ^order PROBE:1:1:ZZ\n  BGM'", "expected a class"),
        (f"{FIRST}message M ^PROBE\n  BGM'", "'PROBE' is not an identifier"),
        (f"{FIRST}message M PROBE:1:1:ZZ ^OTHER:1:1:ZZ\n  BGM'", "of one type"),
        (f"{FIRST}^message M PROBE:1:1:ZZ", "has no segments"),
        (
            f"{FIRST}^message M PROBE:2:1:ZZ\n  BGM'",
            "no source has the table of PROBE:2:1:ZZ",
        ),
        (f"{FIRST}message ^None PROBE:1:1:ZZ\n  BGM'", "Python needs the name None"),
        (f"{HEAD}message ^M PROBE:1:1:ZZ\n  BGM'", "M is used twice; first at line 2"),
        (
            f"{START}  ^DTM+1'",
            "BGM is mandatory in LAB PROBE, and must come before this line",
        ),
        (f"{HEAD}  PAC'\n      LIN'\n    ^LIN'", "indented unlike line 5"),
    ],
)
def test_in_the_outline(check, text, cause):
    check(text, cause, LAB)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        # Notation.
        ("^dtm+1'", "expected a segment"),
        ("DTM+1^", "no ' at its end"),
        ("DTM+1:^{a'", "this { is not closed"),
        ("DTM+1:X^{a}'", "one hole or one literal"),
        ("DTM+1:^{Day}'", "starts with a small letter"),
        ("DTM+1:^{_a}'", "starts with a small letter"),
        ("DTM+1:^{a: dat}'", "no type 'dat'; did you mean date?"),
        ("DTM+^1||2'", "empty or unprintable code"),
        ("DTM+1:^{= max(a)}'", "expected count(path)"),
        ("DTM+1' ^many", "expected a range"),
        ("DTM+1' ^3..2", "allows no occurrence"),
        ("DTM+1' ^0..0", "allows no occurrence"),
        # Place.
        ("VAL+1'\n  ^DTM+1'", "out of order: in LAB PROBE it comes before VAL"),
        ("^ZZZ+1'", "LAB PROBE has no segment ZZZ"),
        ("^QTY+1+1'", "cannot stand at the top in LAB PROBE; it stands under LIN"),
        ("^UNT+1'", "UNT is implied"),
        ("^BGM+1'", "no room for another BGM"),
        ("^DTM+1:{a}' 0..10", "at most 9 times"),
        ("DTM+1'\n    ^VAL+1'", "DTM opens no group"),
        # Values.
        ("DTM+1+^X'", "past the last element: DTM has 1 in LAB"),
        ("DTM+1:::^{a}'", "past the last component: C507 has 3"),
        ("DTM+^1234'", "'1234' is too long: 2005 Date qualifier is an..3"),
        ("DTM+^{a: A|BCDE}'", "'BCDE' is too long"),
        ("VAL+1++^X'", "'X' does not fit"),
        ("VAL+1+^{a: an..36}'", "an..36 is wider than Z002"),
        ("VAL+1++^{a: an..3}'", "an..3 is wider than Z003"),
        ("VAL+^{a: gln}'", "gln is wider than Z001"),
        ("VAL+1++^{a: datetime 203}'", "format 203 is wider than Z003"),
        ("VAL++^{a}'", "Z001 Kind is mandatory in LAB, and is left out"),
        ("CCI+++:^{a}'", "7037 Characteristic is mandatory"),
        ("DTM+^{= D96A: 1}'", "no literal for LAB"),
        ("DTM+^{= LAB: 1, LAB: 2}'", "LAB is given twice"),
        ("DTM+1:^{a: date}'", "name one, as in {a: date 102}"),
        ("DTM+1:^{a: time}'", "name one, as in {a: time 401}"),
        ("DTM+1:^{a: date}:{b: int}'", "must be a literal"),
        ("DTM+1:^{a: date}:{b: 102|401}'", "format 401 is not one for a date"),
        ("DTM+1:^{a: date}:401'", "format 401 is not one for a date"),
        ("DTM+1:^{a: time}:102'", "format 102 is not one for a time"),
        ("DTM+1:^{a: date}:718'", "format 718 is not one for a date"),
        ("DTM+1:^{a: date 101}:102'", "format 101 is named, but 102 stands beside it"),
        # Variants.
        ("DTM+1|2:{a}'\n  ^DTM+2:{b}'", "could fit both this line and line 4"),
        ("DTM+{a}'\n  ^DTM+2:{b}'", "could fit both"),
        ("PIA+1+{a?}:SA'\n  ^PIA+1+{b?}:IN'", "could fit both"),
        ("VAL+1++1.5'\n  ^VAL+1++1.50'", "could fit both"),
        # Fields and classes.
        ("DTM+1:{a}'\n  VAL+1+^{a}'", "a is used twice in one class; first at line 4"),
        ("DTM+1:{a}'\n  PAC+{n}'  ^a: Pack", "a is used twice"),
        ("DTM+{a}:{b}' 0..2^", "needs `field: Class`"),
        ("DTM+1:{a}' 0..1 ^b: bool", "bool is for a line with no fields"),
        ("DTM+1' ^b: bool", "bool is for"),
        ("DTM+1:{a}' ^b: M", "it is a message at line 2"),
        (
            "DTM+1:{a}' b: C\n  VAL+1+{x}' ^c: C",
            "other fields at line 4; they differ in a, x",
        ),
        (
            "PAC+{sizes}' 0..\n  CNT+1+^{= sum(size)}'",
            "no field size here; did you mean sizes?",
        ),
        ("DTM+1:{a}'\n  CNT+1+^{= sum(a)}'", "a is no number"),
        ("DTM+1:{a}'\n  CNT+1+^{= count(a.b)}'", "no field b here"),
        (
            "DTM+1:^{class}'",
            "class is a keyword of Python; choose another name, such as class_",
        ),
        ("DTM+1:^{from}' a: A", "from is a keyword"),
        ("DTM+1:^{source}'", "every message has source already"),
        ("DTM+1:^{findings}'", "every message has findings already"),
        ("DTM+1:{a}' ^rows: Row", "every message has rows already"),
        ("DTM+1:^{mro}' a: A", "Python needs the name mro"),
        ("DTM+1:{a}' ^b: Decimal", "Python needs the name Decimal"),
    ],
)
def test_in_a_line(check, lines, cause):
    check(f"{HEAD}  {lines}\n", cause, LAB)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("{number}", "^{number: an..36}", "is an..35 in D96A"),
        ("{= D96A: EN, D01B: SRV}", "^{= D96A: EN}", "no literal for D01B"),
        ("  UNS+S'\n  ", "  ^", "UNS is mandatory in D96A ORDERS"),
        ("  UNS", "  ^DGS+ADR'\n  UNS", "D96A ORDERS has no segment DGS"),
    ],
)
def test_the_release_at_fault_is_named(check, old, new, cause):
    check(ACME.replace(old, new, 1), cause)


def test_all_mistakes_come_in_one_run(check):
    text = f"""{START}  BGM+220+{{a}}+^{{a}}'
  ^DTM+1:{{b: date}}:102'  0..500
  VAL+^LONG+^{{c: nosuchtype}}+^{{D}}'
  VAL+B+{{a}}  ^0..1  thing: Thing
  ^FXT+A'
  CCI+^{{class}}'
  PAC+{{size: int}}'  0..  packs: Pack
    LIN+^X'
  ^PIA+1'
  CNT+1+{{= sum(c)}}'
message ^other PROBE:1:1:ZZ
  BGM+^{{e'
message Third PROBE:1:1:ZZ
  BGM'
  DTM+1:{{a}}'
  ^DTM+1:{{b}}'
  ^DTM+1:{{c}}'
"""
    check(text, "nosuchtype", LAB)


INVOICE = """typedifact-guide 2
message Invoice INVOIC:D:96A:UN
  BGM+380+{number}'
  DTM+137:{issued: date}:102'
  NAD+BY+{buyer}'
    RFF+VA:{vat}'
  LIN+{number: int}+{action: Action}'  1..  lines: Line
    MOA+203:{amount}'
  UNS+S'
  MOA+79:{= sum(lines.amount)}'
codes Action
  1  Added
"""
# Each edit is one mistake.
EDITS = {
    "typedifact-guide 2": "^typedifact guide 2",
    "Invoice": "^invoice",
    "INVOIC:D:96A:UN": "INVOIC:D:96A:UN ^opne",
    "+380+{number}": "+^38000+{number}",
    "{issued: date}": "^{issued: dat}",
    "NAD+": "^NDA+",
    "{vat}": "^{class}",
    "RFF+VA": "RFF+^VATNO",
    "{amount}": "^{amount: decimel}",
    "  UNS+S'\n  ": "  ^",
    "{= sum(lines.": "^{= sum(line.",
    "codes Action": "codes ^Action opn",
}


def test_any_two_mistakes_are_both_reported_and_nothing_else(check):
    for pair in combinations(EDITS.items(), 2):
        text = INVOICE
        for old, new in pair:
            assert old in text
            text = text.replace(old, new)
        if "opne" not in text or "UNS" in text:  # an open guide needs no UNS
            check(text, "a.guide")


@pytest.mark.parametrize(
    "edits",
    [
        {"  UNS": "    ^UNS"},
        {"UNS": "^UNX"},
        {"lines: Line": "^lines Line"},
        {"'  1..  lines: Line": "'  1..^"},
        {"{amount}": "^{Amount}"},
        {
            "{amount}": "^{amount: decimel}",
            "{= sum(lines.amount": "^{= sum(lines.amont",
        },
        {"{vat}": "^{issued: dat}"},
        {"message": "^mesage", "1  Added": "^1?"},
        {"Invoice INVOIC": "^INVOIC", "+380": "+^38000"},
        {
            "message Invoice INVOIC:D:96A": "^message Invoice INVOIC:D:99B",
            "{vat}": "^{buyer}",
        },
        {"message Invoice INVOIC:D:96A:UN": "^message Invoice INVOIC:D:96A"},
    ],
)
def test_a_mistake_neither_hides_nor_causes_another(check, edits):
    text = INVOICE
    for old, new in edits.items():
        assert old in text
        text = text.replace(old, new)
    check(text, "a.guide")


def test_each_missing_segment_is_named(check):
    check(f"{FIRST}message M ORDERS:D:96A:UN\n  ^^UNS+S'", "DTM is mandatory")


def test_one_early_line_is_one_mistake(check):
    check(f"{HEAD}  CNT+1+1'\n  ^DTM+1'\n  VAL+1'\n  FTX+1'\n", "out of order", LAB)


def test_an_open_guide_needs_nothing_mandatory(write):
    path = write("a.guide", f"{FIRST}message M PROBE:1:1:ZZ open\n  VAL++{{a}}'")
    (guide,) = load_sources([path, LAB]).guides
    assert [field.name for field in guide.messages[0].fields] == ["a"]


@pytest.mark.parametrize(("identifier", "sizes"), [("D:3", [4, 7]), ("4:1", [7, 9])])
def test_a_service_message_has_the_segments_of_its_own_syntax(write, identifier, sizes):
    text = f"{FIRST}message R CONTRL:{identifier}:UN\n  UCI+{{a}}+{{b}}+{{c}}+{{d}}'"
    (release,) = load_sources([write("a.guide", text)]).releases
    assert [len(release.segments[tag].elements) for tag in ("UNH", "UCI")] == sizes


SAMPLE = f"""{FIRST}
message M PROBE:1:1:ZZ
  > Größe.
  BGM+220+{{number}}+9|5'
  VAL+A+Ä ?+B'  0..1  marked: bool
  PAC+{{size?: int}}'  1..  packs: Pack
    LIN++{{article}}:{{= LAB: EN}}'  0..2
  CNT+1+{{= count(packs)}}'
"""


def meaning(path):
    (checked,) = load_sources([path, LAB]).guides[0].messages
    return checked.message.description, [
        (
            [replace(s, column=0) for s in line.slots],
            line.min_occurs,
            line.max_occurs,
            line.field,
            line.class_name,
            len(line.children),
        )
        for line in all_lines(checked.message.lines)
    ]


@pytest.mark.parametrize(
    "saved",
    [
        *(
            SAMPLE.encode(codec)
            for codec in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
        ),
        codecs.BOM_UTF8 + SAMPLE.replace("\n", "\r\n").encode(),
        *(SAMPLE.replace("\n", end) for end in ("\r", " \t\n", "\n\n", "\n# note\n")),
        *(SAMPLE.replace("'", mark) for mark in "’‘′´"),
        SAMPLE.replace("'", "’").encode("cp1252"),
        SAMPLE.encode() + "# café\n".encode("cp1252"),
        SAMPLE.encode().replace(b"'", "’".encode("cp1252"), 1),
        SAMPLE.replace("  ", "\t"),
        SAMPLE.replace("  ", "\xa0\xa0"),
        SAMPLE.replace("  ", "\u2003"),
        SAMPLE.replace("\n  ", "\n"),
        SAMPLE.replace("\n", "\n   "),
        SAMPLE.replace("{", " { ")
        .replace("}", " } ")
        .replace(": ", " :  ")
        .replace("|", " | ")
        .replace("..", " .. "),
        SAMPLE.replace("..", "…").replace(": ", ":"),
        SAMPLE.replace("'\n", "' # it's a note\n").replace("Pack\n", "Pack # note\n"),
        SAMPLE.rstrip(),
    ],
    ids=lambda _: "",
)
def test_however_it_was_saved(write, saved):
    assert meaning(write("b.guide", saved)) == meaning(write("a.guide", SAMPLE))
