import copy
import pickle

import pytest
from helpers import BODY, codes, interchange, message

import typedifact
from typedifact import Interchange, RawMessage, ValidationError
from typedifact.tooling import likely_release, nearest, official_release
from unedifact import d01b, d96a, service3, service4
from unedifact.d01b.orders import Orders as Orders01b
from unedifact.d96a.orders import Orders, Sg25Lin

D97A = message(kind="ORDERS:D:97A:UN:EAN008")
CONTRL = "UCI+1+A+B+7'"

READERS = {
    "parse": lambda text, **o: Orders.parse(text, **o),
    "read": lambda text, **o: typedifact.read(text, **o)[0].messages[0],
    "all": lambda text, **o: next(typedifact.iter_messages(text, **o)),
    "class": lambda text, **o: next(typedifact.iter_messages(text, Orders, **o)),
}


@pytest.mark.parametrize("reader", READERS.values(), ids=READERS)
def test_another_release_is_one_warning_and_keeps_its_header(reader):
    order = reader(interchange(D97A), any_release=True)
    assert type(order) is Orders
    assert order.sg25_lin[0].qty[0].as_decimal() == 12
    (warning,) = order.findings
    assert (warning.code, warning.severity) == ("other-release", "warning")
    assert (warning.path, warning.element) == ("UNH", 2)
    assert "'ORDERS:D:97A:UN:EAN008'; Orders is for ORDERS:D:96A:UN" in warning.message
    for same in (order, copy.deepcopy(order), pickle.loads(pickle.dumps(order))):
        assert same.serialize() == D97A
        assert codes(same.validate()) == ["other-release"]


@pytest.mark.parametrize("reader", READERS.values(), ids=READERS)
def test_its_own_release_has_no_warning(reader):
    assert reader(message(), any_release=True).findings == []


def test_without_it_the_error_names_it():
    with pytest.raises(ValidationError, match=r"wrong-message.*any_release=True"):
        Orders.parse(D97A)
    with pytest.raises(ValidationError, match="wrong-message"):
        Orders.parse(D97A, strict=False).serialize()


def test_another_type_stays_an_error():
    with pytest.raises(ValidationError, match="not ORDERS"):
        Orders.parse(message(kind="INVOIC:D:96A:UN"), any_release=True)
    data = Orders.parse(message()).to_dict()
    data["unh"]["message_identifier"]["message_type"] = "INVOIC"
    with pytest.raises(ValidationError, match="wrong-message"):
        Orders.from_dict(data, any_release=True).serialize()


def test_only_the_header_that_was_read_is_accepted():
    order = Orders.parse(D97A, any_release=True)
    order.unh.message_identifier.message_release_number = "98A"
    with pytest.raises(ValidationError, match="wrong-message"):
        order.serialize()


def test_faults_are_still_found():
    text = message(BODY.replace("21:12", "21:x"), kind="ORDERS:D:97A:UN")
    order = Orders.parse(text, strict=False, any_release=True)
    assert codes(order.findings) == ["other-release", "not-a-number"]
    assert order.serialize(strict=False) == text


def test_groups_stream():
    stream = typedifact.stream_groups(
        interchange(D97A), Orders, Sg25Lin, any_release=True
    )
    assert stream.message.envelope.reference == "IC1"
    assert [line.qty[0].as_decimal() for line in stream] == [12, 3]
    assert codes(stream.message.findings) == ["other-release"]
    assert stream.message.serialize().startswith("UNH+1+ORDERS:D:97A:UN:EAN008'")


def test_json_brings_it_back():
    text = interchange(D97A)
    (read,) = typedifact.read(text, any_release=True)
    assert Interchange.from_json(read.to_json()).serialize() == text.encode()
    assert (
        Orders.from_json(read.messages[0].to_json(), any_release=True).serialize()
        == D97A
    )
    assert "any_release" not in typedifact.read(interchange())[0].to_json()


@pytest.mark.parametrize(
    ("kind", "body", "syntax", "module"),
    [
        ("ORDERS:D:93A:UN", BODY, 3, d96a),
        ("ORDERS:D:98B:UN", BODY, 3, d96a),
        ("ORDERS:D:99B:UN", BODY, 3, d01b),
        ("ORDERS:D:21A:UN", BODY, 3, d01b),
        ("ORDERS:2:901:UN", BODY, 3, d96a),
        ("DESADV:0:96A:UN", "BGM+351'", 3, d96a),
        ("IFTMIN:S:93A:UN", "BGM+610'NAD+CZ'", 3, d01b),
        ("CONTRL:D:96A:UN", CONTRL, 3, service3),
        ("CONTRL:2:2:UN", CONTRL, 2, service3),
        ("CONTRL:D:96A:UN", CONTRL, 4, service4),
    ],
)
def test_the_nearest_release_that_has_the_type(kind, body, syntax, module):
    text = interchange(message(body, kind=kind), syntax=f"UNOB:{syntax}")
    (read,) = typedifact.read(text, any_release=True)
    assert type(read.messages[0]).__module__.startswith(module.__name__)
    assert codes(read.findings) == ["other-release"]
    assert read.serialize() == text.encode()


def test_a_type_that_no_release_has_stays_raw():
    (read,) = typedifact.iter_messages(
        message(kind="PAXLST:D:02B:UN"), any_release=True
    )
    assert isinstance(read, RawMessage)
    assert codes(read.findings) == ["unknown-message"]


def test_ties_and_variants():
    known = ["X:D:96A:UN", "X:D:98A:UN", "X:D:97A:UN:ACME", "Y:D:97A:UN"]
    assert nearest("X:D:97A:UN", known) == "X:D:98A:UN"
    assert nearest("X:D:97B:UN:ACME", known) == "X:D:97A:UN:ACME"
    assert nearest("X:1:1:IA", known) == "X:D:98A:UN"
    assert nearest("Z:D:97A:UN", known) is None


@pytest.mark.parametrize(
    ("identifier", "official", "likely"),
    [
        ("PAXLST:D:02B:UN:IATA", "D02B", "D02B"),
        ("PAXLST:D:01C", "D01C", "D01C"),
        ("DESADV:0:96A:UN", None, "D96A"),
        ("IFTMIN:S:93A:UN", None, "D93A"),
        ("INVOIC:1:911:UN", None, "D93A"),
        ("INVOIC:90:1", None, "D93A"),
        ("CONTRL:D:96A:UN", None, None),
        ("PAORES:93:1:IA", None, None),
        ("A;B`C`:D:96A:UN", None, None),
    ],
)
def test_the_release_that_an_identifier_means(identifier, official, likely):
    assert official_release(identifier) == official
    assert likely_release(identifier) == likely


def test_advice_for_a_near_miss_names_the_class_and_no_download():
    (raw,) = typedifact.iter_messages(message("BGM+351'", kind="DESADV:0:96A:UN"))
    assert raw.findings[0].message.endswith(
        "any_release=True reads it with the class of DESADV:D:96A:UN"
    )
    assert raw.validate()[0].message == raw.findings[0].message


@pytest.fixture(scope="module")
def guided(from_guide, tmp_path_factory):
    path = tmp_path_factory.mktemp("guide") / "mini.guide"
    path.write_text(
        "typedifact-guide 1\n"
        "message Order ORDERS:D:96A:UN:EAN008 ORDERS:D:01B:UN:EAN010\n"
        "BGM+220+{number}'\nDTM+137:{issued}:102'\nUNS+S'\n"
    )
    return from_guide(path).Order


@pytest.mark.parametrize(
    ("kind", "release"),
    [
        ("ORDERS:D:97A:UN", "D96A"),
        ("ORDERS:D:96A:UN:X", "D96A"),
        ("ORDERS:D:07A:UN", "D01B"),
    ],
)
def test_a_guide_takes_the_nearest_of_its_tables(guided, kind, release):
    text = message("BGM+220+PO1'DTM+137:20260115:102'UNS+S'", kind=kind)
    with pytest.raises(ValidationError, match="wrong-message"):
        guided.parse(text)
    for order in (
        guided.parse(interchange(text), any_release=True),
        *typedifact.iter_messages(interchange(text), guided, any_release=True),
        *(
            guided.from_message(
                cls.parse(interchange(text), strict=False), any_release=True
            )
            for cls in (Orders, Orders01b)
        ),
    ):
        assert (order.number, order.release) == ("PO1", release)
        assert codes(order.findings) == codes(order.validate()) == ["other-release"]
        assert order.serialize() == order.to_message().serialize() == text
        assert order.to_message("D96A").identifier == "ORDERS:D:96A:UN:EAN008"
        assert order.envelope.sender.identification == "SENDER"
    (read,) = typedifact.read(text, guides=[guided], any_release=True)
    assert codes(read.findings) == ["other-release"]


def test_no_table_is_advised_for_a_header_without_a_type():
    (raw,) = typedifact.iter_messages(message(kind=":D:95B:UN"), strict=False)
    assert raw.findings[0].message.endswith("ask the sender to name the message's type")
