"""Lists the subcommands, and turns their errors into messages and exit codes."""

import sys
from collections.abc import Callable
from typing import Annotated

import typer

import typedifact
from typedifact.tooling import engine
from typedifact_gen.model.errors import RequestError

from .commands import as_json, checking, reports
from .commands.draft import draft
from .commands.explain import explain
from .commands.fetch import fetch
from .commands.format import format
from .commands.generate import generate
from .commands.import_guide import import_
from .commands.sample import sample
from .commands.split import split
from .commands.to_csv import to_csv
from .console.streams import drop_unwritten_output, prepare_streams
from .console.terminal import complain
from .console.usage import PlainCommand

app = typer.Typer(
    help="Generate typed Python from UN/EDIFACT directories, and work with interchanges.",
    epilog="Example: typedifact validate orders.edi",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_COMMANDS: list[tuple[Callable[..., None], str]] = [
    (checking.validate, "inbox/ --spec d99b.zip"),
    (checking.show, "order.edi --paths"),
    (format, "order.edi > readable.edi"),
    (as_json.to_json, "order.edi > order.json"),
    (as_json.from_json, "order.json > order.edi"),
    (to_csv, "meters.edi --guide mscons.guide --rows values"),
    (checking.ack, "order.edi > contrl.edi"),
    (explain, "contrl.edi --sent order.edi"),
    (split, "orders.edi --out single/"),
    (sample, "ORDERS --release D96A"),
    (draft, "inbox/ --name Order > acme.guide"),
    (import_, "acme-orders.pdf > acme.guide"),
    (fetch, "D97A"),
    (generate, "--for inbox/ --out my_edi"),
    (reports.inspect, "D96A --segments NAD,QTY"),
    (reports.extract, "d99b.zip --messages ORDERS --out tables"),
    (reports.diff, "D96A D01B --messages ORDERS"),
    (reports.docs, "d96a.zip --messages INVOIC --out site"),
]
for _command, _example in _COMMANDS:
    _name = _command.__name__.rstrip("_").replace("_", "-")
    app.command(
        _name,
        cls=PlainCommand,
        short_help=(_command.__doc__ or "").partition("\n")[0],  # or it would be cut
        epilog=f"\b\nExample: typedifact {_name} {_example}",
    )(_command)


def _print_version(asked: bool) -> None:
    if asked:
        mode = "compiled engine" if engine.is_on else "pure Python"
        print(f"typedifact {typedifact.__version__} ({mode})")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_print_version,
            is_eager=True,
            help="Show the version and exit.",
        ),
    ] = False,
) -> None:
    """Declares the options that come before a subcommand."""


def main() -> None:
    """Runs the command. It exits with 1 for errors in the input, and 2 for wrong usage."""
    prepare_streams()
    try:
        try:
            app(prog_name="typedifact")
        finally:
            sys.stdout.flush()
    except (typedifact.EdifactError, OSError) as error:
        if not isinstance(error, BrokenPipeError):
            complain(str(error))
        drop_unwritten_output()
        sys.exit(2 if isinstance(error, RequestError) else 1)
