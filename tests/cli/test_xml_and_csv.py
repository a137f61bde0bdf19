import csv
import io
from xml.etree import ElementTree

import pytest
from forked import cli
from helpers import BODY, ROOT, interchange, message, with_text

BETA = (ROOT / "examples/inbox/beta.edi").read_text().replace("2.5", "2")
GUIDE = """typedifact-guide 1
message Order ORDERS:D:96A:UN open
  BGM+220+{message}'
  LIN+++{part}:BP'  1..  items: Item
    QTY+21:{amounts: decimal}'  1..2
    PRI+AAA:{price}'  0..1
"""


@pytest.mark.parametrize("jobs", "12")
def test_several_files_give_one_document(write, jobs):
    texts = [interchange(una="UNA:+.? '"), with_text("Ä?+<"), message()]
    files = [write(f"{n}.edi", text.encode("latin-1")) for n, text in enumerate(texts)]
    xml = cli("to-xml", *files, "--jobs", jobs)
    assert (
        xml.returncode == 0
        and len(ElementTree.fromstring(xml.stdout).findall("M_ORDERS")) == 3
    )
    back = cli("from-xml", "-", stdin=xml.stdout)
    assert (back.returncode, back.stdout.decode("latin-1")) == (0, "".join(texts))


def test_a_message_that_xml_cannot_hold_is_left_out_whole():
    text = interchange(message(BODY + "ZZZ'"), message(reference="2")) + "UNA::::::UNB"
    result = cli("to-xml", "-", stdin=text)
    root = ElementTree.fromstring(result.stdout)
    assert [m.findtext("S_UNH/D_0062") for m in root.findall("M_ORDERS")] == ["2"]
    assert (
        result.returncode == 1
        and "not-in-xml" in result.err
        and "bad-una" in result.err
    )


def test_from_xml_reports_each_fault_once_with_its_line():
    xml = cli("to-xml", "-", stdin=with_text("X")).out
    line = xml[: xml.index("<S_FTX>")].count("\n") + 1
    long = cli("from-xml", "-", stdin=xml.replace(">X<", f">{'X' * 71}<"))
    assert long.returncode == 1 and long.out.endswith("UNZ+1+IC1'")
    assert (
        long.err.startswith(f"<stdin>:{line}: error too-long")
        and long.err.count("error") == 1
    )
    foreign = xml.replace(">X<", ">Ж<").encode()
    refused = cli("from-xml", "-", stdin=foreign)
    assert (
        refused.err.startswith(f"<stdin>:{line}: error bad-character")
        and "UNZ" not in refused.out
    )
    assert "Ж" in cli("from-xml", "-", "--encoding", "utf-8", stdin=foreign).out
    unknown = cli("from-xml", "-", stdin=xml.replace("S_FTX", "S_XYZ"))
    assert unknown.returncode == 1 and unknown.err.startswith(
        f"<stdin>:{line}: error bad-xml"
    )


def test_a_table_of_ones_own():
    table = "--spec", ROOT / "tests/stored/v3/visits.table"
    text = (ROOT / "tests/stored/v3/visit.edi").read_text().strip()
    xml = cli("to-xml", "-", *table, stdin=text).out
    assert cli("from-xml", "-", *table, stdin=xml).out == text
    assert "there is no class" in cli("from-xml", "-", stdin=xml).err


@pytest.fixture
def table(write):
    guide = write("shop.guide", GUIDE)

    def run(text, *options):
        return cli(
            "to-csv", "-", "--guide", guide, "--rows", "items", *options, stdin=text
        )

    return run


def order(part):
    return message(
        f"BGM+220+B1'DTM+137'LIN+1++{part}:BP'QTY+21:1.5'QTY+21:2.5'PRI+AAA:-0.25'UNS+S'"
    )


def test_the_delimiter_and_the_decimal_mark(table):
    result = table(order("V1.5"), "--delimiter", ";", "--decimal", ",", "--excel")
    assert (
        result.stdout
        == b'\xef\xbb\xbfmessage;part;amounts;price\r\nB1;V1.5;"1,5\n2,5";-0,25\r\n'
    )
    assert table(order("A"), "--delimiter", "tab").out.startswith("message\tpart\t")
    assert table(order("A"), "--decimal", ",").out.endswith(',"-0,25"\r\n')
    for option in ("--delimiter=;;", '--delimiter="', "--decimal=x"):
        assert table(order("A"), option).returncode == 2


def test_a_formula_after_a_comma_is_guarded_if_that_is_not_the_delimiter(table):
    assert ";a,'=1;" in table(order("a,=1"), "--delimiter", ";").out
    assert ',"a,=1",' in table(order("a,=1")).out


def test_the_envelope(table):
    text = BETA.replace("BETA", "=BETA") + interchange(order("A")) + order("B")
    header, test, _, live, bare = csv.reader(io.StringIO(table(text, "--envelope").out))
    assert header[:8] == [
        "file",
        "sender",
        "recipient",
        "interchange",
        "message",
        "test",
        "order_message",
        "part",
    ]
    assert test[:8] == [
        "<stdin>",
        "'=BETA",
        "2000000000022",
        "77",
        "1",
        "true",
        "B-100",
        "GASKET-7",
    ]
    assert (live[5], bare[1:6]) == ("false", ["", "", "", "1", ""])


@pytest.mark.parametrize(("options", "part"), [([], "'+49;'-A"), (["--raw"], "+49;-A")])
def test_raw_leaves_text_unguarded(write, options, part):
    order = message("BGM+220+1'DTM+137'LIN+++?+49;-A:BP'QTY+21:1'UNS+S'")
    guide = write("a.guide", GUIDE)
    result = cli(
        "to-csv", "-", "--guide", guide, "--rows", "items", *options, stdin=order
    )
    assert [row["part"] for row in csv.DictReader(io.StringIO(result.out))] == [part]
