"""Keeps the cyclic garbage collector out of the way while messages are built.

Messages hold no cycles, and looking for some would double the time to build one.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from threading import get_ident

_pausing: set[int] = set()
"""The threads that have turned the collector off, and will turn it on again."""


class GcPause:
    """Turns the garbage collector off for a `with` block, and then restores its state."""

    __slots__ = ("_was_enabled",)

    def __enter__(self) -> None:
        self._was_enabled = gc.isenabled()
        if self._was_enabled:
            gc.disable()
            _pausing.add(get_ident())

    def __exit__(self, _kind: object, _error: object, _traceback: object) -> None:
        if self._was_enabled:
            _pausing.discard(get_ident())
            gc.enable()


@contextmanager
def gc_as_it_was() -> Iterator[None]:
    """Lifts this thread's pause while the user's code runs, which may well make cycles."""
    if get_ident() not in _pausing:
        yield
        return
    _pausing.discard(get_ident())
    gc.enable()
    try:
        yield
    finally:
        gc.disable()
        _pausing.add(get_ident())
