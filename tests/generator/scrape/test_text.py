"""Bytes that could be UTF-8 with a slip, or Windows-1252 throughout."""

import pytest

from typedifact_gen.scrape.text import load


@pytest.mark.parametrize("text", ["„Gruß“", "CAFÉ’ é", "Maß\xa0für", "MENÜ\xa0à"])
def test_windows_1252_that_is_partly_utf8_by_chance(text):
    assert load("a.table", text.encode("cp1252")).text == text.replace("\xa0", " ")


@pytest.mark.parametrize("text", ["Köln", "Größe", "Ä", "Łódź", "it’s", "Αθήνα", "5 €"])
@pytest.mark.parametrize("pasted", [" café", " isn’t"])
def test_utf8_with_a_pasted_byte(text, pasted):
    assert (
        load("a.guide", text.encode() + pasted.encode("cp1252")).text == text + pasted
    )
