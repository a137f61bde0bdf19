"""The file commands with fetched releases and --any-release, and the advice that leads there."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import specimen
from forked import cli
from helpers import interchange, message, zipped
from typer.testing import CliRunner

import typedifact
from typedifact_cli.console.advice import _for_the_shell
from typedifact_cli.main import app
from typedifact_gen import home
from typedifact_gen.classes import cache, fetched

PARCEL = interchange(message("BOX+1'", kind="PARCEL:D:42A:UN"))
GUIDE = """typedifact-guide 1
message Note {} open
  {}'
"""


def of(kind):
    body = {"P": "BOX+1'", "C": "UCI+1+A+B+7'"}.get(kind[:1])
    return interchange(message(body, kind=kind) if body else message(kind=kind))


@pytest.fixture(scope="module")
def shared_cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture(autouse=True)
def _own_home(tmp_path, shared_cache, monkeypatch):
    monkeypatch.setenv("TYPEDIFACT_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("TYPEDIFACT_CACHE", str(shared_cache))
    monkeypatch.setattr(sys, "path", [*sys.path])
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def archive():
    return specimen.archive()


@pytest.fixture
def d42a(archive):
    home.releases_folder().mkdir(parents=True)
    home.archive_path("D42A").write_bytes(archive)
    home.index_path("D42A").write_text("PARCEL:D:42A:UN\n")
    return home.archive_path("D42A")


@pytest.fixture
def run(monkeypatch):
    """The command in this process, as if it were a new one."""

    def invoke(*arguments, text=None, stdin=None):
        if text is not None:
            Path(arguments[1]).write_text(text)
        words = [*map(str, arguments)]
        monkeypatch.setattr(sys, "argv", ["typedifact", *words])
        fetched._fetched_in.cache_clear()
        return CliRunner().invoke(app, words, input=stdin)

    return invoke


def commands_in(text):
    return re.findall(r"`(typedifact [^`]*)`", text)


def in_a_shell(command):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(
        command,
        shell=True,
        capture_output=True,
        text=True,
        env=os.environ | {"PATH": path},
    )


def test_every_command_uses_a_fetched_release(d42a, run):
    assert run("validate", "-", stdin=PARCEL).stdout == "1 file, 1 message: valid\n"
    assert "PARCEL:D:42A:UN Parcel" in run("show", "a.edi", text=PARCEL).stdout
    stored = run("to-json", "a.edi").stdout
    assert "box_kind_code" in stored
    assert run("from-json", "a.json", text=stored).stdout == PARCEL
    assert "UCS+2'" in run("ack", "b.edi", text=PARCEL.replace("BOX+1", "BOX")).stdout
    assert "BOX+1'" in run("sample", "parcel", "--release", "42a").stdout
    guide = run("draft", "a.edi").stdout
    assert "PARCEL:D:42A:UN" in guide
    Path("a.guide").write_text(guide)
    assert run("to-csv", "a.edi", "--guide", "a.guide").stdout.split()[1:] == ["1"]


def test_workers_share_one_package(d42a, write, tmp_path):
    files = [write(f"{n}.edi", PARCEL) for n in range(3)]
    result = cli("validate", *files, "-j", 2, env={"TYPEDIFACT_CACHE": "new"})
    assert result.out == "3 files, 3 messages: valid\n"
    assert len(list((tmp_path / "new").iterdir())) == 1


def test_an_included_class_needs_no_look_at_what_is_fetched(run, monkeypatch):
    monkeypatch.setattr(fetched, "FetchedClasses", None)
    assert run("validate", "-", stdin=interchange()).exit_code == 0


def test_a_spec_wins(d42a, run, write):
    table = "typedifact-table 1\nrelease OWN uses D96A\nmessage PARCEL:D:42A:UN  Ours\n  UNH M 1\n  UNT M 1\n"
    shown = run("show", "a.edi", "--spec", write("own.table", table), text=PARCEL)
    assert "PARCEL:D:42A:UN Ours" in shown.stdout


def test_a_changed_archive_makes_a_new_package(d42a):
    def packages():
        named = cache.cached_packages([Path("D42A")], ["PARCEL"], None)[0]
        return {named, cache.fetched_package(d42a, "PARCEL")}

    first = packages()
    assert packages() == first
    changed = specimen.MESSAGE.replace("on their way", "late")
    d42a.write_bytes(specimen.archive(PARCEL=changed))
    assert not packages() & first


def test_pruning_spares_what_a_running_command_may_use(d42a, shared_cache, monkeypatch):
    monkeypatch.setattr(cache, "MAX_FETCHED", 1)
    recent, old = (shared_cache / f"typedifact_fetched_{n}" for n in "ab")
    recent.mkdir(), old.mkdir(), os.utime(old, (0, 0))
    assert cache.fetched_package(d42a, "PARCEL").exists()
    assert recent.exists() and not old.exists()


@pytest.mark.parametrize("content", [b"PK\3\4cut", zipped({"a.txt": "no release"})])
def test_a_damaged_archive_names_its_cure(content, d42a, archive, run):
    d42a.write_bytes(content)
    result = run("validate", "a.edi", text=PARCEL)
    assert result.exit_code == 1 and "the fetched D42A is damaged" in result.stdout
    assert str(d42a) in result.stderr
    if f"delete {d42a}" in result.stdout:
        d42a.unlink()
    Path("d42a.zip").write_bytes(archive)
    assert run(*commands_in(result.stdout)[0].split()[1:]).exit_code == 0
    assert run("validate", "a.edi").exit_code == 0


def test_an_archive_without_its_list_is_still_used(d42a, run):
    home.index_path("D42A").unlink()
    assert run("validate", "a.edi", text=PARCEL).exit_code == 0


def test_a_cache_that_cannot_be_written_is_not_blamed_on_the_archive(
    d42a, run, write, monkeypatch
):
    monkeypatch.setenv("TYPEDIFACT_CACHE", str(write("file", "") / "cache"))
    said = run("validate", "a.edi", text=PARCEL).stdout
    assert "set TYPEDIFACT_CACHE" in said and "damaged" not in said


@pytest.mark.parametrize(
    ("kind", "own"),
    [
        ("ORDERS:D:97A:UN", "ORDERS:D:96A:UN"),
        ("ORDERS:0:96A:UN", "ORDERS:D:96A:UN"),
        ("CONTRL:D:96A:UN", "CONTRL:D:3:UN"),
        ("PARCEL:D:41B:UN", "PARCEL:D:42A:UN"),
    ],
)
def test_any_release(kind, own, d42a, run):
    text = of(kind)
    assert f"the class of {own}" in run("validate", "a.edi", text=text).stdout
    checked = run("validate", "a.edi", "--any-release").stdout
    assert f"is for {own}" in checked and checked.endswith(": 1 warning\n")
    assert "warning other-release" in run("show", "a.edi").stdout
    stored = run("to-json", "a.edi", "--any-release").stdout
    assert '"message"' in stored
    assert run("from-json", "a.json", text=stored).stdout == text


def test_any_release_in_the_other_commands(run, write):
    Path("a.edi").write_text(of("ORDERS:D:97A:UN").replace("21:3", "21:X"))
    assert "UCD+37" in run("ack", "a.edi", "--any-release").stdout
    assert run("to-json", "a.edi", "--raw", "--any-release").exit_code == 0
    assert "`typedifact fetch D97A`" in run("show", "a.edi").stdout
    Path("a.edi").write_text(of("ORDERS:D:97A:UN"))
    assert "ORDERS:D:96A:UN" in run("draft", "a.edi", "--any-release").stdout
    guide = write("a.guide", GUIDE.format("ORDERS:D:96A:UN", "BGM+220+{number}"))
    assert run("to-csv", "a.edi", "--guide", guide).exit_code == 1
    table = run("to-csv", "a.edi", "--guide", guide, "--any-release")
    assert table.stdout.split() == ["number", "PO1"]


def test_the_nearest_class_may_come_from_a_spec(run, write, archive):
    spec, text = write("d42a.zip", archive), of("PARCEL:D:41B:UN")
    result = run("validate", "a.edi", "--spec", spec, "--any-release", text=text)
    assert result.exit_code == 0


def test_a_damaged_release_does_not_stand_in(d42a, run):
    d42a.write_bytes(b"")
    home.index_path("D42A").write_text("ORDERS:D:42A:UN\n")
    result = run("validate", "a.edi", "--any-release", text=of("ORDERS:D:41B:UN"))
    assert "is for ORDERS:D:01B:UN" in result.stdout and "damaged" in result.stderr


AGAIN = "typedifact validate a.edi "


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("PAXLST:D:97A:UN", ["typedifact fetch D97A"]),
        ("PAXLST:D:96A", ["typedifact fetch D96A"]),
        ("ORDERS:D:97A:UN:EAN008", ["typedifact fetch D97A"]),
        ("ORDERS:D:42A:UN", [AGAIN + "--any-release"]),
        ("ORDERS:D:43A:UN", [AGAIN + "--any-release", "typedifact fetch d43a.zip"]),
        ("PAXLST:S:93A:UN", ["typedifact fetch D93A", AGAIN + "--any-release"]),
        ("PAXLST:D:42A:UN", [AGAIN + "--ignore unknown-message"]),
        ("PAORES:93:1:IA", [AGAIN + "--ignore unknown-message"]),
        ("P;ls:D:97A:UN", [AGAIN + "--ignore unknown-message"]),
        ("PAXLST:D:97A;ls:UN", [AGAIN + "--ignore unknown-message"]),
    ],
)
def test_the_advice(kind, expected, d42a, run):
    (report,) = json.loads(run("validate", "a.edi", "--json", text=of(kind)).stdout)[
        "files"
    ]
    (finding,) = report["findings"]
    commands = commands_in(finding["message"].replace(" --json", ""))
    assert commands == expected
    if commands[0].startswith(AGAIN):
        assert run(*commands[0].split()[1:]).exit_code == 0


def test_advice_to_fetch_works(archive, run, monkeypatch):
    Path("d42a.zip").write_bytes(archive)
    command = commands_in(run("validate", "a.edi", text=PARCEL).stdout)[0]
    assert run(*command.split()[1:]).exit_code == 0
    assert run("validate", "a.edi").exit_code == 0


@pytest.mark.skipif(os.name == "nt", reason="it needs a POSIX shell")
def test_advice_keeps_the_options_and_quotes_the_name(run, write):
    name = "-it's $(touch made); here.edi"
    write(name, of("ORDERS:0:96A:UN").replace("21:3", "21:X"))
    write("other.edi", "broken")
    said = run("validate", "--warn", "not-a-number", "--", "other.edi", name).stdout
    (command,) = commands_in(said)
    result = in_a_shell(command)
    assert result.stdout.endswith("1 file, 1 message: 2 warnings\n")
    assert not Path("made").exists()


def test_what_cannot_be_pasted_gets_only_the_flag(run):
    text = of("ORDERS:0:96A:UN")
    for result in (
        run("validate", "-", stdin=text),
        run("validate", "a`b.edi", text=text),
    ):
        assert "; add `--any-release` to" in result.stdout
    assert _for_the_shell(["typedifact", "in\\a.edi"], "nt") == "typedifact in\\a.edi"
    assert _for_the_shell(["typedifact", "a&b.edi"], "nt") is None


def test_the_other_commands_advise_too(run):
    def refusal(*arguments, **options):
        return commands_in(str(run(*arguments, **options).exception))

    fetch = ["typedifact fetch D97A"]
    assert refusal("draft", "a.edi", text=of("PAXLST:D:97A:UN")) == fetch
    assert refusal("sample", "PAXLST", "--release", "D97A") == fetch
    stored = run("to-json", "-", stdin=interchange()).stdout.replace("96A", "97A")
    assert refusal("from-json", "a.json", text=stored) == fetch


@pytest.mark.parametrize("kind", ["PARCEL:D:42A:UN", "PARCEL:0:42A:UN"])
def test_the_advice_for_programs_works(kind, d42a, run, tmp_path):
    (raw,) = typedifact.iter_messages(of(kind))
    advice = raw.findings[0].message
    fetch, generate = commands_in(advice)
    assert fetch == "typedifact fetch D42A"
    assert run(*generate.split()[1:]).exit_code == 0
    arguments = advice.partition("then read with ")[2].replace(" and ", ", ")
    program = f"import typedifact; print(next(typedifact.iter_messages({of(kind)!r}, {arguments})).__class__.__name__)"
    assert (
        subprocess.check_output([sys.executable, "-c", program], text=True)
        == "Parcel\n"
    )
