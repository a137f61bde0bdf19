"""Keeps the cyclic garbage collector out of the way while messages are built.

Messages hold no cycles, and looking for some would double the time to build one.
"""

import gc


class CollectorPause:
    """A `with` block in which the collector does not run. Its state is then restored."""

    __slots__ = ("_was_enabled",)

    def __enter__(self) -> None:
        self._was_enabled = gc.isenabled()
        if self._was_enabled:
            gc.disable()

    def __exit__(self, _kind: object, _error: object, _traceback: object) -> None:
        if self._was_enabled:
            gc.enable()
