"""Tables with a short identifier, a segment without elements, or UGH and UGT."""

import subprocess
import sys
from importlib import import_module

import pytest
from forked import cli
from helpers import classes_of, codes, interchange, message
from ways import agreed, all_about, all_about_guide

import typedifact
from typedifact import Interchange, ValidationError
from typedifact_gen.assemble.sources import load, load_sources
from typedifact_gen.model.errors import SpecError

TABLE = """typedifact-table 1
release OWN
message MEDLAB:1  Lab result
  UNH M 1
  SEP C 9
  SG1 C 99
    SRC M 1
    RCI M 1
  UNT M 1
message LABREQ:1::ZZ:NL1  Lab request
  UNH M 1
  SRC M 1
  UNT M 1
message DEDUCT:1:1:ZZ  Deductions
  UNH M 1
  SG1 C 9
    SRC M 1
    SG6 C 1
      UGH M 1
      RCI C 9
      UGT M 1
  UNT M 1
segment SEP  Separator
segment SRC  Record separator
segment RCI  Record
  X956 M 1 an..20 Locator
"""
GUIDE = """typedifact-guide 2
message Result MEDLAB:1
  SEP'  0..1  marked: bool
  SRC'  0..  records: Record
    RCI+{locator}'
message Deductions DEDUCT:1:1:ZZ
  SRC'
    UGH+{first}'
      UGT+{last}'
"""
BARE = message("SEP'SRC'RCI+A'SRC'RCI+B'", kind="MEDLAB:1")
SENT = interchange(BARE, syntax="UNOA:1")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("rare")
    (path / "own.table").write_text(TABLE)
    (path / "lab.guide").write_text(GUIDE)
    return path


@pytest.fixture(scope="module")
def package(folder, generate):
    return generate(*load_sources([folder]))


@pytest.fixture(scope="module")
def classes(package):
    return {cls._layout.id: cls for cls in classes_of(package)}


@pytest.fixture(scope="module")
def lab(package):
    return import_module(f"{package.__name__}.lab")


def group_of(cls):
    return cls._layout.parts[-1].cls


def test_mypy_accepts_the_package(package, folder):
    command = [
        sys.executable,
        "-m",
        "mypy",
        "--strict",
        "--config-file=",
        *package.__path__,
    ]
    assert subprocess.run(command, capture_output=True, cwd=folder).stdout.startswith(
        b"Success"
    )


def test_reading_and_writing(package, classes):
    cls = classes["MEDLAB"]
    packages = [package.__name__]
    (found,) = typedifact.read(SENT, packages)
    (result,) = found.messages
    assert [path for path, _ in result.walk()] == [
        "UNH",
        "SEP",
        *["SG1/SRC", "SG1/RCI"] * 2,
    ]
    assert (found.validate(), result.validate(), found.serialize().decode()) == (
        [],
        [],
        SENT,
    )
    built = cls(sep=result.sep, sg1_src=result.sg1_src)
    assert built.serialize() == BARE and cls.parse(BARE) == result
    assert cls.from_json(result.to_json()) == cls.from_xml(result.to_xml()) == result
    assert Interchange.from_json(found.to_json(), packages).serialize().decode() == SENT
    assert Interchange.from_xml(found.to_xml(), packages).serialize().decode() == SENT
    assert typedifact.find(result.sg1_src, "A") is None
    request = classes["LABREQ"](src=result.sg1_src[0].src)
    assert request.serialize() == "UNH+1+LABREQ:1::ZZ:NL1'SRC'UNT+3+1'"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SENT, []),
        (SENT.replace("SEP'", "SEP+'"), []),
        (SENT.replace("SEP'", "SEP+1'"), ["too-many-elements"]),
        (interchange(BARE), ["missing-value"] * 2),
        (interchange(BARE, syntax="UNOC:4"), ["missing-value"] * 2),
    ],
)
def test_the_three_ways_agree(package, classes, lab, text, expected):
    cls = classes["MEDLAB"]
    agreed(lambda: all_about(text, cls, group_of(cls)))
    agreed(lambda: all_about_guide(text, lab.Result))
    (found,) = typedifact.read(text, [package.__name__], strict=False)
    assert codes(found.messages[0].findings) == codes(found.validate()) == expected


def test_a_guide(lab):
    result = lab.Result(marked=True, records=[lab.Record(locator=x) for x in "AB"])
    assert lab.Result.parse(SENT) == result and result.serialize() == BARE
    assert (
        BARE.encode() in Interchange("A", "B", [result], syntax_version=1).serialize()
    )
    with pytest.raises(ValidationError, match="0054"):
        Interchange("A", "B", [result]).serialize()


def test_the_commands(folder, tmp_path):
    table = folder / "own.table"
    spec = "--spec", table

    def run(*arguments, stdin=""):
        result = cli(*arguments, stdin=stdin)
        assert result.returncode == 0, result.out + result.err
        return result.out

    sample = run("sample", "MEDLAB", "--release", "OWN", "--full", *spec)
    assert "+MEDLAB:1'\nSEP'\nSRC'\nRCI+" in sample
    assert run("validate", "-", *spec, stdin=sample) == "1 file, 1 message: valid\n"
    assert "Record separator" in run("show", "-", *spec, stdin=SENT)
    assert "Record separator" in run("inspect", table, "--segments", "SRC")
    guide = tmp_path / "drafted.guide"
    twice = message("SEP'SEP'SRC'RCI+A'", kind="MEDLAB:1")
    guide.write_text(run("draft", "-", *spec, stdin=SENT + twice))
    run("validate", "-", "--guide", guide, *spec, stdin=SENT + twice)
    run("extract", table, "--out", tmp_path / "tables")
    assert load([tmp_path / "tables"]) == load([table])


def test_an_interactive_message_needs_a_release(write):
    table = "typedifact-table 1\nrelease OWN\nmessage ASK:1\n  UIH M 1\n  UIT M 1\n"
    with pytest.raises(SpecError, match="table:3: UIH needs a release"):
        load([write("a.table", table)])


@pytest.mark.parametrize(
    ("first", "last", "faulty"),
    [("6", "6", []), ("06", "6 ", []), ("6", "9", ["UGT"]), ("1", "1", ["UGH", "UGT"])],
)
def test_ugh_and_ugt_carry_the_number_of_their_group(classes, lab, first, last, faulty):
    cls = classes["DEDUCT"]
    good = "SRC'UGH+6'RCI+A'UGT+6'"
    text = message(f"{good}SRC'UGH+{first}'UGT+{last}'{good}", kind="DEDUCT:1:1:ZZ")
    agreed(lambda: all_about(text, cls, group_of(cls)))
    read = cls.parse(text, strict=False)
    expected = [("wrong-group-number", "error", f"SG1/SG6/{tag}", 1) for tag in faulty]
    item = lab.Deductions(first=first.strip(), last=last.strip())
    for findings in (read.findings, read.validate(), item.validate()):
        assert [(f.code, f.severity, f.path, f.element) for f in findings] == expected
    assert read.serialize(strict=False) == text
    assert read.serialize(severity={"wrong-group-number": "ignore"}) == text
    for write in (read.serialize, item.serialize) if faulty else ():
        with pytest.raises(ValidationError, match="expected 6"):
            write()
