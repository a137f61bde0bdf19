"""Reads the `[tool.typedifact]` table of a project's pyproject.toml."""

import os
import tomllib
from dataclasses import dataclass
from pathlib import Path

from ..assemble.selection import selection
from ..model.errors import RequestError, suggestion

_EXAMPLES = {
    "specs": '["D97A", "guides/acme.guide"]',
    "messages": '["ORDERS", "D93A:INVOIC"]',
    "out": '"myapp/edi"',
    "tests": '"tests/test_edi.py"',
    "names-from": '"D96A"',
}


@dataclass(frozen=True)
class Project:
    """Holds the settings of the table."""

    file: Path
    """The pyproject.toml. It is relative to the current folder, as is `out`."""
    specs: list[Path]
    """The names of releases, and paths that are relative to the folder of `file`."""
    messages: list[str] | None
    out: Path | None
    tests: Path | None
    names_from: str | None = None


def find_project() -> Project | None:
    """Reads the nearest pyproject.toml that has the table, from the current folder upwards."""
    for depth in range(len(Path.cwd().parts)):
        file = Path(*[os.pardir] * depth, "pyproject.toml")
        if os.path.isfile(file):
            tools = _read(file).get("tool")
            if isinstance(tools, dict) and "typedifact" in tools:
                return _project(file, tools["typedifact"])
    return None


def _read(file: Path) -> dict[str, object]:
    """Parses a TOML file, also if it is in UTF-16 or has a byte order mark."""
    try:
        data = file.read_bytes()
        is_utf16 = data.startswith((b"\xff\xfe", b"\xfe\xff"))
        return tomllib.loads(data.decode("utf-16" if is_utf16 else "utf-8-sig"))
    except OSError as error:
        cause = str(error.strerror)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = f"line {line} is not UTF-8; save the file as that"
    except (ValueError, RecursionError) as error:
        cause = f"not valid TOML: {error}"
    raise RequestError(f"{file}: {cause}")


def _project(file: Path, table: object) -> Project:
    """Checks the keys and values of the table, and returns them."""

    def invalid(cause: str) -> RequestError:
        return RequestError(f"{file}: [tool.typedifact] {cause}")

    def strings(key: str, value: object) -> list[str]:
        if not isinstance(value, list) or not all(map(_is_text, value)):
            raise invalid(f"{key} must be a list of strings, such as {_EXAMPLES[key]}")
        return value

    def text(key: str, value: object) -> str | None:
        if value is not None and not _is_text(value):
            raise invalid(f"{key} must be a string, such as {_EXAMPLES[key]}")
        return str(value) if value else None

    if not isinstance(table, dict):
        raise invalid("must be a table, with keys such as specs and out")
    for key in table:
        if key not in _EXAMPLES:
            hint = suggestion(key, _EXAMPLES) or f"; it takes {', '.join(_EXAMPLES)}"
            raise invalid(f"has no key {key!r}{hint}")
    out, tests, names_from = (
        text(key, table.get(key)) for key in ("out", "tests", "names-from")
    )
    messages = None
    if "messages" in table:
        listed = " ".join(strings("messages", table["messages"]))
        messages = listed.replace(",", " ").split()
        if not messages:
            raise invalid("messages is empty; leave it out for all that specs have")
        try:
            selection(messages)
        except RequestError as error:
            raise invalid(f"messages: {error}") from None
    specs = [Path(spec) for spec in strings("specs", table.get("specs", []))]
    package = file.parent / out if out else None
    test_file = file.parent / tests if tests else None
    return Project(file, specs, messages, package, test_file, names_from)


def _is_text(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip()) and "\0" not in value
