"""The command's entry point: its subcommands, and what becomes of errors."""

import sys
from collections.abc import Callable
from typing import Annotated

import typer

import typedifact
from typedifact.tooling import engine
from typedifact_gen.model.errors import RequestError

from . import file_commands, json_commands, sample_command, spec_commands, table_command
from .drafts.command import draft
from .fetch_command import fetch
from .format_command import format
from .generate_command import generate
from .streams import drop_unwritten_output, prepare_streams
from .terminal import complain

app = typer.Typer(
    help="Generate typed Python from UN/EDIFACT directories, and work with interchanges.",
    epilog="Example: typedifact validate orders.edi",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_COMMANDS: list[tuple[Callable[..., None], str]] = [
    (file_commands.validate, "inbox/ --spec d99b.zip"),
    (file_commands.show, "order.edi --paths"),
    (format, "order.edi > readable.edi"),
    (json_commands.to_json, "order.edi > order.json"),
    (json_commands.from_json, "order.json > order.edi"),
    (table_command.to_csv, "meters.edi --guide mscons.guide --rows values"),
    (file_commands.ack, "order.edi > contrl.edi"),
    (sample_command.sample, "ORDERS --release D96A"),
    (draft, "inbox/ --name Order > acme.guide"),
    (fetch, "D97A"),
    (generate, "--for inbox/ --out my_edi"),
    (spec_commands.inspect, "D96A --segments NAD,QTY"),
    (spec_commands.extract, "d99b.zip --messages ORDERS --out tables"),
    (spec_commands.diff, "D96A D01B --messages ORDERS"),
    (spec_commands.docs, "d96a.zip --messages INVOIC --out site"),
]
for _command, _example in _COMMANDS:
    _name = _command.__name__.replace("_", "-")
    app.command(
        _name,
        short_help=(_command.__doc__ or "").partition("\n")[0],  # or it would be cut
        epilog=f"\b\nExample: typedifact {_name} {_example}",
    )(_command)


def _print_version(asked: bool) -> None:
    if asked:
        way = "compiled engine" if engine.is_on else "pure Python"
        print(f"typedifact {typedifact.__version__} ({way})")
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
    pass


def main() -> None:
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
