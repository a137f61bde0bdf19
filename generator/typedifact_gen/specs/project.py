"""The `[tool.typedifact]` table of a project's pyproject.toml."""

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
}


@dataclass(frozen=True)
class Project:
    file: Path
    """From the current folder, as is `out`."""
    specs: list[Path]
    """As written: names of releases, and paths from the file's folder."""
    messages: list[str] | None
    out: Path | None


def find_project() -> Project | None:
    """The nearest pyproject.toml that has the table, from the current folder upwards."""
    for depth in range(len(Path.cwd().parts)):
        file = Path(*[os.pardir] * depth, "pyproject.toml")
        if os.path.isfile(file):
            tools = _read(file).get("tool")
            if isinstance(tools, dict) and "typedifact" in tools:
                return _project(file, tools["typedifact"])
    return None


def _read(file: Path) -> dict[str, object]:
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
    def fault(cause: str) -> RequestError:
        return RequestError(f"{file}: [tool.typedifact] {cause}")

    def strings(key: str, value: object) -> list[str]:
        if not isinstance(value, list) or not all(map(_is_text, value)):
            raise fault(f"{key} must be a list of strings, such as {_EXAMPLES[key]}")
        return value

    if not isinstance(table, dict):
        raise fault("must be a table, with specs, messages and out")
    for key in table:
        if key not in _EXAMPLES:
            hint = suggestion(key, _EXAMPLES) or "; it takes specs, messages and out"
            raise fault(f"has no key {key!r}{hint}")
    out, messages = table.get("out"), None
    if out is not None and not _is_text(out):
        raise fault(f"out must be a string, such as {_EXAMPLES['out']}")
    if "messages" in table:
        listed = " ".join(strings("messages", table["messages"]))
        messages = listed.replace(",", " ").split()
        if not messages:
            raise fault("messages is empty; leave it out for all that specs have")
        try:
            selection(messages)
        except RequestError as error:
            raise fault(f"messages: {error}") from None
    specs = [Path(spec) for spec in strings("specs", table.get("specs", []))]
    return Project(file, specs, messages, file.parent / out if out else None)


def _is_text(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip()) and "\0" not in value
