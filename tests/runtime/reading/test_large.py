"""Limits, and reading what is too large to hold."""

import gc
import itertools
import subprocess
import sys

import pytest
from helpers import BODY, HEAD, LINES, codes, interchange, message, text_of, with_text

import typedifact
from typedifact import LimitError, Limits, ValidationError
from unedifact.d96a import pricat
from unedifact.d96a.orders import Orders, Sg25Lin, Sg28Pri


class Endless:
    def __init__(self, head, body):
        bodies = itertools.repeat(body.encode() * 1000)
        self.chunks = itertools.chain([head.encode()], bodies)
        self.given = 0

    def read(self, _size):
        chunk = next(self.chunks)
        self.given += len(chunk)
        return chunk


OPENING = f"UNH+1+ORDERS:D:96A:UN'{HEAD}"


@pytest.mark.parametrize(
    ("body", "limits", "says"),
    [
        ("A", Limits(), "segment_length"),
        ("?'", Limits(segment_length=50_000), "segment_length"),
        (LINES, Limits(message_size=500_000), "message_size"),
        ("'", Limits(message_segments=100_000), "message_segments"),
    ],
)
def test_past_a_limit_reading_stops(body, limits, says):
    source = Endless(OPENING, body)
    with pytest.raises(LimitError, match=says):
        typedifact.read(source, strict=False, limits=limits)
    assert source.given < 3_000_000


def test_the_segment_limit_is_exact_and_adjustable():
    text = with_text("X" * 70)
    assert text_of(Orders.parse(text, limits=Limits(segment_length=81))) == "X" * 70
    with pytest.raises(LimitError):
        Orders.parse(text, limits=Limits(segment_length=80))


def test_past_the_findings_limit_nothing_is_lost():
    text = message(BODY.replace(HEAD, HEAD + "ZZZ'" * 50))
    order = Orders.parse(text, strict=False, limits=Limits(findings=3))
    assert codes(order.findings) == ["segment-out-of-place"] * 3 + ["too-many-findings"]
    assert (
        "47 more" in order.findings[-1].message
        and order.serialize(strict=False) == text
    )
    with pytest.raises(ValidationError):
        Orders.parse(text, limits=Limits(findings=0))


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory with RLIMIT_AS")
@pytest.mark.parametrize("body", ["A", "??", LINES, "'", "BGM'"])
def test_the_default_limits_refuse_within_a_cap_on_memory(body):
    program = f"""
import resource, typedifact
resource.setrlimit(resource.RLIMIT_AS, (600 << 20, 600 << 20))
class Endless:
    head = {OPENING.encode()!r}
    def read(self, size):
        head, self.head = self.head, b""
        return head + {body.encode()!r} * (size // {len(body)} + 1)
try:
    typedifact.read(Endless(), strict=False)
except typedifact.LimitError as error:
    print(error)
"""
    assert "limit-exceeded" in subprocess.check_output(
        [sys.executable, "-c", program], text=True, timeout=120
    )


def test_groups_stream_with_the_header_first():
    text = interchange(message(BODY.replace(LINES, LINES * 30) + "CNT+2:60'"))
    whole = Orders.parse(text)
    stream = typedifact.stream_groups(text, Orders, Sg25Lin)
    assert (stream.message.sg2_nad, stream.message.cnt) == (whole.sg2_nad, [])
    assert list(stream) == whole.sg25_lin
    whole.sg25_lin = []
    assert stream.message == whole and stream.message.validate() == []


def test_nested_groups_stream_with_their_parent():
    text = message(f"{HEAD}PGI+2'LIN+1'LIN+2'PGI+3'LIN+3'", kind="PRICAT:D:96A:UN")
    stream = typedifact.stream_groups(text, pricat.Pricat, pricat.Sg33Lin)
    found = [
        (
            stream.message.sg16_pgi[-1].pgi.product_group_type_coded,
            g.lin.line_item_number,
        )
        for g in stream
    ]
    assert found == [("2", 1), ("2", 2), ("3", 3)]
    with pytest.raises(typedifact.UsageError, match="not a repeating group"):
        typedifact.stream_groups(text, pricat.Pricat, Sg28Pri)


def test_a_stream_holds_no_more_than_a_few_groups():
    source = Endless(OPENING, LINES)
    stream = typedifact.stream_groups(
        source, Orders, Sg25Lin, limits=Limits(message_size=1000)
    )
    assert sum(1 for _ in itertools.islice(stream, 10_000)) == 10_000
    assert stream.message.sg25_lin == [] and source.given < 600_000


def test_a_stream_is_strict_or_lenient():
    text = interchange(message(BODY.replace("21:3", "21:X")), count=2)
    stream = iter(typedifact.stream_groups(text, Orders, Sg25Lin))
    assert next(stream).lin.line_item_number == 1
    with pytest.raises(ValidationError, match="not-a-number"):
        next(stream)
    lenient = typedifact.stream_groups(text, Orders, Sg25Lin, strict=False)
    assert (len(list(lenient)), codes(lenient.message.findings)) == (
        2,
        ["not-a-number", "wrong-count"],
    )


@pytest.mark.parametrize("enabled", [True, False])
def test_the_collector_is_left_as_it_was(enabled):
    (gc.enable if enabled else gc.disable)()
    try:
        assert [gc.isenabled() for _ in typedifact.iter_messages(interchange())] == [
            enabled
        ]
        with pytest.raises(ValidationError):
            typedifact.read(interchange(count=2))
        assert gc.isenabled() == enabled
    finally:
        gc.enable()
