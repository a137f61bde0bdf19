"""The three ways agree on tables unlike the included ones, and on older generated code."""

import random
from importlib import import_module
from pathlib import Path

import pytest
from helpers import ROOT, interchange, message
from ways import agreed, all_about, compiled

import typedifact
from typedifact import Group
from typedifact._model.layout import Part
from typedifact.support import Cursor
from typedifact_gen.assemble.sources import load

NUMBERS = ["1", "1", "0", "20", "07", "1.5", "-1", "1,5", "0.25", "20260230"]
TEXTS = ["A", "B", "X", "1", "102", "Ж", "é?+", "?*", "中文", "𝄞", "1.5", "1,5", ".5"]
WRONG = ["", "", "1", "A", "1" * 40, "A:B", "1*1*1*1", "-", "1.", "1E2", "\x1b"]


class Author:
    """Makes up messages from a layout, with a fault in a share of its choices."""

    def __init__(self, rng, faults, repeats):
        self.rng, self.faults, self.repeats = rng, faults, repeats

    def slips(self):
        return self.rng.random() < self.faults

    def times(self, member, most):
        if self.slips():
            return self.rng.choice([0, min(member.max, most) + 1])
        most = min(member.max, most)
        return self.rng.choice([member.required] * 2 + [min(most, 1), most])

    def value(self, value):
        if self.slips():
            return self.rng.choice(WRONG)
        if value.fixed:
            return ("7" if value.kind == "n" else "Ж") * value.length
        texts = NUMBERS if value.is_decimal or value.is_numeral else TEXTS
        if value.kind == "a":
            texts = [text for text in texts if text.isalpha()]
        return self.rng.choice([text for text in texts if len(text) <= value.length])

    def element(self, member):
        if not isinstance(member, Part):
            return self.value(member)
        values = [self.value(v) if self.times(v, 1) else "" for v in member.values]
        return ":".join(values).rstrip(":") or self.value(member.values[0])

    def segments(self, parts, most=30):
        for part in parts:
            layout = part.cls._layout
            for _ in range(self.times(part, most)):
                if issubclass(part.cls, Group):
                    yield from self.segments(layout.parts, 3)
                    continue
                elements = [
                    "*".join(
                        self.element(m) for _ in range(self.times(m, self.repeats))
                    )
                    for m in layout.members
                ]
                yield "+".join([layout.id, *elements]).rstrip("+")


def made_up(rng, cls, most=30):
    header, *parts = cls._layout.parts
    version = 4 if header.id == "UIH" else rng.choice([3, 4, 4])
    author = Author(rng, rng.choice([0, 0.002, 0.02]), 3 if version == 4 else 1)
    body = "".join(f"{text}'" for text in author.segments(parts, most))
    count, una = body.count("'") + 2, rng.choice(["", "UNA:+,?*'", "UNA:+.?*'"])
    if header.id == "UIH":
        kind = ":".join(cls._identifier.split(":")[:3])
        agency = ":".join(cls._identifier.split(":")[3:])
        text = f"UIH+{kind}::{agency}+1'{body}UIT+1+{count}'"
        return f"{una}UIB+UNOW:4'{text}UIZ++1'".encode()
    text = f"UNH+1+{cls._identifier}'{body}UNT+{count}+1'"
    return interchange(text, syntax=f"UNOW:{version}", una=una).encode()


def compare(cls, group, rounds):
    rng, faultless = random.Random(1), 0
    for _ in range(rounds):
        data = made_up(rng, cls)
        agreed(lambda data=data: all_about(data, cls, group))
        (found,) = typedifact.read(data, [cls.__module__.split(".")[0]], strict=False)
        assert type(found.messages[0]) is cls
        faultless += not any(f.severity == "error" for f in found.findings)
    assert 0 < faultless < rounds


@pytest.fixture(scope="module")
def odd(generate):
    return generate(load([Path(__file__).with_name("odd.table")])).__name__


def test_on_odd_formats_small_maxima_and_collisions(odd):
    module = import_module(f"{odd}.odd.odd")
    compare(module.Odd, module.Sg1Opt, 20)


def test_on_a_date_that_is_a_number(odd):
    cls = import_module(f"{odd}.odd.odd").Odd
    text = message("OPT++:A'DTM+1:20260115:102'NUM'", kind=cls._identifier)
    assert agreed(lambda: [cls.parse(text).validate()]) == [[]]


def test_on_an_interactive_message(odd):
    module = import_module(f"{odd}.odd.ask")
    compare(module.Ask, module.Sg1Qry, 15)


def test_on_generated_code_of_version_1(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tests/stored/v1")
    module = import_module("stored_v1.kept.note")
    compare(module.Note, module.Sg1Box, 15)
    if compiled:
        monkeypatch.setattr(Cursor, "one", None)
        monkeypatch.setattr(Cursor, "segment", None)
        text = "UNH+1+NOTE:1:1:ZZ'TXX'BOX+1+1.5:CM'UNT+4+1'"
        assert module.Note.parse(text).serialize() == text
