"""The guides and programs in examples/, and their classes in an editor and in FastAPI.

They share one file so that they share one generated package.
"""

import json
import re
import shutil
import subprocess
import sys
from decimal import Decimal
from importlib import import_module
from pathlib import Path

import jedi
import pytest
from fastapi import FastAPI
from fastapi.testclient import TestClient
from helpers import ROOT

from typedifact_gen.assemble.sources import load_sources

EXAMPLES = ROOT / "examples"
ORDER = (EXAMPLES / "retail_order.edi").read_text()
ANSWERS = """\
UNH+1+ORDRSP:D:{release}:UN:{version}'
BGM+231+RE-PO-43+29'
DTM+137:20260115:102'
RFF+ON:PO-43'
NAD+BY+2000000000015::9'
NAD+SU+2000000000022::9'
CUX+2:EUR:9'
LIN+1+5+2000000000039:{gtin}'
QTY+21:400'
PRI+AAA:0.35'
LIN+2+5+2000000000046:{gtin}'
QTY+21:250'
PRI+AAA:0.125'
UNS+S'
CNT+2:2'
UNT+16+1'
UNH+2+DESADV:D:{release}:UN:{version}'
BGM+351+DE-PO-43+9'
DTM+137:20260122:102'
RFF+ON:PO-43'
NAD+BY+2000000000015::9'
NAD+SU+2000000000022::9'
CPS+1'
PAC+2++CT'
CPS+2+1'
PAC+1++CT'
PCI+33E'
GIN+BJ+020000000200000020'
LIN+1++2000000000039:{gtin}'
QTY+12:400'
CPS+3+1'
PAC+1++CT'
PCI+33E'
GIN+BJ+020000000200000037'
LIN+2++2000000000046:{gtin}'
QTY+12:250'
CNT+1:650'
UNT+22+2'
UNH+3+INVOIC:D:{release}:UN:{invoice_version}'
BGM+380+IN-PO-43+9'
DTM+137:20260122:102'
RFF+ON:PO-43'
NAD+BY+2000000000015::9'
NAD+SU+2000000000022::9'
RFF+VA:XX123456789'
CUX+2:EUR:4'
ALC+A++++DI'
PCD+1:2'
MOA+204:3.43'
LIN+1++2000000000039:{gtin}'
QTY+47:400'
MOA+203:140.00'
PRI+AAA:0.35'
LIN+2++2000000000046:{gtin}'
QTY+47:250'
MOA+203:31.25'
PRI+AAA:0.125'
UNS+S'
CNT+2:2'
MOA+79:171.25'
MOA+260:3.43'
MOA+125:167.82'
MOA+176:31.89'
MOA+86:199.71'
TAX+7+VAT+++:::19+S'
MOA+125:167.82'
MOA+124:31.89'
UNT+30+3'
"""


@pytest.fixture(scope="module")
def package(generate):
    names = ("acme", "retail", "mscons", "baplie")
    return generate(*load_sources([EXAMPLES / f"{name}.guide" for name in names]))


@pytest.fixture(scope="module")
def retail(package):
    return import_module(f"{package.__name__}.retail")


@pytest.fixture(scope="module")
def project(package, tmp_path_factory):
    """A user's folder: the package as `my_edi`, beside the examples."""
    folder = tmp_path_factory.mktemp("project")
    shutil.copytree(Path(package.__file__).parent, folder / "my_edi")
    shutil.copytree(EXAMPLES, folder / "examples")
    return folder


def run(project, module, *arguments):
    result = subprocess.run(
        [sys.executable, "-m", module, *arguments],
        cwd=project,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.mark.parametrize(
    ("release", "order_version", "version", "invoice_version", "gtin"),
    [
        ("96A", "EAN008", "EAN005", "EAN008", "EN"),
        ("01B", "EAN010", "EAN007", "EAN011", "SRV"),
    ],
)
def test_an_order_is_answered_in_its_release(
    project, retail, write, release, order_version, version, invoice_version, gtin
):
    order = ORDER.replace("96A:UN:EAN008", f"{release}:UN:{order_version}")
    path = write("order.edi", order.replace(":EN'", f":{gtin}'"))
    reply = run(project, "examples.answer_order", path)
    envelope = re.fullmatch(
        r"UNA:\+\.\? '\nUNB\+UNOC:3\+2000000000022\+2000000000015\+\d{6}:\d{4}\+(\w+)'\n"
        r"(.*)UNZ\+3\+\1'\n",
        reply,
        re.DOTALL,
    )
    assert envelope[2] == ANSWERS.format(
        release=release, version=version, invoice_version=invoice_version, gtin=gtin
    )
    texts = re.findall(r"UNH.*?UNT.*?'", reply, re.DOTALL)
    for cls, text in zip((retail.Response, retail.Despatch, retail.Invoice), texts):
        answer = cls.parse(text)
        assert (answer.order, answer.release) == ("PO-43", f"D{release}")
        assert answer.validate() == []


def test_the_retail_program_is_short_and_needs_no_escape_from_its_types():
    text = (EXAMPLES / "answer_order.py").read_text()
    assert len(text.splitlines()) <= 70
    assert not re.search(r"\bcast\b|\bAny\b|type: *ignore", text)


def test_the_programs_pass_mypy(project):
    programs = ["examples/answer_order.py", "examples/load_profile.py"]
    assert "Success" in run(project, "mypy", "--strict", *programs)


def test_readings_in_pandas(project):
    printed = run(project, "examples.load_profile", "examples/mscons.edi")
    assert [line.split() for line in printed.splitlines()] == [
        ["hour", "meter", "channel", "value"],
        ["2026-01-13", "23:00:00+00:00", "METER-1", "1-1:1.29.0", "2.75"],
        ["2026-01-13", "23:00:00+00:00", "METER-2", "1-1:1.29.0", "23.5"],
        ["2026-01-14", "00:00:00+00:00", "METER-1", "1-1:1.29.0", "1.375"],
        ["2026-01-14", "00:00:00+00:00", "METER-2", "1-1:1.29.0", "0"],
    ]


def test_a_bay_plan_as_rows(package):
    plan = import_module(f"{package.__name__}.baplie").BayPlan.parse(
        EXAMPLES / "baplie.edi"
    )
    rows = plan.rows("containers")
    assert (len(rows), plan.findings) == (3, [])
    assert rows[2] == {
        "voyage": "V042",
        "cell": "0030282",
        "kilograms": Decimal(18250),
        "loaded_at": "NLRTM",
        "discharged_at": "GBFXT",
        "number": "XXXU0000039",
        "size_type": "22T6",
        "hazard_class": "3",
    }


def test_an_editor_completes_fields_and_shows_their_segments(project):
    def script(text):
        return jedi.Script(
            "import typedifact\nfrom my_edi.retail import Despatch, Line, Order\n"
            f"order = Order.parse(b'')\n{text}",
            project=jedi.Project(project),
            environment=jedi.create_environment(sys.executable, safe=False),
        )

    def offered(text):
        return {c.name for c in script(text).complete() if c.name[0] != "_"}

    assert offered("order.lines[0].") == {"number", "gtin", "quantity", "price"}
    assert {"buyer", "issued", "rows", "to_message"} <= offered("order.")
    assert "isoformat" in offered("order.issued.")
    assert "gtin=" in offered("Line(")
    assert "sscc" in offered(
        "for d in typedifact.iter_messages(b'', Despatch):\n    d.packs[0]."
    )
    for expression, segment in {
        "order.lines[0].quantity": "QTY+21:{quantity: decimal}'",
        "order.buyer": "NAD+BY+{buyer: gln}::9'",
    }.items():
        (hover,) = script(expression).help()
        assert segment in hover.docstring()


@pytest.fixture(scope="module")
def acme(package):
    return import_module(f"{package.__name__}.acme")


@pytest.fixture(scope="module")
def client(acme):
    app = FastAPI()

    @app.post("/orders")
    def amend(order: acme.Order) -> acme.Order:
        assert type(order) is acme.Order and order.validate() == []
        order.lines[0].quantity += Decimal("0.10")
        return order

    return TestClient(app)


def test_fastapi_takes_and_returns_the_classes(acme, client):
    order = acme.Order.parse(EXAMPLES / "acme_order.edi")
    answer = client.post("/orders", json=order.to_dict()).json()
    assert (answer["issued"], answer["lines"][0]["quantity"]) == (
        "2026-01-15",
        "400.10",
    )
    order.lines[0].quantity = Decimal("400.10")
    assert acme.Order.from_dict(answer) == order


@pytest.mark.parametrize(
    ("old", "new", "where", "why"),
    [
        ('"KGM"', '"LTR"', ["lines", 1, "unit"], "literal_error"),
        ("PO-42", "P" * 36, ["number"], "string_too_long"),
        ("2000000000015", "20", ["buyer"], "string_too_short"),
        ("2026-01-15", "2026-02-30", ["issued"], "date_from_datetime_parsing"),
        ("article", "articel", ["lines", 0, "articel"], "unexpected_keyword_argument"),
    ],
)
def test_fastapi_refuses_what_breaks_a_field(acme, client, old, new, where, why):
    sent = acme.Order.parse(EXAMPLES / "acme_order.edi").to_json().replace(old, new)
    refusal = client.post("/orders", json=json.loads(sent))
    assert refusal.status_code == 422
    assert [(e["loc"], e["type"]) for e in refusal.json()["detail"]] == [
        (["body", *where], why)
    ]


def test_openapi_has_the_codes_and_lengths(client):
    schemas = client.get("/openapi.json").json()["components"]["schemas"]

    def fields(cls):
        """A class has two schemas where request and response differ."""
        found = [s for name, s in schemas.items() if name.partition("-")[0] == cls]
        assert found
        return [schema["properties"] for schema in found]

    for order in fields("Order"):
        assert order["number"]["maxLength"] == 35
        assert (order["buyer"]["minLength"], order["buyer"]["maxLength"]) == (13, 13)
        assert order["issued"]["format"] == "date"
        assert (order["lines"]["minItems"], order["notes"]["maxItems"]) == (1, 5)
    for line in fields("Line"):
        assert line["unit"]["anyOf"][0]["enum"] == ["PCE", "KGM"]
        assert line["article"]["anyOf"][0]["maxLength"] == 35
    for address in fields("Address"):
        assert address["street"]["items"]["maxLength"] == 35
