"""`show` on a terminal of a given width, and in a pipe."""

import ast
import re
import sys

import pytest
from helpers import HEAD, interchange, message

from typedifact.tooling import Reader, Registry
from typedifact_cli.console.terminal import note, progress_bar, width_of
from typedifact_cli.console.wrapping import wrapped
from typedifact_cli.tree import Tree

REMARK = "Bitte  an der 倉庫 Rampe abgeben, nicht vor acht und nie ohne Lieferschein"
DEEP = "LIN+1'ALC+A++++ZZ9::9'TAX+7+VAT+++:::21'"
TEXT = interchange(
    message(f"{HEAD}FTX+AAI+++{REMARK}'{DEEP}UNS+S'"), syntax="UNOW:4"
).encode()


@pytest.fixture
def shown(capsys, monkeypatch):
    def run(columns, paths):
        with monkeypatch.context() as patch:
            patch.setenv("NO_COLOR", "1")
            patch.setenv("COLUMNS", str(columns or 40))
            patch.setattr(sys.stdout, "isatty", lambda: bool(columns))
            reader = Reader(TEXT, strict=False, thorough=True)
            Tree(paths).show(reader, Registry("unedifact"))
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("paths", [False, True])
@pytest.mark.parametrize("columns", [60, 80, 100, 160])
def test_every_line_fits_and_every_word_is_whole(columns, paths, shown):
    text = shown(columns, paths)
    assert max(map(width_of, text.splitlines())) <= columns
    assert re.sub(r" \\\n *", "", text).split() == shown(None, paths).split()


def test_a_path_that_is_copied_is_python(shown):
    copied = re.findall(r"message\.(?:.* \\\n)*.*", shown(80, True))
    assert any("\n" in path for path in copied)
    assert [ast.unparse(ast.parse(path)) for path in copied] == re.findall(
        r"message\..*", shown(None, True)
    )


def test_a_pipe_gets_value_and_path_on_one_line(shown):
    assert f"{REMARK}  message.ftx[0].text_literal.free_text\n" in shown(None, True)


def test_a_command_and_a_long_word_are_never_cut():
    lines = wrapped(["so run `typedifact fetch D97A`, or ", "x" * 40, " y"], 2, 26)
    assert ["".join(line) for line in lines] == [
        "so run",
        "  `typedifact fetch D97A`,",
        "  or",
        "x" * 40,
        "  y",
    ]


def test_a_bar_leaves_the_screen_to_a_note_and_to_an_inner_bar(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar("Outer") as outer:
        outer(1, 4)
        with progress_bar("Inner") as inner:
            inner(1, 2)
        outer(2, 4)
        note("said")
    erased = r"\x1b\[2K"
    seen = re.findall(rf"Outer|Inner|said|{erased}", capsys.readouterr().err)
    order = re.sub(f"({erased})+", "|", "".join(seen))
    assert re.fullmatch(r"\|?(Outer\|)+(Inner\|)+(Outer\|)+said", order)
