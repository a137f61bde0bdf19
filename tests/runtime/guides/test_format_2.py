"""What the additions of guide format 2 read and write, in each way."""

import pickle
from dataclasses import replace
from datetime import UTC, date, datetime
from enum import StrEnum
from pathlib import Path
from typing import get_type_hints

import pytest
from helpers import codes
from pydantic import TypeAdapter, ValidationError
from ways import agreed, all_about_guide, all_about_object

import typedifact

HERE = Path(__file__).parent
UNH = "UNH+1+PROBE:1:1:ZZ"
START = "BGM+220+N1+9'DTM+137:20260115:102'"


@pytest.fixture(scope="module")
def m(from_guide):
    return from_guide(HERE / "additions.guide", HERE / "lab.table")


@pytest.fixture
def plain(m):
    return m.Reading(kind="220", number="N1", issued=date(2026, 1, 15))


def message(rest="", start=START, header=""):
    count = (start + rest).count("'") + 2
    return f"{UNH}{header}'\n" + f"{start}{rest}UNT+{count}+1'".replace("'", "'\n")


def read(cls, text):
    """Reads a valid message. Every way must agree."""
    agreed(lambda: all_about_guide(text, cls))
    item = cls.parse(text)
    assert cls.from_json(item.to_json()) == item
    return item


def written(item):
    agreed(lambda: all_about_object(item))
    return item.serialize().replace("'", "'\n")


@pytest.mark.parametrize(
    ("segments", "fields"),
    [
        ("DTM+2:20260201:102'", {"wanted": date(2026, 2, 1)}),
        ("DTM+2:202602010000:203'", {"wanted": datetime(2026, 2, 1)}),
        ("DTM+329:550101:101'", {"born": date(1955, 1, 1)}),
        ("DTM+329:000229:101'", {"born": date(2000, 2, 29)}),
        ("DTM+329:19000101:102'", {"born": date(1900, 1, 1)}),
        ("DTM+7:20260201:102'", {"start": date(2026, 2, 1), "period": "102"}),
        ("VAL+R+Z75+02'", {"reason": "Z75", "size": "02"}),
        ("FTX+AAI+BLUE:WIDGE:A B'", {"note": "BLUE WIDGE A B"}),
        ("FTX+AAI+AB CD:EF'", {"note": "AB CD EF"}),
        ("FTX+ADR+A:B'FTX+TXT+HELLO'", {"street": ["A", "B"], "remark": "HELLO"}),
    ],
)
def test_there_and_back(m, plain, segments, fields):
    expected = replace(plain, **fields)
    assert read(m.Reading, message(segments)) == expected
    assert written(expected) == message(segments)


def test_a_code_list_is_an_enum(m):
    item = read(m.Reading, message("VAL+SU+ACME'VAL+R+Z74+1'"))
    assert issubclass(m.Reason, StrEnum)
    assert (item.reason, item.size) == ("Z74", "1")
    assert item.reason is m.Reason.METER_REPLACED and item.size is m.Size.SMALL
    assert item.parties[0].party is m.Party.SUPPLIER
    assert pickle.loads(pickle.dumps(item)).reason is item.reason
    assert m.Reading.from_json(item.to_json()).reason is item.reason
    assert type(item.to_dict()["reason"]) is str
    assert item.rows("parties")[0]["party"] == "SU"
    with pytest.raises(typedifact.JsonError, match="is 'Z1'; expected 'Z74' or 'Z75'"):
        m.Reading.from_dict(item.to_dict() | {"reason": "Z1"})
    with pytest.raises(typedifact.JsonError, match="is 'BY'; expected 'Z74' or"):
        replace(item, reason=m.Party.BUYER).to_dict()


def test_annotations(m):
    hints = get_type_hints(m.Reading)
    assert (hints["kind"], hints["reason"]) == (str, m.Reason | None)
    assert hints["wanted"] == date | datetime | None
    assert (hints["born"], hints["part"]) == (date | None, int | None)
    assert get_type_hints(m.Feature)["feature"] == m.Reason | None


def test_another_code_in_an_open_list_is_a_warning(m):
    text = message(start=START.replace("220", "Z02"))
    item = read(m.Reading, text)
    assert (type(item.kind), item.kind, item.findings) == (str, "Z02", [])
    (finding,) = item.validate()
    assert (finding.code, finding.severity) == ("unknown-code", "warning")
    assert finding.message == "BGM (kind) is 'Z02', which is not in the list Kind"
    with pytest.raises(typedifact.ValidationError):
        m.Reading.parse(text, severity={"unknown-code": "error"})
    assert replace(item, kind=m.Kind.RUSH_ORDER).validate() == []


@pytest.mark.parametrize(
    ("sent", "back"),
    [
        (message(start="BGM+220+N1'DTM+137:20260115'"), message()),
        (message(start=START.replace("+9", "+5")), message()),
        (message("VAL+R+Z74++0001'"), message("VAL+R+Z74'")),
        (message("PIA+1+B7'"), message("PIA+1+B7:IN'")),
        (message("CCI+A'PIA+1'"), message("CCI+A'PIA+1'")),
        (message("FTX+AAI+A::B'"), message("FTX+AAI+A B'")),
    ],
)
def test_what_is_optional_or_ignored(m, sent, back):
    assert written(read(m.Reading, sent)) == back


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (message(start=START.replace("+9", "+7")), ("wrong-code", 2, 3, None)),
        (message(start=START.replace(":102", ":203")), ("wrong-code", 3, 1, 3)),
        (message("VAL+R+Z76'"), ("wrong-code", 4, 2, None)),
        (message("VAL+R+Z74+3'"), ("wrong-code", 4, 3, None)),
        (message("VAL+XX+A'"), ("not-in-guide", 4, 1, None)),
        (message("PIA+1+:IN'"), ("missing-value", 4, 2, 1)),
        (message("FTX+ADR+A:B:C'"), ("too-many-components", 4, 2, 1)),
        (message("FTX+TXT+A:B'"), ("too-many-components", 4, 2, 1)),
        (message("DTM+2:202602010900:102'"), ("bad-value", 4, 1, 2)),
        (message(header="++1:X"), ("wrong-code", 1, 4, 2)),
    ],
)
def test_faults_in_reading(m, faults, text, found):
    agreed(lambda: all_about_guide(text, m.Reading))
    assert faults(m.Reading, text) == [found]


@pytest.mark.parametrize(
    ("fields", "found"),
    [
        ({"reason": "Z76"}, ("wrong-code", 4, 2, None)),
        ({"edge": "C"}, ("missing-value", 1, 4, 1)),
        ({"access": 7}, ("wrong-type", 1, 3, None)),
        ({"street": ["A", "B", "C"]}, ("too-many-components", 4, 2, 1)),
        ({"remark": "HELLO!"}, ("too-long", 4, 2, 1)),
        ({"note": "A" * 16}, ("too-long", 4, 2, 1)),
        ({"wanted": datetime(2026, 2, 1, tzinfo=UTC)}, ("bad-value", 4, 1, 2)),
        ({"start": date(2026, 2, 1), "period": "203"}, ("bad-value", 4, 1, 2)),
        ({"start": datetime(2026, 2, 1), "period": "102"}, ("bad-value", 4, 1, 2)),
    ],
)
def test_faults_in_writing(plain, refusals, fields, found):
    item = replace(plain, **fields)
    agreed(lambda: all_about_object(item))
    assert refusals(item) == [found]


def test_a_composite_in_brackets_needs_its_fields(m, plain, refusals):
    plain.feature = m.Feature(detail="X")
    assert refusals(plain) == [("missing-value", 4, 3, 1)]


@pytest.mark.parametrize(
    ("note", "components", "back"),
    [
        ("ABCDEFG", "ABCDE:FG", "ABCDE FG"),
        ("A BCDE F GHIJK", "A BCD:E F G:HIJK", "A BCD E F G HIJK"),
    ],
)
def test_a_word_that_must_be_cut_gets_a_warning(plain, note, components, back):
    plain.note = note
    assert written(plain) == message(f"FTX+AAI+{components}'")
    (finding,) = plain.validate()
    assert finding.code == "lost-precision" and repr(back) in finding.message


def test_a_past_date_follows_today(from_lab, refusals):
    own = from_lab(
        "typedifact-guide 2\nmessage M PROBE:1:1:ZZ\nBGM'\nDTM+1:{born: past date 101}'"
    )
    today = date.today()
    assert read(own.M, message(start=f"BGM'DTM+1:{today:%y%m%d}'")).born == today
    later = date(today.year + 1, 6, 1)
    found = read(own.M, message(start=f"BGM'DTM+1:{later:%y%m%d}'"))
    assert found.born == later.replace(year=later.year - 100)
    for born in (later, date(today.year - 101, 6, 1)):
        assert refusals(own.M(born=born)) == [("bad-value", 3, 1, 2)]


def test_the_unh_line(m, plain):
    text = message(header=":X1+REF+2:F").replace("+1", "+77", 1).replace("+1'", "+77'")
    item = read(m.Reading, text)
    assert item == replace(plain, access="REF", part=2, edge="F")
    assert written(item) == text
    item.access = item.part = item.edge = None
    assert written(item) == text.replace("+REF+2:F", "")
    assert written(replace(plain, part=1)) == message(header="++1")


@pytest.mark.parametrize("mode", ["", " open"])
def test_a_literal_in_unh(from_lab, faults, mode):
    own = from_lab(f"typedifact-guide 2\nmessage M PROBE:1:1:ZZ{mode}\nUNH+++A'\nBGM'")
    assert written(own.M()) == message(start="BGM'", header="+A")
    assert faults(own.M, message(start="BGM'", header="+B")) == [
        ("wrong-code", 1, 3, None)
    ]
    assert faults(own.M, message(start="BGM'")) == [("missing-value", 1, 3, None)]
    more = own.M.parse(message(start="BGM'", header="+A+1"), strict=False)
    assert codes(more.findings) == ([] if mode else ["not-in-guide"])


@pytest.mark.parametrize(
    ("text", "value"),
    [("2026-02-01", date(2026, 2, 1)), ("2026-02-01T00:00:00", datetime(2026, 2, 1))],
)
def test_json_and_pydantic_keep_the_kind_of_a_moment(m, plain, text, value):
    plain.wanted = value
    plain.reason = m.Reason.READING_ESTIMATED
    data = plain.to_dict()
    assert (data["wanted"], data["reason"]) == (text, "Z75")
    adapter = TypeAdapter(m.Reading)
    for back in (
        m.Reading.from_dict(data),
        adapter.validate_python(data),
        adapter.validate_json(plain.to_json()),
        adapter.validate_json(adapter.dump_json(plain)),
    ):
        assert back == plain and back.reason is plain.reason


def test_the_schema(m, plain):
    adapter = TypeAdapter(m.Reading)
    schema = adapter.json_schema()
    assert schema["$defs"]["Reason"]["enum"] == ["Z74", "Z75"]
    fields = schema["properties"]
    assert [own.get("format") for own in fields["wanted"]["anyOf"]] == [
        "date",
        "date-time",
        None,
    ]
    assert fields["street"]["maxItems"] == 2
    assert [fields[name]["anyOf"][0]["maxLength"] for name in ("note", "remark")] == [
        17,
        5,
    ]
    for wrong in ({"reason": "Z1"}, {"wanted": "soon"}):
        with pytest.raises(ValidationError):
            adapter.validate_python(plain.to_dict() | wrong)
