"""The tree of a guide keeps every character of its text, and knows where each token is."""

import random

import pytest
from guide_text import check_tokens, read
from helpers import ROOT

from typedifact_gen.guides.reader import read_guide
from typedifact_gen.model.errors import Mistakes

GUIDES = [path.read_text("utf-8") for path in sorted(ROOT.glob("examples/*.guide"))]
PIECES = [
    *"{}[]+:?'|=#>_. \t\n\r’‘…\xa0\u200b\ufeff\u2028\x00\x85😀𝒜─é",
    *("\r\n", "\r\r\n", "e\u0301", "\u1112\u1161\u11ab", "\n\t", "\n> "),
    *("message ", "codes ", " open", "typedifact-guide 2\n", "NAD+", "0..1", "3..1"),
    *(" a: B", "{a}", "{a?: date 102}", "{= count(a)}", "{_}", "ORDERS:D:96A:UN"),
]
SAMPLE = (
    "\ufefftypedifact-guide 2\r\n"
    "codes Unit open # 😀\r\n"
    "\tPCE  Piece\r\n"
    "\r\n"
    "message M ORDERS:D:96A:UN\r\n"
    "\t> Text.\r\n"
    "\tFTX+😀e\u0301|B+[{unit?: Unit}:{_}]+{= count(a)}’\t0 … 5 notes: Note"
)
HEAD = "typedifact-guide 2\nmessage M ORDERS:D:96A:UN\n"


def test_the_tokens_of_a_guide():
    tokens = check_tokens(SAMPLE).tokens
    layout = ("space", "newline", "punctuation", "brace")
    assert [
        (t.kind, t.text, t.line, t.column) for t in tokens if t.kind not in layout
    ] == [
        ("keyword", "typedifact-guide", 1, 1),
        ("version", "2", 1, 18),
        ("keyword", "codes", 2, 1),
        ("class", "Unit", 2, 7),
        ("keyword", "open", 2, 12),
        ("comment", "# 😀", 2, 17),
        ("code", "PCE", 3, 9),
        ("name", "Piece", 3, 14),
        ("keyword", "message", 5, 1),
        ("class", "M", 5, 9),
        ("identifier", "ORDERS:D:96A:UN", 5, 11),
        ("description", "> Text.", 6, 9),
        ("tag", "FTX", 7, 9),
        ("literal", "😀e\u0301|B", 7, 13),
        ("field", "unit", 7, 20),
        ("type", "Unit", 7, 27),
        ("ignored", "_", 7, 34),
        ("expression", "count(a)", 7, 41),
        ("terminator", "’", 7, 50),
        ("range", "0 … 5", 7, 57),
        ("field", "notes", 7, 63),
        ("class", "Note", 7, 70),
    ]


def test_every_half_typed_guide_is_printed_as_it_was_read():
    for end in range(len(SAMPLE) + 1):
        check_tokens(SAMPLE[:end])


@pytest.mark.parametrize("seed", range(4))
def test_any_text_is_printed_as_it_was_read(seed):
    rng = random.Random(seed)
    for _ in range(50):
        text = rng.choice([SAMPLE, *GUIDES])[: rng.randrange(100, 1200)]
        text = text.replace("\n", rng.choice(["\n", "\r\n", "\r"]))
        text = text.replace("  ", rng.choice(["  ", "\t"]))
        for _ in range(rng.randrange(12)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(PIECES) + text[at + rng.randrange(3) :]
        check_tokens(text)
        check_tokens(rng.choice(["", HEAD]) + "".join(rng.choices(PIECES, k=40)))


@pytest.mark.parametrize("before", ["A:", "{_}", "\t", "e\u200b", "="])
def test_a_stray_accent_moves_no_token(before):
    check_tokens(f"{HEAD}  FTX+{before}\u0301\u0338+{{a}}'")


def test_a_guide_that_cannot_be_read_at_all_keeps_its_text():
    check_tokens("typedifact-guide 99\n# Later.\n  check a if b")
    check_tokens(HEAD + "".join(f"{' ' * n}LIN'\n" for n in range(40)))


def test_replacing_a_token_changes_nothing_else():
    file = read(SAMPLE)
    (line,) = file.messages[0].lines
    hole = file.tokens_at(line.origin.line, line.holes[0].column)
    (token,) = (token for token in hole if token.kind == "type")
    text = f"{SAMPLE[: token.start]}an..3{SAMPLE[token.end :]}"
    assert text == SAMPLE.replace(": Unit", ": an..3")
    assert read(text).messages[0].lines[0].holes[0].format == "an..3"


@pytest.mark.parametrize(
    ("line", "spans"),
    [
        ("\tFTX+😀+{a: dat}+A||B’ 3..1 rest", ["{a: dat}", "A||B", "3..1", "rest"]),
        ("  NAD+{a+{B}'", ["{", "{B}"]),
        ("  NAD+BY", [""]),
    ],
)
def test_a_mistake_has_a_span(line, spans):
    mistakes = Mistakes()
    file = read_guide(f"{HEAD}{line}\n", "own.guide", mistakes)
    found = [file.tokens_at(mistake.line, mistake.column) for mistake in mistakes]
    assert ["".join(token.text for token in tokens) for tokens in found] == spans


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("NAD+BY+^{a::9+^{b: dat}'", "did you mean date?"),
        ("NAD+BY+^{a+^{b'", "this { is not closed"),
        ("NAD+BY+^{a:^{B}'", "a name starts with a small letter"),
        ("NAD+BY+{a}^x' ^0.1", "expected a range"),
        ("NAD+BY+{a}' ^3..1 ^Buyer", "allows no occurrence"),
        ("NAD+^[BY+{a}^x'", "this [ is not closed"),
        ("DTM+137:^{a: date}:401' ^0.1", "format 401 is not one for a date"),
        ("DTM+137:{a: date}:^102||203'", "has an empty or unprintable code"),
        ("CNT+1+^{= count(a{b)}'", "this { is not closed"),
        ("NAD+BY+{a} ^0..1 # it's a+b", "unexpected '0'"),
        ("^nad+BY+^{Buyer}'", "expected a segment"),
    ],
)
def test_each_mistake_of_a_line_is_named_and_no_other(check, line, cause):
    check(f"{HEAD.rstrip()} open\n  {line}", cause)
