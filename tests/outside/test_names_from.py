"""`--names-from` on the UN's own releases."""

import runpy
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from forked import cli
from helpers import DATA, ROOT, SPEC_SOURCES, message, needs_data

from typedifact_gen.assemble.sources import load
from typedifact_gen.model.nodes import members_of
from typedifact_gen.naming import names
from typedifact_gen.naming.names_from import with_names_from
from typedifact_gen.python.render import render_package
from typedifact_gen.reports.python_changes import classes_of

pytestmark = needs_data


def archive(name):
    return DATA / "directories" / f"{name.lower()}.zip"


def fields(release):
    """The name and the type at each position of each segment and composite, with its id."""
    named = [(s, names.segment_fields(release, s)) for s in release.segments.values()]
    named += [(c, names.composite_fields(c)) for c in release.composites.values()]
    return {
        (definition.id, position, member.id): (
            name,
            getattr(member, "is_decimal", None),
        )
        for definition, own in named
        for position, (member, name) in enumerate(zip(members_of(definition), own))
    }


def members(release):
    classes = names.code_list_classes(release)
    return {
        (id, code.value): (classes[id], name)
        for id, own in release.code_lists.items()
        for code, name in zip(own.codes, names.code_members(own))
    }


def paths(release, kind):
    """Each Python path to a value, with its indexes and its type."""
    classes = {
        name.removeprefix(f"{kind.lower()}."): own for name, own in classes_of(release)
    }

    def below(cls, path):
        for name, field in classes[cls].items():
            here = f"{path}.{name}{'[0]' * field.is_list}"
            if field.type in classes:
                yield from below(field.type, here)
            else:
                yield here, field.type

    return set(below(kind.capitalize(), ""))


def test_on_all_archives():
    """One test, since reading the archives takes most of its time."""
    tool = runpy.run_path(str(ROOT / "tools/further_names.py"))
    releases = tool["whole_releases"](DATA)
    assert len(releases) == 31
    for other in (releases["D96A"], releases["D21A"]):
        theirs = fields(other), members(other)
        for release in releases.values():
            renamed = with_names_from(replace(release, messages={}), other)
            for ours, old in zip((fields(renamed), members(renamed)), theirs):
                shared = ours.keys() & old.keys()
                assert len(shared) > 400 or not ours  # D93A has no code lists
                assert [key for key in shared if ours[key] != old[key]] == []
    old = releases["D96A"]
    new = with_names_from(releases["D21A"], old)
    surviving = {
        kind: (len(paths(old, kind) & paths(new, kind)), len(paths(old, kind)))
        for kind in ("ORDERS", "INVOIC", "DESADV", "IFTMIN")
    }
    assert all(kept > 0.9 * count for kept, count in surviving.values())
    stated = (ROOT / "docs/new-release.md").read_text()
    for kind, (kept, count) in surviving.items():
        assert f"| {kind} | {count:,} | {kept:,} |" in stated
    for file in SPEC_SOURCES.glob("*.names"):
        assert file.read_text("utf-8") == tool["further_names"](
            file.stem.upper(), releases
        )


@pytest.mark.parametrize(("own", "other"), [("D21A", "D96A"), ("D93A", "D01B")])
def test_names_depend_neither_on_the_selection_nor_on_the_archive(own, other):
    def files(messages, *further):
        releases = load([archive(own), *further], messages, names_from=other)
        return render_package([r for r in releases if r.name == own])

    alone = files(["ORDERS"])
    # IFTSTA of D96A and PAYORD of D01B are not included, so these take the archive.
    more = files(["ORDERS", "INVOIC", "IFTSTA", "PAYORD"], archive(other))
    modules = [
        path for path in alone if "__init__" not in path and "_code_names" not in path
    ]
    assert len(modules) > 100
    assert [path for path in modules if alone[path] != more[path]] == []


def test_one_function_reads_three_releases(tmp_path, write):
    specs = ["D96A", "D01B", archive("D21A"), "--messages", "ORDERS"]
    cli("generate", *specs, "--names-from", "D96A", "--out", tmp_path / "my_edi")
    program = Path(shutil.copy(ROOT / "examples/three_releases.py", tmp_path)).name
    kinds = [f"ORDERS:D:{release}:UN" for release in ("96A", "01B", "21A")]
    write("in.edi", "".join(message(kind=kind) for kind in kinds))

    def python(*words):
        command = [sys.executable, *words]
        return subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True
        ).stdout

    assert python(program, "in.edi").splitlines() == [
        f"{kind} PO1 ['B1'] [Decimal('12'), Decimal('3')]" for kind in kinds
    ]
    assert python("-m", "mypy", "--strict", program).startswith("Success")
