"""The library, the CONTRL and every command give one verdict on each message."""

import contextlib
import csv
import io
import json
import os
import random
import re

import pytest
from forked import cli
from helpers import ROOT, interchange, message

import typedifact
from typedifact_cli.main import app
from unedifact.d96a.orders import Orders

GUIDE = ROOT / "examples/beta.guide"
BODY = "BGM+220+{}'DTM+137:20260116:102'NAD+BY+P::92'LIN+1++V:BP'QTY+21:25'UNS+S'"
IN_MESSAGES = [
    ("21:25", "21:2.5"),
    ("21:25", "21:X"),
    ("21:25", "21:25 "),
    ("20260116", "20261316"),
    ("NAD+BY", "NAD+BUYER"),
    ("NAD+BY", "NAD+Z9"),
    ("P::92", "P::9"),
    ("P::92", "P::92++NAME"),
    ("LIN+1+", "LIN+.5+"),
    ("UNS+S'", "CNT+1:1'"),
    ("QTY+21:25", "CUX+2:EUR"),
    ("UNT+8", "UNT+9"),
    ("BP'", "BP"),
]
IN_ENVELOPES = [
    ("UNB+", "UB+"),
    ("UNZ+", "UNZ+9"),
    ("UNZ+", "FTX+AAI'UNZ+"),
    (":0930+IC1", ":930+IC1"),
    (":0930+G1", ":930+G1"),
    ("UNE+", "UNE+9"),
    ("+G0'UN", "+X'UN"),
    ("+IC1'\n", "+IC2'\n"),
    ("UNZ", "UN"),
]
WAIVABLE = [
    "bad-tag",
    "bad-value",
    "lost-terminator",
    "missing-segment",
    "not-a-number",
    "not-in-guide",
    "outside-message",
    "segment-out-of-place",
    "too-long",
    "too-short",
    "wrong-code",
    "wrong-count",
    "wrong-reference",
]
FLAGS = {"ignore": "--ignore", "warning": "--warn", "error": "--error"}
FIRST = int(os.environ.get("TYPEDIFACT_SEED", 0))


def changed(rng, text, changes, chance):
    while rng.random() < chance:
        text = text.replace(*rng.choice(changes), 1)
    return text


def random_case(rng):
    """An interchange of the orders M0 to M3, and some severities."""
    parts = [
        changed(rng, message(BODY.format(f"M{n}"), f"M{n}"), IN_MESSAGES, 0.35)
        for n in range(4)
    ]
    if rng.random() < 0.4:
        group = "UNG+ORDERS+A+B+260115:0930+G{0}+UN+D:96A'{1}{2}UNE+2+G{0}'"
        parts = [group.format(n, *parts[2 * n :]) for n in range(2)]
    text = interchange(*parts, una=rng.choice(["", "UNA:+.? '"])) + "\n"
    levels = {code: rng.choice(["ignore", "warning"]) for code in WAIVABLE}
    levels |= dict.fromkeys(["number-form", "unknown-code", "bad-date"], "error")
    severity = dict(rng.sample(sorted(levels.items()), rng.choice([0, 0, 3, 8])))
    return changed(rng, text, IN_ENVELOPES, 0.4), severity


def run(*words):
    """Runs a command in this process, since a thousand forks would take a minute."""
    out, err = (io.TextIOWrapper(io.BytesIO(), write_through=True) for _ in range(2))
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = app(list(map(str, words)), standalone_mode=False)
    return status, *(stream.buffer.getvalue().decode() for stream in (out, err))


def reported(text):
    """The messages for which a command printed an error, and how many more it rejects."""
    own = set(re.findall(r": error .*of message (M\d)\)", text))
    return own, sum(map(int, re.findall(r"rejects (\d+) further", text)))


def shown(text):
    """The same for `show`, which prints a message's errors indented under its title."""
    messages = text.split("ORDERS:D:96A:UN Purchase")[1:]
    own = {
        f"M{n}" for n, one in enumerate(messages) if re.search(r"\n {4,}! error", one)
    }
    return own, reported(text)[1]


@pytest.mark.parametrize("has_guide", [True, False])
@pytest.mark.parametrize("seed", [FIRST])
def test_all_agree_on_changed_interchanges(
    has_guide, seed, tmp_path, from_guide, write
):
    rng = random.Random(seed)
    path = tmp_path / "in.edi"
    classes = [Orders]
    guide = []
    if has_guide:
        beta = from_guide(GUIDE)
        classes = [beta.Order]
        guide = [
            "--guide",
            write("beta_rules.py", f"from {beta.__name__} import Order"),
        ]
    kinds = set()
    for _ in range(60):
        text, severity = random_case(rng)
        path.write_text(text)
        flags = [
            word for code, level in severity.items() for word in (FLAGS[level], code)
        ]
        words = [path, *guide, *flags]
        (delivery,) = typedifact.receive(path, classes, severity=severity)
        accepted = [getattr(m, "source", m).reference for m in delivery.accepted]
        messages = delivery.interchange.messages
        faulty = {
            m.reference
            for m in messages
            if any(f.severity == "error" for f in m.findings)
        }
        further = len(messages) - len(accepted) - len(faulty)
        status = int(any(f.severity == "error" for f in delivery.findings))
        case = text, severity
        kinds |= {kind for kind, some in enumerate([accepted, faulty, further]) if some}

        for command in ("validate", "to-json", "to-xml"):
            code, out, err = run(command, *words)
            said = re.sub(".*not-in-xml.*", "", out + err)
            assert reported(said) == (faulty, further), (command, case)
            assert code == status or "not-in-xml" in err, (command, case)
        code, out, _ = run("show", *words)
        assert (code, shown(out)) == (status, (faulty, further)), case
        if has_guide:
            _, out, _ = run("to-csv", "--envelope", *words)
            rows = csv.DictReader(io.StringIO(out))
            assert [row["message"] for row in rows] == accepted, case
        if answer := delivery.acknowledge():
            _, out, _ = run("ack", *words)
            assert (
                out.split("UNH")[1].split("UNZ")[0] in answer.serialize().decode()
            ), case
            verdicts = typedifact.explain(out, path)
            assert [
                v.message for v in verdicts if v.message and v.accepted
            ] == accepted, case
    assert kinds == {0, 1, 2}


def test_what_is_left_out_is_counted(write):
    two = message(BODY.format("A")) + message(BODY.format("B"), "2", "ORDRSP:D:96A:UN")
    path = write("in.edi", two)
    for command in ("to-csv", "to-json"):
        result = cli(command, path, "--guide", GUIDE, "--ignore", "wrong-message")
        note = "1 message is left out: no guide has a class for ORDRSP:D:96A:UN"
        assert (result.returncode, result.err) == (0, f"note: {path}: {note}\n")
    assert json.loads(result.out)["number"] == "A"
    guide = write("own.guide", GUIDE.read_text().replace("1..  items", "0..  items"))
    without = message(BODY.format("A").replace("LIN+1++V:BP'QTY+21:25'", ""))
    text = without * 2 + message(BODY.format("B"))
    result = cli("to-csv", "-", "--guide", guide, "--rows", "items", stdin=text)
    assert "2 messages are left out: there is no item at items" in result.err
    assert (result.returncode, result.out.count("\n")) == (0, 2)


def test_bare_messages_before_unreadable_input_are_kept():
    text = message(BODY.format("A")) + "UNA++"
    result = cli("to-csv", "-", "--guide", GUIDE, stdin=text + "+++++UNB+")
    assert (result.returncode, result.out.count("\n")) == (1, 2)


def test_a_guide_for_another_qualifier_is_named():
    text = interchange(message(BODY.format("A")))
    result = cli("validate", "-", "--guide", f"SENDER:14={GUIDE}", stdin=text)
    assert (
        "with the qualifier 'ZZ', only for that sender with the qualifier '14'"
        in result.out
    )
    assert "+4+23+UNB" in cli("ack", "-", "--guide", f"OTHER={GUIDE}", stdin=text).out
