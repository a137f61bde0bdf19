"""`generate` notes what a guide allows, but its author will not have meant."""

import pytest
from forked import cli
from helpers import ROOT

from typedifact_gen.assemble.sources import load_sources
from typedifact_gen.guides.notes import notes_on_dates, notes_on_presence
from typedifact_gen.model.errors import SpecError

LAB = ROOT / "tests/runtime/guides/lab.table"
HEAD = "typedifact-guide 1\nmessage M PROBE:1:1:ZZ\n  BGM'\n"


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("DTM+2:{a: date}:102|610", "{a: date}:{a_format: 102|610}"),
        ("DTM+2:{a?: date}:616|102", "{a?: date}:{a_format?: 616|102}"),
        ("DTM+2:{a: datetime}:203|102", "cannot tell a day from a time"),
        ("DTM+2:{a: date}:303", "never written: a date has no time zone"),
        ("DTM+2:{a: date}:{b: 102|303}", "in format 303, but never written"),
        ("VAL+2+{a: date 205}", "make it a datetime"),
        ("DTM+2:{a: date}:8", "a date has no shift or period"),
        ("DTM+2:{a: date}:102|101", None),
        ("DTM+2:{a: datetime}:203|204|303", None),
        ("DTM+2:{a: datetime}:303|102", None),
        ("DTM+2:{a: date}:{b: 102|610}", None),
    ],
)
def test_dates(write, line, says):
    path = write("a.guide", f"{HEAD}  {line}'")
    notes = notes_on_dates(load_sources([path, LAB]).guides[0])
    assert [n.startswith(f"{path}:4:9: ") and says in n for n in notes] == [
        True
    ] * bool(says)


def test_a_note_does_not_stop_generate(write, tmp_path):
    path = write("a.guide", f"{HEAD}  DTM+2:{{a: date}}:303'")
    result = cli("generate", path, LAB, "--out", tmp_path / "edi")
    assert result.returncode == 0 and f"note: {path}:4:9: a can be read" in result.err


def test_a_sample_has_a_format_that_suits_its_date(write):
    lines = "  DTM+1:{a: time}:{b}'\n  DTM+2:{c: date}:{d: 610|102}'"
    result = cli(
        "sample", "M", "--guide", write("a.guide", HEAD + lines), "--spec", LAB
    )
    assert "DTM+1:0930:401'\nDTM+2:202601:610'" in result.out


def test_thousands_of_variants_are_told_apart(write):
    lines = [f"  DTM+{n:03X}:{{d{n}}}' 0..1\n" for n in range(3000)]
    (guide,) = load_sources([write("big.guide", HEAD + "".join(lines)), LAB]).guides
    assert len(guide.messages[0].fields) == 3000
    twice = write("twice.guide", HEAD + "".join(lines) + "  DTM+5DC:{again}' 0..1")
    with pytest.raises(SpecError, match="both this line and line 1504"):
        load_sources([twice, LAB])


@pytest.mark.parametrize(
    ("lines", "is_noted"),
    [
        ("RFF+PD:{a?}'  0..1", True),
        ("NAD+BY+{a?}'  0..1\n    RFF+VA:{b}'  0..1", True),
        ("NAD+BY'  0..1\n    RFF+VA:{b}'  0..1", True),
        ("NAD+BY+{a?}'  0..1\n    RFF+VA:{b}'", False),
        ("RFF+PD:{a?}'  0..1  period: Period", False),
        ("RFF+PD:{a}'  0..1", False),
        ("RFF+PD:{a?}'", False),
    ],
)
def test_a_line_that_would_not_be_written_back(write, lines, is_noted):
    head = "typedifact-guide 2\nmessage M ORDERS:D:96A:UN open\n"
    (guide,) = load_sources([write("a.guide", f"{head}  {lines}")]).guides
    notes = notes_on_presence(guide)
    assert ["give the line a class" in note for note in notes] == [True] * is_noted
