"""Runs black over rendered modules, on every core."""

import gc
import os
from collections.abc import Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor

from ..model.errors import SpecError

# With fewer characters than this, starting processes costs more than it saves.
_WORTH_A_POOL = 50_000


def _format(item: tuple[str, str]) -> tuple[str, str]:
    import black  # takes a while, and an unchanged package never needs it
    from black.mode import TargetVersion

    path, text = item
    try:
        return path, black.format_str(text, mode=black.Mode({TargetVersion.PY311}))
    except ValueError as error:
        raise SpecError(
            f"typedifact generated a {path} that is not Python; please report this: {error}"
        ) from None


def formatted(modules: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Yields the path and the formatted text of each module, the longest first."""
    items = sorted(modules.items(), key=lambda item: -len(item[1]))
    cores = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    if cores == 1 or sum(map(len, modules.values())) < _WORTH_A_POOL:
        yield from map(_format, items)
        return
    # A forked worker must not finalize its parent's garbage: that can wait for ever on a
    # lock or a thread that only the parent has.
    gc.collect()
    pool = ProcessPoolExecutor(min(cores, 32), initializer=gc.freeze)
    try:
        yield from pool.map(_format, items)
    finally:
        pool.shutdown(cancel_futures=True)
