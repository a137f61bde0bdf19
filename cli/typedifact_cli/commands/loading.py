"""Makes the object of a subcommand when it is asked for, so that none waits for the others."""

import re
from collections.abc import Iterable, Iterator, Mapping
from importlib import import_module
from typing import Any

import typer
from typer.core import TyperCommand

_BRACED = re.compile(r"\{(\w+)(?:\.\.\.)?\}")


class PlainCommand(TyperCommand):
    """Prints `FILE...`, where later versions of typer print `{FILE...}...` and `<list[Path]>`."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [_BRACED.sub(r"\1", p) for p in super().collect_usage_pieces(ctx)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if not (record := parameter.get_help_record(ctx)):
                continue
            if parameter.param_type_name == "argument":
                sections["Arguments"].append((record[0].split()[0], record[1]))
            else:
                sections["Options"].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)


class LazyCommands(Mapping[str, Any]):
    """Maps the names of subcommands to typer's objects for them."""

    def __init__(self, rows: Iterable[tuple[str, str]]) -> None:
        """Takes `module.function` in this folder, and an example, for each subcommand."""
        self._rows = {_name_of(target): (target, example) for target, example in rows}
        self._loaded: dict[str, Any] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, name: str) -> Any:
        if name not in self._loaded:
            self._loaded[name] = _load(*self._rows[name])
        return self._loaded[name]


def _name_of(target: str) -> str:
    return target.partition(".")[2].rstrip("_").replace("_", "-")


def _load(target: str, example: str) -> Any:
    module, _, attribute = target.partition(".")
    function = getattr(import_module(f"{__package__}.{module}"), attribute)
    name = _name_of(target)
    app = typer.Typer(
        add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.command(
        name,
        cls=PlainCommand,
        short_help=(function.__doc__ or "").partition("\n")[0],  # or it would be cut
        epilog=f"\b\nExample: typedifact {name} {example}",
    )(function)
    return typer.main.get_command(app)
