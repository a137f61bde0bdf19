"""Fetched releases as sources, and that they change no output which needs none of them."""

from pathlib import Path

import pytest
import specimen
from helpers import zipped

from typedifact_gen.assemble.from_headers import SeenHeader
from typedifact_gen.assemble.sources import load, load_sources, releases_for
from typedifact_gen.guides.checker import check_guide
from typedifact_gen.model.errors import Mistakes, RequestError, SpecError
from typedifact_gen.python.render import render_package

D96A = Path("D96A")
D01B = Path("D01B")
D42A = Path("D42A")
OWN = """typedifact-table 1
release OWN uses {}
message NOTE:1:1:ZZ  Note
  UNH M 1
  {} M 1
  UNT M 1
"""
OWN_BOX = "segment BOX Box\n  9001 M 1 an..3 Kind\n"
GUIDE = """typedifact-guide 1
message Parcel PARCEL:D:{}:UN
  BOX+{{kind}}'
"""


@pytest.fixture
def fetch(tmp_path, monkeypatch, write):
    """Puts the specimen's PARCEL, and an APERAK like it, at hand as any release."""
    monkeypatch.setenv("TYPEDIFACT_HOME", str(tmp_path / "home"))

    def run(release):
        number = release[1:]
        kinds = ("PARCEL", "APERAK")
        message = specimen.MESSAGE.replace("42A", number)
        files = {f"{k}_D.{number}": message.replace("PARCEL", k) for k in kinds}
        files[f"EDSD.{number}"] = specimen.SEGMENTS
        files[f"UNCL.{number}"] = specimen.CODES
        stem = f"home/releases/{release.lower()}"
        write(f"{stem}.zip", zipped(files))
        write(f"{stem}.messages", "".join(f"{k}:D:{number}:UN\n" for k in kinds))

    return run


def chosen(*arguments, **options):
    found = load(*arguments, **options)
    return [f"{release.name}:{kind}" for release in found for kind in release.messages]


def refusal(*arguments):
    with pytest.raises(SpecError) as caught:
        load(*arguments)
    return str(caught.value)


def test_a_fetched_release_is_a_spec(fetch, tmp_path):
    fetch("D42A")
    assert chosen([Path("d.42a")]) == ["D42A:APERAK", "D42A:PARCEL"]
    archive = tmp_path / "home/releases/d42a.zip"
    expected = render_package(load([archive], ["PARCEL"]))
    assert render_package(load([D42A], ["PARCEL"])) == expected
    assert render_package(load([], ["D42A:PARCEL"])) == expected


def test_fetching_changes_no_output_that_could_be_made_before(fetch, write):
    own = write("own.table", OWN.format("D42A", "BOX") + OWN_BOX)
    runs = [([D96A], ["APERAK"]), ([own], None), ([D01B, D96A], ["APERAK"])]
    before = [render_package(load(*run)) for run in runs]
    whole = load([D96A])
    for release in ("D96A", "D01B", "D42A"):
        fetch(release)
    assert [render_package(load(*run)) for run in runs] == before
    assert load([D96A]) == whole
    notes = []
    load([D01B, D96A], ["APERAK"], notify=notes.append)
    assert [note.endswith("ask for D01B:APERAK") for note in notes] == [True]


def test_the_archive_adds_what_is_not_included_and_leaves_the_rest(fetch):
    fetch("D96A")
    alone = render_package(load([D96A], ["APERAK"]))
    both = render_package(load([D96A], ["APERAK", "PARCEL"]))
    changed = [path for path in alone if alone[path] != both[path]]
    assert all(path.endswith(("__init__.py", "_code_names.py")) for path in changed)
    assert "Holds things." in both["d96a/segments/_box.py"]
    assert "d96a/codes/_9001.py" in both


def test_a_type_comes_from_all_named_releases_or_from_none(fetch):
    fetch("D96A")
    assert "run `typedifact fetch D01B`" in refusal([D96A, D01B], ["PARCEL"])
    assert chosen([D96A, D01B], ["D96A:PARCEL"]) == ["D96A:PARCEL"]
    assert chosen([D96A, D01B], ["PARCEL"], must_exist=False) == ["D96A:PARCEL"]
    fetch("D01B")
    assert chosen([D96A, D01B], ["PARCEL"]) == ["D01B:PARCEL", "D96A:PARCEL"]


def test_a_release_before_a_type_picks_one(fetch):
    fetch("D42A")
    asked = ["d96a:orders", "42A:PARCEL", "SERVICE3:CONTRL"]
    assert chosen([D96A, D42A], asked) == [
        "D42A:PARCEL",
        "D96A:ORDERS",
        "SERVICE3:CONTRL",
    ]
    assert chosen([D42A], [*asked, "D97A:X"], must_exist=False) == ["D42A:PARCEL"]


@pytest.mark.parametrize("release", ["D42A", "D96A"])
def test_guides_and_own_tables_borrow_what_they_cannot_do_without(
    release, fetch, write
):
    guide = write("acme.guide", GUIDE.format(release[1:]))
    own = write("own.table", OWN.format(release, "BOX"))
    command = "fetch D96A`" if release == "D96A" else "fetch d42a.zip`"
    assert command in refusal([guide]) and command in refusal([own])
    fetch(release)
    assert [list(r.messages) for r in load_sources([guide]).releases] == [["PARCEL"]]
    assert "C901" in load([own])[0].composites
    assert (
        "fetch" not in refusal([write("own.table", OWN.format(release, "ZZZ"))])[-60:]
    )


@pytest.mark.parametrize(
    ("specs", "asked", "says"),
    [
        ([Path("D97A")], None, "To use it, run `typedifact fetch D97A`"),
        ([D96A], ["PAXLST"], "for the others, run `typedifact fetch D96A`"),
        ([], ["D97A:PAXLST"], "To use it, run `typedifact fetch D97A`"),
        ([], ["D42A:PARCLE"], "D42A has no message PARCLE; did you mean PARCEL?"),
        ([D42A], ["CONTRL"], "SERVICE3:CONTRL or SERVICE4:CONTRL"),
        ([D42A], ["ACME:PARCEL"], "the sources have no release ACME"),
        ([D42A], ["PARCEL:D:42A:UN"], "such as D42A:PARCEL"),
        ([D42A], ["PARCEL:D42A"], "such as D42A:PARCEL"),
        ([D42A], ["D42A:"], "such as D93A:ORDERS"),
    ],
)
def test_what_is_not_at_hand_comes_with_its_cure(specs, asked, says, fetch):
    fetch("D42A")
    assert refusal(specs, asked).endswith(says)


def test_looking_into_an_archive_in_vain_borrows_nothing(fetch, write):
    own = write("own.table", OWN.format("D96A", "BOX") + OWN_BOX)
    seen = [
        SeenHeader("CONTRL:D:96A:UN", 3, "a.edi"),
        SeenHeader("NOTE:1:1:ZZ", 3, "a.edi"),
    ]
    before = load_sources([own], headers=seen)
    fetch("D96A")
    assert load_sources([own], headers=seen) == before


@pytest.mark.parametrize("specs", [[Path("D97A")], []])
def test_a_damaged_archive_is_to_be_fetched_again(specs, fetch, write):
    write("home/releases/d97a.zip", b"PK\x03\x04")
    said = refusal(specs, ["D97A:PARCEL"])
    assert "damaged" in said and said.endswith("run `typedifact fetch D97A`")


def guide_for(write, identifiers):
    lines = {"APERAK": "BGM+{a}'", "CONTRL": "UCI+{a}+{b}+{c}+{d}'"}
    text = "typedifact-guide 1\n"
    for number, id in enumerate(identifiers):
        line = lines.get(id[:6], "BOX+{a}'")
        text += f"message M{number} {id}\n  {line}\n"
    return write("acme.guide", text)


VARIANT = """typedifact-table 1
release ACME uses D96A
message APERAK:D:96A:UN:ACME  Order
  UNH M 1
  BGM M 1
  UNT M 1
"""


@pytest.mark.parametrize(
    ("expected", "specs"),
    [
        ({"APERAK:D:96A:UN:EAN008": "D96A", "APERAK:D:96A:UN": "D96A"}, []),
        ({"APERAK:D:96A:UN": "D96A", "CONTRL:D:3:UN": "SERVICE3"}, ["D96A"]),
        ({"PARCEL:D:42A:UN": "D42A", "PARCEL:D:96A:UN": "D96A"}, []),
        ({"PARCEL:D:42A:UN": "D42A"}, ["home/releases/d42a.zip"]),
        ({"NOTE:1:1:ZZ": "OWN"}, ["own.table"]),
        (
            {"APERAK:D:96A:UN:ACME": "ACME", "APERAK:D:96A:UN": "D96A"},
            ["D96A", "acme.table"],
        ),
    ],
    ids=["included", "named", "fetched", "archive", "own", "variant"],
)
def test_identifiers_get_the_releases_that_a_guide_file_gets(
    expected, specs, fetch, write, tmp_path, monkeypatch
):
    fetch("D42A")
    fetch("D96A")
    write("own.table", OWN.format("D42A", "BOX"))
    write("acme.table", VARIANT)
    monkeypatch.chdir(tmp_path)
    specs = list(map(Path, specs))
    found = releases_for(list(expected), specs)
    assert {id: release.name for id, release in found.items()} == expected

    (guide,) = load_sources([guide_for(write, expected), *specs]).guides
    tables = [table for message in guide.messages for table in message.tables]
    assert found == {table.identifier: table.release for table in tables}
    mistakes = Mistakes()
    in_memory = check_guide(guide.file, found, mistakes)
    assert not mistakes
    releases = list({release.name: release for release in found.values()}.values())
    assert render_package(releases, [in_memory]) == render_package(releases, [guide])


def test_identifiers_without_a_table_get_the_advice_that_a_guide_file_gets(
    fetch, write
):
    fetch("D42A")
    missing = ["PAXLST:D:97A:UN", "PAXLST:D:42A:UN", "NOTE:1:1:ZZ"]
    with pytest.raises(RequestError) as caught:
        releases_for(["APERAK:D:96A:UN", *missing, missing[0]], [])
    said = str(caught.value).splitlines()
    assert said[0].endswith("PAXLST:D:97A:UN; run `typedifact fetch D97A`")
    for_a_file = refusal([guide_for(write, missing)]).splitlines()
    assert said == [line.partition(":1: ")[2] for line in for_a_file]


def test_guide_files_among_the_specs_do_not_count_for_identifiers(write):
    other = write("other.guide", GUIDE.format("97A"))
    identifiers = ["APERAK:D:96A:UN"]
    assert releases_for(identifiers, [other]) == releases_for(identifiers, [])
