"""The official archives, against a separate model-labelled reading."""

import csv
import gzip
import json
import keyword
import zipfile
from pathlib import Path

import pytest
from helpers import DATA, SPEC_SOURCES, classes_of, needs_data, paths

from typedifact import testing
from typedifact_gen.assemble.sources import load
from typedifact_gen.model.collisions import collisions
from typedifact_gen.model.errors import SpecError
from typedifact_gen.model.nodes import entries
from typedifact_gen.naming import names
from typedifact_gen.reports.extract import write_tables
from typedifact_gen.reports.inspection import as_json

pytestmark = needs_data
ARCHIVES = sorted((DATA / "directories").glob("*.zip")) if DATA else []
DOCUMENTS = {
    "000_cfa98a35d6809279.txt": ("D01B", "CONPVA", "d01b-conpva-drawn.txt"),
    "001_7b95f34117e4eb30.txt": ("D01A", "CNTCND", "d01a-cntcnd-cells-cut-off.txt"),
    "002_292319789570dc8a.txt": ("D01C", "CONQVA", "d01c-conqva-untdid.txt"),
    "003_2bdd099c0eae031e.txt": ("D04B", "CONPVA", "d04b-conpva-outline.txt"),
    "004_1981cb311688601c.txt": ("D01B", "BALANC", "d01b-balanc-drawn.txt"),
}
COLLISIONS = {
    "d93a": "CONEST CONITT CONTEN DELFOR SANCRT",
    "d94a": "CONEST CONITT CONTEN DELFOR DELJIT INVRPT SANCRT",
    "d94b": "CONEST CONITT CONTEN DELFOR DELJIT INVRPT REMADV SANCRT",
    "d95a": "CONEST CONITT CONTEN DELFOR DELJIT INVRPT SANCRT",
    "d95b": "DELFOR DELJIT INVRPT",
    "d96a": "DELFOR DELJIT INVRPT",
    "d98a": "CHACCO",
}


def archive(release):
    return DATA / f"directories/{release.lower()}.zip"


def expected(release):
    return json.loads(
        gzip.decompress(
            (DATA / f"directories/expected/{release.lower()}.json.gz").read_bytes()
        )
    )


def layout(element):
    keys = ("id", "required", "max", "format")
    components = [
        (c["id"], c["required"], c["format"]) for c in element.get("components", ())
    ]
    return [*map(element.get, keys), components]


def test_all_archives_are_there():
    assert len(ARCHIVES) == 31


@pytest.mark.parametrize("path", ARCHIVES, ids=lambda path: path.stem)
def test_release(path):
    notes = []
    (release,) = load([path], notify=notes.append)
    found, wanted = as_json(release), expected(path.stem)
    assert {kind: m["structure"] for kind, m in found["messages"].items()} == wanted[
        "messages"
    ]
    layouts = {
        tag: list(map(layout, s["elements"])) for tag, s in found["segments"].items()
    }
    assert layouts == {
        tag: list(map(layout, s)) for tag, s in wanted["segments"].items()
    }
    assert {id: list(codes) for id, codes in found["codes"].items()} == wanted["codes"]

    with (DATA / "directories/expected/left-out.tsv").open() as file:
        rows = csv.DictReader(file, delimiter="\t")
        left_out = sorted(
            row["item"].split()[1] for row in rows if row["release"] == release.name
        )
    assert [
        note.split()[-4] for note in notes if note.endswith("is left out")
    ] == left_out
    for kind in left_out:
        with pytest.raises(
            SpecError, match=rf"{kind}_D\.\w+:\d+: .* has no single reading"
        ):
            load([path], [kind])

    batch = [m for m in release.messages.values() if not m.interactive]
    assert [m.id for m in batch if collisions(m)] == COLLISIONS.get(
        path.stem, ""
    ).split()
    rows = [row for message in batch for row in entries(message.structure)]
    assert sum(not row.description for row in rows) <= 5
    for scope in (
        names.code_list_classes(release).values(),
        *(names.code_members(code_list) for code_list in release.code_lists.values()),
        *(
            names.composite_fields(composite)
            for composite in release.composites.values()
        ),
        *(
            names.segment_fields(release, segment)
            for segment in release.segments.values()
        ),
    ):
        assert len(set(scope)) == len(scope)
        assert all(
            name.isidentifier() and name.isascii() and not keyword.iskeyword(name)
            for name in scope
        )


@pytest.mark.parametrize("name", DOCUMENTS)
def test_document(name):
    release, kind, copy = DOCUMENTS[name]
    others = [SPEC_SOURCES / "d01a.table"] if kind == "CNTCND" else []
    stated = release if name.startswith("003") else None
    original, ours = (
        as_json(*load([path, *others], [kind], stated))
        for path in (DATA / "documents" / name, SPEC_SOURCES / copy)
    )
    assert (
        original["messages"][kind]["structure"] == expected(release)["messages"][kind]
    )
    assert original == ours


@pytest.mark.parametrize("release", ["D95B", "D96A", "D01A", "D01B", "D01C", "D04B"])
def test_shipped_facts_are_the_archives(release):
    (shipped,) = load([Path(release)])
    (official,) = load([archive(release)], shipped.messages)
    assert as_json(shipped) == as_json(official)
    assert names.code_list_classes(shipped) == names.code_list_classes(official)


@pytest.mark.parametrize("release", ["d93a", "d21a"])
def test_a_whole_release_survives_the_table_format(release, tmp_path):
    releases = load([archive(release)])
    write_tables(releases, tmp_path)
    assert load([tmp_path]) == releases


@pytest.mark.parametrize("release", ["d96a", "d03a", "d16a"])
def test_unpacked_one_level_or_all(release, tmp_path):
    whole = load([archive(release)], ["ORDERS"])
    zipfile.ZipFile(archive(release)).extractall(tmp_path)
    assert load([tmp_path], ["ORDERS"]) == whole
    for inner in [
        p
        for p in tmp_path.rglob("*")
        if p.suffix.lower() == ".zip" and zipfile.is_zipfile(p)
    ]:
        zipfile.ZipFile(inner).extractall(inner.with_suffix(""))
        inner.unlink()
    for path in [p for p in tmp_path.rglob("*") if p.is_file()]:
        path.rename(path.with_name(path.name.swapcase()))
    assert load([tmp_path], ["ORDERS"]) == whole


def test_descriptions_interactive_messages_and_no_code_lists(generate):
    package = generate(
        [
            *load([archive("d21a")], ["RESREQ", "PAYDUC"]),
            *load([archive("d93a")], ["SANCRT"]),
        ]
    )
    payduc, resreq, sancrt = classes_of(package)
    for cls in (payduc, resreq, sancrt):
        full = testing.sample(cls, full=True)
        assert paths(cls.parse(full.serialize())) == paths(full)
    assert (
        testing.sample(resreq, full=False)
        .serialize()
        .startswith("UIH+RESREQ:D:21A::UN+1'")
    )
    assert "segment collision" in sancrt.__doc__
    (release,) = load([archive("d21a")], ["PAYDUC"])
    meaning = release.messages["PAYDUC"].structure[2].description
    source = (Path(package.__file__).parent / "d21a/payduc/model.py").read_text()
    assert len(meaning) > 30 and meaning in " ".join(source.split())
