"""What type checkers and editors make of the classes, in the checkout and installed."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import jedi
import pytest
import specimen
from helpers import ROOT
from language_server import language_server

PREAMBLE = """\
from decimal import Decimal
import typedifact
from unedifact.d96a.codes import PartyQualifier
from unedifact.d96a.composites import C186
from unedifact.d96a.orders import Orders, Sg25Lin
from unedifact.d96a.segments import BGM, DTM, LIN, NAD, UNS
order = Orders.parse(b"")
def plain(one: typedifact.Delivery) -> list[typedifact.Message | typedifact.GuideMessage | typedifact.RawMessage]: return one.accepted
"""
REJECTED = {
    "order.sg25_line": "attr-defined",
    "order.bgm.document_number = 'X'": "attr-defined",
    "C186('21', 1.5)": "arg-type",
    "Orders(dtm=order.dtm, uns=UNS('S'))": "call-arg",
    "Orders(bgm=BGM(), uns=UNS('S'))": "call-arg",
    "order.pai.payment_instruction_details": "union-attr",
    "typedifact.find(order.sg2_nad, 'BY').nad": "union-attr",
    "Sg25Lin(lin=NAD('BY'))": "arg-type",
    "from unedifact.d96a.segments import NOPE": "attr-defined",
}
WIDE = "list[Message | GuideMessage | RawMessage]"
REVEALED = {
    "typedifact.find(order.sg2_nad, PartyQualifier.BUYER)": "Sg2Nad | None",
    "next(typedifact.iter_messages(b'', Orders))": "Orders",
    "next(typedifact.receive(b'', [Orders], seen={''})).accepted": "list[Orders]",
    "next(typedifact.receive(b'', [Orders], severity={})).accepted": WIDE,
    "next(typedifact.receive(b'', [Orders], partners={'A': [Orders]})).accepted": WIDE,
    "next(typedifact.receive(b'', [Orders, typedifact.GuideMessage])).accepted": WIDE,
    "next(typedifact.receive(b'', list[type]())).accepted": WIDE,
    "[plain(one) for one in typedifact.receive(b'', [Orders])]": f"list[{WIDE}]",
    "Orders.from_json('')": "Orders",
    "[NAD(str(n)).party_qualifier for n in order.dtm] + ['']": "list[str]",
    "order.sg2_nad[0].nad.party_qualifier": "PartyQualifier | str",
    "list(typedifact.stream_groups(b'', Orders, Sg25Lin))": "list[Sg25Lin]",
    "order.dtm[0].as_date_range()": "tuple[date, date]",
    "order.sg25_lin[0].qty[0].quantity_details.quantity": "Decimal",
}


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def check_mypy(python, folder):
    (folder / "program.py").write_text(
        PREAMBLE + "\n".join([*REJECTED, *(f"reveal_type({e})" for e in REVEALED)])
    )
    command = [
        sys.executable,
        "-m",
        "mypy",
        "--strict",
        "--python-executable",
        python,
        "program.py",
    ]
    output = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
    found = re.findall(r"program.py:(\d+): error: .*\[([\w-]+)\]", output)
    assert [(int(line), code) for line, code in found] == list(
        enumerate(REJECTED.values(), 9)
    ), output
    revealed = [
        re.sub(r"\w+\.", "", name)
        for name in re.findall(r'Revealed type is "(.*)"', output)
    ]
    assert revealed == list(REVEALED.values())


def check_jedi(python, folder):
    def script(text):
        environment = jedi.create_environment(str(python), safe=False)
        return jedi.Script(
            PREAMBLE + text, project=jedi.Project(folder), environment=environment
        )

    def offered(text):
        return {completion.name: completion for completion in script(text).complete()}

    assert {"bgm", "sg25_lin", "serialize", "findings"} <= set(offered("order."))
    assert "quantity_details" in offered("order.sg25_lin[0].qty[0].")
    assert {"BUYER", "SUPPLIER"} <= set(offered("PartyQualifier."))
    assert "nad" in offered("typedifact.find(order.sg2_nad, 'BY').")
    assert "bgm" in offered("for m in typedifact.iter_messages(b'', Orders):\n    m.")
    assert "qty" in offered(
        "for g in typedifact.stream_groups(b'', Orders, Sg25Lin):\n    g."
    )
    assert "bgm" in offered("Orders.from_json('').")
    assert "key" in offered("for d in typedifact.receive(b'', [Orders]):\n    d.")
    assert "as_date" in offered("DTM.of('137', 1).")
    assert "serialize" in offered("typedifact.read(b'')[0].messages[0].")
    assert "qty=" in offered("Sg25Lin(")
    assert "QTY" in offered("from unedifact.d96a.segments import ")
    (hover,) = script("order.sg25_lin[0].qty[0].quantity_details.quantity").help()
    assert "6060 Quantity. Mandatory, once, n..15." in hover.docstring()
    assert "NAD Name and address." in script("NAD").infer()[0].docstring()


def test_in_the_checkout(tmp_path):
    check_mypy(sys.executable, tmp_path)
    check_jedi(sys.executable, tmp_path)


needs_node = pytest.mark.skipif(
    not shutil.which("node") and not os.environ.get("CI"),
    reason="pyright needs Node.js",
)


@needs_node
def test_a_language_server_offers_codes_and_leads_to_their_list(tmp_path):
    (tmp_path / "pyrightconfig.json").write_text(
        json.dumps({"extraPaths": [str(ROOT / "runtime"), str(ROOT / "generated")]})
    )
    path = tmp_path / "program.py"
    line = "NAD(party_qualifier=)"
    command = [sys.executable, "-m", "pyright.langserver", "--stdio"]
    with language_server(command, tmp_path) as server:
        server.open(
            path,
            f"from unedifact.d96a.segments import NAD\n{line}\nNAD('BY').party_qualifier",
        )
        offered = server.at("completion", path, 1, len(line) - 1)["items"]
        assert {"BY", "SU", "DP"} <= {item["label"].strip("'\"") for item in offered}
        (field,) = server.at("definition", path, 2, 12)
        module = ROOT / "generated/unedifact/d96a/segments/_nad.py"
        assert field["uri"] == module.as_uri()
        server.open(module, module.read_text())
        place = field["range"]["end"]
        found = server.at("definition", module, place["line"], place["character"] + 3)
        assert found[0]["uri"].endswith("d96a/codes/_3035.py")


def test_a_coded_field_is_a_str_at_run_time_and_loads_no_list():
    program = """
import sys, typing
from unedifact.d96a.orders import Orders
from unedifact.d96a.segments import NAD
hints = typing.get_type_hints(NAD)
print(hints["party_qualifier"], hints["country_coded"], NAD.__annotations__["party_qualifier"])
print([name for name in sys.modules if "d96a.codes" in name])
"""
    assert (
        run(sys.executable, "-c", program)
        == "<class 'str'> str | None <class 'str'>\n[]\n"
    )


@needs_node
def test_pyright_passes_on_the_examples():
    output = run(
        sys.executable,
        "-m",
        "pyright",
        "--pythonpath",
        sys.executable,
        "--outputjson",
        "examples",
        cwd=ROOT,
    )
    summary = json.loads(output)["summary"]
    assert (summary["errorCount"], summary["filesAnalyzed"]) == (
        0,
        len(list((ROOT / "examples").glob("*.py"))),
    )


def test_an_editable_install_that_cannot_build_keeps_no_old_engine(tmp_path):
    name = f"compiled{sysconfig.get_config_var('EXT_SUFFIX')}"
    old = tmp_path / "runtime/typedifact/_engine" / name
    old.parent.mkdir(parents=True)
    old.touch()
    program = (
        "import sys, build_engine;"
        "hook = build_engine.EngineHook(sys.argv[1], {}, None, None, '', 'wheel');"
        "hook.initialize('editable', {})"
    )
    run(sys.executable, "-c", program, tmp_path, cwd=ROOT / "tools")
    assert not old.exists()


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_installed_outside_the_checkout(origin, tmp_path, monkeypatch):
    """The one from git has no compiler."""
    monkeypatch.delenv("TYPEDIFACT_PURE", raising=False)
    if origin == "git":
        monkeypatch.setenv("CC", str(tmp_path / "no-compiler"))
    if origin == "wheel":
        run(
            sys.executable,
            "-m",
            "build",
            "--wheel",
            "--no-isolation",
            "--outdir",
            tmp_path,
            ROOT,
        )
        (requirement,) = tmp_path.glob("*.whl")
        with zipfile.ZipFile(requirement) as wheel:
            built = [n for n in wheel.namelist() if n.endswith((".c", ".so", ".pyd"))]
        assert len(built) == (not requirement.stem.endswith("none-any"))
    elif (ROOT / ".git").exists():
        requirement = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this is not a git checkout")
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "env")
    python, (site,) = tmp_path / "env/bin/python", (tmp_path / "env").glob(
        "lib/*/site-packages"
    )
    options = [
        "--no-deps",
        "--no-build-isolation",
        "--ignore-installed",
        "--no-compile",
        "--target",
        site,
    ]
    run(sys.executable, "-m", "pip", "install", *options, requirement)
    # The dependencies come from this environment; its link to the checkout is not followed.
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))

    version = run(python, site / "bin/typedifact", "--version", cwd=tmp_path)
    assert ("compiled" in version) == (origin == "wheel" and bool(shutil.which("cc")))

    (tmp_path / "d42a.zip").write_bytes(specimen.archive())
    generate = [
        python,
        site / "bin/typedifact",
        "generate",
        "d42a.zip",
        "d96a",
        "--messages",
        "PARCEL,APERAK",
    ]
    run(*generate, "--out", "my_edi", cwd=tmp_path)
    program = (
        "import sys, pathlib, typedifact_gen; from my_edi.d42a.parcel import Parcel; from my_edi.d96a import aperak;"
        "from unedifact.d96a.orders import Orders; from unedifact.d01b.conpva import Conpva;"
        "print(Orders.parse(pathlib.Path(sys.argv[1])).bgm.document_message_number, typedifact_gen.__file__)"
    )
    number, location = run(
        python, "-c", program, ROOT / "examples/order.edi", cwd=tmp_path
    ).split()
    assert number == "PO-2026-0042" and Path(location).is_relative_to(site)
    if origin == "wheel":
        check_mypy(python, tmp_path)
        check_jedi(python, tmp_path)
