"""Collects what a command has to say about one file."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from typedifact import EdifactError, Finding
from typedifact.tooling import counted

from ..inputs import findings_of

Repeats = Counter[tuple[str, str]]
"""Counts how often a warning came, by its code and message."""


@dataclass
class FileReport:
    """Holds the findings on one file, and the notes on what became of its messages."""

    name: str
    messages: int = 0
    findings: list[Finding] = field(default_factory=list)
    repeats: Repeats = field(default_factory=Counter)
    """The warnings that `findings` leaves out, since it has one like them."""
    rejections: list[str] = field(default_factory=list)
    """A note for each interchange whose envelope rejects messages that have no error."""
    left_out: Counter[tuple[str, str]] = field(default_factory=Counter)
    """Counts what is missing from the output without an error, by its kind and the cause."""

    def notes(self) -> list[str]:
        """Returns the notes on rejected messages, and then those on what is left out."""
        notes = self.rejections.copy()
        for (kind, cause), count in self.left_out.items():
            verb = "is" if count == 1 else "are"
            notes.append(f"{counted(count, kind)} {verb} left out: {cause}")
        return [f"{self.name}: {note}" for note in notes]

    @contextmanager
    def catching(self) -> Iterator[None]:
        """Reports an error that ends the reading of the file, in place of raising it."""
        try:
            yield
        except EdifactError as error:
            self.findings += findings_of(error)
