"""A guide reports a fault where it meets it, and writing never reads its own message."""

from unittest.mock import patch

import pytest

import typedifact
from typedifact import Breach

GUIDE = """typedifact-guide 2
codes Reason
  Z74  Replaced
  Z75  Estimated
message Note PROBE:1:1:ZZ
  BGM+220+{number}+{reason?: Reason}'
  VAL+{kind: A|B}+{text}'  0..2  values: Item
  VAL+C+{other}'           0..1
message Glance PROBE:1:1:ZZ:X open
  DTM+137:{days: date}:102'  0..5
  DTM+2:{ends: date}:102'    0..5
"""


@pytest.fixture(scope="module")
def m(from_lab):
    return from_lab(GUIDE)


def with_rule(cls, rule):
    own = type(cls.__name__, (cls,), {})
    own.rule(rule)
    return own


def places(findings):
    return [(f.code, f.segment_number, f.element) for f in findings]


def test_writing_finds_faults_and_breaches_without_a_reader(m):
    def rule(note):
        yield Breach(note.values[1], "text", "not this")
        yield Breach(note, "other", "is needed")

    items = [m.Item(kind="A", text=text) for text in ("X" * 99, "Y", "Z")]
    note = with_rule(m.Note, rule)(number="N1", values=items)
    with patch("typedifact._guides.writing.GuideWriter._built", side_effect=OSError):
        assert places(note.validate()) == [
            ("too-long", 3, 2),
            ("broken-rule", 4, 2),
            ("too-many-repeats", 5, None),
            ("broken-rule", 6, None),
        ]
        assert "VAL+A+Z'UNT+6+1'" in note.serialize(strict=False)


def test_a_wrong_code_is_reported_at_its_field_even_if_another_variant_has_it(m):
    note = m.Note(number="N1", values=[m.Item(kind="C", text="X")])
    (finding,) = note.validate()
    assert finding.message == "VAL (kind) is 'C'; expected 'A' or 'B'"


def test_a_rule_sees_the_values_that_a_reader_would_get(m):
    seen = []

    def rule(note):
        seen.extend([note.number, note.reason, note.values[0].text, note.other])
        seen.append(note.source.bgm.document_number)

    items = [m.Item(kind="A", text="X  ")]
    note = with_rule(m.Note, rule)(number="N1 ", reason="Z74", values=items, other=None)
    assert "BGM+220+N1+Z74'VAL+A+X'" in note.serialize()
    assert seen == ["N1", "Z74", "X", None, "N1"]
    assert seen[1] is m.Reason.REPLACED
    assert (note.number, items[0].text, note.source) == ("N1 ", "X  ", None)


def test_an_object_that_is_listed_twice_has_a_breach_at_each_place(m):
    def rule(note):
        return [Breach(item, "text", "no") for item in note.values]

    note = with_rule(m.Note, rule)(number="N1", values=[m.Item(kind="A", text="X")] * 2)
    assert places(note.validate()) == [("broken-rule", 3, 2), ("broken-rule", 4, 2)]


def test_writing_checks_the_rows_of_the_table(m):
    text = "UNH+1+PROBE:1:1:ZZ:X'BGM'DTM+137:20260115:102'UNT+4+1'"
    glance = m.Glance.parse(text)
    glance.days = glance.ends = glance.days * 5
    assert [(f.message, f.segment_number) for f in glance.validate()] == [
        ("BGM Beginning (bgm) is mandatory, and is missing", 2),
        ("DTM occurs 10 times; expected at most 9", 11),
    ]
    with pytest.raises(typedifact.ValidationError):
        glance.serialize()


def test_a_rule_does_not_repeat_the_findings_of_a_message_without_values(m):
    cls = with_rule(m.Glance, lambda glance: [Breach(glance, None, "no")])
    text = "UNH+1+PROBE:1:1:ZZ:X'UNT+2+1'"
    findings = cls.parse(text, strict=False).findings
    assert places(findings) == [("broken-rule", 1, None), ("missing-segment", 2, None)]
