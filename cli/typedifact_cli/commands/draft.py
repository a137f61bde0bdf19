"""The `draft` command."""

from typing import Annotated

import typer

from typedifact import EdifactError
from typedifact_gen.model.errors import RequestError

from ..arguments.classes import classes_for
from ..arguments.inputs import inputs_of
from ..arguments.options import (
    AnyRelease,
    Encoding,
    Files,
    KeepLineBreaks,
    LimitOptions,
    SpecOptions,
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
    from typedifact_gen.authoring.naming import is_class_name
    from typedifact_gen.authoring.printing import guide_text
    from typedifact_gen.drafts.drafting import draft_all, fault_in
    from typedifact_gen.drafts.samples import read_samples

    if name is not None and not is_class_name(name):
        raise RequestError(
            f"--name takes a class name that Python does not need, such as Order; not {name!r}"
        )
    options, specs = (
        reading(encoding, keep_line_breaks, limit, {}, any_release),
        spec or [],
    )
    with inputs_of(files, reread=bool(specs)) as inputs:
        classes = classes_for(files, inputs, options, None, specs, None)
        messages = read_samples(inputs, classes, options)
    drafts = draft_all(messages, name, specs)
    for line in guide_text(drafts).splitlines():
        say(line)
    for own in drafts:
        if tags := ", ".join(dict.fromkeys(own.reordered)):
            note(
                f"the samples of {own.name} differ in the order of their {tags}; the guide reads any order, and writes its own"
            )
    if fault := fault_in(drafts, specs):
        raise EdifactError(f"the draft needs an edit before use: {fault}")
