"""The reference site: its links, and its behaviour in a browser."""

import html
import json
import os
import re
import shutil
from functools import cache
from pathlib import Path
from urllib.parse import unquote

import pypdfium2
import pytest
from forked import cli
from playwright.sync_api import sync_playwright

import typedifact
from typedifact import testing
from typedifact_gen.assemble.sources import load
from typedifact_gen.model.nodes import entries
from typedifact_gen.reports.site.pages import message_table
from unedifact.d96a.invoic import Invoic

NASTY = "</script><img src=x onerror=\"window.broken=1\"> & 'x'"
OWN = f'typedifact-table 1\nrelease OWN\nmessage NOTE:1:1:ZZ {NASTY}\n > {NASTY}\n UNH M 1\n TXX M 1\n UNT M 1\nsegment TXX {NASTY}\n Z001 M 1 an..9 {NASTY}\ncodes Z001 Odd\n "><b {NASTY}\n'
GUIDE = f"""typedifact-guide 2
codes Reason
  Z74  Zählerwechsel
message Bill INVOIC:D:96A:UN open
  > The monthly statement.
  DTM+137:{{billed_on: date}}:102'
    > Never a Sunday. See https://example.com/{"long" * 30} LASTWORD
  FTX+AAI++{{reason: Reason}}'
  NAD+{{role: BY|IV}}'
  LIN'
    ALC+A'
      TAX+7'
        MOA+124:{{{"tax" * 20}}}'
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (folder / "own.table").write_text(OWN)
    (folder / "bill.guide").write_text(GUIDE)
    assert (
        cli(
            "docs",
            "d96a",
            folder / "own.table",
            folder / "bill.guide",
            "--messages",
            "invoic,note",
            "--out",
            folder / "out",
        ).returncode
        == 0
    )
    return folder / "out"


@pytest.fixture(scope="module")
def browser():
    program = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    if not program and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser):
    permissions = ["clipboard-read", "clipboard-write"]
    with browser.new_context(offline=True, permissions=permissions) as context:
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


def test_every_search_result_leads_somewhere(site):
    entries = json.loads((site / "search.js").read_text().partition(" = ")[2][:-2])
    text_of = cache(lambda path: html.unescape((site / path).read_text()))
    for entry in entries:
        path, _, anchor = entry[3].partition("#")
        assert not anchor or f'id="{unquote(anchor)}"' in text_of(path)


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
    scope = {"message": testing.sample(Invoic, full=True)}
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


def test_a_row_with_a_qualifier_shows_a_call_of_find_that_works(site, page):
    page.goto((site / "d96a/invoic.html").as_uri())
    assert "[0] stands for any one occurrence" in page.inner_text("main")
    calls = page.locator(".find code").all_inner_texts()
    scope = {"message": testing.sample(Invoic, full=True), "typedifact": typedifact}
    found = {call: eval(call, scope) for call in calls}
    assert found['typedifact.find(message.dtm, "137")'] is scope["message"].dtm[0]
    assert found['typedifact.find(message.sg2_nad, "BY")'].nad.party_qualifier == "BY"
    assert found['typedifact.find(message.sg25_lin[0].qty, "21")'] is None  # it has 47
    assert not page.locator("#row-bgm .find, #row-sg25_lin .find").count()

    page.click("#row-sg2_nad-nad td.id a")
    page.wait_for_url("**/segment-nad.html*")
    assert page.inner_text("#find code") == 'typedifact.find(message.sg2_nad, "BY")'
    page.go_back()
    page.click("#row-bgm td.id a")
    page.wait_for_url("**/segment-bgm.html*")
    assert not page.locator("#find").count()


def test_searching_leaves_the_page_where_it_is(site, page):
    page.goto((site / "d96a/invoic.html").as_uri())
    page.evaluate("scrollTo(0, 2000)")
    page.keyboard.type("/date", delay=20)
    for key in ("ArrowDown", "ArrowDown", "ArrowUp", "ArrowUp", "Backspace"):
        page.keyboard.press(key)
    assert (page.input_value("#search"), page.evaluate("scrollY")) == ("dat", 2000)

    page.goto((site / "d96a/invoic.html").as_uri() + "#row-sg25_lin")
    header = page.locator("header").bounding_box()
    assert page.locator("tr:target").bounding_box()["y"] >= header["height"]


def test_what_an_engineer_searches_for_comes_first(site, page):
    page.goto((site / "d96a/invoic.html").as_uri())
    for query, first in {
        "NAD+BY": "d96a/element-3035.html#code-BY",
        "dtm+2": "d96a/element-2005.html#code-2",
        "DTM+137:20260115:102'": "d96a/element-2005.html#code-137",
        "QTY 21": "d96a/element-6063.html#code-21",
        "LIN+1++4711": "d96a/segment-lin.html",
        "SG2": "d96a/invoic.html#row-sg2_nad",
        "segment group 3": "d96a/invoic.html#row-sg2_nad-sg3_rff",
        "sg25_lin": "d96a/invoic.html#row-sg25_lin",
        "SG1 invoic": "d96a/invoic.html#row-sg1_rff",
        "UNT": "envelope.html#UNT",
        "UNB+UNOC:3": "envelope.html#UNB",
        "una": "envelope.html#separators",
        "lastword": "guide-bill.html#Bill-2",
        "billed_on": "guide-bill.html#Bill-2",
        "zahlerwechsel": "guide-bill.html#Bill-3",
        "monthly statement": "guide-bill.html#Bill",
    }.items():
        page.fill("#search", query)
        links = page.eval_on_selector_all("#results a", "all => all.map(a => a.href)")
        assert links[0] == f"{site.as_uri()}/{first}", query
    page.fill("#search", "NAD+IV")
    assert page.locator("#results a[href$='guide-bill.html#Bill-4']").count() == 1


PAGES = ["guide-bill", "envelope", "index", "d96a/invoic", "d96a/segment-nad", "d96a/element-3035"]  # fmt: skip
CUT_OFF = """[...document.querySelectorAll("body *:not(figure *, figure)")]
    .filter((e) => e.getBoundingClientRect().right > innerWidth + 1 || e.scrollWidth > e.clientWidth + 1 && e.clientWidth)
    .map((e) => e.outerHTML.slice(0, 80))"""


@pytest.mark.parametrize("width", [390, 768])
def test_every_kind_of_page_fits_a_small_screen(site, page, width):
    page.set_viewport_size({"width": width, "height": 844})
    for name in PAGES:
        page.goto((site / f"{name}.html").as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") == width, name
        assert page.evaluate(CUT_OFF) == [], name
    page.fill("#search", "date")
    assert page.locator("#results").bounding_box()["width"] > 350
    assert page.evaluate(CUT_OFF) == []


@pytest.mark.parametrize(
    ("name", "selector"),
    [("guide-bill", ".values td:last-child, section p"), ("d96a/invoic", "svg .tag")],
)
def test_a_printed_page_is_whole(site, page, name, selector):
    page.goto((site / f"{name}.html").as_uri())
    margin = dict.fromkeys(("top", "right", "bottom", "left"), "20mm")
    sheets = pypdfium2.PdfDocument(page.pdf(format="A4", margin=margin))
    right = (210 - 20) / 25.4 * 72
    texts = (sheet.get_textpage().get_text_bounded(right=right) for sheet in sheets)
    printed = re.sub(r"\W", "", "".join(texts))
    shown = [re.sub(r"\W", "", t) for t in page.locator(selector).all_text_contents()]
    assert len(shown) > 20 and [text for text in shown if text not in printed] == []
    # 643 px is the width between the margins.
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 643, "height": 971})
    assert page.evaluate(CUT_OFF.replace(":not(figure *, figure)", ":not(svg *)")) == []
