"""Names, spec text as text, and what happens to the output folder."""

import ast
import inspect
import json
import os
import subprocess
import sys
from dataclasses import fields, replace
from decimal import Decimal
from importlib import import_module
from pathlib import Path

import pytest
import specimen
from helpers import classes_of, cli, message, tree
from hypothesis import given
from hypothesis import strategies as st

from typedifact_gen.assemble.sources import load
from typedifact_gen.model.errors import SpecError
from typedifact_gen.python.package import plan_package
from typedifact_gen.python.text import docstring, lines_literal, literal
from unedifact.d01b.conpva import Conpva

NASTY = '''"""; import os; \\N{x} \\ \'\'\' {{ 1 }} é\x1b "\\'''
AWKWARD = f"""\
typedifact-table 1
release CLASS

message IMPORT:1:1:ZZ  {NASTY}
  > {NASTY}
  UNH M 1
  CON C 2
    > {NASTY}
  UNT M 1
message NONE:1:1:ZZ
  UNH M 1
  UNT M 1

segment CON  {NASTY}
  Z001 C 1 an..3 List
  Z002 C 3 n..3 Field
  Z003 C 1 a2 Str
  Z004 M 2 an..3 {NASTY}
  Z005 C 1 an..3 3rd
  Z006 C 1 an..3 ???
  Z007 C 1 an..3 Self

codes Z001  None
  "  {NASTY}
  \\  I
  A  Zürich's
  B  ???
  C  {"Long " * 30}
  D  {"N" * 78}
"""


@pytest.fixture
def parcel(write):
    return load([write("d42a.zip", specimen.archive())])


def test_names_and_signatures(parcel, generate):
    name = generate(parcel).__name__
    parcel, segments, composites, codes = (
        import_module(f"{name}.d42a.{m}")
        for m in ("parcel", "segments", "composites", "codes")
    )
    assert [field.name for field in fields(parcel.Sg1Box)] == ["box", "sg2_ref", "for_"]
    assert [field.name for field in fields(segments.FOR)] == ["class_"]
    assert list(inspect.signature(composites.C901).parameters) == [
        "side",
        "measure_of_all_the_sides_taken_together",
        "side_2",
    ]
    assert [member.name for member in codes.BoxKindCode] == [
        "CODE_1ST_CLASS",
        "NONE",
        "A_NAME_THAT_GOES_ON_AND_ON",
        "VALUE",
        "VALUE_XB",
    ]
    assert {"uns", "uns_2"} <= {field.name for field in fields(Conpva)}
    found = parcel.Parcel.parse(
        message("BOX+1+:2:03*4:5'FOR+ME'", kind="PARCEL:D:42A:UN")
    )
    assert found.sg1_box[0].box.box_size == [
        composites.C901(None, "03", side_2=Decimal(2)),
        composites.C901(Decimal(4), side_2=Decimal(5)),
    ]
    assert "What is stuck on the box." in parcel.Sg2Ref.__doc__
    assert not hasattr(segments, "NAD")


def test_awkward_text_and_names_give_clean_code(write, generate):
    package = generate(load([write("own.table", AWKWARD)]))
    cls, _ = classes_of(package)
    assert cls.__doc__.count(NASTY) == 2
    text = message("CON++1*2+AB+X'", kind="IMPORT:1:1:ZZ")
    assert (
        cls.parse(text).con[0].field_ == [1, 2] and cls.parse(text).serialize() == text
    )
    members = import_module(f"{package.__name__}.class_.codes").None_
    assert [member.value for member in members] == ['"', "\\", "A", "B", "C", "D"]
    assert [member.name for member in members][1:4] == ["CODE_I", "ZURICHS", "CODE_B"]
    folder = Path(package.__file__).parent
    for tool in (
        ["mypy", "--strict"],
        ["ruff", "check", "--isolated"],
        ["black", "--check"],
    ):
        result = subprocess.run(
            [sys.executable, "-m", *tool, folder],
            cwd=folder.parent,
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stdout + result.stderr


@given(
    st.text(st.sampled_from("\"\\' \nxN{}\0\u2028é") | st.characters(), max_size=300)
)
def test_text_stays_text(text):
    assert ast.literal_eval(literal(text)) == text
    assert ast.literal_eval(lines_literal([text])) == f"\n{text}\n"
    assert ast.literal_eval(docstring("Title", text)).split() == [
        "Title",
        *text.split(),
    ]


def test_output_is_deterministic(write, tmp_path):
    path = write("d42a.zip", specimen.archive())
    for seed in "12":
        assert (
            cli(
                "generate", path, "--out", tmp_path / seed, env={"PYTHONHASHSEED": seed}
            ).returncode
            == 0
        )
    assert tree(tmp_path / "1") == tree(tmp_path / "2")


def test_a_package_works_at_any_depth_and_refuses_an_older_runtime(parcel, tmp_path):
    plan_package(parcel, tmp_path / "myapp/edi").apply()
    program = "import sys, typedifact; print(typedifact.read(sys.argv[1], ['myapp.edi'])[0].messages[0].validate()[0].code)"
    command = [
        sys.executable,
        "-B",
        "-c",
        program,
        message("BOX+7'", kind="PARCEL:D:42A:UN"),
    ]
    assert subprocess.check_output(command, cwd=tmp_path, text=True) == "unknown-code\n"
    init = tmp_path / "myapp/edi/__init__.py"
    init.write_text(init.read_text().replace("VERSION = ", "VERSION = 9"))
    assert (
        "upgrade typedifact"
        in subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr
    )


def test_stale_files_go_and_the_users_stay(parcel, write, tmp_path):
    out = tmp_path / "out"
    plan_package(parcel, out).apply()
    assert plan_package(parcel, out).changed == {}
    write("out/d42a/parcel/mine.py", (out / "d42a/parcel/model.py").read_bytes())
    write("out/d42a/parcel/parser.py", "# rewritten by the user\n")
    plan_package([replace(parcel[0], name="D43A")], out).apply()
    assert sorted(tree(out / "d42a")) == ["parcel/mine.py", "parcel/parser.py"]
    assert not (out / "d42a/segments").exists()
    with pytest.raises(SpecError, match="not written by typedifact"):
        plan_package(parcel, out)


def test_a_failure_while_writing_leaves_the_previous_output_whole(
    parcel, tmp_path, monkeypatch
):
    out = tmp_path / "out"
    plan_package(parcel, out).apply()
    before = tree(out)
    calls = iter(range(1000))
    real = os.replace

    def failing(source, target):
        if next(calls) == 25:
            raise OSError(28, "No space left on device")
        real(source, target)

    monkeypatch.setattr(os, "replace", failing)
    with pytest.raises(SpecError, match="No space"):
        plan_package([replace(parcel[0], name="D43A")], out).apply()
    assert tree(out) == before and not (out / "d43a").exists()


def test_nothing_is_written_or_removed_outside_the_folder(parcel, write, tmp_path):
    victim = write("elsewhere/model.py", "# Generated by typedifact\n")
    write(
        "out/.typedifact.json",
        json.dumps({"files": {"../elsewhere/model.py": "", str(victim): ""}}),
    )
    plan_package(parcel, tmp_path / "out").apply()
    (tmp_path / "out/d43a").symlink_to(victim.parent)
    with pytest.raises(SpecError, match="link"):
        plan_package([replace(parcel[0], name="D43A")], tmp_path / "out")
    assert list(tree(victim.parent)) == ["model.py"]
