"""`typedifact generate`: a package of typed messages."""

import sys
from typing import Annotated

import typer

from typedifact_gen.model.errors import SpecError

from .spec_options import Messages, Out, Specs, StatedRelease, load_specs, summary
from .terminal import counted, progress_bar, say


def generate(
    specs: Specs,
    out: Out,
    messages: Messages = None,
    release: StatedRelease = None,
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing; fail if DIR is out of date.")
    ] = False,
) -> None:
    """Write a Python package of typed messages."""
    from typedifact_gen.python.package import plan_package

    releases, guides = load_specs(specs, messages, release)
    with progress_bar("Formatting") as progress:
        plan = plan_package(releases, out, progress, guides)
    if not check:
        plan.apply()
        say(
            f"{out}: {summary(releases)}; {counted(plan.total, 'file')}, {len(plan.changed):,} written, {len(plan.stale):,} removed",
            to=sys.stderr,
        )
    elif outdated := [*plan.changed, *plan.stale]:
        listed = "".join(f"\n  {path}" for path in outdated[:10]) + (
            "\n  ..." if outdated[10:] else ""
        )
        raise SpecError(
            f"{out} is out of date in {counted(len(outdated), 'file')}:{listed}"
        )
    else:
        say(f"{out} is up to date", to=sys.stderr)
