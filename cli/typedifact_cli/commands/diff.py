"""Implements `diff`, which compares the messages of two files, or two releases."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from typedifact_gen.inputs import Input
from typedifact_gen.model.errors import RequestError
from typedifact_gen.reading.comparing import FileComparison

from ..arguments.inputs import inputs_of
from ..arguments.reading import Reading, reading_options
from ..arguments.specs import Messages, NamesFrom, StatedRelease, message_names
from ..console.findings import report_file
from ..console.terminal import note, say

_OLD = typer.Argument(
    metavar="OLD",
    help="An EDIFACT file, - for standard input, or a SPEC with one release.",
    allow_dash=True,
)
_NEW = typer.Argument(metavar="NEW", help="Another of the same kind.", allow_dash=True)


@reading_options(without="jobs")
def diff(
    reading: Reading,
    old: Annotated[Path, _OLD],
    new: Annotated[Path, _NEW],
    exit_code: Annotated[
        bool, typer.Option("--exit-code", help="Exit with 1 if there are differences.")
    ] = False,
    messages: Messages = None,
    release: StatedRelease = None,
    names_from: NamesFrom = None,
) -> None:
    """Compare the messages of two files, or two releases."""
    from typedifact_gen.specs.content import Content, common_content

    of_releases = {
        "--messages": messages,
        "--release": release,
        "--names-from": names_from,
    }
    given = {
        Content.RELEASE: [flag for flag, value in of_releases.items() if value],
        Content.MESSAGES: reading.flags_given(),
    }
    if str(old) == str(new) == "-":
        raise RequestError("only one of OLD and NEW can be standard input")
    with ExitStack() as stack:
        inputs = [_as_input(path, stack) for path in (old, new)]
        content = common_content(inputs, reading.options)
        for kind, flags in given.items():
            if flags and kind is not content:
                raise RequestError(
                    f"{flags[0]} is for {kind.value}, and {inputs[0].name} is not one"
                )
        if content is Content.RELEASE:
            specs = [item.path for item in inputs if item.path]
            differs = _compare_releases(specs, messages, release, names_from)
            failed = False
        else:
            classes = reading.classes_for([old, new], inputs)
            comparison = FileComparison(inputs, classes, reading.options)
            differs = _compare_messages(comparison)
            failed = _report(comparison)
    raise typer.Exit(int(failed or (exit_code and differs)))


def _as_input(path: Path, stack: ExitStack) -> Input:
    """Copies a pipe to a file, since it is read twice. Other arguments stay as they are."""
    if str(path) != "-" and (path.is_dir() or not path.exists()):
        return Input(str(path), path)
    return stack.enter_context(inputs_of([path], reread=True))[0]


def _compare_releases(
    specs: list[Path], messages: str | None, release: str | None, names_from: str | None
) -> bool:
    """Prints the differences between two releases, and says whether there are any."""
    from typedifact_gen.reports.diff import differences
    from typedifact_gen.specs.comparing import load_sides

    sides = load_sides(specs, message_names(messages), release, note, names_from)
    say((f"{sides[0].name} to {sides[1].name}", "bold"))
    lines = list(differences(*sides))
    for line in lines or ["no differences"]:
        _say_line(line)
    # A line that says what is not compared has no sign, and nothing indented under it.
    return any(line[0] in "+- " for line in lines)


def _compare_messages(comparison: FileComparison) -> bool:
    """Prints the differences between two files, and says whether there are any."""
    found = {n: list(map(str, each)) for n, each in comparison.differences() if each}
    has_several = any(report.messages > 1 for report in comparison.reports)
    for number, lines in found.items():
        if has_several:
            _say_line(f"message {number}")
        for line in lines:
            _say_line(f"  {line}" if has_several else line)
    if not found and comparison.is_whole:
        _say_line("no differences")
    return bool(found)


def _report(comparison: FileComparison) -> bool:
    """Prints the findings and notes on both files, and says whether either has an error."""
    have_errors = [report_file(report) for report in comparison.reports]
    for text in comparison.notes():
        note(text)
    return any(have_errors)


def _say_line(line: str) -> None:
    default = "" if line[0] in " ~" else "bold"  # a heading is not indented
    style = {"+": "added", "-": "error"}.get(line.lstrip()[0], default)
    say((line, style) if style else line)
