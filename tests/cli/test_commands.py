"""The commands, run as a user runs them."""

import json
import os
import pty
import subprocess
import sys

import pytest
import specimen
from forked import cli
from helpers import (
    BODY,
    HEAD,
    ROOT,
    SPEC_SOURCES,
    interchange,
    message,
    tree,
    with_text,
)

import typedifact

GOOD = interchange().replace("'", "'\n")
BAD = GOOD.replace("21:3", "21:3X")
PARCEL = interchange(message("BOX+1'", kind="PARCEL:D:42A:UN"))
COMMANDS = [
    "validate",
    "show",
    "format",
    "to-json",
    "from-json",
    "to-csv",
    "ack",
    "sample",
    "draft",
    "fetch",
    "generate",
    "inspect",
    "extract",
    "diff",
    "docs",
]


def test_help_version_and_completion():
    assert cli("--version").out.startswith(f"typedifact {typedifact.__version__} (")
    for command in COMMANDS:
        assert f"Example: typedifact {command} " in cli(command, "--help").out
    completing = {
        "_TYPEDIFACT_COMPLETE": "complete_bash",
        "COMP_WORDS": "typedifact val",
        "COMP_CWORD": "1",
    }
    assert cli(env=completing).out.split() == ["validate"]


@pytest.mark.parametrize(
    ("command", "arguments"),
    [("validate", "FILE..."), ("show", "FILE"), ("diff", "OLD NEW")],
)
def test_help_names_arguments_plainly(command, arguments):
    out = cli(command, "--help").out
    assert out.startswith(f"Usage: typedifact {command} [OPTIONS] {arguments}\n")
    assert f"Arguments:\n  {arguments.split()[0]}  " in out


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["validate", "no-such.edi"], "no such file"),
        (["validate", "-", "--encoding", "klingon"], "unknown encoding"),
        (["validate", "-", "--package", "nowhere"], "cannot import"),
        (
            ["validate", "-", "--package", "json"],
            "not a package that typedifact generated",
        ),
        (["validate", "-", "--limit", "finding=3"], "did you mean findings"),
        (["sample", "ordres", "--release", "d96a"], "did you mean ORDERS"),
        (["sample", "orders", "--release", "d96b"], "known in D01B, D96A"),
        (["inspect", "D99B"], "typedifact fetch D99B"),
        (["diff", "d96a", "d01b", "--messages", "invoice"], "did you mean INVOIC"),
        (["generate", "d96a"], "--out"),
    ],
)
def test_wrong_usage_exits_with_2(arguments, says):
    result = cli(*arguments)
    assert (result.returncode, result.out) == (2, "") and says in result.err


def test_validate(write, tmp_path):
    write("in/a.edi", GOOD), write("in/deep/b.edi", BAD), write(
        "in/c.pdf", "%PDF"
    ), write("in/.hidden", "x")
    assert cli("validate", "-", stdin=GOOD).out == "1 file, 1 message: valid\n"
    result = cli("validate", "in", cwd=tmp_path)
    assert (result.returncode, result.err) == (1, "")
    assert result.out.splitlines() == [
        "in/c.pdf:1: error not-edifact: the input is not EDIFACT; it looks like a PDF document",
        "in/deep/b.edi:11: error not-a-number: 6060 Quantity is '3X'; expected a number (n..15) (SG25/QTY, segment 10 of message 1)",
        "    QTY+21:3X'",
        "           ^^",
        "3 files, 2 messages: 2 errors; 2 files failed",
    ]
    assert cli("validate", "in", "--jobs", 2, cwd=tmp_path).out == result.out
    report = json.loads(cli("validate", "in", "--json", cwd=tmp_path).out)
    assert [len(file["findings"]) for file in report["files"]] == [0, 1, 1] and report[
        "summary"
    ]["errors"] == 2
    assert report["files"][2]["findings"][0]["offset"] == BAD.index("QTY+21:3X")


def test_a_warning_does_not_fail_and_limits_are_adjustable():
    result = cli("validate", "-", stdin=GOOD.replace("NAD+BY", "NAD+Z9Z"))
    assert (
        result.returncode == 0
        and "<stdin>:5: warning unknown-code: 3035 Party qualifier" in result.out
    )
    assert (
        "limit-exceeded"
        in cli("validate", "-", "--limit", "message_size=50", stdin=GOOD).out
    )


def test_a_message_without_a_class_fails_until_it_has_one(write, tmp_path):
    result = cli("validate", "-", stdin=PARCEL)
    assert (
        result.returncode == 1 and "d42a.zip" in result.out and "--spec" in result.out
    )
    spec, cache = write("d42a.zip", specimen.archive()), {
        "TYPEDIFACT_CACHE": str(tmp_path / "cache")
    }
    for _ in range(2):
        assert (
            cli("validate", "-", "--spec", spec, stdin=PARCEL, env=cache).returncode
            == 0
        )
    assert len(list((tmp_path / "cache").iterdir())) == 1
    as_json = cli("to-json", "-", "--spec", spec, stdin=PARCEL).stdout
    assert (
        b"box_kind_code" in as_json
        and "--spec" in cli("from-json", "-", stdin=as_json).err
    )
    assert cli("from-json", "-", "--spec", spec, stdin=as_json).out == PARCEL
    assert "BOX+1'" in cli("sample", "parcel", "--release", "42a", "--spec", spec).out
    cli("generate", spec, "--out", "my_edi", cwd=tmp_path)
    for package in ("my_edi", tmp_path / "my_edi"):
        assert (
            cli(
                "validate", "-", "--package", package, stdin=PARCEL, cwd=tmp_path
            ).returncode
            == 0
        )


def test_show():
    result = cli(
        "show",
        "-",
        "--paths",
        stdin=BAD.replace("BGM+220+PO1+9'", "ZZZ+1:2'").replace("UNZ+1", "UNZ+2"),
    )
    lines = [" ".join(line.split()) for line in result.out.splitlines()]
    assert result.returncode == 1
    assert (
        "3035 Party qualifier BY Buyer message.sg2_nad[0].nad.party_qualifier" in lines
    )
    assert "SG25 Line item message.sg25_lin[1]" in lines and "element 1.2 2" in lines
    at = lines.index(
        "6060 Quantity 3X message.sg25_lin[1].qty[0].quantity_details.quantity"
    )
    assert lines[at + 1].startswith("! error not-a-number") and lines[-1].startswith(
        "! error wrong-count"
    )
    unknown = cli("show", "-", stdin=PARCEL)
    assert (
        unknown.returncode == 0
        and "unknown-message" in unknown.out
        and "BOX" in unknown.out
    )


UNG = "UNG+ORDERS+A+B+260115:0930+G+UN+D:96A'"
KEPT = [
    "HEADER\r\n" + interchange(una="UNA:+,? '").replace("'", "'\r\n") + PARCEL + "BYE",
    interchange(f"{UNG}{message()}UNE+001+G'"),
    with_text("GrÃ¼ÃŸe".replace("Ÿ", "\x9f")),
    with_text("3*4", syntax="UNOC:4"),
    interchange(
        message(BODY.replace("BGM+220+PO1+9'", "ZZZ'").replace("21:3", "21:X::Y"))
    ).replace("IC1'", "IC1+++++++X'", 1),
    interchange(
        message() + "UNO+P+1:A+1:B+2'\0\xffUNP+2+P'USH+1'", syntax="UNOC:4", count=2
    ),
    message(),
]


@pytest.mark.parametrize("text", KEPT, ids=range(len(KEPT)))
@pytest.mark.parametrize("options", [[], ["--lines"]])
def test_from_json_undoes_to_json(text, options):
    there = cli("to-json", "-", *options, stdin=text)
    assert json.loads(there.out.splitlines()[0])["format_version"] == 1
    back = cli("from-json", "-", stdin=there.stdout)
    assert (back.stdout, back.returncode) == (text.encode("latin-1"), there.returncode)


def test_json_as_people_save_it_and_with_mistakes():
    document = json.dumps(json.loads(cli("to-json", "-", stdin=GOOD).out), indent=2)
    for codec in ("utf-8", "utf-8-sig", "utf-16"):
        assert cli("from-json", "-", stdin=document.encode(codec)).out == GOOD
    for old, new, says in (
        (
            '"qty"',
            '"qtty"',
            "interchanges[0].contents[0].message.sg25_lin[0].qtty: unknown key; did you mean qty?",
        ),
        ('"una": false', '"una": 0', "interchanges[0].una: expected true or false"),
        ('"line_end"', '"lineend"', "interchanges[0].lineend: unknown key"),
        ('"format_version": 1', '"format_version": 2', "upgrade"),
        ('"una":', '"una"', "not JSON"),
        ('"una": false', '"una": false, "una": true', "'una' twice"),
    ):
        result = cli("from-json", "-", stdin=document.replace(old, new, 1))
        assert (result.returncode, result.out) == (1, "") and says in result.err
    lines = cli("to-json", "-", "--lines", stdin=GOOD).out
    assert (
        "line 2: message.bmg"
        in cli("from-json", "-", stdin=lines.replace('"bgm"', '"bmg"')).err
    )
    assert (
        "truncated" in cli("from-json", "-", stdin=lines[: lines.rindex('{"end"')]).err
    )


def test_raw_json_and_several_files(write):
    result = cli(
        "to-json",
        "--raw",
        "-",
        stdin=interchange(
            message("COM+1:TE*2++A::'", kind="X:1:1:ZZ"), syntax="UNOC:4"
        ),
    )
    assert (
        json.loads(result.out)[2]
        == ["COM", {"repeats": [["1", "TE"], ["2"]]}, [], ["A"]]
        and result.returncode == 0
    )
    assert cli("to-json", "--raw", "-", stdin=GOOD[:-40]).returncode == 1
    files = [write(f"{n}.edi", GOOD.replace("PO1", f"PO{n}")) for n in range(6)]
    alone, together = cli("to-json", *files), cli("to-json", *files, "--jobs", 2)
    assert (
        alone.out == together.out
        and [f"PO{n}" in line for n, line in enumerate(alone.out.splitlines())]
        == [True] * 6
    )


def test_each_reply_has_its_own_reference():
    replies = cli("ack", "-", "--reference", 5, stdin=GOOD + message() + BAD).stdout
    assert [reply.reference for reply in typedifact.read(replies)] == ["5", "6"]


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="needs /dev/fd")
def test_workers_that_are_not_forked_can_read_a_descriptor(write):
    program = (
        "import multiprocessing as m; from typedifact_cli.main import main\n"
        "m.set_start_method('spawn'); main()"
    )
    with write("a.edi", GOOD).open() as one, write("b.edi", BAD).open() as other:
        numbers = [one.fileno(), other.fileno()]
        files = [f"/dev/fd/{number}" for number in numbers]
        result = subprocess.run(
            [sys.executable, "-c", program, "validate", "-j", "2", *files],
            pass_fds=numbers,
            capture_output=True,
            text=True,
        )
    assert result.stdout.startswith(f"{files[1]}:")
    assert result.stdout.endswith("2 files, 2 messages: 1 error; 1 file failed\n")


def test_ack_and_sample():
    result = cli("ack", "-", "--reference", "R1", stdin=BAD)
    assert (
        "UCS+10'\nUCD+37+2:2'\nUNT+6+1'\nUNZ+1+R1'\n" in result.out
        and "not-a-number" in result.err
    )
    assert "never answered" in cli("ack", "-", stdin=result.stdout).err
    minimal, full = (
        cli("sample", "orders", "--release", "D.96A", *more).stdout
        for more in ([], ["--full"])
    )
    assert (
        b"BGM+220+DOC-2026-001+9'\nDTM+137:20260115:102'\nUNS+S'" in minimal
        and full.count(b"\n") > 150
    )
    assert (
        cli("validate", "-", stdin=minimal + full).out == "1 file, 2 messages: valid\n"
    )


def test_generate_check_inspect_and_extract(write, tmp_path):
    spec, out = write("d42a.zip", specimen.archive()), tmp_path / "out"
    assert (
        cli("generate", spec, "--out", out, "--check").returncode == 1
        and not out.exists()
    )
    assert (
        cli("generate", spec, "--out", out).returncode
        == cli("generate", spec, "--out", out, "--check").returncode
        == 0
    )
    write(
        "out/d42a/parcel/model.py",
        (out / "d42a/parcel/model.py").read_text() + "# edit\n",
    )
    before = tree(out)
    assert "d42a/parcel/model.py" in cli("generate", spec, "--out", out, "--check").err
    assert (
        cli("generate", spec, write("empty", ""), "--out", out).returncode == 1
        and tree(out) == before
    )
    assert cli("extract", spec, "--out", tmp_path / "facts").returncode == 0
    assert (
        cli("inspect", tmp_path / "facts", "--json").out
        == cli("inspect", spec, "--json").out
    )
    found = [
        json.loads(line)
        for line in cli(
            "inspect", SPEC_SOURCES, "--messages", "conpva", "--json"
        ).out.splitlines()
    ]
    assert [release["release"] for release in found] == ["D01B", "D04B"]
    assert found[0]["messages"]["CONPVA"]["structure"][0] == {
        "segment": "UNH",
        "required": True,
        "max": 1,
    }
    assert ".sg2_ref" in cli("inspect", write("parcel.txt", specimen.MESSAGE)).out


def test_diff_matches_groups_by_content():
    lines = [
        line.strip()
        for line in cli("diff", "d96a", "d01b", "--messages", "orders").out.splitlines()
    ]
    assert "sg25_lin becomes sg28_lin, Sg25Lin becomes Sg28Lin" in lines
    assert "~ 6060: M 1 n..15 becomes M 1 an..35, Decimal becomes str" in lines
    assert "~ PartyQualifier becomes PartyFunctionCodeQualifier" in lines
    assert "+ SG28/GIS C 99 (gis)" in lines and not any(
        line.startswith("- SG25 ") for line in lines
    )
    assert cli("diff", "d96a", "D96A").out == "D96A to D96A\nno differences\n"


def on_terminal(*arguments):
    reader, writer = pty.openpty()
    command = [sys.executable, "-m", "typedifact_cli", *map(str, arguments)]
    with subprocess.Popen(
        command,
        stdout=writer,
        stderr=writer,
        env=os.environ | {"TERM": "xterm", "NO_COLOR": ""},
    ):
        os.close(writer)
        output = b""
        try:
            while chunk := os.read(reader, 65536):
                output += chunk
        except OSError:  # how Linux says that the other end has closed
            pass
    os.close(reader)
    return output.decode()


def test_control_characters_never_reach_a_terminal_and_colour_only_does(write):
    path = write(
        "evil.edi",
        interchange(
            message(f"{HEAD}FTX+\x1b]0;X\x07\x9b\x7f'UNS+S'", reference="\x07")
        ).encode("latin-1"),
    )
    as_json = write("evil.json", cli("to-json", path).stdout)
    for arguments in (
        ["validate", path],
        ["show", path],
        ["to-json", path],
        ["ack", path],
        ["from-json", as_json],
    ):
        shown = on_terminal(*arguments)
        assert "\x1b[1;31m" in shown and not any(
            c in shown for c in ("\x1b]", "\x07", "\x9b", "\x7f")
        )
    assert "\x1b" not in cli("validate", path).out + cli("show", path).out


def test_a_progress_bar_on_long_work(write, tmp_path):
    assert "Validating" in on_terminal(
        "validate", write("big.edi", interchange(*[message()] * 7000))
    )
    assert "Formatting" in on_terminal(
        "generate", write("d42a.zip", specimen.archive()), "--out", tmp_path / "out"
    )


@pytest.mark.parametrize("command", ["show", "to-json"])
def test_a_closed_pipe_is_silent(command, write):
    path = write("big.edi", interchange(*[message()] * 500))
    with subprocess.Popen(
        [sys.executable, "-m", "typedifact_cli", command, path],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert process.stderr.read() == b""


def test_no_test_of_the_runtime_imports_the_command_line():
    paths = [*(ROOT / "tests/runtime").rglob("*.py")]
    assert paths
    assert not [path for path in paths if b"typedifact_cli" in path.read_bytes()]
