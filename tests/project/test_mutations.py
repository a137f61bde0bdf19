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
GUIDE_PIECES = [
    *(bytes([c]) for c in b"'+:?|{}=#>.\n \"\\0\x00\xff"),
    *b"{a} {a?} {a:text} {a:date} {=count(a)} 0..1 1.. a:A a:bool open message".split(),
    *b"[ ] [9] {_} {a:Reason} {a:words} {a:moment} codes UNH+++".split(),
    b"9" * 30,
]


def mutations(seeds, count, seed, pieces=PIECES):
    rng = random.Random(seed)
    for _ in range(count):
        data = bytearray(rng.choice(seeds))
        for _ in range(rng.randint(1, 3)):
            at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
            piece = rng.choice(
                [
                    b"",
                    rng.choice(pieces),
                    rng.choice(pieces),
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


def test_the_ways_agree():
    seeds = fuzz_targets.engine_seeds()
    assert 50 < sum(map(fuzz_targets.compare_ways, mutations(seeds, 100, 0))) < 100


def test_scrapers(tmp_path):
    outcomes = [
        fuzz_targets.scrape(data, tmp_path)
        for data in mutations(fuzz_targets.scraper_seeds(), 150, 0)
    ]
    assert 15 < sum(outcomes) < 135


def test_guides(tmp_path):
    outcomes = [
        fuzz_targets.scrape_guide(data, tmp_path)
        for data in mutations(fuzz_targets.guide_seeds(), 150, 0, GUIDE_PIECES)
    ]
    assert 10 < sum(outcomes) < 100


def test_reading_through_a_guide(from_guide):
    lab = from_guide(fuzz_targets.LAB / "lab.guide", fuzz_targets.LAB / "lab.table")
    seed = (fuzz_targets.LAB / "shapes.edi").read_bytes()
    outcomes = [
        fuzz_targets.read_through_guide(data, cls)
        for data in mutations([seed], 100, 0)
        for cls in (lab.Shapes, lab.Peek)
    ]
    assert 40 < sum(outcomes) < 190


def test_format_2(from_guide, tmp_path):
    guide = fuzz_targets.LAB / "additions.guide"
    texts = mutations([guide.read_bytes()], 80, 0, GUIDE_PIECES)
    assert 5 < sum(fuzz_targets.scrape_guide(data, tmp_path) for data in texts) < 70
    cls = from_guide(guide, fuzz_targets.LAB / "lab.table").Reading
    messages = mutations([guide.with_suffix(".edi").read_bytes()], 100, 0)
    assert (
        20 < sum(fuzz_targets.read_through_guide(data, cls) for data in messages) < 95
    )
