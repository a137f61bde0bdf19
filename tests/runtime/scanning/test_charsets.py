"""Which encoding an interchange is read in."""

import pytest
from helpers import HEAD, codes, interchange, message, text_of, with_text

import typedifact
from typedifact import Interchange
from typedifact._syntax.charsets import CHARSETS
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
    assert text_of(found.messages[0]) == text
    assert found.findings == []
    assert found.serialize() == data


def test_undecodable_bytes_are_an_error_and_never_a_replacement_character():
    order = Orders.parse(
        with_text("René", syntax="UNOW:4").encode("latin-1"), strict=False
    )
    assert (text_of(order), codes(order.findings)) == ("René", ["bad-encoding"])
    assert "cp1252" in Orders.parse(with_text("€").encode("cp1252")).findings[0].message


# Each of these, in its declared set, happens to be valid UTF-8.
ALSO_UTF_8 = {
    "UNOC": [
        "NESTLÉ®",
        "ROHR Ø½",
        "2×½",
        "Maß²",
        "CAFÉ\xa0NOIR",
        "IRMÃ®",
        "5 Å²",
        "UMEÅ®",
    ],
    "UNOD": [
        "SPÓŁKA",
        "RÓŻA",
        "CZĘŚCI",
        "LÍŠKA",
        "DĹŽKA",
        "SPÄŤ",
        "ORĂŞEL",
        "MÔŽE",
        "VÝŠKA",
    ],
    "UNOE": ["УЛ. 5", "ЧП", "10 кВ", "5 мА", "ЦЕХА", "ТМ"],
    "UNOF": ["10 Μ²", "Β΄", "Γ΄ 5"],
    "UNOG": ["ÇİFT", "ÖĞRETMEN", "DÜŞ"],
    "UNOH": ["RĪŠU", "VĖŽYS", "KŪŠU"],
    "UNOI": ["ب، 5"],
    "UNOJ": ["\u05d0\xa0»"],
    "UNOK": ["KOÇ®", "Ø½"],
    "UNOL": ["NESTLÉ®", "ÄŠ"],
}
REAL_UTF_8 = [
    *[
        "Müller",
        "MÜLLER",
        "CAFé",
        "à la carte",
        "20°C",
        "5 m²",
        "ACME®",
        "5 €",
        "5 µm",
        "Ø 12",
    ],
    *[
        "SPÓŁKA",
        "Łódź",
        "żaba",
        "ŻABKA",
        "ŠKODA",
        "žlica",
        "İSTANBUL",
        "Rīga",
        "Ħamrun",
    ],
    *["Москва", "дом", "ООО", "Αθήνα", "κιλά", "חיפה", "دبي", "仓库", "Hà Nội"],
]


@pytest.mark.parametrize(
    ("charset", "text"), [(c, t) for c, texts in ALSO_UTF_8.items() for t in texts]
)
def test_text_that_is_right_in_its_set_stays_so(charset, text):
    data = with_text(text, syntax=f"{charset}:4").encode(CHARSETS[charset])
    assert data.decode("utf-8") != data.decode(CHARSETS[charset])
    (found,) = typedifact.read(data)
    assert text_of(found.messages[0]) == text
    assert found.findings == []
    assert found.serialize() == data


@pytest.mark.parametrize("charset", ["UNOA", "KECA", *ALSO_UTF_8])
def test_real_utf_8_under_a_wrong_label_reads(charset):
    for text in REAL_UTF_8:
        data = with_text(
            f"{text} 1" if charset != "KECA" else f"{text} 서울", syntax=f"{charset}:4"
        ).encode()
        (found,) = typedifact.read(data)
        assert text_of(found.messages[0]).startswith(text)
        assert (
            "encoding-mismatch" in codes(found.findings) and found.serialize() == data
        )


def orders(*texts):
    return [
        message(f"{HEAD}FTX+AAI+++{text}'UNS+S'", str(n))
        for n, text in enumerate(texts)
    ]


def test_later_text_decides_a_doubtful_start():
    texts = ["DŮKAZ", "PLAIN", "Plzeň"]
    (found,) = typedifact.read(interchange(*orders(*texts), syntax="UNOD:3").encode())
    assert [text_of(order) for order in found.messages] == texts
    texts = ["PÅ\xa0LAGER", "Größe"]
    (found,) = typedifact.read(interchange(*orders(*texts)).encode("latin-1"))
    assert [text_of(order) for order in found.messages] == texts


def test_a_mix_of_encodings_is_not_silent():
    text = interchange(message(f"{HEAD}FTX+AAI+++René'FTX+AAI+++MÃ¼ller'UNS+S'"))
    (finding,) = typedifact.read(text.encode("latin-1"))[0].findings
    assert (finding.code, finding.segment_number) == ("encoding-mismatch", 5)


@pytest.mark.parametrize(
    ("syntax", "codec", "text", "found", "written"),
    [
        ("UNOE:4::2", "iso8859-5", "МОСКВА", [], "2"),
        ("UNOF:4::4", "iso8859-7", "ΑΘΗΝΑ", [], "2"),
        ("UNOB:4::2", "latin-1", "René", [], "2"),
        ("UNOC:4::7", "utf-8", "Größe", [], "7"),
        ("UNOW:4::2", "utf-8", "Größe", [], "7"),
        ("UNOY:4::8", "utf-16-le", "仓库", [], "8"),
        ("UNOY:4::5", "utf-16-be", "仓库", [], "5"),
        ("UNOY:4::6", "utf-32-le", "仓库", [], "6"),
        ("UNOY:4::8", "utf-8", "仓库", [], "7"),
        ("UNOC:4::3", "latin-1", "Größe", [], "2"),
        ("UNOD:4::1", "iso8859-2", "Łódź", ["encoding-mismatch"], "2"),
        ("UNOC:4::2", "utf-8", "Größe", ["encoding-mismatch"], "7"),
        ("UNOC:4::ZZZ", "latin-1", "Größe", [], "ZZZ"),
    ],
)
def test_element_0133_is_read_with_the_repertoire_and_written_true(
    syntax, codec, text, found, written
):
    sent = with_text(text, syntax=syntax)
    (read,) = typedifact.read(sent.encode(codec))
    assert (text_of(read.messages[0]), codes(read.findings)) == (text, found)
    true = sent.replace(syntax, f"{syntax[:8]}{written}")
    assert read.serialize() == true.encode(codec)
    assert text_of(Orders.parse(read.serialize())) == text


@pytest.mark.parametrize(
    ("code", "encoding", "codec", "written"),
    [
        ("8", None, "utf-16-be", "8"),
        ("3", None, "cp500", "3"),
        ("2", "utf-8", "utf-8", "7"),
        ("7", "cp1252", "cp1252", "ZZZ"),
    ],
)
def test_a_new_interchange_is_written_as_0133_says(code, encoding, codec, written):
    built = Interchange("S", "R", [Orders.parse(with_text("Größe"))], syntax_version=4)
    built.header.syntax_identifier.character_encoding_coded = code
    built.encoding = encoding
    text = built.serialize().decode(codec)
    assert f"UNB+UNOC:4::{written}+" in text and "Größe" in text
    assert built.header.syntax_identifier.character_encoding_coded == code


def test_keca_is_korean():
    data = with_text("서울상사", syntax="KECA:3").encode("euc_kr")
    (found,) = typedifact.read(data)
    assert text_of(found.messages[0]) == "서울상사"
    assert found.findings == []
    assert found.serialize() == data
