"""The `draft` command."""

from typing import Annotated

import typer

from typedifact import EdifactError

from ..arguments.options import Files, check_class_name
from ..arguments.reading import Reading, reading_options
from ..console.terminal import note, say


@reading_options(without="guide name package jobs ignore warn error")
def draft(
    reading: Reading,
    files: Files,
    name: Annotated[
        str | None,
        typer.Option(metavar="CLASS", help="The name of the message's class."),
    ] = None,
) -> None:
    """Print a guide that the messages in these files follow."""
    from typedifact_gen.drafts.drafting import draft_guide
    from typedifact_gen.drafts.samples import read_samples

    check_class_name(name)
    with reading.open(files) as (inputs, classes):
        messages = read_samples(inputs, classes, reading.options)
    guide = draft_guide(messages, name, reading.spec or [])
    for line in guide.text.splitlines():
        say(line)
    for cls, tags in guide.reordered.items():
        if tags:
            note(
                f"the samples of {cls} differ in the order of their {', '.join(tags)}; the guide reads any order, and writes its own"
            )
    if guide.fault:
        raise EdifactError(f"the draft needs an edit before use: {guide.fault}")
