"""Small inputs that were once misread or misjudged."""

import json
import re
import shlex
from datetime import date

import pytest
from forked import cli
from helpers import DATA, needs_data

import typedifact
from typedifact import Interchange
from typedifact_gen.assemble.sources import load

pytestmark = needs_data


def read(name, *packages):
    (found,) = typedifact.read(
        DATA / f"faults/{name}.edi", [*packages, "unedifact"], strict=False
    )
    return found


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("polish-unod", []),
        ("encoding-0133", []),
        ("question-mark", [("needless-release", 5)]),
        ("impossible-dates", [("bad-date", 1), ("bad-date", 5), ("bad-date", 6)]),
        ("duplicate-reference", [("duplicate-reference", 7)]),
        ("lost-terminator", [("lost-terminator", 5)]),
        ("unb-unterminated", [("lost-terminator", 1)]),
        ("short-una", [("bad-una", 1)]),
        ("unb-twice", [("repeated-header", 2)]),
        ("junk-before-tag", [("bad-tag", 6)]),
        ("plus-for-colon", [("too-many-elements", 6)]),
    ],
)
def test_findings(name, expected):
    (report,) = json.loads(cli("validate", "--json", DATA / f"faults/{name}.edi").out)[
        "files"
    ]
    assert [(f["code"], f["line"]) for f in report["findings"]] == expected


def test_values():
    def names(name):
        return [
            group.nad.party_name.party_name for group in read(name).messages[0].sg2_nad
        ]

    assert names("polish-unod") == ["ALFA SPÓŁKA Z O.O.", "BETA ŁÓDŹ"]
    assert names("encoding-0133") == ["МОСКВА"]
    assert (
        b"QTY+47:1.5'MOA+203:3.75'"
        in Interchange("A", "B", read("quantity-as-text").messages).serialize()
    )


@pytest.mark.parametrize(
    ("name", "verdicts"),
    [
        ("two-faults-in-une", "UCI+7+ME+YOU+7'UCF+G2+A+B+4+29+UNE'"),
        ("syntax-1", "UCI+7+ME+YOU+7'UCM+2+ORDERS:D:96A+4'UCS+4'UCD+37+2'"),
        ("warnings-hide-error", "UCM+1+ORDERS:D:96A:UN+4'UCS+1506'UCD+37+2:2'"),
    ],
)
def test_contrl(name, verdicts):
    assert (
        f"{verdicts}UNT" in typedifact.acknowledge(read(name)).messages[0].serialize()
    )


def test_a_curly_terminator(generate_unformatted):
    package = generate_unformatted(load([DATA / "directories/d01b.zip"], ["FINSTA"]))
    curly, *others = read("curly-terminator", package.__name__).findings
    assert (curly.code, curly.line) == ("lost-terminator", 12) and "’" in curly.message
    # The label has one error, but the second SEQ lacks two segments that D01B demands.
    assert [(f.line, f.path) for f in others] == [
        (16, "SG4/SG6/DTM"),
        (16, "SG4/SG6/BUS"),
    ]


def test_a_passenger_list(generate_unformatted):
    package = generate_unformatted(load([DATA / "directories/d02a.zip"], ["PAXLST"]))
    waiver = {"missing-segment@SG2/DTM": "ignore"}
    (found,) = typedifact.iter_messages(
        DATA / "faults/paxlst.edi", packages=[package.__name__], severity=waiver
    )
    assert found.sg4_nad[0].dtm[0].as_date(
        format="101", latest=date(2026, 1, 15)
    ) == date(1955, 1, 1)


@pytest.mark.parametrize(
    ("name", "stand_in"),
    [("version-zero", "DESADV:D:96A:UN"), ("contrl-d96a", "CONTRL:D:3:UN")],
)
def test_the_advice_for_a_near_miss_works(name, stand_in):
    said = cli("validate", DATA / f"faults/{name}.edi").out
    (command,) = re.findall(r"`typedifact ([^`]*)`", said)
    result = cli(*shlex.split(command))
    assert stand_in in said and result.returncode == 0
    assert result.out.count("warning other-release") == 1
