"""Wire syntax: separators, encodings, padding, and input that is something else."""

import io
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest
from helpers import BODY, HEAD, codes, interchange, message, raw, text_of, with_text

import typedifact
from typedifact import RawMessage, UnreadableError, ValidationError
from typedifact._scanning import source as _source
from unedifact.d01b.orders import Orders as Orders01B
from unedifact.d96a.codes import PartyQualifier
from unedifact.d96a.invoic import Invoic
from unedifact.d96a.orders import Orders

CLEAN = with_text("O?'NEIL ?+ SONS?? A?:B", una="UNA:+.? '")


def test_values_land_in_their_fields():
    order = Orders.parse(interchange())
    assert order.bgm.document_message_number == "PO1"
    assert order.dtm[0].date_time_period.date_time_period == "20260115"
    assert [line.lin.line_item_number for line in order.sg25_lin] == [1, 2]
    price = order.sg25_lin[0].sg28_pri[0].pri.price_information.price
    assert (type(price), str(price)) == (Decimal, "1.50")
    assert (order.pai, order.ftx, order.findings) == (None, [], [])


def test_find_goes_by_the_first_value():
    order = Orders.parse(message())
    assert typedifact.find(order.sg2_nad, PartyQualifier.SUPPLIER) is order.sg2_nad[1]
    assert typedifact.find(order.sg2_nad, "IV") is None
    assert typedifact.find(order.sg25_lin, Decimal(2)) is order.sg25_lin[1]
    assert typedifact.find_all(order.dtm, "137") == order.dtm


def test_every_kind_of_source(write):
    path, data = write("order.edi", CLEAN), CLEAN.encode()
    for source in (CLEAN, data, bytearray(data), path, io.BytesIO(data)):
        assert text_of(Orders.parse(source)) == "O'NEIL + SONS? A:B"
    with pytest.raises(typedifact.UsageError, match="'rb'"):
        Orders.parse(io.StringIO(CLEAN))
    with pytest.raises(typedifact.EdifactError, match="No such file"):
        Orders.parse(Path("no-such.edi"))


def wrap(text, width, end="\r\n"):
    return end.join(text[n : n + width] for n in range(0, len(text), width))


def after_segments(gap):
    return CLEAN.replace("?'", "\0").replace("'", "'" + gap).replace("\0", "?'")


SAME_AS_CLEAN = {
    "bom": CLEAN.encode("utf-8-sig"),
    **{
        codec: CLEAN.encode(codec)
        for codec in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    **{f"wrapped-{n}": wrap(CLEAN, n).encode() for n in (1, 2, 3, 7, 8, 9, 80)},
    **{
        repr(gap): after_segments(gap).encode()
        for gap in ("\n", "\r", "\r\n", "  \n\n\t", "\n\xa0")
    },
    "leading": b"\r\n \t" + CLEAN.encode(),
    "trailing": CLEAN.encode() + b"\0\0\0\x1a",
}


@pytest.mark.parametrize("name", SAME_AS_CLEAN)
def test_same_as_a_clean_file(name):
    (found,) = typedifact.read(SAME_AS_CLEAN[name])
    assert ([found], found.findings) == (typedifact.read(CLEAN), [])


class Trickle:
    def __init__(self, data):
        self.file = io.BytesIO(data)

    def read(self, size):
        return self.file.read(1)


@pytest.mark.parametrize("chunk", [1, 2, 3, 5, 17, 64, 601])
def test_chunk_ends_do_not_matter(chunk, monkeypatch):
    faulty = with_text("Grüße ??", syntax="UNOA:3").replace("PO1", "P" * 40)
    other = "UNA^|,! ~" + interchange().translate(str.maketrans(":+'.", "^|~,"))
    data = wrap(f"JUNK {faulty}{other}{CLEAN}" * 3, 37).encode()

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


def test_level_b_separators_and_a_line_end_as_terminator():
    level_b = with_text("IT@S", syntax="UNOB:2").translate(
        str.maketrans(":+'@", "\x1f\x1d\x1c'")
    )
    assert text_of(Orders.parse(level_b)) == "IT'S"
    for end in ("\n", "\r\n", "\n\n"):
        assert Orders.parse(
            ("UNA:+.? '" + interchange()).replace("'", end)
        ) == Orders.parse(message())


def test_a_separator_beyond_ascii():
    data = (
        interchange(syntax="UNOA:3", una="UNA:+.? '")
        .replace("'", "§")
        .encode("latin-1")
    )
    assert typedifact.read(data)[0].serialize() == data


def test_the_plain_forms_control_characters_are_ordinary_data():
    order = Orders.parse(with_text("A\x1a\x1bb\x1c\x1d\x1e\x1fZ"))
    assert text_of(order) == "A\x1a\x1bb\x1c\x1d\x1e\x1fZ"
    assert Orders.parse(order.serialize()) == order


def contacts(com, syntax):
    text = message(f"{HEAD}NAD+BY'CTA+PD'COM+{com}'UNS+S'", kind="ORDERS:D:01B:UN")
    order = Orders01B.parse(interchange(text, syntax=syntax) if syntax else text)
    return [
        c.communication_address_identifier
        for c in order.sg2_nad[0].sg5_cta[0].com[0].communication_contact
    ]


def test_the_asterisk_repeats_only_in_syntax_4():
    assert contacts("1:TE*2:FX", "UNOC:4") == contacts("1:TE*2:FX", None) == ["1", "2"]
    assert (
        contacts("1*2:TE", "UNOC:3")
        == contacts("1*2:TE", None)
        == contacts("1?*2:TE", "UNOC:4")
        == ["1*2"]
    )
    assert contacts("1:TE*", None) == ["1"] and raw(
        Orders01B.parse(
            message(f"{HEAD}NAD+BY'CTA'COM+1:T*'UNS+S'", kind="ORDERS:D:01B:UN")
        ).serialize()
    )[5] == ["COM", ["1", "T*"]]
    dangling = message(f"{HEAD}NAD+BY'CTA'COM+1:*T'UNS+S'", kind="ORDERS:D:01B:UN")
    assert raw(Orders01B.parse(dangling).serialize())[5] == ["COM", ["1", "*T"]]
    starry = message(f"{HEAD}FTX+AAI+++*3**4:*'UNS+S'", reference="A*")
    assert (
        text_of(Orders.parse(starry)) == "*3**4"
        and Orders.parse(starry).serialize() == starry
    )
    assert raw(starry)[3][4] == ["*3**4", "*"]


def test_an_unreleased_asterisk_where_nothing_repeats_is_data_and_comes_back():
    data = with_text("3*4:*", syntax="UNOC:4").encode()
    (found,) = typedifact.read(data)
    assert (text_of(found.messages[0]), codes(found.findings)) == (
        "3*4",
        ["unreleased-repetition"],
    )
    assert found.serialize() == data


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


def test_every_truncation_is_refused():
    whole = interchange(una="UNA:+.? '")
    for size in range(len(whole) - 1):
        with pytest.raises(typedifact.EdifactError):
            typedifact.read(whole[:size])
    assert codes(typedifact.read(whole[:-1])[0].findings) == ["missing-terminator"]


def test_a_header_line_is_a_warning_and_is_kept():
    data = b"MAILBOX 7 LAGUNA:\n" + CLEAN.encode()
    (found,) = typedifact.read(data)
    assert (codes(found.findings), found.serialize()) == (["surrounding-text"], data)


def test_one_lost_terminator_is_pointed_out():
    data = interchange().replace("'", "'\n").replace("PO1+9'", "PO1+9")
    assert (
        "terminator is probably missing before DTM"
        in Orders.parse(data, strict=False).findings[0].message
    )


def test_groups_and_several_interchanges():
    ung = "UNG+ORDERS+A+B+260115:0930+G{}+UN+D:96A'"
    grouped = interchange(
        ung.format(1) + message() + message(reference="2") + "UNE+2+G1'",
        ung.format(2) + message() + "UNE+01+G2'",
    )
    latin_2 = with_text("Łódź", syntax="UNOD:3").encode("iso8859-2")
    first, second = typedifact.read(grouped.encode() + b"\n" + latin_2)
    assert [len(group.messages) for group in first.groups] == [2, 1]
    assert first.groups[1].header.group_reference_number == "G2"
    assert (len(first.messages), first.sender, first.reference) == (
        3,
        typedifact.Party("SENDER", "ZZ"),
        "IC1",
    )
    assert text_of(second.messages[0]) == "Łódź"
    assert (first.serialize(), second.serialize()) == (
        grouped.encode() + b"\n",
        latin_2,
    )
    with pytest.raises(typedifact.UsageError, match="functional groups"):
        first.messages.append(second.messages[0])


def test_interactive_envelope():
    data = b"UIB+UNOB:4+D1'UIH+SKDUPD:D:04A+1+D1'PRD+1*2'UIT+1+3'UIZ+D1+1'"
    (found,) = typedifact.read(data)
    (only,) = found.messages
    assert (found.reference, only.identifier, only.segments[1].repeats) == (
        "D1",
        "SKDUPD:D:04A",
        {0: [["2"]]},
    )
    assert found.serialize() == data


@pytest.mark.parametrize("gap", [b"", b"\r\n"])
def test_binary_objects_stay_bytes(gap):
    blob = b"\n'UNZ+1'?\x00\xff\x1c\r\n"
    head = interchange(syntax="UNOC:4", count=2).encode().removesuffix(b"UNZ+2+IC1'")
    uno, tail = b"UNO+P1+1:A+1:B+%d'" % len(blob), b"UNP+%d+P1'UNZ+2+IC1'" % len(blob)
    (found,) = typedifact.read(head + uno + gap + blob + gap + tail)
    assert [package.data for package in found.objects] == [blob]
    assert found.serialize() == head + uno + blob + tail
    assert list(typedifact.iter_segments(found.serialize()))[-2].data == blob
    with pytest.raises(UnreadableError, match="UNP does not follow"):
        typedifact.read(head + uno + blob + b"extra" + tail)


def test_iter_messages_skips_other_types_but_not_other_releases():
    invoice = message(f"{HEAD}UNS+S'MOA+86:1'", "2", "INVOIC:D:96A:UN")
    assert [
        m.reference
        for m in typedifact.iter_messages(interchange(message(), invoice), Invoic)
    ] == ["2"]
    assert [
        type(m) for m in typedifact.iter_messages(interchange(message(), invoice))
    ] == [Orders, Invoic]
    newer = interchange(message(kind="ORDERS:D:01B:UN"))
    with pytest.raises(ValidationError, match="ORDERS:D:01B:UN"):
        list(typedifact.iter_messages(newer, Orders))
    assert codes(
        next(typedifact.iter_messages(newer, Orders, strict=False)).findings
    ) == ["wrong-message"]


def test_iter_messages_does_not_hide_the_envelopes_errors():
    data = interchange(message(), message(reference="2"), count=3)
    stream = typedifact.iter_messages(data, Orders)
    assert [next(stream).reference, next(stream).reference] == ["1", "2"]
    with pytest.raises(ValidationError, match="UNZ says 3"):
        next(stream)
    lenient = typedifact.iter_messages(data, Orders, strict=False)
    assert [codes(order.findings) for order in lenient] == [[], ["wrong-count"]]


def test_iter_messages_yields_what_precedes_an_unreadable_interchange():
    stream = typedifact.iter_messages(interchange() + "UNA++.? 'UNB+", strict=False)
    assert next(stream).reference == "1"
    with pytest.raises(UnreadableError, match="bad-una"):
        next(stream)


def test_parse_wants_exactly_one_message_of_its_type():
    with pytest.raises(ValidationError, match="several messages"):
        Orders.parse(interchange(message(), message()), strict=False)
    with pytest.raises(ValidationError, match="not INVOIC"):
        Invoic.parse(message(), strict=False)


def test_a_message_without_a_class():
    text = message(kind="ORDERS:D:39B:UN")
    (only,) = typedifact.read(text)[0].messages
    assert isinstance(only, RawMessage) and only.segments[1].value(2) == "PO1"
    assert "typedifact generate d39b.zip --messages ORDERS" in only.findings[0].message
    assert only.serialize() == text


def test_a_header_cannot_choose_what_is_imported():
    typedifact.read(message(kind="X:D:96A:UN"))
    before = set(sys.modules)
    for kind in ("CODES:D:96A:UN", "this:D:96A:UN", "..:D:..:UN", "ORDERS:os:::"):
        assert isinstance(
            typedifact.read(message(kind=kind))[0].messages[0], RawMessage
        )
    assert set(sys.modules) == before


def test_syntax_1_may_leave_out_the_agency():
    assert (
        Orders.parse(
            interchange(message(kind="ORDERS:D:96A"), syntax="UNOA:1")
        ).findings
        == []
    )
    found = Orders.parse(
        interchange(message(kind="ORDERS:D:96A")), strict=False
    ).findings
    assert codes(found) == ["missing-value"]


def test_segments_need_no_envelope():
    assert raw(BODY, strict=True)[:2] == [
        ["BGM", ["220"], ["PO1"], ["9"]],
        ["DTM", ["137", "20260115", "102"]],
    ]


def test_reading_loads_nothing_that_it_does_not_need():
    program = (
        "import sys; from unedifact.d96a.orders import Orders; Orders.parse(sys.argv[1]);"
        "print([m for m in sys.modules if m.split('.')[0] in ('jinja2', 'black', 'typer', 'rich', 'typedifact_gen')"
        " or m.endswith(('.codes', '.invoic', '.d01b', '._erc', '.serializer'))])"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", program, message()], text=True)
        == "[]\n"
    )
