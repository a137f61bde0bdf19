"""An imported guide gives classes that work, and that hold nothing but text from the document."""

import ast
import subprocess
import sys
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import pytest
from generator.published.acme.content import SHORT, TABLES, Use, changed
from generator.published.acme.expected import code_lists, without_names
from helpers import message

import typedifact

BODY = "".join(table.example for table in TABLES[1:-1])


def order(body=BODY):
    return message(body, kind="ORDERS:D:96A:UN:ACME01")


@pytest.fixture(scope="module")
def acme(imported, from_guide, tmp_path_factory):
    path = tmp_path_factory.mktemp("guide") / "acme.guide"
    path.write_text(imported("gefeg.pdf").text, encoding="utf-8")
    return from_guide(path)


def test_it_reads_and_writes_the_examples_as_an_order(acme):
    read = acme.Order.parse(order())
    assert (read.number, read.issued) == ("PO-4711", date(2026, 1, 15))
    assert read.document_type.name == "ORDER"
    assert read.requested_delivery == datetime(2026, 2, 1, 8)
    assert read.notes[0].code.name == "TAIL_LIFT_NEEDED"
    assert read.buyer.purchasing_contact.channels[0].number == "kim@acme.example"
    assert read.delivery_party.country is acme.Country.GERMANY
    (line,) = read.lines
    assert (line.number, line.ordered_quantity, line.net_price) == (
        1,
        12,
        Decimal("1.50"),
    )
    assert read.serialize() == order()


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("DTM+2:", "DTM+999:", "not-in-guide"),
        ("RFF+CT", "RFF+ZZ9", "not-in-guide"),
        ("BGM+220", "BGM+221", "wrong-code"),
        ("+Z01+", "+Z03+", "wrong-code"),
        ("PO-4711", "P" * 18, "too-long"),
        ("CTA+PD+:", "CTA+PD+7:", "not-in-guide"),
    ],
)
def test_it_refuses_what_the_document_does_not_allow(acme, old, new, code):
    with pytest.raises(typedifact.EdifactError) as caught:
        acme.Order.parse(order(BODY.replace(old, new)))
    assert code in [finding.code for finding in caught.value.findings]


def test_it_takes_a_code_that_a_list_of_samples_lacks(acme):
    assert acme.Order.parse(order(BODY.replace("EUR", "CHF"))).currency == "CHF"


def test_it_passes_mypy(acme):
    folder = Path(acme.__file__).parent
    command = [sys.executable, "-m", "mypy", "--strict", f"{folder.parent.name}/acme"]
    result = subprocess.run(command, cwd=folder.parents[1], capture_output=True)
    assert result.returncode == 0, result.stdout.decode()


PRINTABLE = [
    '"""+boom()+"""',
    "{boom} #1 it's",
    "<script>boom()</script>",
    "C:\\boom\\",
]
CONTROLS = {
    "gefeg.pdf": "\x1b[31m\x07",
    "gefeg.docx": "\x9b31m\u202e\u2028\x85",
    "mig.xml": "\x9b31m\u202e\u2028\x85\r",
}


def hostile(name):
    text = " ".join(PRINTABLE)
    more = f"{CONTROLS[name]}\nmessage Boom ORDERS:D:96A:UN\nimport boom"
    codes = {"220": PRINTABLE[0], "224": PRINTABLE[1], "Z01": PRINTABLE[2]}
    codes |= {"Z02": PRINTABLE[3], "Z03": f"Red{CONTROLS[name]}"}
    uses = {"1.1": Use(codes=codes), "2": Use("D", remark=text + more)}
    tables = changed(SHORT, "Order number", uses, note=f"{text} {more}")
    return [t if t.tag != "BGM" else replace(t, label=PRINTABLE[0]) for t in tables]


@pytest.mark.parametrize("name", CONTROLS)
def test_hostile_text_stays_text_in_the_guide(imported, name):
    guide = imported(name, hostile(name)).text
    assert all(line.isprintable() for line in guide.split("\n"))
    assert guide.count("\nmessage ") == 1
    assert without_names(guide)[0] == "BGM+{220|224|Z01|Z02|Z03}+{?}+{?9}'"
    assert list(next(iter(code_lists(guide).values())).values())[:4] == PRINTABLE


def test_hostile_text_stays_text_in_python(imported, from_guide, write):
    guide = imported("gefeg.docx", hostile("gefeg.docx")).text
    module = from_guide(write("hostile.guide", guide))
    assert module.Order.parse(order("".join(t.example for t in SHORT[1:-1])))
    texts = []
    for path in Path(module.__file__).parent.glob("*.py"):
        source = path.read_text(encoding="utf-8")
        assert all(line.isprintable() for line in source.split("\n"))
        for node in ast.walk(ast.parse(source)):
            assert "boom" not in (getattr(node, "id", ""), getattr(node, "name", ""))
            if isinstance(node, ast.Constant):
                texts.append(str(node.value))
    assert all(any(part in text for text in texts) for part in PRINTABLE)
