"""Guides that seven publishers wrote are imported. The expected figures are model-counted."""

import re
import subprocess
import sys
import zipfile
from collections import Counter
from functools import cache
from xml.etree import ElementTree

import pytest
from guide_text import check_tokens
from helpers import DATA, codes, needs_data

from typedifact import EdifactError
from typedifact_gen.assemble.sources import load_sources, releases_for
from typedifact_gen.guides.checked import MessageTable
from typedifact_gen.published.documents import open_document
from typedifact_gen.published.importing import import_guide
from typedifact_gen.published.pages import DocumentError

pytestmark = needs_data
W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"

# Segment tables, examples, and the examples that contradict their own document.
DOCUMENTS = {
    "bdew-aperak-d07b-2.1i.pdf": (20, 24, 0),
    "bdew-iftsta-d18a-2.0.pdf": (54, 54, 0),
    "bdew-invoic-d06a-2.8.docx": (58, 137, 1),
    "bdew-mscons-d04b-2.2e.pdf": (30, 36, 0),
    "bdew-mscons-d04b-2.4b.docx": (37, 48, 0),
    "bdew-mscons-d04b-2.4b.pdf": (37, 48, 0),
    "bdew-orders-d09b-1.2a.docx": (84, 84, 0),
    "bdew-partin-d20b-1.0a.docx": (57, 57, 0),
    "bdew-remadv-d05a-2.9.docx": (23, 23, 0),
    "bdew-utilmd-d11a-g1.0a.pdf": (145, 171, 1),
    "bdew-utilts-d18a-1.1a.docx": (49, 49, 0),
    "bdew-utilts-d18a-1.1c.xml": (62, 62, 0),
    "bdew-utilts-d18a-1.1e.xml": (65, 65, 1),
    "edilektro-desadv-d96a-1.1.pdf": (32, 34, 2),
    "edilektro-invoic-d96a-1.2.pdf": (69, 70, 0),
    "edilektro-orders-d96a-1.1.pdf": (50, 52, 1),
    "edilektro-ordrsp-d96a-1.2.pdf": (36, 37, 1),
    "faurecia-invoic-d96a-2.6.pdf": (50, 53, 1),
    "kion-invoic-d96a-1.70.pdf": (45, 57, 1),
    "rexel-desadv-d96a.pdf": (16, 20, 2),
    "rexel-invoic-d96a.pdf": (34, 45, 0),
    "rexel-orders-d96a.pdf": (23, 26, 1),
    "smdg-baplie-d95b-2.1.1.pdf": (21, 21, 1),
    "smdg-coprar-d00b-2.0.pdf": (34, 37, 0),
    "smdg-coprar-d95b-1.2.pdf": (65, 0, 0),
}


def archive(name):
    file = re.search(r"-(d\d\d[ab])", name)[1] + ".zip"
    own = DATA / "published/releases" / file
    return own if own.exists() else DATA / "directories" / file


@cache
def imported(name):
    return import_guide(DATA / "published" / name, [archive(name)])


def codes_read(name):
    """Counts the codes in all the rows of a document, before they become a guide."""
    document = open_document(DATA / "published" / name, lambda *_: None)
    id = document.identifier
    contents = document.contents(
        MessageTable(id, releases_for([id], [archive(name)])[id])
    )
    return Counter(c for t in contents.tables for row in t.rows for c in row.codes)


@pytest.fixture
def classes(write, generate_unformatted):
    def run(name):
        guide = write("partner.guide", imported(name).text)
        package = generate_unformatted(*load_sources([guide, archive(name)]))
        return __import__(f"{package.__name__}.partner").partner

    return run


@pytest.mark.parametrize("name", DOCUMENTS)
def test_tables_and_examples(name):
    guide = imported(name)
    misfits = guide.examples - guide.fitting_examples
    assert (guide.segments, guide.examples, misfits) == DOCUMENTS[name]
    text = re.sub(r"\n *# (?!review:)", " ", guide.text)
    assert (
        len(re.findall("review: .*(the example|has no place here) ", text)) >= misfits
    )


@pytest.mark.parametrize("name", DOCUMENTS)
def test_the_guide_is_printed_as_it_was_read(name):
    text = imported(name).text
    check_tokens(text[: len(text) // 3].replace("  ", "\t").replace("\n", "\r\n"))
    assert check_tokens(text).messages


def test_every_guide_generates_and_passes_mypy(write, generate_unformatted):
    guides = [
        write(f"g{n}.guide", imported(name).text) for n, name in enumerate(DOCUMENTS)
    ]
    archives = dict.fromkeys(map(archive, DOCUMENTS))
    package = generate_unformatted(*load_sources([*guides, *archives]))
    folders = [f"{package.__path__[0]}/{guide.stem}" for guide in guides]
    command = [sys.executable, "-m", "mypy", "--strict", "--config-file=", *folders]
    result = subprocess.run(
        command, capture_output=True, text=True, cwd=guides[0].parent
    )
    assert result.stdout.startswith("Success"), result.stdout


@pytest.mark.parametrize("name", [name for name in DOCUMENTS if name.endswith(".docx")])
def test_the_codes_are_those_in_the_markup_of_a_word_file(name):
    with zipfile.ZipFile(DATA / "published" / name) as file:
        root = ElementTree.fromstring(file.read("word/document.xml"))
    marked = Counter()
    for row in root.iter(f"{W}tr"):
        first, *others = row.findall(f"{W}tc")
        if not others or not re.fullmatch(r"\s*(\d{4})?\s*", "".join(first.itertext())):
            continue
        start = ""
        for paragraph in others[-1].iter(f"{W}p"):
            parts = (p for run in paragraph.iter(f"{W}r") for p in run)
            text = "".join("\t" if p.tag == f"{W}tab" else p.text or "" for p in parts)
            if match := re.fullmatch(r"\t(\S+)\t[^\t]*", text):
                code = start + match[1]
                start = code if code.endswith("-") else ""  # wrapped
                marked[code] += not start
    assert codes_read(name) == +marked
    assert marked.total() > 40


@pytest.mark.parametrize("name", [name for name in DOCUMENTS if name.endswith(".xml")])
def test_the_codes_are_those_in_the_xml(name):
    root = ElementTree.parse(DATA / "published" / name).getroot()
    assert codes_read(name) == Counter(
        c.text.strip() for c in root.iter("Code") if c.text
    )


def test_pdf_and_word_give_the_same_guide():
    pdf, word = (
        re.sub(r" *# page \d+", "", imported(f"bdew-mscons-d04b-2.4b.{kind}").text)
        for kind in ("pdf", "docx")
    )
    assert pdf == word


def test_real_messages_have_only_their_known_faults(classes):
    (cls,) = {
        c
        for c in vars(classes("bdew-mscons-d04b-2.2e.pdf")).values()
        if hasattr(c, "parse")
    }
    for number, faults in {
        1: ["wrong-count"],
        2: ["wrong-count"],
        3: ["wrong-count"],
        6: [],
    }.items():
        text = (DATA / f"interchanges/D04B_MSCONS_00{number}.edi").read_text("latin-1")
        report = cls.parse(text, strict=False)
        assert codes(report.findings) == faults
    for tag in ("DTM+137", "RFF+Z13", "NAD+MS", "LOC+172", "QTY+220"):
        with pytest.raises(EdifactError):
            cls.parse(text.replace(tag, f"{tag[:3]}+Q9Q", 1))


@pytest.mark.parametrize("name", [n for n in DOCUMENTS if not n.startswith("smdg")])
def test_no_line_takes_a_made_up_qualifier(name):
    """A qualifier is a literal, or a field with a closed list."""
    text = imported(name).text
    closed = set(re.findall(r"(?m)^codes (\w+)$", text))
    lines = re.findall(
        r"(?m)^ +(?:DTM|NAD|RFF|QTY|MOA|FTX|LOC|PRI)\+\[?(\{.*?\}|\w+)", text
    )
    holes = [re.search(r"(\w+)\}", line)[1] for line in lines if line.startswith("{")]
    assert len(lines) >= 5
    # One table of Rexel's lists no code.
    unlisted = ["subject"] if name == "rexel-invoic-d96a.pdf" else []
    assert [hole for hole in holes if hole not in closed] == unlisted
    assert not unlisted or "no codes were found for 4451" in text


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("bdew-insrpt-d10a-ahb1.1f.pdf", "application handbook"),
        ("aek-medrpt-901.pdf", "MEDRPT:1:901:UN is in no UN directory"),
    ],
)
def test_what_is_no_guide_to_a_un_message_is_refused(name, cause):
    with pytest.raises(DocumentError, match=cause):
        import_guide(DATA / "published" / name)


def test_a_lone_country_in_a_column_of_codes_is_marked_as_a_sample():
    text = imported("edilektro-invoic-d96a-1.2.pdf").text
    assert "ALI+DE" not in text
    assert "the codes of 3239 may be only a sample" in text
