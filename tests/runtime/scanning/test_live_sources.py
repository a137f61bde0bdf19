"""Sockets, pipes and other sources that make a reader wait."""

import errno
import gc
import io
import os
import pickle
import socket
import threading

import pytest
from helpers import codes, interchange, message, with_text

import typedifact
from typedifact import UsageError
from unedifact.d96a.orders import Orders


class Script:
    """Gives its parts one by one. Reading past them is what would block on a socket."""

    def __init__(self, *parts):
        self.parts = list(parts)
        self.collector_was_on = []

    def read(self, _size):
        self.collector_was_on.append(gc.isenabled())
        assert self.parts, "the reader waits for bytes that it does not need"
        return self.parts.pop(0)


@pytest.mark.parametrize("size", [1, 3, 50, 1000])
@pytest.mark.parametrize(
    "data",
    [
        message().encode(),
        interchange(una="UNA:+.? '")
        .replace("'", "'\r\n")
        .encode()
        .partition(b"\r\nUNZ")[0],
        b"MAILBOX 7\n" + with_text("Größe").encode().partition(b"UNZ")[0],
        with_text("Größe").partition("UNZ")[0].encode("latin-1"),
        message().encode("utf-16"),
    ],
    ids=["bare", "lines", "utf-8", "latin-1", "utf-16"],
)
def test_a_message_is_yielded_as_soon_as_it_is_whole(data, size):
    source = Script(*(data[n : n + size] for n in range(0, len(data), size)))
    assert (
        next(typedifact.iter_messages(source, Orders)).bgm.document_message_number
        == "PO1"
    )


@pytest.mark.parametrize("strict", [True, False])
@pytest.mark.parametrize("buffering", [0, -1])
def test_a_socket_that_stays_open(strict, buffering):
    ours, theirs = socket.socketpair()
    ours.settimeout(20)
    with ours, theirs, ours.makefile("rb", buffering) as file:
        stream = typedifact.iter_messages(file, Orders, strict=strict)
        for reference in "AB":
            theirs.sendall(interchange(message(reference=reference)).encode())
            assert next(stream).reference == reference
        theirs.close()
        assert list(stream) == []


def test_a_lenient_message_still_gets_the_findings_of_its_trailer():
    source = Script(interchange(count=2).encode(), b"BYE", b"")
    stream = typedifact.iter_messages(source, strict=False)
    order = next(stream)
    assert codes(order.findings) == ["wrong-count"]
    assert list(stream) == [] and codes(order.findings) == [
        "wrong-count",
        "surrounding-text",
    ]


def test_none_is_not_the_end():
    data = interchange().encode()
    assert typedifact.read(
        Script(None, data[:70], None, None, data[70:], None, b"")
    ) == typedifact.read(data)


@pytest.mark.parametrize("buffering", [0, -1])
def test_a_non_blocking_socket(buffering, monkeypatch):
    data = interchange().encode()
    ours, theirs = socket.socketpair()
    ours.setblocking(False)
    theirs.sendall(data[:70])
    with ours, theirs, ours.makefile("rb", buffering) as file:
        with monkeypatch.context() as patch:
            patch.setattr("typedifact._syntax.waiting.PATIENCE", 0.01)
            with pytest.raises(OSError, match="non-blocking") as refusal:
                typedifact.read(file, strict=False)
        assert refusal.value.errno == errno.EAGAIN
        threading.Timer(0.05, lambda: (theirs.sendall(data), theirs.close())).start()
        assert typedifact.read(file) == typedifact.read(data)


@pytest.mark.parametrize(
    "read", [typedifact.read, Orders.parse, lambda s: list(typedifact.iter_messages(s))]
)
def test_the_collector_is_on_while_input_is_awaited(read):
    data = interchange().encode()
    source = Script(data[:70], data[70:140], data[140:], b"")
    read(source)
    assert source.collector_was_on == [True] * 4


def test_a_file_error_keeps_its_details(tmp_path):
    for path, number in (
        (tmp_path / "no-such.edi", errno.ENOENT),
        (tmp_path, errno.EISDIR),
    ):
        with pytest.raises(typedifact.EdifactError) as refusal:
            typedifact.read(path)
        for error in (refusal.value, pickle.loads(pickle.dumps(refusal.value))):
            assert (error.errno, error.filename) == (number, str(path))
            assert str(error) == f"cannot read {path}: {os.strerror(number)}"
    closed = io.BytesIO()
    closed.close()
    with pytest.raises(UsageError, match="closed"):
        list(typedifact.iter_messages(closed))
