"""Lets work that has temporary files tidy up when the process is told to end."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_ENDING = [s for s in signal.Signals if s.name in ("SIGTERM", "SIGHUP")]


@contextmanager
def unwinding_on_termination() -> Iterator[None]:
    """The stack unwinds as on Ctrl-C, and then the signal has its usual effect.

    Not for work that forks, whose children would inherit the handler.
    """
    is_main = threading.current_thread() is threading.main_thread()
    taken = [s for s in _ENDING if is_main and signal.getsignal(s) is signal.SIG_DFL]
    received: list[int] = []

    def unwind(number: int, _unparsed: object) -> None:
        received.append(number)
        if not received[1:]:  # a second one must not cut the tidying short
            raise SystemExit(128 + number)

    try:
        for number in taken:
            signal.signal(number, unwind)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])
