"""A command imports only what it uses."""

import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

ORDER = Path(__file__).parents[2] / "examples/order.edi"
PROGRAM = """
import atexit, sys
from typedifact_cli.__main__ import start
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
start()
"""
HEAVY = (
    "black",
    "concurrent",
    "jinja2",
    "multiprocessing",
    "pypdfium2",
    "rich",
    "stdnum",
    "typedifact._contrl.answer",
    "typedifact._guides.kinds",
    "typedifact._guides.lines",
    "typedifact._guides.reading",
    "typedifact._formats",
    "typedifact._scanning.mojibake",
    "typedifact._writing.message",
    "typedifact_cli.commands.generate",
    "typedifact_cli.tree",
    "typedifact_gen.classes.cache",
    "typedifact_gen.model.nodes",
    "typedifact_gen.python",
    "typedifact_gen.scrape",
)


def test_a_plain_validate_imports_no_heavy_module():
    command = [sys.executable, "-c", PROGRAM, "validate", ORDER]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert result.stdout == "1 file, 1 message: valid\n"
    loaded = result.stderr.split()
    assert "typedifact_cli.commands.checking" in loaded
    # pydantic is not listed, since later versions of typer convert every argument with it.
    # The oldest typer that `make versions` tries imports rich by itself.
    expected = ["rich"] if version("typer").startswith("0.18.") else []
    assert [name for name in HEAVY if name in loaded] == expected
