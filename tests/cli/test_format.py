"""`format`. What it changes is tested with the framer."""

from forked import cli
from helpers import interchange

FLAT = interchange().replace("21:3", "21:3X\xe4")
LINES = FLAT.replace("'", "'\n")


def test_a_faulty_file_there_and_back(write):
    there = cli("format", write("a.edi", FLAT.encode("utf-16")))
    assert (there.returncode, there.stdout) == (0, LINES.encode("utf-16"))
    back = cli("format", "-", "--one-line", stdin=LINES)
    assert (back.returncode, back.stdout, back.err) == (0, FLAT.encode("latin-1"), "")


def test_lines_that_must_stay_are_noted():
    text = "UNA:+.? \nUNB+A\nUNZ+0\n"
    result = cli("format", "-", "--one-line", stdin=text * 2)
    assert (result.returncode, result.out) == (0, text * 2)
    assert result.err.count("the lines stay") == 1


def test_an_unreadable_rest_is_kept_and_reported():
    result = cli("format", "-", stdin="UNB+A'UNZ+0'UNA:+UNB+B'")
    assert (result.returncode, result.out) == (1, "UNB+A'\nUNZ+0'UNA:+UNB+B'")
    assert result.err.startswith("<stdin>:1: error bad-una")
