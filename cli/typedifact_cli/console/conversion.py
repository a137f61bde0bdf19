"""Spares typer the conversion of plain arguments, for which its later versions load pydantic.

That import takes a quarter of a short command's time. Any value that could be refused
still goes to typer, so its checks and its messages stay as they are.
"""

import os
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any


class _LateConverter:
    """Stands in for a parameter's converter, and has that built only if a value needs it."""

    def __init__(self, parameter: Any) -> None:
        self._build = partial(type(parameter).get_runtime_param, parameter)

    def __call__(self) -> "_LateConverter":
        return self

    def coerce(self, value: Any, param: Any, ctx: Any) -> Any:
        if value is None:
            return () if param.multiple or param.nargs == -1 else None
        annotation = param.type_descriptor.annotation
        if value is param.default and type(value) is annotation:
            return value
        if param.param_type_name == "argument":
            if annotation is Path and _is_readable_file(value):
                return Path(value)
            if annotation == list[Path] and all(map(_is_readable_file, value)):
                return [*map(Path, value)]
        return self._build().coerce(value, param=param, ctx=ctx)


def _is_readable_file(name: str) -> bool:
    return os.path.isfile(name) and os.access(name, os.R_OK)


def convert_late(parameters: Iterable[Any]) -> None:
    """Makes each parameter put off building its converter, if this typer has such."""
    for parameter in parameters:
        if hasattr(parameter, "get_runtime_param"):
            parameter.get_runtime_param = _LateConverter(parameter)
