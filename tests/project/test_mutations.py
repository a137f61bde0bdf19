"""The fuzz targets, on seeded mutations of their own seeds."""

import random

import fuzz_targets
import pytest

PIECES = [
    *(bytes([c]) for c in b"'+:?*|-\n\r\t 0\x00\x1c\xc3\xff"),
    b"UNH+",
    b"UNT+",
    b"UNZ+",
    b"UNA",
    b"UNB+",
    b"UNG+",
    b"UNO+",
    b"9" * 30,
]


def mutations(seeds, count, seed):
    rng = random.Random(seed)
    for _ in range(count):
        data = bytearray(rng.choice(seeds))
        for _ in range(rng.randint(1, 3)):
            at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
            piece = rng.choice(
                [
                    b"",
                    rng.choice(PIECES),
                    rng.choice(PIECES),
                    data[other : other + rng.randrange(60)],
                ]
            )
            data[at : at + rng.choice([0, 0, 1, 1, 5, 40])] = piece
        yield bytes(data)


@pytest.mark.parametrize("seed", range(2))
def test_reader(seed):
    outcomes = [
        fuzz_targets.read_interchange(data)
        for data in mutations(fuzz_targets.reader_seeds(), 500, seed)
    ]
    assert 250 < sum(outcomes) < 500


def test_scrapers(tmp_path):
    outcomes = [
        fuzz_targets.scrape(data, tmp_path)
        for data in mutations(fuzz_targets.scraper_seeds(), 150, 0)
    ]
    assert 15 < sum(outcomes) < 135
