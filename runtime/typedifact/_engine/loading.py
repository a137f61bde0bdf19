"""The compiled engine, unless it was not built or `TYPEDIFACT_PURE` turns it off."""

import os
from contextlib import suppress
from typing import TYPE_CHECKING

from .._syntax.plain import Irregular

__all__ = ["compiled", "engine"]


class _Engine:
    is_on = False


engine = _Engine()

if TYPE_CHECKING:
    from . import compiled
else:
    compiled = None
    if os.environ.get("TYPEDIFACT_PURE", "") in ("", "0"):
        with suppress(ImportError):
            from . import compiled

            # An extension module is made once in a process. If typedifact is imported
            # afresh, it still holds the classes of the first time.
            engine.is_on = compiled.Irregular is Irregular
