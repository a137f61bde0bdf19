"""A program written against a release keeps working: nothing public goes or changes."""

import json

import pytest
import surface
from helpers import ROOT


def accepts(new, old):
    """Whether every call that fitted the `old` parameters fits the `new` ones."""

    def split(parameters):
        cut = parameters.index("*") if "*" in parameters else len(parameters)
        return parameters[:cut], parameters[cut + 1 :]

    (positional, _), (old_positional, old_keywords) = split(new), split(old)
    fixed = [p for p in old_positional if not p.startswith("**")]
    added = set(new) - set(old) - {"*"}
    return (
        positional[: len(fixed)] == fixed
        and {*old_positional, *old_keywords} <= set(new)
        and all("=" in p or p[0] == "*" for p in added)
    )


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        ("a b=1 * c=2", True),
        ("a b=1 d=3 * c=2 e=4", True),
        ("a b=1 c=2", True),
        ("a * b=1 c=2", False),
        ("a d=3 b=1 * c=2", False),
        ("a b=2 * c=2", False),
        ("a b=1", False),
        ("a b=1 * c=2 e", False),
    ],
)
def test_what_counts_as_a_break(new, fits):
    assert accepts(new.split(), ["a", "b=1", "*", "c=2"]) == fits


@pytest.mark.parametrize(
    "listing",
    sorted(ROOT.glob("tests/stored/*/surface.jsonl")),
    ids=lambda path: path.parent.name,
)
def test_the_released_surface_is_whole(listing):
    today, broken = surface.describe(), []
    released = [json.loads(line) for line in listing.read_text().splitlines()]
    for section, name, old in released:
        new = today[section].get(name)
        if new is None or not (
            accepts(new, old) if section == "callables" else new == old
        ):
            broken.append(f"{name}: was {old}, is {new}")
    assert len(released) > 1000 and broken == []
