"""Sources, chunks, padding, and input that is something else."""

import io
from pathlib import Path

import pytest
from helpers import codes, interchange, message, text_of, with_text

import typedifact
from typedifact import UnreadableError
from typedifact._scanning import source as _source
from unedifact.d96a.orders import Orders

VALID = with_text("O?'NEIL ?+ SONS?? A?:B", una="UNA:+.? '")


def test_every_kind_of_source(write):
    path = write("order.edi", VALID)
    data = VALID.encode()
    for source in (VALID, data, bytearray(data), path, io.BytesIO(data)):
        assert text_of(Orders.parse(source)) == "O'NEIL + SONS? A:B"
    with pytest.raises(typedifact.UsageError, match="'rb'"):
        Orders.parse(io.StringIO(VALID))
    with pytest.raises(typedifact.EdifactError, match="No such file"):
        Orders.parse(Path("no-such.edi"))


def wrap(text, width, end="\r\n"):
    return end.join(text[n : n + width] for n in range(0, len(text), width))


def after_segments(gap):
    return VALID.replace("?'", "\0").replace("'", "'" + gap).replace("\0", "?'")


SAME_AS_VALID = {
    "bom": VALID.encode("utf-8-sig"),
    **{
        codec: VALID.encode(codec)
        for codec in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    **{f"wrapped-{n}": wrap(VALID, n).encode() for n in (1, 2, 3, 7, 8, 9, 80)},
    **{
        repr(gap): after_segments(gap).encode()
        for gap in ("\n", "\r", "\r\n", "  \n\n\t", "\n\xa0")
    },
    "leading": b"\r\n \t" + VALID.encode(),
    "trailing": VALID.encode() + b"\0\0\0\x1a",
}


@pytest.mark.parametrize("name", SAME_AS_VALID)
def test_padding_and_encoding_do_not_matter(name):
    (found,) = typedifact.read(SAME_AS_VALID[name])
    assert ([found], found.findings) == (typedifact.read(VALID), [])


class Trickle:
    def __init__(self, data):
        self.file = io.BytesIO(data)

    def read(self, size):
        return self.file.read(1)


@pytest.mark.parametrize("chunk", [1, 2, 3, 5, 17, 64, 601])
def test_chunk_ends_do_not_matter(chunk, monkeypatch):
    faulty = with_text("Grüße ??", syntax="UNOA:3").replace("PO1", "P" * 40)
    other = "UNA^|,! ~" + interchange().translate(str.maketrans(":+'.", "^|~,"))
    data = wrap(f"JUNK {faulty}{other}{VALID}" * 3, 37).encode()

    def result(source):
        return [
            (found, found.findings) for found in typedifact.read(source, strict=False)
        ]

    whole = result(data)
    assert len(whole) == 9 and "too-long" in codes(whole[6][1])
    monkeypatch.setattr(_source, "CHUNK", chunk)
    assert result(data) == result(Trickle(data)) == whole


def test_line_breaks_can_be_kept():
    data = with_text("ONE\nTWO").replace("UNS", "\nUNS")
    assert text_of(Orders.parse(data)) == "ONETWO"
    order = Orders.parse(data, keep_line_breaks=True)
    assert text_of(order) == "ONE\nTWO"
    assert "ONE\nTWO'UNS" in order.serialize()


@pytest.mark.parametrize(
    ("source", "code", "says"),
    [
        (" \n", "empty-input", "empty"),
        ("ISA*00*  *00*~GS*PO~", "not-edifact", "X12"),
        ("<?xml version='1.0'?><Order/>", "not-edifact", "XML"),
        ('{"bgm": {}}', "not-edifact", "JSON"),
        (b"%PDF-1.7", "not-edifact", "PDF"),
        ("inbox/order.edi", "not-edifact", "pass Path('inbox/order.edi')"),
        ("UNB_2026.edi", "not-edifact", "file name"),
        (
            interchange().replace("'", "\n"),
            "no-terminators",
            "without segment terminators",
        ),
        (
            message().replace("'", "\r\n"),
            "no-terminators",
            "without segment terminators",
        ),
        (
            "UNA++.? '" + interchange(),
            "bad-una",
            "both component separator and element",
        ),
        ("UNA:+.?'" + interchange(), "bad-una", "five service characters"),
        (interchange().replace("+", "|"), "bad-una", "no UNA declares"),
        ("UNA:+", "bad-una", "truncated"),
    ],
)
def test_the_likely_cause_is_named(source, code, says):
    with pytest.raises(UnreadableError) as refusal:
        typedifact.read(source, strict=False)
    assert codes(refusal.value.findings) == [code]
    assert says in str(refusal.value)


def test_a_long_segment_is_not_blamed_on_the_lines_after_it():
    text = interchange().replace("'", "'\n")
    with pytest.raises(UnreadableError) as refusal:
        typedifact.read(text, limits=typedifact.Limits(segment_length=30))
    assert codes(refusal.value.findings) == ["limit-exceeded"]


def test_every_truncation_is_refused():
    whole = interchange(una="UNA:+.? '")
    for size in range(len(whole) - 1):
        with pytest.raises(typedifact.EdifactError):
            typedifact.read(whole[:size])
    assert codes(typedifact.read(whole[:-1])[0].findings) == ["missing-terminator"]


def test_a_header_line_is_a_warning_and_is_kept():
    data = b"MAILBOX 7 LAGUNA:\n" + VALID.encode()
    (found,) = typedifact.read(data)
    assert (codes(found.findings), found.serialize()) == (["surrounding-text"], data)
