"""XML as mappings and integration platforms write it."""

import re

import pytest
from forked import cli
from helpers import HEAD, ROOT, codes, interchange, message

import typedifact
from typedifact import Interchange, XmlError
from unedifact.d01b.orders import Orders as NewOrders
from unedifact.d96a.orders import Orders

BODY = f"{HEAD}FTX+AAI+++A:B'LIN+1'PIA+1+X+Y'QTY+21:7'PRI+AAA:8'UNS+S'"
TEXT = interchange(message(BODY), una="UNA:+.? '")


def xml_of(text):
    return typedifact.read(text)[0].to_xml()


def edifact(xml):
    found = Interchange.from_xml(xml)
    assert found.findings == found.messages[0].findings == []
    return found.serialize().decode()


def with_una(xml, una):
    return re.sub("<S_UNA>.*</S_UNA>", lambda _: f"<S_UNA>{una}</S_UNA>", xml)


def numbered(xml):
    return re.sub(r"\b([SCD]_(?!UNA)[A-Z0-9]+)(?=/?>)", r"\1_1", xml)


XML = xml_of(TEXT)


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ('<n:Interchange xmlns:n="urn:x">', "</n:Interchange>"),
        ('<D_96A version="1">', "</D_96A>"),
        ("<Messages>\n<Message1><List>", "</List></Message1>\n</Messages>"),
    ],
)
def test_any_root(start, end):
    xml = XML.replace("<List>", start).replace("</List>", end)
    assert edifact(xml) == TEXT
    assert Orders.from_xml(xml).serialize() == message(BODY)


@pytest.mark.parametrize("extra", ["<Note/>", "<Note>x</Note>", "<A><B id='1'/></A>"])
def test_what_wraps_nothing_is_refused(extra):
    with pytest.raises(XmlError):
        Interchange.from_xml(XML.replace("<S_UNZ>", f"{extra}<S_UNZ>"))


@pytest.mark.parametrize("una", [":+,? '", "UNA:+,? '", "\n  :+,? &apos;\n"])
def test_una_as_one_string(una):
    assert edifact(with_una(XML, una)) == TEXT.replace("+.?", "+,?")


def test_a_una_of_another_length_is_refused():
    with pytest.raises(XmlError, match="six characters"):
        Interchange.from_xml(with_una(XML, ":+.?'"))


def test_numbers_on_first_occurrences_and_on_rows():
    assert "<D_4440_1>" in numbered(XML) and "<C_C212_1>" in numbered(XML)
    assert edifact(numbered(XML)) == TEXT
    text = message("BGM'DTM+137'UNS+D'UNS+S'", kind="CONPVA:D:01B:UN")
    (sent,) = typedifact.read(text, strict=False)[0].messages
    xml = "S_UNS_2".join(sent.to_xml(strict=False).rsplit("S_UNS", 2))
    assert type(sent).from_xml(xml, strict=False) == sent


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("release", ["96A", "01B"])
@pytest.mark.parametrize(
    ("sent", "meant"),
    [
        ("2,5", "2.5"),
        ("+12.5", "12.5"),
        (" 12.5\t", "12.5"),
        ("5.", "5"),
        ("-.50", "-0.50"),
        ("007", "007"),
    ],
)
def test_numbers(mark, release, sent, meant):
    text = TEXT.replace("+.?", f"+{mark}?").replace("96A", release)
    xml = re.sub(">[78]</D_(6060|5118)", rf">{sent}</D_\1", xml_of(text))
    expected = re.sub(":[78]'", f":{meant.replace('.', mark)}'", text)
    assert edifact(xml.replace("<D_0036>1", "<D_0036> +1 ")) == expected


@pytest.mark.parametrize("sent", ["1,234.5", "1 2", "+-1", ".", "+"])
def test_other_text_is_no_number(sent):
    xml = XML.replace(">7<", f">{sent}<")
    assert codes(Orders.from_xml(xml, strict=False).findings) == ["not-a-number"]
    order = NewOrders.from_xml(
        xml_of(TEXT.replace("96A", "01B")).replace(">7<", f">{sent}<")
    )
    assert f"QTY+21:{sent.replace('+', '?+')}'" in order.serialize()


@pytest.mark.parametrize(
    ("before", "placeholder"),
    [
        ("<S_FTX>", "<S_ALI><D_3239/></S_ALI>"),
        ("<S_FTX>", "<S_IMD>\n <C_C273>\n  <D_7009>\n</D_7009></C_C273></S_IMD>"),
        ("<S_FTX>", "<S_FTX/>"),
        ("<S_DTM>", "<S_DTM><C_C507/></S_DTM>"),
        ("<S_FTX>", "<S_DTM/>"),
        ("<G_SG25>", "<G_SG1><S_RFF/><S_DTM/></G_SG1>"),
        ("<G_SG25>", "<G_SG25><S_LIN/><G_SG28><S_PRI/></G_SG28><S_QTY/></G_SG25>"),
        ("<M_ORDERS>", "<S_UNG><D_0038/></S_UNG>"),
        ("<S_UNZ>", "<S_UNE/>"),
        ("<S_UNB>", "<S_UNA/>"),
    ],
)
def test_placeholders_are_left_out(before, placeholder):
    assert edifact(XML.replace(before, placeholder + before)) == TEXT


@pytest.mark.parametrize(("tag", "bare"), [("DTM", "DTM'"), ("UNS", "UNS'")])
def test_a_mandatory_placeholder_is_a_missing_value(tag, bare):
    xml = re.sub(f"<S_{tag}>.*</S_{tag}>", f"<S_{tag}/>" * 2, XML)
    order = Orders.from_xml(xml, strict=False)
    assert codes(order.findings) == ["missing-value"]
    assert order.serialize(strict=False).count(bare) == 1


def test_bare_segments_stay():
    text = interchange(message(f"{HEAD}ALI'LIN'PAC'UNS+S'"))
    assert edifact(xml_of(text)) == text
    unfilled = xml_of(text).replace("<S_LIN/>", "<S_LIN><D_1082/></S_LIN>")
    filled = "<S_PAC><D_7224>1</D_7224></S_PAC>"
    assert "'LIN'PAC+1'" in edifact(unfilled.replace("<S_PAC/>", filled))


def test_syntax_1_needs_no_agency():
    text = interchange(message(BODY, kind="ORDERS:D:96A"), syntax="UNOA:1")
    assert edifact(xml_of(text)) == text


def test_a_guide_and_the_command(from_guide):
    acme = from_guide(ROOT / "examples/acme.guide")
    sent = ROOT / "examples/acme_order.edi"
    xml = with_una(xml_of(sent), ":+.? '").replace("List>", "Interchange>")
    xml = numbered(xml).replace("<D_6060_1>", "<D_6060_1> +")
    xml = re.sub(r"(\d)\.(\d+</D_(5118|6060))", r"\1,\2", xml)
    xml = xml.replace("<S_UNS_1>", "<S_FTX/><S_UNS_1>")
    assert acme.Order.from_xml(xml) == acme.Order.parse(sent)
    result = cli("from-xml", "-", stdin=xml.encode())
    assert (result.returncode, result.err) == (0, "")
    assert acme.Order.parse(result.stdout) == acme.Order.parse(sent)
