"""Whatever the file does, it gets all of an interchange or the caller gets an error."""

import errno
import io
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from orders import build, order

import typedifact
from typedifact import UsageError, ValidationError
from typedifact.headers import UNG


class ShortWriter(io.RawIOBase):
    """Takes a few bytes at a time, and now and then none."""

    def __init__(self):
        self.data = b""
        self.calls = 0

    def write(self, data):
        self.calls += 1
        if self.calls % 3 == 0:
            return None
        self.data += bytes(data[:7])
        return len(data[:7])


class Collecting:
    def __init__(self):
        self.data = b""

    def write(self, data):
        self.data += data


@pytest.mark.parametrize("kind", [ShortWriter, Collecting])
def test_short_writes_are_completed(kind):
    built = build(order(), order(), line_end="\n")
    file = kind()
    built.text_before = b"A HEADER LINE\n"
    with built.writer(file):
        pass
    assert file.data == built.serialize()


@pytest.mark.parametrize(("timeout", "buffering"), [(30, 0), (0, 0), (0, 4096)])
def test_over_a_socket(timeout, buffering):
    large = order()
    large.sg25_lin *= 20_000
    built = build(large, large)
    ours, theirs = socket.socketpair()
    ours.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
    ours.settimeout(timeout)
    with ThreadPoolExecutor() as pool, theirs, theirs.makefile("rb") as incoming:
        received = pool.submit(incoming.read)
        with ours, ours.makefile("wb", buffering) as file:
            with built.writer(file):
                pass
            ours.settimeout(30)
        assert received.result() == built.serialize()


def test_a_file_that_never_takes_anything(monkeypatch):
    monkeypatch.setattr("typedifact._syntax.waiting.PATIENCE", 0.01)
    file = ShortWriter()
    file.write = lambda _: None
    with pytest.raises(BlockingIOError, match="not ready"), build().writer(file):
        pass


def empty():
    envelope = build(syntax_version=4)
    envelope.messages.clear()
    return envelope


def test_an_error_that_leaves_a_group_cannot_be_swallowed():
    file = io.BytesIO()
    with (
        pytest.raises(UsageError, match="without its UNE"),
        empty().writer(file) as writer,
        suppress(ValidationError),
        writer.group(UNG(group_reference_number="1")),
    ):
        writer.write(order())
        writer.write(order(1.5))
    assert b"UNZ" not in file.getvalue()


def test_what_was_refused_whole_can_be_skipped():
    file = io.BytesIO()
    with empty().writer(file) as writer:
        with (
            suppress(ValidationError),
            writer.group(UNG(group_reference_number="G" * 15)),
        ):
            pass
        with writer.group(UNG(group_reference_number="1")):
            with suppress(ValidationError):
                writer.write(order(1.5))
            writer.write(order())
    (found,) = typedifact.read(file.getvalue())
    assert [len(group.messages) for group in found.groups] == [1]


def test_nothing_follows_a_failed_write():
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    file = Collecting()
    with (
        pytest.raises(UsageError, match="earlier write"),
        empty().writer(file) as writer,
    ):
        file.write = full
        with suppress(OSError):
            writer.write(order())
        del file.write
    assert b"UNZ" not in file.data


def test_each_step_of_a_writer_reaches_the_file_at_once():
    file = io.BytesIO()
    header = (
        typedifact.read(
            "UNB+UNOC:3+A+B+260101:1200+1'UNG+ORDERS+A+B+260101:1200+7+UN+D:96A'UNE+0+7'UNZ+1+1'",
            strict=False,
        )[0]
        .groups[0]
        .header
    )
    with typedifact.Interchange(sender="A", recipient="B", reference="1").writer(
        file
    ) as writer:
        assert file.getvalue().endswith(b"+1'")
        with writer.group(header):
            assert file.getvalue().endswith(b"+7+UN+D:96A'")
            writer.write(order())
            assert file.getvalue().split(b"'")[-2].startswith(b"UNT+")
        assert file.getvalue().endswith(b"UNE+1+7'")
    assert file.getvalue().endswith(b"UNZ+1+1'")
