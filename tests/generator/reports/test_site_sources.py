"""The site's import lines work, and `docs` says what it leaves out of its sources."""

import html
import os
import re
import shutil
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest
from forked import cli
from helpers import ROOT

GUIDE = ROOT / "examples/meters.guide"
# It adds a message, changes a segment and a list, and has a segment that nothing uses.
TABLE = """typedifact-table 1
release D96A
message NOTE:D:96A:UN Note
  UNH M 1
  BGM M 1
  UNT M 1
segment ERC Error
  Z001 M 1 an..3 Severity
codes Z001 Severity
  1 Mild
segment TXX Unused
  Z002 M 1 an..3 Tone
codes Z002 Tone
  1 Kind
"""
SMALL = """typedifact-table 1
release OWN
message NOTE:1:1:ZZ Note
  UNH M 1
  UNT M 1
segment TXX Unused
  Z002 M 1 an..3 Tone
codes Z002 Tone
  1 Kind
"""


def docs(folder, *arguments):
    result = cli("docs", *arguments, "--out", "site", cwd=folder)
    assert result.returncode == 0, result.err
    return result.err


def shown(page, kind):
    found = re.findall(f'class="copy {kind}"[^>]*>(.*?)</code>', page.read_text())
    return html.unescape("".join(found))


def run_imports(folder, pages=None):
    """Runs each page's command in a shell and then its import. Returns the imports by command."""
    imports = defaultdict(list)
    for page in pages or sorted((folder / "site").rglob("*.html")):
        if statement := shown(page, "statement"):
            imports[shown(page, "command")].append(statement)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command, statements in imports.items():
        options = {"cwd": folder, "env": os.environ | {"PATH": path}, "check": True}
        subprocess.run(command or "true", shell=True, **options)
        subprocess.run([sys.executable, "-c", "\n".join(statements)], **options)
    return imports


def test_what_is_included_needs_no_command(tmp_path):
    releases = "D95B", "D96A", "D01A", "D01B", "D01C", "D04B", "SERVICE3", "SERVICE4"
    docs(tmp_path, *releases)
    imports = run_imports(tmp_path)
    assert list(imports) == [""]
    assert "from unedifact.d96a.orders import Orders" in imports[""]


def test_what_is_added_or_changed_has_a_command_that_makes_it(tmp_path):
    (tmp_path / "it's mine.table").write_text(TABLE)
    docs(tmp_path, "D96A", "it's mine.table", "--messages", "APERAK,NOTE")
    imports = run_imports(tmp_path)
    start = """typedifact generate D96A 'it'"'"'s mine.table' --messages D96A:"""
    assert imports[f"{start}NOTE --out my_edi"] == ["from my_edi.d96a.note import Note"]
    assert imports[f"{start}APERAK --out my_edi"] == [
        "from my_edi.d96a.aperak import Aperak",
        "from my_edi.d96a.codes import Severity",
        "from my_edi.d96a.segments import ERC",
    ]
    assert "from unedifact.d96a.segments import BGM" in imports[""]


@pytest.mark.parametrize("package", ["myapp.edi", "myapp/edi"])
def test_package_names_the_package_of_every_import(tmp_path, package):
    docs(tmp_path, "D96A", "--messages", "aperak", "--package", package)
    ((command, statements),) = run_imports(tmp_path).items()
    assert command == "typedifact generate D96A --messages APERAK --out myapp/edi"
    assert all(line.startswith("from myapp.edi.d96a.") for line in statements)


@pytest.mark.parametrize("package", ["", "my-edi", "/abs/edi", "a..b", "app.class"])
def test_a_package_that_cannot_be_imported_is_refused(tmp_path, package):
    result = cli("docs", "D96A", "--package", package, "--out", tmp_path)
    assert result.returncode == 2 and "such as myapp.edi" in result.err


def test_a_fetched_release_has_commands_for_what_is_not_included(tmp_path, monkeypatch):
    archive = Path(os.environ.get("TYPEDIFACT_DATA", ""), "directories/d96a.zip")
    if not archive.is_file():
        pytest.skip("TYPEDIFACT_DATA is not set")
    monkeypatch.setenv("TYPEDIFACT_HOME", str(tmp_path / "home"))
    assert cli("fetch", archive).returncode == 0
    docs(tmp_path, "D96A", "--messages", "ORDERS,IFTMIN")
    imports = run_imports(tmp_path)
    command = "typedifact generate D96A --messages D96A:IFTMIN --out my_edi"
    assert set(imports) == {"", command}
    assert "from my_edi.d96a.iftmin import Iftmin" in imports[command]
    assert "from unedifact.d96a.orders import Orders" in imports[""]


def test_a_note_names_the_messages_that_no_guide_needs(tmp_path):
    notes = docs(tmp_path, "D96A", "D01C", GUIDE)
    assert (
        "leaves out 10 of the 11 messages of D96A, which no guide needs (APERAK, "
        in notes
    )
    assert "1 of the 1 messages of D01C, which no guide needs (CONQVA); name" in notes
    assert "note" not in docs(tmp_path, GUIDE)
    assert "note" not in docs(tmp_path, "D96A", GUIDE, "--messages", "APERAK")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_file_names_that_are_not_utf_8(tmp_path):
    folder = tmp_path / os.fsdecode(b"b\xfcro")
    names = [os.fsdecode(name) for name in (b"m\xfcller.guide", b"m\x81.guide")]
    table = os.fsdecode(b"gr\xf6\xdfe.table")
    folder.mkdir()
    for name in names:
        shutil.copy(GUIDE, folder / name)
    (folder / table).write_text(SMALL)
    docs(folder, *names, table)
    page = (folder / "site/guide-muller.html").read_text()
    assert "<h1>Message guide: müller</h1>" in page and "Example file" in page
    assert "m\ufffd" in (folder / "site/index.html").read_text()
    pages = [folder / "site/own/note.html"]
    assert "from my_edi.own.note import Note" in run_imports(folder, pages).popitem()[1]
    result = cli("docs", folder / table, "--out", folder / "out")
    assert result.returncode == 0 and "ro/out/index.html: 1 message" in result.err


def test_what_no_message_uses_is_generated_with_the_whole_source(tmp_path):
    (tmp_path / "own.table").write_text(SMALL)
    docs(tmp_path, "own.table")
    assert run_imports(tmp_path)["typedifact generate own.table --out my_edi"] == [
        "from my_edi.own.codes import Tone",
        "from my_edi.own.segments import TXX",
    ]


def test_guides_whose_names_give_one_address_each_keep_their_page(tmp_path):
    shutil.copy(GUIDE, tmp_path / "a-b.guide")
    (tmp_path / "a_b.guide").write_text(
        (tmp_path / "a-b.guide").read_text().replace("BGM+220", "BGM+221")
    )
    docs(tmp_path, "a-b.guide", "a_b.guide")
    assert "</small>BGM+220+" in (tmp_path / "site/guide-a_b.html").read_text()
    assert "</small>BGM+221+" in (tmp_path / "site/guide-a_b-2.html").read_text()
