"""The reference site: its links, and its behaviour in a browser."""

import os
import re
import shutil
from pathlib import Path
from urllib.parse import unquote

import pytest
from forked import cli
from playwright.sync_api import sync_playwright

from typedifact_gen.assemble.sources import load
from typedifact_gen.model.nodes import entries
from typedifact_gen.reports.site.pages import message_table
from typedifact_gen.samples import sample_message
from unedifact.d96a.invoic import Invoic

NASTY = "</script><img src=x onerror=\"window.broken=1\"> & 'x'"
OWN = f'typedifact-table 1\nrelease OWN\nmessage NOTE:1:1:ZZ {NASTY}\n > {NASTY}\n UNH M 1\n TXX M 1\n UNT M 1\nsegment TXX {NASTY}\n Z001 M 1 an..9 {NASTY}\ncodes Z001 Odd\n "><b {NASTY}\n'


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (folder / "own.table").write_text(OWN)
    assert (
        cli(
            "docs",
            "d96a",
            folder / "own.table",
            "--messages",
            "invoic,note",
            "--out",
            folder / "out",
        ).returncode
        == 0
    )
    return folder / "out"


@pytest.fixture(scope="module")
def page():
    browser = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    if not browser and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        context = playwright.chromium.launch(executable_path=browser).new_context(
            offline=True, permissions=["clipboard-read", "clipboard-write"]
        )
        yield context.new_page()


def test_every_link_leads_somewhere_inside_the_site(site):
    for file in site.rglob("*.html"):
        for link in set(
            re.findall(r'(?:href|src)="(?!data:)([^"]*)"', file.read_text())
        ):
            path, _, anchor = link.partition("#")
            target = file.parent / path.partition("?")[0] if path else file
            assert target.is_file() and (
                not anchor or f'id="{unquote(anchor)}"' in target.read_text()
            )


def test_the_diagram_has_every_row_without_overlap_and_the_paths_are_real():
    (release,) = load([Path("D96A")], ["INVOIC"])
    rows, panels = message_table(release, release.messages["INVOIC"])
    assert len(rows) == len(list(entries(release.messages["INVOIC"].structure)))
    assert {box.link for panel in panels for box in panel.boxes} == {
        f"#{row.anchor}" for row in rows
    }
    for panel in panels:
        assert panel.width <= 1000
        assert not [
            (a, b)
            for a in panel.boxes
            for b in panel.boxes
            if a is not b and abs(a.x - b.x) < 60 and abs(a.y - b.y) < 38
        ]
    scope = {"message": sample_message(Invoic, full=True)}
    assert [eval(row.path, scope)._layout.id for row in rows[:-1]] == [
        row.id for row in rows[:-1]
    ]


def test_in_a_browser(site, page):
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("requestfailed", lambda request: faults.append(request.url))
    page.goto((site / "index.html").as_uri())
    page.click("text=Invoice message")
    page.click("svg a[href='#row-sg25_lin-qty']")
    page.click("tr:target a")
    path = "message.sg25_lin[0].qty[0].quantity_details.quantity"
    page.click("code:text-is('.quantity_details.quantity')")
    page.wait_for_function(
        "path => navigator.clipboard.readText().then(text => text === path)", arg=path
    )
    assert page.evaluate("navigator.clipboard.readText()") == path
    page.click("a:text-is('6063')")
    assert "QuantityQualifier.ORDERED_QUANTITY" in page.inner_text("#code-21")

    page.fill("#search", "buyer")
    page.press("#search", "Enter")
    page.wait_for_url("**/element-3035.html#code-BY")

    page.fill("#search", "onerror")
    assert NASTY in page.inner_text("#results")
    for name in ("note", "segment-txx", "element-z001"):
        page.goto((site / f"own/{name}.html").as_uri() + "?at=<img src=x>")
        assert NASTY in page.inner_text("h1") and page.locator("img").count() == 0
    assert faults == []
