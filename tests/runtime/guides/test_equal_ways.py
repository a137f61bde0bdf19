"""On made-up guides, the shortcuts change nothing, and writing and reading judge alike."""

import copy
import dataclasses
import enum
import os
import random
import subprocess
import sys
from collections import Counter
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import pytest
import random_guides
from ways import agreed, all_about_guide, all_about_object

import typedifact
from typedifact import testing
from typedifact_gen.assemble.sources import load
from typedifact_gen.guides.checker import check_guide
from typedifact_gen.guides.reader import read_guide
from typedifact_gen.model.errors import Mistakes

SEED = int(os.environ.get("TYPEDIFACT_SEED", "0"))
GUIDES = 40
HEAD = random_guides.HEAD


class Word(str, enum.Enum):  # noqa: UP042
    HI = "HI"


ODD_VALUES = [
    *(
        None,
        "",
        "A",
        "B",
        "TOO LONG" * 9,
        "A\x1dB",
        "1,5",
        "X*",
        Word.HI,
        b"A",
        True,
        7,
    ),
    *("C", "02", "203", "AB CD EF", "ABCDEFG", "A  B ", date(1955, 1, 1)),
    *(Decimal(2), Decimal("-0.50"), Decimal("1E+3"), Decimal("NaN"), 1.5, 10**9),
    *(date(2026, 4, 15), datetime(2026, 4, 15, 9, 30), [], [""], ["A"] * 4, [None]),
]


@pytest.fixture(scope="module")
def guides(tmp_path_factory, from_guide):
    """Each class, with the lines from which its messages are made up."""
    folder = tmp_path_factory.mktemp("random")
    (folder / "lab.table").write_text(random_guides.TABLE)
    releases = {"PROBE:1:1:ZZ": load([folder / "lab.table"])[0]}

    def accepts(text):
        mistakes = Mistakes()
        check_guide(read_guide(HEAD + text, "trial", mistakes), releases, mistakes)
        return not mistakes

    rng = random.Random(SEED)
    made = [random_guides.guide(rng, f"M{n}", accepts) for n in range(GUIDES)]
    (folder / "made.guide").write_text(HEAD + "".join(text for text, _ in made))
    module = from_guide(folder / "made.guide", folder / "lab.table")
    return [(getattr(module, f"M{n}"), lines) for n, (_, lines) in enumerate(made)]


def messages(guides, count):
    rng = random.Random(SEED)
    for cls, lines in guides:
        for _ in range(count):
            yield cls, random_guides.message(rng, lines)


def valid_objects(guides, count):
    for cls, text in messages(guides, count):
        try:
            yield cls.parse(text)
        except typedifact.ValidationError:
            continue


def test_reading(guides):
    for cls, text in messages(guides, 8):
        agreed(lambda cls=cls, text=text: all_about_guide(text, cls))


def test_each_guide_that_can_be_written_has_a_sample(guides):
    refusals = []
    for cls, _ in guides:
        try:
            item = testing.sample(cls, SEED, full=True)
        except typedifact.UsageError as error:
            refusals.append(str(error))
        else:
            assert cls.parse((item.source or item).serialize()) == item
    # A guide never writes an optional BGM that has no field.
    assert len(refusals) < GUIDES / 5
    assert all("BGM" in text and "correct the guide" in text for text in refusals)


def fields_in(item):
    for field in dataclasses.fields(item):
        yield item, field.name
        value = getattr(item, field.name)
        for inner in value if isinstance(value, list) else [value]:
            if dataclasses.is_dataclass(inner):
                yield from fields_in(inner)


def test_writing(guides):
    rng = random.Random(SEED)
    taken = Counter()
    for valid in valid_objects(guides, 8):
        for _ in range(5 * bool(dataclasses.fields(valid))):
            item = copy.deepcopy(valid)
            owner, name = rng.choice(list(fields_in(item)))
            old = getattr(owner, name)
            longer = [old * 2, old * 5] if isinstance(old, list) else []
            setattr(owner, name, rng.choice(ODD_VALUES + longer * 6 + [old] * 4))
            agreed(lambda item=item: all_about_object(item))
            is_valid = all(f.severity == "warning" for f in item.validate())
            taken[is_valid] += 1
            if is_valid:
                type(item).parse(item.serialize())
    assert min(taken[True], taken[False]) > 50


@pytest.mark.parametrize(
    "tool", [["mypy", "--strict"], ["ruff", "check", "--isolated", "--select=F"]]
)
def test_the_generated_code_is_tidy(guides, tool):
    folder = Path(sys.modules[guides[0][0].__module__].__file__).parent
    command = [sys.executable, "-m", *tool, f"{folder.parent.name}/{folder.name}"]
    result = subprocess.run(command, cwd=folder.parents[1], capture_output=True)
    assert result.returncode == 0, result.stdout.decode()
