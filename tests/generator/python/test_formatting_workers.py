"""The processes that run black leave their parent's objects alone."""

import gc
import os
import weakref
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

from typedifact_gen.python import formatting


class Cycle:
    def __init__(self):
        self.itself = self


def collect(item):
    gc.collect()
    return item


def test_only_the_parent_finalizes_its_garbage(tmp_path, monkeypatch):
    monkeypatch.setattr(formatting, "_format", collect)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1}, raising=False)
    # Only a forked worker inherits garbage, and Python 3.14 no longer forks by default.
    forking = partial(ProcessPoolExecutor, mp_context=get_context("fork"))
    monkeypatch.setattr(formatting, "ProcessPoolExecutor", forking)
    garbage = Cycle()
    weakref.finalize(garbage, lambda: (tmp_path / str(os.getpid())).touch())
    gc.collect()  # it is now old, so that no routine collection takes it first
    del garbage
    modules = {"a.py": "#" * 60_000}
    assert dict(formatting.formatted(modules)) == modules
    gc.collect()
    assert [path.name for path in tmp_path.iterdir()] == [str(os.getpid())]
