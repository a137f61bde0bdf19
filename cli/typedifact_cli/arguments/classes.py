"""Turns --package, --spec, --guide and --name into the classes that read a command's files."""

from functools import partial
from pathlib import Path

from typedifact_gen.classes.feedback import Feedback
from typedifact_gen.classes.lookup import Classes, find_classes
from typedifact_gen.inputs import Input, ReadOptions, message_types
from typedifact_gen.model.errors import RequestError

from ..console.advice import Invocation, advice_for
from ..console.terminal import note, progress_bar

TERMINAL = Feedback(note, progress_bar, partial(advice_for, Invocation()))
"""Prints notes and progress bars. Its advice names flags, but repeats no command."""


def classes_for(
    files: list[Path],
    inputs: list[Input],
    options: ReadOptions,
    packages: list[str] | None,
    specs: list[Path] | None,
    guides: list[Path] | None,
    name: str | None = None,
    is_filter: bool = False,
) -> Classes:
    """Finds the classes for a command that reads files, and notes those that go unused."""
    if name and not guides:
        raise RequestError("--name needs --guide")
    classes = find_classes(
        packages or [],
        specs or [],
        lambda: message_types(inputs, options),
        TERMINAL._replace(advice=partial(advice_for, Invocation.without(files))),
        guides=guides or [],
        name=name,
        is_filter=is_filter,
    )
    for text in classes.notes():
        note(text)
    return classes
