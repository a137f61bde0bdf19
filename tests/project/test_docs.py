"""The examples in the README, in docs/ and in examples/ all run.

In a page, the `python` blocks are one program, and a `text` block right after one is
what it prints. A `console` block holds commands and their output, where `...` skips lines.
"""

import contextlib
import importlib
import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, interchange

import typedifact
from typedifact._syntax.findings import ERRORS, FATAL, WARNINGS, severity_of
from typedifact_gen.assemble.sources import load
from typedifact_gen.output.templates import environment
from typedifact_gen.reports.site.pages import message_table
from unedifact.d96a.invoic import Invoic

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(
    r"^```(\w*)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL
)


def run_console(block):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command, shown in re.findall(
        r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE
    ):
        result = subprocess.run(
            command,
            shell=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env=os.environ | {"PATH": path},
        )
        pattern = "".join(
            "(?:.*\n)*?" if line == "..." else re.escape(line) + "\n"
            for line in shown.splitlines()
        )
        assert re.fullmatch(pattern, result.stdout), f"{command}\n{result.stdout}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    for name in [name for name in sys.modules if name.partition(".")[0] == "my_edi"]:
        del sys.modules[name]  # another page generated its own
    scope = {}
    for language, block, printed in BLOCK.findall(page.read_text()):
        if language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as output:
                exec(compile(block, str(page), "exec"), scope)
            assert not printed or output.getvalue() == printed
        elif language == "console":
            run_console(block)
            importlib.invalidate_caches()
        elif language == "guide":
            guides = [path.read_text() for path in (ROOT / "examples").glob("*.guide")]
            assert any(block in guide for guide in guides)
        elif language == "table":
            assert block in [
                path.read_text() for path in (ROOT / "examples").glob("*.table")
            ]


def prose(page):
    """The text of a page without its code blocks."""
    return BLOCK.sub("", page.read_text())


def anchors(page):
    """The anchors that GitHub gives to the headings of a page."""
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize(
    "page", sorted({*PAGES, *ROOT.glob("*.md")}), ids=lambda page: page.name
)
def test_links_lead_to_a_file_and_a_heading(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_un_text_in_examples_is_the_one_in_spec_sources():
    source = ROOT / "spec_sources/d01c-conqva-untdid.txt"
    assert (ROOT / "examples/conqva.txt").read_bytes() == source.read_bytes()


def test_the_readme_lists_every_page():
    assert all(f"(docs/{page.name})" in PAGES[0].read_text() for page in PAGES[1:])


def test_the_diagram_is_current():
    (release,) = load([Path("D96A")], ["APERAK"])
    _, (panel,) = message_table(release, release.messages["APERAK"])
    assert (ROOT / "docs/aperak.svg").read_text() == environment().get_template(
        "site/diagram.html.j2"
    ).render(panel=panel)


def test_the_api_page_has_every_public_name():
    text = (ROOT / "docs/api.md").read_text()
    assert [
        name for name in typedifact.__all__ if not re.search(rf"`{name}\b", text)
    ] == []


def finding_rows():
    pattern = r"^\| `([a-z-]+)` \| (error|warning) \| (.*?) \| .* \|$"
    return re.findall(pattern, (ROOT / "docs/findings.md").read_text(), re.MULTILINE)


def test_every_finding_code_is_documented_with_its_severity():
    source = "".join(
        path.read_text()
        for pattern in (
            "runtime/**/*.py",
            "cli/**/*.py",
            "generator/*/inputs.py",
            "generator/*/reading/*.py",
        )
        for path in ROOT.glob(pattern)
    )
    not_codes = re.compile(
        r"utf-|iso8859-|latin-|to-json|to-csv|from-json|function-|no-info|free-thr"
    )
    in_source = {
        code
        for code in re.findall(
            r'"([a-z]+(?:-[a-z]+)+|truncated|rejected|transliterated)"', source
        )
        if not not_codes.match(code)
    }
    assert in_source == ERRORS | WARNINGS | FATAL
    assert {code: severity for code, severity, _ in finding_rows()} == {
        code: severity_of(code) for code in in_source
    }


def test_the_edits_on_the_findings_page_give_their_codes():
    order = (ROOT / "examples/order.edi").read_text()
    edits = [
        (code, match)
        for code, _, example in finding_rows()
        if (match := re.fullmatch(r"`(.+)` → `(.+)`", example))
    ]
    assert len(edits) > 20
    for code, edit in edits:
        assert edit[1] in order
        try:
            (found,) = typedifact.read(
                order.replace(edit[1], edit[2], 1).encode(), strict=False
            )
            findings = [
                *found.findings,
                *(f for message in found.messages for f in message.validate()),
            ]
        except typedifact.EdifactError as error:
            findings = error.findings
        assert code in [finding.code for finding in findings]


def example(name, *arguments):
    return subprocess.check_output(
        [sys.executable, ROOT / f"examples/{name}.py", *arguments], text=True
    )


def test_example_programs():
    assert (
        example("order_to_csv").splitlines()[2]
        == "PO-2026-0042,2026-01-15,2000000000015,NUT-M8,250"
    )
    invoice = Invoic.parse(example("invoice_from_order"))
    assert (
        str(invoice.sg48_moa[0].moa.monetary_amount.monetary_amount),
        invoice.validate(),
    ) == ("170.00", [])
    assert example("payment_valuation").endswith("FOUNDATIONS 18250.00\nROOF 7400.50\n")


def test_a_folder_on_a_dask_cluster(write, tmp_path):
    write("a.edi", interchange()), write("b.edi", interchange(count=2)), write(
        "c.edi", "%PDF"
    )
    found = [
        line.split(": ")[:2]
        for line in example("validate_with_dask", tmp_path).splitlines()
    ]
    assert found == [
        ["a.edi", "no findings"],
        ["b.edi", "error wrong-count"],
        ["c.edi", "error not-edifact"],
    ]
