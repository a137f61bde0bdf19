"""Runs one job over many files, in worker processes if asked to."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

from ..inputs import Input

T = TypeVar("T")
Emit = Callable[[str], object]


def run_over(job: Callable[[Input], T], inputs: list[Input], jobs: int) -> Iterator[T]:
    """Yields the results in the order of the inputs, however many processes work on them."""
    if jobs == 1 or len(inputs) == 1:
        yield from map(job, inputs)
        return
    from concurrent.futures import ProcessPoolExecutor

    chunk_size = max(1, min(16, len(inputs) // (8 * jobs)))
    pool = ProcessPoolExecutor(pool_size(min(jobs, len(inputs))))
    try:
        yield from pool.map(job, inputs, chunksize=chunk_size)
    finally:
        pool.shutdown(cancel_futures=True)


def convert_all(
    write: Callable[[Input, Emit], T], inputs: list[Input], jobs: int, emit: Emit
) -> Iterator[T]:
    """Passes the text that `write` makes of each file to `emit`, and yields its result.

    In one process the text is passed on as it comes, so that none is held in memory.
    """
    if jobs == 1 or len(inputs) == 1:
        yield from (write(item, emit) for item in inputs)
        return
    for text, result in run_over(partial(_collected, write), inputs, jobs):
        emit(text)
        yield result


def _collected(write: Callable[[Input, Emit], T], item: Input) -> tuple[str, T]:
    texts: list[str] = []
    result = write(item, texts.append)
    return "".join(texts), result


def pool_size(wanted: int, platform: str = sys.platform) -> int:
    """Caps the number of workers, since Windows cannot wait for more than 61 processes."""
    return min(wanted, 61) if platform == "win32" else wanted
