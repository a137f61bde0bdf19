"""One mistake of the sender's gives one finding, at its place, that names the cause."""

import re

import pytest
from helpers import (
    BODY,
    HEAD,
    LINES,
    codes,
    errors,
    interchange,
    message,
    text_of,
    with_text,
)

import typedifact
from typedifact import UnreadableError, ValidationError
from typedifact_gen.assemble.sources import load
from unedifact.d96a.orders import Orders, Sg25Lin

UNG = "UNG+ORDERS+A+B+260115:0930+G+UN+D:96A'"
TEXT = BODY.replace(HEAD, f"{HEAD}FTX+AAI+++RING TWICE'")
VALID = (
    interchange(
        UNG + message(TEXT) + message(TEXT, "2", "ORDERS:D:96A:UN:EAN008") + "UNE+2+G'"
    )
    + interchange()
)
SEGMENTS = VALID.split("'")[:-1]


def with_ending(index, ending, line_end):
    ends = ["'"] * len(SEGMENTS)
    ends[index] = ending
    return "".join(s + end + line_end for s, end in zip(SEGMENTS, ends))


def findings_in(source, **options):
    return [
        f
        for found in typedifact.read(source, strict=False, **options)
        for f in found.findings
    ]


def place(finding):
    return finding.code, finding.line, finding.offset


@pytest.mark.parametrize("line_end", ["\n", "\r\n", ""])
@pytest.mark.parametrize(
    ("ending", "codec", "says"),
    [
        ("", "ascii", "probably missing before"),
        ("’", "utf-8", "’ (U+2019)"),
        ("’", "cp1252", "’ (U+2019)"),
        ("´", "latin-1", "´"),
        ("`", "ascii", "`"),
    ],
)
def test_any_terminator_that_is_lost_or_mistyped(ending, codec, says, line_end):
    for index, segment in enumerate(SEGMENTS[: None if ending else -1]):
        text = with_ending(index, ending, line_end)
        interchanges = typedifact.read(text.encode(codec), strict=False)
        found = [f for read in interchanges for f in read.findings]
        offset = len("".join(f"{s}'{line_end}" for s in SEGMENTS[:index]))
        assert list(map(place, found)) == [
            ("lost-terminator", index + 1 if line_end else 1, offset)
        ], segment
        assert says in found[0].message and found[0].tag == segment[:3]
        assert interchanges == typedifact.read(VALID), segment
        with pytest.raises(ValidationError, match="lost-terminator"):
            typedifact.read(text.encode(codec))


@pytest.mark.parametrize("line_end", ["\n", ""])
@pytest.mark.parametrize("following", ["", "UNS+S'"], ids=["NAD", "UNS"])
def test_a_released_terminator(line_end, following):
    body = f"{HEAD}FTX+AAI+++READY'" + (following or "NAD+BY'UNS+S'")
    text = message(body).replace("'", f"'{line_end}").replace("READY", "READY?")
    order = Orders.parse(text, strict=False)
    (finding,) = order.findings
    assert (finding.code, finding.segment_number) == (
        "lost-terminator",
        4,
    ) and "??" in finding.message
    assert order.serialize() == message(body.replace("READY", "READY??"))


@pytest.mark.parametrize("size", [1, 6000], ids=["held", "too large to hold"])
def test_every_reader_names_it(size):
    text = (
        message(f"{HEAD}NAD+BY+1'NAD+SU+2'{LINES * size}UNS+S'")
        .replace("'", "'\n")
        .replace("BY+1'", "BY+1")
    )
    stream = typedifact.stream_groups(text, Orders, Sg25Lin, strict=False)
    assert len(list(stream)) == 2 * size
    for found in (
        stream.message.findings,
        [
            f
            for segment in typedifact.iter_segments(text, strict=False)
            for f in segment.findings
        ],
        findings_in(text),
        findings_in(text.replace("96A", "39B")),
    ):
        assert [(f.code, f.line) for f in errors(found)] == [("lost-terminator", 4)]


@pytest.mark.parametrize("line_end", ["\n", ""])
def test_two_lost_terminators_are_two_findings(line_end):
    text = (
        message()
        .replace("'", f"'{line_end}")
        .replace("PO1+9'", "PO1+9")
        .replace("21:3'", "21:3")
    )
    order = Orders.parse(text, strict=False)
    assert [(f.code, f.segment_number) for f in order.findings] == [
        ("lost-terminator", 2),
        ("lost-terminator", 10),
    ]
    assert order == Orders.parse(message())


@pytest.mark.parametrize(
    "segment",
    [
        *(f"{tag}NAD+BY+1" for tag in ("UNB", "UNG", "UNH", "UNT", "UNE", "UNZ")),
        "NAD+BY+1::9UNH+2+ORDERS:D:96A:UN",
    ],
)
def test_no_split_leaves_an_envelope_segment_inside_a_message(segment):
    text = interchange(message(f"{HEAD}{segment}'UNS+S'", count=7))
    (found,) = typedifact.read(text, strict=False)
    assert "lost-terminator" not in codes(found.findings)
    written = found.serialize(strict=False)
    assert f"'{segment}'".encode() in written
    assert typedifact.read(written, strict=False) == [found]


def test_a_line_that_runs_on_is_a_warning_if_all_else_agrees():
    for slip, value in (("BY+1\n", "1NAD"), ("BY+1?'\n", "1'NAD")):
        text = (
            message(f"{HEAD}NAD+BY+1NAD+SU+2'UNS+S'")
            .replace("'", "'\n")
            .replace("BY+1", slip)
        )
        order = Orders.parse(text)
        assert [(f.code, f.severity, f.line) for f in order.findings] == [
            ("run-on-line", "warning", 4)
        ]
        assert (
            order.sg2_nad[0].nad.party_identification_details.party_id_identification
            == value
        )


def test_and_an_error_if_the_sender_counted_it_as_one_but_it_does_not_fit():
    text = message(BODY.replace("PO1+9'", "PO1+9\n"))
    assert codes(Orders.parse(text, strict=False).findings) == ["lost-terminator"]


def test_a_file_wrapped_at_any_width_has_no_findings():
    text = interchange(
        message(TEXT.replace("NAD+BY+B1::92", "NAD+BY+B1::92++ALLOC+LIN+QTY")),
        una="UNA:+.? '",
    )
    for source in (text, text[9:], text[text.index("UNH") : text.index("UNZ")]):
        for width in range(1, 130):
            wrapped = "\r\n".join(
                source[n : n + width] for n in range(0, len(source), width)
            )
            assert findings_in(wrapped) == [], width


def test_a_word_that_ends_in_a_tag_does_not_explain_a_lost_segment():
    text = message(
        TEXT.replace("NAD+BY+B1::92", "NAD+BY+++BERLIN+MAIN STREET"), count=15
    )
    assert codes(Orders.parse(text, strict=False).findings) == ["wrong-count"]


@pytest.mark.parametrize("line_end", ["\n", ""])
def test_terminators_that_are_all_look_alikes(line_end):
    with pytest.raises(
        UnreadableError, match=r"no-terminators: the segments end in ’ \(U\+2019\)"
    ):
        typedifact.read(interchange().replace("'", f"’{line_end}").encode())


@pytest.mark.parametrize(
    "segment",
    [
        "NAD+BY+++JOE'S BAR",
        "NAD+BY+++L'EAU+PARIS",
        "NAD+BY+++D'ALI+PARIS",
        "NAD+BY+++THE 'OLD' INN",
        "NAD+BY+++O''NEIL",
        "NAD+BY+++'T HOEKJE",
        "NAD+BY+++JONES'",
        "NAD+BY'CTA+PD'COM+O'NEIL@EXAMPLE.ORG:EM",
    ],
)
def test_an_unreleased_apostrophe(segment):
    sent = message(f"{HEAD}{segment}'UNS+S'", count=8 if "COM" in segment else 6)
    order = Orders.parse(sent, strict=False)
    (finding,) = order.findings
    assert finding.code == "bad-tag" and "write ?'" in finding.message
    written, expected = (
        re.findall(r"[\w']+", text.partition("UNT")[0].replace(" ", ""))
        for text in (order.serialize(strict=False), sent)
    )
    assert "".join(written) == "".join(expected)


@pytest.mark.parametrize("junk", ["-X", "*", "x"])
def test_stray_characters_before_any_tag(junk):
    for index, segment in enumerate(SEGMENTS):
        if segment[:3] != "UNB":
            lines = [junk * (n == index) + f"{s}'\n" for n, s in enumerate(SEGMENTS)]
            found = findings_in("".join(lines))
            assert [(f.code, f.line) for f in found] == [
                ("bad-tag", index + 1)
            ], segment
            assert (
                f"stray characters, {junk!r}, stand before {segment[:3]}"
                in found[0].message
            )


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("QTY+21:12", "QTY+21+12"),
        ("DTM+137:20260115:102", "DTM+137+20260115+102"),
        ("DTM+137:20260115:102", "DTM+137:20260115+102"),
        ("PRI+AAA:1.50", "PRI+AAA+1.50"),
    ],
)
def test_a_plus_for_a_colon(right, wrong):
    text = message(BODY.replace(right, wrong))
    order = Orders.parse(text, strict=False)
    (finding,) = order.findings
    assert f"'+' probably stands for ':': {right!r}" in finding.message
    assert order.serialize(strict=False) == text and len(errors(order.validate())) == 1


@pytest.mark.parametrize("line_end", ["\n", "\r\n", ""])
@pytest.mark.parametrize(
    "una", ["UNA:+.?'", "UNA:+? '", "UNA:+. '", "UNA+.? '", "UNA:+.'", "UNA:+'", "UNA'"]
)
def test_a_short_una(una, line_end):
    with pytest.raises(UnreadableError) as refusal:
        typedifact.read(
            (una + interchange()).replace("'", f"'{line_end}"), strict=False
        )
    (finding,) = refusal.value.findings
    assert (finding.code, finding.line) == (
        "bad-una",
        1,
    ) and "where six are needed" in finding.message


def test_a_repeated_unb():
    unb = interchange().partition("UNH")[0]
    una = "UNA:+.? '"
    for text, line in (
        (unb + interchange(), 2),
        (una + unb + una + interchange(), 3),
        (unb.replace("IC1", "IC0") + interchange(), 2),
        (interchange(message(), unb + message(reference="2")), 15),
        (interchange(message(), unb + message(reference="2"), count=1), 15),
    ):
        (finding,) = findings_in(text.replace("'", "'\n"))
        assert (finding.code, finding.line) == (
            "repeated-header",
            line,
        ) and "UNB is repeated" in finding.message
    (found,) = typedifact.read(unb + interchange(), strict=False)
    assert found.serialize(strict=False).decode() == unb + interchange()


@pytest.mark.parametrize(
    ("sent", "value", "span"),
    [
        ("WHY NOW? A NOTE", "WHY NOW A NOTE", "? "),
        ("A??B?+C?.", "A?B+C.", "?."),
        ("3?*4", "3*4", "?*"),
    ],
)
def test_a_release_character_before_an_ordinary_one(sent, value, span):
    order = Orders.parse(with_text(f"{sent}:MORE"))
    (finding,) = order.findings
    assert (text_of(order), finding.code, finding.severity) == (
        value,
        "needless-release",
        "warning",
    )
    assert (finding.segment_number, finding.element) == (
        4,
        4,
    ) and "??" in finding.message
    assert finding.segment_text[slice(*finding.span)] == span
    assert Orders.parse(with_text("A??B?\n+C???'")).findings == []


GROUP = "UNG+ORDERS+A+B+260115:0930+G1+UN+D:96A'"
NESTED = interchange(f"{GROUP}{message()}UNE+1+G1'")


@pytest.mark.parametrize("right", ["UNT+13+1", "UNE+1+G1", "UNZ+1+IC1"])
@pytest.mark.parametrize("form", ["{}+{}:{}", "{}:{}+{}", "{}:{}:{}"])
def test_a_colon_in_a_trailer(right, form):
    text = NESTED.replace(right, form.format(*right.split("+")))
    (found,) = typedifact.read(text, strict=False)
    (finding,) = found.findings
    assert (finding.code, finding.tag) == ("too-many-components", right[:3])
    assert f"':' probably stands for '+': {right!r}" in finding.message
    assert found.serialize() == NESTED.encode()


def test_a_colon_in_a_trailer_hides_no_wrong_count():
    order = Orders.parse(message().replace("UNT+13+1", "UNT+12:1"), strict=False)
    assert codes(order.findings) == ["too-many-components", "wrong-count"]


@pytest.mark.parametrize(
    ("contents", "count", "said"),
    [
        ([message(), message(reference="2")], 1, "1 message; the interchange has 2"),
        ([message()], 2, "2 messages; the interchange has 1"),
        (
            [message(), "UNO+P1+1:X+13:TXT+3'abcUNP+3+P1'"],
            1,
            "1; the interchange has 1 message and 1 object",
        ),
    ],
)
def test_a_wrong_count_names_what_is_counted(contents, count, said):
    text = interchange(*contents, syntax="UNOC:4", count=count)
    (found,) = typedifact.read(text, strict=False)
    assert [f.message for f in found.findings] == [f"UNZ says {said}"]


CELLS = """typedifact-table 1
release YARD uses D96A
message CELLS:1:1:ZZ Cells
  UNH M 1
  SG1 M 99
    LOC M 1
    RFF M 9
    MEA C 9
    LOC C 9
    NAD M 9
    EQD C 9
  UNT M 1
"""


@pytest.fixture(scope="module")
def read_cells(generate, tmp_path_factory):
    path = tmp_path_factory.mktemp("yard") / "yard.table"
    path.write_text(CELLS)
    package = generate(load([path])).__name__

    def run(tags, **options):
        body = "".join(f"{tag}+AAA'" for tag in tags.split())
        text = message(body, kind="CELLS:1:1:ZZ")
        (found,) = typedifact.read(text, [package], strict=False, **options)
        assert found.serialize(strict=False) == text.encode()
        faults = [(f.code, f.tag, f.segment_number) for f in found.findings]
        validated = errors(found.messages[0].validate(**options))
        assert [(f.code, f.tag, f.segment_number) for f in validated] == faults
        return len(found.messages[0].sg1_loc), faults

    return run


def test_a_late_mandatory_segment_is_one_fault_and_opens_no_group(read_cells):
    assert read_cells("LOC MEA LOC LOC RFF EQD") == (
        1,
        [("segment-out-of-place", "RFF", 6), ("missing-segment", "NAD", 7)],
    )
    assert read_cells("LOC MEA NAD RFF LOC RFF NAD") == (
        2,
        [("segment-out-of-place", "RFF", 5)],
    )


def test_a_segment_is_late_only_in_the_group_that_lacks_it(read_cells):
    assert read_cells("LOC RFF LOC RFF NAD") == (2, [("missing-segment", "NAD", 4)])
    assert read_cells("LOC NAD LOC RFF NAD EQD RFF")[1] == [
        ("missing-segment", "RFF", 3),
        ("segment-out-of-place", "RFF", 8),
    ]


def test_waiving_the_place_of_a_late_segment_leaves_it_missing(read_cells):
    waiver = {"segment-out-of-place": "ignore"}
    assert read_cells("LOC MEA NAD RFF", severity=waiver) == (
        1,
        [("missing-segment", "RFF", 3)],
    )
