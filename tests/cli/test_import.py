"""`typedifact import`: what it prints, what it marks for review, and what it refuses."""

import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import pytest
from generator.published.acme.content import SHORT, TABLES, Table, Use, changed, code
from generator.published.acme.expected import LINES, reviews, without_names
from generator.published.acme.files import document
from generator.published.acme.pdf import pdf_file, pdf_of
from generator.published.acme.sheet import Sheet
from generator.published.acme.word import BODY_PART, parts_of, word_of
from helpers import ROOT, SPEC_SOURCES, cli, zipped

from typedifact_cli.main import main

PDF, WORD, XML = (document(n, SHORT) for n in ("gefeg.pdf", "gefeg.docx", "mig.xml"))


@pytest.fixture
def run(write, monkeypatch, capfd):
    """Runs the command on a document in this process, which is quicker and can be patched."""

    def run(data, *options, command="import", file="partner.pdf"):
        monkeypatch.chdir(write(file, data).parent)
        monkeypatch.setattr(sys, "argv", ["typedifact", command, file, *options])
        monkeypatch.setattr(sys, "excepthook", sys.excepthook)  # typer replaces it
        with pytest.raises(SystemExit) as caught:
            main()
        out, err = capfd.readouterr()
        return SimpleNamespace(returncode=caught.value.code, out=out, err=err)

    return run


def assert_refused(result, cause, status=1):
    assert (result.returncode, result.out) == (status, "")
    (line,) = result.err.splitlines()
    assert cause in line


def prose(*paragraphs):
    sheet = Sheet(header="", footer="")
    for paragraph in paragraphs:
        sheet.text(paragraph)
    return sheet


def test_the_guide_goes_to_standard_output_and_the_summary_to_standard_error():
    result = cli("import", "acme-orders.pdf", cwd=ROOT / "examples")
    assert result.returncode == 0
    assert without_names(result.out) == LINES
    assert result.err == (
        "acme-orders.pdf: ORDERS:D:96A:UN:ACME01, 17 segments;"
        " 17 of 17 examples fit; 1 place to review\n"
    )


@pytest.mark.parametrize("data", [PDF, WORD, XML], ids=["pdf", "word", "xml"])
def test_the_kind_is_told_by_the_content(run, data):
    result = run(data, file="download")
    assert (result.returncode, reviews(result.out)) == (0, [])
    assert "4 segments; 4 of 4 examples fit" in result.err


# What needs a review. BGM is on page 4 of the short guide, and each table has a page.

_STRAY = Table(
    "ERC", "Error", "0130", ("C", 1), ("O", 1), "ERC+Z01'", {"1.1": code("Z01", "Late")}
)
DOUBTS = {
    "misprinted id": (
        changed(SHORT, "Order number", {"2": Use(misprint="1005")}),
        ["page 4: ", "1005", "1004"],
    ),
    "unplaced segment": ([*SHORT[:4], _STRAY, *SHORT[4:]], ["page 7: ", "ERC"]),
    "contradicting example": (
        changed(SHORT, "Order number", example="BGM+380+PO-4711+9'"),
        ["page 4: ", "BGM+380+PO-4711+9'"],
    ),
    "wider format": (
        changed(SHORT, "Order number", {"2": Use(format="an..70")}),
        ["page 4: ", "an..70", "an..35"],
    ),
}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_a_doubt_is_marked_with_its_page_and_counted(run, doubt):
    tables, words = DOUBTS[doubt]
    result = run(document("gefeg.pdf", tables))
    assert result.returncode == 0
    assert result.err.endswith("; 1 place to review\n")
    (review,) = reviews(result.out)
    assert [word for word in words if word not in review] == []
    assert without_names(result.out)[1:] == [LINES[1], LINES[5], "UNS+S'"]


# Documents that are refused

_OLD_WORD = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".ljust(512, b"\0")
_PICTURE = "q 595 0 0 842 0 0 cm BI /W 2 /H 2 /BPC 8 /CS /G /F /AHx ID 00ffff00> EI Q"
_LOCK = (
    f"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <{'1f' * 32}> /U <{'2e' * 32}> >>"
    f" /ID [<{'3d' * 16}> <{'3d' * 16}>] "
)
_ENTITY = b'?><!DOCTYPE a [<!ENTITY name "Acme">]>'
_MINUTES = prose(
    "Minutes of the garden club", "The roses were pruned on 12 March 2026."
)
_HANDBOOK = prose("ORDERS Anwendungshandbuch", "Acme lists its use cases in this book.")
_LETTER = prose(
    "From May on, we will send our orders as UNH+1+ORDERS:D:96A:UN' to you."
)


def _word_with(body):
    return zipped(parts_of(WORD) | {BODY_PART: body(parts_of(WORD)[BODY_PART])})


REFUSED = {
    "scan": (pdf_file([_PICTURE] * 3), "probably a scan"),
    "encrypted PDF": (pdf_file([_PICTURE], _LOCK), "the PDF is encrypted"),
    "damaged PDF": (PDF[:300], "the PDF is damaged"),
    "damaged Word file": (WORD[: len(WORD) // 2], "the Word file is damaged"),
    "damaged text in Word": (_word_with(lambda xml: xml[:-40]), "is damaged"),
    "damaged XML": (XML[:-40], "its XML is damaged"),
    "other archive": (zipped({"notes.txt": "Roses"}), "no Word file"),
    "old Word file": (_OLD_WORD, "save it as .docx"),
    "encrypted Word file": (
        _OLD_WORD + "EncryptedPackage".encode("utf-16-le"),
        "the Word file is encrypted",
    ),
    "AHB as PDF": (pdf_of(_HANDBOOK), "AHB"),
    "AHB as XML": (b"<AHB><AWF><M_ORDERS/></AWF></AHB>", "AHB"),
    "unrelated PDF": (pdf_of(_MINUTES), "names no EDIFACT message"),
    "unrelated Word file": (word_of(_MINUTES), "names no EDIFACT message"),
    "unrelated XML": (b"<minutes/>", "no message implementation guide"),
    "plain text": (b"Roses", "not a PDF"),
    "empty": (b"", "it is empty"),
    "entities": (XML.replace(b"?>", _ENTITY, 1), "entities"),
    "entities in Word": (
        _word_with(lambda xml: xml.replace(b"?>", _ENTITY, 1)),
        "entities",
    ),
    "no tables": (pdf_of(_LETTER), "too little was understood"),
    "no example fits": (
        document(
            "gefeg.pdf",
            [
                replace(t, example=t.example.replace("+", "+X+", t.tag != "UNH"))
                for t in TABLES
            ],
        ),
        "too little was understood",
    ),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_document_is_refused_with_its_cause(run, case):
    data, cause = REFUSED[case]
    result = run(data)
    assert_refused(result, cause)
    assert "partner.pdf: " in result.err


def test_a_refusal_has_no_traceback_in_a_process_of_its_own(write):
    assert_refused(cli("import", write("partner.pdf", PDF[:300])), "is damaged")


@pytest.mark.parametrize(
    ("data", "limit", "value", "cause"),
    [
        (PDF, "documents.MAX_FILE_SIZE", 1000, "it is larger than"),
        (PDF, "pdf.MAX_PAGES", 3, "it has 8 pages; the limit is 3"),
        (PDF, "pdf.MAX_WORDS", 100, "more than 100 words"),
        (WORD, "word.MAX_UNPACKED_SIZE", len(WORD), "unpacks to more than"),
        (WORD, "word.MAX_PAGES", 3, "more than 3 pages"),
        (WORD, "word.MAX_WORDS", 100, "100 words"),
    ],
    ids=lambda value: value if isinstance(value, str) and "MAX" in value else "",
)
def test_a_limit_is_stated(run, monkeypatch, data, limit, value, cause):
    monkeypatch.setattr(f"typedifact_gen.published.{limit}", value)
    assert_refused(run(data), cause)


def test_the_guide_to_another_message_gives_no_fragment(run):
    result = run(document("gefeg.pdf", TABLES), "--message", "APERAK:D:96A:UN")
    assert_refused(result, "too little was understood")


# The options


def test_a_release_that_is_not_at_hand_names_the_fetch(run):
    result = run(PDF.replace(b"96A", b"99B"))
    assert_refused(result, "typedifact fetch D99B", status=2)


def test_spec_supplies_the_release(run, write):
    table = (SPEC_SOURCES / "d96a.table").read_text(encoding="utf-8")
    spec = write("d99b.table", table.replace("release D96A", "release D99B"))
    result = run(PDF.replace(b"96A", b"99B"), "--spec", str(spec))
    assert "\nmessage Order ORDERS:D:99B:UN:ACME01\n" in result.out


def test_message_overrides_what_the_document_states(run):
    result = run(PDF.replace(b"96A", b"99B"), "--message", "ORDERS:D:96A:UN:OTHER")
    assert "\nmessage Order ORDERS:D:96A:UN:OTHER\n" in result.out
    assert result.err.startswith("partner.pdf: ORDERS:D:96A:UN:OTHER, 4 segments")


def test_message_supplies_what_the_document_lacks(run):
    data = document("gefeg.pdf", SHORT[1:-1]).replace(b"D.96A", b"     ")
    assert_refused(run(data), "--message")
    result = run(data, "--message", "ORDERS:D:96A:UN")
    assert "\nmessage Order ORDERS:D:96A:UN\n" in result.out


def test_name_names_the_class(run):
    assert "\nmessage Purchase ORDERS:" in run(XML, "--name", "Purchase").out


@pytest.mark.parametrize(
    "options", [["--message", "orders"], ["--name", "my order"], ["--name", "None"]]
)
def test_a_wrong_option_is_wrong_usage(run, options):
    assert_refused(run(XML, *options), options[0], status=2)


def test_a_missing_file_is_wrong_usage(tmp_path):
    assert_refused(cli("import", tmp_path / "gone.pdf"), "no such file", status=2)


# Other commands


@pytest.mark.parametrize("file", ["partner.pdf", "partner.docx"])
def test_generate_says_to_import_first(run, tmp_path, file):
    data = PDF if file.endswith(".pdf") else WORD
    result = run(data, "--out", "my_edi", command="generate", file=file)
    assert_refused(result, "typedifact import")
    assert not (tmp_path / "my_edi").exists()


def test_no_other_command_loads_pypdfium2():
    program = """
import sys
from typedifact_cli.main import app

for arguments in [
    ["validate", "order.edi"],
    ["draft", "order.edi"],
    ["generate", "--help"],
    ["inspect", "D96A", "--segments", "NAD"],
    ["import", "--help"],
]:
    assert not app(arguments, standalone_mode=False)
    assert "pypdfium2" not in sys.modules, arguments
"""
    command = [sys.executable, "-c", program]
    result = subprocess.run(command, cwd=ROOT / "examples", capture_output=True)
    assert result.returncode == 0, result.stderr.decode()
