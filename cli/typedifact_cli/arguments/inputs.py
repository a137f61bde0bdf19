"""The interchange files of a command, and running one job over them."""

import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import typedifact
from typedifact import Source
from typedifact.tooling import Reader, UnparsedMessage
from typedifact_gen.model.errors import RequestError

from .options import Reading

T = TypeVar("T")


def is_shared_file(path: Path) -> bool:
    """Says whether another process finds the same content under this path.

    A name for one of our descriptors means something else there, unless it was forked.
    """
    own = ("/dev/std", "/dev/fd/", "/proc/self/", "/proc/thread-self/")
    return path.is_file() and not os.path.abspath(path).startswith(own)


@dataclass(frozen=True)
class Input:
    name: str
    path: Path | None
    """None for standard input."""

    @property
    def source(self) -> Source:
        return self.path or sys.stdin.buffer

    @property
    def can_be_named(self) -> bool:
        """Whether a second command would find the same content under this name."""
        return self.name == str(self.path) and is_shared_file(Path(self.name))

    @property
    def size(self) -> int:
        return self.path.stat().st_size if self.path else 0


@contextmanager
def inputs_of(paths: list[Path], reread: bool) -> Iterator[list[Input]]:
    """Folders are searched. With `reread`, a pipe is first copied to a temporary file."""
    inputs = []
    with ExitStack() as stack:
        for path in paths:
            is_stdin = str(path) == "-"
            name = "<stdin>" if is_stdin else str(path)
            if is_stdin and sys.stdin is None:
                raise RequestError("standard input is closed")
            if not is_stdin and not path.exists():
                raise RequestError(f"{path}: no such file or folder")
            if not is_stdin and path.is_dir():
                found = [
                    p
                    for p in sorted(path.rglob("*"))
                    if p.is_file()
                    and not any(part[0] == "." for part in p.relative_to(path).parts)
                ]
                if not found:
                    raise RequestError(f"{path}: the folder has no files")
                inputs += [Input(str(file), file) for file in found]
            elif reread and (is_stdin or not is_shared_file(path)):
                copy = Path(stack.enter_context(tempfile.TemporaryDirectory()), "input")
                with copy.open("wb") as file:
                    shutil.copyfileobj(
                        (
                            sys.stdin.buffer
                            if is_stdin
                            else stack.enter_context(path.open("rb"))
                        ),
                        file,
                    )
                inputs.append(Input(name, copy))
            else:
                inputs.append(Input(name, None if is_stdin else path))
        yield inputs


def message_types(inputs: list[Input], options: Reading) -> Iterator[str]:
    for item in inputs:
        with suppress(typedifact.EdifactError):  # the command's own reading reports it
            for event in Reader(item.source, **options).events():
                if isinstance(event, UnparsedMessage):
                    event.take_runs()
                    if event.done:
                        yield event.identifier.partition(":")[0]


def run_over(job: Callable[[Input], T], inputs: list[Input], jobs: int) -> Iterator[T]:
    """The results, in the order of the inputs however many processes work on them."""
    if jobs == 1 or len(inputs) == 1:
        yield from map(job, inputs)
        return
    pool = ProcessPoolExecutor(pool_size(min(jobs, len(inputs))))
    try:
        yield from pool.map(
            job, inputs, chunksize=max(1, min(16, len(inputs) // (8 * jobs)))
        )
    finally:
        pool.shutdown(cancel_futures=True)


def pool_size(wanted: int, platform: str = sys.platform) -> int:
    """Windows cannot wait for more than 61 processes, so Python refuses a larger pool."""
    return min(wanted, 61) if platform == "win32" else wanted
