"""Describes the files that a command reads, the options for that, and how it reports progress."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypedDict

from typedifact import EdifactError, Finding, Limits, Source
from typedifact.tooling import MessageIdentifier, Reader


class ReadOptions(TypedDict):
    """Holds the keyword options that every reading command passes to `Reader`."""

    strict: bool
    encoding: str | None
    keep_line_breaks: bool
    limits: Limits
    severity: dict[str, str]
    any_release: bool


def is_shared_file(path: Path) -> bool:
    """Says whether another process finds the same content under this path.

    A name for one of our descriptors means something else there, unless it was forked.
    """
    own = ("/dev/std", "/dev/fd/", "/proc/self/", "/proc/thread-self/")
    return path.is_file() and not os.path.abspath(path).startswith(own)


@dataclass(frozen=True)
class Input:
    """Names one file to read. It can be sent to a worker process."""

    name: str
    """The name in findings. It differs from `path` for a pipe that was copied to a file."""
    path: Path | None
    """None for standard input."""

    @property
    def source(self) -> Source:
        return self.path or sys.stdin.buffer

    @property
    def can_be_named(self) -> bool:
        """Says whether a second command would find the same content under this name."""
        return self.name == str(self.path) and is_shared_file(Path(self.name))

    @property
    def size(self) -> int:
        return self.path.stat().st_size if self.path else 0


def findings_of(error: EdifactError | OSError) -> list[Finding]:
    """Returns the findings of an error that ended a file, or makes one from its text."""
    stated = error.findings if isinstance(error, EdifactError) else []
    return stated or [Finding("unreadable-file", "error", str(error))]


def message_types(inputs: list[Input], options: ReadOptions) -> Iterator[str]:
    """Yields the type of each message in the files, without parsing any."""
    for item in inputs:
        with suppress(EdifactError):  # the command's own reading reports it
            for message in Reader(item.source, **options).skim():
                yield MessageIdentifier.parse(message.identifier).type


class Feedback(NamedTuple):
    """Holds the caller's callbacks. They must pickle if worker processes are used."""

    note: Callable[[str], None]
    progress_bar: Callable[[str], AbstractContextManager[Callable[[int, int], None]]]
    """Takes a title, and gives a function of the work done and the total."""
    advice: Callable[[Input | None, str, str | None], str]
    """Takes a file, an identifier without a class, and the nearest with one. Says what to do."""


SILENT = Feedback(lambda _: None, lambda _: nullcontext(lambda *_: None), lambda *_: "")
