"""Measures the speed and the memory of converting to XML and back."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import invoices
from measuring import race, row, table

from unedifact.d96a.invoic import Invoic


def xml_speed() -> None:
    files = [b"".join(invoices.chunks(1, seed=seed)) for seed in range(10)]
    messages = list(map(Invoic.parse, files))
    documents = list(map(Invoic.to_xml, messages))
    parsing, writing, reading = race(
        lambda: list(map(Invoic.parse, files)),
        lambda: list(map(Invoic.to_xml, messages)),
        lambda: list(map(Invoic.from_xml, documents)),
        rounds=25,
        clock=time.process_time,
    )
    table("XML of an invoice", "Over its `parse`")
    row("`to_xml`", f"{writing / parsing:.1f}")
    row("`from_xml`", f"{reading / parsing:.1f}")


def _convert(command: str, source: Path, target: Path) -> None:
    """Runs a command, and prints the size of its input, its peak memory and its time."""
    start = time.perf_counter()
    with target.open("wb") as file:
        child = subprocess.Popen(
            [sys.executable, "-m", "typedifact_cli", command, source], stdout=file
        )
        _, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode:
        sys.exit(f"{command} failed")
    name = f"`{command}`, {source.stat().st_size / 1e6:.0f} MB"
    row(
        name, f"{usage.ru_maxrss / 1000:.0f} MB", f"{time.perf_counter() - start:.0f} s"
    )


def xml_memory() -> None:
    table("XML", "Peak memory", "Time")
    with tempfile.TemporaryDirectory() as folder:
        edifact, xml, back = (
            Path(folder, name) for name in ("a.edi", "a.xml", "b.edi")
        )
        for count in (3040, 30400):
            with edifact.open("wb") as file:
                file.writelines(invoices.chunks(count))
            _convert("to-xml", edifact, xml)
            _convert("from-xml", xml, back)
