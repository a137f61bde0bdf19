"""Loads the compiled engine, if it was built and may be used."""

import os
import sys
from contextlib import suppress
from typing import TYPE_CHECKING

from .._syntax.plain import Irregular

__all__ = ["compiled", "engine"]


class _Engine:
    """Says whether the engine is in use. It is an object so that all modules see a change."""

    is_on = False


engine = _Engine()


def _may_load() -> bool:
    """Says whether this Python and the variable TYPEDIFACT_PURE allow the engine."""
    # The engine shares short texts between threads, which is safe only under the GIL.
    is_free_threaded = "free-threading" in sys.version
    return not is_free_threaded and os.environ.get("TYPEDIFACT_PURE", "") in ("", "0")


if TYPE_CHECKING:
    from . import compiled
else:
    compiled = None
    if _may_load():
        with suppress(ImportError):
            from . import compiled

            # An extension module is made once in a process. If typedifact is imported
            # afresh, it still holds the classes of the first time.
            engine.is_on = compiled.Irregular is Irregular
