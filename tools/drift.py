"""Fails unless generated/ is exactly what a run from nothing writes."""

import sys
import tempfile
from pathlib import Path

from typedifact_gen.assemble.sources import load
from typedifact_gen.python.package import plan_package

ROOT = Path(__file__).parent.parent


def main() -> None:
    with tempfile.TemporaryDirectory() as empty:
        plan = plan_package(load([ROOT / "spec_sources"]), Path(empty))
    expected = plan.changed | {".typedifact.json": plan.manifest}
    package = ROOT / "generated/unedifact"
    found = {
        path.relative_to(package).as_posix(): path.read_bytes().replace(b"\r\n", b"\n")
        for path in package.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    names = sorted({*expected, *found})
    if drifted := [name for name in names if expected.get(name) != found.get(name)]:
        shown = ", ".join(drifted[:10])
        sys.exit(f"generated/ has drifted; run `make generate`: {shown}")
    print(f"generated/ is up to date: {len(found)} files")


if __name__ == "__main__":
    main()
