"""The `draft` command."""

from typing import Annotated

import typer

from typedifact import EdifactError

from ..arguments.classes import classes_for
from ..arguments.inputs import inputs_of
from ..arguments.options import (
    AnyRelease,
    Encoding,
    Files,
    KeepLineBreaks,
    LimitOptions,
    SpecOptions,
    check_class_name,
    reading,
)
from ..console.terminal import note, say


def draft(
    files: Files,
    name: Annotated[
        str | None,
        typer.Option(metavar="CLASS", help="The name of the message's class."),
    ] = None,
    spec: SpecOptions = None,
    any_release: AnyRelease = False,
    encoding: Encoding = None,
    keep_line_breaks: KeepLineBreaks = False,
    limit: LimitOptions = None,
) -> None:
    """Print a guide that the messages in these files follow."""
    from typedifact_gen.drafts.drafting import draft_guide
    from typedifact_gen.drafts.samples import read_samples

    check_class_name(name)
    options = reading(encoding, keep_line_breaks, limit, {}, any_release)
    with inputs_of(files, reread=bool(spec)) as inputs:
        classes = classes_for(files, inputs, options, None, spec, None)
        messages = read_samples(inputs, classes, options)
    guide = draft_guide(messages, name, spec or [])
    for line in guide.text.splitlines():
        say(line)
    for cls, tags in guide.reordered.items():
        if tags:
            note(
                f"the samples of {cls} differ in the order of their {', '.join(tags)}; the guide reads any order, and writes its own"
            )
    if guide.fault:
        raise EdifactError(f"the draft needs an edit before use: {guide.fault}")
