import subprocess
import sys
from decimal import Decimal
from importlib import import_module

import pytest
from helpers import codes, message

from typedifact import UsageError, ValidationError
from typedifact.headers import UNB
from typedifact_gen.assemble.sources import load
from unedifact.d96a.composites import C186, C241, C243
from unedifact.d96a.orders import Orders
from unedifact.d96a.segments import FTX, QTY, TAX


@pytest.mark.parametrize("ending", ["", "'", "'\r\n", "\n", "' "])
def test_one_segment_there_and_back(ending):
    tax = TAX.parse("TAX+7+VAT+++:::21+S" + ending)
    assert tax == TAX(
        "7",
        C241("VAT"),
        duty_tax_fee_detail=C243(duty_tax_fee_rate="21"),
        duty_tax_fee_category_coded="S",
    )
    assert tax.serialize() == "TAX+7+VAT+++:::21+S'"


@pytest.mark.parametrize(
    ("written", "value"),
    [("it?'s 1?+1?: why??", "it's 1+1: why?"), ("a*b ", "a*b "), ("ends?'", "ends'")],
)
def test_no_value_changes(written, value):
    for ending in ("", "'"):
        note = FTX.parse(f"FTX+AAI+++{written}{ending}")
        assert note.text_literal.free_text == value
        assert note.serialize() == f"FTX+AAI+++{written}'"


def test_a_number_keeps_its_spelling():
    assert QTY.parse("QTY+21:007,50").serialize() == "QTY+21:007,50'"
    assert QTY.parse("QTY+21:007,50").as_decimal() == Decimal("7.5")


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("", "bad-tag"),
        ("MOA+21:1", "bad-tag"),
        ("QTY+21:1'QTY+21:2'", "bad-tag"),
        ("QTY+21:x", "not-a-number"),
        ("QTY+21", "missing-value"),
        ("QTY+21:1+9", "too-many-elements"),
        ("QTY+21:1:P\nC", "line-break"),
        ("QTY+21:1:P?C", "needless-release"),
        ("QTY+21:1:P?", "needless-release"),
    ],
)
def test_what_would_be_lost_is_refused(text, code):
    with pytest.raises(ValidationError) as refused:
        QTY.parse(text)
    assert codes(refused.value.findings) == [code]


def test_writing_checks():
    with pytest.raises(UsageError, match="not bytes"):
        QTY.parse(b"QTY+21:1")
    long = QTY(C186("2100", Decimal(1)))
    with pytest.raises(ValidationError, match="too-long"):
        long.serialize()
    assert long.serialize(strict=False) == "QTY+2100:1'"
    with pytest.raises(ValidationError, match="holds float"):
        QTY(C186("21", 1.5)).serialize(strict=False)


def test_tags():
    assert (TAX.tag, UNB.tag) == ("TAX", "UNB")
    tags = [segment.tag for _, segment in Orders.parse(message()).walk()]
    assert tags[:4] == ["UNH", "BGM", "DTM", "NAD"]


TABLE = """typedifact-table 1
release ACME uses D96A
message LABELS:1:1:AC  Labels
  UNH   M 1
  XAA   M 1
  UNT   M 1
segment XAA  Label
  X101  M 1  an..3   Tag
  X102  M 1  an..3   Parse
  X103  C 1  an..3   Serialize
"""


def test_a_field_keeps_its_name(generate, write):
    package = generate(load([write("own.table", TABLE)]))
    module = import_module(f"{package.__name__}.acme.segments._xaa")
    with pytest.raises(TypeError, match="'tag' and 'parse'"):
        module.XAA()
    segment = module.XAA("a", "b")
    assert (segment.tag, segment.parse, segment.serialize) == ("a", "b", None)
    labels = import_module(f"{package.__name__}.acme.labels").Labels(xaa=segment)
    assert "XAA+a+b'" in labels.serialize()
    command = [sys.executable, "-m", "mypy", "--strict", module.__file__]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout
