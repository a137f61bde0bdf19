"""Trying a single fault first must give what the search would."""

import random
from unittest.mock import patch

from helpers import message

from typedifact._rules import placing
from typedifact._rules.table import END, table_of
from unedifact.d96a.invoic import Invoic
from unedifact.d96a.orders import Orders

TAGS = "BGM DTM RFF NAD CTA COM NAD CUX LIN PIA QTY MOA PRI LIN IMD QTY TAX UNS CNT MOA"


def test_one_fault_agrees_with_the_search():
    rng = random.Random(1)
    table = table_of(Invoic._layout)
    start = table.rows[0], (0,)
    found = 0
    for _ in range(150):
        tags = TAGS.split()
        if rng.random() < 0.4:
            del tags[rng.randrange(len(tags))]
        else:
            tags.insert(rng.randrange(len(tags)), rng.choice(sorted(table.tags)))
        tags = (*tags, END)
        is_valid = len(list(placing._valid_moves(start, tags))) == len(tags)
        if not is_valid and (moves := placing._with_one_fault(start, (), tags)):
            found += 1
            assert moves == placing._search(start, (), tags), tags
    assert found > 50


def test_a_misplaced_segment_needs_no_search():
    placing._repair.cache_clear()
    text = message().replace("UNS+S'", "UNS+S'BGM+220'")
    with patch.object(placing, "_search", side_effect=AssertionError):
        order = Orders.parse(text, strict=False)
    assert [stray.segment.tag for stray in order.unplaced] == ["BGM"]
