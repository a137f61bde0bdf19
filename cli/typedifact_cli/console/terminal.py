"""All output goes through here, so that no control character from a file reaches a terminal."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from multiprocessing import parent_process
from typing import TextIO
from unicodedata import combining, east_asian_width

from typedifact.tooling import printable

_STYLES = {
    "error": "1;31",
    "warning": "1;33",
    "bold": "1",
    "dim": "2",
    "added": "32",
    "name": "1;36",
}

Styled = str | tuple[str, str]
"""Text, or text and the name of its style."""

_bars: list[Callable[[], None]] = []
"""For each progress bar in use, what takes it off the screen."""


@lru_cache(maxsize=2)
def _has_colour(stream: TextIO) -> bool:
    return (
        stream.isatty()
        and not os.environ.get("NO_COLOR")
        and os.environ.get("TERM") != "dumb"
    )


def say(*pieces: Styled, to: TextIO | None = None) -> None:
    """Print one line, to standard output unless told otherwise."""
    stream = to or sys.stdout
    stream.write(as_line(pieces, stream))


def as_line(pieces: Iterable[Styled], stream: TextIO) -> str:
    """What `say` would write, for a caller that gathers many lines."""
    colour, texts = _has_colour(stream), []
    for piece in pieces:
        text = printable(piece if isinstance(piece, str) else piece[0])
        texts.append(
            f"\x1b[{_STYLES[piece[1]]}m{text}\x1b[0m"
            if colour and not isinstance(piece, str)
            else text
        )
    return "".join(texts) + "\n"


def width_of(text: str) -> int:
    """The columns that `say` takes for it."""
    text = printable(text)
    if text.isascii():
        return len(text)
    return sum(
        0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text
    )


def _clear_bars() -> None:
    """A bar comes back by itself when its work goes on."""
    for stop in _bars:
        stop()


def note(text: str) -> None:
    _clear_bars()
    say(("note: ", "bold"), text, to=sys.stderr)


def complain(text: str) -> None:
    first, *rest = text.split("\n")
    say(("error: ", "error"), first, to=sys.stderr)
    for line in rest:
        say(line, to=sys.stderr)


class BinaryOutput:
    """Standard output for EDIFACT: exact bytes, except on a terminal."""

    def write(self, data: bytes, /) -> None:
        if not sys.stdout.isatty():
            sys.stdout.buffer.write(data)
            return
        try:
            text = data.decode()
        except UnicodeError:
            text = data.decode("latin-1")
        sys.stdout.write(
            "\n".join(map(printable, text.replace("\r\n", "\n").split("\n")))
        )


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """A function of how much is done and of how much. The bar shows only on a terminal."""
    if (
        not sys.stderr.isatty() or parent_process()
    ):  # workers would draw over each other
        yield lambda _done, _total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    # Without a thread of its own the bar is safe beside worker processes, and can step aside.
    bar = Progress(
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task, shown = bar.add_task(title), -1

    def update(done: int, total: int) -> None:
        nonlocal shown
        if done >= total:
            bar.stop()
        elif (percent := 100 * done // total) != shown:
            shown = percent
            bar.update(task, completed=done, total=total)
            bar.start()
            bar.refresh()

    _clear_bars()
    _bars.append(bar.stop)
    try:
        yield update
    finally:
        _bars.pop()
        bar.stop()
