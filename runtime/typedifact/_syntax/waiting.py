"""Waits for a non-blocking file, which answers None when it is not ready."""

import errno
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

PATIENCE = 10.0
"""Seconds without a byte after which a non-blocking file is given up on."""


def when_ready(attempt: Callable[[], T | None]) -> T:
    """Calls `attempt` until it returns something other than None, and returns that.

    It polls, since not every file has a descriptor, nor every system a way to wait on
    one.
    """
    if (result := attempt()) is not None:
        return result
    pause = 0.0001
    deadline = time.monotonic() + PATIENCE
    while result is None:
        if time.monotonic() > deadline:
            waited = f"{PATIENCE:g} seconds"
            message = f"the file is non-blocking, and was not ready for {waited}"
            raise BlockingIOError(errno.EAGAIN, message)
        time.sleep(pause)
        pause = min(2 * pause, 0.02)
        result = attempt()
    return result
