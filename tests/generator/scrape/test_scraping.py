"""Each layout, as people save it, and what is refused."""

import html
import io
import re
import zipfile

import pytest
import specimen
from helpers import SPEC_SOURCES, interchange, zipped
from specimen import MESSAGE, STRUCTURE, boxed, outline

from typedifact_gen.assemble.sources import load
from typedifact_gen.model.errors import RequestError, SpecError
from typedifact_gen.model.nodes import entries
from typedifact_gen.reports.inspection import as_json
from typedifact_gen.scrape import files

CELLS = SPEC_SOURCES / "d01a-cntcnd-cells-cut-off.txt"
OUTLINE = SPEC_SOURCES / "d04b-conpva-outline.txt"
DRAWN = SPEC_SOURCES / "d01b-balanc-drawn.txt"


def only_message(*specs, **options):
    (release,) = load(specs, need_layouts=False, **options)
    (found,) = release.messages.values()
    return found


def page(text):
    linked = re.sub(r"\b(REF|BOX)\b", r'<a href="x.htm">\1</a>', html.escape(text))
    return f"<!DOCTYPE html><html><head><title>T</title><style>p{{}}</style></head><body><PRE>{linked}</PRE></body></html>"


SAVED = {
    "plain": lambda t: t.encode(),
    "crlf": lambda t: t.replace("\n", "\r\n").encode(),
    "cr": lambda t: t.replace("\n", "\r").encode(),
    "bom": lambda t: t.encode("utf-8-sig"),
    "utf-16": lambda t: t.encode("utf-16"),
    "utf-16-be": lambda t: t.encode("utf-16-be"),
    "cp1252": lambda t: t.encode("cp1252"),
    "no-break spaces": lambda t: t.replace(" ", "\xa0").encode(),
    "tabs": lambda t: t.replace("    ", "\t").encode(),
    "trailing blanks": lambda t: t.replace("\n", "  \n").encode(),
    "double-spaced": lambda t: t.replace("\n", "\n\n").encode(),
    "title": lambda t: f"Saved for the team\n\n{t}".encode(),
    "html": lambda t: page(t).encode(),
    "spaces collapsed": lambda t: re.sub(" +", " ", t).encode(),
}
DRAWINGS = {
    "utf-8 box": lambda t: boxed(t).encode(),
    "cp437 box": lambda t: boxed(t).encode("cp437"),
    "cp437 box read as cp1252": lambda t: boxed(t.replace("é", "e"))
    .encode("cp437")
    .decode("cp1252")
    .encode(),
    "table on one line": lambda t: (
        t[: t.index("4.3.1")] + " ".join(t[t.index("4.3.1") :].split()) + " Page footer"
    ).encode(),
    "all on one line": lambda t: " ".join(t.split()).encode(),
}


@pytest.mark.parametrize("how", SAVED | DRAWINGS)
def test_a_message_however_it_was_saved(how, write):
    found = only_message(write("saved.txt", (SAVED | DRAWINGS)[how](MESSAGE)))
    assert (found.identifier, found.name, outline(found.structure)) == (
        "PARCEL:D:42A:UN",
        "Parcel message",
        STRUCTURE,
    )
    if "as cp1252" not in how and how != "all on one line":
        assert found.description == "Tells a café that parcels are on their way."


@pytest.fixture(
    scope="module", params=[DRAWN, OUTLINE, CELLS], ids=lambda path: path.stem
)
def layout(request, tmp_path_factory):
    """A document, the other sources that it needs, and its message."""
    whole = tmp_path_factory.mktemp("layout") / "whole.table"
    whole.write_text(
        (SPEC_SOURCES / "d01a.table").read_text().partition("\nsegment")[0]
    )
    path = request.param
    others = [whole] if path == CELLS else []
    return path, others, only_message(path, *others, release="D04B")


@pytest.mark.parametrize("how", SAVED)
def test_the_other_layouts_however_they_were_saved(layout, how, write):
    path, others, expected = layout
    saved = write("saved.txt", SAVED[how](path.read_text()))
    assert only_message(saved, *others, release="d04b") == expected


def test_nodes_remember_their_place_and_their_meaning_there(write):
    path = write("parcel.txt", page(MESSAGE))
    rows = list(entries(only_message(path).structure))
    line = next(
        n
        for n, text in enumerate(MESSAGE.split("\n"), 1)
        if text.startswith("0040   BOX")
    )
    assert str(rows[3].origin) == f"{path}:{line}"
    assert [rows[1].description, rows[5].description] == [
        "The label of the whole delivery.",
        "One sticker.",
    ]


@pytest.mark.parametrize("how", [SAVED["plain"], DRAWINGS["all on one line"]])
def test_the_93a_layout_and_deleted_rows(how, write):
    text = MESSAGE[: MESSAGE.index("4.1 ")] + (
        "  TAG  NAME                  S   REPT  S   REPT\n"
        "  UNH  Message header        M      1\n"
        "- REF  Label                 C      3\n"
        "- --- Segment Group 1 ---------------- C      3 ------+\n"
        "* BOX  Box                   C      9                 |\n"
        "- FOR  Addressee             C      1 ----------------+\n"
        "  TAG  NAME                  S   REPT  S   REPT\n"
        "+ --- Segment Group 1 ---------------- M     10 ------+\n"
        "  REF  Label                 M      1 ----------------+\n"
        "  UNT  Message trailer       M      1\n\nBOX  Box\n"
    )
    assert (
        outline(only_message(write("old.txt", how(text))).structure)
        == "UNH M1, BOX C9, SG1 M10 [REF M1], UNT M1"
    )


def test_directories_and_code_lists(write):
    (release,) = load([write("any-name.zip", specimen.archive())])
    found = as_json(release)
    kind, size = found["segments"]["BOX"]["elements"]
    assert kind == {
        "id": "9001",
        "name": "Box kind code",
        "required": True,
        "max": 1,
        "format": "an..3",
    }
    assert (
        size["max"],
        [(c["name"], c["required"], c["format"]) for c in size["components"]],
    ) == (
        2,
        [
            ("Side", False, "n..4"),
            ("Side", True, "n..4"),
            ("Measure of all the sides taken together", False, "n2"),
        ],
    )
    assert found["codes"] == {
        "9001": {
            "1": "1st class",
            "2": "None",
            "X": "A name that goes on and on",
            "XA": "Value",
            "XB": "value",
        }
    }
    assert release.code_lists["9001"].codes[2].description == "Described."
    (old,) = load([write("EDSD.93A", specimen.OLD_SEGMENTS)])
    assert [member.id for member in old.segments["BOX"].elements] == [
        "9001",
        "C901",
    ] and list(old.segments) == ["BOX"]
    assert (
        old.composites["C901"].components[0].name
        == "Measure of all the sides taken together"
    )


@pytest.mark.parametrize(
    "how", ["crlf", "utf-16", "no-break spaces", "double-spaced", "html"]
)
def test_directories_however_they_were_saved(how, write):
    texts = {"EDSD.42A": specimen.SEGMENTS, "UNCL.42A": specimen.CODES}
    saved = [write(f"saved/{name}", SAVED[how](text)) for name, text in texts.items()]
    assert load(saved) == load([write(name, text) for name, text in texts.items()])


def test_an_archive_unpacked(write, tmp_path):
    whole = load([write("d42a.zip", specimen.archive())])
    zipfile.ZipFile(tmp_path / "d42a.zip").extractall(tmp_path / "one")
    assert load([tmp_path / "one"]) == whole
    for name, text in {
        "m/parcel_d.42a": MESSAGE,
        "s/Edsd.42a": specimen.SEGMENTS,
        "UNCL.42A": specimen.CODES,
        "README.TXT": "Hello",
    }.items():
        write(f"all/{name}", text)
    assert load([tmp_path / "all"], notify=pytest.fail) == whole
    write("all/beside.txt", DRAWN.read_text())
    assert [release.name for release in load([tmp_path / "all"])] == ["D01B", "D42A"]


NO_SINGLE_READING = {
    "row is missing": (
        "0020 * REF Label                                     C   9\n",
        "",
    ),
    "drawn inside 2 groups, but 1": ("C   1-----------+", "C   1----------++"),
    "already used": ("Segment group 2  -", "Segment group 1  -"),
    "clarifications put it in SG1": (
        "M   1----------+|\n0080   FOR Addressee                                 C   1-----------+",
        "M   1          ||\n0080   TAG Tag                                       C   1----------++",
    ),
}


@pytest.mark.parametrize("cause", NO_SINGLE_READING)
def test_a_table_with_no_single_reading_is_left_out_of_its_release(cause, write):
    broken = (
        MESSAGE.replace("PARCEL", "BROKEN")
        .replace("SG2-FOR", "SG2-TAG")
        .replace("0080      FOR", "0080      TAG")
    )
    path = write(
        "d42a.zip", specimen.archive(BROKEN=broken.replace(*NO_SINGLE_READING[cause]))
    )
    notes = []
    assert list(load([path], notify=notes.append)[0].messages) == ["PARCEL"]
    (note,) = notes
    assert re.search(rf"BROKEN_D\.42A:\d+: .*{cause}.*BROKEN is left out", note)
    with pytest.raises(SpecError, match=cause):
        load([path], ["broken"])


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        (MESSAGE, "C   9", "Q   9"),
        (MESSAGE, "C   9", "C   9x"),
        (MESSAGE, "           HEADER SECTION", "some remark"),
        (DRAWN.read_text(), "M       99\n", "M       lots\n"),
        (DRAWN.read_text(), "C       99\n", "C       98\n"),
        (OUTLINE.read_text(), "ConditionalMax 2", "SometimesMax 2"),
        (specimen.SEGMENTS, "M    1 an..3", "M    1 any"),
        (specimen.CODES, "+    XA    Value", "+ XA Value"),
    ],
    ids=range(8),
)
def test_a_line_that_is_not_understood_stops_the_run(text, old, new, write):
    line = text[: text.index(old)].count("\n") + 1
    with pytest.raises(SpecError, match=f"broken.txt:{line}: "):
        load([write("broken.txt", text.replace(old, new, 1))], release="D04B")


def test_a_table_that_stops_early(write):
    with pytest.raises(SpecError, match="cut off"):
        load([write("cut.txt", MESSAGE[: MESSAGE.rindex("0090")])])


def test_the_cut_off_document(write):
    with pytest.raises(
        SpecError,
        match=r"position 0980, after 97 .*SG23, SG24, SG25, SG26, SG27, SG29, SG36, SG37, SG38, SG40\.",
    ):
        load([CELLS])
    notes = []
    found = only_message(CELLS, SPEC_SOURCES / "d01a.table", notify=notes.append)
    assert (
        len(list(entries(found.structure))) == 181
        and "97 rows agree" in notes[0]
        and "84 are completed" in notes[0]
    )
    with pytest.raises(SpecError, match="position 0030 has DTM M 9, but"):
        load(
            [
                write("other.txt", CELLS.read_text().replace("99 |", "9 |", 1)),
                SPEC_SOURCES / "d01a.table",
            ]
        )


def test_a_whole_table_of_cells_from_html(write):
    rows = [
        "0010|UNH|Header|0065 PARCEL 0052 D 0054 42A|M|1",
        "0020|SG1|BOX-SG2||M|9999",
        "0030|BOX|Box|A box.|M|1",
    ]
    rows += [
        "0040|SG2|REF||C|5",
        "0050|X|REF|Label||M|1",
        "0060|FOR|Addressee||C|1",
        "0070|UNT|Trailer||M|1",
    ]
    table = "".join(
        "<tr><td>" + row.replace("|", "</td><td>") + "</td></tr>" for row in rows
    )
    found = only_message(write("page.html", f"<table>{table}</table>"))
    assert (
        outline(found.structure)
        == "UNH M1, SG1 M9999 [BOX M1, SG2 C5 [REF M1]], FOR C1, UNT M1"
    )


def test_the_outline_takes_tags_and_group_status_from_its_release():
    found = only_message(OUTLINE, release="d.04b")
    assert outline(found.structure).startswith(
        "UNH M1, BGM M1, DTM M9, AUT C2, FTX C5, SG1 C99 [RFF M1, DTM C5], SG2 M9 [NAD M1"
    )
    for release, says in (
        (None, "--release"),
        ("D21A", "typedifact fetch D21A"),
        ("D01B", "'Payment terms' is the name of no segment"),
    ):
        with pytest.raises(SpecError, match=says):
            load([OUTLINE], release=release)


def test_the_later_source_wins_and_the_difference_is_reported(write):
    first = write("a.txt", MESSAGE)
    second = write("b.txt", MESSAGE.replace("C   9", "C   7"))
    notes = []
    assert only_message(first, second, notify=notes.append).structure[1].max == 7
    assert only_message(second, first).structure[1].max == 9
    assert re.search(
        r"b.txt:\d+: D42A PARCEL differs from .*a.txt.* REF C 7 in place of REF C 9",
        notes[0],
    )


def test_missing_layouts_name_the_release_and_typos_get_a_suggestion(write):
    with pytest.raises(SpecError, match="download release D42A"):
        load([write("a.txt", MESSAGE)])
    assert "NAD" in load([DRAWN])[0].segments
    with pytest.raises(RequestError, match="did you mean PARCEL"):
        load([write("d42a.zip", specimen.archive())], ["parcle"])


@pytest.mark.parametrize(
    ("content", "seems"),
    [
        (b"", "an empty file"),
        (b"%PDF-1.4", "a PDF"),
        (interchange(), "an EDIFACT interchange"),
        ("<html>Not found</html>", "a web page"),
        ("Dear all", "text without"),
        (b"\x01\x02\x03", "binary"),
    ],
)
def test_what_is_no_specification(content, seems, write):
    with pytest.raises(SpecError, match=f"seems to be {seems}.*A source is"):
        load([write("file", content)])


def test_archive_limits(write):
    nested = specimen.archive()
    for _ in range(files.MAX_NESTING):
        nested = zipped({"inner.zip": nested})
    many = io.BytesIO()
    with zipfile.ZipFile(many, "w") as archive:
        for number in range(files.MAX_MEMBERS + 1):
            archive.writestr(str(number), "")
    large = bytes(files.MAX_FILE_SIZE)
    for data, says in (
        (nested, "nested deeper"),
        (many.getvalue(), "10000 members"),
        (zipped({"EDSD.42A": large + b" "}), "32 MB"),
        (zipped({f"{n}/EDSD.42A": large for n in range(9)}), "256 MB"),
        (specimen.archive()[:-40], "damaged"),
        (zipped({"notes.txt": "Hello"}), "holds no specification"),
    ):
        with pytest.raises(SpecError, match=says):
            load([write("a.zip", data)])
