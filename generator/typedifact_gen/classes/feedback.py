"""Defines the callbacks through which the lookup of classes talks to the user."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

from ..inputs import Input


class Feedback(NamedTuple):
    """Holds the caller's callbacks. They must pickle if worker processes are used."""

    note: Callable[[str], None]
    progress_bar: Callable[[str], AbstractContextManager[Callable[[int, int], None]]]
    """Takes a title, and gives a function of the work done and the total."""
    advice: Callable[[Input | None, str, str | None], str]
    """Takes a file, an identifier without a class, and the nearest with one. Says what to do."""


SILENT = Feedback(lambda _: None, lambda _: nullcontext(lambda *_: None), lambda *_: "")
