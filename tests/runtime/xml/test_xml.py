"""The XML of ISO/TS 20625, for messages, interchanges and guides."""

import io
import subprocess
import sys
from decimal import Decimal
from xml.etree import ElementTree

import pytest
from helpers import (
    BODY,
    HEAD,
    ROOT,
    codes,
    committed_classes,
    interchange,
    message,
    text_of,
    with_text,
)
from hypothesis import given, settings
from hypothesis import strategies as st

import typedifact
from typedifact import (
    Interchange,
    LimitError,
    Limits,
    ValidationError,
    XmlError,
    testing,
)
from unedifact.d01b.orders import Orders as NewOrders
from unedifact.d96a.orders import Orders

SMALL = message(
    "BGM+220+A&B'DTM+137'FTX+AAI+++<1>::3'LIN+1'PIA+1+X+Y'PRI+AAA:1.50'PAC'UNS+S'"
)
XML = (
    "<M_ORDERS><S_UNH><D_0062>1</D_0062><C_S009><D_0065>ORDERS</D_0065><D_0052>D</D_0052>"
    "<D_0054>96A</D_0054><D_0051>UN</D_0051></C_S009></S_UNH>"
    "<S_BGM><C_C002><D_1001>220</D_1001></C_C002><D_1004>A&amp;B</D_1004></S_BGM>"
    "<S_DTM><C_C507><D_2005>137</D_2005></C_C507></S_DTM>"
    "<S_FTX><D_4451>AAI</D_4451><C_C108><D_4440>&lt;1&gt;</D_4440><D_4440_3>3</D_4440_3></C_C108></S_FTX>"
    "<G_SG25><S_LIN><D_1082>1</D_1082></S_LIN>"
    "<S_PIA><D_4347>1</D_4347><C_C212><D_7140>X</D_7140></C_C212><C_C212_2><D_7140>Y</D_7140></C_C212_2></S_PIA>"
    "<G_SG28><S_PRI><C_C509><D_5125>AAA</D_5125><D_5118>1.50</D_5118></C_C509></S_PRI></G_SG28>"
    "<G_SG30><S_PAC/></G_SG30></G_SG25>"
    "<S_UNS><D_0081>S</D_0081></S_UNS><S_UNT><D_0074>10</D_0074><D_0062>1</D_0062></S_UNT></M_ORDERS>"
)
LINES = XML.replace("<S_", "\n<S_")
UNG = "UNG+ORDERS+A+B+260115:0930+G+UN+D:96A'"


def only(text, **options):
    (found,) = typedifact.read(text, strict=False, **options)
    return found


def test_the_names_and_values():
    assert Orders.parse(SMALL).to_xml() == XML
    assert Orders.from_xml(XML).serialize() == SMALL
    assert (
        Orders.parse(SMALL)
        .to_xml(indent=1)
        .startswith("<M_ORDERS>\n <S_UNH>\n  <D_0062>1</D_0062>\n")
    )


@pytest.mark.parametrize("cls", committed_classes())
def test_every_row_of_every_message(cls):
    full = testing.sample(cls, full=True)
    assert cls.from_xml(full.to_xml(indent=2)) == full


@pytest.mark.parametrize("cls", committed_classes())
@settings(max_examples=6)
@given(data=st.data())
def test_round_trip(cls, data):
    built = data.draw(testing.strategy(cls))
    xml = built.to_xml(indent=data.draw(st.sampled_from([None, 2])))
    assert cls.from_xml(xml.encode()) == cls.parse(built.serialize())
    assert (
        len([e for e in ElementTree.fromstring(xml).iter() if e.tag[0] == "S"])
        == len(list(built.walk())) + 1
    )


@given(st.text(min_size=1, max_size=70))
def test_any_text_is_carried_or_refused(text):
    order = Orders.parse(with_text("X"))
    order.ftx[0].text_literal.free_text = text
    try:
        xml = order.to_xml(strict=False)
    except ValidationError as error:
        assert codes(error.findings) == ["not-in-xml"] and not text.isprintable()
    else:
        assert (
            xml.isprintable()
            and ElementTree.fromstring(xml).findtext(".//D_4440") == text
        )
        assert text_of(Orders.from_xml(xml, keep_line_breaks=True)) == text


@pytest.mark.parametrize(
    "text",
    [
        interchange(message(), message(reference="2"), una="UNA:+.? '"),
        interchange(f"{UNG}{message()}UNE+001+G'", syntax="UNOA:1"),
        "UNA^|,!*~"
        + interchange(
            message(
                f"{HEAD}NAD+BY'CTA+PD'COM+1:TE**2:FX'LIN+1'QTY+21:1,5'PRI+AAA:0,10'UNS+S'",
                kind="ORDERS:D:01B:UN",
            ),
            syntax="UNOW:4",
        ).translate(str.maketrans(":+'", "^|~")),
        "UNA:+.?*\n" + interchange(syntax="UNOC:4").replace("'", "\n"),
        message() + message(reference="2"),
    ],
    ids=["una", "group", "syntax 4", "newline", "bare"],
)
def test_interchanges_come_back_byte_for_byte(text):
    subject = only(text)
    xml = subject.to_xml(strict=False, indent=2)
    assert (
        Interchange.from_xml(xml, strict=False).serialize(strict=False).decode() == text
    )


def test_the_envelope_and_the_decimal_point():
    text = interchange(
        message(f"{HEAD}LIN+1'QTY+21:1,5'PRI+AAA:0,10'UNS+S'", kind="ORDERS:D:01B:UN"),
        una="UNA:+,? '",
    )
    root = ElementTree.fromstring(only(text).to_xml())
    assert [root.tag, *(child.tag for child in root)] == [
        "List",
        "S_UNA",
        "S_UNB",
        "M_ORDERS",
        "S_UNZ",
    ]
    assert [root.findtext(f".//D_{id}") for id in ("UNA3", "6060", "5118", "0036")] == [
        ",",
        "1.5",
        "0.10",
        "1",
    ]
    assert NewOrders.from_xml(only(text).to_xml()).sg28_lin[0].qty[
        0
    ].as_decimal() == Decimal("1.5")


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (interchange(message(BODY + "ZZZ+1'")), "'ZZZ' has no place"),
        (
            interchange(message(BODY.replace("UNS+S", "UNS+S+X"))),
            "'X' has no place in UNS",
        ),
        (interchange(message(kind="OTHER:1:1:ZZ")), "has no class"),
        (
            interchange("UNO+P+1:A+1:B+3'abcUNP+3+P'", syntax="UNOC:4"),
            "binary object of 3 bytes",
        ),
        (interchange(message() + "BGM+1'"), "outside every message"),
        ("MAILBOX\n" + interchange(), "text before"),
        (interchange() + "BYE", "text after"),
        (interchange().replace("UNZ+1+IC1", "UNZ+1+IC1+X"), "UNZ has more values"),
        (interchange().replace("0930+IC1", "0930:X+IC1"), "no place in UNB"),
        (with_text("A\x01B"), "4440 has the character"),
    ],
)
def test_what_xml_cannot_hold_is_refused(text, says):
    with pytest.raises(ValidationError, match=says) as refusal:
        only(text).to_xml(strict=False)
    assert codes(refusal.value.findings) == ["not-in-xml"]
    assert (
        ElementTree.fromstring(
            only(text).to_xml(False, severity={"not-in-xml": "ignore"})
        ).tag
        == "List"
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("QTY+21:12", "QTY+21:X"),
        ("BGM+220+PO1+9'", ""),
        ("NAD+BY", "NAD+"),
        ("PO1", "P" * 99),
    ],
)
def test_other_faults_are_carried_on_request(old, new):
    text = message(BODY.replace(old, new))
    order = Orders.parse(text, strict=False)
    with pytest.raises(ValidationError):
        order.to_xml()
    with pytest.raises(ValidationError):
        Orders.from_xml(order.to_xml(strict=False))
    back = Orders.from_xml(order.to_xml(strict=False), strict=False)
    assert (back.serialize(strict=False), codes(back.findings)) == (
        text,
        codes(order.findings),
    )


def test_a_value_of_the_wrong_type_is_refused():
    order = Orders.parse(SMALL)
    order.sg25_lin[0].lin.line_item_number = 1.5
    with pytest.raises(ValidationError, match="wrong-type"):
        order.to_xml(strict=False)


def test_a_message_without_its_header_is_refused():
    order = Orders.parse(SMALL)
    order.unh = None
    with pytest.raises(ValidationError, match=r"Orders\.unh holds None"):
        order.to_xml(strict=False)


def declared(codec, name=None, text="日本"):
    xml = f'<?xml version="1.0" encoding="{name or codec}"?>' + XML.replace(
        "A&amp;B", text
    )
    return xml.encode(codec), text


@pytest.mark.parametrize(
    ("data", "number"),
    [
        *map(
            declared,
            ["utf-8", "utf-16", "utf-32", "shift_jis", "gb18030", "iso-2022-jp"],
        ),
        declared("utf-8-sig", "UTF-8"),
        declared("utf-16-be", "UTF-16"),
        declared("utf-8", "utf-16"),
        declared("cp1252", "Windows-1252", "5 €"),
        declared("cp500", "IBM500", "Öl"),
        ("\ufeff" + declared("utf-8", "ISO-8859-1")[0].decode(), "日本"),
        (XML.replace("A&amp;B", "A<!-- x --><![CDATA[&]]>&#66;<?pi?>"), "A&B"),
        (
            XML.replace(
                "<M_ORDERS>",
                '<M_ORDERS xmlns="urn:x" xmlns:i="urn:i" i:schemaLocation="x">',
            ),
            "A&B",
        ),
        (
            XML.replace("<", "<e:")
            .replace("<e:/", "</e:")
            .replace("S>", 'S xmlns:e="urn:x">', 1),
            "A&B",
        ),
        (XML.replace("><", ">\r\n\t<").replace("A&amp;B", "\n   A B\n  "), "A B"),
        (
            XML.replace("</S_BGM>", "<D_1225/><D_4343>\n</D_4343></S_BGM>").replace(
                "<G_SG25>", "<G_SG1/><G_SG25>"
            ),
            "A&B",
        ),
        (XML.replace("A&amp;B", " A "), " A "),
        (XML[: XML.index("<S_UNT>")] + "</M_ORDERS>", "A&B"),
    ],
    ids=range(19),
)
def test_xml_as_other_tools_write_it(data, number):
    order = Orders.from_xml(io.BytesIO(data) if isinstance(data, bytes) else data)
    assert (order.serialize(), order.findings) == (SMALL.replace("A&B", number), [])


@pytest.mark.parametrize(
    ("old", "new", "line", "says"),
    [
        ("<D_1004>A&amp;B</D_1004>", "<D_1005/>", 3, "no element 'D_1005' in S_BGM"),
        (
            "<D_2005>137</D_2005>",
            "<D_2005><b/></D_2005>",
            4,
            "no element 'b' in D_2005",
        ),
        ("<S_PAC/>", "<S_PAC/><S_BGM/>", 9, "no element 'S_BGM' in G_SG30"),
        ("</S_BGM>", "<D_1004/></S_BGM>", 3, "D_1004 occurs too often"),
        ("</S_BGM>", "</S_BGM><S_BGM/>", 3, "S_BGM occurs too often"),
        ("</G_SG25>", "</G_SG25><S_ALI/>", 9, "S_ALI must come earlier"),
        (
            "<S_PAC/>",
            "<S_MEA><D_6311>A</D_6311></S_MEA>",
            9,
            "G_SG30 must start with S_PAC",
        ),
        ("<S_PAC/>", "<S_PAC><D_9999/></S_PAC>", 9, "no element 'D_9999'"),
        ("</S_BGM>", "text</S_BGM>", 3, "outside every data element"),
        ("<S_PAC/>", "<S_PAC>5</S_PAC>", 9, "not the text '5'"),
        ("<S_PAC/>", '<S_PAC count="5"/>', 9, "unknown attribute"),
        ("</M_ORDERS>", "", 11, "not well-formed"),
        ("&amp;", "&x;", 3, "undefined entity"),
        ("<M_ORDERS>", '<!DOCTYPE a [<!ENTITY x "y">]><M_ORDERS>', 1, "DTD"),
        ("M_ORDERS", "M_INVOIC", 1, "the message is ORDERS"),
        ("M_ORDERS", "Order", 2, "S_UNH must stand in a message"),
        ("<S_PAC/>", "<a>" * 99, 9, "nested"),
        (
            "<M_ORDERS>",
            '<?xml version="1.0" encoding="rot13"?><M_ORDERS>',
            1,
            "is not known",
        ),
        ("A&amp;B", "\xff", 3, "not valid utf-8"),
    ],
)
def test_an_error_has_its_line(old, new, line, says):
    for cls in (Orders, Interchange):
        with pytest.raises(XmlError, match=says) as refusal:
            cls.from_xml(LINES.replace(old, new).encode("latin-1"), strict=False)
        assert [(f.code, f.line) for f in refusal.value.findings] == [("bad-xml", line)]


def test_findings_have_the_line_of_their_segment():
    order = Orders.from_xml(
        LINES.replace("1.50", "abc").replace(">10<", ">99<"), strict=False
    )
    found = [(f.code, f.severity, f.line) for f in order.findings]
    assert found == [("not-a-number", "error", 8), ("wrong-count", "warning", 11)]
    assert order.serialize(strict=False).endswith("UNT+10+1'")


@pytest.mark.parametrize(
    ("xml", "limits"),
    [
        (XML, Limits(message_segments=5)),
        (XML, Limits(message_size=50)),
        (XML.replace("A&amp;B", "A" * 101), Limits(segment_length=100)),
        (f"<!--{'x' * 3_000_000}-->{XML}", Limits()),
    ],
    ids=range(4),
)
def test_the_limits_of_the_readers(xml, limits):
    with pytest.raises(LimitError):
        Orders.from_xml(xml, limits=limits)


def test_several_interchanges_and_messages():
    one = only(interchange()).to_xml()
    both = one.replace("</List>", one.replace("IC1", "IC2").removeprefix("<List>"))
    assert Interchange.from_xml(both, index=1).messages[0].envelope.reference == "IC2"
    for cls in (Interchange, Orders):
        with pytest.raises(XmlError):
            cls.from_xml(both)


def test_another_release():
    xml = XML.replace("96A", "97A")
    with pytest.raises(XmlError, match="no class for 'ORDERS:D:97A:UN'; any_release"):
        Interchange.from_xml(xml)
    assert Interchange.from_xml(
        xml, any_release=True
    ).serialize().decode() == SMALL.replace("96A", "97A")


def test_a_guide(from_guide):
    acme = from_guide(ROOT / "examples/acme.guide")
    order = acme.Order.parse(ROOT / "examples/acme_order.edi")
    assert order.to_xml() == order.to_message().to_xml()
    assert acme.Order.from_xml(order.to_xml()) == order
    wrong = order.to_xml().replace("<S_", "\n<S_").replace("0039<", "0038<")
    ((code, line),) = [
        (f.code, f.line) for f in acme.Order.from_xml(wrong, strict=False).findings
    ]
    assert code == "bad-value" and wrong.splitlines()[line - 1].startswith("<S_LIN>")


def test_a_field_may_still_have_the_name_of_a_method(from_guide, write):
    lines = "BGM+220+{to_xml}+{from_xml?}'\n  DTM+137:{day}'\n  UNS+S'"
    module = from_guide(
        write(
            "old.guide",
            f"typedifact-guide 1\nmessage Order ORDERS:D:96A:UN\n  {lines}\n",
        )
    )
    order = module.Order.parse(message("BGM+220+A'DTM+137:1'UNS+S'"))
    assert order == module.Order(to_xml="A", day="1") and (
        order.to_xml,
        order.from_xml,
    ) == ("A", None)
    with pytest.raises(TypeError):
        module.Order(day="1")
    command = [
        sys.executable,
        "-m",
        "mypy",
        "--strict",
        "--config-file=",
        module.__path__[0],
    ]
    assert subprocess.run(
        command, capture_output=True, cwd=write("x", "").parent
    ).stdout.startswith(b"Success")
