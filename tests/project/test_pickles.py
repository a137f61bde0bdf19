"""Pickles that a release wrote still load, wherever their classes have moved since."""

import pickle
from decimal import Decimal

from helpers import ROOT, codes

import typedifact
from unedifact.d96a.orders import Orders

PICKLES = ROOT / "tests/stored/v1/pickles"


def stored(name):
    return pickle.loads((PICKLES / f"{name}.pickle").read_bytes())


def test_a_message():
    order = stored("message")
    assert order == Orders.parse(ROOT / "examples/order.edi")
    assert order.sg25_lin[0].qty[0].quantity_details.quantity == Decimal(400)
    assert order.validate() == [] and order.serialize().endswith("UNT+18+1'")


def test_a_lenient_interchange():
    interchange = stored("lenient_interchange")
    assert type(interchange) is typedifact.Interchange
    assert codes(interchange.findings) == [
        "surrounding-text",
        "segment-out-of-place",
        "unreleased-repetition",
        "not-a-number",
        "too-many-components",
        "missing-segment",
        "unknown-message",
        "wrong-count",
        "outside-message",
    ]
    order, unknown = interchange.messages
    assert (order.unplaced[0].segment.tag, order.surplus[0].value) == ("ZZZ", "X")
    assert type(unknown) is typedifact.RawMessage
    assert unknown.serialize() == "UNH+2+PAORES:93:1:IA'FLT+XY:123'UNT+3+2'"
    assert interchange.groups[0].objects[0].data == b"abc"
    sent = (PICKLES / "lenient.edi").read_bytes()
    assert interchange.serialize(strict=False) == sent.replace(b"UNE+4", b"UNE+3")
    assert b"UCI+7+ME:ZZ+YOU+4+33'" in typedifact.acknowledge(interchange).serialize()


def test_a_new_interchange_still_numbers_its_messages():
    written = stored("new_interchange").serialize()
    assert b"UNT+5+1'UNH+2+ORDERS" in written and written.endswith(b"UNZ+2+9'")


def test_a_finding_and_an_error():
    finding, error = stored("finding"), stored("error")
    assert type(error) is typedifact.ValidationError and error.findings == [finding]
    assert (finding.code, finding.line, finding.span) == ("not-a-number", 16, (7, 10))
    assert str(finding) in str(error)
    assert finding == pickle.loads(pickle.dumps(finding))


def test_every_other_error():
    missing, folder, empty, unterminated, json, usage = stored("other_errors")
    assert isinstance(missing, FileNotFoundError) and isinstance(folder, OSError)
    assert str(missing) == "cannot read no/such.edi: No such file or directory"
    assert codes(empty.findings + unterminated.findings) == [
        "empty-input",
        "no-terminators",
    ]
    assert (type(json), type(usage)) == (typedifact.JsonError, typedifact.UsageError)


def test_values_classes_and_functions_as_a_task_queue_stores_them():
    assert stored("values") == [
        typedifact.Party("ME", "ZZ"),
        typedifact.Limits(findings=5),
        typedifact.Separators(decimal=","),
        typedifact.Interchange,
        typedifact.Message,
        typedifact.Segment,
        typedifact.read,
        typedifact.acknowledge,
        Orders.parse,
    ]


def test_the_public_classes_by_the_modules_that_1_1_had():
    for module, cls in (
        ("_interchanges.interchange", typedifact.Interchange),
        ("_guides.message", typedifact.GuideMessage),
    ):
        assert pickle.loads(f"ctypedifact.{module}\n{cls.__name__}\n.".encode()) is cls
