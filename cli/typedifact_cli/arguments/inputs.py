"""Turns the FILE arguments of a command into the files to read."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from typedifact_gen.inputs import Input, is_shared_file
from typedifact_gen.model.errors import RequestError


@contextmanager
def inputs_of(paths: list[Path], reread: bool) -> Iterator[list[Input]]:
    """Gives the files that the paths stand for. Folders are searched, and `-` is standard input.

    With `reread`, a pipe is copied to a temporary file, for a second pass or another process.
    """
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
                inputs += [Input(str(file), file) for file in _files_in(path)]
            elif reread and (is_stdin or not is_shared_file(path)):
                copy = Path(stack.enter_context(tempfile.TemporaryDirectory()), "input")
                pipe = (
                    sys.stdin.buffer
                    if is_stdin
                    else stack.enter_context(path.open("rb"))
                )
                with copy.open("wb") as file:
                    shutil.copyfileobj(pipe, file)
                inputs.append(Input(name, copy))
            else:
                inputs.append(Input(name, None if is_stdin else path))
        yield inputs


def _files_in(folder: Path) -> list[Path]:
    """Returns the files at any depth, except hidden ones and those in hidden folders."""
    files = [p for p in sorted(folder.rglob("*")) if p.is_file()]
    files = [p for p in files if all(n[0] != "." for n in p.relative_to(folder).parts)]
    if not files:
        raise RequestError(f"{folder}: the folder has no files")
    return files
