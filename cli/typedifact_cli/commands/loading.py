"""Imports a subcommand only when it is asked for, so that none waits for the others."""

from collections.abc import Iterable, Iterator, Mapping
from importlib import import_module
from typing import Any

import typer

from ..console.usage import PlainCommand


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
