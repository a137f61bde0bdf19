"""Tells from its content what kind of thing an argument of `diff` is."""

from enum import Enum
from pathlib import Path

from typedifact import EdifactError
from typedifact.tooling import InterchangeStart, Reader

from ..assemble.fetched import named_release
from ..inputs import Input, ReadOptions
from ..model.errors import RequestError
from ..scrape.sources import holds_specification


class Content(Enum):
    """Lists what `diff` can compare. Each value describes it in an error."""

    MESSAGES = "an EDIFACT file"
    RELEASE = "a specification"


def common_content(inputs: list[Input], options: ReadOptions) -> Content:
    """Returns what two arguments both hold. Raises RequestError if their kinds differ.

    An unclear argument is taken to be like the other, whose reader then says what is wrong.
    """
    old, new = (item.path and _content_of(item.path, options) for item in inputs)
    if old and new and old is not new:
        raise RequestError(
            f"{inputs[0].name} is {old.value} and {inputs[1].name} is {new.value}; diff compares two of a kind"
        )
    return old or new or Content.RELEASE


def _content_of(path: Path, options: ReadOptions) -> Content | None:
    """Returns what a file, a folder or a release's name stands for, or None if that is unclear."""
    if not path.is_file():
        if path.is_dir() or named_release(path):
            return Content.RELEASE
        raise RequestError(f"{path}: no such file or folder")
    try:
        first = next(Reader(path, **options).events(parts_from=0), None)
    except EdifactError as error:
        if holds_specification(path):
            return Content.RELEASE
        is_foreign = any(finding.code == "not-edifact" for finding in error.findings)
        return None if is_foreign else Content.MESSAGES
    # A specification may quote a message, and an interchange may follow a header line.
    if not isinstance(first, InterchangeStart) and holds_specification(path):
        return Content.RELEASE
    return Content.MESSAGES
