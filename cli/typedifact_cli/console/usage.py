"""Makes the help name arguments as the docs do."""

import re
from typing import Any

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
