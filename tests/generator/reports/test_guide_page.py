"""The site's page for a guide is fit to send to a partner."""

import html
import re

import pytest
from forked import cli
from helpers import ROOT

HERE = ROOT / "tests/runtime/guides"
GUIDE = (HERE / "additions.guide").read_text()
TABLE = HERE / "lab.table"


def words(markup):
    """Returns the text of some HTML, with a bar between the cells of a table."""
    text = re.sub(r"<[^>]*>", " ", markup.replace("</td><td", "|<td"))
    return " ".join(html.unescape(text).split())


def section(page, anchor):
    return words(re.search(f'(?s)<section id="{anchor}">(.*?)</section>', page)[1])


def examples(page):
    found = re.findall(r'(?s)<pre class="message">(.*?)</pre>', page)
    return [html.unescape(text) for text in found]


@pytest.fixture
def site(write, tmp_path):
    """Returns the page for a guide's text, and what the command printed."""

    def run(text, *specs):
        result = cli("docs", write("own.guide", text), *specs, "--out", tmp_path / "s")
        assert result.returncode == 0, result.err
        return (tmp_path / "s/guide-own.html").read_text(), result.err

    return run


def test_every_addition_of_format_2_is_said_in_words(site):
    page, _ = site(GUIDE, TABLE)
    assert not set("{}[]") & set(words(page.partition("<body>")[2]))
    assert "VAL+R | Value Only after a change of meter |" in words(page)
    expected = {
        1: [
            "Example: UNH+1+PROBE:1:1:ZZ+CASE-7+1:C'",
            "S009 Message identifier| Required| | PROBE:1:1:ZZ",
            "| Required if S010 is sent| n..2| part A whole number",
        ],
        2: [
            "220 Plain order Z01 Rush order The list is open: other codes may be sent too",
            "1225 Function| Optional| an..3| 9 5",
        ],
        3: ["Required, once.", "If it is left out, the format is 102"],
        4: ["Optional, once.", "A date, with or without a time of day"],
        7: [
            "Only after a change of meter. Example: VAL+R+Z74+1'",
            "Z74 Meter replaced (Also for a repair.) Z75 Reading estimated",
            "Z004 Digits| Optional| n4| Any value; it is not read",
        ],
        8: ["Optional, up to 99 times.", "BY Buyer SU Supplier"],
        10: ["2.1–2.2| 4440 Free text| Required| an..5| street Text, in up to 2"],
        12: ["C240 Characteristic| Optional|", "| Required if C240 is sent|"],
        14: ["Sent only for packed goods. Example: PAC'"],
        15: ["15. UNT Message trailer"],
    }
    for number, texts in expected.items():
        for text in texts:
            assert text in section(page, f"Reading-{number}")


def test_each_release_has_a_valid_example(site):
    guide = ROOT / "examples/acme.guide"
    page, _ = site(guide.read_text())
    old, new = examples(page)
    assert "LIN+1++2000000000039:EN'" in old and "LIN+1++2000000000039:SRV'" in new
    for text in (old, new):
        assert cli("validate", "-", "--guide", guide, stdin=text).out.endswith(
            "valid\n"
        )
    total = section(page, "Order-15")
    assert "Example: CNT+2:1'" in total
    assert "The number of segments LIN (no. 10)" in total
    assert "In the group of NAD (no. 6)." in section(page, "Order-7")


def test_a_line_without_room_in_the_message_has_an_example_too(site):
    lines = "".join(f"  DTM+{n}:{{v{n}: date}}:102'  0..1\n" for n in range(1, 11))
    head = "typedifact-guide 2\nmessage A PROBE:1:1:ZZ\n  BGM+220'\n"
    page, _ = site(head + lines, TABLE)
    assert examples(page)[0].count("DTM") == 9
    assert "Example: DTM+10:20260122:102'" in section(page, "A-12")


def test_the_text_of_a_guide_stays_text(site):
    script = "<script>alert(1)</script>"
    text = GUIDE.replace("Plain order", script).replace("Only after", script)
    page, _ = site(text.replace("PIA+1+", "PIA+<b>+"), TABLE)
    assert "<script" not in page and "PIA+<b>" not in page
    assert f"220 {script}" in section(page, "Reading-2")
    assert f"{script} a change of meter." in section(page, "Reading-7")
    assert "PIA+<b>+" in examples(page)[0]


def test_a_cache_that_cannot_be_written_costs_only_the_examples(
    site, write, monkeypatch
):
    monkeypatch.setenv("TYPEDIFACT_CACHE", str(write("file", "") / "cache"))
    page, notes = site(GUIDE, TABLE)
    assert "the page of own has no examples: cannot write the cache" in notes
    assert "Example: BGM" not in page and not examples(page)
    assert "220 Plain order" in section(page, "Reading-2")


def test_a_message_without_a_sample_keeps_its_tables(site):
    # The count has four digits, and its element room for three.
    broken = """message Odd PROBE:1:1:ZZ
  BGM+999+{number}+{= count(packs.items)}'
  PAC+{size}'  99..  packs: Pack
    LIN+{number}'  11..  items: Item
"""
    page, notes = site(GUIDE + broken, TABLE)
    assert "there is no sample of Odd" in notes
    assert len(examples(page)) == 1 and "The number of segments LIN (no. 4)" in section(
        page, "Odd-2"
    )


def test_the_page_explains_what_a_first_file_needs(site):
    page, _ = site((ROOT / "examples/acme.guide").read_text())
    syntax = words(page.partition('<h2 id="Order">')[0])
    assert "? | The release character" in syntax and "UNA:+.? '" in syntax
    assert "5| 0020 Interchange control reference| Required| an..14" in syntax
    lines = examples(page)[0].splitlines()
    assert [line[:3] for line in lines[:3] + lines[-2:]] == [
        "UNA",
        "UNB",
        "UNH",
        "UNT",
        "UNZ",
    ]
    # The envelope that the page explains is the one that typedifact writes.
    assert f"Example: {lines[1]}" in syntax and f"Example: {lines[-1]}" in syntax


def test_a_description_does_not_repeat_its_heading(site):
    page, _ = site("""typedifact-guide 2
codes Unit
  PCE  Piece
    > Pieces.
message Order ORDERS:D:96A:UN open
  > Purchase order.
  BGM+220'
    > BEGINNING OF MESSAGE.
  DTM+137:{issued: date}:102'
    > Date and Time. Document date. Never a Sunday. Date.
  NAD+BY+++++{city}'
    > Not the buyer.
  LIN'
    QTY+21:{quantity}:{unit: Unit}'
""")
    assert "Purchase order." not in page and "BEGINNING" not in page
    assert "once. Never a Sunday. Date. Example" in section(page, "Order-3")
    assert "Not the buyer." in section(page, "Order-4")
    assert "Pieces" not in page and "<i>quantity" not in page and "<i>issued" in page
