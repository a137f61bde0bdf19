"""Writes the runtime's headers.py from the table of syntax 4. With --check, only compares."""

import sys
from pathlib import Path

from typedifact_gen.assemble.sources import load
from typedifact_gen.python.formatting import formatted
from typedifact_gen.python.render import render_headers

ROOT = Path(__file__).parent.parent
TARGET = ROOT / "runtime/typedifact/headers.py"


def main() -> None:
    (service,) = load([ROOT / "spec_sources/service4.table"])
    ((_, text),) = formatted({TARGET.name: render_headers(service)})
    if TARGET.read_text("utf-8") == text:
        return
    if "--check" in sys.argv:
        sys.exit(f"{TARGET.name} has drifted; run `make generate`")
    TARGET.write_text(text, "utf-8", newline="\n")


if __name__ == "__main__":
    main()
