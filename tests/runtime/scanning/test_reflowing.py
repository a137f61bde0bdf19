"""Other line breaks, and nothing else."""

import io

import pytest
from helpers import interchange, message, with_text

from typedifact import UnreadableError
from typedifact._scanning.reflowing import reflow

FLAT = interchange(una="UNA:+.? '")
LINES = FLAT.replace("'", "'\n")


class Trickle(io.BytesIO):
    def read(self, size):
        return super().read(7)


def reflowed(data, **options):
    result = b"".join(reflow(io.BytesIO(data), **options))
    assert b"".join(reflow(Trickle(data), **options)) == result
    assert b"".join(reflow(io.BytesIO(result), **options)) == result
    return result


def wrapped(text, width, end="\n"):
    return end.join(text[n : n + width] for n in range(0, len(text), width))


# `|` is a break that comes and goes.
@pytest.mark.parametrize(
    "text",
    [
        "UNB+UNOA:1'|UNH+1+X'|FTX+a?'b??'|FTX+???''|'|UNZ+9'|",
        "UNA;*,/ ~|UNB*UNOC;3~|FTX*it's/~\xe4~|UNZ*1~|UNA:+.  '|UNB+A'|FTX+?'|UNZ'|",
        "UNB\x1dUNOB\x1f1\x1c|FTX\x1da'b\x1c|UNZ\x1d1\x1c|",
        "\xef\xbb\xbf\nUNB+A'|UNZ+1'|\xef\xbb\xbfUNA:+.? '|UNB+B'|UNZ+1'|\x1a",
        "it's\n\nmail\nUNB+A'|UNZ+1'|and it's\nUNB+B'|UNZ+1'|that's\n\nall\n",
        "UNB+A'|  UNH+1'|UNA:+.? '|UNB+B'|UNB+C'|FTX+cut\noff\n",
        "UNB+A'|UNZ+1+A\nUNB+UNOA:1'|UNZ+1'|",
        "UNB+A'|NAD+BY\nLIN+1'|FTX+why?'\nUNS+S'|",
        "UNB+UNOC:4'|UNO+P+1:A+1:B+6'a'\r\n'\xffUNP+6+P'|UNZ+1'|",
        "UNB+UNOC:4'|UNO+P+1:A+1:B+2:1'\nUSH+1'\n\n'\nUNP+2+P'|UNZ+1'|",
        "UNB+A'|UNZ+1'|UNA:+.? \nUNB+B\nFTX+it's\n\nUNZ+1\nUNB+C'|UNZ+1'|",
        "UNA:+.? \r\nUNB+B\r\nUNZ+1\r\n",
        "NAD+BY'|LIN+1'|",
    ],
)
def test_only_the_breaks_after_terminators_change(text):
    flat, lines = (text.replace("|", end).encode("latin-1") for end in ("", "\n"))
    for given in (flat, lines, text.replace("|", "\n\r\n").encode("latin-1")):
        assert reflowed(given) == lines
        assert reflowed(given, one_line=True) == flat


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("width", [1, 2, 7, 13, 80])
def test_wrapped_lines_are_joined_and_the_line_end_is_kept(width, end):
    flat = with_text("a?'b", una="UNA:+.? '")
    lines = flat.replace("'", "'" + end).replace("?'" + end, "?'")
    given = wrapped(flat, width, end).encode()
    assert reflowed(given) == lines.encode()
    assert reflowed(given, one_line=True) == flat.encode()


def test_the_line_end_is_not_taken_from_an_object():
    assert reflowed(b"UNB+BRUNO+UNO+'\r\nUNZ'") == b"UNB+BRUNO+UNO+'\r\nUNZ'\r\n"
    assert reflowed(b"UNB+A'UNO+P+1+1+1'\rUNP+1'") == b"UNB+A'\nUNO+P+1+1+1'\rUNP+1'\n"


def test_blanks_stay_on_their_side_of_the_break():
    given = b"UNB+A'  \n\n\tUNH+1' UNZ+1'"
    assert reflowed(given) == b"UNB+A'  \n\tUNH+1'\n UNZ+1'\n"


def test_line_breaks_as_data():
    given = b"UNB+A'\nFTX+a\r\nb?'\n'UNZ+1'"
    assert reflowed(given, keep_line_breaks=True, one_line=True) == (
        b"UNB+A'FTX+a\r\nb?'\n'UNZ+1'"
    )


@pytest.mark.parametrize(
    ("codec", "named", "value"),
    [
        ("utf-8-sig", None, "ü€"),
        ("utf-8-sig", "utf-8-sig", "ü€"),
        ("utf-16", None, "\u0a0d\u2727😀"),
        ("utf-16-be", None, "ü"),
        ("utf-32", None, "😀"),
        ("cp500", "cp500", "ü"),
        ("shift_jis", "shift_jis", "表"),
        ("iso2022_jp", "iso2022_jp", "Ж表"),
    ],
)
def test_encodings(codec, named, value):
    flat, lines = (text.replace("PO1", value).encode(codec) for text in (FLAT, LINES))
    assert reflowed(flat, encoding=named) == lines
    assert reflowed(lines, encoding=named, one_line=True) == flat


def test_a_character_with_two_spellings_keeps_its_own():
    flat, lines = (t.encode().replace(b"PO1", b"\x87\x90") for t in (FLAT, LINES))
    assert flat.decode("cp932").encode("cp932") != flat
    assert reflowed(flat, encoding="cp932") == lines
    assert reflowed(lines, encoding="cp932", one_line=True) == flat


@pytest.mark.parametrize(
    ("given", "expected", "code"),
    [
        (b"%PDF", b"", "not-edifact"),
        (b"", b"", "empty-input"),
        (b"UNB+A'UNZ+1'UNA:+UNB+B'X'", b"UNB+A'\nUNZ+1'UNA:+UNB+B'X'", "bad-una"),
        (b"UNB+A'UNO+P+1+1+99'a'b", b"UNB+A'\nUNO+P+1+1+99'a'b", "truncated"),
    ],
)
def test_what_cannot_be_read_is_passed_on_before_the_error(given, expected, code):
    chunks = []
    with pytest.raises(UnreadableError, match=code):
        for chunk in reflow(io.BytesIO(given)):
            chunks.append(chunk)
    assert b"".join(chunks) == expected


def test_a_large_file_is_passed_on_as_it_is_read():
    data = interchange(*[message()] * 5000).encode()
    file = io.BytesIO(data)
    written = 0
    for chunk in reflow(file, one_line=True):
        written += len(chunk)
        assert file.tell() - written < 2**18
    assert written == len(data)
