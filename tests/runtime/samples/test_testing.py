"""`typedifact.testing` makes valid objects of every kind of generated class."""

import subprocess
import sys
from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from helpers import ROOT, committed_classes, errors, paths
from hypothesis import find, given, settings
from stdnum import ean

from typedifact import Breach, GuideMessage, Interchange, UsageError, testing
from unedifact.d96a.composites import C507
from unedifact.d96a.orders import Orders
from unedifact.d96a.segments import FTX, QTY

TABLE = """typedifact-table 1
release OLD
message TRIAL:1:1:ZZ  Trial
  UNH  M 1
  DOC  M 1
  SG1  C 2
    BOX  M 1
    TXT  C 2
  TXT  C 1
  SG2  C 3
    UGH  M 1
    BOX  C 1
    UGT  M 1
  SUM  C 1
  UNT  M 1
segment DOC  Document
  Z001  M 1  an..12  Number
  Z002  C 1  n4      Digits
  Z003  C 1  a2      Letters
segment BOX  Box
  Z004  M 1  n..8    Weight
segment TXT  Text
  Z005  M 1  an..5   Words
segment SUM  Sum
  Z004  M 1  n..8    Weight
segment UGH  Header
  0087  M 1  an..4   Group
segment UGT  Trailer
  0087  M 1  an..4   Group
"""
NEWER = TABLE.replace("OLD", "NEW").replace(":1:1:", ":1:2:").replace("..12", "..6")
GUIDE = """typedifact-guide 2
message Load TRIAL:1:1:ZZ TRIAL:1:2:ZZ
  DOC+{number}+{digits?: int}'
  BOX+{weight}'               0..  boxes: Box
    TXT+{words}'              0..1 label: Label
  SUM+{= sum(boxes.weight)}'

message Glance TRIAL:1:1:ZZ open
  BOX+{weights}'              1..
"""


@pytest.fixture(scope="module")
def own(from_guide, tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    files = {"own.guide": GUIDE, "old.table": TABLE, "new.table": NEWER}
    for name, text in files.items():
        (folder / name).write_text(text)
    return from_guide(*(folder / name for name in files))


@pytest.fixture(scope="module")
def trial(own):
    return import_module("..old.trial", own.__name__).Trial


def drawn(cls, count):
    items = []

    @settings(max_examples=count)
    @given(testing.strategy(cls))
    def collect(item):
        items.append(item)

    collect()
    return items


def check(item):
    cls = type(item)
    assert item.validate() == []
    assert cls.parse(item.serialize()) == item
    assert cls.from_json(item.to_json()) == cls.from_xml(item.to_xml()) == item


@pytest.mark.parametrize("cls", committed_classes())
def test_a_seed_decides_the_values(cls):
    samples = [testing.sample(cls, seed) for seed in (0, 1, 2, -1, 10**20)]
    assert len({item.serialize() for item in samples}) == 5
    assert testing.sample(cls, 1) == samples[1]
    assert [item.validate() for item in samples] == [[]] * 5


def test_a_guide_s_sample_is_plausible(acme):
    order = testing.sample(acme.Order)
    assert (order.number, order.issued) == ("DOC-2026-001", date(2026, 1, 15))
    assert (order.wanted, order.notes, order.delivery) == (None, [], None)
    for seed in range(1, 9):
        other = testing.sample(acme.Order, seed, full=True)
        check(other)
        assert other.wanted > other.issued != order.issued and other.delivery
        assert order.buyer != other.buyer != other.supplier
        assert ean.is_valid(other.lines[0].gtin) and other.lines[0].quantity > 0


def test_samples_get_references_of_their_own_in_an_interchange(acme):
    orders = [testing.sample(cls, 1) for cls in (acme.Order, Orders) * 2]
    assert Interchange("A", "B", orders).validate() == []


def test_parts_of_messages(own):
    assert testing.sample(QTY).serialize() == "QTY+21:10:PCE'"
    assert testing.sample(C507) == C507("137", "20260115", "102")
    order = testing.sample(Orders)
    group = type(testing.sample(Orders, full=True).sg25_lin[0])
    order.sg25_lin = [testing.sample(group, 3, full=True)]
    check(order)
    assert testing.sample(own.Box) == own.Box(weight=Decimal(1))
    assert testing.sample(own.Box, full=True).label == own.Label(words="A1")
    labels = drawn(own.Label, 10)
    assert {type(label) for label in labels} == {own.Label}
    assert len({label.words for label in labels}) > 1


def test_a_row_behind_a_collision_is_left_out(trial):
    full = testing.sample(trial, full=True)
    assert paths(full)[2:5] == ["SG1/BOX", "SG1/TXT", "SG2/UGH"]
    assert "UGH+2'BOX+1'UGT+2'" in full.serialize()


def test_drawn_messages_come_back(trial):
    messages = drawn(trial, 60)
    for message in messages:
        check(message)
    assert {0, 3} <= {paths(message).count("SG2/UGH") for message in messages}


def test_drawn_objects_suit_every_release_of_their_guide(own):
    loads = drawn(own.Load, 40)
    for load in loads:
        check(load)
        assert own.Load.from_message(load.to_message("NEW")) == load
    assert max(len(load.number) for load in loads) == 6


def test_the_awkward_cases_come_up(acme):
    orders = drawn(acme.Order, 100)
    lines = [line for order in orders for line in order.lines]
    assert max(len(order.number) for order in orders) == 35
    assert set("'+:?") <= set("".join(order.number for order in orders))
    assert {0, 5} <= {len(order.notes) for order in orders}
    assert {None, "PCE", "KGM"} == {line.unit for line in lines}
    assert max(len(line.quantity.as_tuple().digits) for line in lines) == 15
    assert min(line.quantity for line in lines) < 0
    assert len({order.issued.year for order in orders}) > 3


def test_a_failure_shrinks_towards_the_sample():
    found = find(testing.strategy(FTX), lambda ftx: ftx.language_coded)
    assert found.serialize() == "FTX+AAI++++EN'"


def test_an_open_guide_that_cannot_write_has_its_source(own):
    glance = testing.sample(own.Glance)
    assert glance.weights == [Decimal(1)] and glance.source.validate() == []
    assert own.Glance.parse(glance.source.serialize()) == glance


def test_a_rule_is_met_by_trying_again(acme):
    class Strict(acme.Order):
        pass

    @Strict.rule
    def has_a_date(order):
        if not order.wanted or order.lines[0].quantity < 100:
            yield Breach(order, "wanted", "is needed")

    order = testing.sample(Strict)
    assert type(order) is Strict and order.wanted and order.validate() == []
    assert not any(errors(order.validate()) for order in drawn(Strict, 5))


def test_a_rule_that_is_never_met_is_named(own):
    class Strict(own.Load):
        pass

    Strict.rule(lambda load: None)

    @Strict.rule
    def is_in_our_books(load):
        yield Breach(load, "number", "is unknown")

    for make in (testing.sample, testing.strategy):
        with pytest.raises(UsageError) as caught:
            make(Strict)
        assert "is unknown" in str(caught.value)
        assert "Register the rule is_in_our_books on a subclass" in str(caught.value)


@pytest.mark.parametrize("cls", [int, "ORDERS", GuideMessage, Interchange])
def test_only_generated_classes_have_samples(cls):
    with pytest.raises(UsageError, match="pass a class that typedifact generated"):
        testing.sample(cls)


@pytest.mark.parametrize(
    ("version", "module", "name"),
    [(1, "kept.note", "Note"), (2, "carrier", "Advice"), (3, "utility", "Visit")],
)
def test_packages_of_earlier_releases(version, module, name, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / f"tests/stored/v{version}")
    cls = getattr(import_module(f"stored_v{version}.{module}"), name)
    check(testing.sample(cls, full=True))


def test_it_needs_neither_hypothesis_nor_pytest_nor_the_generator():
    program = """
import sys
sys.modules.update(hypothesis=None, pytest=None, typedifact_gen=None)
from typedifact import testing
from unedifact.d96a.orders import Orders
print(testing.sample(Orders, 7).serialize())
testing.strategy(Orders)
"""
    result = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True
    )
    assert result.stdout == testing.sample(Orders, 7).serialize() + "\n"
    assert 'pip install "typedifact[hypothesis]"' in result.stderr
