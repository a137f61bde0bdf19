"""Copes with what the caller does to the process: closed streams, and signals to end."""

import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


class _Closed(io.RawIOBase):
    """Stands in for standard output, so that only a command with data to print fails."""

    def writable(self) -> bool:
        return True

    def write(self, data: object, /) -> int:
        raise OSError("standard output is closed")


class _Unbuffered(io.BufferedWriter):
    """Writes at once, and either writes all or raises.

    Python's own unbuffered stream writes as much as fits, and drops the rest.
    """

    def write(self, data: "ReadableBuffer", /) -> int:
        size = super().write(data)
        self.flush()
        return size


def prepare_streams() -> None:
    """Replaces closed and unbuffered streams, and escapes what their encoding lacks."""
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    if sys.stdout is None:
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(_Closed()))
    elif isinstance(raw := getattr(sys.stdout, "buffer", None), io.FileIO):
        whole = _Unbuffered(io.FileIO(raw.fileno(), "w", closefd=False))
        sys.stdout = io.TextIOWrapper(whole, sys.stdout.encoding, write_through=True)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def drop_unwritten_output() -> None:
    """Closes standard output if it fails, or Python would flush and complain again at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            sys.stdout.close()


_ENDING = [s for s in signal.Signals if s.name in ("SIGTERM", "SIGHUP")]


@contextmanager
def unwinding_on_termination() -> Iterator[None]:
    """Unwinds the stack on SIGTERM or SIGHUP, as on Ctrl-C, and then lets the signal act.

    Do not use it around work that forks, since the children would inherit the handler.
    """
    is_main = threading.current_thread() is threading.main_thread()
    handled = [s for s in _ENDING if is_main and signal.getsignal(s) is signal.SIG_DFL]
    received: list[int] = []

    def unwind(number: int, _frame: object) -> None:
        received.append(number)
        if len(received) == 1:  # a second one must not cut the tidying short
            raise SystemExit(128 + number)

    try:
        for number in handled:
            signal.signal(number, unwind)
        yield
    finally:
        for number in handled:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])
