"""The compiled engine, the generated code and the careful path cannot be told apart."""

import copy
import random
from decimal import Decimal
from enum import StrEnum
from itertools import product
from unittest.mock import patch

import pytest
from helpers import HEAD, codes, interchange, message
from hypothesis import given, settings
from hypothesis import strategies as st
from ways import WAYS, agreed, all_about, outcome, way

import typedifact
from typedifact import Composite, Group, Segment, testing
from typedifact._reading.careful_message import MessageBuilder
from typedifact._writing.careful_segment import CarefulSegmentWriter
from unedifact.d01b.orders import Orders as Orders01b
from unedifact.d01b.orders import Sg28Lin
from unedifact.d04b.mscons import Mscons, Sg10Qty
from unedifact.d96a.delfor import Delfor, Sg8Lin
from unedifact.d96a.orders import Orders, Sg25Lin

LINE = "LIN+{0}++A{0}:SA'QTY+21:{0}.50'DTM+2:20260229:102'PRI+AAA:7'PRI+AAB:8'TAX+7+VAT+++:::19.5+S'"
METER = "QTY+220:{0}.5'DTM+163:202601150930?+01:303'"


def lines(count, line=LINE):
    return "".join(map(line.format, range(1, count + 1)))


def full(cls):
    return (
        testing.sample(cls, full=True).serialize().split("'", 1)[1].rpartition("UNT")[0]
    )


BODIES = [
    (Orders, Sg25Lin, f"{HEAD}NAD+BY+B1::92'{lines(14)}UNS+S'"),
    (Orders01b, Sg28Lin, f"{HEAD}NAD+BY'CTA+PD'COM+1:TE'{lines(9)}UNS+S'"),
    (
        Mscons,
        Sg10Qty,
        f"BGM+7'DTM+137'UNS+D'NAD+DP'LOC+172'LIN+1'{lines(25, METER)}LIN+2'{lines(15, METER)}",
    ),
    (Delfor, Sg8Lin, full(Delfor)),
]
PIECES = [
    *"+:0.,-*X\x1b\x1f\x1aä€",
    "",
    "?+",
    "??",
    "007",
    "1" * 16,
    "1" * 36,
    "E3",
    "::",
]


def mutated(rng, body):
    segments = body.split("'")[:-1]
    for _ in range(rng.choice([1, 1, 2, 4])):
        n = rng.randrange(len(segments))
        text = segments[n]
        cut = rng.randrange(2, len(text) + 1) if len(text) > 2 else 0
        edited = text[:cut] + rng.choice(PIECES) + text[cut + rng.randrange(3) :]
        changes = [[], [text] * rng.choice([2, 30]), [rng.choice(segments), text]]
        segments[n : n + 1] = rng.choice([[edited]] * 4 + changes)
    return "'".join([*segments, ""])


@pytest.mark.parametrize(
    ("cls", "group", "body"), BODIES, ids=["d96a", "d01b", "meters", "collision"]
)
def test_on_faulty_files(cls, group, body):
    rng, faultless = random.Random(1), 0
    for _ in range(40):
        text = message(mutated(rng, body), kind=cls._identifier)
        syntax = rng.choice(["", "UNOA:1", "UNOW:3", "UNOW:4"])
        if syntax:
            text = interchange(text, syntax=syntax, una=rng.choice(["", "UNA:+,?*'"]))
        agreed(lambda text=text: all_about(text, cls, group))
        faultless += not codes(typedifact.read(text, strict=False)[0].findings)
    assert 0 < faultless < 30


@pytest.mark.parametrize("fault", ["ZZZ'", "QTY+21:Ж'", "PRI'LIN+1'LIN'TAX'"])
def test_on_faults_about_the_end_of_a_block(fault, monkeypatch):
    segments = [f"{text}'" for text in f"{HEAD}{lines(16)}UNS+S".split("'")]
    monkeypatch.setattr("typedifact._scanning.source.CHUNK", 900)
    last = message("".join(segments))[:900].count("'") - 1
    for n in range(last - 3, last + 2):
        text = message("".join([*segments[:n], fault, *segments[n:]]))
        agreed(lambda text=text: all_about(text.encode(), Orders, Sg25Lin))


@settings(max_examples=150)
@given(
    st.sampled_from(["QTY+21:", "QTY", "TAX+7++++:::", "UNS+", "DTM+2:", "NAD+BY+"]),
    st.lists(st.sampled_from([*PIECES, "5", "A", "20260131", ":102"]), max_size=6).map(
        "".join
    ),
    st.sampled_from(".,"),
)
def test_on_the_values_of_one_segment(start, rest, mark):
    before, after = {"UNS": ("", ""), "NAD": ("", "UNS+S'")}.get(
        start[:3], ("LIN+1'", "UNS+S'")
    )
    text = message(f"{HEAD}{before}{start}{rest}'{after}")
    data = interchange(text, syntax="UNOW:4", una=f"UNA:+{mark}?*'")
    agreed(lambda: all_about(data, Orders, Sg25Lin))


class Code(StrEnum):
    A = "A"


class Text(str):
    pass


class Number(Decimal):
    pass


class Items(list):
    pass


DELETED = object()
ODD_VALUES = [
    *(
        DELETED,
        None,
        "",
        "A",
        "1,5",
        "1.",
        "x" * 99,
        "\n",
        "\x1d",
        "\ud800",
        "\U0001f600",
        b"A",
    ),
    *(
        0,
        1.5,
        True,
        [],
        (),
        [None],
        ["A"],
        Items(),
        {},
        object,
        Code.A,
        Text("A"),
        Number(1),
    ),
    *map(
        Decimal,
        ["-0", "0.0000001", "1E+3", "NaN", "sNaN", "Inf", "9" * 16, "-" + "9" * 15],
    ),
]


def nodes_in(node):
    yield node
    for value in node._layout.fields_of(node):
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, Group | Segment | Composite):
                yield from nodes_in(item)


def as_subclass(value):
    if isinstance(value, list):
        return Items(value)
    if not isinstance(value, Group | Segment | Composite):
        return value
    twin = object.__new__(type("Mine", (type(value),), {}))
    for member in value._layout.members:
        setattr(twin, member.attr, getattr(value, member.attr))
    return twin


@pytest.mark.parametrize("cls", [Orders, Orders01b])
def test_on_wrong_types_subclasses_and_deleted_attributes(cls):
    rng, kinds = random.Random(1), set()
    sound = cls.parse(
        message(f"{HEAD}NAD+BY'CTA+PD'COM+1:TE'{lines(1)}UNS+S'", kind=cls._identifier)
    )
    for _ in range(400):
        order = copy.deepcopy(sound)
        nodes = list(nodes_in(order))
        node = rng.choice(nodes)
        members = node._layout.members
        filled = [member for member in members if getattr(node, member.attr)]
        name = rng.choice(rng.choice([members, filled])).attr
        old = getattr(node, name)
        other = copy.deepcopy(rng.choice(nodes))
        new = rng.choice(
            [rng.choice(ODD_VALUES)] * 5 + [as_subclass(old), other, [other], [old] * 2]
        )
        delattr(node, name) if new is DELETED else setattr(node, name, new)
        works = (
            order.serialize,
            lambda order=order: order.serialize(False),
            order.validate,
        )
        strict, _, _ = agreed(
            lambda works=works: [outcome(w, Exception) for w in works]
        )
        kinds.add(strict[0])
    assert kinds == {str, typedifact.ValidationError, AttributeError}


def test_a_subclass_of_a_message_is_filled_through_its_own_hooks():
    class Watched(Orders):
        def __setattr__(self, name, value):
            seen.append(name)
            super().__setattr__(name, value)

    seen = []
    assert Watched.parse(message()).serialize() == message()
    assert seen[:3] == ["unh", "bgm", "dtm"]


@pytest.mark.parametrize("name", WAYS[1:])
@pytest.mark.parametrize(
    ("fault", "code", "most"),
    [("QTY+21:X'", "not-a-number", 0), ("ZZZ+1'", "segment-out-of-place", 5)],
)
def test_a_fault_costs_only_its_surroundings(name, fault, code, most, monkeypatch):
    text = message(f"{HEAD}{lines(300)}LIN+1'{fault}{lines(300)}UNS+S'")
    careful = {MessageBuilder: 0, CarefulSegmentWriter: 0}

    def count(cls, method):
        original = getattr(cls, method)

        def counted(*arguments, **options):
            careful[cls] += 1
            return original(*arguments, **options)

        monkeypatch.setattr(cls, method, counted)

    count(MessageBuilder, "_read")
    count(CarefulSegmentWriter, "add")
    with way(name):
        order = Orders.parse(text, strict=False)
        assert order.serialize(strict=False) == text
    (finding,) = order.findings
    assert (finding.code, finding.segment_number) == (code, 1805)
    assert finding.path == f"SG25/{fault[:3]}"
    assert len(order.sg25_lin) == 601
    assert careful[MessageBuilder] <= most and careful[CarefulSegmentWriter] <= 6


@pytest.mark.parametrize("version", [3, 4])
def test_on_odd_values_in_headers(version):
    text = interchange(message(kind="ORDERS:D:96A:UN+A+1:C"), syntax=f"UNOA:{version}")
    (found,) = typedifact.read(text)
    unh, outcomes = found.messages[0].unh, set()
    places = [
        (found.header, "application_reference"),
        (found.header.interchange_sender, "identification_code_qualifier"),
        (found.header.date_and_time_of_preparation, "date"),
        (unh.status_of_the_transfer, "sequence_of_transfers"),
    ]
    for (node, name), value in product(places, [*ODD_VALUES[1:], "1", "a", "+"]):
        with patch.object(node, name, value):
            works = found.serialize, found.validate
            written, _ = agreed(lambda w=works: [outcome(work) for work in w])
        outcomes.add(isinstance(written, bytes))
    assert outcomes == {True, False}


@pytest.mark.parametrize("name", WAYS[1:])
def test_each_fault_of_order_costs_only_its_group(name, monkeypatch):
    faults = "LIN+1'BGM+220'", "LIN+1'CUX+2'CUX+2'QTY+21:1'", "LIN+1'ZZZ'"
    text = message(HEAD + lines(3).join(["", *faults, ""]))
    rows, read = [], MessageBuilder._read

    def noted(builder, located, row):
        rows.append(row.path)
        return read(builder, located, row)

    monkeypatch.setattr(MessageBuilder, "_read", noted)
    with way(name):
        order = Orders.parse(text, strict=False)
    assert len(order.sg25_lin) == 15 and len(order.findings) > 3
    assert order.serialize(strict=False) == text
    assert rows.count("SG25/LIN") == len(faults) + 1  # the last lacks its UNS


@pytest.mark.parametrize("version", [3, 4])
@pytest.mark.parametrize(
    ("reference", "kind", "identifier"),
    [
        ("A?+1", "ORDERS:D:96A:UN:2.1a", "ORDERS:D:96A:UN:2.1a"),
        ("1*2", "ORDERS:D:96A:UN:", "ORDERS:D:96A:UN"),
        ("1", "ORDERS:D:96A:UN:E?:1", "ORDERS:D:96A:UN:E:1"),
        ("1", "ORDERS:D:96A:UN:E:1", "ORDERS:D:96A:UN:E"),
        ("1", "ORDERS:D:96A:UNO", "ORDERS:D:96A:UNO"),
        ("1:2", "ORDERS:D:96A:UN+A", "ORDERS:D:96A:UN"),
        ("", "ORDERS:D:96A", "ORDERS:D:96A"),
    ],
)
def test_on_headers_that_are_nearly_plain(version, reference, kind, identifier):
    text = interchange(
        message(reference=reference, kind=kind), syntax=f"UNOC:{version}"
    )
    agreed(lambda: all_about(text, Orders, Sg25Lin))
    (found,) = typedifact.iter_messages(text, strict=False)
    assert found.identifier == identifier
