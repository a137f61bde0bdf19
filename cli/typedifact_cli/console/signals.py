"""Lets work that has temporary files tidy up when the process is told to end."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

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
