"""Generating for a project: --for, pyproject.toml, and what a run says. Also --segments."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import specimen
from helpers import ROOT, interchange, message, tree, zipped

from typedifact_cli.main import app
from typedifact_gen.model.errors import RequestError, SpecError
from typedifact_gen.output.folder import plan
from typedifact_gen.python import package

TABLE = """typedifact-table 1
release {}
message {}  Own
  UNH M 1
  UNT M 1
"""
GUIDE = """typedifact-guide 1
message {} PARCEL:D:42A:UN
  BOX+{{kind}}'
"""
PARCEL, LETTER = "PARCEL:D:42A:UN", "LETTER:D:42A:UN"


@pytest.fixture
def run(tmp_path, monkeypatch, write, capsys):
    """The command in this process and without black, with D42A fetched."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TYPEDIFACT_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(package, "formatted", lambda modules: modules.items())
    letter = specimen.MESSAGE.replace("PARCEL", "LETTER")
    write("home/releases/d42a.zip", specimen.archive(LETTER=letter))

    def command(line):
        capsys.readouterr()
        app(line.split(), standalone_mode=False)
        return "".join(capsys.readouterr())

    return command


@pytest.fixture
def refused(run):
    def command(line, kind=RequestError):
        with pytest.raises(SpecError) as caught:
            run(line)
        assert type(caught.value) is kind
        return str(caught.value)

    return command


@pytest.fixture
def edi(write):
    def file(name, *kinds, **options):
        messages = [message("", str(n), kind) for n, kind in enumerate(kinds)]
        write(name, interchange(*messages, **options))

    return file


def held(folder="out"):
    return re.findall(r'"([\w.]+):\w+",', Path(folder, "__init__.py").read_text())


def test_for_gives_exactly_what_the_files_hold(run, edi, write):
    edi("in/a.edi", f"{PARCEL}:V1", "CONTRL:D:3:UN")
    edi("in/deep/b.edi", "PARCEL:D:42A", "APERAK:D:96A:UN")
    write("in/notes.txt", "Dear partner")
    said = run("generate --for in --out out")
    assert held() == ["d42a.parcel", "d96a.aperak", "service3.contrl"]
    assert 'messages = ["D42A:PARCEL", "D96A:APERAK", "SERVICE3:CONTRL"]' in said
    assert re.search(r"note: in.notes.txt: not-edifact.*; skipped", said)
    line = "generate --messages D42A:PARCEL,D96A:APERAK,SERVICE3:CONTRL --out out"
    assert run(f"{line} --check") == "out is up to date\n"


@pytest.mark.parametrize(
    "arguments",
    [
        "--for a.edi b more own.table",
        "own.table --for a.edi --for b --for more",
        "--for own.table a.edi b more",
        "specs b --for more a.edi D42A",
    ],
)
def test_specs_and_interchanges_are_told_apart_by_content(arguments, run, edi, write):
    for name in ("own.table", "specs/own"):
        write(name, TABLE.format("OWN", f"{PARCEL}:V1"))
    edi("a.edi", f"{PARCEL}:V1"), edi("more/c.edi", f"{PARCEL}:V2")
    write("b", interchange(message("", kind=LETTER)).encode("utf-16"))
    run(f"generate {arguments} --out out")
    assert held() == ["d42a.letter", "d42a.parcel", "own.parcel"]


@pytest.mark.parametrize(
    ("kind", "syntax", "module"),
    [
        ("PARCEL:0:42A:UN", "UNOC:3", "d42a.parcel"),
        ("CONTRL:D:96A:UN", "UNOC:3", "service3.contrl"),
        ("CONTRL:D:96A:UN", "UNOC:4", "service4.contrl"),
    ],
)
def test_a_near_miss_gets_a_stand_in(kind, syntax, module, run, edi):
    edi("a.edi", kind, syntax=syntax)
    assert "any_release=True" in run("generate --for a.edi --out out")
    assert held() == [module]


def test_all_that_is_not_at_hand_is_in_one_error(run, refused, edi):
    edi("a.edi", "PAXLST:D:97A:UN", "IFTMIN:S:93A:UN", "ORDERS:D:41A:UN", PARCEL)
    assert refused("generate --for a.edi --out out").splitlines()[1:] == [
        "  a.edi: 'PAXLST:D:97A:UN' needs D97A",
        "  a.edi: 'IFTMIN:S:93A:UN' needs D93A",
        "  a.edi: 'ORDERS:D:41A:UN' needs D41A",
        "First run `typedifact fetch D93A D97A`, and download release D41A from UNECE and run `typedifact fetch d41a.zip`.",
    ]
    edi("a.edi", "PARCLE:D:42A:UN", "NOTE:1:1:ZZ", LETTER)
    said = refused("generate --for a.edi --out out")
    assert "is not in D42A; did you mean PARCEL?" in said and "fetch" not in said
    assert not Path("out").exists()
    run(f"generate --out out {said[said.index('--messages'):]}")
    assert held() == ["d42a.letter"]


def test_for_needs_a_message(refused, write):
    write("a.edi", ""), write("own.table", TABLE.format("OWN", "NOTE:1:1:ZZ"))
    assert "no message" in refused("generate --for a.edi --out out", SpecError)
    assert "is a specification" in refused("generate --for own.table --out out")
    assert "b.edi: no such file" in refused("generate --for a.edi b.edi --out out")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_bare_run_follows_the_nearest_table(encoding, run, write, monkeypatch):
    write("specs/own.table", TABLE.format("OWN", "NOTE:1:1:ZZ"))
    settings = '[tool.typedifact]\r\nspecs = ["specs", "d42a"]\nmessages = ["NOTE", "D42A:LETTER"]\nout = "out"'
    root = write("pyproject.toml", settings.encode(encoding)).parent
    # Neither a project without the table nor a folder named like a release is in the way.
    write("sub/pyproject.toml", "[tool.black]"), write("sub/d42a/a.txt", "")
    monkeypatch.chdir("sub")
    run("generate")
    assert held(root / "out") == ["d42a.letter", "own.note"]
    assert "up to date" in run("generate --check")


def test_flags_replace_their_keys(run, refused, write, edi):
    settings = '[tool.typedifact]\nspecs = ["D42A"]\nmessages = ["LETTER"]\nout = "out"'
    write("pyproject.toml", settings), edi("a.edi", PARCEL)
    write("own.table", TABLE.format("OWN", "NOTE:1:1:ZZ"))
    assert "note" not in run("generate --out other")
    assert held("other") == ["d42a.letter"] and not Path("out").exists()
    for flags, module in [
        ("--messages PARCEL", "d42a.parcel"),
        ("own.table", "own.note"),
        ("--for a.edi", "d42a.parcel"),
    ]:
        assert "pyproject.toml is unchanged" in run(f"generate {flags}")
        assert held() == [module]
    write("pyproject.toml", "[broken")
    for flags in ("own.table", "--for a.edi", "--messages D42A:PARCEL"):
        run(f"generate {flags} --out out")
    assert "pyproject.toml: not valid TOML" in refused("generate own.table")


@pytest.mark.parametrize(
    ("lines", "says"),
    [
        ("spec = []", "has no key 'spec'; did you mean specs?"),
        ('specs = "D96A"', "specs must be a list of strings"),
        ('specs = [""]', "specs must be a list of strings"),
        ("messages = [1]", "messages must be a list of strings"),
        ("messages = []", "messages is empty"),
        ('messages = ["ORDERS:D96A"]', "such as D96A:ORDERS"),
        ('messages = ["ORDERS"]', "write it as D96A:ORDERS"),
        ('out = ["a"]', "out must be a string"),
        ('out = "a"', "nothing says what to generate"),
        ('specs = ["D42A"]', "give --out DIR"),
        ('specs = ["a.zip"]\nout = "a"', "a.zip: no such file"),
        ("out = a", "(at line 2, column 7)"),
        ("# \xe9", "line 2 is not UTF-8"),
    ],
)
def test_a_faulty_table_is_named_with_its_cause(lines, says, refused, write):
    write("pyproject.toml", f"[tool.typedifact]\n{lines}\n".encode("latin-1"))
    said = refused("generate")
    assert says in said and "pyproject.toml" in said


def test_a_run_names_what_it_removes(run, refused, write):
    write("acme.guide", GUIDE.format("Small"))
    assert "note" not in run("generate acme.guide --messages D42A:LETTER --out out")
    write("acme.guide", GUIDE.format("Large"))
    before = tree(Path("out"))
    said = refused("generate acme.guide --out out --check", SpecError)
    assert said.endswith("A run would remove D42A:LETTER, acme.Small")
    assert tree(Path("out")) == before
    assert "removed D42A:LETTER, acme.Small;" in run("generate acme.guide --out out")
    assert "note: removed acme.Large;" in run("generate D42A --out out")


@pytest.mark.parametrize(
    ("version", "removed"),
    [("v1", "KEPT:ASK, KEPT:NOTE;"), ("v2", "NEW:PARCEL, OLD:PARCEL, carrier.Advice")],
)
def test_an_earlier_package_is_read_and_never_run(version, removed, run):
    shutil.copytree(ROOT / f"tests/stored/{version}/stored_{version}", "out")
    with open("out/__init__.py", "a") as index:
        index.write("raise SystemExit\n")
    assert f"note: removed {removed}" in run("generate D42A --out out")


@pytest.mark.parametrize(
    ("identifier", "out", "hides"),
    [
        ("ORDERS:D:96A:UN", "out", True),
        ("ORDERS:D:96A:UN:ACME", "out", True),
        ("ORDERS:D:96B:UN", "out", False),
        ("ORDERS:D:96A:UN", "generated/unedifact", False),
    ],
)
def test_a_run_says_when_it_hides_an_included_class(identifier, out, hides, run, write):
    write("own.table", TABLE.format("OWN", identifier))
    said = run(f"generate own.table --out {out}")
    assert ("unedifact also has a class for OWN:ORDERS" in said) == hides


def test_inspect_shows_what_is_inside_segments(run):
    assert run("inspect D42A --segments box,UNT,FOR").splitlines() == [
        "D42A BOX Box (in d42a.segments)",
        "  1       9001  M    an..3    .box_kind_code: str",
        "  2       C901  C 2           .box_size: list[C901]",
        "    2.1   9002  C    n..4       .side: Decimal | None",
        "    2.2   9002  M    n..4       .side_2: Decimal",
        "    2.3   9003  C    n2         .measure_of_all_the_sides_taken_together: str | None",
        "",
        "D42A UNT Message trailer (no class: typedifact writes it)",
        "  1       0074  M    n..10    Number of segments in a message",
        "  2       0062  M    an..14   Message reference number",
        "",
        "D42A FOR Addressee (in d42a.segments)",
        "  1       9004  C    an..35   .class_: str | None",
    ]


def test_inspect_has_segments_that_no_selected_message_uses(run):
    found = json.loads(run("inspect D96A --messages APERAK --segments QTY,UNB --json"))
    qty, unb = found["segments"]
    assert (qty["module"], unb["module"]) == ("d96a.segments", "typedifact.headers")
    assert qty["elements"][0]["components"][0] == {
        "position": "1.1",
        "id": "6063",
        "name": "Quantity qualifier",
        "required": True,
        "max": 1,
        "format": "an..3",
        "field": "quantity_qualifier",
        "type": "str",
        "codes": "QuantityQualifier",
        "components": [],
    }


def test_an_unknown_segment_gets_a_suggestion(refused):
    assert refused("inspect D42A --segments BXO").endswith("did you mean BOX?")
    assert refused("inspect D01C --segments ZZZ").endswith("`typedifact fetch D01C`")


def test_diff_takes_fetched_releases_and_their_messages(run, refused):
    said = run("diff D01C D42A --messages D42A:LETTER")
    assert said.startswith("D01C to D42A\n+ message LETTER")
    assert "D01C stands for its included messages" in said
    assert "neither release" in refused("diff D42A D42A --messages D01C:CONQVA")


def fetch_as(release, write):
    number = release[1:]
    files = {
        f"PARCEL_D.{number}": specimen.MESSAGE.replace("42A", number),
        f"EDSD.{number}": specimen.SEGMENTS,
        f"UNCL.{number}": specimen.CODES,
    }
    return write(f"home/releases/{release.lower()}.zip", zipped(files))


def test_diff_sets_a_whole_release_only_against_another(run, write):
    assert "for all, run `typedifact fetch D01C`" in run("diff D01C D42A")
    archive = fetch_as("D01C", write)
    for other in ("D42A", "home/releases/d42a.zip"):
        said = run(f"diff D01C {other}")
        assert "+ message LETTER" in said
        assert "PARCEL" not in said and "note:" not in said
    said = run("diff D01C D01A")
    assert "PARCEL" not in said and said.count("run `typedifact fetch D01A`") == 2
    write("own.table", TABLE.format("OWN", "NOTE:1:1:ZZ"))
    assert f"for all, give {archive}" in run("diff D01C own.table")


def test_reports_show_all_of_a_fetched_release(run, write):
    fetch_as("D01C", write)
    assert "PARCEL:D:01C:UN" in run("inspect D01C")
    both = run("inspect D01C D42A --messages PARCEL")
    assert "PARCEL:D:01C:UN" in both and PARCEL in both
    run("docs D01C --out site")
    assert "PARCEL" in Path("site/index.html").read_text()


def test_reports_borrow_layouts_from_a_fetched_release(run, write):
    table = TABLE.format("OWN uses D42A", "NOTE:1:1:ZZ")
    write("own.table", table.replace("  UNT", "  BOX M 1\n  UNT"))
    assert "BOX" in json.loads(run("inspect own.table --json"))["segments"]
    run("extract own.table --out tables")
    assert "segment BOX" in Path("tables/own.table").read_text()


def test_inspect_says_what_it_needs(refused):
    assert refused("inspect --segments NAD").endswith("D96A --segments NAD,QTY")


def test_segments_come_without_notes_on_the_rest(run, write):
    erc = "typedifact-table 1\nrelease D96A\nsegment ERC Error\n  9321 M 1 an..9 Code\n"
    write("erc.table", erc)
    assert "differs" not in run("inspect D96A erc.table --segments QTY")
    assert "differs" in run("inspect D96A erc.table --segments ERC")


@pytest.mark.parametrize("count", range(1, 7))
def test_ctrl_c_after_any_move_leaves_the_previous_output(count, write, monkeypatch):
    folder = write("out/own.txt", "own").parent
    plan(folder, {"a.py": "1", "b.py": "1"}).apply()
    before, replace, moves = tree(folder), os.replace, []

    def move(*paths):
        moves.append(replace(*paths))
        if len(moves) == count:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "replace", move)
    with pytest.raises(KeyboardInterrupt):
        plan(folder, {"a.py": "2", "c.py": "2"}).apply()
    assert tree(folder) == before


def test_the_written_tests_pass_and_can_fail(run, write):
    write("src/app/__init__.py", "")
    write(
        "acme.guide",
        GUIDE.format("Parcel") + "message Peek LETTER:D:42A:UN open\n  REF+{label}'\n",
    )
    assert "tests/test_edi.py is written" in run(
        "generate acme.guide --out src/app/edi --tests tests/test_edi.py"
    )
    assert 'PACKAGE = "app.edi"' in Path("tests/test_edi.py").read_text()

    def summary():
        command = [sys.executable, "-B", "-m", "pytest", "-q", "--tb=no", "test_edi.py"]
        options = {
            "cwd": "tests",
            "env": os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        }
        return subprocess.run(command, capture_output=True, text=True, **options).stdout

    assert "\n8 passed" in summary()
    with open("src/app/edi/acme/model.py", "a") as model:
        model.write("Parcel.from_json = lambda text: None\n")
    assert "\n2 failed, 6 passed" in summary()


def test_the_key_tests_and_check(run, refused, write):
    write(
        "pyproject.toml",
        '[tool.typedifact]\nspecs = ["D42A"]\nout = "edi"\ntests = "tests/test_edi.py"',
    )
    file = Path("tests/test_edi.py")
    run("generate --out other")
    assert not file.exists()
    run("generate")
    text = file.read_bytes()
    file.write_bytes(text.replace(b"\n", b"\r\n"))
    assert "tests/test_edi.py is up to date" in run("generate --check")
    file.write_bytes(text + b"# edited\n")
    assert "test_edi.py is out of date" in refused("generate --check", SpecError)
    file.unlink()
    assert "test_edi.py is out of date" in refused("generate --check", SpecError)
    assert not file.exists()


@pytest.mark.parametrize(
    ("options", "kind", "cause"),
    [
        ("--out edi --tests mine.py", SpecError, "is in the way"),
        ("--out edi --tests tests", RequestError, "need a Python file"),
        ("--out edi --tests edi/__init__.py", RequestError, "inside the package"),
        ("--out edi.1 --tests test_edi.py", RequestError, "has a dot"),
    ],
)
def test_a_wrong_place_for_the_tests(refused, write, options, kind, cause):
    mine = write("mine.py", "pass\n")
    assert cause in refused(f"generate D42A {options}", kind)
    assert mine.read_text() == "pass\n" and not list(Path().glob("edi*"))
