"""Tells interchanges from specifications for `generate --for`, and lists their messages."""

import os
from collections.abc import Iterator
from pathlib import Path

from typedifact import EdifactError
from typedifact.tooling import MessageIdentifier, Reader

from ..assemble.fetched import named_release
from ..assemble.from_headers import SeenHeader
from ..inputs import Input, ReadOptions
from ..scrape.sources import holds_specification


def specs_and_files(
    arguments: list[Path], flagged: list[Path]
) -> tuple[list[Path], list[Path]]:
    """Sorts paths into specifications and interchanges, by their content.

    The shell expands `--for *.edi` so that only the first file is `flagged`, and the others
    arrive among the `arguments`.
    """
    specs: list[Path] = []
    files: list[Path] = []
    for path in flagged:
        is_spec = os.path.isfile(path) and holds_specification(path)
        (specs if is_spec else files).append(path)
    for path in arguments:
        (specs if _is_spec(path) else files).append(path)
    return specs, files


def _is_spec(path: Path) -> bool:
    if str(path) == "-" or not os.path.exists(path):
        return named_release(path) is not None
    is_pipe = not (path.is_file() or path.is_dir())  # looking into it would empty it
    return is_pipe or holds_specification(path)


def headers_in(
    inputs: list[Input], options: ReadOptions
) -> tuple[list[SeenHeader], list[str]]:
    """Returns each identifier once, with its first file, and a note for each skipped file.

    A file that cannot be read is skipped, since no generated class would help with it.
    """
    found: dict[tuple[str, int], SeenHeader] = {}
    skipped = []
    for item in inputs:
        header = None
        try:
            for header in _headers(item, options):
                found.setdefault((header.identifier, header.syntax), header)
            if header is None:
                skipped.append(f"{item.name}: names no message type; skipped")
        except EdifactError as error:
            cause = str(error).removeprefix("error ")
            result = "the rest is skipped" if header else "skipped"
            skipped.append(f"{item.name}: {cause}; {result}")
    return list(found.values()), skipped


def _headers(item: Input, options: ReadOptions) -> Iterator[SeenHeader]:
    for message in Reader(item.source, **options).skim():
        if MessageIdentifier.parse(message.identifier).type:
            yield SeenHeader(message.identifier, message.dialect.version, item.name)
