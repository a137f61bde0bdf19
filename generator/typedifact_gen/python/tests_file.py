"""Renders the pytest file that `generate --tests` writes for a package."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..guides.checked import CheckedGuide
from ..model.errors import RequestError, SpecError
from ..naming import names
from ..output.folder import FolderUpdate
from ..output.templates import environment
from .formatting import formatted
from .render import MARKER
from .text import literal

_HEADER = f"{MARKER} as a test. Do not edit; run `typedifact generate`."


def plan_tests(file: Path, out: Path, guides: Sequence[CheckedGuide]) -> FolderUpdate:
    """Returns the change that makes `file` the test of the package in `out`."""
    if file.suffix != ".py" or os.path.isdir(file):
        raise RequestError(
            f"the tests need a Python file, such as tests/test_edi.py, not {file}"
        )
    text = _rendered(file, out, guides)
    try:
        present = file.read_bytes().replace(b"\r\n", b"\n")
    except FileNotFoundError:
        present = b""
    except OSError as error:
        raise SpecError(f"cannot use {file}: {error.strerror}") from None
    if present and _HEADER.encode() not in present[:300]:
        raise SpecError(
            f"{file} was not written by typedifact as a test, and is in the way; choose another file"
        )
    changed = {file.name: text} if text != present else {}
    return FolderUpdate(file.parent, total=1, changed=changed, stale=[], manifest=None)


def _rendered(file: Path, out: Path, guides: Sequence[CheckedGuide]) -> bytes:
    folder = out.resolve()
    if file.resolve().is_relative_to(folder):
        raise RequestError(
            f"{file} is inside the package; put the tests beside it, such as in tests/test_edi.py"
        )
    # The package's name starts at the outermost of the packages around it.
    root = next(
        (p for p in folder.parents if not (p / "__init__.py").exists()), folder.parent
    )
    parts = folder.relative_to(root).parts
    if any("." in part for part in parts):
        raise RequestError(
            f"the tests cannot import {out}, because its name has a dot; choose another --out"
        )
    text = (
        environment()
        .get_template("python/tests.py.j2")
        .render(
            root=literal(Path(os.path.relpath(root, file.parent.resolve())).as_posix()),
            package=literal(".".join(parts)),
            guide_classes=[
                literal(f"{names.guide_package(guide.file.name)}:{message.name}")
                for guide in guides
                for message in guide.file.messages
            ],
        )
    )
    ((_, text),) = formatted({file.name: f"{_HEADER}\n{text}"})
    return text.encode()
