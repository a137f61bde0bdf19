"""`typedifact.diff`, and the lines that it gives pytest."""

import copy
import os
import random
import subprocess
import sys
from decimal import Decimal

import pytest
from helpers import BODY, HEAD, ROOT, interchange, message

import typedifact
from typedifact import Difference, diff
from typedifact._comparing import pairing
from unedifact.d01b.orders import Orders as Orders01B
from unedifact.d96a.invoic import Invoic
from unedifact.d96a.orders import Orders

QUANTITY = "qty[0].quantity_details.quantity"


def order(body=BODY):
    return Orders.parse(message(body), strict=False)


def with_lines(*lines):
    """An order with a numbered line for each article and quantity."""
    texts = (f"LIN+{n}++{a}:SA'QTY+21:{q}'" for n, (a, q) in enumerate(lines, 1))
    return order(f"{HEAD}{''.join(texts)}UNS+S'")


def lines(a, b):
    return [str(difference) for difference in diff(a, b)]


def edited(old, new):
    assert old in BODY
    return order(BODY.replace(old, new, 1))


def test_a_changed_value():
    assert diff(order(), order()) == []
    assert diff(order(), edited("21:3", "21:9")) == [
        Difference(f"sg25_lin[1].{QUANTITY}", 3, 9)
    ]


def test_an_inserted_or_removed_item_is_one_difference():
    longer = edited("NAD+SU", "NAD+DP+D1::92'RFF+VA:1'NAD+SU")
    item = longer.sg2_nad[1]
    assert diff(order(), longer) == [Difference("sg2_nad[1]", None, item)]
    assert diff(longer, order()) == [Difference("sg2_nad[1]", item, None)]
    assert lines(longer, order()) == ["- sg2_nad[1]: NAD+DP+D1::92'RFF+VA:1'"]


def test_a_changed_item_next_to_an_inserted_one():
    changed = edited(
        "LIN+2++A2:SA'QTY+21:3", "LIN+7++X:SA'QTY+21:3'LIN+2++A2:SA'QTY+21:9"
    )
    assert lines(order(), changed) == [
        "+ sg25_lin[1]: LIN+7++X:SA'QTY+21:3'",
        f"~ sg25_lin[1].{QUANTITY}: 3 becomes 9",
    ]


def test_lines_are_recognised_after_renumbering():
    old, new = with_lines(("A", 1), ("B", 1)), with_lines(("X", 1), ("A", 1), ("B", 1))
    assert lines(old, new) == [
        "+ sg25_lin[0]: LIN+1++X:SA'QTY+21:1'",
        "~ sg25_lin[0].lin.line_item_number: 1 becomes 2",
        "~ sg25_lin[1].lin.line_item_number: 2 becomes 3",
    ]


def test_a_block_inserted_among_lines_that_all_changed():
    old = [(f"A{n}", 1) for n in range(200)]
    new = [(article, 2) for article, _ in old[:-50]]
    new[40:40] = [(f"X{n}", 3) for n in range(50)]
    found = diff(with_lines(*old), with_lines(*new))
    assert [d.path for d in found if d.old is None] == [
        f"sg25_lin[{n}]" for n in range(40, 90)
    ]
    assert sum(d.new is None for d in found) == 50
    assert sum(d.path.endswith(QUANTITY) for d in found) == 150


@pytest.mark.parametrize("kinds", [2, 10, 10**9])
def test_long_lists_weigh_few_pairs_and_find_the_edits(kinds):
    chance = random.Random(1)
    old = [frozenset([chance.randrange(kinds)]) for _ in range(3000)]
    block = [frozenset([-n]) for n in range(1, 101)]
    new = old[:200] + block + old[200:2500] + old[2600:]
    pairs = list(pairing.pair_up(old, new))
    assert sum(None in (i, j) or old[i] != new[j] for i, j in pairs) == 200
    assert sum(map(len, pairing._candidates(old, new))) < 40 * len(old)


def test_every_item_is_in_one_pair_in_order():
    chance = random.Random(2)
    for _ in range(300):
        old, new = (
            [frozenset(chance.sample(range(5), 2)) for _ in range(chance.randrange(30))]
            for _ in range(2)
        )
        pairs = list(pairing.pair_up(old, new))
        assert [i for i, _ in pairs if i is not None] == list(range(len(old)))
        assert [j for _, j in pairs if j is not None] == list(range(len(new)))


def test_numbers_are_compared_by_value():
    assert diff(order(), edited("AAA:1.50", "AAA:01,5")) == []
    assert diff(edited("21:3", "21:3X"), edited("21:3", "21:3X")) == []
    assert lines(edited("21:3", "21:3X"), order()) == [
        f"~ sg25_lin[1].{QUANTITY}: '3X' becomes 3"
    ]
    point, comma = (
        Orders01B.parse(message(BODY.replace("21:3", text), kind="ORDERS:D:01B:UN"))
        for text in ("21:3.5", "21:3,5")
    )
    assert diff(point, comma) == []


def test_a_value_of_the_wrong_type():
    wrong = order()
    wrong.sg25_lin[1].qty[0].quantity_details.quantity = "3"
    wrong.dtm.append(copy.deepcopy(wrong.dtm[0]))
    wrong.dtm[1].date_time_period.date_time_period = 5
    inserted, changed = lines(order(), wrong)
    assert inserted.startswith("+ dtm[1]: DTM")
    assert changed == f"~ sg25_lin[1].{QUANTITY}: 3 becomes '3'"


def test_what_lenient_reading_kept():
    stray = edited("NAD+SU", "XYZ+1'NAD+SU")
    surplus = edited("UNS+S", "UNS+S+X")
    assert stray == surplus == order()
    assert lines(order(), stray) == [
        "+ unplaced[0]: RawSegment('XYZ', [['1']]) after segment 4, NAD+BY+B1::92'"
    ]
    assert lines(surplus, order()) == [
        "- surplus[0]: 'X' at element 2, repetition 1, component 1 of UNS+S'"
    ]
    for one, others in {
        "XYZ+1'NAD+SU": [("NAD+SU", "XYZ+2'NAD+SU"), ("NAD+BY", "XYZ+1'NAD+BY")],
        "NAD+SU+S1::92:X": [
            ("NAD+SU+S1::92", "NAD+SU+S1::92:Y"),
            ("NAD+SU+S1::92", "NAD+SU+S1::92::X"),
            ("B1::92", "B1::92:X"),
        ],
    }.items():
        kept = edited(others[0][0], one)
        assert diff(kept, copy.deepcopy(kept)) == []
        assert [len(diff(kept, edited(*other))) for other in others] == [1] * len(
            others
        )


def test_a_leftover_moves_with_its_segment():
    body = BODY.replace("UNS+S'", "UNS+S+X'XYZ'")
    longer = order(body.replace("NAD+BY", "NAD+DP'NAD+BY"))
    assert lines(order(body), longer) == ["+ sg2_nad[0]: NAD+DP'"]


def test_a_missing_segment_is_not_an_empty_one():
    missing = edited("UNS+S'", "")
    assert lines(order(), missing) == ["- uns: UNS+S'"]
    assert lines(missing, edited("UNS+S", "UNS")) == ["+ uns: UNS'"]
    missing.uns.section_identification = "S"
    assert diff(order(), missing) == []


def test_raw_messages():
    old, new = (
        typedifact.read(interchange(message(body, kind="BOXES:1:1:ZZ")))[0].messages[0]
        for body in ("BOX+1+A'BOX+2+B'", "BOX+1+A'LID'BOX+2++B'")
    )
    assert diff(old, copy.deepcopy(old)) == []
    assert diff(old, new) == [
        Difference("segments[2]", None, new.segments[2]),
        Difference("segments[2]", old.segments[2], new.segments[3]),
    ]
    assert diff(old, order()) == [Difference("", old, order())]


def test_other_types_and_releases():
    invoice = Invoic.parse(message(kind="INVOIC:D:96A:UN"), strict=False)
    assert lines(order(), invoice) == [
        "~ Orders ORDERS:D:96A:UN becomes Invoic INVOIC:D:96A:UN"
    ]
    later = Orders01B.parse(message(kind="ORDERS:D:01B:UN"))
    assert lines(order(), later)[0].endswith("'96A' becomes '01B'")
    # The quantity is a Decimal in one release, and text in the other.
    assert lines(order().sg25_lin[0].qty[0], later.sg28_lin[0].qty[0]) == [
        "- quantity_details.quantity_qualifier: '21'",
        "+ quantity_details.quantity_type_code_qualifier: '21'",
    ]


def test_only_messages_are_taken():
    (whole,) = typedifact.read(interchange())
    with pytest.raises(typedifact.UsageError, match="not Interchange"):
        diff(whole, whole)


def test_text_stays_on_one_line():
    assert str(Difference("a", "x", "\x1b[2J\n")) == r"~ a: 'x' becomes '\x1b[2J\n'"


def test_guide_objects(from_guide):
    acme = from_guide(ROOT / "examples/acme.guide")
    old = acme.Order.parse(ROOT / "examples/acme_order.edi")
    new = acme.Order.from_json(old.to_json())
    assert diff(old, new) == []
    new.issued = new.issued.replace(day=16)
    new.delivery.street.insert(0, "DOCK 1")
    new.lines[1].quantity = Decimal(9)
    del new.lines[0]
    found = lines(old, new)
    assert found.pop(2).startswith("- lines[0]: Line(number=1, ")
    assert found == [
        "~ issued: 2026-01-15 becomes 2026-01-16",
        "+ delivery.street[0]: 'DOCK 1'",
        "~ lines[1].quantity: 2.5 becomes 9",
    ]
    assert lines(old, old.source) == ["~ Order becomes Orders ORDERS:D:96A:UN:EAN008"]


def test_pytest_shows_the_differences(write, tmp_path):
    write("conftest.py", 'pytest_plugins = ["typedifact.testing"]')
    old, new = message(), message(BODY.replace("21:3", "21:9"))
    write(
        "test_own.py",
        f"""
from unedifact.d96a.orders import Orders
def test_orders():
    assert Orders.parse({old!r}) == Orders.parse({new!r})
def test_other_things():
    assert [1] == [2]
""",
    )
    out = subprocess.run(
        [sys.executable, "-m", "pytest", "-q"],
        cwd=tmp_path,
        env=os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    ).stdout
    assert "assert Orders == Orders: 1 difference\n" in out
    assert f"~ sg25_lin[1].{QUANTITY}: 3 becomes 9\n" in out
    assert "At index 0 diff: 1 != 2" in out


def test_the_hook_needs_no_test_library():
    code = "import sys, typedifact.testing; print({'pytest', 'hypothesis'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
