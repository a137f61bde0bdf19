"""The engine converts between wire text and plain form as the dialect does."""

import random
from itertools import product

import pytest
from ways import compiled, way

from typedifact import Separators
from typedifact._rules.converting import plain_if_ordinary, to_wire
from typedifact._syntax.dialect import LEVEL_A, LEVEL_A_4, LEVEL_B, dialect_of
from typedifact.support import Irregular

pytestmark = pytest.mark.skipif(not compiled, reason="the engine is not in use")

SEPARATORS = [
    LEVEL_A,
    LEVEL_A_4,
    LEVEL_B,
    Separators(decimal=",", release=None),
    Separators(terminator="\n", element="\xa7"),
    Separators(component="\x1d"),
    Separators(element="€"),
]
CHARACTERS = "ABC" * 6 + "1a '''++::??*,.\r\n\x00\x1a\x1b\x1c\x1c\x1d\x1e\x1f\xa7\xe9€"


def outcome(convert, *arguments):
    try:
        return convert(*arguments)
    except Irregular:
        return Irregular


@pytest.mark.parametrize("separators", SEPARATORS)
def test_random_text(separators):
    rng = random.Random(1)
    with way("compiled"):
        for version, line_breaks in product((0, 3, 4), (False, True)):
            dialect = dialect_of(separators, version, True, line_breaks)
            for _ in range(500):
                text = "".join(rng.choices(CHARACTERS, k=rng.randrange(9)))
                if (plain := plain_if_ordinary(text, dialect)) is not None:
                    assert plain == dialect.to_plain(text)
                    if separators.release:
                        assert not dialect.needless_release[1].match(text)
                end = rng.choice(["", "\n", "\r\n"])
                expected = outcome(dialect.to_wire, text, end)
                assert outcome(to_wire, text, dialect, end) == expected


def test_ordinary_text_is_the_engines_work():
    with way("compiled"):
        plain = plain_if_ordinary("NAD+O?'N:1'\r\nUNS'", dialect_of(LEVEL_A, 3))
    assert plain == "\x1cNAD\x1dO'N\x1f1\x1cUNS\x1c"
