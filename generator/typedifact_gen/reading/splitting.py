"""Writes each message of a file into a file of its own."""

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from typedifact import EdifactError, Finding
from typedifact.tooling import Reader
from typedifact.tooling.receiving import split

from ..classes.lookup import Classes
from ..inputs import Input, ReadOptions, findings_of
from ..output.staging import staged


class FileSplitter:
    """Splits files into one folder, and never overwrites a file there.

    A new file is named after the file that it comes from and numbered, so that nothing
    in a message can choose its path.
    """

    def __init__(self, folder: Path, classes: Classes, options: ReadOptions) -> None:
        self._folder = folder
        self._classes = classes
        self._options = options
        self._numbers: dict[str, Iterator[int]] = {}

    def split(self, item: Input) -> Iterator[Path | Finding]:
        """Yields the path of each file once it is written, and the findings."""
        stem = (
            re.sub(r"[^\w.-]+", "_", Path(item.name).stem).strip("_.")[:60] or "input"
        )
        reader = Reader(item.source, **self._options)
        try:
            for part in split(reader, self._classes.registry(item)):
                if isinstance(part, Finding):
                    yield part
                else:
                    yield self._write(stem, part)
        except EdifactError as error:
            yield from findings_of(error)

    def _write(self, stem: str, data: bytes) -> Path:
        """Writes a new file under the next number that is free."""
        numbers = self._numbers.setdefault(stem, count(1))
        with staged(self._folder, data) as whole:
            while True:
                path = self._folder / f"{stem}-{next(numbers):04}.edi"
                try:
                    path.touch(exist_ok=False)
                except FileExistsError:
                    continue
                return whole.replace(path)
