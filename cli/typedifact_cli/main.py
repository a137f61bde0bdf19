"""Lists the subcommands, and turns their errors into messages and exit codes."""

import sys
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

import typedifact
from typedifact.tooling import engine
from typedifact_gen.model.errors import RequestError

from .commands.loading import LazyCommands
from .console.streams import drop_unwritten_output, prepare_streams
from .console.terminal import complain

_COMMANDS = [
    ("checking.validate", "inbox/ --spec d99b.zip"),
    ("checking.show", "order.edi --paths"),
    ("format.format", "order.edi > readable.edi"),
    ("as_json.to_json", "order.edi > order.json"),
    ("as_json.from_json", "order.json > order.edi"),
    ("as_xml.to_xml", "order.edi > order.xml"),
    ("as_xml.from_xml", "order.xml > order.edi"),
    ("to_csv.to_csv", "meters.edi --guide mscons.guide --rows values"),
    ("checking.ack", "order.edi > contrl.edi"),
    ("explain.explain", "contrl.edi --sent order.edi"),
    ("split.split", "orders.edi --out single/"),
    ("sample.sample", "ORDERS --release D96A"),
    ("draft.draft", "inbox/ --name Order > acme.guide"),
    ("import_guide.import_", "acme-orders.pdf > acme.guide"),
    ("fetch.fetch", "D97A"),
    ("generate.generate", "--for inbox/ --out my_edi"),
    ("reports.inspect", "D96A --segments NAD,QTY"),
    ("reports.extract", "d99b.zip --messages ORDERS --out tables"),
    ("diff.diff", "old.edi new.edi"),
    ("reports.docs", "d96a.zip --messages INVOIC --out site"),
]
"""The function of each subcommand in `commands/`, and the arguments of its example."""


class _Group(TyperGroup):
    """Has the subcommands of `_COMMANDS`, and imports only those that are used."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.commands: Any = LazyCommands(_COMMANDS)


app = typer.Typer(
    cls=_Group,
    help="Generate typed Python from UN/EDIFACT directories, and work with interchanges.",
    epilog="Example: typedifact validate orders.edi",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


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
