"""Holds what the benchmarks share: timing, child processes and tables."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

DATA = (
    Path(os.environ["TYPEDIFACT_DATA"]) if os.environ.get("TYPEDIFACT_DATA") else None
)

Work = Callable[[], object]


def race(
    *contenders: Work, rounds: int = 9, clock: Callable[[], float] = time.perf_counter
) -> list[float]:
    """Runs the contenders in turn for some rounds, and returns the best time of each."""
    best = [float("inf")] * len(contenders)
    for _ in range(rounds):
        for index, work in enumerate(contenders):
            start = clock()
            result = work()
            best[index] = min(best[index], clock() - start)
            del result  # freed outside the timing
    return best


def table(*heading: str) -> None:
    """Prints the heading of a Markdown table, to which `row` adds."""
    print(f"\n| {' | '.join(heading)} |\n|---|{'--:|' * (len(heading) - 1)}")


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def python(*arguments: str | Path, folder: Path | None = None) -> str:
    """Runs a new Python process in `folder`, and returns its output."""
    # Without cached bytecode every run would compile what it imports.
    environment = dict(os.environ)
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    return subprocess.run(
        [sys.executable, *arguments],
        check=True,
        capture_output=True,
        text=True,
        cwd=folder,
        env=environment,
    ).stdout
