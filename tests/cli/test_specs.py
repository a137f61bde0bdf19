"""The --spec cache, --release, and what else lies among the sources."""

import os
import shutil
from pathlib import Path

import pytest
import specimen
from forked import cli
from helpers import zipped

from typedifact_gen import included
from typedifact_gen.assemble.sources import load
from typedifact_gen.classes import cache
from typedifact_gen.model.errors import SpecError

TABLE = """typedifact-table 1
release OWN uses D96A
message NOTE:1:1:ZZ  Note
  UNH M 1
  FTX {} 1
  UNT M 1
"""
NOTE = "UNH+1+NOTE:1:1:ZZ'UNT+2+1'"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TYPEDIFACT_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_a_piped_spec_is_keyed_on_its_content(write):
    path = write("note.edi", NOTE)
    statuses = [
        cli("validate", path, "--spec", "/dev/stdin", stdin=TABLE.format(s)).returncode
        for s in "CM"
    ]
    assert statuses == [0, 1]


def test_changed_facts_make_a_new_package(write, folder, tmp_path, monkeypatch):
    spec = write("own.table", TABLE.format("C"))
    monkeypatch.setattr(
        included,
        "SPEC_SOURCES",
        shutil.copytree(included.SPEC_SOURCES, tmp_path / "facts"),
    )
    first = cache.cached_packages([spec], ["NOTE"], None)[0]
    assert cache.cached_packages([spec], ["NOTE"], None)[0] == first
    facts = tmp_path / "facts/d96a.table"
    facts.write_text(
        facts.read_text().replace("an..70   Free text", "an..7    Free text")
    )
    second = cache.cached_packages([spec], ["NOTE"], None)[0]
    assert (
        second != first
        and '"an..7"' in (second / "own/composites/_c108.py").read_text()
    )


@pytest.mark.parametrize("pattern", ["*", "parser.py", "__init__.py"])
def test_a_package_that_a_cleaner_has_been_at_is_made_again(pattern, write, folder):
    arguments = "validate", "-", "--spec", write("own.table", TABLE.format("C"))
    assert cli(*arguments, stdin=NOTE).returncode == 0
    for path in list(folder.rglob(pattern)):
        if path.is_file():
            path.unlink()
    assert cli(*arguments, stdin=NOTE).out == "1 file, 1 message: valid\n"


def test_the_cache_keeps_what_was_used_last(write, folder, monkeypatch):
    monkeypatch.setattr(cache, "MAX_PACKAGES", 2)
    own = write("cache/notes.txt", "not ours")
    made = []
    for age, name in enumerate("abac"):
        made.append(
            cache.cached_packages(
                [write(f"{name}.table", TABLE.format("C"))], ["NOTE"], None
            )[0]
        )
        os.utime(made[-1], (age, age))
    assert set(folder.iterdir()) == {own, made[0], made[3]}


def test_an_edit_to_a_guide_leaves_its_un_classes(write, folder):
    guide = "typedifact-guide 1\nmessage Note NOTE:1:1:ZZ\n  FTX+{}+++{{text}}' 0..1"
    table = write("own.table", TABLE.format("C"))

    def packages(code):
        own = write("note.guide", guide.format(code))
        return cache.cached_packages([own, table], [], None)

    classes, first = packages("AAI")
    written = (classes / "__init__.py").stat().st_mtime_ns
    same, second = packages("ZZZ")
    assert (same, (same / "__init__.py").stat().st_mtime_ns) == (classes, written)
    assert second != first and "ZZZ" in (second / "note/lines.py").read_text()
    shutil.rmtree(classes)
    assert packages("ZZZ") == [classes, second] and classes.is_dir()
    write("own.table", TABLE.format("C").replace("C 1", "C 2"))
    assert packages("ZZZ")[0] != classes


def test_release_is_not_ignored_for_an_archive(write):
    archive = write("d42a.zip", specimen.archive())
    assert cli("inspect", archive, "--release", "42a").returncode == 0
    for arguments in (["inspect", archive], ["diff", archive, archive]):
        result = cli(*arguments, "--release", "D96A")
        assert result.returncode == 2 and "name theirs: D42A" in result.err
    result = cli("inspect", write("own.table", TABLE.format("C")), "--release", "D96A")
    assert result.returncode == 0 and "name theirs: OWN" in result.err


def test_notes_are_about_what_the_chosen_messages_use(write):
    changes = (
        "typedifact-table 1\nrelease D96A\nsegment ERC Error\n  9321 M 1 an..9 Code\n"
    )
    specs = [Path("D96A"), write("changes.table", changes)]
    for messages, count in ((["ORDERS"], 0), (["APERAK"], 1), (None, 1)):
        notes = []
        load(specs, messages, notify=notes.append)
        assert ["D96A ERC differs" in note for note in notes] == [True] * count


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("README.md", "How we write tables:\n\n" + TABLE.format("?")),
        ("notes.txt", "The columns are\nPos Tag Name    S   R\n"),
        ("backup.zip", "PK not really"),
        ("mail.zip", zipped({"about.txt": "See\nrelease notes\n"})),
        ("video.bin", bytes(33 << 20)),
        ("sample.py", specimen.MESSAGE.replace("Release", "")),
    ],
    ids=lambda value: value if len(value) < 12 else "",
)
def test_an_unrelated_file_in_a_folder_is_skipped(name, content, write, tmp_path):
    write("specs/own.table", TABLE.format("C"))
    stranger, notes = write(f"specs/{name}", content), []
    assert [
        release.name for release in load([tmp_path / "specs"], notify=notes.append)
    ] == ["OWN"]
    assert [name in note and note.endswith("skipped") for note in notes] == [True]
    with pytest.raises(SpecError):
        load([stranger])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("other.def", TABLE.format("?")),
        ("d99b.zip", "PK"),
        ("parcel.txt", specimen.MESSAGE.replace("BOX ", "B?X ")),
    ],
    ids=["table", "release", "document"],
)
def test_a_faulty_specification_in_a_folder_still_stops_the_run(
    name, content, write, tmp_path
):
    write("specs/own.table", TABLE.format("C")), write(f"specs/{name}", content)
    with pytest.raises(SpecError, match=name):
        load([tmp_path / "specs"])
