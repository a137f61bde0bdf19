"""Round trips, expected places, and that the fast and the careful path agree."""

import json
import random
from decimal import Decimal

import pytest
from dataclasses_json import DataClassJsonMixin
from helpers import (
    SPEC_SOURCES,
    codes,
    committed_classes,
    errors,
    message,
    paths,
    text_of,
    with_text,
)
from hypothesis import example, given, settings
from hypothesis import strategies as st
from ways import way

import typedifact
from typedifact import Interchange, Separators, testing
from typedifact._reading.careful_message import MessageBuilder
from typedifact._reading.dispatch import parse_if_valid
from typedifact._reading.reader import Reader
from typedifact._samples.filler import exhaustive_message
from typedifact._scanning.unparsed import UnparsedMessage
from typedifact._writing.careful_message import write_carefully
from typedifact._writing.message import write_if_valid
from typedifact._writing.segment_buffer import SegmentBuffer, Target
from typedifact_gen.assemble.sources import load
from typedifact_gen.model.nodes import Group
from typedifact_gen.samples.sampling import sample_interchange
from unedifact.d96a.composites import C186
from unedifact.d96a.orders import Orders
from unedifact.d96a.segments import QTY


@pytest.fixture(scope="module")
def tables():
    return {
        m.identifier: m
        for release in load([SPEC_SOURCES])
        for m in release.messages.values()
    }


@pytest.fixture
def carefully():
    """Reads and writes with no fast path at all."""

    @way("careful")
    def read(cls, unparsed):
        builder = MessageBuilder(cls, unparsed)
        list(builder.steps(unparsed.ranges))
        return builder.message

    @way("careful")
    def write(typed):
        draft = SegmentBuffer(Target())
        write_carefully(draft, typed)
        return draft.text(strict=True)

    return read, write


def frame_of(text):
    return [
        piece for piece in Reader(text).events() if isinstance(piece, UnparsedMessage)
    ][-1]


def rows(structure, prefix=""):
    for entry in structure:
        if isinstance(entry, Group):
            yield from rows(entry.children, f"{prefix}SG{entry.number}/")
        else:
            yield prefix + entry.tag


@pytest.mark.parametrize("cls", committed_classes())
def test_round_trips(cls, carefully):
    read, write = carefully

    @settings(max_examples=20)
    @given(testing.strategy(cls))
    def check(typed):
        text = typed.serialize()
        assert write_if_valid(typed, Target()) == write(typed) == text
        assert cls.from_json(typed.to_json()) == typed
        assert "ambiguous-position" not in codes(typed.validate())
        with way("generated"):
            assert (typed.serialize(), cls.parse(text)) == (text, typed)
        assert (
            cls.parse(text)
            == parse_if_valid(cls, frame_of(text))
            == read(cls, frame_of(text))
            == typed
        )

    check()


@pytest.mark.parametrize("cls", committed_classes())
def test_every_row_lands_in_its_group(cls, tables):
    full = exhaustive_message(cls)
    (found,) = typedifact.read(sample_interchange(full).serialize())
    (parsed,) = found.messages
    assert parsed == full and parsed.validate() == []
    assert list(dict.fromkeys(paths(parsed))) == list(
        dict.fromkeys(rows(tables[cls._identifier].structure[:-1]))
    )


@pytest.mark.parametrize("cls", committed_classes())
def test_samples_are_valid_and_json_equals_that_of_dataclasses_json(cls):
    for full in (False, True):
        typed = testing.sample(cls, full=full)
        assert sample_interchange(typed).validate() == []
    theirs = DataClassJsonMixin.to_dict(typed, encode_json=True)
    assert json.loads(typed.to_json()) == typed.to_dict() == theirs
    assert (
        DataClassJsonMixin.from_dict.__func__(cls, theirs)
        == cls.from_dict(theirs)
        == typed
    )


def test_the_fast_parser_takes_only_what_the_careful_one_finds_faultless(carefully):
    rng, (read, _) = random.Random(1), carefully
    segments = exhaustive_message(Orders).serialize().split("'")[1:-2]
    taken = 0
    for _ in range(250):
        mutated, n = segments.copy(), rng.randrange(len(segments))
        cut = rng.randrange(3, len(mutated[n]) + 1)
        insert = rng.choice(
            ["", "+", ":", "0", ".", ",", "-", "*", "X", "1" * rng.randrange(40)]
        )
        edited = mutated[n][:cut] + insert + mutated[n][cut + rng.randrange(3) :]
        mutated[n : n + 1] = rng.choice(
            [[edited], [edited], [], [mutated[n]] * 2, [rng.choice(segments)]]
        )
        text = message("'".join([*mutated, ""]))
        quick, unparsed = parse_if_valid(Orders, frame_of(text)), frame_of(text)
        careful = read(Orders, unparsed)
        assert (quick is None) == bool(unparsed.findings.kept), text
        assert quick is None or quick.to_dict() == careful.to_dict()
        taken += quick is not None
    assert 50 < taken < 200


def test_the_fast_writer_takes_only_what_the_careful_one_finds_faultless(carefully):
    order = Orders.parse(message())

    @given(
        st.text("A?'\n\x1f\xa0", max_size=4),
        st.decimals() | st.floats() | st.integers(-(10**16), 10**16).map(Decimal),
    )
    def check(qualifier, quantity):
        order.sg25_lin[0].qty = [QTY(C186(qualifier, quantity))]
        if quick := write_if_valid(order, Target()):
            assert quick == carefully[1](order)
        elif not errors(order.validate()):
            assert Orders.parse(order.serialize()) == order

    check()


POOL = ":+'?*^|~!#-\\]\t\x1a\x1b\x1c\x1d\x1e\x1f§"


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from(POOL), min_size=5, max_size=5, unique=True),
    st.sampled_from(".,"),
    st.lists(
        st.sampled_from([*POOL, " ", ".", ",", "a", "s", "UNZ", "UNA", "\0"]),
        min_size=1,
        max_size=12,
    ).map("".join),
    st.sampled_from([3, 4]),
    st.sampled_from(["", "\r\n"]),
)
@example(["\x1f", "\x1d", "?", "\x1e", "\x1c"], ".", "\x1c?\x1b", 4, "")
def test_a_value_never_becomes_syntax(characters, mark, value, version, line_end):
    names = ("component", "element", "release", "repetition", "terminator")
    separators = Separators(decimal=mark, **dict(zip(names, characters, strict=True)))
    order = Orders.parse(with_text("X"))
    order.ftx[0].text_literal.free_text = value
    order.sg25_lin = Orders.parse(message().replace("1.50", "-1.50")).sg25_lin
    built = Interchange(
        value[:5],
        "R",
        [order],
        separators=separators,
        syntax_version=version,
        line_end=line_end,
    )
    (found,) = typedifact.read(built.serialize())
    assert (text_of(found.messages[0]), found) == (value, built)
