"""`split`, `explain`, the options of `ack`, and guides that are bound to a sender."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from forked import cli
from helpers import BODY, ROOT, interchange, message, tree

import typedifact

EXAMPLES = ROOT / "examples"
INBOX = EXAMPLES / "inbox"
BETA = (INBOX / "beta.edi").read_text()
GUIDE = EXAMPLES / "beta.guide"


@pytest.fixture
def bound(write):
    """Two partners' guides, in files of the same name."""
    acme = write("acme/orders.guide", (EXAMPLES / "acme.guide").read_text())
    beta = write("beta/orders.guide", GUIDE.read_text())
    return "--guide", f"2000000000015={acme}", "--guide", f"BETA:ZZ={beta}"


def test_each_sender_is_judged_by_their_own_guide(bound):
    result = cli("validate", INBOX, *bound)
    assert (
        result.out.count(" error ") == 1
        and "beta.edi:16: error bad-value" in result.out
    )
    assert result.err == ""
    records = cli("to-json", INBOX, *bound, "--jobs", "2").out.splitlines()
    assert [json.loads(record)["number"] for record in records] == ["PO-42", "B-100"]
    assert "UCM+2+ORDERS:D:96A:UN+4'" in cli("ack", INBOX / "beta.edi", *bound).out
    assert cli("show", INBOX / "acme.edi", *bound).returncode == 0
    assert cli("sample", "ORDERS", *bound).returncode == 0


def test_other_senders_get_the_guides_that_are_not_bound(bound):
    other = BETA.replace("BETA:ZZ", "BETA:14").replace("2.5", "2")
    result = cli("validate", "-", *bound, stdin=other)
    assert (
        result.returncode == 1
        and "no guide is given for the sender 'BETA'" in result.out
    )
    assert cli("validate", "-", *bound, "--guide", GUIDE, stdin=other).returncode == 0


def test_a_file_may_have_an_equals_sign_in_its_name(write):
    guide = write("a=b.guide", GUIDE.read_text())
    assert (
        cli(
            "validate", "-", "--guide", guide, stdin=BETA.replace("2.5", "2")
        ).returncode
        == 0
    )
    assert cli("validate", "-", "--guide", "BETA=missing.guide").returncode == 2


def test_a_table_has_only_the_messages_that_are_accepted():
    miscounted = BETA.replace("UNZ+2", "UNZ+3").replace("B-100", "B-099")
    unnamed = BETA.replace("UNH+2", "UNH+").replace("B-100", "B-098")
    command = "to-csv", "-", "--guide", f"BETA={GUIDE}"
    result = cli(*command, stdin=miscounted + BETA + unnamed)
    assert result.out.splitlines() == [
        "number,issued,plant",
        "B-100,2026-01-16,PLANT-2",
    ]
    assert result.err.count("rejects 1 further message of interchange '77'") == 2
    assert "B-099" in cli(*command, "--warn", "wrong-count", stdin=miscounted).out


def test_the_options_of_ack():
    options = "--each-message", "--identifier", "CONTRL:D:3:UN:2.0b"
    assert (
        "UNH+1+CONTRL:D:3:UN:2.0b'UCI+IC1+SENDER:ZZ+RECIPIENT:ZZ+7'UCM+1+ORDERS:D:96A:UN+7'"
        in cli("ack", "-", *options, stdin=interchange()).out
    )
    assert "RECIPIENT:ZZ+8'UNT" in cli("ack", "-", "--receipt", stdin=interchange()).out
    assert cli("ack", "-", "--identifier", "X", stdin=interchange()).returncode == 2


def test_ack_answers_what_came_before_unreadable_input():
    result = cli("ack", "-", stdin=interchange() + "UNA::::::UNB")
    assert result.out.count("UCI") == 1 and result.returncode == 1
    assert "bad-una" in result.err and "not-answered" not in result.err


def test_explain(write):
    sent = INBOX / "beta.edi"
    contrl = cli("ack", sent, "--guide", GUIDE).out
    result = cli("explain", "-", "--sent", sent, stdin=contrl)
    assert result.returncode == 1 and result.out.splitlines() == [
        "interchange '77': accepted",
        "interchange '77', message '1': accepted",
        f"{sent}:16: error rejected: Invalid value (syntax error 12) (SG25/QTY, segment 6 of message 2)",
        "    QTY+21:2.5'",
        "           ^^^",
        "interchange '77', message '2': rejected",
    ]
    assert (
        cli("explain", "-", "--sent", INBOX / "acme.edi", stdin=contrl).returncode == 2
    )
    assert cli("explain", "-", stdin=contrl[:-30]).returncode == 1
    receipt = cli("explain", "-", stdin=cli("ack", sent, "--receipt").out)
    assert (receipt.returncode, receipt.out) == (
        0,
        "interchange '77': received, with no verdict\n",
    )


def split(tmp_path, text, *options):
    result = cli("split", "-", "--out", tmp_path / "out", *options, stdin=text)
    return result, tree(tmp_path / "out")


def test_split_gives_each_message_its_own_envelope(tmp_path):
    result, files = split(tmp_path, BETA)
    assert result.returncode == 0 and sorted(files) == [
        "stdin-0001.edi",
        "stdin-0002.edi",
    ]
    parts = [typedifact.read(files[name])[0] for name in sorted(files)]
    assert len({part.reference for part in parts} - {"77"}) == 2
    expected = BETA[: BETA.index("UNH+1")] + BETA[BETA.index("UNH+2") :].replace(
        "UNZ+2", "UNZ+1"
    )
    assert files["stdin-0002.edi"].decode() == expected.replace(
        "+77", f"+{parts[1].reference}"
    )


def test_split_copies_a_faulty_message_as_it_came(tmp_path):
    faulty = message(BODY.replace("A1", "Ä"), "../../X", count=99)
    group = f"UNG+ORDERS+A+B+260115:0930+G+UN+D:96A'{message()}{faulty}UNE+2+G'"
    result, files = split(tmp_path, interchange(group) + "UNA::::::UNB")
    assert (
        result.returncode == 1
        and "wrong-count" in result.err
        and "bad-una" in result.err
    )
    assert f"D:96A'{faulty}UNE+1+G'UNZ+1+".encode("latin-1") in files["stdin-0002.edi"]
    assert files["stdin-0003.edi"] == b"UNA::::::UNB"
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_split_keeps_binary_objects_and_stray_segments(tmp_path):
    package = "UNO+P+1:A+1:B+3'a'cUNP+3+P'"
    _, files = split(tmp_path, interchange(package, "BGM+1'UNT+3+1'", syntax="UNOC:4"))
    assert typedifact.read(files["stdin-0001.edi"])[0].objects[0].data == b"a'c"
    assert files["stdin-0002.edi"] == b"BGM+1'UNT+3+1'"


def test_split_overwrites_nothing(tmp_path, write):
    write("out/stdin-0001.edi", "mine")
    (tmp_path / "out/stdin-0002.edi").symlink_to(tmp_path / "outside")
    _, files = split(tmp_path, message())
    assert files == {"stdin-0001.edi": b"mine", "stdin-0003.edi": message().encode()}
    assert not (tmp_path / "outside").exists()


def test_the_inbox_example(tmp_path):
    program = shutil.copy(EXAMPLES / "inbox.py", tmp_path)
    inbox = shutil.copytree(INBOX, tmp_path / "inbox")
    (inbox / "scan.pdf").write_bytes(b"%PDF-1.7")
    cli("generate", EXAMPLES / "acme.guide", GUIDE, "--out", tmp_path / "my_edi")

    def python(*arguments):
        return subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, capture_output=True, text=True
        ).stdout

    shutil.copy(inbox / "beta.edi", inbox / "twice.edi")
    assert python(program, inbox, "out").splitlines() == [
        "Stored PO-42",
        "Stored B-100",
    ]
    files = tree(tmp_path / "out")
    assert b"+4+26+UNB" in files["twice.edi.1.contrl"]
    assert files["scan.pdf.1.1.rejected"] == b"%PDF-1.7"
    assert files["beta.edi.1.1.txt"].startswith(b"error bad-value")
    assert [
        v.accepted for v in typedifact.explain(files["beta.edi.1.contrl"], BETA)
    ] == [True, True, False]
    text = (EXAMPLES / "inbox.py").read_text()
    assert "cast" not in text and python(program, inbox, "out") == ""
    with closing(sqlite3.connect(tmp_path / "out/orders.db")) as database:
        assert database.execute("SELECT count(*) FROM orders").fetchone() == (2,)
    # Lists and partners may share one dict, and UN classes one list with a guide's.
    mixed = (
        "{'A': [acme.Order, beta.Order], 'B': typedifact.Partner([beta.Order, Invoic])}"
    )
    extra = f"from unedifact.d96a.invoic import Invoic\nmixed = {mixed}\nboth = [Invoic, acme.Order]\ntypedifact.receive(b'', both, partners=mixed)\n"
    extra += "print([d.accepted[0].findings for d in typedifact.receive(b'', both)])\n"
    extra += "one: typedifact.Delivery = next(typedifact.receive(b'', [acme.Order]))\n"
    extra += "print(next(typedifact.receive(b'', [acme.Order])).accepted[0].lines)\n"
    (tmp_path / "inbox.py").write_text(text + extra)
    assert python("-m", "mypy", "--strict", "inbox.py").startswith("Success")
