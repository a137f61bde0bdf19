"""The types of holes."""

import random
from datetime import UTC, date, datetime, time, timedelta, timezone
from decimal import Decimal

import pytest
from helpers import message
from hypothesis import given, settings
from hypothesis import strategies as st
from stdnum import ean
from ways import agreed

from typedifact import Interchange, Separators, testing
from typedifact._guides.check_digits import fault_in

CET = timezone(timedelta(hours=1))


def probe(segment):
    return f"UNH+1+PROBE:1:1:ZZ'\nBGM+Z99'\n{segment}'\nUNT+4+1'\n"


@pytest.mark.parametrize(
    ("name", "value", "segment"),
    [
        ("day", date(2026, 1, 15), "DTM+1:20260115:102"),
        ("moment", datetime(2026, 1, 15, 9, 30), "DTM+2:202601150930:203"),
        (
            "zoned",
            datetime(2026, 1, 15, 9, 30, tzinfo=CET),
            "DTM+3:202601150930?+01:303",
        ),
        ("zoned", datetime(2026, 1, 15), "DTM+3:20260115:102"),
        ("clock", time(0, 0), "DTM+4:0000:401"),
        ("month", date(2026, 2, 1), "DTM+5:202602:610"),
        ("born", date(2001, 2, 3), "VAL+BOR+010203"),
        ("early", time(0, 5), "VAL+EAR++0005"),
        ("as_text", "007", "VAL+STR++007"),
        ("as_decimal", Decimal("-1.50"), "VAL+DEC+-1.50"),
        ("whole", 0, "VAL+INT+0"),
        ("padded", 12, "VAL+PAD+++0012"),
        ("text", "A+B:C?'", "VAL+DEF+A?+B?:C???'"),
        ("amount", Decimal(0), "VAL+DEF++0"),
        ("digits", "0012", "VAL+DEF+++0012"),
        ("short", "ABCD", "VAL+AN+ABCD"),
        ("fixed", "007", "VAL+N+007"),
        ("small", Decimal("-12.5"), "VAL+NUM+-12.5"),
        ("unit", "KGM", "VAL+COD+KGM"),
        ("gln", "2000000000015", "VAL+GLN+2000000000015"),
        ("gtin", "96385074", "VAL+GTI+96385074"),
        ("gtin", "02000000000039", "VAL+GTI+02000000000039"),
        ("sscc", "020000000000000015", "VAL+SSC+020000000000000015"),
        ("iban", "GB82WEST12345698765432", "VAL+IBA+GB82WEST12345698765432"),
        ("container", "CSQU3054383", "VAL+CON+CSQU3054383"),
        ("marked", True, "VAL+LIT+A?+B?'%s+1.5"),
        ("note", "ABCD EFGH+ I", "FTX+TXT+ABCD: EFGH:?+ I"),
        ("note", "A" * 15, "FTX+TXT+AAAAA:AAAAA:AAAAA"),
        ("address", ["A", "", "C"], "FTX+LIN+A::C"),
    ],
)
def test_both_ways(lab, name, value, segment):
    item, found = lab.Types(**{name: value}), lab.Types.parse(probe(segment))
    assert found == item and isinstance(getattr(found, name), type(value))
    expected = probe(segment).replace("\n", "")
    assert item.serialize() == item.to_message().serialize() == expected
    # Asking for warnings takes the careful path.
    assert item.serialize(severity={"unknown-code": "error"}) == expected
    assert item.validate() == []
    assert lab.Types.from_json(item.to_json()) == item


@pytest.mark.parametrize(
    ("segment", "name", "value"),
    [
        ("DTM+1:260115:101", "day", date(2026, 1, 15)),
        ("DTM+1:150126:2", "day", date(2026, 1, 15)),
        ("VAL+DEC+1,5", "as_decimal", Decimal("1.5")),
        ("VAL+INT+007", "whole", 7),
        ("VAL+INT+7.0", "whole", 7),
        ("FTX+TXT+AB:CD", "note", "ABCD"),
    ],
)
def test_other_spellings(lab, segment, name, value):
    assert lab.Types.parse(probe(segment)) == lab.Types(**{name: value})


@pytest.mark.parametrize(
    ("segment", "code", "element", "component"),
    [
        ("DTM+1:2026011:102", "bad-value", 1, 2),
        ("DTM+1:20260115", "missing-value", 1, 3),
        ("DTM+2:202601152500:203", "bad-value", 1, 2),
        ("DTM+3:202601150930:303", "bad-value", 1, 2),
        ("DTM+4:0960:401", "bad-value", 1, 2),
        ("VAL+BOR+20010203", "bad-value", 2, None),
        ("VAL+DEC+1.2.3", "not-a-number", 2, None),
        ("VAL+INT+1.5", "bad-value", 2, None),
        ("VAL+INT+X", "bad-value", 2, None),
        ("VAL+NUM+X", "not-a-number", 2, None),
        ("VAL+LIT+A?+B?'%s+2", "wrong-code", 3, None),
        ("FTX+TXT", "missing-value", 2, 1),
    ],
)
def test_reading_what_a_type_refuses(lab, faults, segment, code, element, component):
    assert faults(lab.Types, probe(segment)) == [(code, 3, element, component)]


@pytest.mark.parametrize(
    ("name", "start", "value", "code"),
    [
        ("short", "AN", "ABCDE", "too-long"),
        ("fixed", "N", "07", "too-short"),
        ("fixed", "N", "A07", "not-a-number"),
        ("small", "NUM", Decimal(1234), "too-long"),
        ("unit", "COD", "pce", "wrong-code"),
        ("gln", "GLN", "2000000000016", "bad-value"),
        ("gln", "GLN", "96385074", "bad-value"),
        ("gln", "GLN", "２000000000015", "bad-value"),
        ("gtin", "GTI", "96385075", "bad-value"),
        ("gtin", "GTI", "096385074", "bad-value"),
        ("sscc", "SSC", "020000000000000016", "bad-value"),
        ("iban", "IBA", "GB83WEST12345698765432", "bad-value"),
        ("iban", "IBA", "GB82 WEST 1234 5698 7654 32", "bad-value"),
        ("iban", "IBA", "GB18", "bad-value"),
        ("container", "CON", "CSQU3054384", "bad-value"),
        ("container", "CON", "csqu3054383", "bad-value"),
    ],
)
def test_refused_both_ways(lab, faults, refusals, name, start, value, code):
    expected = [(code, 3, 2, None)]
    assert faults(lab.Types, probe(f"VAL+{start}+{value}")) == expected
    assert refusals(lab.Types(**{name: value})) == expected


@pytest.mark.parametrize(
    ("name", "value", "code", "element", "component"),
    [
        ("moment", datetime(2026, 1, 15, tzinfo=UTC), "bad-value", 1, 2),
        ("moment", date(2026, 1, 15), "wrong-type", 1, 2),
        ("zoned", datetime(2026, 1, 15, 9), "bad-value", 1, 2),
        ("born", date(1950, 1, 1), "bad-value", 2, None),
        ("as_text", "X", "not-a-number", 3, None),
        ("padded", 12345, "too-long", 4, None),
        ("whole", 10**40, "too-long", 2, None),
        ("note", "A" * 16, "too-long", 2, 1),
        ("address", ["A", "B", "C", "D"], "too-many-components", 2, 1),
        ("address", ["A", "TOO LONG"], "too-long", 2, 2),
        ("address", "A", "wrong-type", 2, 1),
    ],
)
def test_writing_what_a_type_refuses(
    lab, refusals, name, value, code, element, component
):
    assert refusals(lab.Types(**{name: value})) == [(code, 3, element, component)]


def test_numbers_take_the_decimal_mark_of_the_interchange(lab):
    item = lab.Types(amount=Decimal("2.5"), marked=True)
    data = Interchange("A", "B", [item], separators=Separators(decimal=",")).serialize()
    assert b"VAL+DEF++2,5'VAL+LIT+A?+B?'%s+1,5'" in data
    assert lab.Types.parse(data) == item


@pytest.mark.parametrize(
    ("scheme", "size"),
    [("gtin", 8), ("gtin", 12), ("gln", 13), ("gtin", 14), ("sscc", 18)],
)
def test_check_digits_agree_with_stdnum(scheme, size):
    rng = random.Random(size)
    for _ in range(500):
        text = "".join(rng.choices("0123456789", k=size))
        is_right = ean.calc_check_digit(text[:-1]) == text[-1]
        assert (fault_in(scheme, text) is None) == is_right


def check_round_trips(item, release):
    cls, message = type(item), item.to_message(release)
    assert cls.parse(message.serialize()) == cls.from_message(message) == item
    assert cls.parse(item.serialize()) == cls.from_json(item.to_json()) == item
    careful = item.to_message(release, severity={"unknown-code": "error"})
    assert careful.serialize() == message.serialize()


@settings(max_examples=60)
@given(data=st.data())
def test_any_order_comes_back(acme, data):
    check_round_trips(
        data.draw(testing.strategy(acme.Order)),
        data.draw(st.sampled_from(["D96A", "D01B"])),
    )


@settings(max_examples=100)
@given(data=st.data())
def test_any_probe_comes_back(lab, data):
    check_round_trips(
        data.draw(testing.strategy(lab.Shapes) | testing.strategy(lab.Types)), None
    )


@pytest.mark.parametrize(
    ("wrong", "right"),
    [("NO0000000000040", "97"), ("NO0100000000022", "98"), ("NO9900000000004", "02")],
)
def test_check_digits_that_no_iban_has(lab, wrong, right):
    def sent(iban):
        return message(f"BGM+Z99'VAL+IBA+{iban}'", kind="PROBE:1:1:ZZ")

    assert lab.Types.parse(sent(f"NO{right}{wrong[4:]}")).findings == []
    item = lab.Types.parse(sent(wrong), strict=False)
    assert [(f.code, f.severity) for f in item.findings] == [("bad-value", "error")]
    # It could always be written, so writing only warns.
    assert [(f.code, f.severity) for f in item.validate()] == [("bad-value", "warning")]
    assert item.serialize() == sent(wrong)


@pytest.fixture(scope="module")
def fixed(from_lab):
    guide = "message Fixed PROBE:1:1:ZZ\n  BGM'\n  VAL+A+++{level: decimal}'"
    return from_lab(f"typedifact-guide 1\n{guide}").Fixed


@pytest.mark.parametrize(
    ("number", "text"),
    [("6.5", "006.5"), ("-6.5", "-006.5"), ("-18", "-0018"), ("0.25", "00.25")],
)
def test_a_number_of_fixed_length_is_padded_with_digits(fixed, number, text):
    item = fixed(level=Decimal(number))
    assert (
        f"VAL+A+++{text}'" in item.serialize() and fixed.parse(item.serialize()) == item
    )
    with_comma = Interchange("A", "B", [item], separators=Separators(decimal=","))
    assert f"VAL+A+++{text.replace('.', ',')}'".encode() in with_comma.serialize()


def test_a_number_in_a_text_field_follows_the_decimal_mark(from_lab):
    cls = from_lab(
        "typedifact-guide 1\nmessage M PROBE:1:1:ZZ\n BGM'\n VAL+A++{amount: str}'"
    ).M
    text = "UNH+1+PROBE:1:1:ZZ'BGM'VAL+A++1.5'UNT+4+1'"
    assert agreed(lambda: [cls(amount="1,5").serialize()]) == [text]
