"""One guide, printed in many layouts, is imported as the same lines."""

import re

import pytest
from generator.published.acme.content import COUNTRIES, TABLES
from generator.published.acme.expected import (
    HEADER,
    LINES,
    code_lists,
    reviews,
    segment_lines,
    without_names,
)
from generator.published.acme.files import EXAMPLES, FILES, document, sheet_of
from generator.published.acme.word import parts_of
from helpers import ROOT


@pytest.mark.parametrize("name", FILES)
def test_every_table_and_example_is_found(imported, name):
    guide = imported(name)
    assert HEADER in guide.text.splitlines()
    assert (guide.segments, guide.examples, guide.fitting_examples) == (17, 17, 17)


@pytest.mark.parametrize("name", FILES)
def test_the_lines_are_those_of_the_guide(imported, name):
    lines = without_names(imported(name).text)
    if not name.startswith("eancom"):
        # Where no star says that they are complete, countries and units may be samples.
        lines = [re.sub(r"(SK|MTR)\|\.\.\.", r"\1", line) for line in lines]
    assert lines == LINES


@pytest.mark.parametrize("name", FILES)
def test_each_line_names_the_page_where_its_table_starts(imported, name):
    lines = segment_lines(imported(name).text)
    pages = [int(re.search(r"# page (\d+)$", line)[1]) for line in lines]
    assert pages == [first for first, _ in sheet_of(name).spans[1:-1]]


@pytest.mark.parametrize("name", FILES)
def test_codes_have_their_names_even_over_a_page_break(imported, name):
    assert any(first < last for first, last in sheet_of(name).spans)
    lists = code_lists(imported(name).text).values()
    lists = [{code: n for code, n in codes.items() if n} for codes in lists]
    assert COUNTRIES in lists
    assert {"220": "Order", "224": "Rush order"} in lists
    assert {"Z01": "Tail lift needed", "Z02": "Call before delivery"} in lists


@pytest.mark.parametrize("name", FILES)
def test_conditions_become_descriptions_and_margins_do_not(imported, name):
    text = imported(name).text
    described = " ".join(re.findall(r"(?m)^ *> (.*)", text))
    assert "Sent only if the goods do not go to the buyer's own address." in described
    assert "Needed if the goods are sold by weight or length." in described
    assert not re.search(r"Acme purchase orders|January 2026|Page \d+ of", text)


@pytest.mark.parametrize("layout", ["gefeg", "eancom", "homemade"])
def test_pdf_and_word_give_the_same_guide(imported, layout):
    assert imported(f"{layout}.pdf").text == imported(f"{layout}.docx").text


@pytest.mark.parametrize("file", EXAMPLES)
def test_the_examples_are_what_the_layouts_write(file):
    """To rewrite them: cd tests && ../.venv/bin/python -m generator.published.acme"""
    # Compressed bytes differ between builds of zlib.
    content = parts_of if file.endswith(".docx") else bytes
    stored = (ROOT / "examples" / file).read_bytes()
    assert content(stored) == content(document(EXAMPLES[file]))


def test_only_the_sample_list_of_the_example_needs_a_review(imported):
    guide = imported(EXAMPLES["acme-orders.pdf"])
    (review,) = reviews(guide.text)
    assert review.startswith("page 15: ") and "6345" in review
    assert guide.summary() == (
        f"ORDERS:D:96A:UN:ACME01, {len(TABLES) - 2} segments;"
        " 17 of 17 examples fit; 1 place to review"
    )
