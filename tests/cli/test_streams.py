"""The commands, when their standard streams are not as usual."""

import os
import subprocess
import sys

import pytest
from helpers import ROOT

from typedifact_gen.reading.parallel import pool_size

ORDER = ROOT / "examples/order.edi"


def in_shell(arguments):
    command = f'"{sys.executable}" -m typedifact_cli {arguments}'
    result = subprocess.run(command, shell=True, capture_output=True, text=True)
    return result.returncode, result.stdout, result.stderr


@pytest.mark.parametrize("command", ["validate", "from-json"])
def test_closed_input(command):
    assert in_shell(f"{command} - <&-") == (2, "", "error: standard input is closed\n")


@pytest.mark.parametrize("command", ["validate", "show", "to-json", "ack"])
def test_closed_output(command):
    assert in_shell(f"{command} {ORDER} >&-") == (
        1,
        "",
        "error: standard output is closed\n",
    )


def test_a_command_needs_only_the_streams_that_it_uses(tmp_path):
    assert in_shell(f"validate {ORDER} <&- 2>&-") == (
        0,
        "1 file, 1 message: valid\n",
        "",
    )
    assert in_shell("validate no-such.edi 2>&-") == (2, "", "")
    assert in_shell(f"extract D95B --out {tmp_path} >&-")[0] == 0


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk():
    status, _, said = in_shell(f"to-json {ORDER} >/dev/full")
    assert (status, said) == (1, "error: [Errno 28] No space left on device\n")


def with_small_files(*arguments, stdout=subprocess.PIPE, unbuffered=""):
    """Runs the command where no file can grow past 20 bytes."""
    resource = pytest.importorskip("resource")
    return subprocess.run(
        [sys.executable, "-B", "-m", "typedifact_cli", *map(str, arguments)],
        stdout=stdout,
        stderr=subprocess.PIPE,
        env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20)),
    )


@pytest.mark.parametrize(
    ("arguments", "unbuffered"),
    [
        (["to-json", ORDER], ""),
        (["to-json", ORDER], "1"),
        (["sample", "ORDERS", "--release", "D96A"], "1"),
        (["validate", ORDER], "1"),
        (["--help"], "1"),
    ],
)
def test_output_that_is_cut_off_is_an_error(tmp_path, arguments, unbuffered):
    with (tmp_path / "out").open("wb") as out:
        result = with_small_files(*arguments, stdout=out, unbuffered=unbuffered)
    assert result.returncode == 1
    assert result.stderr == b"error: [Errno 27] File too large\n"


@pytest.mark.parametrize("arguments", [["split", ORDER], ["extract", "D95B"]])
def test_no_partial_file_stays(tmp_path, arguments):
    result = with_small_files(*arguments, "--out", tmp_path)
    assert (result.returncode, result.stdout, list(tmp_path.iterdir())) == (1, b"", [])
    assert (
        result.stderr.decode()
        == f"error: cannot write into {tmp_path}: File too large\n"
    )


def test_windows_gets_no_more_workers_than_it_can_have():
    assert (pool_size(64, "win32"), pool_size(8, "win32"), pool_size(64, "linux")) == (
        61,
        8,
        64,
    )
