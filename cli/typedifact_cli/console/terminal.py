"""Prints text, notes and progress bars. No control character from a file reaches a terminal."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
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
"""A span of a line: text, or text and the name of its style."""

_bars: list[Callable[[], None]] = []
"""Holds, for each progress bar in use, the function that takes it off the screen."""


@lru_cache(maxsize=2)
def _has_colour(stream: TextIO) -> bool:
    return (
        stream.isatty()
        and not os.environ.get("NO_COLOR")
        and os.environ.get("TERM") != "dumb"
    )


def say(*spans: Styled, to: TextIO | None = None) -> None:
    """Prints one line, to standard output unless told otherwise."""
    stream = to or sys.stdout
    stream.write(as_line(spans, stream))


def as_line(spans: Iterable[Styled], stream: TextIO) -> str:
    """Returns what `say` would write, for a caller that gathers many lines."""
    has_colour = _has_colour(stream)
    texts = []
    for span in spans:
        if isinstance(span, str):
            texts.append(printable(span))
        else:
            text = printable(span[0])
            texts.append(
                f"\x1b[{_STYLES[span[1]]}m{text}\x1b[0m" if has_colour else text
            )
    return "".join(texts) + "\n"


def width_of(text: str) -> int:
    """Returns the number of columns that the text takes when it is printed."""
    text = printable(text)
    if text.isascii():
        return len(text)
    return sum(
        0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text
    )


def _clear_bars() -> None:
    """Takes the progress bars off the screen. Each comes back when its work goes on."""
    for stop in _bars:
        stop()


def note(text: str) -> None:
    _clear_bars()
    say(("note: ", "bold"), text, to=sys.stderr)


def complain(text: str) -> None:
    """Prints an error, which may have several lines, to standard error."""
    first, *rest = text.split("\n")
    say(("error: ", "error"), first, to=sys.stderr)
    for line in rest:
        say(line, to=sys.stderr)


class BinaryOutput:
    """Writes EDIFACT to standard output: the exact bytes, but printable text on a terminal."""

    def write(self, data: bytes, /) -> None:
        if not sys.stdout.isatty():
            sys.stdout.buffer.write(data)
            return
        try:
            text = data.decode()
        except UnicodeError:
            text = data.decode("latin-1")
        lines = text.replace("\r\n", "\n").split("\n")
        sys.stdout.write("\n".join(map(printable, lines)))


def counted(number: int, noun: str) -> str:
    """Puts a number before its noun: `1 file`, `2,000 files`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _is_worker() -> bool:
    from multiprocessing import parent_process

    return parent_process() is not None


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function that takes the work done and the total, and draws a bar on a terminal."""
    # Worker processes draw none, since they would draw over each other.
    if not sys.stderr.isatty() or _is_worker():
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
    task = bar.add_task(title)
    shown = -1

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
