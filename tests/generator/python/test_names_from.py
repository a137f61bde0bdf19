"""`--names-from` gives a release the names and the types of another."""

import json
import typing
from decimal import Decimal
from importlib import import_module
from pathlib import Path

import pytest
from forked import cli
from helpers import BODY, HEAD, codes, interchange, message
from ways import agreed, all_about

import typedifact
from typedifact import Interchange, JsonError, ValidationError
from typedifact_gen.assemble.sources import load, load_sources
from typedifact_gen.model.errors import RequestError
from typedifact_gen.model.nodes import Group, entries
from typedifact_gen.naming import names
from typedifact_gen.naming.names_from import with_names_from
from typedifact_gen.reports.python_changes import python_changes
from unedifact.d01b.orders import Orders as PlainOrders

D01B = "ORDERS:D:01B:UN"
GUIDE = """typedifact-guide 2
message Order ORDERS:D:01B:UN
  BGM+220+{number}+9'
  DTM+137:{issued: date}:102'
  LIN+{line}'  1..  lines: Line
    QTY+21:{quantity}'
  UNS+S'
"""
OLD = """typedifact-table 1
release OLD
message BOX:1:1:ZZ  Box
  UNH M 1
  SG1 C 9
    AAA M 1
    BBB C 1
  SG2 C 9
    BBB M 1
  UNT M 1
segment AAA  First
  9001 C 1 an..3 Kind
  9002 C 1 n..5 Size
  9003 C 1 an..9 Line
  9004 C 1 n..3 Share
  9005 C 1 n3 Part
  9006 C 1 an..9 Gone
segment BBB  Second
  9007 C 1 an..9 Number
codes 9001  Kind
  A  Large
  B  Small
  C  Flat
"""
NEW = """typedifact-table 1
release NEW
message BOX:2:1:ZZ  Box
  UNH M 1
  SG1 C 9
    CCC M 1
  SG2 C 9
    BBB M 1
    CCC C 1
    CCC C 1
  SG3 C 9
    AAA M 1
    BBB C 9
  SG4 C 9
    BBB M 1
  UNT M 1
segment AAA  First
  9001 C 1 an..3 Type code
  9002 C 1 an..5 Size text
  9003 C 1 an..9 Text line
  9004 C 1 n3 Share
  9005 C 1 n..3 Part
  9003 C 1 an..9 Text line
  9008 C 1 an..3 Kind
segment BBB  Second
  C901 C 1
segment CCC  Third
  9008 C 1 an..3 Kind
composite C901  Number
  9007 C 1 an..9 Identifier
  9009 C 1 an..9 Version
codes 9001  Type code
  A  Very large
  B  Small
  D  Large
  E  Flat
codes 9008  Kind
  X  Other
"""


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    (folder / "old.table").write_text(OLD)
    (folder / "new.table").write_text(NEW)
    new, old = load([folder])
    return old, with_names_from(new, old)


@pytest.fixture(scope="module")
def box(generate, tables):
    package = generate([tables[1]]).__name__
    return lambda module: import_module(f"{package}.new.{module}")


@pytest.fixture(scope="module")
def package(generate, tmp_path_factory):
    path = tmp_path_factory.mktemp("guide") / "own.guide"
    path.write_text(GUIDE)
    return generate(*load_sources([path], names_from="D96A")).__name__


@pytest.fixture(scope="module")
def orders(package):
    return import_module(f"{package}.d01b.orders").Orders


def test_elements_keep_their_names_and_types(box):
    assert list(typing.get_type_hints(box("segments").AAA).items())[-7:] == [
        ("kind", str | None),
        ("size", Decimal | None),
        ("line", str | None),
        ("share", Decimal | None),
        ("part", str | None),
        ("line_2", str | None),
        ("kind_9008", str | None),
    ]


def test_groups_keep_their_names_and_a_new_one_gets_another(box, tables):
    groups = [
        e for e in entries(tables[1].messages["BOX"].structure) if isinstance(e, Group)
    ]
    assert list(map(names.group_class, groups)) == [
        "Sg1Ccc",
        "Sg2BbbNew",
        "Sg1Aaa",
        "Sg2Bbb",
    ]
    text = message("AAA+A'BBB+123456789X'", kind="BOX:2:1:ZZ")
    found = box("box").Box.parse(text, strict=False)
    assert type(found.sg1_aaa[0]).__doc__.startswith("Segment group 3")
    (finding,) = found.findings
    assert finding.path == "SG3/BBB" and "9007 Identifier" in finding.message


def test_a_name_never_passes_to_another_code(box):
    lists = box("codes")
    assert {m.name: m.value for m in lists.Kind} == {
        "LARGE": "A",
        "SMALL": "B",
        "LARGE_D": "D",
        "FLAT_E": "E",
    }
    assert list(lists.Kind9008) == ["X"]


def test_an_element_that_became_a_component_stays_as_a_property(box):
    segment = box("segments").BBB()
    assert segment.number is None
    segment.number = "7"
    assert (segment.number, segment.serialize()) == ("7", "BBB+7'")
    segment.number = None
    assert segment.number_c901 is None
    segment = type(segment).parse("BBB+7:2")
    segment.number = None
    assert segment.serialize() == "BBB+:2'"


def test_the_real_changes_are_listed(tables):
    assert sorted(map(str, python_changes(*tables))) == [
        "AAA.gone is gone",
        "Kind.FLAT is gone",
        "box.Sg1Aaa.bbb is now a list",
    ]


@pytest.mark.parametrize(
    ("values", "field", "expected"),
    [
        ("+12.5", "size", Decimal("12.5")),
        ("+-1234", "size", Decimal(-1234)),
        ("+-12345", "size", "too-long"),
        ("+1.2345", "size", "too-long"),
        ("+BIG", "size", "not-a-number"),
        ("+++007", "share", Decimal(7)),
        ("+++7", "share", "too-short"),
        ("++++-1.25", "part", "-1.25"),
        ("++++12", "part", "12"),
        ("++++1234", "part", "too-long"),
        ("++++X", "part", "not-a-number"),
    ],
)
def test_a_kept_type_obeys_its_own_format_in_every_way(box, values, field, expected):
    cls = box("box").Box
    text = message(f"AAA+{values}'", kind="BOX:2:1:ZZ")
    agreed(lambda: all_about(text.encode(), cls, box("box").Sg1Aaa))
    found = cls.parse(text, strict=False)
    value = getattr(found.sg1_aaa[0].aaa, field)
    if found.findings:
        assert codes(found.findings) == [expected]
        # Writing pads a number to its fixed length.
        assert codes(found.validate()) == [expected] * (expected != "too-short")
    else:
        assert (value, isinstance(value, str)) == (expected, isinstance(expected, str))
        assert cls.from_json(found.to_json()) == cls.from_xml(found.to_xml()) == found
    assert found.serialize(strict=False).replace("+007", "+7") == text.replace(
        "+007", "+7"
    )


def test_kept_types_follow_the_decimal_mark_and_a_fixed_length(box):
    segment = box("segments").AAA(size=Decimal("1.5"), share=Decimal(7), part="2.5")
    one = box("box").Box(sg1_aaa=[box("box").Sg1Aaa(aaa=segment)])
    comma = typedifact.Separators(decimal=",")
    assert (
        b"AAA++1,5++007+2,5'"
        in Interchange("A", "B", [one], separators=comma).serialize()
    )


def test_an_order_of_d01b_reads_as_one_of_d96a(orders):
    order = orders.parse(message(kind=D01B))
    assert order.bgm.document_message_number == "PO1"
    assert order.sg2_nad[0].nad.party_qualifier == "BY"
    assert order.sg25_lin[0].qty[0].quantity_details.quantity * 2 == 24
    with pytest.raises(ValidationError, match=r"--names-from D96A keeps.*SG28/QTY"):
        orders.parse(message(BODY.replace("21:12", "21:TEN"), kind=D01B))


def test_a_guide_is_not_affected(package):
    cls = import_module(f"{package}.own").Order
    for line, quantity in (("A1", "TEN"), ("01", "1.50")):
        text = message(f"{HEAD}LIN+{line}'QTY+21:{quantity}'UNS+S'", kind=D01B)
        order = cls.parse(text)
        assert (order.lines[0].line, order.lines[0].quantity) == (line, quantity)
        assert (order.findings, order.serialize()) == ([], text)
        assert "not-a-number" not in codes(order.validate())
        assert cls.from_message(PlainOrders.parse(text)) == order
    assert order.source.sg25_lin[0].lin.line_item_number == 1


def test_json_says_whose_names_it_has(package):
    text = interchange(message(kind=D01B))
    (own,), (plain,) = typedifact.read(text, [package]), typedifact.read(text)
    (content,) = json.loads(own.to_json())["interchanges"][0]["contents"]
    assert content["names_from"] == "D96A" and "sg25_lin" in content["message"]
    assert Interchange.from_json(own.to_json(), [package]) == own
    with pytest.raises(JsonError, match=r"names of 'D96A'.*with that --names-from"):
        Interchange.from_json(own.to_json())
    with pytest.raises(JsonError, match="generated without --names-from"):
        Interchange.from_json(plain.to_json(), [package])


@pytest.mark.parametrize(
    ("messages", "other", "says"),
    [
        (
            "ORDERS",
            "D93A",
            "D93A is neither included nor fetched; run `typedifact fetch D93A`",
        ),
        (
            "IFTMIN",
            "D96A",
            "the table of IFTMIN of D96A is not included; run `typedifact fetch D96A`",
        ),
        ("ORDERS", "d96a.zip", "takes the name of a UN release"),
    ],
)
def test_a_release_that_is_not_there(messages, other, says):
    with pytest.raises(RequestError) as caught:
        load([Path("D01B")], [messages], names_from=other)
    assert says in str(caught.value)


def test_the_commands_follow_the_names(tmp_path, write):
    write(
        "pyproject.toml",
        '[tool.typedifact]\nmessages = ["D01B:RECADV"]\nnames-from = "D96A"\nout = "edi"',
    )
    err = cli("generate", cwd=tmp_path).err
    assert "6060 Quantity" in err and "will be Decimal, as in D96A" in err
    assert "--messages RECADV --names-from D96A` lists all" in err
    assert cli("generate", "--check", cwd=tmp_path).returncode == 0
    assert (
        ".quantity: Decimal"
        in cli("inspect", "D01B", "--segments", "QTY", cwd=tmp_path).out
    )
    sent = cli("sample", "RECADV", "--release", "D01B").out
    shown = cli(
        "show", "-", "--paths", "--package", "edi", stdin=sent, cwd=tmp_path
    ).out
    assert "message.bgm.message_function_coded" in shown
    (tmp_path / "pyproject.toml").unlink()
    cli(
        "docs",
        "D01B",
        "--messages",
        "RECADV",
        "--package",
        "edi",
        "--out",
        "site",
        cwd=tmp_path,
    )
    page = (tmp_path / "site/d01b/segment-nad.html").read_text()
    assert ".party_qualifier" in page and "--names-from D96A" in page
