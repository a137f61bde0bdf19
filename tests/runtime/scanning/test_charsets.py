"""Which encoding an interchange is read in."""

import pytest
from helpers import codes, text_of, with_text

import typedifact
from unedifact.d96a.orders import Orders


@pytest.mark.parametrize(
    ("syntax", "codec", "text", "found"),
    [
        ("UNOC:3", "latin-1", "Größe", []),
        ("UNOD:3", "iso8859-2", "Łódź", []),
        ("UNOE:3", "iso8859-5", "Склад", []),
        ("UNOW:4", "utf-8", "仓库 €", []),
        ("UNOY:4::4", "cp850", "Größe", []),
        ("UNOC:3", "utf-8", "Größe", ["encoding-mismatch"]),
        ("UNOB:3", "latin-1", "René", ["encoding-mismatch"]),
        ("UNOA:1", "ascii", "lower", ["outside-character-set"]),
        ("IATB:1", "ascii", "X", ["unknown-syntax"]),
    ],
)
def test_character_sets(syntax, codec, text, found):
    data = with_text(text, syntax=syntax).encode(codec)
    (read,) = typedifact.read(data)
    assert (text_of(read.messages[0]), codes(read.findings)) == (text, found)
    assert read.serialize() == data


@pytest.mark.parametrize(
    ("codec", "text"), [("cp1252", "5 €"), ("cp500", "Größe"), ("shift_jis", "ソ表")]
)
def test_the_encoding_can_be_overridden(codec, text):
    data = with_text(text).encode(codec)
    (found,) = typedifact.read(data, encoding=codec)
    assert (text_of(found.messages[0]), found.findings, found.serialize()) == (
        text,
        [],
        data,
    )


def test_undecodable_bytes_are_an_error_and_never_a_replacement_character():
    order = Orders.parse(
        with_text("René", syntax="UNOW:4").encode("latin-1"), strict=False
    )
    assert (text_of(order), codes(order.findings)) == ("René", ["bad-encoding"])
    assert "cp1252" in Orders.parse(with_text("€").encode("cp1252")).findings[0].message
