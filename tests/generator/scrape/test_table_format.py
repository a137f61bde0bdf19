"""The table format: what it defines, what it refuses, and what `extract` writes."""

from pathlib import Path

import pytest
import specimen
from helpers import BODY, SPEC_SOURCES, classes_of, codes, message

import typedifact
from typedifact import headers
from typedifact_gen.assemble.sources import load
from typedifact_gen.model.errors import SpecError
from typedifact_gen.reports.extract import write_tables

TABLE = """\
typedifact-table 1
release OWN uses D96A

message NOTE:1:2:ZZ  Note
  UNH  M 1
  SG1  C 9
    TXX  M 1
    DTM  C 1
  UNT  M 1

segment TXX  Text
  Z001  M 1  an..9  Words
  Z900  C 1

composite Z900  Extra
  Z002  C 1  n..3  Size

codes Z001  Words
  HI  Hello
"""


def test_a_message_of_ones_own_is_dispatched_on(write, generate):
    package = generate(load([write("own.table", TABLE)]))
    (found,) = typedifact.read(
        message("TXX+HO+7'DTM+137'", kind="NOTE:1:2:ZZ"), [package.__name__]
    )[0].messages
    assert (
        type(found).__name__,
        found.sg1_txx[0].txx.extra.size,
        codes(found.validate()),
    ) == ("Note", 7, ["unknown-code"])


def test_a_variant_that_changes_one_layout(write, generate):
    variant = "typedifact-table 1\nrelease D96A\ncomposite C082 Party\n  3039 M 1 an..70 Party id\n"
    (cls,) = classes_of(generate(load([write("acme.table", variant)], ["ORDERS"])))
    assert (
        cls.parse(message(BODY.replace("::92", "X" * 60))).sg2_nad[0].nad.party.party_id
        == "B1" + "X" * 60
    )


@pytest.mark.parametrize(
    ("old", "new", "line", "says"),
    [
        ("table 1", "table 2", 1, "upgrade"),
        ("typedifact-table 1\n", "", 1, "as the first line"),
        ("release OWN uses D96A", "", 4, "must come first"),
        ("release OWN", "release ../x", 2, "not the name of a release"),
        ("NOTE:1:2:ZZ", "NOTE", 4, "whole identifier"),
        ("NOTE:1:2:ZZ", "../x", 4, "an identifier such as"),
        ("  UNH  M 1\n", "", 5, "starts with UNH"),
        ("SG1  C 9", "SG1  C many", 6, "a maximum"),
        ("    TXX", "  TXX", 7, "indented further"),
        ("TXX  M 1", "TXX  C 1", 7, "must be mandatory"),
        ("    DTM", "   DTM", 8, "indentation"),
        ("DTM", "QQQ", 8, "no source defines the segment QQQ"),
        ("  UNT  M 1\n", "", 6, "not with UNT"),
        ("segment TXX", "segmnt TXX", 11, "expected release, message"),
        ("an..9", "an9..", 12, "a row such as"),
        ("an..9  Words", "an..9", 12, "a row such as"),
        ("  Z900  C 1", "  Z901  C 1", 13, "no source defines the composite Z901"),
        ("Z002  C 1", "Z002  C 2", 16, "cannot repeat"),
        ("HI  Hello", "HI  Hello\n  HI  Again", 20, "already at line 19"),
        (
            "codes Z001",
            "composite Z900 Again\n  Z002 C 1 a1 X\ncodes Z001",
            18,
            "already defined at line 15",
        ),
    ],
)
def test_mistakes_get_their_line(old, new, line, says, write):
    with pytest.raises(SpecError, match=f"own.table:{line}: .*{says}"):
        load([write("own.table", TABLE.replace(old, new, 1))])


def test_extract_gives_the_same_facts_without_prose_and_spares_edits(write, tmp_path):
    releases = load([write("d42a.zip", specimen.archive()), write("own.table", TABLE)])
    for _ in range(2):
        write_tables(releases, tmp_path / "out")
    assert load([tmp_path / "out"]) == releases
    table = tmp_path / "out/d42a.table"
    assert "Holds things" not in table.read_text()
    table.write_text(table.read_text() + "# mine\n")
    with pytest.raises(SpecError, match="edited"):
        write_tables(releases, tmp_path / "out")


@pytest.mark.parametrize("cls", [headers.UNB, headers.UNG, headers.UIB])
def test_the_runtimes_headers_agree_with_the_service_table(cls):
    (service,) = load([Path(SPEC_SOURCES, "service4.table")])
    stated = [
        (
            m.id,
            m.required,
            [(v.id, v.name, v.required, v.format) for v in service.values_of(m)],
        )
        for m in service.segments[cls.__name__].elements
    ]
    assert [
        (m.id, m.required, [(v.id, v.name, v.required, v.format) for v in m.values])
        for m in cls._layout.members
    ] == stated
