"""The files after `generate --for`: which are interchanges, and which messages they hold."""

import os
from collections.abc import Iterator
from pathlib import Path

import typedifact
from typedifact.tooling import Reader, UnparsedMessage
from typedifact_cli.arguments.inputs import Input, inputs_of
from typedifact_cli.arguments.options import Reading
from typedifact_cli.console.terminal import counted, note

from ..assemble.fetched import named_release
from ..assemble.from_headers import SeenHeader
from ..model.errors import SpecError
from ..scrape.sources import holds_specification

_MOST_NOTES = 10


def sort_out(
    arguments: list[Path], flagged: list[Path]
) -> tuple[list[Path], list[Path]]:
    """The SPECs and the interchanges. Of `--for *.edi` the flag gets only the first file."""
    specs, files = list[Path](), list[Path]()
    for path in flagged:
        is_spec = os.path.isfile(path) and holds_specification(path)
        (specs if is_spec else files).append(path)
    for path in arguments:
        (specs if _is_spec(path) else files).append(path)
    return specs, files


def _is_spec(path: Path) -> bool:
    if str(path) == "-" or not os.path.exists(path):
        return named_release(path) is not None
    is_pipe = not (path.is_file() or path.is_dir())  # which a look would empty
    return is_pipe or holds_specification(path)


def headers_in(files: list[Path], options: Reading) -> list[SeenHeader]:
    """Each identifier once, with its first file. No class would help a file that is skipped."""
    found: dict[tuple[str, int], SeenHeader] = {}
    faults = []
    with inputs_of(files, reread=False) as inputs:
        for item in inputs:
            seen = None
            try:
                for seen in _sightings(item, options):
                    found.setdefault((seen.identifier, seen.syntax), seen)
            except typedifact.EdifactError as error:
                cause = str(error).removeprefix("error ")
                skipped = "the rest is skipped" if seen else "skipped"
                faults.append(f"{item.name}: {cause}; {skipped}")
            else:
                faults += (
                    [] if seen else [f"{item.name}: names no message type; skipped"]
                )
    for fault in faults[:_MOST_NOTES]:
        note(fault)
    if more := len(faults[_MOST_NOTES:]):
        note(f"{counted(more, 'more file')} skipped; `typedifact validate` says why")
    if not found:
        raise SpecError("--for found no message, so there is nothing to generate")
    return list(found.values())


def _sightings(item: Input, options: Reading) -> Iterator[SeenHeader]:
    for event in Reader(item.source, **options).events():
        if isinstance(event, UnparsedMessage):
            event.take_runs()
            if event.identifier.partition(":")[0]:
                yield SeenHeader(event.identifier, event.dialect.version, item.name)
